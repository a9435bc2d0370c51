package org.dualsplit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualsplit.ProblemTest.INFINITY;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Nothing that set-up learns from the first data may spoil a solve with other data. */
class ChangedDataTest {
  private static final int VARIABLES = 8;
  private static final int ROWS = 4;

  static IntStream seeds() {
    return IntStream.range(0, 24);
  }

  @Test
  void anEqualityCanBeWidenedAndClosedAgain() {
    for (String method : List.of("auto", "paper", "quasi-newton", "interior")) {
      Problem problem = new Problem().option("method", method);
      problem.variable("x").quadratic(1);
      problem.variable("y").quadratic(1);
      problem.constraint("sum").add("x", 1).add("y", 1).bounds(6, 6);
      problem.constraint("lead").add("x", 1).add("y", -1).bounds(0, 0);
      try (Solver solver = problem.setUp()) {
        Result first = solver.linear("x", -1).solve();
        assertThat(first.value("x")).isCloseTo(3, within(1e-4));
        assertThat(solver.constraintBounds("sum", 2, 8).solve(first).value("x"))
            .isCloseTo(1, within(1e-4));
        assertThat(solver.constraintBounds("lead", -5, 5).solve().value("x"))
            .isCloseTo(1.5, within(1e-4));
        assertThat(solver.constraintBounds("sum", 4, 4).solve().value("x"))
            .isCloseTo(2.5, within(1e-4));
      }
    }
  }

  /** The numbers that may change. Only the first row is always an equality. */
  private record Data(double[] linear, double[][] bounds, double[][] rowBounds) {
    static Data draw(Random random) {
      Data data =
          new Data(
              random.doubles(VARIABLES, -3, 3).toArray(),
              new double[VARIABLES][],
              new double[ROWS][]);
      for (int j = 0; j < VARIABLES; j++) {
        data.bounds[j] = interval(random, random.nextInt(5));
      }
      for (int i = 0; i < ROWS; i++) {
        data.rowBounds[i] = interval(random, i == 0 ? 4 : random.nextInt(4));
      }
      return data;
    }

    /** Free, bounded on one side or both, or fixed. */
    private static double[] interval(Random random, int kind) {
      double lower = random.nextDouble(-2, 1);
      double upper = kind == 4 ? lower : lower + random.nextDouble(0.1, 3);
      return new double[] {
        kind == 0 || kind == 1 ? -INFINITY : lower, kind == 0 || kind == 2 ? INFINITY : upper
      };
    }
  }

  /** The seed fixes the matrix and the weights, some of them zero under every third seed. */
  private static Problem build(int seed, Data data) {
    Random random = new Random(seed);
    Problem problem = new Problem().option("tolerance", "1e-8");
    for (int j = 0; j < VARIABLES; j++) {
      problem
          .variable("x" + j)
          .quadratic(seed % 3 == 0 && j % 2 == 0 ? 0 : random.nextDouble(0.1, 2))
          .linear(data.linear[j])
          .bounds(data.bounds[j][0], data.bounds[j][1]);
    }
    for (int i = 0; i < ROWS; i++) {
      Problem.Constraint row =
          problem.constraint("c" + i).bounds(data.rowBounds[i][0], data.rowBounds[i][1]);
      random
          .ints(0, VARIABLES)
          .distinct()
          .limit(3)
          .forEach(j -> row.add("x" + j, random.nextGaussian()));
    }
    return problem;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aChangedSolverAgreesWithANewOne(int seed) {
    Random random = new Random(-7919L * seed - 1);
    Problem problem = build(seed, Data.draw(random));
    try (Solver solver =
        problem.option("method", seed % 3 == 1 ? "quasi-newton" : "auto").setUp()) {
      Result last = solver.solve();
      for (int change = 0; change < 6; change++) {
        Data data = Data.draw(random);
        for (int j = 0; j < VARIABLES; j++) {
          solver.linear("x" + j, data.linear[j]);
          solver.variableBounds("x" + j, data.bounds[j][0], data.bounds[j][1]);
        }
        for (int i = 0; i < ROWS; i++) {
          solver.constraintBounds("c" + i, data.rowBounds[i][0], data.rowBounds[i][1]);
        }
        last = change % 2 == 0 ? solver.solve() : solver.solve(last);
        Result fresh = ProblemTest.solve(build(seed, data));
        assertThat(last.status())
            .as("seed %d, change %d", seed, change)
            .isEqualTo(fresh.status())
            .isIn(Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED);
        if (fresh.status() == Status.OPTIMAL) {
          double objective = fresh.objective();
          assertThat(last.objective())
              .isCloseTo(objective, within(1e-6 * (1 + Math.abs(objective))));
        }
      }
    }
  }
}
