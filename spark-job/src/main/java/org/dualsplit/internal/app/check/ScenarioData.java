package org.dualsplit.internal.app.check;

import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;

/** A local problem's numbers as one scenario has them. */
final class ScenarioData {
  final LocalProblem problem;
  final LocalVariables variables;
  final LocalRows rows;
  final int steps;
  final double[] linear;
  final double[] lower;
  final double[] upper;
  final double[] reference;
  final double[] initial;
  final double[] rowLower;
  final double[] rowUpper;

  /** Sees one coefficient at one step. */
  interface TermVisitor {
    void visit(int rowCell, double coefficient);
  }

  ScenarioData(LocalProblem problem, int scenario) {
    this.problem = problem;
    variables = problem.variables();
    rows = problem.rows();
    steps = problem.steps();
    linear = changed(variables.linear(), ScenarioOverrides.Field.LINEAR, scenario);
    lower = changed(variables.lower(), ScenarioOverrides.Field.LOWER, scenario);
    upper = changed(variables.upper(), ScenarioOverrides.Field.UPPER, scenario);
    reference = changed(variables.reference(), ScenarioOverrides.Field.REFERENCE, scenario);
    initial = changed(variables.initial(), ScenarioOverrides.Field.INITIAL, scenario);
    rowLower = changed(rows.lower(), ScenarioOverrides.Field.ROW_LOWER, scenario);
    rowUpper = changed(rows.upper(), ScenarioOverrides.Field.ROW_UPPER, scenario);
  }

  private double[] changed(double[] base, ScenarioOverrides.Field field, int scenario) {
    ScenarioOverrides overrides = problem.overrides();
    double[] values = base;
    for (int e = overrides.start()[scenario]; e < overrides.start()[scenario + 1]; e++) {
      if (overrides.field()[e] == field.ordinal()) {
        values = values == base ? base.clone() : values;
        values[overrides.target()[e]] = overrides.value()[e];
      }
    }
    return values;
  }

  double curvature(int variable, int step) {
    return (step == steps - 1 ? variables.terminal() : variables.quadratic())[variable];
  }

  /** The point within the bounds that is nearest to the least of the quadratic cost, or to zero. */
  double origin(int variable, int step) {
    double curvature = curvature(variable, step);
    double least = curvature > 0 ? reference[variable] - linear[variable] / curvature : 0;
    return Math.min(upper[variable], Math.max(lower[variable], Double.isFinite(least) ? least : 0));
  }

  /** Visits a variable's column at one step, where step −1 is its initial value. */
  void column(int variable, int step, TermVisitor term) {
    if (step >= 0) {
      visit(problem.current(), variable, step, term);
    }
    if (step + 1 < steps) {
      visit(problem.lagged(), variable, step + 1, term);
    }
  }

  private void visit(SparseMatrix matrix, int variable, int rowStep, TermVisitor term) {
    for (int e = matrix.start()[variable]; e < matrix.start()[variable + 1]; e++) {
      term.visit(matrix.index()[e] * steps + rowStep, matrix.value()[e]);
    }
  }

  /** The column's product with numbers that are given by row and step. */
  DoubleDoubleSum columnTimes(int variable, int step, double[] byRow) {
    DoubleDoubleSum sum = new DoubleDoubleSum();
    column(variable, step, (cell, coefficient) -> sum.add(coefficient, byRow[cell]));
    return sum;
  }

  /** The Hessian's row, less its diagonal, times numbers that are given by variable and step. */
  DoubleDoubleSum crossTimes(int variable, int step, double[] byVariable) {
    SparseMatrix cross = problem.cross();
    DoubleDoubleSum sum = new DoubleDoubleSum();
    for (int e = cross.start()[variable]; e < cross.start()[variable + 1]; e++) {
      sum.add(cross.value()[e], byVariable[cross.index()[e] * steps + step]);
    }
    return sum;
  }
}
