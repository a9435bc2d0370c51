package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Set;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.api.Test;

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
    int irreducible = 0;
    for (int seed = 0; seed < seeds; seed++) {
      DenseProblem problem = new PlantedProblem(SolveStatus.INFEASIBLE, seed, Set.of()).written;
      DenseProblem.Solved solved =
          problem.solve(Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, 1 + seed % 3));
      if (solved.outcome().diagnosis() != Diagnosis.IRREDUCIBLE) {
        continue;
      }
      irreducible++;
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
    assertTrue(irreducible > 0.9 * seeds, irreducible + " are irreducible");
  }
}
