package org.dualsplit.internal.method;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerValue;

/**
 * Turns a worker's part of a solved linear scenario into the two linear problems of crossover. Both
 * keep the matrix, and change only the costs and bounds of the scenario, which must be freshly
 * loaded, alone and unshifted.
 *
 * @param quantity the typical move of a variable, {@code slope} the typical cost and {@code
 *     leastSlope} the least, as the manual's Q, G and L
 */
public record OptimalFace(double quantity, double slope, double leastSlope)
    implements Serializable {
  /** What rounding leaves of a solve on the active set, against the typical value or price. */
  static final double ROUNDING = 1e-12;

  /** Under a warm start, a bound that was binding weighs this many times more. */
  private static final double KEPT_WEIGHT = 1e3;

  /** The prices' weights differ by this fraction, so that they decide nothing but ties. */
  private static final double TIE_BREAK = 1e-6;

  private static final double INF = Double.POSITIVE_INFINITY;

  /**
   * Adds to a job the problem of the vertex. Every optimum lies on the bounds that have a price or
   * a reduced cost, so those become equalities. The new cost is the distance from each other bound,
   * with a weight that is hashed from its name. That leaves no ties, so the optimum is a vertex
   * (Ge, Wang, Xiong and Ye, 2021).
   */
  public <S> void restrictToFace(
      Job<S> job,
      Job.Selector<S, CommonWorkerState> worker,
      Job.Selector<S, LocalSolution> optimum) {
    WorkerValue<BindingBounds> bounds =
        job.make((state, mailbox) -> new BindingBounds(worker.of(state), this, optimum.of(state)));
    BindingBounds.fix(job.select(bounds));
    job.select(worker)
        .then(
            (state, mailbox) -> {
              bounds.take(mailbox);
              state.halo().sendCopies(rowWeights(state), state.problem().steps(), mailbox);
            })
        .exchange()
        .then(OptimalFace::weighDistances);
  }

  private static void weighDistances(CommonWorkerState worker, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    double[] ofRows = rowWeights(worker);
    worker.halo().receiveCopies(ofRows, problem.steps(), mailbox);
    worker
        .matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, ofRows, data.linear, 1);
    PrimalDualPoint start = worker.start(data.scenario(0));
    for (int j = 0; j < problem.variables().home() * problem.steps(); j++) {
      double before = start == null ? Double.NaN : start.values()[j];
      double wasAt = before <= data.lower[j] ? 1 : before >= data.upper[j] ? -1 : 0;
      data.linear[j] +=
          weight(data.lower[j], data.upper[j], wasAt)
              * (1 + hash(problem.variables().names(), j, problem.steps()));
    }
    data.noteChange();
  }

  private static double[] rowWeights(CommonWorkerState worker) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    PrimalDualPoint start = worker.start(data.scenario(0));
    double[] weights = new double[problem.rows().count() * problem.steps()];
    for (int i = 0; i < problem.rows().own() * problem.steps(); i++) {
      // A row may have the name of a variable, so its hash counts downwards.
      weights[i] =
          weight(data.rowLower[i], data.rowUpper[i], start == null ? 0 : start.prices()[i])
              * (2 - hash(problem.rows().names(), i, problem.steps()))
              / norm(worker, i);
    }
    return weights;
  }

  /**
   * Positive draws a value to its lower bound, and negative to its upper. The sign of {@code wasAt}
   * says in the same way which one was binding in the warm start.
   */
  private static double weight(double lower, double upper, double wasAt) {
    if (lower == upper) {
      return 0;
    }
    if ((wasAt > 0 && lower > -INF) || (wasAt < 0 && upper < INF)) {
      return Math.copySign(KEPT_WEIGHT, wasAt);
    }
    // A far lower bound was most likely written to mean none, so a nearer upper one is preferred.
    return lower > -BoundRules.FAR || (lower > -INF && upper > BoundRules.FAR)
        ? 1
        : upper < INF ? -1 : 0;
  }

  /**
   * Makes the problem of the least prices. The optimal prices are those that are complementary to
   * the optimum, and the dual of minimising Σ|price| over them is
   *
   * <pre>
   * minimise costᵀd,  where d may not cross a variable's binding bound,
   *                   and A d may cross a row's by at most 1.
   * </pre>
   */
  public void restrictToDirections(CommonWorkerState worker, LocalSolution optimum) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    for (int j = 0; j < problem.variables().home() * problem.steps(); j++) {
      double value = optimum.point().values()[j];
      data.lower[j] = value <= data.lower[j] ? 0 : -INF;
      data.upper[j] = value >= data.upper[j] ? 0 : INF;
    }
    for (int i = 0; i < optimum.activities().length; i++) {
      double room = 1 + TIE_BREAK * hash(problem.rows().names(), i, problem.steps());
      boolean atLower = binds(worker, optimum, i, data.rowLower[i]);
      data.rowUpper[i] = binds(worker, optimum, i, data.rowUpper[i]) ? room : INF;
      data.rowLower[i] = atLower ? -room : -INF;
    }
    data.noteChange();
  }

  private boolean binds(CommonWorkerState worker, LocalSolution optimum, int row, double bound) {
    LoadedScenarios data = worker.scenarios();
    double activity = optimum.activities()[row];
    return data.rowLower[row] == data.rowUpper[row]
        || Math.abs(activity - bound)
            <= 10 * ROUNDING * (quantity * norm(worker, row) + Math.abs(activity));
  }

  /**
   * This worker's binding rows, less its variables off their bounds. At a vertex the sum over all
   * workers is never negative, and the prices are unique where it is 0.
   */
  public double degeneracy(CommonWorkerState worker, LocalSolution optimum) {
    LoadedScenarios data = worker.scenarios();
    double count = 0;
    for (int i = 0; i < optimum.activities().length; i++) {
      count +=
          binds(worker, optimum, i, data.rowLower[i]) || binds(worker, optimum, i, data.rowUpper[i])
              ? 1
              : 0;
    }
    for (int j = 0; j < optimum.reducedCosts().length; j++) {
      double value = optimum.point().values()[j];
      count -= value > data.lower[j] && value < data.upper[j] ? 1 : 0;
    }
    return count;
  }

  /** The values, with those that only rounding parts from a bound or a whole number set to it. */
  public double[] roundValues(CommonWorkerState worker, double[] values) {
    LoadedScenarios data = worker.scenarios();
    double[] rounded = new double[values.length];
    for (int j = 0; j < values.length; j++) {
      double lower = data.shift == null ? data.lower[j] : data.shift.lower[j];
      double upper = data.shift == null ? data.upper[j] : data.shift.upper[j];
      double move = Math.abs(values[j] - ScalarFunctions.clip(0, lower, upper));
      double nearest = values[j] - lower <= upper - values[j] ? lower : upper;
      double error = ROUNDING * (move + quantity) + 8 * Math.ulp(values[j]);
      rounded[j] =
          Math.min(values[j] - lower, upper - values[j]) <= error
              ? nearest
              : whole(values[j], error);
    }
    return rounded;
  }

  /** The same for the prices. One that balances the least cost is no rounding, however small. */
  public double[] roundPrices(CommonWorkerState worker, double[] prices) {
    double[] rounded = new double[prices.length];
    Arrays.setAll(
        rounded,
        i -> whole(prices[i], ROUNDING * (Math.abs(prices[i]) + leastSlope / norm(worker, i))));
    return rounded;
  }

  /** Among huge numbers, a true fraction may be within the error. So it is capped. */
  private static double whole(double value, double error) {
    double nearest = Math.rint(value);
    return Math.abs(value - nearest) <= Math.min(error, 1e-8 + 8 * Math.ulp(value))
        ? nearest + 0.0
        : value;
  }

  private static double norm(CommonWorkerState worker, int row) {
    return Math.sqrt(worker.squaredRowNorms()[row]);
  }

  /** A number in [0, 1) that depends on a cell's name and step alone. */
  private static double hash(PackedNames names, int cell, int steps) {
    long bits =
        HashCommon.murmurHash3(
            ((long) NameIndex.hash(names, cell / steps) << Integer.SIZE) + cell % steps + 1);
    return (bits >>> 11) * 0x1p-53;
  }
}
