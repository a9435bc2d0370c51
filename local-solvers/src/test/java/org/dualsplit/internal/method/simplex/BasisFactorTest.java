package org.dualsplit.internal.method.simplex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BasisFactorTest {
  private static final int ROWS = 90;

  private static SimplexMatrix random(Random random) {
    int[][] rows = new int[3 * ROWS][];
    double[][] values = new double[rows.length][];
    Arrays.setAll(rows, j -> random.ints(1 + j % 4, 0, ROWS).distinct().toArray());
    Arrays.setAll(values, j -> random.doubles(rows[j].length, -2, 2).toArray());
    return SimplexMatrix.of(
        SparseMatrix.of(
            rows.length,
            visitor -> {
              for (int j = 0; j < rows.length; j++) {
                for (int k = 0; k < rows[j].length; k++) {
                  visitor.accept(j, rows[j][k], values[j][k]);
                }
              }
            }),
        ROWS);
  }

  /** Leaves both solves in the factor, and checks each against the matrix itself. */
  private static void solveBothWays(
      SimplexMatrix matrix, BasisFactor factor, int entering, IndexedVector column, int position) {
    IndexedVector row = new IndexedVector(factor.capacity());
    factor.solveLeaving(position, row);
    factor.solveEntering(entering, column);
    double[] byRow = new double[ROWS];
    IntStream.range(0, ROWS).forEach(at -> byRow[factor.rowAt[at]] = row.value[at]);
    double[] residual = new double[ROWS];
    matrix.columns().addLine(entering, -1, residual);
    for (int at = 0; at < factor.positions(); at++) {
      int entity = factor.entityAt[at];
      if (entity >= 0) {
        assertEquals(at == position ? 1 : 0, matrix.columns().dot(entity, byRow, 1, 0), 1e-7);
        matrix.columns().addLine(entity, column.value[at], residual);
      }
    }
    Arrays.stream(residual).forEach(each -> assertEquals(0, each, 1e-7));
  }

  private static int[] basic(BasisFactor factor) {
    return Arrays.stream(factor.entityAt, 0, factor.positions()).filter(e -> e >= 0).toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void solvesStayRightThroughUpdatesAndNewFactors(int seed) {
    Random random = new Random(seed);
    SimplexMatrix matrix = random(random);
    BasisFactor factor = new BasisFactor(matrix);
    factor.factor(IntStream.range(matrix.variables(), matrix.entities()).toArray());
    IndexedVector column = new IndexedVector(factor.capacity());
    for (int step = 0; step < 500; step++) {
      if (factor.positions() == factor.capacity()) {
        int[] before = basic(factor);
        factor.factor(before);
        assertThat(basic(factor)).containsExactlyInAnyOrder(before);
      }
      int entering = random.nextInt(matrix.variables());
      factor.solveEntering(entering, column);
      int position =
          Arrays.stream(column.index, 0, column.count)
              .boxed()
              .max(Comparator.comparingDouble(at -> Math.abs(column.value[at])))
              .orElseThrow();
      solveBothWays(matrix, factor, entering, column, position);
      factor.update(position, entering, column.value[position]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void rowsOwnEntitiesReplaceDependentColumns(int seed) {
    SimplexMatrix matrix = random(new Random(seed));
    BasisFactor factor = new BasisFactor(matrix);
    // So few short columns leave some rows empty.
    factor.factor(IntStream.range(0, ROWS).toArray());
    assertThat(basic(factor)).hasSize(ROWS).doesNotHaveDuplicates();
    assertThat(Arrays.stream(basic(factor)).filter(e -> e >= matrix.variables()).count())
        .isBetween(1L, ROWS / 2L);
    for (int position = 0; position < ROWS; position++) {
      solveBothWays(
          matrix, factor, ROWS + position, new IndexedVector(factor.capacity()), position);
    }
  }
}
