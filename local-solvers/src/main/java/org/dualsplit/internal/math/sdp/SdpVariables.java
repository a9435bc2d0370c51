package org.dualsplit.internal.math.sdp;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;

/** Numbers a program's unknowns: the lower triangle of a block-diagonal X by rows, then t. */
public final class SdpVariables {
  private final int[] firstOfRow;
  private final int[] row;
  private final int[] column;

  /** Block p has the rows from {@code start[p]} to {@code start[p + 1]}. */
  public SdpVariables(int[] start) {
    firstOfRow = new int[start[start.length - 1] + 1];
    row = new int[(int) count(start)];
    column = new int[row.length];
    for (int p = 0, a = 0; p + 1 < start.length; p++) {
      for (int i = start[p]; i < start[p + 1]; i++) {
        for (int j = start[p]; j <= i; j++, a++) {
          row[a] = i;
          column[a] = j;
        }
        firstOfRow[i + 1] = a;
      }
    }
  }

  /** The free entries of X. */
  public static long count(int[] start) {
    long count = 0;
    for (int p = 0; p + 1 < start.length; p++) {
      long size = start[p + 1] - start[p];
      count += size * (size + 1) / 2;
    }
    return count;
  }

  /** The unknowns that stand for a diagonal X and for t. */
  public double[] of(IntToDoubleFunction diagonal, double t) {
    double[] y = new double[row.length + 1];
    Arrays.setAll(
        y, a -> a == scalar() ? t : row[a] == column[a] ? diagonal.applyAsDouble(row[a]) : 0);
    return y;
  }

  /** The whole blocks of X between two rows. */
  public DMatrixRMaj matrix(double[] y, int from, int to) {
    DMatrixRMaj matrix = new DMatrixRMaj(to - from, to - from);
    for (int a = firstOfRow[from]; a < firstOfRow[to]; a++) {
      matrix.set(row[a] - from, column[a] - from, y[a]);
      matrix.set(column[a] - from, row[a] - from, y[a]);
    }
    return matrix;
  }

  /** The number of t. */
  int scalar() {
    return row.length;
  }

  int firstOf(int matrixRow) {
    return firstOfRow[matrixRow];
  }

  int row(int unknown) {
    return row[unknown];
  }

  int column(int unknown) {
    return column[unknown];
  }

  /** How many entries of X an unknown stands for. */
  int copies(int unknown) {
    return row[unknown] == column[unknown] ? 1 : 2;
  }
}
