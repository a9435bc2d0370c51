package org.dualsplit.internal.bench;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;

/**
 * One scenario as a plain quadratic program over all its steps, for other solvers: minimise Σ
 * linear · x + ½ quadratic · x² within the bounds on x and on A x. Variables and rows are in the
 * order of the local problem.
 *
 * @param matrix A, by rows
 * @param penalty positive where a variable's bounds are soft
 */
record FlatQuadraticProgram(
    SparseMatrix matrix,
    double[] quadratic,
    double[] linear,
    double[] lower,
    double[] upper,
    double[] penalty,
    double[] rowLower,
    double[] rowUpper) {
  /** The matrix of a whole problem, which all its scenarios share. */
  static SparseMatrix matrix(LocalProblem problem) {
    int columns = problem.variables().count() * problem.steps();
    int[] start = new int[columns + 1];
    IntStream.Builder rows = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int j = 0; j < columns; j++) {
      int end = j + 1;
      start[end] = start[j];
      ElementIterator.forEachEntry(
          problem,
          j,
          (row, value) -> {
            rows.add(row);
            values.add(value);
            start[end]++;
          });
    }
    return new SparseMatrix(start, rows.build().toArray(), values.build().toArray())
        .transpose(problem.rows().count() * problem.steps());
  }

  static FlatQuadraticProgram of(LocalProblem problem, SparseMatrix matrix, int scenario) {
    LocalVariables variables = problem.variables();
    LocalRows rows = problem.rows();
    if (problem.cross().entries() > 0
        || Arrays.stream(variables.log()).anyMatch(log -> log > 0)
        || Arrays.stream(rows.penalty()).anyMatch(penalty -> penalty > 0)) {
      throw new IllegalArgumentException("the baselines take no cross terms, logs or soft rows");
    }
    Map<ScenarioOverrides.Field, double[]> data = new EnumMap<>(ScenarioOverrides.Field.class);
    double[] linear = copy(data, ScenarioOverrides.Field.LINEAR, variables.linear());
    double[] lower = copy(data, ScenarioOverrides.Field.LOWER, variables.lower());
    double[] upper = copy(data, ScenarioOverrides.Field.UPPER, variables.upper());
    double[] reference = copy(data, ScenarioOverrides.Field.REFERENCE, variables.reference());
    double[] initial = copy(data, ScenarioOverrides.Field.INITIAL, variables.initial());
    double[] rowLower = copy(data, ScenarioOverrides.Field.ROW_LOWER, rows.lower());
    double[] rowUpper = copy(data, ScenarioOverrides.Field.ROW_UPPER, rows.upper());
    ScenarioOverrides changes = problem.overrides();
    for (int e = changes.start()[scenario]; e < changes.start()[scenario + 1]; e++) {
      Objects.requireNonNull(data.get(ScenarioOverrides.Field.values()[changes.field()[e]]))[
              changes.target()[e]] =
          changes.value()[e];
    }
    int steps = problem.steps();
    FlatQuadraticProgram flat =
        new FlatQuadraticProgram(
            matrix,
            new double[variables.count() * steps],
            repeat(linear, steps),
            repeat(lower, steps),
            repeat(upper, steps),
            repeat(variables.penalty(), steps),
            repeat(rowLower, steps),
            repeat(rowUpper, steps));
    Arrays.setAll(flat.quadratic, cell -> problem.quadratic(cell / steps, cell % steps));
    Arrays.setAll(
        flat.linear, cell -> flat.linear[cell] - flat.quadratic[cell] * reference[cell / steps]);
    SparseMatrix lagged = problem.lagged();
    for (int j = 0; j < lagged.lines(); j++) {
      for (int e = lagged.start()[j]; e < lagged.start()[j + 1]; e++) {
        flat.rowLower[lagged.index()[e] * steps] -= lagged.value()[e] * initial[j];
        flat.rowUpper[lagged.index()[e] * steps] -= lagged.value()[e] * initial[j];
      }
    }
    return flat;
  }

  private static double[] copy(
      Map<ScenarioOverrides.Field, double[]> data, ScenarioOverrides.Field field, double[] base) {
    return data.computeIfAbsent(field, unused -> base.clone());
  }

  private static double[] repeat(double[] values, int steps) {
    return IntStream.range(0, values.length * steps)
        .mapToDouble(cell -> values[cell / steps])
        .toArray();
  }

  int variables() {
    return linear.length;
  }

  int rows() {
    return rowLower.length;
  }

  /** A x. */
  double[] times(double[] x) {
    double[] out = new double[rows()];
    Arrays.setAll(out, i -> matrix.dot(i, x, 1, 0));
    return out;
  }

  /** Aᵀ y. */
  double[] transposeTimes(double[] y) {
    double[] out = new double[variables()];
    for (int i = 0; i < rows(); i++) {
      for (int e = matrix.start()[i]; e < matrix.start()[i + 1]; e++) {
        out[matrix.index()[e]] += matrix.value()[e] * y[i];
      }
    }
    return out;
  }

  /** The minimiser of ½ weight (x − target)² plus what variable j's bounds cost. */
  double bounded(int j, double target, double weight) {
    double clipped = Math.min(upper[j], Math.max(lower[j], target));
    return penalty[j] > 0
        ? (weight * target + penalty[j] * clipped) / (weight + penalty[j])
        : clipped;
  }
}
