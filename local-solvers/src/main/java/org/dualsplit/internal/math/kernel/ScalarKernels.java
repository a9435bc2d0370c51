package org.dualsplit.internal.math.kernel;

import java.util.Arrays;

/**
 * The kernels as ordinary loops: for any JVM, and for work too small to repay compiling vectors.
 */
enum ScalarKernels implements Kernels {
  INSTANCE;

  @Override
  public String label() {
    return "plain";
  }

  @Override
  public int maxBlockHeight() {
    return 8;
  }

  @Override
  public void multiply(
      int m,
      int n,
      int k,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    for (int i = 0; i < m; i++) {
      int j = 0;
      for (; j + 4 <= n; j += 4) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int p = 0, from = aAt + i * aRow, at = bAt + j;
            p < k;
            p++, from += aColumn, at += bRow) {
          double factor = a[from];
          s0 += factor * b[at];
          s1 += factor * b[at + 1];
          s2 += factor * b[at + 2];
          s3 += factor * b[at + 3];
        }
        int to = cAt + i * cRow + j;
        c[to] = s0;
        c[to + 1] = s1;
        c[to + 2] = s2;
        c[to + 3] = s3;
      }
      for (; j < n; j++) {
        double sum = 0;
        for (int p = 0; p < k; p++) {
          sum += a[aAt + i * aRow + p * aColumn] * b[bAt + p * bRow + j];
        }
        c[cAt + i * cRow + j] = sum;
      }
    }
  }

  @Override
  public void multiplyVector(
      int m, int n, double[] a, int aAt, double[] x, double[] out, int outAt, double[] scratch) {
    for (int i = 0; i < m; i++) {
      out[outAt + i] = dot(a, aAt + i * n, x, n);
    }
  }

  private static double dot(double[] a, int at, double[] x, int n) {
    double even = 0;
    double odd = 0;
    int j = 0;
    for (; j + 2 <= n; j += 2) {
      even += a[at + j] * x[j];
      odd += a[at + j + 1] * x[j + 1];
    }
    return even + odd + (j < n ? a[at + j] * x[j] : 0);
  }

  @Override
  public void add(int n, double factor, double[] from, int fromAt, double[] to, int toAt) {
    for (int j = 0; j < n; j++) {
      to[toAt + j] += factor * from[fromAt + j];
    }
  }

  @Override
  public void addBlockProduct(
      BlockSparseMatrix matrix, int b, double[] values, int valueAt, ProductOperands strips) {
    if (matrix.size[b] == 1) {
      addRow(matrix, b, values, valueAt, strips);
      return;
    }
    for (int top = 0; top < matrix.size[b]; top += 4) {
      addFourRows(matrix, b, top, values, valueAt + top, strips);
    }
  }

  private void addRow(
      BlockSparseMatrix matrix, int b, double[] values, int valueAt, ProductOperands strips) {
    int to = strips.outAt() + matrix.first[b] * strips.stride();
    for (int e = matrix.start[b], at = valueAt; e < matrix.end[b]; e++, at++) {
      int from = strips.inAt() + matrix.index[e] * strips.stride();
      add(strips.width(), values[at], strips.in(), from, strips.out(), to);
    }
  }

  /** Four rows from row {@code top} of a block. Sums for rows past its last are thrown away. */
  private static void addFourRows(
      BlockSparseMatrix matrix,
      int b,
      int top,
      double[] values,
      int valueAt,
      ProductOperands strips) {
    int stride = strips.stride();
    double[] in = strips.in();
    double[] out = strips.out();
    int[] index = matrix.index;
    int first = matrix.start[b];
    int end = matrix.end[b];
    int height = matrix.storedHeight(b);
    int rows = matrix.size[b] - top;
    for (int j = 0, to = strips.outAt() + (matrix.first[b] + top) * stride;
        j < strips.width();
        j++, to++) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int e = first, at = valueAt, from = strips.inAt() + j; e < end; e++, at += height) {
        double factor = in[from + index[e] * stride];
        s0 += values[at] * factor;
        s1 += values[at + 1] * factor;
        s2 += values[at + 2] * factor;
        s3 += values[at + 3] * factor;
      }
      out[to] += s0;
      if (rows > 1) {
        out[to + stride] += s1;
      }
      if (rows > 2) {
        out[to + 2 * stride] += s2;
      }
      if (rows > 3) {
        out[to + 3 * stride] += s3;
      }
    }
  }

  @Override
  public void innerProducts(
      double[][] panels, int count, double[] with, int length, int lanes, double[] out) {
    Arrays.fill(out, 0, count * lanes, 0);
    for (int v = 0; v < count; v++) {
      double[] panel = panels[v];
      if (lanes == 1) {
        out[v] = dot(panel, 0, with, length);
        continue;
      }
      for (int i = 0; i < length; i += lanes) {
        for (int k = 0; k < lanes; k++) {
          out[v * lanes + k] += panel[i + k] * with[i + k];
        }
      }
    }
  }

  @Override
  public void secantProducts(
      double[][] panels, int count, SecantOperands pair, int length, int lanes, double[] out) {
    double[] change = pair.change();
    for (int i = 0; i < length; i++) {
      change[i] = pair.solved()[i] - change[i];
    }
    innerProducts(new double[][] {pair.step(), change}, 2, pair.lastGradient(), length, lanes, out);
    System.arraycopy(out, 0, out, count * lanes, 2 * lanes);
    innerProducts(panels, count, pair.gradient(), length, lanes, out);
  }

  @Override
  public void linearCombination(
      double[][] panels,
      int count,
      double[] weights,
      int length,
      int lanes,
      double[] out,
      double[] total) {
    // A panel that is overwritten must be read first.
    int first = count - 1;
    while (first > 0 && panels[first] != out) {
      first--;
    }
    for (int n = 0; n < count; n++) {
      int v = (first + n) % count;
      double[] panel = panels[v];
      if (lanes == 1 && n > 0) {
        double weight = weights[v];
        for (int i = 0; i < length; i++) {
          out[i] += weight * panel[i];
        }
        continue;
      }
      for (int i = 0; i < length; i += lanes) {
        for (int k = 0; k < lanes; k++) {
          out[i + k] = (n == 0 ? 0 : out[i + k]) + weights[v * lanes + k] * panel[i + k];
        }
      }
    }
    if (total.length > 0) {
      add(length, 1, out, 0, total, 0);
    }
  }

  @Override
  public void clip(DiagonalStepOperands costs, int from, int to) {
    for (int i = from; i < to; i++) {
      double free = (costs.offset()[i] - costs.dualSlope()[i]) / costs.curvature()[i];
      costs.x()[i] = Math.min(costs.upper()[i], Math.max(costs.lower()[i], free));
    }
  }

  @Override
  public void evaluateLagrangian(
      DiagonalStepOperands costs, boolean clips, int length, int lanes, double[] out) {
    Arrays.fill(out, 0, 2 * lanes, 0);
    addMeasures(costs, clips, 0, length, lanes, out);
  }

  void addMeasures(
      DiagonalStepOperands costs, boolean clips, int from, int to, int lanes, double[] out) {
    if (clips) {
      clip(costs, from, to);
    }
    double[] x = costs.x();
    for (int i = from, k = 0; i < to; i++, k = k + 1 == lanes ? 0 : k + 1) {
      out[k] +=
          (0.5 * costs.curvature()[i] * x[i] + costs.dualSlope()[i] - costs.offset()[i]) * x[i];
      if (costs.proximal().length > 0) {
        double gap = x[i] - costs.centre()[i];
        out[lanes + k] += costs.proximal()[i] * gap * gap;
      }
    }
  }
}
