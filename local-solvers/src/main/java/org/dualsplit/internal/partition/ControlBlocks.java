package org.dualsplit.internal.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.graph.Blocks;
import org.dualsplit.internal.graph.Graph;
import org.dualsplit.internal.packed.LongIndex;
import org.dualsplit.internal.packed.PrimitiveArrays;

/**
 * Finds subsystems for the states and inputs that name none: a small connected system stays whole,
 * and a large one is cut into closely coupled blocks. Variables that touch the same rows stay
 * together, which recovers the blocks of a system made of dense ones.
 */
final class ControlBlocks {
  private static final int MOST_STATES = 30;

  /** A column's strongest links tell its block; the rest would only swell the graph. */
  private static final int MOST_LINKS = 24;

  private ControlBlocks() {}

  /** {@code pattern} is a hash of the rows that each of {@code variables} touches. */
  private record Links(
      long[] states, long[] variables, long[] pattern, long[] source, long[] target)
      implements Serializable {}

  static void addTo(Job<Stock> script) {
    script
        .then(
            (stock, mail) -> {
              Holding.Side variables = stock.holding.variables();
              long[] named = new long[variables.size()];
              Arrays.setAll(
                  named, j -> variables.namesSubsystem(j) ? stock.subsystem[j] : Ids.NONE);
              stock.touchedRows.publish(mail, "named", named);
            })
        .shuffle()
        .then(ControlBlocks::sendLinks);
    Merger.addTo(script, mail -> blocks(mail.received(Links.class)));
  }

  private static void sendLinks(Stock stock, Mail mail) {
    Holding holding = stock.holding;
    Relation dynamics = holding.coefficients();
    double[] value = dynamics.values()[0];
    long[] named = stock.touchedRows.published(mail, "named");
    LongArrayList states = new LongArrayList();
    LongArrayList variables = new LongArrayList();
    LongArrayList pattern = new LongArrayList();
    LongArrayList source = new LongArrayList();
    LongArrayList target = new LongArrayList();
    for (int j = 0; j < dynamics.lines(); j++) {
      if (holding.variables().namesSubsystem(j)) {
        continue;
      }
      int from = dynamics.from(j);
      int[] strongest =
          PrimitiveArrays.sortedIndices(
              dynamics.length(j),
              (a, b) -> Double.compare(Math.abs(value[from + b]), Math.abs(value[from + a])));
      if (holding.isRow(j)) {
        states.add(holding.id(j));
      } else if (strongest.length > 0 && named[dynamics.index()[from + strongest[0]]] != Ids.NONE) {
        stock.subsystem[j] = named[dynamics.index()[from + strongest[0]]];
        continue;
      }
      variables.add(holding.id(j));
      pattern.add(pattern(holding, j));
      for (int k = 0; k < Math.min(MOST_LINKS, strongest.length); k++) {
        if (named[dynamics.index()[from + strongest[k]]] == Ids.NONE) {
          source.add(holding.id(j));
          target.add(dynamics.key(from + strongest[k]));
        }
      }
    }
    mail.send(
        0,
        new Links(
            states.toLongArray(),
            variables.toLongArray(),
            pattern.toLongArray(),
            source.toLongArray(),
            target.toLongArray()));
  }

  private static long pattern(Holding holding, int variable) {
    Relation dynamics = holding.coefficients();
    long own = holding.id(variable);
    long hash = holding.isRow(variable) || dynamics.length(variable) == 0 ? scramble(own) : 0;
    for (int e = dynamics.from(variable); e < dynamics.to(variable); e++) {
      hash += dynamics.key(e) == own ? 0 : scramble(dynamics.key(e));
    }
    return hash;
  }

  private static long scramble(long id) {
    long mixed = (id + 1) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 31) * 0xBF58476D1CE4E5B9L;
    return mixed ^ mixed >>> 29;
  }

  private static Merger.Moves blocks(List<Links> links) {
    long[] states = PrimitiveArrays.concat(links.stream().map(Links::states).toList());
    long[] source = PrimitiveArrays.concat(links.stream().map(Links::source).toList());
    long[] target = PrimitiveArrays.concat(links.stream().map(Links::target).toList());
    long[] ids = PrimitiveArrays.concat(links.stream().map(Links::variables).toList());
    LongIndex index = LongIndex.of(ids);
    long[] weight = new long[ids.length];
    for (long state : states) {
      weight[index.find(state)] = 1;
    }
    Graph graph =
        Graph.of(
            weight,
            index.find(source),
            index.find(target),
            PrimitiveArrays.filledLongs(source.length, 1));
    long[] pattern = PrimitiveArrays.concat(links.stream().map(Links::pattern).toList());
    return new Merger.Moves(
        ids, PrimitiveArrays.select(ids, Blocks.leaders(graph, pattern, MOST_STATES)));
  }
}
