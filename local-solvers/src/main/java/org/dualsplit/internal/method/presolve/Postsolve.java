package org.dualsplit.internal.method.presolve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;

/**
 * Undoes the reductions of {@link Presolve}, last first. A removed row gets the multiplier that the
 * bound which replaced it would have had. As the multipliers grow along a certificate of
 * infeasibility the costs cease to matter, so the same steps restore the certificate.
 */
final class Postsolve implements Serializable {
  private static final long serialVersionUID = 1;

  /** One reduction, which completes a point of the problem that it left. */
  interface Reduction extends Serializable {
    void undo(ExpandedProblem problem, double[] values, double[] multipliers);
  }

  /** A row with one term, which became that variable's lower bound, upper bound or both. */
  record SingletonRow(
      int row, int variable, double coefficient, boolean setsLower, boolean setsUpper)
      implements Reduction {
    @Override
    public void undo(ExpandedProblem problem, double[] values, double[] multipliers) {
      double slope = problem.slope(variable, values, multipliers);
      if (slope > 0 ? setsLower : setsUpper) {
        multipliers[row] = -slope / coefficient;
      }
    }
  }

  /** A row that fixed its variables. Its multiplier is the least that presses each on its bound. */
  record ForcingRow(int row, double side, int[] variables, double[] coefficients)
      implements Reduction {
    @Override
    public void undo(ExpandedProblem problem, double[] values, double[] multipliers) {
      double size = 0;
      for (int k = 0; k < variables.length; k++) {
        size =
            Math.max(
                size, -side * problem.slope(variables[k], values, multipliers) / coefficients[k]);
      }
      multipliers[row] = side * size;
    }
  }

  /** A row that was merged into another, of which it is a multiple. */
  record DuplicateRow(int kept, int copy, double ratio, boolean setsLower, boolean setsUpper)
      implements Reduction {
    @Override
    public void undo(ExpandedProblem problem, double[] values, double[] multipliers) {
      if (multipliers[kept] > 0 ? setsUpper : setsLower) {
        multipliers[copy] = multipliers[kept] / ratio;
        multipliers[kept] = 0;
      }
    }
  }

  /** The variable of one of a row's terms takes the value that makes the row equal a target. */
  record FreeSingleton(int term, int[] variables, double[] coefficients, double target)
      implements Reduction {
    @Override
    public void undo(ExpandedProblem problem, double[] values, double[] multipliers) {
      double rest = target;
      for (int k = 0; k < variables.length; k++) {
        rest -= k == term || coefficients[k] == 0 ? 0 : coefficients[k] * values[variables[k]];
      }
      int j = variables[term];
      values[j] =
          ScalarFunctions.clip(rest / coefficients[term], problem.lower[j], problem.upper[j]);
    }
  }

  final ExpandedProblem problem;
  private final List<Reduction> reductions = new ArrayList<>();

  /** By row: the multiplier that a free singleton set, and that the costs now include. */
  private final double[] knownMultipliers;

  Postsolve(ExpandedProblem problem) {
    this.problem = problem;
    knownMultipliers = new double[problem.rows()];
  }

  void add(Reduction reduction) {
    reductions.add(reduction);
  }

  void setMultiplier(int row, double multiplier) {
    knownMultipliers[row] = multiplier;
  }

  /** Writes what is known before any solving: fixed values, and the multipliers of removed rows. */
  void begin(double[] values, double[] multipliers) {
    System.arraycopy(problem.lower, 0, values, 0, problem.variables());
    System.arraycopy(knownMultipliers, 0, multipliers, 0, knownMultipliers.length);
  }

  /** Follows {@link #begin}, once the point of the reduced problem has been written over it. */
  void complete(double[] values, double[] multipliers) {
    for (int k = reductions.size() - 1; k >= 0; k--) {
      reductions.get(k).undo(problem, values, multipliers);
    }
  }
}
