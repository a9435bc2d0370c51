package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;

/**
 * The numbers of a base problem as one node of a {@link ScenarioTree} has them, unweighted. Each is
 * by cell: a variable or row, times the steps, plus the step. The rows' bounds have the initial
 * states taken out.
 */
public record NodeData(
    double[] quadratic,
    double[] reference,
    double[] linear,
    double[] constant,
    double[] log,
    double[] lower,
    double[] upper,
    double[] penalty,
    double[] rowLower,
    double[] rowUpper,
    double[] rowPenalty)
    implements Serializable {

  public static NodeData of(LocalProblem written, int node) {
    LocalProblem base = written.withCurvatureOf(node);
    ScenarioOverrides changes = base.overrides();
    LocalVariables variables = base.variables();
    LocalRows rows = base.rows();
    int steps = base.steps();
    double[] rowLower = changes.byStep(rows.lower(), Field.ROW_LOWER, node, steps);
    double[] rowUpper = changes.byStep(rows.upper(), Field.ROW_UPPER, node, steps);
    SparseMatrix lagged = base.lagged();
    double[] initial = changes.byStep(variables.initial(), Field.INITIAL, node, 1);
    for (int j = 0; j < variables.count(); j++) {
      for (int e = lagged.start()[j]; e < lagged.start()[j + 1]; e++) {
        rowLower[lagged.index()[e] * steps] -= lagged.value()[e] * initial[j];
        rowUpper[lagged.index()[e] * steps] -= lagged.value()[e] * initial[j];
      }
    }
    double[] quadratic = new double[variables.count() * steps];
    Arrays.setAll(quadratic, cell -> base.quadratic(cell / steps, cell % steps));
    return new NodeData(
        quadratic,
        changes.byStep(variables.reference(), Field.REFERENCE, node, steps),
        changes.byStep(variables.linear(), Field.LINEAR, node, steps),
        repeated(variables.constant(), steps),
        repeated(variables.log(), steps),
        changes.byStep(variables.lower(), Field.LOWER, node, steps),
        changes.byStep(variables.upper(), Field.UPPER, node, steps),
        repeated(variables.penalty(), steps),
        rowLower,
        rowUpper,
        repeated(rows.penalty(), steps));
  }

  private static double[] repeated(double[] byLine, int steps) {
    double[] byCell = new double[byLine.length * steps];
    Arrays.setAll(byCell, cell -> byLine[cell / steps]);
    return byCell;
  }

  /** What a variable costs at a value, cross terms aside. */
  public double cost(int cell, double x) {
    double distance = x - reference[cell];
    double excess = ScalarFunctions.excess(x, lower[cell], upper[cell]);
    return constant[cell]
        + linear[cell] * x
        + (quadratic[cell] * distance * distance + penalty[cell] * excess * excess) / 2
        - (log[cell] > 0 ? log[cell] * Math.log(x) : 0);
  }

  /** What a row costs at an activity. */
  public double rowCost(int cell, double activity) {
    double excess =
        rowPenalty[cell] > 0 ? ScalarFunctions.excess(activity, rowLower[cell], rowUpper[cell]) : 0;
    return rowPenalty[cell] * excess * excess / 2;
  }
}
