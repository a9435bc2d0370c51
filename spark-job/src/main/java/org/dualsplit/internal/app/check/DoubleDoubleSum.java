package org.dualsplit.internal.app.check;

import java.io.Serializable;

/**
 * A sum in twice the working precision, so that offsets and huge prices cancel without loss, with
 * the sum of its terms' sizes.
 */
final class DoubleDoubleSum implements Serializable {
  private static final long serialVersionUID = 1;

  /** Keeps the upper 26 bits of a significand. Products of such halves are exact. */
  private static final long UPPER_BITS = -1L << 27;

  double size;
  private double value;
  private double lost;

  static DoubleDoubleSum of(double first, double second) {
    return new DoubleDoubleSum().add(first).add(second);
  }

  double value() {
    return value + lost;
  }

  /** What rounding takes from {@link #value}. */
  double rest() {
    double rest = value - value() + lost;
    return Double.isFinite(rest) ? rest : 0;
  }

  /** Starts again from a sum that was stored in parts. */
  DoubleDoubleSum reset(double newValue, double newRest, double newSize) {
    value = newValue;
    lost = newRest;
    size = newSize;
    return this;
  }

  DoubleDoubleSum add(double term) {
    size += Math.abs(term);
    double total = value + term;
    keep(Math.abs(value) >= Math.abs(term) ? value - total + term : term - total + value);
    value = total;
    return this;
  }

  DoubleDoubleSum add(double factor, double other) {
    double product = factor * other;
    if (product == 0) {
      return this;
    }
    double a = upperHalf(factor);
    double b = upperHalf(other);
    keep(a * b - product + a * (other - b) + (factor - a) * b + (factor - a) * (other - b));
    return add(product);
  }

  DoubleDoubleSum add(double factor, DoubleDoubleSum other) {
    double before = size;
    if (factor == 1) {
      add(other.value);
    } else {
      add(factor, other.value);
    }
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
