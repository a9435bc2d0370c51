package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.Prefetch;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Forward and back substitution with the factor of a {@link SparseCholesky}, inverted or not. */
final class Substitution implements Serializable {
  private static final long serialVersionUID = 1;

  /** A shorter column is faster in a plain loop than in a kernel. */
  private static final int MIN_KERNEL_HEIGHT = 32;

  /**
   * So many values of the factor (128 kB) are fetched together, and stay in the second-level cache.
   */
  private static final int VALUES_PER_TILE = 1 << 14;

  private final SupernodalStorage store;
  private final SymbolicFactor symbolic;
  private final Kernels kernels;
  private final boolean[] negative;
  final boolean inverted;
  private final double[] row = new double[Kernels.LANE_MULTIPLE * SymbolicFactor.MAX_WIDTH];
  private double[] gathered = new double[0];

  /** Never read; it keeps the compiler from dropping the loads of the prefetch. */
  private double prefetched;

  Substitution(SupernodalStorage store, boolean[] negative, boolean inverted) {
    this.store = store;
    this.negative = negative;
    this.inverted = inverted;
    symbolic = store.symbolic;
    kernels = store.kernels;
  }

  /** Over the supernodes from {@code from} up to {@code to}. */
  void forward(double[] panel, int lanes, int from, int to) {
    if (gathered.length < (store.maxHeight + store.maxWidth) * lanes) {
      gathered = new double[(store.maxHeight + store.maxWidth) * lanes];
    }
    double[] out = gathered;
    for (int s = from; s < to; s++) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      if (!inverted) {
        substituteForward(s, panel, out);
      } else if (lanes == 1) {
        kernels.multiply(
            1, height, width, panel, first, 0, 1, store.values[s], store.at[s], height, out, 0, 0);
        for (int i = 0; i < below.length; i++) {
          panel[below[i]] += out[width + i];
        }
      } else {
        multiplyByTiles(s, panel, lanes, out);
        for (int i = 0, end; i < below.length; i = end) {
          end = runEnd(below, i);
          kernels.add((end - i) * lanes, 1, out, (width + i) * lanes, panel, below[i] * lanes);
        }
      }
      System.arraycopy(out, 0, panel, first * lanes, width * lanes);
      for (int c = 0; c < width; c++) {
        if (negative[first + c]) {
          kernels.add(lanes, -2, out, c * lanes, panel, (first + c) * lanes);
        }
      }
    }
  }

  /**
   * Multiplies a supernode by its own rows of the panel. The kernel reads across all the columns at
   * once, which is too many streams for the processor to fetch ahead, so each tile of rows is first
   * read down its columns.
   */
  private void multiplyByTiles(int s, double[] panel, int lanes, double[] out) {
    int width = store.width(s);
    int height = store.height(s);
    int tile = PrimitiveArrays.evenChunkSize(height, VALUES_PER_TILE / width);
    for (int top = 0; top < height; top += tile) {
      int rows = Math.min(tile, height - top);

      prefetched = Prefetch.runs(store.values[s], store.at[s] + top, width, height, rows);
      kernels.multiply(
          rows,
          lanes,
          width,
          store.values[s],
          store.at[s] + top,
          1,
          height,
          panel,
          symbolic.first()[s] * lanes,
          lanes,
          out,
          top * lanes,
          lanes);
    }
  }

  /** Leaves the supernode's own solution at the start of {@code out}. */
  private void substituteForward(int s, double[] vector, double[] out) {
    int first = symbolic.first()[s];
    int width = store.width(s);
    int[] below = symbolic.below()[s];
    int height = width + below.length;
    double[] values = store.values[s];
    if (height < MIN_KERNEL_HEIGHT || width == 1) {
      for (int c = 0, at = store.at[s]; c < width; c++, at += height) {
        double solved = vector[first + c] / values[at + c];
        out[c] = solved;
        for (int i = c + 1; i < width; i++) {
          vector[first + i] -= solved * values[at + i];
        }
        for (int i = 0; i < below.length; i++) {
          vector[below[i]] -= solved * values[at + width + i];
        }
      }
      return;
    }
    System.arraycopy(vector, first, out, 0, width);
    Arrays.fill(out, width, height, 0);
    for (int c = 0, at = store.at[s]; c < width; c++, at += height + 1) {
      out[c] /= values[at];
      kernels.add(height - c - 1, -out[c], values, at + 1, out, c + 1);
    }
    for (int i = 0; i < below.length; i++) {
      vector[below[i]] += out[width + i];
    }
  }

  private void substituteBackward(int s, double[] vector, double[] in) {
    int first = symbolic.first()[s];
    int width = store.width(s);
    int[] below = symbolic.below()[s];
    int height = width + below.length;
    double[] values = store.values[s];
    boolean small = height < MIN_KERNEL_HEIGHT || width == 1;
    if (!small) {
      Arrays.fill(in, 0, width, 0);
      for (int i = 0; i < below.length; i++) {
        in[width + i] = vector[below[i]];
      }
      kernels.multiplyVector(width, height, values, store.at[s], in, in, height, row);
    }
    for (int c = width - 1; c >= 0; c--) {
      int at = store.at[s] + c * height;
      double sum = small ? 0 : in[height + c];
      for (int i = 0; small && i < below.length; i++) {
        sum += values[at + width + i] * vector[below[i]];
      }
      for (int i = c + 1; i < width; i++) {
        sum += values[at + i] * vector[first + i];
      }
      vector[first + c] = (vector[first + c] - sum) / values[at + c];
    }
  }

  private static int runEnd(int[] rows, int from) {
    int end = from + 1;
    while (end < rows.length && rows[end] == rows[end - 1] + 1) {
      end++;
    }
    return end;
  }

  void backward(double[] panel, int lanes, int from, int to) {
    double[] in = gathered;
    for (int s = to - 1; s >= from; s--) {
      if (!inverted) {
        substituteBackward(s, panel, in);
        continue;
      }
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      System.arraycopy(panel, first * lanes, in, 0, width * lanes);
      if (lanes == 1) {
        for (int i = 0; i < below.length; i++) {
          in[width + i] = panel[below[i]];
        }
        kernels.multiplyVector(width, height, store.values[s], store.at[s], in, panel, first, row);
      } else {
        for (int i = 0, end; i < below.length; i = end) {
          end = runEnd(below, i);
          System.arraycopy(panel, below[i] * lanes, in, (width + i) * lanes, (end - i) * lanes);
        }
        kernels.multiply(
            width,
            lanes,
            height,
            store.values[s],
            store.at[s],
            height,
            1,
            in,
            0,
            lanes,
            panel,
            first * lanes,
            lanes);
      }
    }
  }
}
