package org.dualsplit.internal.math.graph;

import java.util.Arrays;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Multilevel coarsening of a graph by heavy-edge matching. */
public final class GraphCoarsener {
  /** Any large even number: the multiplier is then odd, so it permutes the ints. */
  private static final int SCRAMBLE_STEP = 0x3C6EF372;

  private GraphCoarsener() {}

  /**
   * Each node's block, as the block's lowest node. No block weighs more than {@code max}, and no
   * two neighbouring blocks could be joined within that. Nodes of the same {@code kind} are joined
   * first.
   */
  public static int[] leaders(WeightedGraph graph, long[] kind, long max) {
    int[] block = joinSameKind(graph, kind, max);
    WeightedGraph coarse = graph.contract(block);
    while (true) {
      int[] group = match(coarse, max, false, 0);
      WeightedGraph coarser = coarse.contract(group);
      if (coarser.size() == coarse.size()) {
        break;
      }
      Arrays.setAll(block, node -> group[block[node]]);
      coarse = coarser;
    }
    int[][] members = PrimitiveArrays.groups(block, coarse.size());
    Arrays.setAll(block, node -> members[block[node]][0]);
    return block;
  }

  private static int[] joinSameKind(WeightedGraph graph, long[] kind, long max) {
    UnionFind sets = new UnionFind(graph.weight());
    int[] order = PrimitiveArrays.sortedIndices(kind);
    for (int k = 1; k < order.length; k++) {
      if (kind[order[k]] == kind[order[k - 1]]) {
        sets.union(order[k], order[k - 1], max);
      }
    }
    return sets.sets();
  }

  /**
   * One level of matching. Lightest first, each node joins the neighbour with the largest ratio of
   * edge weight to node weight. Several nodes may join one, so that a star shrinks too.
   *
   * @param joinIsolated whether nodes with no neighbour pair off too
   * @param attempt varies the order among nodes of equal weight
   */
  static int[] match(WeightedGraph graph, long max, boolean joinIsolated, int attempt) {
    long[] weight = graph.weight();
    UnionFind sets = new UnionFind(weight);
    boolean[] taken = new boolean[graph.size()];
    int isolated = -1;
    int scramble = 1 + attempt * SCRAMBLE_STEP;
    int[] order =
        PrimitiveArrays.sortedIndices(
            graph.size(),
            (a, b) ->
                weight[a] != weight[b]
                    ? Long.compare(weight[a], weight[b])
                    : Integer.compare(a * scramble, b * scramble));
    for (int node : order) {
      if (taken[node]) {
        continue;
      }
      int partner = heaviestNeighbour(graph, node, max);
      if (joinIsolated && graph.start()[node] == graph.start()[node + 1]) {
        partner = isolated;
        isolated = isolated < 0 ? node : -1;
      }
      if (partner >= 0) {
        sets.union(node, partner, max);
        taken[partner] |= sets.find(node) == sets.find(partner);
      }
    }
    return sets.sets();
  }

  private static int heaviestNeighbour(WeightedGraph graph, int node, long max) {
    int best = -1;
    double bestRating = 0;
    for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
      int other = graph.neighbour()[e];
      double rating = graph.edgeWeight()[e] / (1.0 + graph.weight()[other]);
      if (rating > bestRating && graph.weight()[node] + graph.weight()[other] <= max) {
        best = other;
        bestRating = rating;
      }
    }
    return best;
  }
}
