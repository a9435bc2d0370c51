package org.dualsplit.internal.method.presolve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Removes the variables and rows of one partition that need no solving (Andersen and Andersen,
 * 1995). Rows that partitions share are left to {@link ScaledProblemBuilder}. It gives no verdict:
 * what is infeasible or unbounded stays, so that a method finds the certificate.
 */
final class Presolve implements SizedState {
  private static final long serialVersionUID = 1;

  /** Numbers that differ by this fraction of their terms, some fifty roundings, count as equal. */
  static final double ROUNDING = 1e-14;

  /**
   * A variable is found from its row only where its coefficient is this fraction of the largest.
   */
  private static final double MIN_PIVOT = 1e-3;

  /** A chain of reductions that is longer than this is cut short. */
  private static final int MAX_PASSES = 100;

  final ExpandedProblem problem;
  final SparseMatrix rows;
  final boolean[] removedVariable;
  final boolean[] removedRow;

  /** The linear cost, with the terms of removed variables moved into it. */
  final double[] cost;

  final Postsolve postsolve;

  /** By variable, its coefficients in the rows that are left. */
  private final int[] columnLength;

  private final boolean[] rowChanged;
  private final boolean[] variableChanged;
  private final RowActivity activity = new RowActivity();
  private boolean anyChange;

  Presolve(ExpandedProblem problem) {
    this.problem = problem;
    rows = problem.columns.transpose(problem.rows());
    removedVariable = new boolean[problem.variables()];
    removedRow = new boolean[problem.rows()];
    cost = problem.linear.clone();
    postsolve = new Postsolve(problem);
    columnLength = new int[problem.variables()];
    for (int e = 0; e < rows.entries(); e++) {
      columnLength[rows.index()[e]] += rows.value()[e] != 0 ? 1 : 0;
    }
    rowChanged = new boolean[problem.rows()];
    variableChanged = new boolean[problem.variables()];
    Arrays.fill(rowChanged, true);
    Arrays.fill(variableChanged, true);
    reduce();
    DuplicateRows.forEach(this, this::mergeRows);
    reduce();
    // The last pass may have closed a variable's bounds.
    for (int j = 0; j < removedVariable.length; j++) {
      if (!removedVariable[j] && problem.lower[j] == problem.upper[j]) {
        fix(j, problem.lower[j]);
      }
    }
  }

  private void reduce() {
    anyChange = true;
    for (int pass = 0; anyChange && pass < MAX_PASSES; pass++) {
      anyChange = false;
      for (int j = 0; j < removedVariable.length; j++) {
        if (variableChanged[j]) {
          variableChanged[j] = false;
          reduceVariable(j);
        }
      }
      for (int i = 0; i < removedRow.length; i++) {
        if (rowChanged[i] && !removedRow[i] && problem.isLocal(i)) {
          rowChanged[i] = false;
          reduceRow(i);
        }
      }
    }
  }

  boolean isLeft(int entry) {
    return !removedVariable[rows.index()[entry]] && rows.value()[entry] != 0;
  }

  private boolean hasLinearCost(int j) {
    return problem.quadratic[j] == 0 && problem.logs[j] == 0 && problem.cross.length(j) == 0;
  }

  private void reduceVariable(int j) {
    if (removedVariable[j]) {
      return;
    }
    double lower = problem.lower[j];
    double upper = problem.upper[j];
    if (lower == upper) {
      fix(j, lower);
    } else if (hasLinearCost(j)) {
      if (cost[j] == 0 && columnLength[j] == 0) {
        fix(j, ScalarFunctions.clip(0, lower, upper));
      } else if (cost[j] >= 0 && Math.abs(lower) < BoundRules.FAR && noRowResists(j, -1)) {
        fix(j, lower);
      } else if (cost[j] <= 0 && Math.abs(upper) < BoundRules.FAR && noRowResists(j, 1)) {
        fix(j, upper);
      }
    }
  }

