package org.dualsplit.internal.method.interior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * A worker's part of (H + Θ) dx + Aᵀdy = a, A dx − Δ dy = b. Vectors hold the home variables, then
 * the rows. The factor is of a regularised system, and serves to precondition the true one in a few
 * passes of generalised conjugate residuals.
 */
final class NewtonSystem implements SizedState {
  private static final long serialVersionUID = 1;

  /** A diagonal entry, in scaled units, that pins a variable or frees a row. */
  static final double HUGE_DIAGONAL = 1e40;

  final DualisedRows rows;
  final int variables;
  final int size;

  /** The scale of each variable's value, and of each row's activity. */
  final double[] unit;

  /** H's diagonal plus Θ, then Δ. */
  final double[] diagonal;

  /** The right side, and after a solve what is left of it. */
  final double[] rightSide;

  /** dx, then dy on every row held. */
  final double[] solution;

  private final KktSystem kkt;
  private final boolean[] kept;
  private final double[] inverse;
  private final double[] weight;
  private final double[] byVariable;
  private final double[] byRow;
  private final double[] dualSlope;
  private final List<double[]> corrections = new ArrayList<>();
  private final List<double[]> images = new ArrayList<>();
  private double crossTermWeight;

  /** What the factor adds to each own row's diagonal. */
  private double[] rowShifts = new double[0];

  /** The right side, while a refinement borrows its place. */
  private double[] savedRightSide = new double[0];

  private NewtonSystem(RuizScaling scaling, KktSystem kkt) {
    this.kkt = kkt;
    rows = scaling.dual();
    kept = keptVariables(rows.problem());
    variables = rows.problem().variables().home() * rows.problem().steps();
    size = variables + rows.own();
    unit = new double[size];
    Arrays.setAll(
        unit,
        e ->
            e < variables
                ? Math.sqrt(scaling.columns()[e])
                : 1 / Math.sqrt(scaling.rows()[e - variables]));
    diagonal = new double[size];
    rightSide = new double[size];
    weight = new double[size];
    solution = new double[variables + rows.held()];
    inverse = new double[scaling.columns().length];
    byVariable = new double[inverse.length];
    dualSlope = new double[inverse.length];
    byRow = new double[rows.held()];
  }

  /** Variables that would fill the normal equations if they were eliminated first. */
  private static boolean[] keptVariables(LocalProblem problem) {
    double dense = Math.max(100, 3 * Math.sqrt(problem.rows().count()));
    boolean[] kept = new boolean[problem.variables().count()];
    for (int j = 0; j < problem.variables().home(); j++) {
      kept[j] =
          problem.cross().length(j) > 0
              || problem.current().length(j) + problem.lagged().length(j) > dense;
    }
    return kept;
  }

  /** Orders the system and, unless it would take over {@code maxFlops}, sets it up. */
  static KktSystem.FactorCost prepare(
      WorkerGroup<InteriorState> workers, double maxEntries, double maxFlops) {
    KktSystem.FactorCost cost =
        KktSystem.connect(
            workers
                .job()
                .then((state, mailbox) -> order(state, maxEntries))
                .select(state -> state.ordered),
            maxEntries);
    if (cost.flops() < maxFlops) {
      RuizScaling.compute(workers.job().select(state -> state.scaling.get()));
      workers.defer(
          (state, mailbox) ->
              state.system.set(new NewtonSystem(state.scaling.get(), state.ordered.get())));
    }
    workers.defer(
        (state, mailbox) -> {
          state.scaling.clear();
          state.ordered.clear();
        });
    return cost;
  }

  private static void order(InteriorState state, double maxEntries) {
    CommonWorkerState worker = state.worker;
    DualisedRows rows =
        state.scaling.set(RuizScaling.unit(DualisedRows.withSoftBounds(worker))).dual();
    boolean[] all = new boolean[rows.problem().rows().count()];
    Arrays.fill(all, true);
    KktSystem.KktLayout layout =
        new KktSystem.KktLayout(
            rows.problem(), rows.boundary(worker.boundary()), all, keptVariables(rows.problem()));
    state.ordered.setOrClear(KktSystem.of(layout, List.of(), worker.kernels(), maxEntries));
  }

