package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.math.graph.StiffnessGraph;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Gives each subsystem a home partition, and a rank that orders it within a local problem. Worker 0
 * partitions the graph of the subsystems that gathered rows link. Unlinked subsystems then fill
 * each partition up to the mean weight, in order of their ids.
 */
final class SubsystemPlacement {
  static final String HOME = "home";
  static final String RANK = "rank";

  private SubsystemPlacement() {}

  /**
   * One worker's edges, the weights of their ends, and the total weight of the subsystems it owns.
   */
  private record SubsystemEdges(
      long[] first,
      long[] second,
      long[] firstWeight,
      long[] secondWeight,
      double[] stiffness,
      long ownedWeight)
      implements Serializable {}

  /**
   * The homes and ranks of one worker's linked subsystems, and how to place its others.
   *
   * @param before the weight of the unlinked subsystems of earlier workers
   * @param limits partition p takes the unlinked weight from limits[p − 1] to limits[p]
   */
  private record PlacementMessage(long[] ids, long[] home, long[] rank, long before, long[] limits)
      implements Serializable {}

  /** Ends with homes and ranks published on {@link SubsystemIncidence#subsystems}. */
  static void addTo(Job<PartitionerState> job, int parts, boolean reorder) {
    job.then((state, mailbox) -> mailbox.send(0, edges(state, parts > 1 || reorder)))
        .shuffle()
        .then(
            (state, mailbox) -> {
              if (mailbox.self() == 0) {
                plan(mailbox, parts, reorder);
              }
            })
        .shuffle()
        .then(
            (state, mailbox) ->
                assignHomes(mailbox.received(PlacementMessage.class).get(0), state, mailbox));
  }

  private static SubsystemEdges edges(PartitionerState state, boolean wanted) {
    SubsystemIncidence incidence = state.incidence();
    KeyedSparseMatrix contacts = incidence.contacts;
    int[] ofRow = incidence.subsystems.indices(state.rowSubsystem);
    StiffnessGraph edges = new StiffnessGraph();
    for (int row = 0; wanted && row < ofRow.length; row++) {
      boolean gathered = state.kind[row] == LocalRows.GATHERED;
      for (int e = contacts.from(row); gathered && e < contacts.to(row); e++) {
        if (incidence.subsystemOf(e) != ofRow[row]) {
          edges.add(
              ofRow[row],
              incidence.subsystemOf(e),
              contacts.values()[IncidenceSender.STIFFNESS][e]);
        }
      }
    }
    int[] first = edges.first();
    int[] second = edges.second();
    return new SubsystemEdges(
        Arrays.stream(first).mapToLong(incidence.subsystems::id).toArray(),
        Arrays.stream(second).mapToLong(incidence.subsystems::id).toArray(),
        PrimitiveArrays.select(incidence.weight, first),
        PrimitiveArrays.select(incidence.weight, second),
        edges.stiffness(),
        Arrays.stream(incidence.ownedWeight).sum());
  }

  private static void plan(Mailbox mailbox, int parts, boolean reorder) {
    List<SubsystemEdges> all = mailbox.received(SubsystemEdges.class);
    long[] ids =
        PrimitiveArrays.sortedDistinct(
            all.stream().flatMap(some -> Stream.of(some.first, some.second)).toList());
    LongIndex index = LongIndex.of(ids);
    long[] weight = new long[ids.length];
    StiffnessGraph edges = new StiffnessGraph();
    for (SubsystemEdges some : all) {
      for (int e = 0; e < some.first.length; e++) {
        int first = index.find(some.first[e]);
        int second = index.find(some.second[e]);
        weight[first] = some.firstWeight[e];
        weight[second] = some.secondWeight[e];
        edges.add(first, second, some.stiffness[e]);
      }
    }
    long total = all.stream().mapToLong(SubsystemEdges::ownedWeight).sum();
    double linkedFraction = (double) Arrays.stream(weight).sum() / Math.max(1, total);
    int[] home = edges.cut(weight, Math.max(1, (int) Math.ceil(linkedFraction * parts)));
    long[] rank = ids.clone();
    if (reorder) {
      int[] position = PrimitiveArrays.inversePermutation(edges.graph(weight).breadthFirst());
      Arrays.setAll(rank, node -> (long) position[node] - ids.length);
    }
    long[] load = new long[parts];
    long[] unlinked = all.stream().mapToLong(SubsystemEdges::ownedWeight).toArray();
    for (int node = 0; node < ids.length; node++) {
      load[home[node]] += weight[node];
      unlinked[GlobalIds.owner(ids[node])] -= weight[node];
    }
    long[] limits = limits(load, total);
    long[] homes = Arrays.stream(home).asLongStream().toArray();
    int[][] owned =
        PrimitiveArrays.groups(
            Arrays.stream(ids).mapToInt(GlobalIds::owner).toArray(), mailbox.workers());
    long before = 0;
    for (int owner = 0; owner < owned.length; owner++) {
      int[] some = owned[owner];
      mailbox.send(
          owner,
          new PlacementMessage(
              PrimitiveArrays.select(ids, some),
              PrimitiveArrays.select(homes, some),
              PrimitiveArrays.select(rank, some),
              before,
              limits));
      before += unlinked[owner];
    }
  }

  private static long[] limits(long[] load, long total) {
    long meanLoad = (total + load.length - 1) / load.length;
    long[] limits = new long[load.length];
    for (int part = 0; part < load.length; part++) {
      limits[part] = (part == 0 ? 0 : limits[part - 1]) + Math.max(0, meanLoad - load[part]);
    }
    return limits;
  }

  private static void assignHomes(PlacementMessage plan, PartitionerState state, Mailbox mailbox) {
    SubsystemIncidence incidence = state.incidence();
    long[] weight = incidence.ownedWeight;
    long[] home = new long[weight.length];
    long[] rank = new long[weight.length];
    long filled = plan.before;
    for (int j = 0, linked = 0, part = 0; j < weight.length; j++) {
      if (linked < plan.ids.length && GlobalIds.localIndex(plan.ids[linked]) == j) {
        home[j] = plan.home[linked];
        rank[j] = plan.rank[linked++];
      } else if (weight[j] > 0) {
        while (part + 1 < plan.limits.length && filled + weight[j] / 2 >= plan.limits[part]) {
          part++;
        }
        filled += weight[j];
        home[j] = part;
        rank[j] = state.shard.id(j);
      }
    }
    incidence.subsystems.publish(mailbox, HOME, home);
    incidence.subsystems.publish(mailbox, RANK, rank);
  }
}