  /** True where moving a variable in a direction brings no row nearer to a bound. */
  private boolean noRowResists(int j, double direction) {
    SparseMatrix columns = problem.columns;
    for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
      int i = columns.index()[e];
      double change = direction * columns.value()[e];
      if (!removedRow[i]
          && change != 0
          && Double.isFinite(change > 0 ? problem.rowUpper[i] : problem.rowLower[i])) {
        return false;
      }
    }
    return true;
  }

  private void fix(int j, double value) {
    setBounds(j, value, value);
    removedVariable[j] = true;
    for (int e = problem.cross.start()[j]; e < problem.cross.start()[j + 1]; e++) {
      cost[problem.cross.index()[e]] += problem.cross.value()[e] * value;
    }
  }

  private void setBounds(int j, double lower, double upper) {
    problem.lower[j] = lower;
    problem.upper[j] = upper;
    variableChanged[j] = true;
    markRowsOf(j);
  }

  private void markRowsOf(int j) {
    for (int e = problem.columns.start()[j]; e < problem.columns.start()[j + 1]; e++) {
      rowChanged[problem.columns.index()[e]] = true;
    }
    anyChange = true;
  }

  private void removeRow(int i) {
    removedRow[i] = true;
    anyChange = true;
    for (int e = rows.start()[i]; e < rows.start()[i + 1]; e++) {
      int j = rows.index()[e];
      variableChanged[j] = true;
      if (isLeft(e) && --columnLength[j] == 1) {
        markRowsOf(j);
      }
    }
  }

  private void reduceRow(int i) {
    activity.measure(this, i);
    double lower = problem.rowLower[i];
    double upper = problem.rowUpper[i];
    if (activity.isRedundant(lower, upper)) {
      removeRow(i);
    } else if (problem.softness[i] > 0 || activity.terms == 0) {
      return;
    } else if (activity.terms == 1) {
      turnIntoBounds(i);
    } else if (activity.minimumIs(upper)) {
      force(i, 1);
    } else if (activity.maximumIs(lower)) {
      force(i, -1);
    } else {
      substituteFreeSingleton(i);
    }
  }

  private void turnIntoBounds(int i) {
    int e = rows.start()[i];
    while (!isLeft(e)) {
      e++;
    }
    int j = rows.index()[e];
    double value = rows.value()[e];
    double first = (problem.rowLower[i] - activity.fixed) / value;
    double second = (problem.rowUpper[i] - activity.fixed) / value;
    double lower = Math.max(problem.lower[j], Math.min(first, second));
    double upper = Math.min(problem.upper[j], Math.max(first, second));
    boolean setsLower = lower > problem.lower[j];
    boolean setsUpper = upper < problem.upper[j];
    double rounding = ROUNDING * (Math.abs(lower) + activity.fixedSize / Math.abs(value));
    if (Double.isFinite(lower) && Math.abs(upper - lower) <= rounding) {
      lower = setsLower && !setsUpper ? upper : lower;
      lower = ScalarFunctions.clip(lower, problem.lower[j], problem.upper[j]);
      upper = lower;
    }
    boolean overflowed = lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY;
    if (lower <= upper && !overflowed && (problem.logs[j] == 0 || upper > 0)) {
      postsolve.add(new Postsolve.SingletonRow(i, j, value, setsLower, setsUpper));
      removeRow(i);
      setBounds(j, lower, upper);
    }
  }

  /**
   * The row's upper bound (side 1) or lower bound (−1) is met only with each variable at a bound.
   */
  private void force(int i, double side) {
    int[] entries =
        IntStream.range(rows.start()[i], rows.start()[i + 1]).filter(this::isLeft).toArray();
    int[] variables = PrimitiveArrays.select(rows.index(), entries);
    if (Arrays.stream(variables).anyMatch(j -> problem.logs[j] > 0)) {
      return;
    }
    double[] values = PrimitiveArrays.select(rows.value(), entries);
    postsolve.add(new Postsolve.ForcingRow(i, side, variables, values));
    removeRow(i);
    for (int k = 0; k < variables.length; k++) {
      int j = variables[k];
      fix(j, side * values[k] > 0 ? problem.lower[j] : problem.upper[j]);
    }
  }

  /**
   * A variable that is in this row alone, and that the row keeps within its bounds, sets the row's
   * multiplier. The row then only says what the variable's value is.
   */
  private void substituteFreeSingleton(int i) {
    for (int e = rows.start()[i]; e < rows.start()[i + 1]; e++) {
      int j = rows.index()[e];
      double value = rows.value()[e];
      if (columnLength[j] != 1
          || !isLeft(e)
          || !hasLinearCost(j)
          || Math.abs(value) < MIN_PIVOT * activity.largest) {
        continue;
      }
      double multiplier = -cost[j] / value;
      double lower = problem.rowLower[i];
      double target =
          multiplier > 0 || (multiplier == 0 && Double.isInfinite(lower))
              ? problem.rowUpper[i]
              : lower;
      if (Math.abs(target) < BoundRules.FAR
          && activity.implies(target, value, problem.lower[j], problem.upper[j])) {
        int from = rows.start()[i];
        int to = rows.start()[i + 1];
        postsolve.add(
            new Postsolve.FreeSingleton(
                e - from,
                Arrays.copyOfRange(rows.index(), from, to),
                Arrays.copyOfRange(rows.value(), from, to),
                target));
        postsolve.setMultiplier(i, multiplier);
        removeRow(i);
        removedVariable[j] = true;
        for (int other = from; other < to; other++) {
          cost[rows.index()[other]] += rows.value()[other] * multiplier;
        }
        return;
      }
    }
  }

  /** Gives a row the tighter bounds of itself and of a copy that is {@code ratio} times it. */
  private void mergeRows(int kept, int copy, double ratio) {
    activity.measure(this, kept);
    double fixed = activity.fixed;
    activity.measure(this, copy);
    double first = (problem.rowLower[copy] - activity.fixed) / ratio + fixed;
    double second = (problem.rowUpper[copy] - activity.fixed) / ratio + fixed;
    double lower = Math.max(problem.rowLower[kept], Math.min(first, second));
    double upper = Math.min(problem.rowUpper[kept], Math.max(first, second));
    if (BoundRules.cross(lower, upper)
        || lower == Double.POSITIVE_INFINITY
        || upper == Double.NEGATIVE_INFINITY) {
      return;
    }
    postsolve.add(
        new Postsolve.DuplicateRow(
            kept, copy, ratio, lower > problem.rowLower[kept], upper < problem.rowUpper[kept]));
    problem.rowLower[kept] =
        BoundRules.cross(upper, lower) || Double.isInfinite(lower) ? lower : upper;
    problem.rowUpper[kept] = upper;
    rowChanged[kept] = true;
    removeRow(copy);
  }

  @Override
  public long bytes() {
    return problem.bytes() + rows.bytes() + 14L * cost.length;
  }
}
