package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.dualsplit.internal.math.Magnitudes;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Mehrotra's start: the least change that meets the rows, and the duals that best cancel the
 * gradient, both moved well inside their bounds. Every size in it comes from the data, so it does
 * not depend on their units.
 */
final class LeastSquaresStart {
  /** Costs that lie this many doublings, a factor of 10⁹, above the next ones mark a ban. */
  private static final int PROHIBITIVE_GAP = 30;

  /** A bound that is this many typical values away would start the method far from a solution. */
  private static final double FAR = 1e6;

  /** Least squares can cancel all of the gradient, but the multipliers must start positive. */
  private static final double MIN_PRICE = 1e-3;

  private LeastSquaresStart() {}

  /**
   * The sizes of the data, as seen from the point nearest zero within the bounds.
   *
   * @param misses how far the rows are from being met
   * @param distances how far off the other bounds lie
   * @param unstopped the slopes that push a variable towards no bound
   */
  private record DataSizes(
      Magnitudes misses,
      Magnitudes distances,
      Magnitudes slopes,
      Magnitudes unstopped,
      Magnitudes curvatures,
      Magnitudes logWeights)
      implements Serializable {
    DataSizes() {
      this(
          new Magnitudes(),
          new Magnitudes(),
          new Magnitudes(),
          new Magnitudes(),
          new Magnitudes(),
          new Magnitudes());
    }

    DataSizes add(DataSizes other) {
      misses.addAll(other.misses);
      distances.addAll(other.distances);
      slopes.addAll(other.slopes);
      unstopped.addAll(other.unstopped);
      curvatures.addAll(other.curvatures);
      logWeights.addAll(other.logWeights);
      return this;
    }

    /** A typical value. The bounds count only where no row is missed, as many stand for none. */
    double value() {
      double ofCosts =
          slopes.isEmpty() || curvatures.isEmpty()
              ? 1
              : slopes.typicalOr(1) / curvatures.typicalOr(1);
      return misses.typicalOr(distances.quantileOr(0.25, ofCosts));
    }

    /**
     * The size past which a cost is a ban. A cost that no bound stops must be met by prices as
     * large. If one lies above the gap, the costs there are the real ones, and those below are
     * negligible.
     */
    double prohibitive() {
      double inGap = Math.scalb(slopes.belowGapOf(PROHIBITIVE_GAP), PROHIBITIVE_GAP / 2);
      return unstopped.isEmpty() || unstopped.largest() < inGap ? inGap : Double.POSITIVE_INFINITY;
    }

    /** A typical slope of the cost, among values of this size. */
    double price(double value) {
      double price =
          Math.max(
              slopes.below(prohibitive()).typicalOr(0),
              Math.max(curvatures.typicalOr(0) * value, logWeights.typicalOr(0) / value));
      return price > 0 ? price : 1;
    }
  }

  /** Moves the workers to the start, {@code depth} typical values inside the bounds. */
  static InteriorPointMethod.Start run(NewtonSolver solver, double depth) {
    WorkerGroup<InteriorIterate> workers = solver.points();
    DataSizes sample = sample(workers);
    double guess = sample.value();
    double weight = sample.price(guess) / guess;
    double prohibitive = sample.prohibitive();
    solver.factor(workers.job().then((point, mailbox) -> weigh(point, weight)), weight);
    for (boolean primal : new boolean[] {true, false}) {
      solver.solveOnce((point, mailbox) -> setRightSide(point, primal, prohibitive));
      workers.defer((point, mailbox) -> take(point, primal));
    }
    return moveInside(workers, sample, value -> depth);
  }

  /**
   * Starts from the workers' point, which solved a like problem. It lies on its bounds, where steps
   * are short, so it is moved a little inside them (Skajaa, Andersen and Ye, 2013).
   */
  static InteriorPointMethod.Start warm(NewtonSolver solver) {
    WorkerGroup<InteriorIterate> workers = solver.points();
    InteriorIterate.share(workers);
    workers.defer((point, mailbox) -> takeActivities(point));
    DataSizes sample = sample(workers);
    double missed = sample.misses.quantileOr(1, 0);
    // Steps stay short until the slacks are about as large as what the rows are missed by.
    return moveInside(
        workers,
        sample,
        value ->
            ScalarFunctions.clip(
                missed / value, InteriorTuning.MIN_WARM_DEPTH, InteriorTuning.MAX_WARM_DEPTH));
  }

