package org.dualsplit.internal.method.kkt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.runtime.Mailbox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Systems whose blocks are eliminated in lanes, against their own matrix. */
class RepeatedBlocksTest {
  // The last group of lanes is not full.
  private static final int BLOCKS = 43;
  private static final int ROWS_EACH = 9;
  private static final int VARIABLES_EACH = 14;

  // The last row and the last variable tie the blocks.
  private static final int ROWS = BLOCKS * ROWS_EACH + 1;
  private static final int VARIABLES = BLOCKS * VARIABLES_EACH + 1;

  private static final Mailbox NO_MAIL = new Mailbox(0, 1, List.of());

  private final Random random = new Random(3);

  private SparseMatrix columns(boolean areAlike) {
    double[][] values = new double[VARIABLES][ROWS];
    for (int b = 0; b < BLOCKS; b++) {
      Random pattern = new Random(areAlike ? 0 : b);
      for (int j = 0; j < VARIABLES_EACH; j++) {
        double[] column = values[b * VARIABLES_EACH + j];
        // The first columns have the same rows, so that their updates share a pass.
        for (int i = 0; i < ROWS_EACH; i++) {
          column[b * ROWS_EACH + i] =
              (j < 5 ? i % 2 == 0 : i == j % ROWS_EACH || pattern.nextInt(4) == 0)
                  ? random.nextDouble(0.2, 1)
                  : 0;
        }
        column[ROWS - 1] = j % 5 == 0 ? random.nextDouble(-1, 1) : 0;
      }
    }
    Arrays.setAll(values[VARIABLES - 1], i -> random.nextDouble(-1, 1));
    return SparseMatrix.of(
        VARIABLES,
        visitor -> {
          for (int at = 0; at < VARIABLES * ROWS; at++) {
            if (values[at / ROWS][at % ROWS] != 0) {
              visitor.accept(at / ROWS, at % ROWS, values[at / ROWS][at % ROWS]);
            }
          }
        });
  }

  /** What presolve might leave: the last, and most of the others. */
  private int[] survivors(int count) {
    return IntStream.range(0, count)
        .filter(k -> k == count - 1 || random.nextInt(12) > 0)
        .toArray();
  }

  /** Returns the nodes that are not in lanes. */
  private int solveAndCompare(SparseMatrix original, Kernels kernels) {
    int[] variables = survivors(VARIABLES);
    int[] rows = survivors(ROWS);
    SparseMatrix columns = original.submatrix(variables, rows, ROWS);
    boolean[] kept = new boolean[variables.length];
    IntStream.range(0, kept.length)
        .forEach(
            j ->
                kept[j] =
                    j == kept.length - 1
                        || (variables[j] % VARIABLES_EACH == 7 && random.nextBoolean()));
    KktPart part =
        KktPart.alone(
            new KktColumns(
                columns,
                SparseMatrix.empty(kept.length),
                kept,
                new GhostRouting(new int[1][0], new int[] {rows.length, rows.length})));
    RepeatedBlocks blocks =
        RepeatedBlocks.find(
            part, new BlockLabels.OriginalMatrix(original, ROWS, variables, rows), kernels);
    KktSystem system =
        new KktSystem(part, blocks, new FactorAnalysis(part, blocks, kernels).alone(1e9));
    int size = variables.length + rows.length;
    // The second time shows that nothing is left of the first.
    for (int time = 0; time < 2; time++) {
      double[] diagonal = random.doubles(size, 0.5, 2).toArray();
      double[] expected = random.doubles(size, -1, 1).toArray();
      double[] product = new double[size];
      columns.forEachEntry(
          (j, row, value) -> {
            product[j] += value * expected[variables.length + row];
            product[variables.length + row] += value * expected[j];
          });
      double[] rightSide = new double[size];
      Arrays.setAll(
          rightSide, e -> product[e] + (e < variables.length ? 1 : -1) * diagonal[e] * expected[e]);
      double[] solution = new double[size];
      double[] image = new double[size];
      system.setDiagonal(diagonal);
      system.factor().factorLocal(system, PivotPolicy.DROP, NO_MAIL);
      system.forward(rightSide, NO_MAIL);
      system.backward(rightSide, solution, image, NO_MAIL);
      assertArrayEquals(expected, solution, 1e-10);
      assertArrayEquals(product, image, 1e-10);
    }
    return system.factor().shape().size();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void blocksThatPresolveMadeUnlikeLeaveOnlyTheirTiesToTheFactor(boolean usesVectors) {
    assertThat(solveAndCompare(columns(true), usesVectors ? Kernels.fastest() : Kernels.scalar()))
        .isEqualTo(2);
  }

  @Test
  void blocksWithPatternsOfTheirOwnStayInTheFactor() {
    assertThat(solveAndCompare(columns(false), Kernels.scalar())).isGreaterThan(ROWS / 2);
  }
}
