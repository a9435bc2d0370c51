package org.dualsplit.internal.method.simplex;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.junit.jupiter.api.Test;

class AggregatorTest {
  private static final int NODES = 60;
  private static final double INF = Double.POSITIVE_INFINITY;

  /**
   * Flows with gains on a sparse graph, so that many nodes have one arc in, or two arcs in all. The
   * bounds lie around a flow that meets the rows.
   */
  @Test
  void theSmallerProblemsOptimalBasisIsOptimalForTheWhole() {
    int removed = 0;
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int arcs = 3 * NODES / 2;
      int[][] ends = new int[arcs][];
      Arrays.setAll(ends, j -> random.ints(0, NODES).distinct().limit(2).toArray());
      double[] gains = random.doubles(arcs, 0.5, 2).toArray();
      SparseMatrix columns =
          SparseMatrix.of(
              arcs,
              visitor -> {
                for (int j = 0; j < arcs; j++) {
                  visitor.accept(j, ends[j][0], -1);
                  visitor.accept(j, ends[j][1], gains[j]);
                }
              });
      EntityData written = new EntityData(arcs + NODES);
      double[] activity = new double[NODES];
      for (int j = 0; j < arcs; j++) {
        double flow = random.nextDouble(0.1, 3);
        columns.addLine(j, flow, activity);
        written.upper()[j] = random.nextBoolean() ? INF : flow + random.nextDouble(0.1, 3);
        written.costs()[j] = random.nextDouble(written.upper()[j] < INF ? -1 : 0.1, 2);
      }
      for (int i = 0; i < NODES; i++) {
        written.lower()[arcs + i] = activity[i] - (i % 7 == 0 ? 1 : 0);
        written.upper()[arcs + i] = activity[i];
      }
      SimplexMatrix matrix = SimplexMatrix.of(columns, NODES);
      EntityData data = written.scaledFor(matrix);
      Aggregator aggregator = new Aggregator(matrix, data);
      removed += aggregator.removedRows();
      AggregatedProblem smaller = aggregator.result();
      smaller.method().advance(INF);
      DualSimplex whole = new DualSimplex(matrix);
      smaller.passBasisTo(whole);

      // No pivot has been made, and the values and reduced costs are already complementary.
      BasicSolution found = whole.solution;
      for (int e = 0; e < matrix.entities(); e++) {
        double reducedCost = data.costs()[e] - matrix.columns().dot(e, found.prices, 1, 0);
        double moved =
            ScalarFunctions.clip(found.values[e] - reducedCost, data.lower()[e], data.upper()[e]);
        assertThat(Math.abs(moved - found.values[e])).as("seed " + seed).isLessThan(1e-4);
      }
    }
    assertThat(removed).isGreaterThan(200 * NODES / 3);
  }
}
