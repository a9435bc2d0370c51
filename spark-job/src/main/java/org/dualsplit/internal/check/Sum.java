package org.dualsplit.internal.check;

import java.io.Serializable;

/**
 * A sum in twice the working precision, so that offsets and huge prices cancel without loss, with
 * the sum of its terms' sizes.
 */
final class Sum implements Serializable {
  private static final long serialVersionUID = 1;

  /** Keeps the upper 26 bits of a significand. Products of such halves are exact. */
  private static final long UPPER_BITS = -1L << 27;

  double size;
  private double value;
  private double lost;

  static Sum of(double first, double second) {
    return new Sum().add(first).add(second);
  }

  double value() {
    return value + lost;
  }

  /** What rounding takes from {@link #value}. */
  double rest() {
    return of(value, lost).lost;
  }

  Sum add(double term) {
    size += Math.abs(term);
    double total = value + term;
    keep(Math.abs(value) >= Math.abs(term) ? value - total + term : term - total + value);
    value = total;
    return this;
  }

  Sum add(double factor, double other) {
    double a = upperHalf(factor);
    double b = upperHalf(other);
    double product = factor * other;
    keep(a * b - product + a * (other - b) + (factor - a) * b + (factor - a) * (other - b));
    return add(product);
  }

  Sum add(double factor, Sum other) {
    double before = size;
    add(factor, other.value);
    keep(factor * other.lost);
    size = before + Math.abs(factor) * other.size;
    return this;
  }

  private void keep(double error) {
    lost += Double.isFinite(error) ? error : 0;
  }

  private static double upperHalf(double number) {
    return Double.longBitsToDouble((Double.doubleToRawLongBits(number) + (1L << 26)) & UPPER_BITS);
  }
}
