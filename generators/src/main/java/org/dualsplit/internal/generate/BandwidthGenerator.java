package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * Flows on a small-world network: nodes in a ring, each with a link to the next and three shortcuts
 * of random length. A flow always takes the longest link that does not overshoot, so its route
 * needs no map of the network. Each scenario but the first cuts the capacity of some links.
 */
record BandwidthGenerator(int flows, int links, CounterBasedRandom random) implements Serializable {
  static final int LINKS_PER_NODE = 4;

  /**
   * The fraction of links that a scenario cuts. It and the ranges below are arbitrary, and define
   * the problem.
   */
  private static final double DEGRADED_FRACTION = 0.02;

  GeneratedProblem tables(int scenarios) {
    GeneratedProblem tables =
        new GeneratedProblem()
            .with(
                Table.VARIABLES,
                List.of(Column.NAME, Column.LOG, Column.LOWER),
                flows,
                flows,
                this::flow)
            .with(Table.CONSTRAINTS, List.of(Column.NAME, Column.UPPER), links, links, this::link)
            .with(Table.COEFFICIENTS, Table.COEFFICIENTS.columns(), flows, 6L * flows, this::route);
    return new CapacityScenarios(
            link -> "link" + link, links, this::capacity, DEGRADED_FRACTION, 0.3, 0.7, random)
        .addTo(tables, scenarios);
  }

  private void flow(int flow, RowBatchBuilder rows) {
    double priority = GeneratedProblem.rounded(random.fork("priority").uniform(flow, 1, 10));
    rows.row(flow + 1L)
        .set(Column.NAME, "flow" + flow)
        .set(Column.LOG, priority)
        .set(Column.LOWER, 0);
  }

  private void link(int link, RowBatchBuilder rows) {
    rows.row(link + 1L).set(Column.NAME, "link" + link).set(Column.UPPER, capacity(link));
  }

  private double capacity(int link) {
    return GeneratedProblem.rounded(
        random.fork("capacity").uniform(link, 5, 15) * Math.max(1.0, (double) flows / links));
  }

  private int nodes() {
    return (links + LINKS_PER_NODE - 1) / LINKS_PER_NODE;
  }

  /** A distance round the ring, as likely in one order of magnitude as in another. */
  private int distance(CounterBasedRandom family, int index) {
    return Math.min(nodes() - 1, (int) StrictMath.pow(nodes(), family.uniform(index, 0, 1)));
  }

  private int length(int link) {
    return link % LINKS_PER_NODE == 0 ? 1 : distance(random.fork("length"), link);
  }

  private void route(int flow, RowBatchBuilder rows) {
    String name = "flow" + flow;
    int node = random.fork("origin").below(flow, nodes());
    for (int left = distance(random.fork("distance"), flow); left > 0; ) {
      int best = node * LINKS_PER_NODE;
      int hop = 1;
      for (int link = best + 1; link < Math.min(links, (node + 1) * LINKS_PER_NODE); link++) {
        int length = length(link);
        if (length > hop && length <= left) {
          best = link;
          hop = length;
        }
      }
      rows.row(flow + 1L)
          .set(Column.CONSTRAINT, "link" + best)
          .set(Column.VARIABLE, name)
          .set(Column.VALUE, 1);
      left -= hop;
      node = (node + hop) % nodes();
    }
  }
}
