package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Merges subsystems: worker 0 decides which, and every worker then renumbers its own. */
final class SubsystemMerger {
  private SubsystemMerger() {}

  /** Subsystem {@code from[i]} becomes part of {@code into[i]}. */
  record SubsystemMerges(long[] from, long[] into) implements Serializable {}

  /** Decides the merges from the messages that worker 0 has received. */
  @FunctionalInterface
  interface MergeRule extends Serializable {
    SubsystemMerges decide(Mailbox mailbox);
  }

  /** Merges the subsystems that cross terms join. Each worker sends only a spanning forest. */
  static void addCrossTermMergeTo(Job<PartitionerState> job) {
    job.then(
            (state, mailbox) -> {
              state.crossTermPartners = new RoutingTable("partners", state.shard.cross().keys());
              state.crossTermPartners.register(mailbox);
            })
        .shuffle()
        .then(
            (state, mailbox) -> {
              state.crossTermPartners().accept(mailbox);
              state.crossTermPartners().publish(mailbox, "subsystem", state.subsystem);
            })
        .shuffle()
        .then(SubsystemMerger::sendSpanningForest);
    addTo(job, mailbox -> components(mailbox.received(SubsystemMerges.class)));
  }

  /** Applies {@code rule} to the messages that the job's last task sent to worker 0. */
  static void addTo(Job<PartitionerState> job, MergeRule rule) {
    job.shuffle()
        .then((state, mailbox) -> decide(state, mailbox, rule))
        .shuffle()
        .then(SubsystemMerger::publish)
        .shuffle()
        .then(SubsystemMerger::apply);
  }

  private static void sendSpanningForest(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix cross = state.shard.cross();
    long[] partner = state.crossTermPartners().published(mailbox, "subsystem");
    state.crossTermPartners = null;
    LongArrayList from = new LongArrayList();
    LongArrayList into = new LongArrayList();
    for (int j = 0; j < cross.lines(); j++) {
      for (int e = cross.from(j); e < cross.to(j); e++) {
        if (partner[cross.index()[e]] < state.subsystem[j]) {
          from.add(state.subsystem[j]);
          into.add(partner[cross.index()[e]]);
        }
      }
    }
    mailbox.send(
        0, components(List.of(new SubsystemMerges(from.toLongArray(), into.toLongArray()))));
  }

  /** Merges each connected component into its subsystem with the lowest id. */
  private static SubsystemMerges components(List<SubsystemMerges> links) {
    long[] from = PrimitiveArrays.concat(links.stream().map(SubsystemMerges::from).toList());
    long[] into = PrimitiveArrays.concat(links.stream().map(SubsystemMerges::into).toList());
    long[] ids = PrimitiveArrays.sortedDistinct(List.of(from, into));
    LongIndex index = LongIndex.of(ids);
    UnionFind forest = new UnionFind(new long[ids.length]);
    for (int i = 0; i < from.length; i++) {
      forest.union(index.find(from[i]), index.find(into[i]), Long.MAX_VALUE);
    }
    return new SubsystemMerges(ids, PrimitiveArrays.select(ids, forest.roots()));
  }

  private static void decide(PartitionerState state, Mailbox mailbox, MergeRule rule) {
    long[] used = PrimitiveArrays.sortedDistinct(List.of(state.subsystem, state.rowSubsystem));
    state.mergingSubsystems = new RoutingTable("merger", used);
    state.mergingSubsystems.register(mailbox);
    if (mailbox.self() != 0) {
      return;
    }
    SubsystemMerges merges = rule.decide(mailbox);
    int[] owners = Arrays.stream(merges.from).mapToInt(GlobalIds::owner).toArray();
    int[][] owned = PrimitiveArrays.groups(owners, mailbox.workers());
    for (int owner = 0; owner < owned.length; owner++) {
      int[] some = owned[owner];
      mailbox.send(
          owner,
          new SubsystemMerges(
              PrimitiveArrays.select(merges.from, some),
              PrimitiveArrays.select(merges.into, some)));
    }
  }

  private static void publish(PartitionerState state, Mailbox mailbox) {
    RoutingTable subsystems = state.mergingSubsystems();
    subsystems.accept(mailbox);
    long[] merged = new long[state.subsystem.length];
    Arrays.setAll(merged, state.shard::id);
    for (SubsystemMerges merges : mailbox.received(SubsystemMerges.class)) {
      for (int i = 0; i < merges.from.length; i++) {
        merged[GlobalIds.localIndex(merges.from[i])] = merges.into[i];
      }
    }
    subsystems.publish(mailbox, "merged", merged);
  }

  private static void apply(PartitionerState state, Mailbox mailbox) {
    RoutingTable subsystems = state.mergingSubsystems();
    state.mergingSubsystems = null;
    long[] merged = subsystems.published(mailbox, "merged");
    for (long[] ids : List.of(state.subsystem, state.rowSubsystem)) {
      int[] indices = subsystems.indices(ids);
      Arrays.setAll(ids, i -> indices[i] < 0 ? GlobalIds.NONE : merged[indices[i]]);
    }
  }
}
