package org.dualsplit.internal.method.simplex;

import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A simplex basis as B = L U, with Forrest and Tomlin's update.
 *
 * <p>Vectors are indexed by <i>position</i>, the number of a pivot. Each row and each basic entity
 * has one. An update gives the entering entity a new position at the end, and adds a row to L and a
 * column to U. The leaving entity's position gets a reciprocal pivot of 0, so nothing is deleted.
 */
final class BasisFactor implements SizedState {
  private static final long serialVersionUID = 1;

  /** An entry this small is what rounding has left of a zero. Right sides must be near 1. */
  static final double NEGLIGIBLE = 1e-14;

  private static final int MAX_UPDATES = 5000;

  private final SimplexMatrix matrix;
  private final int rows;

  /** By position, its basic entity, or −1. */
  final int[] entityAt;

  final int[] rowAt;
  int[] positionOfRow = new int[0];

  // Each triangle is held both ways, so that every solve skips the zeros of its result.
  private final GrowingLines lowerColumns;
  private final GrowingLines lowerRows;
  private final GrowingLines upperColumns;
  private final GrowingLines upperRows;
  private final double[] inversePivots;

  /** A bit for each position that a solve has yet to visit. */
  private final long[] pending;

  // A bit for each line of L that has entries.
  private final long[] hasLowerColumn;
  private final long[] hasLowerRow;

  // The halves of the last two solves, from which an update is made.
  private final IndexedVector newColumn;
  private final IndexedVector newRow;

  private int positions;

  /** The entries that were read or written so far. */
  long work;

  BasisFactor(SimplexMatrix matrix) {
    this.matrix = matrix;
    rows = matrix.rows();
    int capacity = rows + Math.min(MAX_UPDATES, rows + 1);
    entityAt = new int[capacity];
    rowAt = new int[rows];
    lowerColumns = new GrowingLines(capacity);
    lowerRows = new GrowingLines(capacity);
    upperColumns = new GrowingLines(capacity);
    upperRows = new GrowingLines(capacity);
    inversePivots = new double[capacity];
    pending = new long[capacity / Long.SIZE + 1];
    hasLowerColumn = pending.clone();
    hasLowerRow = pending.clone();
    newColumn = new IndexedVector(capacity);
    newRow = new IndexedVector(capacity);
  }

  int capacity() {
    return entityAt.length;
  }

  int positions() {
    return positions;
  }

  int updates() {
    return positions - rows;
  }

  /** Factors these entities' columns. Rows' own entities replace any that depend on the others. */
  void factor(int[] basic) {
    SparseMatrix columns = matrix.columnsOf(basic);
    MarkowitzLu lu = new MarkowitzLu(columns, lowerColumns, upperRows, inversePivots);
    positionOfRow = lu.pivotOfRow;
    positions = lu.rank;
    for (int k = 0; k < rows; k++) {
      if (lu.pivotOfColumn[k] >= 0) {
        entityAt[lu.pivotOfColumn[k]] = basic[k];
      }
      if (positionOfRow[k] < 0) {
        entityAt[positions] = matrix.variables() + k;
        inversePivots[positions] = -1;
        positionOfRow[k] = positions++;
      }
      rowAt[positionOfRow[k]] = k;
    }
    lowerColumns.renumber(rows, positionOfRow);
    upperRows.renumber(rows, lu.pivotOfColumn);
    lowerRows.transposeFrom(lowerColumns, rows);
    upperColumns.transposeFrom(upperRows, rows);
    Arrays.fill(hasLowerColumn, 0);
    Arrays.fill(hasLowerRow, 0);
    for (int position = 0; position < rows; position++) {
      noteLowerRow(position);
    }
    // About so many passes go over each line and entry.
    work += lu.work + 8L * (rows + columns.entries() + lowerRows.used() + upperRows.used());
  }

  private void noteLowerRow(int position) {
    for (int e = lowerRows.start[position]; e < lowerRows.end[position]; e++) {
      hasLowerRow[position >> 6] |= 1L << position;
      hasLowerColumn[lowerRows.index[e] >> 6] |= 1L << lowerRows.index[e];
    }
  }

  /** Adds a multiple of an entity's column to a right side. */
  void addColumn(int entity, double times, IndexedVector to) {
    SparseMatrix columns = matrix.columns();
    for (int e = columns.start()[entity]; e < columns.start()[entity + 1]; e++) {
      to.add(positionOfRow[columns.index()[e]], times * columns.value()[e]);
    }
  }

  /** Replaces v by B⁻¹v. */
  void solve(IndexedVector vector) {
    mark(vector);
    substituteLower(lowerColumns, hasLowerColumn, true, vector.value);
    substituteUpper(upperColumns, false, vector);
  }

  /** Gives B⁻¹ times the column of the entity that is to enter. */
  void solveEntering(int entity, IndexedVector result) {
    result.clear();
    addColumn(entity, 1, result);
    mark(result);
    substituteLower(lowerColumns, hasLowerColumn, true, result.value);
    listPending(result, positions);
    newColumn.copyFrom(result);
    mark(result);
    substituteUpper(upperColumns, false, result);
  }

