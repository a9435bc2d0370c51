package org.dualsplit.internal.check;

import java.io.Serializable;
import java.util.Arrays;

/** A {@link Sum} for each row and step, in flat arrays. */
record RowSums(double[] values, double[] rests, double[] sizes) implements Serializable {
  RowSums(int cells) {
    this(new double[cells], new double[cells], new double[cells]);
  }

  Sum get(int cell) {
    Sum sum = Sum.of(values[cell], rests[cell]);
    sum.size = sizes[cell];
    return sum;
  }

  private void set(int cell, Sum sum) {
    values[cell] = sum.value();
    rests[cell] = sum.rest();
    sizes[cell] = sum.size;
  }

  /** Adds a variable's column at one step, times a value. */
  void addColumn(ScenarioData data, int variable, int step, double value) {
    if (value != 0) {
      data.column(
          variable, step, (cell, coefficient) -> set(cell, get(cell).add(coefficient, value)));
    }
  }

  RowSums range(int from, int to) {
    return new RowSums(
        Arrays.copyOfRange(values, from, to),
        Arrays.copyOfRange(rests, from, to),
        Arrays.copyOfRange(sizes, from, to));
  }

  void add(int[] cells, RowSums more) {
    for (int k = 0; k < cells.length; k++) {
      set(cells[k], get(cells[k]).add(1, more.get(k)));
    }
  }
}
