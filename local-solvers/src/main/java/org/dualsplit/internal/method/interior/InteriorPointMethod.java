package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.interior.NewtonSolver.SolveAccuracy;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * A primal-dual interior-point method on the homogeneous {@link Embedding} of one presolved
 * scenario. It ends in an optimum or a ray, and needs no interior point to exist. Each step:
 *
 * <ol>
 *   <li>factors the Newton system, with the {@link ProximalWeights} on its diagonal;
 *   <li>solves for Mehrotra's predictor, which aims at μ = 0 with τ held;
 *   <li>where that is cut short, solves for the direction of τ, and adds it;
 *   <li>adds Mehrotra's corrector, which aims at a fraction of μ, and Gondzio's, which even out the
 *       products t z;
 *   <li>goes nearly to the first bound.
 * </ol>
 */
public final class InteriorPointMethod {
  /**
   * What the start found.
   *
   * @param value the typical size of a value, as {@code price} is of a price
   * @param prohibitive a cost past this size is left out of every typical size
   * @param isCurved true where the cost has quadratic or log terms
   */
  record Start(double value, double price, double prohibitive, boolean isCurved) {}

  /** The first of the {@link #scalars}, which no step changes. */
  private static final int FIXED_SCALARS = 5;

  private final WorkerGroup<InteriorIterate> workers;
  private final NewtonSolver solver;
  private final Start start;

  /** Curvature ties the prices to the values, so both must go equally far. */
  private final boolean takesEqualSteps;

  private final boolean isRetry;
  private Embedding embedding;

  /** The typical value and price. They follow the point's, but at most halve in a step. */
  private double valueScale;

  private double priceScale;

  /** As a step begins: the size of the point, its residuals, and μ. */
  private record Position(
      InteriorIterate.Sizes sizes, InteriorIterate.Residuals residuals, double mu) {}

  /** One worker's terms of that, and of the predictor's limits. */
  private record PositionTerms(
      double[] sums, InteriorIterate.Residuals residuals, BoundSlacks.@Nullable StepLimits limits)
      implements Serializable {}

  /** The lengths at which the direction so far meets a bound. */
  private double primalLimit;

  private double dualLimit;

  /** The workers must be at a point inside the bounds. */
  InteriorPointMethod(NewtonSolver solver, Start start, boolean isRetry) {
    this(solver, start, isRetry, new Embedding(Double.NaN));
    InteriorIterate.share(workers);
  }

  private InteriorPointMethod(
      NewtonSolver solver, Start start, boolean isRetry, Embedding embedding) {
    this.solver = solver;
    this.start = start;
    this.isRetry = isRetry;
    this.embedding = embedding;
    workers = solver.points();
    takesEqualSteps = start.isCurved || isRetry;
    valueScale = start.value;
    priceScale = start.price;
  }

  /** The driver's part of an {@link InteriorSnapshot}. Checkpoints store it in this order. */
  public double[] scalars() {
    return Stream.of(
            DoubleStream.of(
                start.value,
                start.price,
                start.prohibitive,
                start.isCurved ? 1 : 0,
                isRetry ? 1 : 0),
            embedding.numbers(),
            DoubleStream.of(valueScale, priceScale),
            solver.weights.numbers())
        .flatMapToDouble(numbers -> numbers)
        .toArray();
  }

  /** Goes on from such numbers, with the workers at the point that they belong to. */
  static InteriorPointMethod resume(NewtonSolver solver, double[] scalars) {
    Start start = new Start(scalars[0], scalars[1], scalars[2], scalars[3] > 0);
    InteriorPointMethod method =
        new InteriorPointMethod(solver, start, scalars[4] > 0, new Embedding(0));
    method.restore(scalars);
    return method;
  }

  private void restore(double[] scalars) {
    PrimitiveIterator.OfDouble numbers =
        Arrays.stream(scalars, FIXED_SCALARS, scalars.length).iterator();
    embedding = Embedding.restore(numbers);
    valueScale = numbers.nextDouble();
    priceScale = numbers.nextDouble();
    solver.weights.restore(numbers);
  }

  /** True where the point is running off along a ray. */
  public boolean showsRay() {
    return embedding.showsRay();
  }

