package org.dualsplit.internal.method.simplex;

import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.Cancellation;

/**
 * One LU factorisation of a sparse square matrix. Rows and columns with a single entry go first, as
 * they cause no fill, and are most of a simplex basis. The rest is pivoted by Markowitz's rule.
 */
final class MarkowitzLu {
  /** A pivot is at least this fraction of its column's largest entry. */
  private static final double PIVOT_THRESHOLD = 0.1;

  /** A column with no larger entry left depends on the others. The entries start near 1. */
  private static final double MIN_PIVOT = 1e-11;

  /** So many of the shortest columns are searched, as Zlatev (1980) advises. */
  private static final int COLUMNS_SEARCHED = 4;

  private final int size;
  private final SparseMatrix columns;
  private final SparseMatrix rows;

  // By pivot: the multipliers, by row; the rest of its row, by column; and its reciprocal.
  private final GrowingLines lower;
  private final GrowingLines upper;
  private final double[] inversePivots;

  /** The number of the pivot in each row and column; −1 where a singular matrix has none. */
  final int[] pivotOfRow;

  final int[] pivotOfColumn;
  int rank;

  /** The entries that were read or written. */
  long work;

  /** Factors the columns into the three last arguments. */
  MarkowitzLu(
      SparseMatrix columns, GrowingLines lower, GrowingLines upper, double[] inversePivots) {
    this.columns = columns;
    this.lower = lower;
    this.upper = upper;
    this.inversePivots = inversePivots;
    size = columns.lines();
    rows = columns.transpose(size);
    pivotOfRow = new int[size];
    pivotOfColumn = new int[size];
    Arrays.fill(pivotOfRow, -1);
    Arrays.fill(pivotOfColumn, -1);
    lower.clear();
    upper.clear();
    pivotOnSingletons(columns, rows, pivotOfColumn, pivotOfRow, upper);
    pivotOnSingletons(rows, columns, pivotOfRow, pivotOfColumn, lower);
    if (rank < size) {
      new Nucleus().eliminate();
    }
  }

  /**
   * Pivots on each line that has one entry left. The crossing line goes to {@code factor}, and so
   * may leave more such lines.
   */
  @SuppressWarnings("ReferenceEquality") // It asks which of the two factors this is.
  private void pivotOnSingletons(
      SparseMatrix lines,
      SparseMatrix crossing,
      int[] pivotOfLine,
      int[] pivotOfCrossing,
      GrowingLines factor) {
    int[] left = new int[size];
    int[] queue = new int[size];
    int queued = 0;
    for (int line = 0; line < size; line++) {
      for (int e = lines.start()[line]; pivotOfLine[line] < 0 && e < lines.start()[line + 1]; e++) {
        left[line] += pivotOfCrossing[lines.index()[e]] < 0 ? 1 : 0;
      }
      if (left[line] == 1) {
        queue[queued++] = line;
      }
    }
    for (int next = 0; next < queued; next++) {
      int line = queue[next];
      int at = lines.start()[line];
      while (left[line] == 1 && pivotOfCrossing[lines.index()[at]] >= 0) {
        at++;
      }
      if (left[line] != 1 || Math.abs(lines.value()[at]) < MIN_PIVOT) {
        continue;
      }
      int other = lines.index()[at];
      pivotOfLine[line] = rank;
      pivotOfCrossing[other] = rank;
      inversePivots[rank] = 1 / lines.value()[at];
      double scale = factor == lower ? inversePivots[rank] : 1;
      for (int e = crossing.start()[other]; e < crossing.start()[other + 1]; e++) {
        int met = crossing.index()[e];
        if (pivotOfLine[met] < 0) {
          factor.add(rank, met, scale * crossing.value()[e]);
          if (--left[met] == 1) {
            queue[queued++] = met;
          }
        }
      }
      rank++;
    }
  }

  /** What the singletons leave. Its columns hold the values, and its rows only the pattern. */
  private final class Nucleus {
    private final GrowingLines byColumn = new GrowingLines(size);
    private final GrowingLines byRow = new GrowingLines(size);

    // For each length, a doubly linked list of the columns. Its head is node size + length.
    private final int[] next = new int[2 * size + 1];
    private final int[] previous = new int[2 * size + 1];
    private int listed;

    /** By row: its multiplier under the present pivot, and the last update that met it. */
    private final double[] multipliers = new double[size];

    private final int[] lastUpdate = new int[size];
    private int updates;

    Nucleus() {
      Arrays.fill(next, -1);
      copyWhatIsLeft(columns, pivotOfColumn, pivotOfRow, byColumn);
      copyWhatIsLeft(rows, pivotOfRow, pivotOfColumn, byRow);
      for (int column = 0; column < size; column++) {
        if (pivotOfColumn[column] < 0) {
          link(column);
        }
      }
    }

