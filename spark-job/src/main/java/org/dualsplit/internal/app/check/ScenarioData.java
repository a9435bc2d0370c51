package org.dualsplit.internal.app.check;

import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;

/** A local problem's numbers as one scenario has them. Those that may vary are by cell. */
final class ScenarioData {
  final LocalProblem problem;
  final LocalVariables variables;
  final LocalRows rows;
  final int steps;
  final double[] linear;
  final double[] lower;
  final double[] upper;
  final double[] reference;

  final double[] rowLower;
  final double[] rowUpper;

  /** By variable. */
  final double[] initial;

  /** Sees one coefficient at one step. */
  interface TermVisitor {
    void visit(int rowCell, double coefficient);
  }

  ScenarioData(LocalProblem written, int scenario) {
    problem =
        written
            .withCurvatureOf(scenario)
            .withCoefficientsOf(written.overrides().coefficients(), scenario);
    variables = problem.variables();
    rows = problem.rows();
    steps = problem.steps();
    ScenarioOverrides changes = problem.overrides();
    linear = changes.byStep(variables.linear(), Field.LINEAR, scenario, steps);
    lower = changes.byStep(variables.lower(), Field.LOWER, scenario, steps);
    upper = changes.byStep(variables.upper(), Field.UPPER, scenario, steps);
    reference = changes.byStep(variables.reference(), Field.REFERENCE, scenario, steps);
    rowLower = changes.byStep(rows.lower(), Field.ROW_LOWER, scenario, steps);
    rowUpper = changes.byStep(rows.upper(), Field.ROW_UPPER, scenario, steps);
    initial = changes.byStep(variables.initial(), Field.INITIAL, scenario, 1);
  }

  /** Moves the bounds outwards by a repair's changes. */
  ScenarioData loosened(List<Conflict> changes) {
    for (Conflict change : changes) {
      double[] bounds =
          change.ofRow() ? (change.upper() ? rowUpper : rowLower) : change.upper() ? upper : lower;
      bounds[change.cell()] += change.upper() ? change.change() : -change.change();
    }
    return this;
  }

  double curvature(int variable, int step) {
    return (step == steps - 1 ? variables.terminal() : variables.quadratic())[variable];
  }

  /** The point within the bounds that is nearest to the least of the quadratic cost, or to zero. */
  double origin(int variable, int step) {
    double curvature = curvature(variable, step);
    int cell = variable * steps + step;
    double least = curvature > 0 ? reference[cell] - linear[cell] / curvature : 0;
    return Math.min(upper[cell], Math.max(lower[cell], Double.isFinite(least) ? least : 0));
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

  /** The column's product with weights on the rows. */
  DoubleDoubleSum columnTimes(int variable, int step, RowWeights weights) {
    DoubleDoubleSum sum = new DoubleDoubleSum();
    int firstProxy = problem.routes().firstProxy() * steps;
    column(
        variable,
        step,
        (cell, coefficient) -> {
          if (cell < firstProxy) {
            sum.add(coefficient, weights.byRow()[cell]);
          } else {
            sum.add(coefficient, weights.byProxy().get(cell - firstProxy));
          }
        });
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

  VariableCost cost(int variable, int step) {
    int cell = variable * steps + step;
    return new VariableCost(
        curvature(variable, step),
        reference[cell],
        variables.log()[variable],
        lower[cell],
        upper[cell],
        variables.penalty()[variable]);
  }
}
