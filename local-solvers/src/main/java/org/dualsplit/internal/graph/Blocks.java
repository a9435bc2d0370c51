package org.dualsplit.internal.graph;

import java.util.Arrays;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** Groups closely coupled nodes, by merging neighbours in pairs level upon level. */
public final class Blocks {
  /** Any large even number: the multiplier is then odd, so it permutes the ints. */
  private static final int SCRAMBLE_STEP = 0x3C6EF372;

  private Blocks() {}

  /**
   * Each node's block, as the block's lowest node. No block weighs more than {@code most}, and no
   * two neighbouring blocks could be joined within that. Nodes of the same {@code kind} are joined
   * first.
   */
  public static int[] leaders(Graph graph, long[] kind, long most) {
    int[] block = alike(graph, kind, most);
    Graph coarse = graph.contract(block);
    while (true) {
      int[] group = pairs(coarse, most, false, 0);
      Graph coarser = coarse.contract(group);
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

  private static int[] alike(Graph graph, long[] kind, long most) {
    Forest forest = new Forest(graph.weight());
    int[] order =
        PrimitiveArrays.sortedIndices(kind.length, (a, b) -> Long.compare(kind[a], kind[b]));
    for (int k = 1; k < order.length; k++) {
      if (kind[order[k]] == kind[order[k - 1]]) {
        forest.join(order[k], order[k - 1], most);
      }
    }
    return forest.sets();
  }

  /**
   * One level: light nodes first, each joins the neighbour to which it is tied most for that one's
   * weight. The leaves of a star may all join its centre.
   *
   * @param joinLone whether nodes with no neighbour pair off too
   * @param attempt varies the order among nodes of equal weight
   */
  static int[] pairs(Graph graph, long most, boolean joinLone, int attempt) {
    long[] weight = graph.weight();
    Forest forest = new Forest(weight);
    boolean[] taken = new boolean[graph.size()];
    int lone = -1;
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
      int partner = closest(graph, node, most);
      if (joinLone && graph.start()[node] == graph.start()[node + 1]) {
        partner = lone;
        lone = lone < 0 ? node : -1;
      }
      if (partner >= 0) {
        forest.join(node, partner, most);
        taken[partner] |= forest.root(node) == forest.root(partner);
      }
    }
    return forest.sets();
  }

  private static int closest(Graph graph, int node, long most) {
    int best = -1;
    double bestTie = 0;
    for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
      int other = graph.neighbour()[e];
      double tie = graph.strength()[e] / (1.0 + graph.weight()[other]);
      if (tie > bestTie && graph.weight()[node] + graph.weight()[other] <= most) {
        best = other;
        bestTie = tie;
      }
    }
    return best;
  }
}