  /**
   * Factors the diagonal that has been set. {@link #finishFactor} follows after an exchange.
   *
   * @param primal added to a variable's entry, in scaled units, as {@code dual} is to a row's
   * @param relative true where {@code dual} is instead a fraction of the row's diagonal in the
   *     factor
   * @param crossShare 1 where H has its cross terms, else 0
   */
  void factor(double primal, double dual, boolean relative, double crossShare, Mailbox mailbox) {
    crossTermWeight = crossShare;

    int steps = rows.problem().steps();
    double[] ofVariables = new double[variables];
    for (int j = 0; j < variables; j++) {
      ofVariables[j] = diagonal[j] + primal / (unit[j] * unit[j]);
      inverse[j] = kept[j / steps] ? 0 : 1 / ofVariables[j];
    }
    if (relative) {
      rows.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SQUARED, inverse, byRow, 1);
    }
    rowShifts = new double[rows.own()];
    Arrays.setAll(
        rowShifts,
        i -> relative ? dual * byRow[i] : dual * unit[variables + i] * unit[variables + i]);
    double[] ofRows = new double[rows.own()];
    Arrays.setAll(ofRows, i -> diagonal[variables + i] + rowShifts[i]);
    kkt.refactor(
        new InverseHessian(inverse, List.of()),
        ofVariables,
        ofRows,
        crossTermWeight,
        PivotPolicy.DROP,
        mailbox);
  }

  void finishFactor(Mailbox mailbox) {
    kkt.factor().factorSeparator(mailbox, PivotPolicy.DROP);
  }

  /**
   * Solves for the right side that the job sets, and returns the passes taken.
   *
   * @param dualSlack the scaled size of error that is harmless in a, as {@code primalSlack} is in b
   * @param refinements how often each use of the factor is refined against the regularised system
   */
  static int solve(
      WorkerGroup<NewtonSystem> workers,
      Job<NewtonSystem> job,
      double dualSlack,
      double primalSlack,
      int refinements) {
    job.then((system, mailbox) -> system.begin(dualSlack, primalSlack));
    double error =
        refinedPass(job, refinements).sum((system, mailbox) -> system.applyFullCorrection())[0];
    int passes = 1;
    while (error > InteriorTuning.FORCING_TERM * InteriorTuning.FORCING_TERM
        && passes < InteriorTuning.MAX_KRYLOV_PASSES * (1 + refinements)) {
      double[] along =
          refinedPass(workers.job(), refinements).sum((system, mailbox) -> system.project());
      double[] sums = workers.job().sum((system, mailbox) -> system.orthogonalise(along));
      passes++;
      double gain = sums[1] * sums[1] / sums[0];
      // A nearly singular direction shows only once the passes have cleared the others.
      if (!(gain > (refinements > 0 ? 0 : 0.1 * error))) {
        break;
      }
      error =
          workers.job()
              .sum(
                  (system, mailbox) ->
                      system.applyCorrection(1 / Math.sqrt(sums[0]), sums[1] / sums[0]))[0];
    }
    return passes * (1 + refinements);
  }

  private void begin(double dualSlack, double primalSlack) {
    Arrays.setAll(
        weight,
        e -> Math.pow(e < variables ? unit[e] / dualSlack : 1 / (unit[e] * primalSlack), 2));
    Arrays.fill(solution, 0);
    corrections.clear();
    images.clear();
  }

  private static Job<NewtonSystem> refinedPass(Job<NewtonSystem> job, int refinements) {
    pass(job);
    for (int r = 0; r < refinements; r++) {
      job.then((system, mailbox) -> system.beginRefinement());
      pass(job).then((system, mailbox) -> system.endRefinement());
    }
    return job;
  }

  /** Replaces the right side by the residual of the newest correction in the regularised system. */
  private void beginRefinement() {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    savedRightSide = rightSide.clone();
    for (int e = 0; e < size; e++) {
      rightSide[e] -= image[e] - (e < variables ? 0 : rowShifts[e - variables] * correction[e]);
    }
  }

  private void endRefinement() {
    int last = images.size() - 1;
    Kernels.scalar()
        .add(solution.length, 1, corrections.remove(last), 0, corrections.get(last - 1), 0);
    Kernels.scalar().add(size, 1, images.remove(last), 0, images.get(last - 1), 0);
    System.arraycopy(savedRightSide, 0, rightSide, 0, size);
    savedRightSide = new double[0];
  }

  private static Job<NewtonSystem> pass(Job<NewtonSystem> job) {
    return job.then((system, mailbox) -> system.forward(mailbox))
        .exchange()
        .then((system, mailbox) -> system.kkt.factor().solveShared(1, mailbox))
        .exchange()
        .then((system, mailbox) -> system.backward(mailbox))
        .exchange()
        .then((system, mailbox) -> system.completeImage(mailbox));
  }

  private void forward(Mailbox mailbox) {
    for (int j = 0; j < variables; j++) {
      byVariable[j] = inverse[j] * rightSide[j];
    }
    rows.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, byVariable, byRow, 1);
    Kernels.scalar().add(rows.own(), -1, rightSide, variables, byRow, 0);
    kkt.factor().forward(byRow, byRow.length, rightSide, 1, mailbox);
  }

  private void backward(Mailbox mailbox) {
    LocalProblem problem = rows.problem();
    double[] correction = new double[solution.length];
    double[] image = new double[size];
    kkt.factor().backward(byRow, byRow.length, byVariable, 1, mailbox);
    System.arraycopy(byRow, 0, correction, variables, byRow.length);
    rows.matrix().multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, byRow, dualSlope, 1);
    for (int j = 0; j < variables; j++) {
      correction[j] =
          kept[j / problem.steps()] ? -byVariable[j] : inverse[j] * (rightSide[j] - dualSlope[j]);
    }
    for (int j = 0; j < variables; j++) {
      image[j] =
          diagonal[j] * correction[j]
              + dualSlope[j]
              + crossTermWeight * problem.cross().dot(j / problem.steps(), correction, 1, 0);
    }
    rows.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, correction, byRow, 1);
    rows.matrix().halo().sendPartials(byRow, problem.steps(), mailbox);
    corrections.add(correction);
    images.add(image);
  }

  private void completeImage(Mailbox mailbox) {
    rows.matrix().halo().addPartials(byRow, rows.problem().steps(), mailbox);
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    for (int e = variables; e < size; e++) {
      image[e] = byRow[e - variables] - diagonal[e] * correction[e];
    }
  }

  private double dot(double[] first, double[] second) {
    double sum = 0;
    for (int e = 0; e < size; e++) {
      sum += weight[e] * first[e] * second[e];
    }
    return sum;
  }

  private double[] applyFullCorrection() {
    double[] error = applyCorrection(1, 1);
    corrections.clear();
    images.clear();
    return error;
  }

  private double[] project() {
    double[] along = new double[images.size() - 1];
    Arrays.setAll(along, i -> dot(images.get(i), images.get(along.length)));
    return along;
  }

  /** Returns the new image's products with itself and with the right side. */
  private double[] orthogonalise(double[] along) {
    double[] image = images.get(along.length);
    for (int i = 0; i < along.length; i++) {
      Kernels.scalar().add(size, -along[i], images.get(i), 0, image, 0);
      Kernels.scalar()
          .add(solution.length, -along[i], corrections.get(i), 0, corrections.get(along.length), 0);
    }
    return new double[] {dot(image, image), dot(image, rightSide)};
  }

  /** Adds a multiple of the newest correction, rescales it, and returns the squared error. */
  private double[] applyCorrection(double rescale, double multiple) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    Kernels.scalar().add(solution.length, multiple, correction, 0, solution, 0);
    Kernels.scalar().add(size, -multiple, image, 0, rightSide, 0);
    Arrays.setAll(correction, e -> rescale * correction[e]);
    Arrays.setAll(image, e -> rescale * image[e]);
    return new double[] {dot(rightSide, rightSide)};
  }

  @Override
  public long bytes() {
    return kkt.bytes() + rows.bytes() + (64L + 16L * images.size()) * size;
  }
}
