package org.dualsplit.internal.method.primal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.DiagonalStepOperands;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.problem.LocalProblem;
import org.jspecify.annotations.Nullable;

/**
 * Minimises the Lagrangian over x for a panel of scenarios: (24) and (27). With dualSlope = Aᵀy,
 * each variable minimises ½ curvature x² + (dualSlope − offset) x, plus any terms of its {@link
 * PrimalStep}. The curvature and the offset include the proximal term.
 */
public final class LagrangianMinimiser implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int[] NO_LANES = {};

  /** A table, as the processor cannot predict which variables are on a bound. */
  private static final double[] SENSITIVITY_IF_HELD = {1, ProximalTuning.SENSITIVITY_AT_BOUND};

  public final double[] x;
  public final double[] dualSlope;
  final LoadedScenarios data;
  final double[] curvature;
  final double[] offset;

  /** The multipliers of the problem's rows that a step keeps. */
  final double[] kept;

  /** Where a dense step ended last time. */
  final double[] previous;

  private final LocalProblem problem;
  private final Kernels kernels;
  private final LagrangianRelaxation relaxation;
  private final double[] proximal;
  private final double[] centre;
  private final int size;
  private final int home;
  private final DiagonalStepOperands costs;

  /** By lane, the diagonal quadratic's value and then the drift, at the last x. */
  private double[] measures = new double[0];

  /** Takes over {@code start} as the first proximal centre. */
  public LagrangianMinimiser(
      CommonWorkerState worker, LagrangianRelaxation relaxation, double[] start) {
    problem = worker.problem();
    kernels = worker.kernels();
    data = worker.scenarios();
    this.relaxation = relaxation;
    size = relaxation.minCurvature.length;
    home = problem.variables().home() * problem.steps();
    ScenarioPanelPool panels = worker.panels();
    x = panels.allocate(size);
    dualSlope = panels.allocate(size);
    curvature = panels.allocate(size);
    offset = panels.allocate(size);
    proximal = panels.allocate(relaxation.isRegularised ? size : 0);
    centre = start;
    kept = panels.allocate(relaxation.keepsRows ? problem.rows().count() * problem.steps() : 0);
    previous = panels.allocate(relaxation.keepsLastPoint ? size : 0);
    int lanes = worker.lanes();

    for (int j = 0, i = 0; j < problem.variables().count(); j++) {
      double log = problem.variables().log()[j];
      for (int t = 0; t < problem.steps(); t++) {
        double own = problem.quadratic(j, t);
        double least = relaxation.minCurvature[j * problem.steps() + t];
        for (int k = 0; k < lanes; k++, i++) {
          double lacking = least - (log > 0 ? own + log / (data.upper[i] * data.upper[i]) : own);
          curvature[i] = own;
          offset[i] = own * data.reference[i] - data.linear[i];
          if (lacking > 0) {
            proximal[i] = lacking;
            curvature[i] += lacking;
            offset[i] += lacking * centre[i];
          }
        }
      }
    }
    costs =
        new DiagonalStepOperands(
            offset, dualSlope, curvature, data.lower, data.upper, proximal, centre, x);
    linearise(centre, 1, null, lanes);
  }

  private void linearise(double[] at, double sign, boolean @Nullable [] chosen, int lanes) {
    for (int j : relaxation.linearised) {
      for (int k = 0; k < lanes; k++) {
        offset[j * lanes + k] -=
            chosen == null || chosen[k] ? sign * problem.cross().dot(j, at, lanes, k) : 0;
      }
    }
  }

  /** Sets x from {@link #dualSlope}. */
  public void minimise(int lanes) {
    boolean clipOnly = relaxation.steps.isEmpty();
    kernels.clip(costs, clipOnly ? home * lanes : 0, size * lanes);
    for (PrimalStep step : relaxation.steps) {
      step.minimise(this, lanes);
    }
    measures = new double[2 * lanes];
    kernels.evaluateLagrangian(costs, clipOnly, home * lanes, lanes, measures);
  }

  /** The home variables' part of the Lagrangian by lane, up to a constant of the centre. */
  public double[] lagrangian(int lanes) {
    double[] value = Arrays.copyOf(measures, lanes);
    for (PrimalStep step : relaxation.steps) {
      step.addCost(this, lanes, value);
    }
    return value;
  }

  /** By lane, the squared distance of the home variables from the centre, in the proximal norm. */
  public double[] drift(int lanes) {
    return Arrays.copyOfRange(measures, lanes, 2 * lanes);
  }

  /** Moves the chosen lanes' centres to x. */
  public void recentre(boolean[] chosen) {
    int lanes = chosen.length;
    int[] moving =
        relaxation.isRegularised
            ? IntStream.range(0, lanes).filter(k -> chosen[k]).toArray()
            : NO_LANES;
    if (moving.length == 0) {
      return;
    }
    linearise(centre, -1, chosen, lanes);
    for (int at = 0; at < size * lanes; at += lanes) {
      for (int k : moving) {
        offset[at + k] += proximal[at + k] * (x[at + k] - centre[at + k]);
        centre[at + k] = x[at + k];
      }
    }
    linearise(centre, 1, chosen, lanes);
  }

  /**
   * Whether the proximal term gives a variable (as variable · steps + step) nearly all its
   * curvature.
   */
  public boolean isStiff(int cell) {
    return problem.quadratic(cell / problem.steps(), cell % problem.steps())
        < ProximalTuning.STIFF_FRACTION * relaxation.minCurvature[cell];
  }

  /** The proximal term's slope at one place of the panel. */
  public double proximalSlope(int at) {
    return proximal[at] * (x[at] - centre[at]);
  }

  /**
   * Replaces Aᵀy in a panel by the minimiser with no proximal term; stiff variables stay at x. The
   * cost must be a diagonal quadratic, with no row kept.
   */
  public void minimiseUnregularised(double[] panel, int lanes) {
    for (int cell = 0; cell < size; cell++) {
      int j = cell / problem.steps();
      double own = problem.quadratic(j, cell % problem.steps());
      double penalty = problem.variables().penalty()[j];
      boolean stiff = isStiff(cell);
      for (int i = cell * lanes; i < (cell + 1) * lanes; i++) {
        double slope = data.linear[i] + panel[i] - own * data.reference[i];
        panel[i] =
            stiff
                ? x[i]
                : penalty > 0
                    ? ScalarFunctions.soften(
                        -slope / own, own, slope, data.lower[i], data.upper[i], penalty)
                    : ScalarFunctions.clip(-slope / own, data.lower[i], data.upper[i]);
      }
    }
  }

  /** The derivative of each variable by its entry of Aᵀy, in size. */
  public void sensitivity(double[] out, int lanes) {
    double[] log = problem.variables().log();
    double[] lower = data.lower;
    double[] upper = data.upper;
    int width = problem.steps() * lanes;
    // One flat loop, since an inner one would often run only once.
    for (int i = 0, j = 0, end = width; i < log.length * width; i++) {
      if (i == end) {
        j++;
        end += width;
      }
      if (log[j] > 0) {
        out[i] = x[i] * x[i] / (curvature[i] * (x[i] * x[i]) + log[j]);
      } else {
        int held = (x[i] == lower[i] ? 1 : 0) | (x[i] == upper[i] ? 1 : 0);
        out[i] = SENSITIVITY_IF_HELD[held] / curvature[i];
      }
    }
  }

  /** How many home variables, over all lanes, would pass a bound if they were free to. */
  public int activeBounds(int lanes) {
    int count = 0;
    for (int i = 0; i < home * lanes; i++) {
      double free = (offset[i] - dualSlope[i]) / curvature[i];
      count += free < data.lower[i] || free > data.upper[i] ? 1 : 0;
    }
    return count;
  }

  /** Writes the multipliers of the own rows that the steps keep, and 0 for the others. */
  public void keptMultipliers(double[] out, int lanes) {
    if (relaxation.keepsRows) {
      System.arraycopy(kept, 0, out, 0, problem.rows().own() * problem.steps() * lanes);
    }
  }
}
