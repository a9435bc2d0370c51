package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.Arrays;

/** A {@link DoubleDoubleSum} for each row and step, in flat arrays. */
record RowSums(double[] values, double[] rests, double[] sizes) implements Serializable {
  RowSums(int cells) {
    this(new double[cells], new double[cells], new double[cells]);
  }

  DoubleDoubleSum get(int cell) {
    return new DoubleDoubleSum().reset(values[cell], rests[cell], sizes[cell]);
  }

  private void set(int cell, DoubleDoubleSum sum) {
    values[cell] = sum.value();
    rests[cell] = sum.rest();
    sizes[cell] = sum.size;
  }

  /** Adds a variable's column at one step, times a value. */
  void addColumn(ScenarioData data, int variable, int step, double value) {
    if (value != 0) {
      DoubleDoubleSum sum = new DoubleDoubleSum();
      data.column(
          variable,
          step,
          (cell, coefficient) ->
              set(cell, sum.reset(values[cell], rests[cell], sizes[cell]).add(coefficient, value)));
    }
  }

  /** As {@link #addColumn}, in plain arithmetic, for sums that only set a scale. */
  void addColumnPlainly(ScenarioData data, int variable, int step, double value) {
    data.column(
        variable,
        step,
        (cell, coefficient) -> {
          values[cell] += coefficient * value;
          sizes[cell] += Math.abs(coefficient * value);
        });
  }

  RowSums range(int from, int to) {
    return new RowSums(
        Arrays.copyOfRange(values, from, to),
        Arrays.copyOfRange(rests, from, to),
        Arrays.copyOfRange(sizes, from, to));
  }

  void add(int cell, double factor, DoubleDoubleSum more) {
    set(cell, get(cell).add(factor, more));
  }
}
