package org.dualsplit.internal.check;

import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.model.Variables;

/** A share's numbers as one scenario has them. */
final class ScenarioData {
  final Share share;
  final Variables variables;
  final Rows rows;
  final int steps;
  final double[] linear;
  final double[] lower;
  final double[] upper;
  final double[] reference;
  final double[] initial;
  final double[] rowLower;
  final double[] rowUpper;

  /** Sees one coefficient at one step. */
  interface Term {
    void visit(int rowCell, double coefficient);
  }

  ScenarioData(Share share, int scenario) {
    this.share = share;
    variables = share.variables();
    rows = share.rows();
    steps = share.steps();
    linear = changed(variables.linear(), Overrides.Field.LINEAR, scenario);
    lower = changed(variables.lower(), Overrides.Field.LOWER, scenario);
    upper = changed(variables.upper(), Overrides.Field.UPPER, scenario);
    reference = changed(variables.reference(), Overrides.Field.REFERENCE, scenario);
    initial = changed(variables.initial(), Overrides.Field.INITIAL, scenario);
    rowLower = changed(rows.lower(), Overrides.Field.ROW_LOWER, scenario);
    rowUpper = changed(rows.upper(), Overrides.Field.ROW_UPPER, scenario);
  }

  private double[] changed(double[] base, Overrides.Field field, int scenario) {
    Overrides overrides = share.overrides();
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
  void column(int variable, int step, Term term) {
    if (step >= 0) {
      visit(share.current(), variable, step, term);
    }
    if (step + 1 < steps) {
      visit(share.lagged(), variable, step + 1, term);
    }
  }

  private void visit(Sparse matrix, int variable, int rowStep, Term term) {
    for (int e = matrix.start()[variable]; e < matrix.start()[variable + 1]; e++) {
      term.visit(matrix.index()[e] * steps + rowStep, matrix.value()[e]);
    }
  }

  /** The column's product with numbers that are given by row and step. */
  Sum columnTimes(int variable, int step, double[] byRow) {
    Sum sum = new Sum();
    column(variable, step, (cell, coefficient) -> sum.add(coefficient, byRow[cell]));
    return sum;
  }

  /** The Hessian's row, less its diagonal, times numbers that are given by variable and step. */
  Sum crossTimes(int variable, int step, double[] byVariable) {
    Sparse cross = share.cross();
    Sum sum = new Sum();
    for (int e = cross.start()[variable]; e < cross.start()[variable + 1]; e++) {
      sum.add(cross.value()[e], byVariable[cross.index()[e] * steps + step]);
    }
    return sum;
  }
}