  /** The size of a price for each unit of a value. */
  public double priceForValue() {
    return priceScale / valueScale;
  }

  /**
   * Takes one step. Returns the most that was left of μ or a residual, relative to the start and to
   * how far the point has grown; NaN where no further step is possible.
   */
  public double step() {
    if (!solver.reconsider()) {
      return Double.NaN;
    }
    if (solver.isIterative()) {
      return takeStep();
    }
    // With a factor, a step needs nothing of the driver, so the engine may run it as one job.
    NewtonSolver.Direct direct = solver.direct();
    double[] before = scalars();
    Stepped after =
        solver
            .states()
            .runProgram(
                states -> {
                  InteriorPointMethod copy = resume(new NewtonSolver(states, direct), before);
                  return new Stepped(copy.takeStep(), copy.scalars(), copy.solver.rounds());
                });
    restore(after.scalars);
    solver.addRounds(after.rounds);
    return after.left;
  }

  private record Stepped(double left, double[] scalars, int rounds) implements Serializable {}

  private double takeStep() {
    solver.factor(
        workers.job().then((point, mailbox) -> point.linearise()), start.price / start.value);
    double prohibitive = start.prohibitive;
    // A direct solve needs the position only once it has ended, and so measures it in the same job.
    Position known =
        solver.isIterative()
            ? position(
                workers
                    .job()
                    .report(
                        (point, mailbox) ->
                            new PositionTerms(point.sums(prohibitive), point.residuals(), null)))
            : null;
    Task.Report<InteriorIterate, PositionTerms> report =
        (point, mailbox) ->
            new PositionTerms(point.sums(prohibitive), point.residuals(), point.takePredictor());
    NewtonSolver.Pass<PositionTerms> predictor =
        solver.solve(
            (point, mailbox) -> point.setPredictorRightSide(),
            known == null ? 0 : accuracy(known).iterative(),
            report);
    Position position = known == null ? position(predictor.reports()) : known;
    InteriorIterate.Residuals residuals = position.residuals;
    double mu = position.mu;
    SolveAccuracy accuracy = accuracy(position);
    BoundSlacks.StepLimits affine = predict(solver.refine(predictor, accuracy, report), accuracy);
    double shorter = Math.min(1, Math.min(affine.primal(), affine.dual()));
    double reached =
        takesEqualSteps
            ? affine.mu(shorter, shorter)
            : affine.mu(Math.min(1, affine.primal()), Math.min(1, affine.dual()));
    double centring =
        ScalarFunctions.clip(Math.pow(reached / mu, 3), 0, InteriorTuning.MAX_CENTRING);
    // After a short affine step its second-order term is no guide.
    // A residual that lags behind μ is never made up, as steps near the bounds are short.
    double lag = isRetry ? InteriorTuning.MIN_GAP_FOR_RESIDUALS * residuals.priced() : 0;
    double target = Math.max(centring * mu, Math.min(mu, lag / (position.sizes.bounds() + 1)));
    correct(centring, target, Math.min(1, 10 * shorter), accuracy);
    int correctors = solver.correctors();
    while (correctors > 0 && improveCentrality(target, accuracy)) {
      correctors--;
    }
    move();

    double growth = Math.max(1, Math.max(valueScale / start.value, priceScale / start.price));
    double relativeMu = mu / (growth * growth * start.value * start.price);
    return relativeMu < InteriorTuning.MIN_RELATIVE_MU
        ? Double.NaN
        : Math.max(
            relativeMu,
            Math.max(residuals.primal() / start.value, residuals.dual() / start.price) / growth);
  }

  /** It also moves the typical value and price on. */
  private Position position(List<PositionTerms> terms) {
    InteriorIterate.Sizes sizes =
        InteriorIterate.Sizes.of(terms.stream().map(PositionTerms::sums).toList());
    if (Double.isNaN(embedding.kappa())) {
      // κ starts at the mean of the other products.
      embedding =
          new Embedding(
              sizes.complementarity() > 0
                  ? sizes.complementarity() / sizes.bounds()
                  : start.value * start.price);
    }
    valueScale = Math.max(sizes.value(), 0.5 * valueScale);
    priceScale = Math.max(sizes.price(), 0.5 * priceScale);
    return new Position(
        sizes,
        terms.stream()
            .map(PositionTerms::residuals)
            .reduce(InteriorIterate.Residuals::plus)
            .orElseThrow(),
        (sizes.complementarity() + embedding.kappa()) / (sizes.bounds() + 1));
  }

