package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/** The sum of several workers' contributions to some columns of the Schur complement. */
final class ColumnSum implements SizedState {
  private static final long serialVersionUID = 1;

  private final LowerColumns[] parts;

  /** The column at position p has terms start[p] up to start[p + 1]. */
  private final int[] start;

  // By term: its part, and its column there.
  private final int[] part;
  private final int[] column;

  /** The parts are summed in their order, so that the bits repeat. */
  ColumnSum(List<LowerColumns> parts, int size) {
    this.parts = parts.toArray(new LowerColumns[0]);
    start = new int[size + 1];
    for (LowerColumns each : parts) {
      for (int k = 0; k < each.count(); k++) {
        start[each.diagonal(k) + 1]++;
      }
    }
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    part = new int[start[size]];
    column = new int[part.length];
    for (int p = 0; p < parts.size(); p++) {
      for (int k = 0; k < parts.get(p).count(); k++) {
        int term = next[parts.get(p).diagonal(k)]++;
        part[term] = p;
        column[term] = k;
      }
    }
  }

  /** The sum, given each part's values. */
  SparseCholesky.ColumnSource of(List<double[]> values) {
    return (position, out, at, rowOf) -> {
      for (int term = start[position]; term < start[position + 1]; term++) {
        parts[part[term]].addColumn(column[term], values.get(part[term]), out, at, rowOf);
      }
    };
  }

  /** The same as the values of a layout that holds all the parts. */
  double[] inLayout(LowerColumns layout, List<double[]> values) {
    SparseCholesky.ColumnSource sum = of(values);
    double[] out = new double[layout.entries()];
    int[] rowOf = new int[start.length];
    for (int k = 0; k < layout.count(); k++) {
      // Columns that share their rows share this map too.
      for (int e = layout.from()[k];
          (k == 0 || layout.to()[k] != layout.to()[k - 1]) && e < layout.to()[k];
          e++) {
        rowOf[layout.rows()[e]] = e;
      }
      sum.addColumn(layout.diagonal(k), out, layout.valueAt()[k] - layout.from()[k], rowOf);
    }
    return out;
  }

  @Override
  public long bytes() {
    return Arrays.stream(parts).mapToLong(LowerColumns::bytes).sum()
        + 4L * start.length
        + 8L * part.length;
  }
}
