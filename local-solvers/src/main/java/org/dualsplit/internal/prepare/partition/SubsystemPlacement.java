package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.graph.StiffnessGraph;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Gives each subsystem a home partition, and a rank that orders it within a local problem. Worker 0
 * takes the graph of the subsystems that gathered rows link, and cuts its heavy components. The
 * light ones, such as scenarios, stay whole. They and then the unlinked subsystems fill each
 * partition up to the mean weight, in order of their ids. Shared variables are dealt out by name.
 */
final class SubsystemPlacement {
  static final String HOME = "home";
  static final String RANK = "rank";

  /** A component is light where this many fit in a partition, which bounds the imbalance. */
  private static final int LIGHT_COMPONENTS_PER_PARTITION = 8;

  private SubsystemPlacement() {}

  /**
   * One worker's edges.
   *
   * @param ids the subsystems that they join, ascending, with their {@code weight}
   * @param first the place of an edge's end among those, as is {@code second}
   * @param ownedWeight that of all the subsystems that the worker owns
   */
  private record SubsystemEdges(
      long[] ids, long[] weight, int[] first, int[] second, double[] stiffness, long ownedWeight)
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
        if (incidence.subsystemOf(e) != ofRow[row] && !incidence.isShared(e)) {
          edges.add(
              ofRow[row],
              incidence.subsystemOf(e),
              contacts.values()[IncidenceSender.STIFFNESS][e]);
        }
      }
    }
    int[] first = edges.first();
    int[] second = edges.second();
    BitSet linked = new BitSet();
    IntStream.concat(Arrays.stream(first), Arrays.stream(second)).forEach(linked::set);
    int[] ends = linked.stream().toArray();
    int[] place = new int[linked.length()];
    IntStream.range(0, ends.length).forEach(k -> place[ends[k]] = k);
    return new SubsystemEdges(
        Arrays.stream(ends).mapToLong(incidence.subsystems::id).toArray(),
        PrimitiveArrays.select(incidence.weight, ends),
        PrimitiveArrays.select(place, first),
        PrimitiveArrays.select(place, second),
        edges.stiffness(),
        Arrays.stream(incidence.ownedWeight).sum());
  }

  /** The graph of all workers' edges, whose nodes are in order of their ids. */
  private static final class SubsystemGraph {
    final List<SubsystemEdges> all;
    final long[] ids;
    final long[] weight;

    /** By worker, the node of each of its ids. */
    private final int[][] nodes;

    SubsystemGraph(List<SubsystemEdges> all) {
      this.all = all;
      ids = PrimitiveArrays.sortedDistinct(all.stream().map(SubsystemEdges::ids).toList());
      weight = new long[ids.length];
      RoutingTable index = new RoutingTable("linked", ids);
      nodes = all.stream().map(some -> index.indices(some.ids)).toArray(int[][]::new);
      for (int worker = 0; worker < nodes.length; worker++) {
        for (int k = 0; k < nodes[worker].length; k++) {
          weight[nodes[worker][k]] = all.get(worker).weight[k];
        }
      }
    }

    /** Visits each edge's two nodes and its stiffness. */
    void forEachEdge(SparseMatrix.EntryVisitor visitor) {
      for (int worker = 0; worker < nodes.length; worker++) {
        SubsystemEdges some = all.get(worker);
        for (int e = 0; e < some.first.length; e++) {
          visitor.accept(
              nodes[worker][some.first[e]], nodes[worker][some.second[e]], some.stiffness[e]);
        }
      }
    }
  }

  /** Places the nodes of whole components, by a cut into so many parts. */
  private static void cut(
      SubsystemGraph graph, int[] nodes, int parts, boolean reorder, int[] home, long[] rank) {
    int[] number = new int[home.length];
    Arrays.fill(number, -1);
    IntStream.range(0, nodes.length).forEach(k -> number[nodes[k]] = k);
    StiffnessGraph edges = new StiffnessGraph();
    graph.forEachEdge(
        (first, second, stiffness) -> {
          if (number[first] >= 0) {
            edges.add(number[first], number[second], stiffness);
          }
        });
    long[] weight = PrimitiveArrays.select(graph.weight, nodes);
    int[] part = edges.cut(weight, parts);
    int[] position =
        reorder
            ? PrimitiveArrays.inversePermutation(edges.graph(weight).breadthFirst())
            : new int[0];
    for (int k = 0; k < nodes.length; k++) {
      home[nodes[k]] = part[k];
      rank[nodes[k]] = reorder ? (long) position[k] - nodes.length : graph.ids[nodes[k]];
    }
  }

  private static void plan(Mailbox mailbox, int parts, boolean reorder) {
    SubsystemGraph graph = new SubsystemGraph(mailbox.received(SubsystemEdges.class));
    long[] ids = graph.ids;
    long[] weight = graph.weight;
    long[] unlinked = graph.all.stream().mapToLong(SubsystemEdges::ownedWeight).toArray();
    long total = Arrays.stream(unlinked).sum();
    UnionFind components = new UnionFind(weight);
    graph.forEachEdge(
        (first, second, stiffness) -> components.union(first, second, Long.MAX_VALUE));
    IntPredicate isHeavy =
        node -> components.setWeight(node) > total / parts / LIGHT_COMPONENTS_PER_PARTITION;
    int[] heavy = IntStream.range(0, ids.length).filter(isHeavy).toArray();
    double heavyFraction =
        (double) Arrays.stream(heavy).mapToLong(node -> weight[node]).sum() / Math.max(1, total);
    int[] home = new int[ids.length];
    long[] rank = new long[ids.length];
    cut(graph, heavy, Math.max(1, (int) Math.ceil(heavyFraction * parts)), reorder, home, rank);
    long[] load = new long[parts];
    Arrays.stream(heavy).forEach(node -> load[home[node]] += weight[node]);
    PartitionFiller filler = new PartitionFiller(limits(load, total), 0);
    for (int node = 0; node < ids.length; node++) {
      if (!isHeavy.test(node)) {
        int root = components.find(node);
        home[node] = root == node ? filler.place(components.setWeight(node)) : home[root];
        rank[node] = ids[node];
        load[home[node]] += weight[node];
      }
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

  /** Fills the partitions in turn; see {@link PlacementMessage#limits}. */
  private static final class PartitionFiller {
    private final long[] limits;
    private long filled;
    private int part;

    PartitionFiller(long[] limits, long filled) {
      this.limits = limits;
      this.filled = filled;
    }

    int place(long weight) {
      while (part + 1 < limits.length && filled + weight / 2 >= limits[part]) {
        part++;
      }
      filled += weight;
      return part;
    }
  }

  private static void assignHomes(PlacementMessage plan, PartitionerState state, Mailbox mailbox) {
    SubsystemIncidence incidence = state.incidence();
    long[] weight = incidence.ownedWeight;
    long[] home = new long[weight.length];
    long[] rank = new long[weight.length];
    PartitionFiller filler = new PartitionFiller(plan.limits, plan.before);
    for (int j = 0, linked = 0; j < weight.length; j++) {
      if (linked < plan.ids.length && GlobalIds.localIndex(plan.ids[linked]) == j) {
        home[j] = plan.home[linked];
        rank[j] = plan.rank[linked++];
      } else if (weight[j] == 1 && state.shared[j]) {
        home[j] =
            NameIndex.hash(state.shard.variables().attributes().names(), j) % plan.limits.length;
        rank[j] = state.shard.id(j);
        filler.place(1);
      } else if (weight[j] > 0) {
        home[j] = filler.place(weight[j]);
        rank[j] = state.shard.id(j);
      }
    }
    incidence.subsystems.publish(mailbox, HOME, home);
    incidence.subsystems.publish(mailbox, RANK, rank);
  }
}
