package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.graph.GraphCoarsener;
import org.dualsplit.internal.math.graph.WeightedGraph;
import org.dualsplit.internal.problem.VariableRole;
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

  /** Stands for the subsystem of an output's row. Such rows play no part in the search. */
  private static final long OUTPUT_ROW = -2;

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
                  named,
                  j ->
                      state.shard.role(j) == VariableRole.OUTPUT
                          ? OUTPUT_ROW
                          : variables.namesSubsystem(j) ? state.subsystem[j] : GlobalIds.NONE);
              state.touchedRows.publish(mailbox, "named", named);
            })
        .shuffle()
        .then(ControlSubsystemFinder::sendLinks);
    SubsystemMerger.addTo(job, mailbox -> blocks(mailbox.received(DynamicsEdges.class)));
  }

  /**
   * Follows the search. A rate joins its input's subsystem. An output that names none joins that of
   * its sources if they share one, and else is one by itself.
   */
  static void addDerivedTo(Job<PartitionerState> job) {
    job.then(ControlSubsystemFinder::sendSourceSubsystems)
        .shuffle()
        .then(ControlSubsystemFinder::joinSources);
  }

  private static void sendSourceSubsystems(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix columns = state.shard.coefficients();
    long[] least = PrimitiveArrays.filledLongs(state.touchedRows.size(), Long.MAX_VALUE);
    long[] most = new long[least.length];
    for (int j = 0; j < columns.lines(); j++) {
      for (int e = columns.from(j); e < columns.to(j); e++) {
        int row = columns.index()[e];
        least[row] = Math.min(least[row], state.subsystem[j]);
        most[row] = Math.max(most[row], state.subsystem[j]);
      }
    }
    state.touchedRows.sendToOwners(mailbox, "least", least);
    state.touchedRows.sendToOwners(mailbox, "most", most);
  }

  private static void joinSources(PartitionerState state, Mailbox mailbox) {
    long[] subsystem = state.subsystem;
    long[] least =
        state.touchedRows.reduceOnOwner(
            mailbox,
            "least",
            PrimitiveArrays.filledLongs(subsystem.length, Long.MAX_VALUE),
            Math::min);
    long[] most =
        state.touchedRows.reduceOnOwner(mailbox, "most", new long[subsystem.length], Math::max);
    for (int j = 0; j < subsystem.length; j++) {
      VariableRole role = state.shard.role(j);
      if (role == VariableRole.RATE) {
        subsystem[j] = subsystem[j - 1];
      } else if (role == VariableRole.OUTPUT
          && !state.shard.variables().namesSubsystem(j)
          && least[j] == most[j]) {
        subsystem[j] = least[j];
      }
    }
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
      if (shard.variables().namesSubsystem(j) || shard.role(j).isDerived()) {
        continue;
      }
      int from = dynamics.from(j);
      int[] strongest =
          Arrays.stream(
                  PrimitiveArrays.sortedIndices(
                      dynamics.length(j),
                      (a, b) ->
                          Double.compare(Math.abs(value[from + b]), Math.abs(value[from + a]))))
              .filter(k -> named[dynamics.index()[from + k]] != OUTPUT_ROW)
              .toArray();
      if (shard.isRow(j)) {
        states.add(shard.id(j));
      } else if (strongest.length > 0
          && named[dynamics.index()[from + strongest[0]]] != GlobalIds.NONE) {
        state.subsystem[j] = named[dynamics.index()[from + strongest[0]]];
        continue;
      }
      variables.add(shard.id(j));
      pattern.add(pattern(shard, j, from, strongest));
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

  private static long pattern(ProblemShard shard, int variable, int from, int[] entries) {
    KeyedSparseMatrix dynamics = shard.coefficients();
    long own = shard.id(variable);
    long hash = shard.isRow(variable) || entries.length == 0 ? scramble(own) : 0;
    for (int k : entries) {
      hash += dynamics.key(from + k) == own ? 0 : scramble(dynamics.key(from + k));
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
