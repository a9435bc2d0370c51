package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.SymmetricTerm;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's term of a Schur complement that is never formed, over its held nodes. It holds until
 * the next factorisation.
 *
 * @param variables the held nodes that are shared variables, ascending
 */
record ComplementTerm(SymmetricTerm term, int[] variables) implements SizedState {
  private int size() {
    return term.columns().count();
  }

  /** Visits the explicit entries on and under the diagonal, by column and row. */
  private void forEachExplicit(SparseMatrix.EntryVisitor visitor) {
    LowerColumns columns = term.columns();
    for (int k = 0; k < size(); k++) {
      for (int e = columns.from()[k]; e < columns.to()[k]; e++) {
        visitor.accept(
            k, columns.rows()[e], term.values()[columns.valueAt()[k] + e - columns.from()[k]]);
      }
    }
  }

  double[] diagonal() {
    double[] diagonal = new double[size()];
    Arrays.setAll(diagonal, k -> term.values()[term.columns().valueAt()[k]]);
    int[] rows = term.products().rows();
    double[] values = term.products().values();
    term.products()
        .forEachColumn(
            (sign, from, to, at) -> {
              for (int e = from; e < to; e++) {
                diagonal[rows[e]] += sign * values[at + e] * values[at + e];
              }
            });
    return diagonal;
  }

  double[] multiply(double[] vector, Kernels kernels) {
    double[] image = new double[vector.length];
    forEachExplicit(
        (column, row, value) -> {
          image[row] += value * vector[column];
          image[column] += row == column ? 0 : value * vector[row];
        });
    term.products().addProduct(vector, image, kernels);
    return image;
  }

  /** The whole column of each shared variable. */
  double[][] variableColumns() {
    double[][] columns = new double[variables.length][size()];
    double[][] columnOf = new double[size()][0];
    for (int v = 0; v < variables.length; v++) {
      columnOf[variables[v]] = columns[v];
    }
    forEachExplicit(
        (column, row, value) -> {
          if (columnOf[column].length > 0) {
            columnOf[column][row] += value;
          }
          if (row != column && columnOf[row].length > 0) {
            columnOf[row][column] += value;
          }
        });
    int[] rows = term.products().rows();
    double[] values = term.products().values();
    term.products()
        .forEachColumn(
            (sign, from, to, at) -> {
              for (int f = from; f < to; f++) {
                double[] column = columnOf[rows[f]];
                for (int e = from; column.length > 0 && e < to; e++) {
                  column[rows[e]] += sign * values[at + f] * values[at + e];
                }
              }
            });
    return columns;
  }

  /** The largest entries between rows, once each row and column is multiplied by its scale. */
  StrongCouplings.CouplingList strongestCouplings(double[] scale, double perRow) {
    StrongCouplings couplings = new StrongCouplings((int) Math.ceil(perRow * scale.length));
    int[] rows = term.products().rows();
    double[] values = term.products().values();
    int[] held = new int[scale.length];
    double[] scaled = new double[scale.length];
    term.products()
        .forEachColumn(
            (sign, from, to, at) -> {
              for (int e = from; e < to; e++) {
                held[e - from] = rows[e];
                scaled[e - from] = values[at + e] * scale[rows[e]];
              }
              couplings.addOuterProduct(sign, held, scaled, to - from);
            });
    return couplings.largestFirst();
  }

  @Override
  public long bytes() {
    return term.bytes();
  }
}
