package org.dualsplit.internal.method.simplex;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Shrinks a problem before its first solve, by using a row to substitute an entity out of the
 * others. That needs an entity whose bounds the row implies, or a row of two entities, where one
 * can take the other's bounds. Only the optimal basis is carried back, so rounding here costs no
 * accuracy, and the smaller problem need serve no other scenario.
 */
final class Aggregator {
  /** The pivot is at least this fraction of its row's largest entry. */
  private static final double PIVOT_THRESHOLD = 0.01;

  /** The entries that one substitution may add. */
  private static final int MAX_FILL = 3;

  /** Long rows and columns can make the work quadratic, so it ends at so much for each entry. */
  private static final int MAX_WORK_PER_ENTRY = 100;

  /**
   * An entity that was substituted out. It is basic, unless {@code partner} ends on a bound that it
   * took from it.
   *
   * @param isReversed true where the partner falls as the entity rises
   */
  record SubstitutedEntity(
      int entity, int partner, boolean gaveLower, boolean gaveUpper, boolean isReversed)
      implements Serializable {}

  private final SimplexMatrix matrix;
  private final EntityData whole;
  private final double[] lower;
  private final double[] upper;
  private final double[] costs;

  /** Each row says that its terms add up to this. */
  private final double[] rightSide;

  private final GrowingLines columns;

  /** The pattern alone. It may also list an entity twice, or one that has left the row. */
  private final GrowingLines rows;

  private final boolean[] isRemoved;
  private final boolean[] isRowRemoved;
  private final boolean[] isQueued;
  private final IntArrayList queue = new IntArrayList();
  private final List<SubstitutedEntity> substitutions = new ArrayList<>();

  private final RowTerms pivotRow;
  private final RowTerms otherRow;

  /** The pivot row's coefficients. */
  private final IndexedVector terms;

  private long work;

  /** {@code data} is in the matrix's units. */
  Aggregator(SimplexMatrix matrix, EntityData data) {
    this.matrix = matrix;
    whole = data;
    lower = data.lower().clone();
    upper = data.upper().clone();
    costs = data.costs().clone();
    rightSide = new double[matrix.rows()];
    columns = new GrowingLines(matrix.entities());
    rows = new GrowingLines(matrix.rows());
    isRemoved = new boolean[matrix.entities()];
    isRowRemoved = new boolean[matrix.rows()];
    isQueued = new boolean[matrix.rows()];
    pivotRow = new RowTerms(new EntityData(lower, upper, costs));
    otherRow = new RowTerms(new EntityData(lower, upper, costs));
    terms = pivotRow.coefficients;
    IntStream.range(0, matrix.entities()).forEach(e -> isRemoved[e] = lower[e] == upper[e]);
    matrix
        .columns()
        .forEachEntry(
            (e, row, value) -> {
              if (isRemoved[e]) {
                rightSide[row] -= value * lower[e];
              } else {
                columns.add(e, row, value);
              }
            });
    matrix.columns().transpose(matrix.rows(), e -> !isRemoved[e]).forEachEntry(rows::add);
    IntStream.range(0, matrix.rows()).forEach(this::enqueue);
    long maxWork = (long) MAX_WORK_PER_ENTRY * matrix.columns().entries();
    for (int next = 0; next < queue.size() && work < maxWork; next++) {
      reduce(queue.getInt(next));
    }
  }

  private void enqueue(int row) {
    if (!isQueued[row] && !isRowRemoved[row]) {
      isQueued[row] = true;
      queue.add(row);
    }
  }

  private int find(int entity, int row) {
    work += columns.length(entity);
    for (int at = columns.start[entity]; at < columns.end[entity]; at++) {
      if (columns.index[at] == row) {
        return at;
      }
    }
    return -1;
  }

  private void read(int row, RowTerms into) {
    into.clear(rightSide[row]);
    int kept = rows.start[row];
    for (int k = kept; k < rows.end[row]; k++) {
      int e = rows.index[k];
      int at = isRemoved[e] || into.coefficients.value[e] != 0 ? -1 : find(e, row);
      if (at >= 0) {
        into.add(e, columns.value[at]);
        rows.index[kept++] = e;
      }
    }
    rows.end[row] = kept;
  }

  /** Substitutes the entity with the shortest column among those that can go. */
  private void reduce(int row) {
    isQueued[row] = false;
    read(row, pivotRow);
    int best = -1;
    for (int k = 0; k < terms.count; k++) {
      int e = terms.index[k];
      if ((columns.length(e) - 2L) * (terms.count - 2) - 2 <= MAX_FILL
          && Math.abs(terms.value[e]) >= PIVOT_THRESHOLD * pivotRow.largest
          && (best < 0 || columns.length(e) < columns.length(best))
          && (terms.count == 2 || isImpliedFree(e, row))) {
        best = e;
      }
    }
    if (best >= 0) {
      substitute(row, best);
    }
  }

