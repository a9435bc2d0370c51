package org.dualsplit.internal.math.factor;

import java.util.Arrays;

/**
 * One thread's part in a left-looking supernodal factorisation. A supernode applies the updates of
 * its descendants in a fixed order, so its values do not depend on which thread does what.
 * Afterwards each is converted to the inverted form that {@link SparseCholesky} describes.
 */
final class NumericFactorisation {
  private final SupernodalStorage store;
  private final SymbolicFactor symbolic;
  private final boolean[] negative;
  private final FactorisationSchedule schedule;
  private final double[] signed;
  private final double[] column;

  /** {@code negative} is by position. */
  NumericFactorisation(
      SupernodalStorage store, boolean[] negative, FactorisationSchedule schedule) {
    this.store = store;
    this.negative = negative;
    this.schedule = schedule;
    symbolic = store.symbolic;
    int maxWidth = Math.min(SymbolicFactor.MAX_WIDTH, store.maxHeight);
    signed = new double[maxWidth * maxWidth];
    column = new double[store.maxHeight];
  }

  /** See {@link SparseCholesky#factor}; returns a position. */
  int run(double smallest, double replacement) {
    schedule.eliminations.runAll(s -> eliminate(s, smallest, replacement));
    schedule.inversions.runAll(this::invert);
    return schedule.firstReplaced();
  }

  private void eliminate(int s, double smallest, double replacement) {
    for (int u = schedule.firstUpdate[s]; u < schedule.firstUpdate[s + 1]; u++) {
      schedule.eliminations.await(schedule.source[u]);
      update(schedule.source[u], schedule.firstRow[u]);
    }
    double[] diagonal = schedule.diagonal;
    for (int j = symbolic.first()[s]; j < Math.min(symbolic.first()[s + 1], diagonal.length); j++) {
      if (makeColumn(
          s, j, smallest * diagonal[j], replacement * (diagonal[j] > 0 ? diagonal[j] : 1))) {
        schedule.replaced(j);
      }
    }
  }

  private void update(int source, int from) {
    int[] below = symbolic.below()[source];
    int width = store.width(source);
    SupernodalStorage.UpdateColumns columns =
        new SupernodalStorage.UpdateColumns(
            below,
            below.length,
            width,
            store.values[source],
            store.at[source] + width,
            store.height(source));
    int count = store.runEnd(columns, from) - from;
    for (int c = 0; c < width; c++) {
      double sign = negative[symbolic.first()[source] + c] ? 1 : -1;
      for (int i = 0, at = columns.at() + c * columns.stride() + from; i < count; i++) {
        signed[c * count + i] = sign * columns.numbers()[at + i];
      }
    }
    store.addProduct(signed, 0, count, columns, from, from + count);
  }

  /** Makes column j of the factor. Returns true where its pivot was replaced. */
  private boolean makeColumn(int s, int j, double smallest, double replacement) {
    double[] panel = store.values[s];
    int first = symbolic.first()[s];
    int c = j - first;
    int height = store.height(s);
    int row = store.at[s] + c;
    int top = row + c * height;
    for (int p = 0; p < c; p++) {
      signed[p] = (negative[first + p] ? -1 : 1) * panel[row + p * height];
    }
    store.kernels.multiply(1, height - c, c, signed, 0, 0, 1, panel, row, height, column, 0, 0);
    double sign = negative[j] ? -1 : 1;
    double pivot = sign * (panel[top] - column[0]);
    boolean dependent = pivot <= smallest;
    panel[top] = Math.sqrt(dependent ? replacement : pivot);
    double scale = sign / panel[top];
    for (int i = 1; i < height - c; i++) {
      panel[top + i] = scale * (panel[top + i] - column[i]);
    }
    return dependent;
  }

  private void invert(int s) {
    int width = store.width(s);
    int height = store.height(s);
    double[] panel = store.values[s];
    for (int c = width - 1; c >= 0; c--) {
      int at = store.at[s] + c * height;
      store.kernels.multiply(
          1,
          height - c,
          width - c - 1,
          panel,
          at + c + 1,
          0,
          1,
          panel,
          at + height + c,
          height,
          column,
          0,
          0);
      double inverse = 1 / panel[at + c];
      Arrays.fill(panel, at, at + width, 0);
      for (int i = c + 1; i < height; i++) {
        panel[at + i] = -inverse * (panel[at + i] + column[i - c]);
      }
      panel[at + c] = inverse;
    }
  }
}