  private SolveAccuracy accuracy(Position position) {
    InteriorIterate.Residuals residuals = position.residuals;
    double mu = position.mu;
    // Residuals need fall no faster than μ does.
    return new SolveAccuracy(
        residuals.dual() + InteriorTuning.MIN_RELATIVE_RESIDUAL * priceScale + mu / valueScale,
        residuals.primal() + InteriorTuning.MIN_RELATIVE_RESIDUAL * valueScale + mu / priceScale,
        InteriorTuning.CG_FORCING_TERM * mu / priceScale);
  }

  /**
   * The direction of τ costs a solve, so τ is held while steps are long without it. It may only
   * fall: a rise would shrink the point, and one that is too small takes short steps. A retry never
   * holds it.
   */
  private BoundSlacks.StepLimits predict(
      NewtonSolver.Pass<PositionTerms> predictor, SolveAccuracy accuracy) {
    embedding.begin();
    solver.observe(predictor.solved(), accuracy);
    double gapChange = predictor.solved().gapChange();
    BoundSlacks.StepLimits held =
        limits(
            predictor.reports().stream()
                .map(terms -> Objects.requireNonNull(terms.limits))
                .toList());
    boolean isShort = Math.min(held.primal(), held.dual()) < InteriorTuning.SHORT_PREDICTOR;
    if (!isRetry && !(gapChange < 0 && (isShort || embedding.isFalling()))) {
      return held;
    }
    embedding.release(
        solve((point, mailbox) -> point.setTauRightSide(), accuracy, (point, mailbox) -> true)
            .solved()
            .gapChange());
    Embedding.Step step = embedding.stepFor(gapChange, 0, 0);
    embedding.add(step, 1, 1);
    double ofTau = step.tau();
    return limits(workers.job().report((point, mailbox) -> point.takeTauDirection(ofTau)));
  }

  private BoundSlacks.StepLimits limits(List<BoundSlacks.StepLimits> ofWorkers) {
    return ofWorkers.stream().reduce(embedding.limits(), BoundSlacks.StepLimits::plus);
  }

  private <R> NewtonSolver.Pass<R> solve(
      Task.Stage<InteriorIterate> setRightSide,
      SolveAccuracy accuracy,
      Task.Report<InteriorIterate, R> report) {
    return solver.refine(
        solver.solve(setRightSide, accuracy.iterative(), report), accuracy, report);
  }

  /** Mehrotra's corrector. It leaves the residuals the fraction that it leaves of μ. */
  private void correct(double centring, double target, double trust, SolveAccuracy accuracy) {
    double tauStep = embedding.tauStep();
    Corrector corrector =
        tryCorrector(
            -centring,
            slacks -> slacks.aimAtCentre(target, trust, tauStep),
            target - trust * embedding.secondOrder(),
            1,
            accuracy);
    accept(corrector, 0, 0);
  }

  /** Tries one centrality corrector, and returns true where it lengthened a step. */
  private boolean improveCentrality(double target, SolveAccuracy accuracy) {
    double primal = Math.min(1, primalLimit);
    double dual = Math.min(1, dualLimit);
    if (Math.min(primal, dual) >= InteriorTuning.LONG_ENOUGH_STEP) {
      return false;
    }
    double hopedPrimal =
        Math.min(1, InteriorTuning.STEP_GROWTH * primal + InteriorTuning.STEP_INCREMENT);
    double hopedDual =
        Math.min(1, InteriorTuning.STEP_GROWTH * dual + InteriorTuning.STEP_INCREMENT);
    double primalTau = embedding.primalTauAfter(hopedPrimal);
    double tauSquared = Math.max(0, primalTau) * Math.max(0, embedding.dualTauAfter(hopedDual));
    Corrector corrector =
        tryCorrector(
            0,
            slacks -> slacks.aimAtOutliers(target, hopedPrimal, hopedDual, tauSquared),
            BoundSlacks.towards(primalTau * embedding.kappaAfter(hopedDual), target),
            BoundSlacks.WEIGHTS.length,
            accuracy);
    accept(
        corrector,
        longest(corrector.limits, 0, primal),
        longest(corrector.limits, BoundSlacks.WEIGHTS.length, dual));
    return Math.min(1, primalLimit) + Math.min(1, dualLimit) > primal + dual;
  }

