package org.dualsplit.internal.math.kernel;

/** The lane kernels as ordinary loops. */
enum ScalarLaneKernels implements LaneKernels {
  INSTANCE;

  @Override
  public void addUpdates(
      LaneColumns columns,
      LaneUpdates updates,
      int first,
      int end,
      double[] values,
      double[] weights,
      double[] work) {
    for (int u = first; u < end; u++) {
      int j = updates.column()[u];
      int top = updates.entry()[u];
      for (int e = top; e < columns.to()[j]; e++) {
        for (int k = 0, row = columns.rows()[e] * LANES; k < LANES; k++) {
          work[row + k] +=
              values[e * LANES + k] * (values[top * LANES + k] * weights[j * LANES + k]);
        }
      }
    }
  }

  @Override
  public void forward(LaneColumns columns, double[] values, double[] weights, double[] work) {
    for (int j = 0, at = 0; j < columns.from().length; j++, at += LANES) {
      for (int e = columns.from()[j]; e < columns.to()[j]; e++) {
        for (int k = 0, row = columns.rows()[e] * LANES; k < LANES; k++) {
          work[row + k] += values[e * LANES + k] * (work[at + k] * weights[at + k]);
        }
      }
    }
  }

  @Override
  public void backward(LaneColumns columns, double[] values, double[] weights, double[] work) {
    for (int j = columns.from().length - 1, at = j * LANES; j >= 0; j--, at -= LANES) {
      for (int e = columns.from()[j]; e < columns.to()[j]; e++) {
        for (int k = 0, row = columns.rows()[e] * LANES; k < LANES; k++) {
          work[at + k] -= values[e * LANES + k] * work[row + k];
        }
      }
      for (int k = 0; k < LANES; k++) {
        work[at + k] *= -weights[at + k];
      }
    }
  }

  @Override
  public void addSymmetricProduct(LaneColumns columns, double[] values, double[] in, double[] out) {
    for (int j = 0, at = 0; j < columns.from().length; j++, at += LANES) {
      for (int e = columns.from()[j]; e < columns.to()[j]; e++) {
        for (int k = 0, row = columns.rows()[e] * LANES; k < LANES; k++) {
          out[at + k] += values[e * LANES + k] * in[row + k];
          out[row + k] += values[e * LANES + k] * in[at + k];
        }
      }
    }
  }
}
