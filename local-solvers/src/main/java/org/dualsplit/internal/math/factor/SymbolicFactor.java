package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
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

  /**
   * Wider supernodes are split, so that a diagonal block (18 kB) fits the L1 cache. Rule of thumb.
   */
  private static final int USUAL_WIDTH = 48;

  /** A supernode this tall no longer fits the cache, and a wider one is fetched less often. */
  private static final int TALL = 600;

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

  // Relaxed amalgamation: a supernode may store this many zeros, plus this fraction of its entries.
  // Past the narrow width it grows only while it is over twice as tall as wide. Rules of thumb.
  private static final int FREE_ZEROS = 16;
  private static final double MAX_ZERO_FRACTION = 0.05;
  private static final int NARROW_WIDTH = 12;

  /**
   * What a factor may take, and what it is for.
   *
   * @param maxFlops the most for one factorisation
   * @param factorisations how many will use the order, which says how much ordering is worth
   */
  public record FactorBudget(double maxEntries, double maxFlops, int factorisations, int threads)
      implements Serializable {

    public FactorBudget onOneThread() {
      return new FactorBudget(maxEntries, maxFlops, factorisations, 1);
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
    return of(pattern, none, false, budget);
  }

  /**
   * Analyses a pattern, or returns null where it passes the budget.
   *
   * @param held by node, its rank among the held nodes, or −1 where it is to be eliminated
   * @param formsComplement false where the held nodes get no columns, as only products with their
   *     complement are needed
   */
  public static @Nullable SymbolicFactor of(
      SparsityPattern pattern, int[] held, boolean formsComplement, FactorBudget budget) {
    SparsityPattern.CompressedGraph graph = pattern.compress(held, budget.maxEntries);
    int[] order = graph == null ? null : order(graph, budget);
    if (graph == null || order == null) {
      return null;
    }
    int[] sorted = postorder(order, parents(graph, order));
    return new SupernodeBuilder(graph, sorted, held, budget.maxEntries)
        .build(formsComplement ? pattern.complement(held) : new SparsityPattern(0));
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

  /** The boundaries of so many ranges of columns, which hold about equally many entries. */
  public int[] evenRanges(int ranges) {
    int[] boundaries = new int[ranges + 1];
    Arrays.fill(boundaries, 1, ranges + 1, size());
    double sum = 0;
    for (int s = 0, range = 1; s < count(); s++) {
      while (range < ranges && sum >= entries * range / ranges) {
        boundaries[range++] = first[s];
      }
      double width = first[s + 1] - first[s];
      sum += width * (width + below[s].length);
    }
    return boundaries;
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

  private static final class SupernodeBuilder {
    private final SparsityPattern.CompressedGraph graph;
    private final int[] order;

    /** A free vertex's index in the order. A held vertex keeps its number, which is higher. */
    private final int[] rank;

    private final int[] offset;
    private final int[] place;

    /** By held vertex, the positions of its nodes. */
    private final int[][] heldPositions;

    private final double maxEntries;
    private final IntArrayList first = new IntArrayList();
    private final List<int[]> below = new ArrayList<>();
    private double entries;
    private double flops;

    SupernodeBuilder(
        SparsityPattern.CompressedGraph graph, int[] order, int[] held, double maxEntries) {
      this.graph = graph;
      this.order = order;
      this.maxEntries = maxEntries;
      int n = order.length;
      rank = PrimitiveArrays.range(graph.weight().length);
      offset = new int[n + 1];
      for (int k = 0; k < n; k++) {
        rank[order[k]] = k;
        offset[k + 1] = offset[k] + graph.weight()[order[k]];
      }
      int[] next = offset.clone();
      place = new int[held.length];
      Arrays.setAll(
          place,
          node -> held[node] < 0 ? next[rank[graph.vertexOf()[node]]]++ : offset[n] + held[node]);
      heldPositions =
          PrimitiveArrays.groups(
              Arrays.stream(graph.vertexOf()).map(v -> v - n).toArray(), rank.length - n);
      Arrays.setAll(heldPositions, v -> PrimitiveArrays.select(place, heldPositions[v]));
    }

    @Nullable SymbolicFactor build(SparsityPattern complement) {
      addEliminated();
      addHeld(complement);
      first.add(offset[order.length] + complement.size());
      return entries > maxEntries
          ? null
          : new SymbolicFactor(
              place,
              offset[order.length],
              first.toIntArray(),
              below.toArray(new int[0][]),
              entries,
              flops);
    }

    /**
     * Nothing is eliminated among the held nodes, so their columns take no fill from each other.
     */
    private void addHeld(SparsityPattern complement) {
      IntFunction<int[]> later = complement.laterNeighbours();
      int[] previous = new int[0];
      int firstHeld = offset[order.length];
      for (int k = 0, runStart = 0; k <= complement.size() && entries <= maxEntries; k++) {
        int[] rows = k < complement.size() ? later.apply(k) : new int[0];
        if (previous.length == 0
            || previous[0] != k
            || !Arrays.equals(previous, 1, previous.length, rows, 0, rows.length)) {
          addSupernodes(
              firstHeld + runStart,
              k - runStart,
              Arrays.stream(previous).map(row -> firstHeld + row).toArray());
          runStart = k;
        }
        previous = rows;
      }
    }

    private void addEliminated() {
      int n = order.length;
      // In postorder a vertex's children are the top of this stack.
      List<int[]> waiting = new ArrayList<>();
      int[] seen = new int[rank.length];
      IntArrayList found = new IntArrayList();
      int[] previous = new int[0];
      int runStart = 0;
      double zeros = 0;
      for (int k = 0; k < n && entries <= maxEntries; k++) {
        found.clear();
        for (int neighbour : graph.neighbours()[order[k]]) {
          addRow(rank[neighbour], k, seen, found);
        }
        while (!waiting.isEmpty() && waiting.get(waiting.size() - 1)[0] == k) {
          for (int row : waiting.remove(waiting.size() - 1)) {
            addRow(row, k, seen, found);
          }
        }
        int[] rows = found.toIntArray();
        Arrays.sort(rows);
        if (rows.length > 0 && rows[0] < n) {
          waiting.add(rows);
        }
        double width = offset[k] - offset[runStart];
        double height = countNodes(rows) + offset[k + 1] - offset[k];
        zeros += width * (height - countNodes(previous));
        boolean chain = previous.length > 0 && previous[0] == k;
        // A few stored zeros cost less than the calls that many narrow supernodes would.
        if (k > 0
            && !(chain
                && zeros <= FREE_ZEROS + MAX_ZERO_FRACTION * width * height
                && (width < NARROW_WIDTH || height > 2 * width))) {
          addRun(runStart, k, previous);
          runStart = k;
          zeros = 0;
        }
        previous = rows;
      }
      if (entries <= maxEntries) {
        addRun(runStart, n, previous);
      }
    }

    private static void addRow(int row, int k, int[] seen, IntArrayList found) {
      if (row > k && seen[row] != k + 1) {
        seen[row] = k + 1;
        found.add(row);
      }
    }

    private int countNodes(int[] rows) {
      int total = 0;
      for (int row : rows) {
        total += graph.weight()[row < order.length ? order[row] : row];
      }
      return total;
    }

    /** Adds the columns of vertices from..to, under which lie the given vertices. */
    private void addRun(int from, int to, int[] rows) {
      int[] positions = new int[countNodes(rows)];
      int count = 0;
      int eliminated = 0;
      for (int row : rows) {
        if (row < order.length) {
          for (int position = offset[row]; position < offset[row + 1]; position++) {
            positions[count++] = position;
          }
          eliminated = count;
        } else {
          for (int position : heldPositions[row - order.length]) {
            positions[count++] = position;
          }
        }
      }
      Arrays.sort(positions, eliminated, count);
      flops += flops(offset[to] - offset[from], count);
      addSupernodes(offset[from], offset[to] - offset[from], positions);
    }

    /** Adds adjacent columns, split evenly into supernodes that are narrow enough. */
    private void addSupernodes(int firstColumn, int width, int[] rows) {
      int[] all = new int[width + rows.length];
      Arrays.setAll(all, i -> i < width ? firstColumn + i : rows[i - width]);
      for (int begin = 0, end; begin < width; begin = end) {
        int height = all.length - begin;
        int left = width - begin;
        end =
            begin
                + (height > TALL
                    ? Math.min(left, MAX_WIDTH)
                    : PrimitiveArrays.evenChunkSize(left, USUAL_WIDTH));
        first.add(firstColumn + begin);
        below.add(Arrays.copyOfRange(all, end, all.length));
        entries += (double) (end - begin) * height;
      }
    }
  }
}
