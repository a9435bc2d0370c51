package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.graph.StiffnessGraph;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Gives each subsystem a home partition, and a rank that orders it within a local problem. Worker 0
 * takes the graph of the subsystems that gathered rows link, after a {@link GraphContraction} where
 * that is large, and cuts its heavy components. The light ones, such as scenarios, stay whole. They
 * and then the unlinked subsystems fill each partition up to the mean weight, in order of their
 * ids. Shared variables are dealt out by name.
 */
final class SubsystemPlacement {
  static final String HOME = "home";
  static final String RANK = "rank";

  /** A component is light where this many fit in a partition, which bounds the imbalance. */
  private static final int LIGHT_COMPONENTS_PER_PARTITION = 8;

  /** A worker cuts a graph of this many edges in some seconds, and about 400 MB. */
  static final long MAX_EDGES_ON_ONE_WORKER = 1 << 22;

  /**
   * Up to this many subsystems stay in name order, since all fit in the cache. More are ordered
   * breadth first, so that neighbours are close in memory. Rule of thumb.
   */
  private static final int MAX_IN_NAME_ORDER = 256;

  private SubsystemPlacement() {}

  /**
   * The homes and ranks of one worker's linked subsystems, and how to place its others.
   *
   * @param before the weight of the unlinked subsystems of earlier workers
   * @param limits partition p takes the unlinked weight from limits[p − 1] to limits[p]
   */
  private record PlacementMessage(long[] ids, long[] home, long[] rank, long before, long[] limits)
      implements Serializable {}

  /**
   * Continues a job, and returns the one that ends with homes and ranks published on {@link
   * SubsystemIncidence#subsystems}.
   *
   * @param maxEdges a graph that may have more is contracted first
   */
  static Job<PartitionerState> addTo(
      Workers<PartitionerState> workers,
      Job<PartitionerState> first,
      int parts,
      SubsystemIncidence.CouplingCounts total,
      long maxEdges) {
    boolean reorder = total.subsystems() > MAX_IN_NAME_ORDER;
    boolean contracts =
        parts > 1 && !total.sumsAll() && total.links() - total.wideLinks() > maxEdges;
    int rounds = contracts ? GraphContraction.run(workers, first, parts, maxEdges) : 0;
    Job<PartitionerState> job = contracts ? Job.on(workers) : first;
    job.then(
            (state, mailbox) ->
                mailbox.send(
                    0,
                    contracts
                        ? state.contraction().remainingEdges(mailbox.self())
                        : SubsystemEdges.of(state, parts > 1 || reorder)))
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
                assignHomes(mailbox.received(PlacementMessage.class).get(0), state));
    for (int next = rounds - 1; next >= 0; next--) {
      int round = next;
      job.then(
              (state, mailbox) ->
                  state.contraction().sendPlaces(round, state.home, state.rank, mailbox))
          .shuffle()
          .then(
              (state, mailbox) -> GraphContraction.receivePlaces(state.home, state.rank, mailbox));
    }
    return job.then(SubsystemPlacement::publish);
  }

  private static void publish(PartitionerState state, Mailbox mailbox) {
    state.incidence().subsystems.publish(mailbox, HOME, state.home);
    state.incidence().subsystems.publish(mailbox, RANK, state.rank);
    state.contraction = null;
    state.home = new long[0];
    state.rank = state.home;
  }

  /** The graph of all workers' edges, whose nodes are in order of their ids. */
  private static final class SubsystemGraph {
    final List<SubsystemEdges> all;
    final long[] ids;
    final long[] weight;
    final long[] members;

    /** By worker, the node of each of its ids. */
    private final int[][] nodes;

    SubsystemGraph(List<SubsystemEdges> all) {
      this.all = all;
      ids = PrimitiveArrays.sortedDistinct(all.stream().map(SubsystemEdges::ids).toList());
      weight = new long[ids.length];
      members = new long[ids.length];
      RoutingTable index = new RoutingTable("linked", ids);
      nodes = all.stream().map(some -> index.indices(some.ids())).toArray(int[][]::new);
      for (int worker = 0; worker < nodes.length; worker++) {
        for (int k = 0; k < nodes[worker].length; k++) {
          int node = nodes[worker][k];
          weight[node] = Math.max(weight[node], all.get(worker).weight()[k]);
          members[node] = Math.max(members[node], all.get(worker).members()[k]);
        }
      }
    }

    void forEachEdge(EdgeVisitor visitor) {
      for (int worker = 0; worker < nodes.length; worker++) {
        SubsystemEdges some = all.get(worker);
        for (int e = 0; e < some.first().length; e++) {
          visitor.visit(
              nodes[worker][some.first()[e]],
              nodes[worker][some.second()[e]],
              some.stiffness()[e],
              some.counts()[e]);
        }
      }
    }
  }

  private interface EdgeVisitor {
    void visit(int first, int second, double stiffness, int count);
  }

  /** Places the nodes of whole components, by a cut into so many parts. */
  private static void cut(
      SubsystemGraph graph, int[] nodes, int parts, boolean reorder, int[] home, long[] rank) {
    int[] number = new int[home.length];
    Arrays.fill(number, -1);
    IntStream.range(0, nodes.length).forEach(k -> number[nodes[k]] = k);
    StiffnessGraph edges = new StiffnessGraph();
    graph.forEachEdge(
        (first, second, stiffness, count) -> {
          if (number[first] >= 0) {
            edges.add(number[first], number[second], stiffness, count);
          }
        });
    long[] weight = PrimitiveArrays.select(graph.weight, nodes);
    int[] part = edges.cut(weight, parts);
    long next = -Arrays.stream(nodes).mapToLong(node -> graph.members[node]).sum();
    for (int k :
        reorder ? edges.graph(weight).breadthFirst() : PrimitiveArrays.range(nodes.length)) {
      home[nodes[k]] = part[k];
      rank[nodes[k]] = reorder ? next : graph.ids[nodes[k]];
      next += graph.members[nodes[k]];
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
        (first, second, stiffness, count) -> components.union(first, second, Long.MAX_VALUE));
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

  private static void assignHomes(PlacementMessage plan, PartitionerState state) {
    long[] weight =
        state.contraction == null ? state.incidence().ownedWeight : state.contraction.weight;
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
    state.home = home;
    state.rank = rank;
  }
}
