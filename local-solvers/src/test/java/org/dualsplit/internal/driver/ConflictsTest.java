package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bounds named in a conflict clash, and no fewer of them do. */
class ConflictsTest {
  private static final double INF = DenseProblem.INF;

  /** The problem with no bounds but the given ones, of which one is moved outwards. */
  private static DenseProblem keeping(
      DenseProblem whole, Set<String> kept, String moved, double by) {
    DenseProblem part = new DenseProblem(whole.n, whole.m);
    for (int j = 0; j < whole.n; j++) {
      part.variable(j, 1, 0, -INF, INF);
    }
    for (int i = 0; i < whole.m; i++) {
      part.row(i, -INF, INF, whole.matrix[i]);
    }
    for (String bound : kept) {
      int line = Integer.parseInt(bound.substring(1, bound.indexOf(' ')));
      int side = bound.endsWith("upper") ? 1 : 0;
      boolean ofRow = bound.startsWith("r");
      (ofRow ? part.rowBounds : part.bounds)[line][side] =
          (ofRow ? whole.rowBounds : whole.bounds)[line][side]
              + (bound.equals(moved) ? (2 * side - 1) * by : 0);
    }
    return part;
  }

  /** Solves, and confirms the verdict by its own conditions. */
  private static SolveStatus status(DenseProblem problem) {
    DenseProblem.Solved solved = problem.solve(Settings.DEFAULT);
    problem.verify(solved, 1e-4);
    return solved.outcome().status();
  }

