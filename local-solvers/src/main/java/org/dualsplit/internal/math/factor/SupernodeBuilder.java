package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/** Finds the supernodes of a {@link SymbolicFactor}, given the order of elimination. */
final class SupernodeBuilder {
  /**
   * Wider supernodes are split, so that a diagonal block (18 kB) fits the L1 cache. Rule of thumb.
   */
  private static final int USUAL_WIDTH = 48;

  /** A supernode this tall no longer fits the cache, and a wider one is fetched less often. */
  private static final int TALL = 600;

  // Relaxed amalgamation: a supernode may store this many zeros, plus this fraction of its entries.
  // Past the narrow width it grows only while it is over twice as tall as wide. Rules of thumb.
  private static final int FREE_ZEROS = 16;
  private static final double MAX_ZERO_FRACTION = 0.05;
  private static final int NARROW_WIDTH = 12;

  private final SparsityPattern.CompressedGraph graph;
  private final int[] order;

  /** A free vertex's index in the order. A held vertex keeps its number, which is higher. */
  private final int[] rank;

  private final int[] offset;
  private final int[] place;

  /** By held vertex, the positions of its nodes. */
  private final int[][] heldPositions;

  private final double maxEntries;
  private final Supernodes supernodes = new Supernodes();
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

  /** Returns null past the limit on entries. */
  @Nullable SymbolicFactor build() {
    addEliminated();
    int firstHeld = offset[order.length];
    return supernodes.entries > maxEntries
        ? null
        : supernodes.toFactor(place, firstHeld, firstHeld, flops);
  }

  /** Nothing is eliminated among the held nodes, so their columns take no fill from each other. */
  static @Nullable SymbolicFactor withHeldColumns(
      SymbolicFactor shape, SparsityPattern complement, double maxEntries) {
    Supernodes all = new Supernodes();
    all.first.addElements(0, shape.first(), 0, shape.count());
    Collections.addAll(all.below, shape.below());
    all.entries = shape.entries();
    IntFunction<int[]> later = complement.laterNeighbours();
    int[] previous = new int[0];
    int firstHeld = shape.firstHeld();
    for (int k = 0, runStart = 0; k <= complement.size() && all.entries <= maxEntries; k++) {
      int[] rows = k < complement.size() ? later.apply(k) : new int[0];
      if (previous.length == 0
          || previous[0] != k
          || !Arrays.equals(previous, 1, previous.length, rows, 0, rows.length)) {
        all.add(
            firstHeld + runStart,
            k - runStart,
            Arrays.stream(previous).map(row -> firstHeld + row).toArray());
        runStart = k;
      }
      previous = rows;
    }
    return all.entries > maxEntries
        ? null
        : all.toFactor(shape.place(), firstHeld, shape.size(), shape.flops());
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
    for (int k = 0; k < n && supernodes.entries <= maxEntries; k++) {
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
    if (supernodes.entries <= maxEntries) {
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
    flops += SymbolicFactor.flops(offset[to] - offset[from], count);
    supernodes.add(offset[from], offset[to] - offset[from], positions);
  }

  /** The supernodes so far. */
  private static final class Supernodes {
    final IntArrayList first = new IntArrayList();
    final List<int[]> below = new ArrayList<>();
    double entries;

    SymbolicFactor toFactor(int[] place, int firstHeld, int columns, double flops) {
      first.add(columns);
      return new SymbolicFactor(
          place, firstHeld, first.toIntArray(), below.toArray(new int[0][]), entries, flops);
    }

    /** Adds adjacent columns, split evenly into supernodes that are narrow enough. */
    void add(int firstColumn, int width, int[] rows) {
      int[] all = new int[width + rows.length];
      Arrays.setAll(all, i -> i < width ? firstColumn + i : rows[i - width]);
      for (int begin = 0, end; begin < width; begin = end) {
        int height = all.length - begin;
        int left = width - begin;
        end =
            begin
                + (height > TALL
                    ? Math.min(left, SymbolicFactor.MAX_WIDTH)
                    : PrimitiveArrays.evenChunkSize(left, USUAL_WIDTH));
        first.add(firstColumn + begin);
        below.add(Arrays.copyOfRange(all, end, all.length));
        entries += (double) (end - begin) * height;
      }
    }
  }
}