    private void copyWhatIsLeft(
        SparseMatrix lines, int[] pivotOfLine, int[] pivotOfIndex, GrowingLines to) {
      for (int line = 0; line < size; line++) {
        for (int e = lines.start()[line];
            pivotOfLine[line] < 0 && e < lines.start()[line + 1];
            e++) {
          if (pivotOfIndex[lines.index()[e]] < 0) {
            to.add(line, lines.index()[e], lines.value()[e]);
          }
        }
      }
    }

    private void link(int column) {
      int head = size + byColumn.length(column);
      next[column] = next[head];
      previous[column] = head;
      if (next[head] >= 0) {
        previous[next[head]] = column;
      }
      next[head] = column;
      listed++;
    }

    private void unlink(int column) {
      next[previous[column]] = next[column];
      if (next[column] >= 0) {
        previous[next[column]] = previous[column];
      }
      listed--;
    }

    void eliminate() {
      while (listed > 0) {
        Cancellation.check();
        int bestRow = -1;
        int bestColumn = -1;
        long leastFill = Long.MAX_VALUE;
        int toSearch = Math.min(COLUMNS_SEARCHED, listed);
        for (int length = 0; toSearch > 0; length++) {
          for (int column = next[size + length];
              column >= 0 && toSearch > 0;
              column = next[column]) {
            int row = shortestStableRow(column);
            long fill = row < 0 ? Long.MAX_VALUE : (length - 1L) * (byRow.length(row) - 1);
            toSearch = fill == 0 ? 0 : toSearch - 1;
            if (row < 0) {
              removeColumn(column);
            } else if (fill < leastFill) {
              leastFill = fill;
              bestRow = row;
              bestColumn = column;
            }
          }
        }
        if (bestRow >= 0) {
          pivot(bestRow, bestColumn);
        }
      }
    }

    /** Returns −1 where the column is zero but for rounding. */
    private int shortestStableRow(int column) {
      double least = MIN_PIVOT;
      for (int e = byColumn.start[column]; e < byColumn.end[column]; e++) {
        least = Math.max(least, PIVOT_THRESHOLD * Math.abs(byColumn.value[e]));
      }
      int best = -1;
      for (int e = byColumn.start[column]; e < byColumn.end[column]; e++) {
        int row = byColumn.index[e];
        if (Math.abs(byColumn.value[e]) >= least
            && (best < 0 || byRow.length(row) < byRow.length(best))) {
          best = row;
        }
      }
      work += 2L * byColumn.length(column);
      return best;
    }

    private void removeColumn(int column) {
      unlink(column);
      for (int e = byColumn.start[column]; e < byColumn.end[column]; e++) {
        work += byRow.length(byColumn.index[e]) / 2;
        byRow.remove(byColumn.index[e], column);
      }
    }

    private void pivot(int row, int column) {
      removeColumn(column);
      pivotOfRow[row] = rank;
      pivotOfColumn[column] = rank;
      inversePivots[rank] = 1 / byColumn.remove(column, row);
      for (int e = byColumn.start[column]; e < byColumn.end[column]; e++) {
        if (Math.abs(byColumn.value[e]) > BasisFactor.NEGLIGIBLE) {
          multipliers[byColumn.index[e]] = byColumn.value[e] * inversePivots[rank];
          lower.add(rank, byColumn.index[e], multipliers[byColumn.index[e]]);
        }
      }
      for (int e = byRow.start[row]; e < byRow.end[row]; e++) {
        int other = byRow.index[e];
        unlink(other);
        work += byColumn.length(other);
        double entry = byColumn.remove(other, row);
        if (Math.abs(entry) > BasisFactor.NEGLIGIBLE) {
          upper.add(rank, other, entry);
          subtractMultipliers(other, entry);
        }
        link(other);
      }
      for (int e = lower.start[rank]; e < lower.end[rank]; e++) {
        multipliers[lower.index[e]] = 0;
      }
      rank++;
    }

    private void subtractMultipliers(int column, double times) {
      updates++;
      for (int e = byColumn.start[column]; e < byColumn.end[column]; e++) {
        byColumn.value[e] -= times * multipliers[byColumn.index[e]];
        lastUpdate[byColumn.index[e]] = updates;
      }
      for (int e = lower.start[rank]; e < lower.end[rank]; e++) {
        int row = lower.index[e];
        if (lastUpdate[row] != updates) {
          byColumn.add(column, row, -times * lower.value[e]);
          byRow.add(row, column, 0);
        }
      }
      work += lower.length(rank);
    }
  }
}