  @Test
  void eachBoundEndsTheConflictByItsChangeAndNoLess() {
    int seeds = Integer.getInteger("seeds", 20);
    for (int seed = 0; seed < seeds; seed++) {
      DenseProblem problem = new PlantedProblem(SolveStatus.INFEASIBLE, seed, Set.of()).written;
      DenseProblem.Solved solved =
          problem.solve(Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, 1 + seed % 3));
      assertEquals(Diagnosis.IRREDUCIBLE, solved.outcome().diagnosis(), "seed " + seed);
      Set<String> bounds = solved.conflicts().keySet();
      assertTrue(bounds.size() > 1);
      solved
          .conflicts()
          .forEach(
              (bound, change) -> {
                assertEquals(
                    SolveStatus.INFEASIBLE,
                    status(keeping(problem, bounds, bound, 0.99 * change)),
                    bound);
                assertEquals(
                    SolveStatus.OPTIMAL,
                    status(keeping(problem, bounds, bound, 1.01 * change)),
                    bound);
              });
    }
  }

  private static DenseProblem.Solved solve(DenseProblem problem, int partitions) {
    return problem.solve(
        Settings.DEFAULT
            .withMethod(Settings.Method.INTERIOR, Settings.Metric.AUTO)
            .withLayout(Settings.Spread.SUBSYSTEM, partitions));
  }

  /** Rows 0 and 1 have the same terms. The others can be met, but row 5 only at a bound. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void twoRowsThatClashAreTheWholeConflict(int partitions) {
    DenseProblem problem =
        new DenseProblem(6, 6)
            .variable(0, 0, -7, -2, INF)
            .variable(1, 0, 3, -1, 4)
            .variable(2, 0, -2, -3, 3)
            .variable(3, 0, -1, -INF, INF)
            .variable(4, 0, -9, 0, INF)
            .variable(5, 0, 1, -INF, 0.7)
            .row(0, 0, 0, 2, -1, 3)
            .row(1, 1, 5, 2, -1, 3)
            .row(2, -INF, 1.5, 0, 0.3, 0.1, -1)
            .row(3, -1, 1, 1, 0, 2, 1)
            .row(4, -2, 2, 3, 0, 6, 3, 2)
            .row(5, 3 * 0.7, INF, 0, 0, 0, 0, 0, 3);
    Arrays.setAll(problem.subsystem, j -> j);
    DenseProblem.Solved solved = solve(problem, partitions);
    assertEquals(Set.of("r0 upper", "r1 lower"), solved.conflicts().keySet());
    assertEquals(Diagnosis.IRREDUCIBLE, solved.outcome().diagnosis());
  }

  /**
   * The last three are small conflicts in problems with more rows than the simplex method takes, or
   * more coefficients than the driver does.
   */
  @ParameterizedTest
  @CsvSource({
    "12, 10, 1, 6, 30",
    "40, 30, 8, 6, 20",
    "60, 200, 40, 6, 6",
    "300, 200, 30, 6, 2",
    "300, 1000, 2, 6, 2",
    "300, 290, 299, 6, 1",
    "900, 1000, 1, 6, 1",
    "900, 1000, 12, 6, 1",
    "100, 4000, 1, 20000, 1"
  })
  void noBoundCanBeLeftOut(int rows, int variables, int summed, int length, int seeds) {
    for (int seed = 0; seed < seeds * Integer.getInteger("repeats", 1); seed++) {
      RandomConflict planted =
          new RandomConflict(1009L * seed + summed, rows, variables, summed, length);
      for (int partitions : new int[] {1, 3}) {
        DenseProblem.Solved solved = solve(planted.inOtherUnits(2 * (seed % 3)), partitions);
        String where = "seed %d on %d partitions".formatted(seed, partitions);
        assertEquals(Diagnosis.IRREDUCIBLE, solved.outcome().diagnosis(), where);
        assertIrreducible(planted.plain, List.copyOf(solved.conflicts().keySet()), where);
      }
    }
  }

  /** Q R⁻ᵀ, where the transpose is Q R. */
  private static SimpleMatrix rightInverse(SimpleMatrix wide) {
    QRDecomposition<DMatrixRMaj> qr = DecompositionFactory_DDRM.qr();
    assertTrue(qr.decompose(wide.transpose().getDDRM()));
    return SimpleMatrix.wrap(qr.getQ(null, true))
        .mult(SimpleMatrix.wrap(qr.getR(null, true)).invert().transpose());
  }

  /**
   * Writes the bounds as G x ≤ h. Shows that they clash, by positive weights y with yᵀG = 0 and yᵀh
   * &lt; 0. Then for each bound it builds a point that meets all the others. It uses no solver.
   */
  private static void assertIrreducible(DenseProblem problem, List<String> bounds, String where) {
    int count = bounds.size();
    double[][] normals = new double[count][problem.n];
    SimpleMatrix h = new SimpleMatrix(count, 1);
    for (int b = 0; b < count; b++) {
      String bound = bounds.get(b);
      int line = Integer.parseInt(bound.substring(1, bound.indexOf(' ')));
      int side = bound.endsWith("upper") ? 1 : 0;
      int sign = 2 * side - 1;
      boolean ofRow = bound.startsWith("r");
      Arrays.setAll(normals[b], j -> sign * (ofRow ? problem.matrix[line][j] : j == line ? 1 : 0));
      h.set(b, sign * (ofRow ? problem.rowBounds : problem.bounds)[line][side]);
    }
    // Each column of the inverse moves one bound's activity, and with it the last one's.
    SimpleMatrix g = new SimpleMatrix(normals);
    SimpleMatrix others = g.rows(0, count - 1);
    SimpleMatrix inverse = rightInverse(others);
    SimpleMatrix weights = g.getRow(count - 1).mult(inverse).negative();
    double largest = Math.max(1, weights.elementMaxAbs());
    assertEquals(
        0, weights.mult(others).plus(g.getRow(count - 1)).elementMaxAbs(), 1e-10 * largest, where);
    assertTrue(weights.elementMin() > 1e-11 * largest, where + ": " + weights.elementMin());
    SimpleMatrix tight = inverse.mult(h.rows(0, count - 1));
    double miss = g.getRow(count - 1).dot(tight) - h.get(count - 1);
    assertTrue(miss > 1e-8 * largest, where + ": the bounds miss by " + miss);
    for (int b = 0; b < count; b++) {
      int omitted = b;
      SimpleMatrix x =
          b == count - 1 ? tight : tight.plus(miss / weights.get(b), inverse.getColumn(b));
      SimpleMatrix excess = g.mult(x).minus(h);
      double rounding = 1e-10 * (1 + x.elementMaxAbs());
      assertTrue(
          IntStream.range(0, count).allMatch(i -> i == omitted || excess.get(i) <= rounding),
          where + ": the rest still clash without " + bounds.get(b));
    }
  }
}
