package org.dualsplit.internal.math.kernel;

/**
 * Brings numbers into the cache by reading one of each line, as Java has no prefetch instruction.
 * It reads four runs side by side, which gives one core twice the bandwidth of a single run. The
 * caller must store the result, or the compiler drops the reads.
 */
public final class Prefetch {
  private static final int VALUES_PER_LINE = 8;

  private Prefetch() {}

  /** Reads {@code count} runs of a given length, which begin at {@code at} + i · stride. */
  public static double runs(double[] values, int at, int count, int stride, int length) {
    double read = 0;
    for (int i = 0, last = count - 1; i <= last; i += 4) {
      read +=
          fourRuns(
              values,
              at + i * stride,
              at + Math.min(i + 1, last) * stride,
              at + Math.min(i + 2, last) * stride,
              at + Math.min(i + 3, last) * stride,
              length);
    }
    return read;
  }

  /** Reads the input strips numbered index[from..to). */
  static double strips(ProductOperands strips, int[] index, int from, int to) {
    int at = strips.inAt();
    int stride = strips.stride();
    double read = 0;
    for (int e = from, last = to - 1; e <= last; e += 4) {
      read +=
          fourRuns(
              strips.in(),
              at + index[e] * stride,
              at + index[Math.min(e + 1, last)] * stride,
              at + index[Math.min(e + 2, last)] * stride,
              at + index[Math.min(e + 3, last)] * stride,
              strips.width());
    }
    return read;
  }

  private static double fourRuns(double[] values, int a, int b, int c, int d, int length) {
    double read = 0;
    for (int j = 0; j < length; j += VALUES_PER_LINE) {
      read += (values[a + j] + values[b + j]) + (values[c + j] + values[d + j]);
    }
    return read;
  }
}
