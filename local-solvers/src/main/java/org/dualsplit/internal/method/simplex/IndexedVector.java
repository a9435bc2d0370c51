package org.dualsplit.internal.method.simplex;

import java.io.Serializable;

/** A dense vector with a list of its entries that may be nonzero, so that work on it is sparse. */
final class IndexedVector implements Serializable {
  private static final long serialVersionUID = 1;

  /** It keeps a sum that cancels off zero, so that it is not listed twice. */
  private static final double LISTED = 1e-100;

  final double[] value;
  final int[] index;
  int count;

  IndexedVector(int size) {
    value = new double[size];
    index = new int[size + 1];
  }

  void clear() {
    for (int k = 0; k < count; k++) {
      value[index[k]] = 0;
    }
    count = 0;
  }

  /** It has no branch, as none could be predicted. */
  void add(int at, double term) {
    double old = value[at];
    index[count] = at;
    long bits = Double.doubleToRawLongBits(old);
    count += (int) (~(bits | -bits) >>> 63);
    value[at] = old + term + LISTED;
  }

  void copyFrom(IndexedVector other) {
    clear();
    for (; count < other.count; count++) {
      index[count] = other.index[count];
      value[index[count]] = other.value[index[count]];
    }
  }

  double squaredNorm() {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += value[index[k]] * value[index[k]];
    }
    return sum;
  }
}
