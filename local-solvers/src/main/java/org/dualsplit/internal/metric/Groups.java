package org.dualsplit.internal.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.graph.Forest;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.primal.DualRows;
import org.dualsplit.internal.primal.Floor;

/**
 * The blocks of L. Only hard equalities that one partition holds whole are grouped: for any other
 * row the prox must stay a clip.
 *
 * @param id by dual row held: a problem-wide number of its group, or {@link #ALONE} or {@link
 *     #LEFT_OUT}
 */
record Groups(double[] id) implements Resident {

  /** A row that is in no group, on which L is diagonal. */
  static final int ALONE = -1;

  /** A row that the exact factor covers, and the closed form must skip. */
  static final int LEFT_OUT = -2;

  /** Numbers the groups of the own rows from 0, or marks them. */
  @FunctionalInterface
  interface Rule extends Serializable {
    int[] groups(MetricWorkspace workspace, DualRows rows);
  }

  static void form(Crew<MetricWorkspace> crew, Rule rule) {
    crew.job()
        .then(
            (workspace, mail) -> {
              DualRows rows = workspace.rows();
              int[] own = rule.groups(workspace, rows);
              double[] id = new double[rows.share().rows().count()];
              Arrays.setAll(
                  id,
                  row ->
                      row >= own.length
                          ? ALONE
                          : own[row] < 0
                              ? own[row]
                              : (double) own[row] * mail.workers() + mail.self());
              workspace.groups.set(new Groups(id));
              rows.coupling().halo().sendCopies(id, 1, mail);
            })
        .exchange()
        .then(
            (workspace, mail) -> workspace.halo().receiveCopies(workspace.groups.get().id, 1, mail))
        .run();
  }

  static int[] alone(DualRows rows) {
    int[] groups = new int[rows.share().rows().own()];
    Arrays.fill(groups, ALONE);
    return groups;
  }

  static int[] bySubsystem(DualRows dual) {
    Rows rows = dual.share().rows();
    int[] groups = alone(dual);
    for (int row = 0, group = -1, last = -1; row < groups.length; row++) {
      if (dual.isPlain(row) && rows.kind()[row] != Rows.SUMMED) {
        group += last < 0 || rows.subsystem()[row] != rows.subsystem()[last] ? 1 : 0;
        groups[row] = group;
        last = row;
      }
    }
    return groups;
  }

  /** Merges subsystems along the stiffest columns first, up to {@code most} rows over all steps. */
  static int[] clusters(MetricWorkspace workspace, DualRows dual, long most) {
    Share share = dual.share();
    int[] groups = bySubsystem(dual);
    long[] sizes = new long[Arrays.stream(groups).max().orElse(ALONE) + 1];
    Arrays.stream(groups)
        .filter(group -> group >= 0)
        .forEach(group -> sizes[group] += share.steps());
    double[] give = new double[share.variables().count()];
    Arrays.setAll(give, j -> share.variables().quadratic()[j] / Floor.reach(workspace.part(), j));
    Forest forest = new Forest(sizes);
    for (int j :
        PrimitiveArrays.sortedIndices(give.length, (a, b) -> Double.compare(give[a], give[b]))) {
      int previous = ALONE;
      for (Sparse columns : List.of(share.current(), share.lagged())) {
        for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
          int group = columns.index()[e] < groups.length ? groups[columns.index()[e]] : ALONE;
          if (group >= 0 && previous >= 0 && group != previous) {
            forest.join(previous, group, most);
          }
          previous = previous < 0 ? group : previous;
        }
      }
    }
    int[] roots = forest.roots();
    return Arrays.stream(groups).map(group -> group < 0 ? group : roots[group]).toArray();
  }

  /** True where a variable's column meets an equality, and does not lie within one group. */
  boolean cuts(MetricWorkspace workspace, int variable) {
    Share share = workspace.rows().share();
    double least = Double.POSITIVE_INFINITY;
    double most = ALONE;
    for (Sparse columns : List.of(share.current(), share.lagged())) {
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        least = Math.min(least, id[columns.index()[e]]);
        most = Math.max(most, id[columns.index()[e]]);
      }
    }
    return (least < most || most < 0) && meetsEquality(workspace, variable);
  }

  static boolean meetsEquality(MetricWorkspace workspace, int variable) {
    DualRows rows = workspace.rows();
    for (Sparse columns : List.of(rows.share().current(), rows.share().lagged())) {
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        if (rows.isPlain(columns.index()[e])) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public long bytes() {
    return 8L * id.length;
  }
}
