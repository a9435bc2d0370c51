package org.dualsplit.internal.math.graph;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Balanced, low-cut partitions by recursive multilevel bisection. It draws no random numbers. */
final class MultilevelPartitioner {
  /**
   * How far a part may exceed the mean weight, where nodes are light enough. METIS's k-way default
   * is 3%.
   */
  private static final double IMBALANCE = 0.04;

  /** A graph of up to this many nodes is bisected without coarsening. Rule of thumb. */
  private static final int COARSEST_SIZE = 100;

  /** The coarsest graph's bisection is the best of this many grown regions. Rule of thumb. */
  private static final int INITIAL_BISECTIONS = 6;

  /** Coarsening stops at a level that keeps this fraction of the nodes. Rule of thumb. */
  private static final double MAX_COARSENING_RATIO = 0.95;

  /** In mean weights of the coarsest graph, so that it can still be balanced. Rule of thumb. */
  private static final int MAX_COARSE_NODE_WEIGHT = 3;

  /** Each bisection is the best of this many coarsenings. Rule of thumb. */
  private static final int MAX_ATTEMPTS = 4;

  /**
   * The repeated attempts together cover at most this many nodes, to bound their time. Rule of
   * thumb.
   */
  private static final int NODES_FOR_ALL_ATTEMPTS = 1 << 16;

  private MultilevelPartitioner() {}

  static int[] cut(WeightedGraph graph, int parts) {
    int depth = Integer.SIZE - Integer.numberOfLeadingZeros(parts - 1);
    int attempts = Math.min(MAX_ATTEMPTS, 1 + NODES_FOR_ALL_ATTEMPTS / (1 + graph.size()));
    return cut(graph, parts, IMBALANCE / Math.max(1, depth), attempts);
  }

  private static int[] cut(WeightedGraph graph, int parts, double imbalance, int attempts) {
    int[] part = new int[graph.size()];
    if (parts == 1 || graph.size() <= 1) {
      return part;
    }
    int half = parts / 2;
    long target = (long) ((double) graph.totalWeight() * half / parts);
    long slack = (long) (imbalance * target);
    // Attempt 0 comes last, as it coarsens a regular grid badly; see NestedDissection.
    GraphBisection best =
        best(
            graph.size() > COARSEST_SIZE ? attempts : 1,
            attempt -> bisect(graph, target, slack, (attempt + 1) % MAX_ATTEMPTS));
    int[][] sides = PrimitiveArrays.groups(best.sides(), 2);
    for (int s = 0; s < 2; s++) {
      int[] inner =
          cut(graph.subgraph(sides[s]), s == 0 ? half : parts - half, imbalance, attempts);
      for (int k = 0; k < inner.length; k++) {
        part[sides[s][k]] = s * half + inner[k];
      }
    }
    return part;
  }

  static GraphBisection bisect(WeightedGraph graph, long target, long slack, int attempt) {
    if (graph.size() > COARSEST_SIZE) {
      int[] group =
          GraphCoarsener.match(
              graph, MAX_COARSE_NODE_WEIGHT * graph.totalWeight() / COARSEST_SIZE, true, attempt);
      WeightedGraph coarse = graph.contract(group);
      if (coarse.size() < MAX_COARSENING_RATIO * graph.size()) {
        int[] coarseSide = bisect(coarse, target, slack, attempt).sides();
        Arrays.setAll(group, node -> coarseSide[group[node]]);
        return new GraphBisection(graph, group, target, slack).refine();
      }
    }
    int seeds = Math.min(INITIAL_BISECTIONS, graph.size());
    return best(seeds, s -> grow(graph, (int) ((long) s * graph.size() / seeds), target, slack));
  }

  private static GraphBisection best(int tries, IntFunction<GraphBisection> attempt) {
    GraphBisection best = attempt.apply(0);
    for (int t = 1; t < tries; t++) {
      GraphBisection other = attempt.apply(t);
      best = other.isBetterThan(best) ? other : best;
    }
    return best;
  }

  /** Starts with one node on side 0; restoring the balance grows a region round it. */
  private static GraphBisection grow(WeightedGraph graph, int seed, long target, long slack) {
    int[] side = new int[graph.size()];
    Arrays.fill(side, 1);
    side[seed] = 0;
    return new GraphBisection(graph, side, target, slack).refine();
  }
}