  /** Replaces v by B⁻ᵀv. */
  void solveTransposed(IndexedVector vector) {
    mark(vector);
    substituteUpper(upperRows, true, vector);
    newRow.copyFrom(vector);
    mark(vector);
    substituteLower(lowerRows, hasLowerRow, false, vector.value);
    listPending(vector, rows);
  }

  /** Gives the row of B⁻¹ of the entity that is to leave. */
  void solveLeaving(int position, IndexedVector result) {
    result.clear();
    result.add(position, 1);
    solveTransposed(result);
  }

  private void mark(IndexedVector vector) {
    for (int k = 0; k < vector.count; k++) {
      pending[vector.index[k] >> 6] |= 1L << vector.index[k];
    }
  }

  private int words() {
    return (positions + Long.SIZE - 1) >> 6;
  }

  private static int nextBit(long bits, boolean ascends) {
    return ascends ? Long.numberOfTrailingZeros(bits) : 63 - Long.numberOfLeadingZeros(bits);
  }

  /** Most lines of L are empty, so only the others are visited. The nonzeros stay pending. */
  private void substituteLower(
      GrowingLines lines, long[] hasLine, boolean ascends, double[] values) {
    for (int k = 0, words = words(); k < words; k++) {
      int word = ascends ? k : words - 1 - k;
      for (long left = hasLine[word]; (left & pending[word]) != 0; ) {
        int at = word << 6 | nextBit(left & pending[word], ascends);
        left ^= 1L << at;
        if (Math.abs(values[at]) > NEGLIGIBLE) {
          subtractLine(lines, at, values[at], values);
        }
      }
    }
  }

  /** Takes the pending positions in turn, and lists the nonzeros of the result. */
  private void substituteUpper(GrowingLines lines, boolean ascends, IndexedVector vector) {
    double[] values = vector.value;
    int count = 0;
    for (int k = 0, words = words(); k < words; k++) {
      int word = ascends ? k : words - 1 - k;
      for (long bits = pending[word]; bits != 0; bits = pending[word]) {
        int at = word << 6 | nextBit(bits, ascends);
        pending[word] = bits ^ 1L << at;
        double solved = values[at] * inversePivots[at];
        if (Math.abs(solved) > NEGLIGIBLE) {
          values[at] = solved;
          vector.index[count++] = at;
          subtractLine(lines, at, solved, values);
        } else {
          values[at] = 0;
        }
      }
    }
    vector.count = count;
    work += words() / 2 + count;
  }

  /** Takes the pending positions, and keeps the nonzeros among the first ones. */
  private void listPending(IndexedVector vector, int first) {
    int count = 0;
    for (int word = 0, words = words(); word < words; word++) {
      for (long bits = pending[word]; bits != 0; bits &= bits - 1) {
        int at = word << 6 | Long.numberOfTrailingZeros(bits);
        if (at < first && Math.abs(vector.value[at]) > NEGLIGIBLE) {
          vector.index[count++] = at;
        } else {
          vector.value[at] = 0;
        }
      }
      pending[word] = 0;
    }
    vector.count = count;
  }

  private void subtractLine(GrowingLines lines, int line, double times, double[] values) {
    for (int e = lines.start[line], end = lines.end[line]; e < end; e++) {
      int at = lines.index[e];
      values[at] -= times * lines.value[e];
      pending[at >> 6] |= 1L << at;
    }
    work += 3 + lines.length(line);
  }

  /**
   * Follows {@link #solveLeaving} and {@link #solveEntering}, and returns the new position.
   *
   * @param pivot the entering column's solved entry at the position that it replaces
   */
  int update(int position, int entering, double pivot) {
    int last = positions++;
    double oldPivot = 1 / inversePivots[position];
    inversePivots[position] = 0;
    inversePivots[last] = 1 / (oldPivot * pivot);
    entityAt[position] = -1;
    entityAt[last] = entering;
    for (int k = 0; k < newRow.count; k++) {
      int at = newRow.index[k];
      lowerRows.add(last, at, -oldPivot * newRow.value[at]);
    }
    for (int k = 0; k < newColumn.count; k++) {
      int at = newColumn.index[k];
      if (entityAt[at] >= 0) {
        upperColumns.add(last, at, newColumn.value[at]);
      }
    }
    noteLowerRow(last);
    mirror(lowerRows, last, lowerColumns);
    mirror(upperColumns, last, upperRows);
    return last;
  }

  private void mirror(GrowingLines from, int line, GrowingLines to) {
    for (int e = from.start[line]; e < from.end[line]; e++) {
      to.add(from.index[e], line, from.value[e]);
    }
    work += 4L * from.length(line);
  }

  @Override
  public long bytes() {
    return 44L * capacity()
        + lowerColumns.bytes()
        + lowerRows.bytes()
        + upperColumns.bytes()
        + upperRows.bytes();
  }
}
