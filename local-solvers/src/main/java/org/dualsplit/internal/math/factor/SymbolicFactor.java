package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The symbolic Cholesky factor: the elimination order and the supernodes, which are runs of
 * adjacent columns with the same rows. Nodes from {@code firstHeld} on are held: they keep their
 * positions, are not eliminated, and end as a dense Schur complement.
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
  static final int MAX_WIDTH = 48;

  // Relaxed amalgamation: a supernode may store this many zeros, plus this fraction of its entries.
  // Past the narrow width it grows only while it is over twice as tall as wide. Rules of thumb.
  private static final int FREE_ZEROS = 16;
  private static final double MAX_ZERO_FRACTION = 0.05;
  private static final int NARROW_WIDTH = 12;

  /** Analyses a pattern, or returns null once the factor would pass {@code maxEntries}. */
  public static @Nullable SymbolicFactor of(
      SparsityPattern pattern, int firstHeld, double maxEntries) {
    SparsityPattern.CompressedGraph graph = pattern.compress(firstHeld, maxEntries);
    int[] order = graph == null ? null : MinimumFillOrdering.order(graph, maxEntries);
    if (graph == null || order == null) {
      return null;
    }
    int[] sorted = postorder(order, parents(graph, order));
    SymbolicFactor shape = new SupernodeBuilder(graph, sorted, firstHeld).build(maxEntries);
    return shape != null && shape.entries <= maxEntries ? shape : null;
  }

  public int size() {
    return place.length;
  }

  int count() {
    return below.length;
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
        for (int i = rank[neighbour]; i >= 0 && i < k; ) {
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
    private final int[] rank;
    private final int[] offset;
    private final int firstHeld;
    private final IntArrayList first = new IntArrayList();
    private final List<int[]> below = new ArrayList<>();
    private double entries;
    private double flops;

    SupernodeBuilder(SparsityPattern.CompressedGraph graph, int[] order, int firstHeld) {
      this.graph = graph;
      this.order = order;
      this.firstHeld = firstHeld;
      rank = PrimitiveArrays.inversePermutation(order);
      offset = new int[order.length + 1];
      for (int k = 0; k < order.length; k++) {
        offset[k + 1] = offset[k] + graph.weight()[order[k]];
      }
    }

    @Nullable SymbolicFactor build(double maxEntries) {
      int n = order.length;
      // In postorder a vertex's children are the top of this stack.
      List<int[]> waiting = new ArrayList<>();
      int[] seen = new int[n];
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
        if (rows.length > 0) {
          waiting.add(rows);
        }
        double width = offset[k] - offset[runStart];
        double height = countNodes(rows) + offset[k + 1] - offset[k];
        zeros += width * (height - countNodes(previous));
        boolean chain = previous.length > 0 && previous[0] == k && offset[k] < firstHeld;
        // A few stored zeros cost less than the calls that many narrow supernodes would.
        if (k > 0
            && !(chain
                && zeros <= FREE_ZEROS + MAX_ZERO_FRACTION * width * height
                && (width < NARROW_WIDTH || height > 2 * width))) {
          addSupernodes(runStart, k, previous);
          runStart = k;
          zeros = 0;
        }
        previous = rows;
      }
      if (entries > maxEntries) {
        return null;
      }
      addSupernodes(runStart, n, previous);
      first.add(offset[n]);
      int[] next = offset.clone();
      int[] place = new int[offset[n]];
      for (int node = 0; node < place.length; node++) {
        place[node] = next[rank[graph.vertexOf()[node]]]++;
      }
      return new SymbolicFactor(
          place, firstHeld, first.toIntArray(), below.toArray(new int[0][]), entries, flops);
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
        total += offset[row + 1] - offset[row];
      }
      return total;
    }

    /**
     * Adds the columns of vertices from..to, split evenly into supernodes of at most the maximum
     * width.
     */
    private void addSupernodes(int from, int to, int[] rows) {
      int width = offset[to] - offset[from];
      int[] all = new int[width + countNodes(rows)];
      int count = 0;
      while (count < width) {
        all[count] = offset[from] + count;
        count++;
      }
      for (int row : rows) {
        for (int position = offset[row]; position < offset[row + 1]; position++) {
          all[count++] = position;
        }
      }
      int pieces = (width + MAX_WIDTH - 1) / MAX_WIDTH;
      for (int piece = 0; piece < pieces; piece++) {
        int begin = (int) ((long) width * piece / pieces);
        int end = (int) ((long) width * (piece + 1) / pieces);
        first.add(offset[from] + begin);
        below.add(Arrays.copyOfRange(all, end, all.length));
        double height = all.length - begin;
        entries += (end - begin) * height;
        flops += offset[from] < firstHeld ? (end - begin) * height * height : 0;
      }
    }
  }
}