  private static void takeActivities(InteriorIterate point) {
    ScaledProblem problem = point.problem;
    for (int i = 0, e = problem.variables; i < problem.ownRows; i++, e++) {
      point.values[e] = ScalarFunctions.clip(point.activity[i], problem.lower[e], problem.upper[e]);
    }
  }

  private static DataSizes sample(WorkerGroup<InteriorIterate> workers) {
    return InteriorIterate.addSharing(workers.job())
        .report((point, mailbox) -> sample(point))
        .stream()
        .reduce(new DataSizes(), DataSizes::add);
  }

  private static InteriorPointMethod.Start moveInside(
      WorkerGroup<InteriorIterate> workers, DataSizes sample, DoubleUnaryOperator depthForValue) {
    double guess = sample.value();
    double prohibitive = sample.prohibitive();
    List<double[][]> reports =
        InteriorIterate.addSharing(workers.job())
            .report(
                (point, mailbox) ->
                    new double[][] {
                      point.sums(prohibitive),
                      violations(point, prohibitive),
                      point.slacks.startSlacks(point.values, FAR * guess)
                    });
    InteriorIterate.Sizes sizes =
        InteriorIterate.Sizes.of(reports.stream().map(report -> report[0]).toList());
    double[] outside =
        InteriorPointMethod.combine(reports.stream().map(report -> report[1]).toList(), Math::max);
    double[] slacks =
        InteriorPointMethod.combine(
            reports.stream().map(report -> report[2]).toList(), Double::sum);
    double room = slacks[0] > 0 ? Math.exp(slacks[1] / slacks[0]) : 0;
    double largest = Math.max(room, Math.max(sizes.value(), outside[0]));
    double value = largest > 0 ? largest : guess;
    double depth = depthForValue.applyAsDouble(value);
    double price = Math.max(Math.max(sizes.price(), outside[1]), MIN_PRICE * sample.price(value));

    workers.defer(
        (point, mailbox) ->
            point.slacks.start(
                point.values, point.gradient, depth * value, depth * price, prohibitive));
    return new InteriorPointMethod.Start(
        value, price, prohibitive, !sample.curvatures.isEmpty() || !sample.logWeights.isEmpty());
  }

  private static DataSizes sample(InteriorIterate point) {
    ScaledProblem problem = point.problem;
    point.findGradient();
    DataSizes sample = new DataSizes();
    for (int i = 0, e = problem.variables; i < problem.ownRows; i++, e++) {
      sample.misses.add(
          Math.abs(ScalarFunctions.excess(point.activity[i], problem.lower[e], problem.upper[e])));
    }
    for (int s = 0; s < point.slacks.entity.length; s++) {
      sample.distances.add(point.slacks.distance(s, point.values));
    }
    for (int j = 0; j < problem.variables; j++) {
      sample.slopes.add(Math.abs(point.gradient[j]));
      sample.unstopped.add(point.isStopped(j) ? 0 : Math.abs(point.gradient[j]));
      sample.curvatures.add(problem.quadratic[j]);
      sample.logWeights.add(problem.logs[j]);
    }
    return sample;
  }

  /** With cross terms, the matrix is definite only with the rest of the Hessian. */
  private static void weigh(InteriorIterate point, double weight) {
    Arrays.fill(point.theta, weight);
    point.setDiagonal(point.problem.cross.entries() > 0);
  }

  private static void setRightSide(InteriorIterate point, boolean primal, double prohibitive) {
    double[] slopes = slopes(point, prohibitive);
    Arrays.setAll(point.system.rightSide, e -> primal ? 0 : -slopes[e]);
    point.eliminateRowValues(primal ? 1 : 0);
  }

  /** The gradient, without the prohibitive costs that push a variable towards a bound. */
  private static double[] slopes(InteriorIterate point, double prohibitive) {
    point.findGradient();
    double[] slopes = point.gradient.clone();
    for (int e = 0; e < slopes.length; e++) {
      slopes[e] = Math.abs(slopes[e]) > prohibitive && point.isStopped(e) ? 0 : slopes[e];
    }
    return slopes;
  }

  private static void take(InteriorIterate point, boolean primal) {
    ScaledProblem problem = point.problem;
    if (primal) {
      Kernels.scalar().add(point.values.length, 1, point.correction, 0, point.values, 0);
    } else {
      Kernels.scalar()
          .add(problem.ownRows, 1, point.system.solution, problem.variables, point.duals, 0);
    }
  }

  private static double[] violations(InteriorIterate point, double prohibitive) {
    return point.slacks.startViolations(point.values, slopes(point, prohibitive));
  }
}
