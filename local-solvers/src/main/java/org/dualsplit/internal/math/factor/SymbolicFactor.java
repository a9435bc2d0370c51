package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.graph.NestedDissection;
import org.dualsplit.internal.math.graph.WeightedGraph;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The symbolic Cholesky factor: the elimination order and the supernodes, which are runs of
 * adjacent columns with the same rows. The positions from {@code firstHeld} on are of held nodes,
 * which are not eliminated and end as a Schur complement.
 *
 * @param place each node's position in the elimination order
 * @param first supernode s has columns first[s] to first[s + 1]
 * @param below for each supernode, the positions of its rows under its own columns, ascending
 * @param entries the numbers that the factor stores
 * @param flops the work of factoring
 */
public record SymbolicFactor(
    int[] place, int firstHeld, int[] first, int[][] below, double entries, double flops)
    implements Serializable {

  /** Ordering holds an edge four times, as an int, and may take two thirds of the heap. */
  private static final double HEAP_BYTES_PER_EDGE = 24;

  /** The most columns of a supernode. */
  static final int MAX_WIDTH = 96;

  /**
   * Nested dissection takes as long as some 10⁵ flops of factoring for each edge, and often saves a
   * third. So it is tried only where the greedy order would cost this many.
   */
  private static final double DISSECTION_FLOPS_PER_EDGE = 3e5;

  /**
   * It seldom saves more than this factor, so it cannot rescue an order that is further over
   * budget.
   */
  private static final double MAX_DISSECTION_GAIN = 5;

  /**
   * What a factor may take, and what it is for.
   *
   * @param maxFlops the most for one factorisation
   * @param factorisations how many will use the order, which says how much ordering is worth
   */
  public record FactorBudget(double maxEntries, double maxFlops, int factorisations, int threads)
      implements Serializable {

    public FactorBudget withThreads(int count) {
      return new FactorBudget(maxEntries, maxFlops, factorisations, count);
    }

    public FactorBudget withEntriesUpTo(double limit) {
      return new FactorBudget(Math.min(maxEntries, limit), maxFlops, factorisations, threads);
    }
  }

  /** Analyses a pattern with no held nodes, or returns null past {@code maxEntries}. */
  public static @Nullable SymbolicFactor of(SparsityPattern pattern, double maxEntries) {
    return of(pattern, new FactorBudget(maxEntries, Double.POSITIVE_INFINITY, 1, 1));
  }

  /** Analyses a pattern with no held nodes, or returns null where it passes the budget. */
  public static @Nullable SymbolicFactor of(SparsityPattern pattern, FactorBudget budget) {
    int[] none = new int[pattern.size()];
    Arrays.fill(none, -1);
    return of(pattern, none, budget);
  }

  /**
   * Analyses a pattern, or returns null where it passes the budget.
   *
   * @param held by node, its rank among the held nodes, or −1 where it is to be eliminated. The
   *     held nodes get rows but no columns.
   */
  public static @Nullable SymbolicFactor of(
      SparsityPattern pattern, int[] held, FactorBudget budget) {
    double maxEdges =
        Math.min(budget.maxEntries, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_EDGE);
    SparsityPattern.CompressedGraph graph = pattern.compress(held, maxEdges);
    int[] order = graph == null ? null : order(graph, budget);
    if (graph == null || order == null) {
      return null;
    }
    int[] sorted = postorder(order, parents(graph, order));
    return new SupernodeBuilder(graph, sorted, held, budget.maxEntries).build();
  }

  /** The greedy order, or nested dissection where that is worth trying and proves better. */
  private static int @Nullable [] order(
      SparsityPattern.CompressedGraph graph, FactorBudget budget) {
    boolean mayDissect = budget.factorisations > 1;
    double excess = mayDissect ? MAX_DISSECTION_GAIN : 1;
    MinimumFillOrdering.Ordering best =
        MinimumFillOrdering.order(
            graph,
            new int[graph.free()],
            Math.sqrt(excess) * budget.maxEntries,
            excess * budget.maxFlops);
    if (best == null) {
      return null;
    }
    if (mayDissect
        && best.flops() * budget.factorisations > DISSECTION_FLOPS_PER_EDGE * graph.edges()) {
      int[] stages = NestedDissection.stages(freePart(graph), budget.threads);
      MinimumFillOrdering.Ordering dissected =
          Arrays.stream(stages).anyMatch(stage -> stage > 0)
              ? MinimumFillOrdering.order(graph, stages, budget.maxEntries, best.flops())
              : null;
      best = dissected == null ? best : dissected;
    }
    return best.flops() > budget.maxFlops ? null : best.order();
  }

  private static WeightedGraph freePart(SparsityPattern.CompressedGraph graph) {
    int[] start = new int[graph.free() + 1];
    IntArrayList ends = new IntArrayList();
    for (int v = 0; v < graph.free(); v++) {
      for (int other : graph.neighbours()[v]) {
        if (other < graph.free()) {
          ends.add(other);
        }
      }
      start[v + 1] = ends.size();
      Arrays.sort(ends.elements(), start[v], start[v + 1]);
    }
    long[] weight = Arrays.stream(graph.weight(), 0, graph.free()).asLongStream().toArray();
    return new WeightedGraph(
        weight, start, ends.toIntArray(), PrimitiveArrays.filledLongs(ends.size(), 1));
  }

  /** The work of eliminating {@code width} columns that have {@code below} rows under them. */
  static double flops(double width, double below) {
    return width * (below * below + below * width + width * width / 3);
  }

  public int size() {
    return place.length;
  }

  int count() {
    return below.length;
  }

  /** The number of held nodes. */
  public int held() {
    return size() - firstHeld;
  }

  /** The supernode of each position that has a column. */
  int[] supernodeAt() {
    int[] supernodeAt = new int[size()];
    for (int s = 0; s < count(); s++) {
      Arrays.fill(supernodeAt, first[s], first[s + 1], s);
    }
    return supernodeAt;
  }

  /** The entries of the eliminated columns that lie in held rows. */
  public double entriesInHeldRows() {
    double sum = 0;
    for (int s = 0; s < count() && first[s] < firstHeld; s++) {
      sum += (double) (first[s + 1] - first[s]) * (below[s].length - firstHeldRow(s));
    }
    return sum;
  }

  /** Where the held rows begin among those below a supernode. */
  int firstHeldRow(int s) {
    int found = Arrays.binarySearch(below[s], firstHeld);
    return found < 0 ? -1 - found : found;
  }

  /**
   * This factor with columns for the held nodes too, in which their Schur complement is formed, or
   * null past {@code maxEntries}.
   *
   * @param complement its pattern, over the held nodes in their order
   */
  public @Nullable SymbolicFactor withHeldColumns(SparsityPattern complement, double maxEntries) {
    return SupernodeBuilder.withHeldColumns(this, complement, maxEntries);
  }

  /** The elimination tree over positions in {@code order}, by Liu's method. */
  private static int[] parents(SparsityPattern.CompressedGraph graph, int[] order) {
    int[] rank = PrimitiveArrays.inversePermutation(order);
    int[] parent = new int[order.length];
    int[] ancestor = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      parent[k] = -1;
      ancestor[k] = -1;
      for (int neighbour : graph.neighbours()[order[k]]) {
        for (int i = neighbour < rank.length ? rank[neighbour] : -1; i >= 0 && i < k; ) {
          int up = ancestor[i];
          ancestor[i] = k;
          if (up < 0) {
            parent[i] = k;
          }
          i = up;
        }
      }
    }
    return parent;
  }

  /** The same elimination with each subtree made contiguous, so that chains become supernodes. */
  private static int[] postorder(int[] order, int[] parent) {
    int n = order.length;
    int[] subtree = new int[n];
    for (int k = 0; k < n; k++) {
      subtree[k]++;
      if (parent[k] >= 0) {
        subtree[parent[k]] += subtree[k];
      }
    }
    int[] free = new int[n];
    int[] sorted = new int[n];
    int freeForRoots = n;
    for (int k = n - 1; k >= 0; k--) {
      int end = parent[k] < 0 ? freeForRoots : free[parent[k]];
      sorted[end - 1] = order[k];
      free[k] = end - 1;
      if (parent[k] < 0) {
        freeForRoots -= subtree[k];
      } else {
        free[parent[k]] -= subtree[k];
      }
    }
    return sorted;
  }
}