  /** The pivot row must imply one finite bound, as reading the other rows for both is slow. */
  private boolean isImpliedFree(int entity, int row) {
    boolean needsLower = !pivotRow.implies(entity, false);
    boolean needsUpper = !pivotRow.implies(entity, true);
    if (needsLower == needsUpper || Double.isInfinite(needsUpper ? lower[entity] : upper[entity])) {
      return !needsLower && !needsUpper;
    }
    for (int at = columns.start[entity]; at < columns.end[entity]; at++) {
      if (columns.index[at] != row) {
        read(columns.index[at], otherRow);
        if (otherRow.implies(entity, needsUpper)) {
          return true;
        }
      }
    }
    return false;
  }

  private void substitute(int row, int entity) {
    double pivot = terms.value[entity];
    isRemoved[entity] = true;
    isRowRemoved[row] = true;
    substitutions.add(
        terms.count == 2
            ? passBounds(entity, terms.index[terms.index[0] == entity ? 1 : 0])
            : new SubstitutedEntity(entity, entity, false, false, false));
    for (int k = 0; k < terms.count; k++) {
      columns.remove(terms.index[k], row);
    }
    for (int at = columns.start[entity]; at < columns.end[entity]; at++) {
      rightSide[columns.index[at]] -= columns.value[at] / pivot * rightSide[row];
      enqueue(columns.index[at]);
    }
    for (int k = 0; k < terms.count; k++) {
      int other = terms.index[k];
      if (other != entity) {
        double times = -terms.value[other] / pivot;
        costs[other] += times * costs[entity];
        for (int at = columns.start[entity]; at < columns.end[entity]; at++) {
          addEntry(other, columns.index[at], times * columns.value[at]);
        }
      }
    }
  }

  private SubstitutedEntity passBounds(int entity, int partner) {
    double least = pivotRow.impliedBound(partner, false);
    double most = pivotRow.impliedBound(partner, true);
    SubstitutedEntity made =
        new SubstitutedEntity(
            entity,
            partner,
            least > lower[partner],
            most < upper[partner],
            terms.value[entity] * terms.value[partner] > 0);
    // Bounds that would cross are left to the solve of the whole problem.
    lower[partner] = ScalarFunctions.clip(least, lower[partner], upper[partner]);
    upper[partner] = ScalarFunctions.clip(most, lower[partner], upper[partner]);
    for (int at = columns.start[partner]; at < columns.end[partner]; at++) {
      enqueue(columns.index[at]);
    }
    return made;
  }

  private void addEntry(int entity, int row, double term) {
    int at = find(entity, row);
    if (at < 0) {
      columns.add(entity, row, term);
      rows.add(row, entity, 0);
    } else if (Math.abs(columns.value[at] + term) <= BasisFactor.NEGLIGIBLE * Math.abs(term)) {
      columns.remove(entity, row);
    } else {
      columns.value[at] += term;
    }
  }

  int removedRows() {
    return substitutions.size();
  }

  /** What is left. A row that stays keeps its own entity, which no other row has taken in. */
  AggregatedProblem result() {
    int variables = matrix.variables();
    int[] keptRows = IntStream.range(0, matrix.rows()).filter(i -> !isRowRemoved[i]).toArray();
    int[] keptVariables =
        IntStream.range(0, matrix.entities())
            .filter(e -> !isRemoved[e] && (e < variables || isRowRemoved[e - variables]))
            .toArray();
    int[] number = new int[matrix.rows()];
    IntStream.range(0, keptRows.length).forEach(i -> number[keptRows[i]] = i);
    SparseMatrix left =
        SparseMatrix.of(
            keptVariables.length,
            visitor -> {
              for (int j = 0; j < keptVariables.length; j++) {
                for (int at = columns.start[keptVariables[j]];
                    at < columns.end[keptVariables[j]];
                    at++) {
                  visitor.accept(j, number[columns.index[at]], columns.value[at]);
                }
              }
            });
    int[] origin =
        IntStream.concat(
                Arrays.stream(keptVariables), Arrays.stream(keptRows).map(i -> variables + i))
            .toArray();
    EntityData data =
        new EntityData(
            PrimitiveArrays.select(lower, origin),
            PrimitiveArrays.select(upper, origin),
            PrimitiveArrays.select(costs, origin));
    for (int i = 0; i < keptRows.length; i++) {
      int e = keptVariables.length + i;
      boolean isInSide = isRemoved[origin[e]];
      data.lower()[e] = rightSide[keptRows[i]] + (isInSide ? 0 : data.lower()[e]);
      data.upper()[e] = rightSide[keptRows[i]] + (isInSide ? 0 : data.upper()[e]);
    }
    SimplexMatrix smaller = SimplexMatrix.of(left, keptRows.length);

    DualSimplex method = new DualSimplex(smaller);
    method.start(data.scaledFor(smaller), whole);
    return new AggregatedProblem(method, whole, origin, substitutions);
  }
}
