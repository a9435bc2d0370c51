package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.graph.StiffnessGraph;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Shrinks a graph of subsystems that is too large for one worker to cut. Each node's edges are on
 * the worker that owns its name. In a round, a hash of the name makes each node a centre or not,
 * and the others each ask to join the centre to which they have the heaviest edge. This is star
 * contraction, and takes nearly half the nodes away. No choice depends on the number of workers.
 */
final class GraphContraction implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The values of an edge: the edges that it stands for, their largest stiffness, and the hash of
   * its far end.
   */
  private static final int COUNT = 0;

  private static final int STIFFNESS = 1;
  private static final int HASH = 2;

  /** A partition has room for this many of the heaviest nodes, so that the cut can be balanced. */
  private static final int NODES_PER_PARTITION = 32;

  /** Contraction ends with a round that keeps this fraction of the edges. */
  private static final double MAX_KEPT_FRACTION = 0.95;

  /** Nodes that ask to join centres of the receiver. */
  private record JoinRequests(int[] nodes, long[] centres, long[] weight, long[] members)
      implements Serializable {}

  /**
   * The nodes of one worker that joined centres here in a round.
   *
   * @param before the members that each one's centre had before it
   */
  private record Joined(int worker, int[] nodes, int[] centres, long[] before)
      implements Serializable {}

  private record NodePlaces(int[] nodes, long[] home, long[] rank) implements Serializable {}

  /**
   * By variable, for the node that it leads: the weight, and the number of subsystems. Both are 0
   * once it has joined another.
   */
  final long[] weight;

  private final long[] members;
  private final int[] hash;
  private final List<List<Joined>> rounds = new ArrayList<>();

  /** By node, keyed by neighbour. Each edge is stored at both its ends. */
  private KeyedSparseMatrix edges = KeyedSparseMatrix.of(0, 3, List.of());

  /**
   * By node, the centre that it asked or has joined in this round, or else itself; and that one's
   * hash.
   */
  private long[] leader = new long[0];

  private int[] leaderHash = new int[0];

  private GraphContraction(PartitionerState state, Mailbox mailbox) {
    weight = state.incidence().ownedWeight.clone();
    members = Arrays.stream(weight).map(Long::signum).toArray();
    hash = new int[weight.length];
    Arrays.setAll(hash, j -> NameIndex.hash(state.shard.variables().attributes().names(), j));
    state
        .incidence()
        .subsystems
        .publish(mailbox, "hash", Arrays.stream(hash).asLongStream().toArray());
  }

  /** Ends the job, and contracts until at most so many edges are left. Returns the rounds taken. */
  static int run(
      Workers<PartitionerState> workers, Job<PartitionerState> first, int parts, long maxEdges) {
    double[] sizes =
        first
            .then((state, mailbox) -> state.contraction = new GraphContraction(state, mailbox))
            .shuffle()
            .then(GraphContraction::sendLinks)
            .shuffle()
            .sum((state, mailbox) -> state.contraction().receiveEdges(false, mailbox));
    long maxWeight = (long) sizes[1] / parts / NODES_PER_PARTITION;
    int rounds = 0;
    for (double before = Double.POSITIVE_INFINITY;
        sizes[0] > maxEdges && sizes[0] < MAX_KEPT_FRACTION * before;
        rounds++) {
      before = sizes[0];
      sizes =
          Job.on(workers)
              .select(PartitionerState::contraction)
              .then(GraphContraction::askToJoin)
              .shuffle()
              .then((graph, mailbox) -> graph.admit(maxWeight, mailbox))
              .shuffle()
              .then(GraphContraction::renameNearEnds)
              .shuffle()
              .then(GraphContraction::moveEdgesToLeaders)
              .shuffle()
              .sum((graph, mailbox) -> graph.receiveEdges(true, mailbox));
    }
    return rounds;
  }

  /** Collects edges for the owners of their near ends. */
  private static final class EdgeSender {
    private record EdgeList(IntArrayList near, LongArrayList far, List<DoubleArrayList> values) {}

    private final Map<Integer, EdgeList> byOwner = new TreeMap<>();

    void add(long near, long far, double count, double stiffness, double farHash) {
      EdgeList list =
          byOwner.computeIfAbsent(
              GlobalIds.owner(near),
              owner ->
                  new EdgeList(
                      new IntArrayList(),
                      new LongArrayList(),
                      Stream.generate(DoubleArrayList::new).limit(3).toList()));
      list.near.add(GlobalIds.localIndex(near));
      list.far.add(far);
      list.values.get(COUNT).add(count);
      list.values.get(STIFFNESS).add(stiffness);
      list.values.get(HASH).add(farHash);
    }

    void send(Mailbox mailbox) {
      byOwner.forEach(
          (owner, list) ->
              mailbox.send(
                  owner,
                  new KeyedSparseMatrix.Triplets(
                      list.near.toIntArray(),
                      PrimitiveArrays.range(list.far.size()),
                      list.far.toLongArray(),
                      list.values.stream()
                          .map(DoubleArrayList::toDoubleArray)
                          .toArray(double[][]::new))));
    }
  }

  private static void sendLinks(PartitionerState state, Mailbox mailbox) {
    RoutingTable subsystems = state.incidence().subsystems;
    long[] hashes = subsystems.published(mailbox, "hash");
    EdgeSender sender = new EdgeSender();
    SubsystemEdges.forEachLink(
        state,
        (first, second, stiffness) -> {
          sender.add(
              subsystems.id(first), subsystems.id(second), 1, stiffness, (double) hashes[second]);
          sender.add(
              subsystems.id(second), subsystems.id(first), 1, stiffness, (double) hashes[first]);
        });
    sender.send(mailbox);
  }

  /**
   * Joins parallel edges, and returns this worker's share of the edges and of the weight.
   *
   * @param addsCounts false for the first edges, where two subsystems count once however many rows
   *     link them
   */
  private double[] receiveEdges(boolean addsCounts, Mailbox mailbox) {
    KeyedSparseMatrix all =
        KeyedSparseMatrix.of(weight.length, 3, mailbox.received(KeyedSparseMatrix.Triplets.class));
    double[][] values = all.values();
    int kept = 0;
    for (int node = 0, e = 0; node < weight.length; node++) {
      for (int first = kept, end = all.to(node); e < end; e++) {
        if (kept > first && all.index()[kept - 1] == all.index()[e]) {
          values[COUNT][kept - 1] += addsCounts ? values[COUNT][e] : 0;
          values[STIFFNESS][kept - 1] = Math.max(values[STIFFNESS][kept - 1], values[STIFFNESS][e]);
        } else {
          for (double[] value : values) {
            value[kept] = value[e];
          }
          all.index()[kept++] = all.index()[e];
        }
      }
      all.start()[node + 1] = kept;
    }
    edges = all;
    return new double[] {kept / 2.0, (double) Arrays.stream(weight).sum()};
  }

  private boolean isCentre(int nameHash) {
    return HashCommon.murmurHash3(PackedInts.pair(rounds.size() + 1, nameHash)) < 0;
  }

  private void askToJoin(Mailbox mailbox) {
    leader = new long[weight.length];
    leaderHash = hash.clone();
    int[] asked = new int[weight.length];
    double[][] values = edges.values();
    for (int node = 0; node < weight.length; node++) {
      int best = -1;
      for (int e = edges.from(node); e < edges.to(node) && !isCentre(hash[node]); e++) {
        if (isCentre((int) values[HASH][e])
            && (best < 0
                || values[COUNT][e] * values[STIFFNESS][e]
                    > values[COUNT][best] * values[STIFFNESS][best])) {
          best = e;
        }
      }
      leader[node] = best < 0 ? GlobalIds.of(mailbox.self(), node) : edges.key(best);
      leaderHash[node] = best < 0 ? hash[node] : (int) values[HASH][best];
      asked[node] = best < 0 ? -1 : GlobalIds.owner(leader[node]);
    }
    int[][] byOwner = PrimitiveArrays.groups(asked, mailbox.workers());
    for (int owner = 0; owner < byOwner.length; owner++) {
      int[] nodes = byOwner[owner];
      if (nodes.length > 0) {
        mailbox.send(
            owner,
            new JoinRequests(
                nodes,
                PrimitiveArrays.select(leader, nodes),
                PrimitiveArrays.select(weight, nodes),
                PrimitiveArrays.select(members, nodes)));
      }
    }
  }

  /** Requests arrive in the order of the nodes' names. */
  private void admit(long maxWeight, Mailbox mailbox) {
    List<Joined> round = new ArrayList<>();
    for (Mailbox.Message message : mailbox.received()) {
      JoinRequests requests = (JoinRequests) message.payload();
      IntArrayList nodes = new IntArrayList();
      IntArrayList centres = new IntArrayList();
      LongArrayList before = new LongArrayList();
      for (int k = 0; k < requests.nodes.length; k++) {
        int centre = GlobalIds.localIndex(requests.centres[k]);
        if (weight[centre] + requests.weight[k] <= maxWeight) {
          nodes.add(requests.nodes[k]);
          centres.add(centre);
          before.add(members[centre]);
          weight[centre] += requests.weight[k];
          members[centre] += requests.members[k];
        }
      }
      round.add(
          new Joined(
              message.from(), nodes.toIntArray(), centres.toIntArray(), before.toLongArray()));
      mailbox.send(message.from(), nodes.toIntArray());
    }
    rounds.add(round);
  }

  /** Tells each neighbour what a node is now called. */
  private void renameNearEnds(Mailbox mailbox) {
    for (int[] admitted : mailbox.received(int[].class)) {
      for (int node : admitted) {
        weight[node] = 0;
        members[node] = 0;
      }
    }
    EdgeSender sender = new EdgeSender();
    for (int node = 0; node < weight.length; node++) {
      if (weight[node] > 0) {
        leader[node] = GlobalIds.of(mailbox.self(), node);
        leaderHash[node] = hash[node];
      }
      for (int e = edges.from(node); e < edges.to(node); e++) {
        sender.add(
            edges.key(e),
            leader[node],
            edges.values()[COUNT][e],
            edges.values()[STIFFNESS][e],
            leaderHash[node]);
      }
    }
    edges = KeyedSparseMatrix.of(0, 3, List.of());
    sender.send(mailbox);
  }

  private void moveEdgesToLeaders(Mailbox mailbox) {
    EdgeSender sender = new EdgeSender();
    for (KeyedSparseMatrix.Triplets some : mailbox.received(KeyedSparseMatrix.Triplets.class)) {
      for (int e = 0; e < some.size(); e++) {
        if (leader[some.line()[e]] != some.key(e)) {
          sender.add(
              leader[some.line()[e]],
              some.key(e),
              some.values()[COUNT][e],
              some.values()[STIFFNESS][e],
              some.values()[HASH][e]);
        }
      }
    }
    sender.send(mailbox);
  }

  /** The edges that are left, each from its lower end. Only the own nodes have their weights. */
  SubsystemEdges remainingEdges(int self) {
    long[] own =
        IntStream.range(0, weight.length)
            .filter(node -> edges.length(node) > 0)
            .mapToLong(node -> GlobalIds.of(self, node))
            .toArray();
    long[] ids = PrimitiveArrays.sortedDistinct(List.of(own, edges.keys()));
    StiffnessGraph graph = new StiffnessGraph();
    for (long id : own) {
      int node = GlobalIds.localIndex(id);
      for (int e = edges.from(node); e < edges.to(node); e++) {
        if (id < edges.key(e)) {
          graph.add(
              Arrays.binarySearch(ids, id),
              Arrays.binarySearch(ids, edges.key(e)),
              edges.values()[STIFFNESS][e],
              (int) edges.values()[COUNT][e]);
        }
      }
    }
    UnaryOperator<long[]> ofOwn =
        byNode ->
            Arrays.stream(ids)
                .map(id -> GlobalIds.owner(id) == self ? byNode[GlobalIds.localIndex(id)] : 0)
                .toArray();
    return new SubsystemEdges(
        ids,
        ofOwn.apply(weight),
        ofOwn.apply(members),
        graph.first(),
        graph.second(),
        graph.stiffness(),
        graph.counts(),
        Arrays.stream(weight).sum());
  }

  /**
   * Passes the homes and ranks of a round's centres to the nodes that joined them. A negative rank
   * begins a run with one for each member.
   */
  void sendPlaces(int round, long[] home, long[] rank, Mailbox mailbox) {
    for (Joined joined : rounds.get(round)) {
      long[] ranks = new long[joined.nodes.length];
      Arrays.setAll(
          ranks,
          k ->
              rank[joined.centres[k]] < 0
                  ? rank[joined.centres[k]] + joined.before[k]
                  : GlobalIds.of(joined.worker, joined.nodes[k]));
      mailbox.send(
          joined.worker,
          new NodePlaces(joined.nodes, PrimitiveArrays.select(home, joined.centres), ranks));
    }
  }

  static void receivePlaces(long[] home, long[] rank, Mailbox mailbox) {
    for (NodePlaces places : mailbox.received(NodePlaces.class)) {
      for (int k = 0; k < places.nodes.length; k++) {
        home[places.nodes[k]] = places.home[k];
        rank[places.nodes[k]] = places.rank[k];
      }
    }
  }

  long bytes() {
    return edges.bytes() + 48L * weight.length;
  }
}
