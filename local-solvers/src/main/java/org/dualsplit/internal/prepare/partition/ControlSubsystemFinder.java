package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.graph.GraphCoarsener;
import org.dualsplit.internal.math.graph.WeightedGraph;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Finds subsystems for the states and inputs that name none: a small connected system stays whole,
 * and a large one is cut into closely coupled blocks. Variables that touch the same rows stay
 * together, which recovers the blocks of a system made of dense ones.
 */
final class ControlSubsystemFinder {

  /** The most states in a block. Rule of thumb; the paper's subsystems have 10 to 20. */
  private static final int MAX_STATES = 30;

  /** Only a column's largest entries become edges, to keep the graph small. Rule of thumb. */
  private static final int MAX_LINKS = 24;

  private ControlSubsystemFinder() {}

  /** One worker's part of the graph. {@code pattern} hashes the rows that each variable touches. */
  private record DynamicsEdges(
      long[] states, long[] variables, long[] pattern, long[] source, long[] target)
      implements Serializable {}

  static void addTo(Job<PartitionerState> job) {
    job.then(
            (state, mailbox) -> {
              ProblemShard.EntityTable variables = state.shard.variables();
              long[] named = new long[variables.size()];
              Arrays.setAll(
                  named, j -> variables.namesSubsystem(j) ? state.subsystem[j] : GlobalIds.NONE);
              state.touchedRows.publish(mailbox, "named", named);
            })
        .shuffle()
        .then(ControlSubsystemFinder::sendLinks);
    SubsystemMerger.addTo(job, mailbox -> blocks(mailbox.received(DynamicsEdges.class)));
  }

  private static void sendLinks(PartitionerState state, Mailbox mailbox) {
    ProblemShard shard = state.shard;
    KeyedSparseMatrix dynamics = shard.coefficients();
    double[] value = dynamics.values()[0];
    long[] named = state.touchedRows.published(mailbox, "named");
    LongArrayList states = new LongArrayList();
    LongArrayList variables = new LongArrayList();
    LongArrayList pattern = new LongArrayList();
    LongArrayList source = new LongArrayList();
    LongArrayList target = new LongArrayList();
    for (int j = 0; j < dynamics.lines(); j++) {
      if (shard.variables().namesSubsystem(j)) {
        continue;
      }
      int from = dynamics.from(j);
      int[] strongest =
          PrimitiveArrays.sortedIndices(
              dynamics.length(j),
              (a, b) -> Double.compare(Math.abs(value[from + b]), Math.abs(value[from + a])));
      if (shard.isRow(j)) {
        states.add(shard.id(j));
      } else if (strongest.length > 0
          && named[dynamics.index()[from + strongest[0]]] != GlobalIds.NONE) {
        state.subsystem[j] = named[dynamics.index()[from + strongest[0]]];
        continue;
      }
      variables.add(shard.id(j));
      pattern.add(pattern(shard, j));
      for (int k = 0; k < Math.min(MAX_LINKS, strongest.length); k++) {
        if (named[dynamics.index()[from + strongest[k]]] == GlobalIds.NONE) {
          source.add(shard.id(j));
          target.add(dynamics.key(from + strongest[k]));
        }
      }
    }
    mailbox.send(
        0,
        new DynamicsEdges(
            states.toLongArray(),
            variables.toLongArray(),
            pattern.toLongArray(),
            source.toLongArray(),
            target.toLongArray()));
  }

  private static long pattern(ProblemShard shard, int variable) {
    KeyedSparseMatrix dynamics = shard.coefficients();
    long own = shard.id(variable);
    long hash = shard.isRow(variable) || dynamics.length(variable) == 0 ? scramble(own) : 0;
    for (int e = dynamics.from(variable); e < dynamics.to(variable); e++) {
      hash += dynamics.key(e) == own ? 0 : scramble(dynamics.key(e));
    }
    return hash;
  }

  /** A mixing function with SplitMix64's constants, so that sums of hashes seldom collide. */
  private static long scramble(long id) {
    long mixed = (id + 1) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 31) * 0xBF58476D1CE4E5B9L;
    return mixed ^ mixed >>> 29;
  }

  private static SubsystemMerger.SubsystemMerges blocks(List<DynamicsEdges> links) {
    long[] states = PrimitiveArrays.concat(links.stream().map(DynamicsEdges::states).toList());
    long[] source = PrimitiveArrays.concat(links.stream().map(DynamicsEdges::source).toList());
    long[] target = PrimitiveArrays.concat(links.stream().map(DynamicsEdges::target).toList());
    long[] ids = PrimitiveArrays.concat(links.stream().map(DynamicsEdges::variables).toList());
    LongIndex index = LongIndex.of(ids);
    long[] weight = new long[ids.length];
    for (long state : states) {
      weight[index.find(state)] = 1;
    }
    WeightedGraph graph =
        WeightedGraph.of(
            weight,
            index.find(source),
            index.find(target),
            PrimitiveArrays.filledLongs(source.length, 1));
    long[] pattern = PrimitiveArrays.concat(links.stream().map(DynamicsEdges::pattern).toList());
    return new SubsystemMerger.SubsystemMerges(
        ids, PrimitiveArrays.select(ids, GraphCoarsener.leaders(graph, pattern, MAX_STATES)));
  }
}
