package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.Kernels;

/**
 * The values of a supernodal factor. Each supernode is a dense column-major block from its diagonal
 * down, and consecutive supernodes lie in one array.
 */
final class SupernodalStorage implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A new array begins after this many values (16 MB). A factor may exceed Java's array limit, and
   * a nearly full heap has room for small arrays where it has none for a large one.
   */
  private static final int VALUES_PER_ARRAY = 1 << 21;

  final SymbolicFactor symbolic;
  final Kernels kernels;
  final int[] supernodeAt;

  /** Once allocated, supernode s begins at values[s][at[s]]. */
  final double[][] values;

  final int[] at;
  final int maxHeight;
  final int maxWidth;

  SupernodalStorage(SymbolicFactor symbolic, Kernels kernels) {
    this.symbolic = symbolic;
    this.kernels = kernels;
    supernodeAt = symbolic.supernodeAt();
    values = new double[symbolic.count()][];
    at = new int[symbolic.count()];
    for (int s = 0, used = 0; s < at.length; s++) {

      at[s] = used;
      used += width(s) * height(s);
      used = used >= VALUES_PER_ARRAY ? 0 : used;
    }
    maxHeight = IntStream.range(0, at.length).map(this::height).max().orElse(0);
    maxWidth = IntStream.range(0, at.length).map(this::width).max().orElse(0);
  }

  /** Makes the arrays unless that is done. A worker that shares another's factor never does. */
  void allocate() {
    for (int end = at.length, s = end - 1; end > 0 && values[0] == null; s--) {
      if (at[s] == 0) {
        Arrays.fill(values, s, end, new double[at[end - 1] + width(end - 1) * height(end - 1)]);
        end = s;
      }
    }
  }

  int width(int s) {
    return symbolic.first()[s + 1] - symbolic.first()[s];
  }

  int height(int s) {
    return width(s) + symbolic.below()[s].length;
  }

  /** The supernodes before the held ones. */
  int eliminated() {
    return symbolic.firstHeld() == 0 ? 0 : supernodeAt[symbolic.firstHeld() - 1] + 1;
  }

  /** Where position i lies among supernode s's rows, searching those below from {@code hint}. */
  int rowIn(int s, int i, int hint) {
    if (i < symbolic.first()[s + 1]) {
      return i - symbolic.first()[s];
    }
    int[] below = symbolic.below()[s];
    int from = Math.max(0, hint - width(s));
    return width(s) + (below[from] == i ? from : Arrays.binarySearch(below, from, below.length, i));
  }

  /** Where column j begins in its array. */
  int columnAt(int j) {
    int s = supernodeAt[j];
    return at[s] + (j - symbolic.first()[s]) * height(s);
  }

  double[] valuesOf(int column) {
    return values[supernodeAt[column]];
  }

  void clear() {
    for (int s = 0; s < at.length; s++) {
      if (at[s] == 0 && values[s] != null) {
        Arrays.fill(values[s], 0);
      }
    }
  }

  /**
   * Converts an eliminated supernode to the inverted form that {@link SparseCholesky} describes.
   * {@code column} has room for the tallest column.
   */
  void invert(int s, double[] column) {
    int width = width(s);
    int height = height(s);
    double[] panel = values[s];
    for (int c = width - 1; c >= 0 && symbolic.first()[s] < symbolic.firstHeld(); c--) {
      int top = at[s] + c * height;
      kernels.multiply(
          1,
          height - c,
          width - c - 1,
          panel,
          top + c + 1,
          0,
          1,
          panel,
          top + height + c,
          height,
          column,
          0,
          0);
      double inverse = 1 / panel[top + c];
      Arrays.fill(panel, top, top + width, 0);
      for (int i = c + 1; i < height; i++) {
        panel[top + i] = -inverse * (panel[top + i] + column[i - c]);
      }
      panel[top + c] = inverse;
    }
  }

  /** The end of the run of ascending rows, before {@code count}, in the supernode of rows[from]. */
  int runEnd(int[] rows, int from, int count) {
    int end = symbolic.first()[supernodeAt[rows[from]] + 1];
    int to = from + 1;
    while (to < count && rows[to] < end) {
      to++;
    }
    return to;
  }
}