  /** A corrector's part in τ and κ, and the limits of {@link BoundSlacks#limitsWith}. */
  private record Corrector(Embedding.Step step, double[] limits) {}

  private Corrector tryCorrector(
      double share,
      InteriorIterate.Aim aim,
      double productChange,
      int tried,
      SolveAccuracy accuracy) {
    boolean holdsTau = embedding.holdsTau();
    NewtonSolver.Pass<double[]> pass =
        solve(
            (point, mailbox) -> {
              point.trackGap(!holdsTau);
              point.setRightSide(share, aim);
            },
            accuracy,
            (point, mailbox) -> holdsTau ? point.tryCorrector(0, tried) : new double[0]);
    solver.observe(pass.solved(), accuracy);
    Embedding.Step step = embedding.stepFor(pass.solved().gapChange(), share, productChange);
    double ofTau = step.tau();
    double[] limits =
        combine(
            holdsTau
                ? pass.reports()
                : workers.job().report((point, mailbox) -> point.tryCorrector(ofTau, tried)),
            Math::min);
    embedding.shorten(limits, step);
    int weights = BoundSlacks.WEIGHTS.length;
    for (int w = 0; takesEqualSteps && w < weights; w++) {
      limits[w] = Math.min(limits[w], limits[weights + w]);
      limits[weights + w] = limits[w];
    }
    return new Corrector(step, limits);
  }

  /** Adds a corrector's primal and dual parts, with the weights of these indices; −1 for none. */
  private void accept(Corrector corrector, int primal, int dual) {
    double primalWeight = primal < 0 ? 0 : BoundSlacks.WEIGHTS[primal];
    double dualWeight = dual < 0 ? 0 : BoundSlacks.WEIGHTS[dual];
    primalLimit = primal < 0 ? primalLimit : corrector.limits[primal];
    dualLimit = dual < 0 ? dualLimit : corrector.limits[BoundSlacks.WEIGHTS.length + dual];
    embedding.add(corrector.step, primalWeight, dualWeight);
    if (primal >= 0 || dual >= 0) {
      workers.defer((point, mailbox) -> point.addCorrection(primalWeight, dualWeight));
    }
  }

  /** The weight that gives the longest step, or −1 where none beats the present one. */
  private static int longest(double[] limits, int at, double present) {
    int best = -1;
    double length = present;
    for (int w = 0; w < BoundSlacks.WEIGHTS.length; w++) {
      double reached = Math.min(1, limits[at + w]);
      if (reached > length) {
        best = w;
        length = reached;
      }
    }
    return best;
  }

  private void move() {
    double alongPrimal = stepLength(primalLimit);
    double alongDual = stepLength(dualLimit);
    double primalTau = embedding.primalTauAfter(alongPrimal);
    double dualTau = embedding.dualTauAfter(alongDual);
    embedding.move(alongPrimal, alongDual);
    workers.defer((point, mailbox) -> point.move(alongPrimal, primalTau, alongDual, dualTau));
    InteriorIterate.share(workers);
  }

  /**
   * How far a step goes, given the length at which it meets a bound. The slack that ends a short
   * step would end the next one too if it came close to zero, so a shorter step keeps further away.
   */
  private static double stepLength(double limit) {
    double most = InteriorTuning.FRACTION_TO_BOUNDARY;
    double least = InteriorTuning.MIN_FRACTION_TO_BOUNDARY;
    return Math.min(1, limit * (least + (most - least) * Math.min(1, limit)));
  }

  static double[] combine(List<double[]> reports, DoubleBinaryOperator operator) {
    double[] all = reports.get(0).clone();
    reports
        .subList(1, reports.size())
        .forEach(report -> Arrays.setAll(all, i -> operator.applyAsDouble(all[i], report[i])));
    return all;
  }
}
