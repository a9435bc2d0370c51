package org.dualsplit.internal.interior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Boundary;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Job;
import org.dualsplit.internal.primal.DualRows;

/**
 * A worker's part of (H + Θ) dx + Aᵀdy = a, A dx − Δ dy = b. Vectors hold the home variables, then
 * the rows. The factor is of a regularised system, and serves to precondition the true one in a few
 * passes of generalised conjugate residuals.
 */
final class NewtonSystem implements Resident {
  private static final long serialVersionUID = 1;

  /** A diagonal entry, in scaled units, that pins a variable or frees a row. */
  static final double RIGID = 1e40;

  private static final int MOST_PASSES = 8;
  private static final double ACCURATE = 1e-2;

  final DualRows rows;
  final int variables;
  final int size;

  /** The scale of each variable's value, and of each row's activity. */
  final double[] unit;

  /** H's diagonal plus Θ, then Δ. */
  final double[] diagonal;

  /** The right side, and after a solve what is left of it. */
  final double[] side;

  /** dx, then dy on every row held. */
  final double[] solution;

  private final Saddle saddle;
  private final boolean[] kept;
  private final double[] inverse;
  private final double[] weight;
  private final double[] byVariable;
  private final double[] byRow;
  private final double[] pull;
  private final List<double[]> corrections = new ArrayList<>();
  private final List<double[]> images = new ArrayList<>();
  private double cross;

  /** What the factor adds to each own row's diagonal. */
  private double[] rowShifts = new double[0];

  /** The right side, while a refinement borrows its place. */
  private double[] heldSide = new double[0];

  private NewtonSystem(Scaling scaling, Saddle saddle) {
    this.saddle = saddle;
    rows = scaling.dual();
    kept = keptVariables(rows.share());
    variables = rows.share().variables().home() * rows.share().steps();
    size = variables + rows.own();
    unit = new double[size];
    Arrays.setAll(
        unit,
        e ->
            e < variables
                ? Math.sqrt(scaling.columns()[e])
                : 1 / Math.sqrt(scaling.rows()[e - variables]));
    diagonal = new double[size];
    side = new double[size];
    weight = new double[size];
    solution = new double[variables + rows.held()];
    inverse = new double[scaling.columns().length];
    byVariable = new double[inverse.length];
    pull = new double[inverse.length];
    byRow = new double[rows.held()];
  }

  /** Variables that would fill the normal equations if they were eliminated first. */
  private static boolean[] keptVariables(Share share) {
    double dense = Math.max(100, 3 * Math.sqrt(share.rows().count()));
    boolean[] kept = new boolean[share.variables().count()];
    for (int j = 0; j < share.variables().home(); j++) {
      kept[j] =
          share.cross().length(j) > 0
              || share.current().length(j) + share.lagged().length(j) > dense;
    }
    return kept;
  }

  /** Orders the system and, unless it would take over {@code mostFlops}, sets it up. */
  static Saddle.Cost prepare(Crew crew, double mostEntries, double mostFlops) {
    Saddle.Cost cost =
        Saddle.order(
            crew,
            mostEntries,
            part -> {
              DualRows rows =
                  part.put(Scaling.class, Scaling.unit(DualRows.withSoftBounds(part))).dual();
              boolean[] all = new boolean[rows.share().rows().count()];
              Arrays.fill(all, true);
              Saddle.Span span =
                  new Saddle.Span(
                      rows.share(),
                      rows.boundary(part.get(Boundary.class)),
                      all,
                      keptVariables(rows.share()));
              return Saddle.of(span, List.of(), part.kernels(), mostEntries);
            });
    if (cost.flops() < mostFlops) {
      Scaling.compute(crew);
      crew.defer(
          (part, mail) ->
              part.put(
                  NewtonSystem.class,
                  new NewtonSystem(part.get(Scaling.class), part.get(Saddle.class))));
    }
    crew.defer((part, mail) -> part.remove(Scaling.class));
    crew.defer((part, mail) -> part.remove(Saddle.class));
    return cost;
  }

  /**
   * Factors the diagonal that has been set. {@link #finishFactor} follows after an exchange.
   *
   * @param primal added to a variable's entry, in scaled units, as {@code dual} is to a row's
   * @param relative true where {@code dual} is instead a share of the row's diagonal in the factor
   * @param crossShare 1 where H has its cross terms, else 0
   */
  void factor(double primal, double dual, boolean relative, double crossShare, Mail mail) {
    cross = crossShare;

    int steps = rows.share().steps();
    double[] ofVariables = new double[variables];
    for (int j = 0; j < variables; j++) {
      ofVariables[j] = diagonal[j] + primal / (unit[j] * unit[j]);
      inverse[j] = kept[j / steps] ? 0 : 1 / ofVariables[j];
    }
    if (relative) {
      rows.coupling().homeActivity(Bundles.Form.SQUARED, inverse, byRow, 1);
    }
    rowShifts = new double[rows.own()];
    Arrays.setAll(
        rowShifts,
        i -> relative ? dual * byRow[i] : dual * unit[variables + i] * unit[variables + i]);
    double[] ofRows = new double[rows.own()];
    Arrays.setAll(ofRows, i -> diagonal[variables + i] + rowShifts[i]);
    saddle.refactor(
        new Curvature(inverse, List.of()), ofVariables, ofRows, cross, Pivots.DROP, mail);
  }

  void finishFactor(Mail mail) {
    saddle.factor().factorSeparator(mail, Pivots.DROP);
  }

  /**
   * Solves for the side that the job sets, and returns the passes taken.
   *
   * @param dualSlack the scaled size of error that is harmless in a, as {@code primalSlack} is in b
   * @param refinements how often each use of the factor is refined against the regularised system
   */
  static int solve(Crew crew, Job job, double dualSlack, double primalSlack, int refinements) {
    job.then((part, mail) -> part.get(NewtonSystem.class).begin(dualSlack, primalSlack));
    double error =
        refinedPass(job, refinements)
            .sum((part, mail) -> part.get(NewtonSystem.class).takeWhole())[0];
    int passes = 1;
    while (error > ACCURATE * ACCURATE && passes < MOST_PASSES * (1 + refinements)) {
      double[] along =
          refinedPass(crew.job(), refinements)
              .sum((part, mail) -> part.get(NewtonSystem.class).project());
      double[] sums =
          crew.job().sum((part, mail) -> part.get(NewtonSystem.class).orthogonalise(along));
      passes++;
      double gain = sums[1] * sums[1] / sums[0];
      // A nearly singular direction shows only once the passes have cleared the others.
      if (!(gain > (refinements > 0 ? 0 : 0.1 * error))) {
        break;
      }
      error =
          crew.job()
              .sum(
                  (part, mail) ->
                      part.get(NewtonSystem.class).take(1 / Math.sqrt(sums[0]), sums[1] / sums[0]))[
              0];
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

  private static Job refinedPass(Job job, int refinements) {
    pass(job);
    for (int r = 0; r < refinements; r++) {
      job.then((part, mail) -> part.get(NewtonSystem.class).beginRefinement());
      pass(job).then((part, mail) -> part.get(NewtonSystem.class).endRefinement());
    }
    return job;
  }

  /** Makes the side what the newest correction leaves of it in the regularised system. */
  private void beginRefinement() {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    heldSide = side.clone();
    for (int e = 0; e < size; e++) {
      side[e] -= image[e] - (e < variables ? 0 : rowShifts[e - variables] * correction[e]);
    }
  }

  private void endRefinement() {
    int last = images.size() - 1;
    Kernels.plain()
        .add(solution.length, 1, corrections.remove(last), 0, corrections.get(last - 1), 0);
    Kernels.plain().add(size, 1, images.remove(last), 0, images.get(last - 1), 0);
    System.arraycopy(heldSide, 0, side, 0, size);
    heldSide = new double[0];
  }

  private static Job pass(Job job) {
    return job.then((part, mail) -> part.get(NewtonSystem.class).forward(mail))
        .exchange()
        .then((part, mail) -> part.get(NewtonSystem.class).saddle.factor().bridge(1, mail))
        .exchange()
        .then((part, mail) -> part.get(NewtonSystem.class).backward(mail))
        .exchange()
        .then((part, mail) -> part.get(NewtonSystem.class).completeImage(mail));
  }

  private void forward(Mail mail) {
    for (int j = 0; j < variables; j++) {
      byVariable[j] = inverse[j] * side[j];
    }
    rows.coupling().homeActivity(Bundles.Form.SIGNED, byVariable, byRow, 1);
    Kernels.plain().add(rows.own(), -1, side, variables, byRow, 0);
    saddle.factor().forward(byRow, byRow.length, side, 1, mail);
  }

  private void backward(Mail mail) {
    Share share = rows.share();
    double[] correction = new double[solution.length];
    double[] image = new double[size];
    saddle.factor().backward(byRow, byRow.length, byVariable, 1, mail);
    System.arraycopy(byRow, 0, correction, variables, byRow.length);
    rows.coupling().pull(Bundles.Form.SIGNED, byRow, pull, 1);
    for (int j = 0; j < variables; j++) {
      correction[j] = kept[j / share.steps()] ? -byVariable[j] : inverse[j] * (side[j] - pull[j]);
    }
    for (int j = 0; j < variables; j++) {
      image[j] =
          diagonal[j] * correction[j]
              + pull[j]
              + cross * share.cross().dot(j / share.steps(), correction, 1, 0);
    }
    rows.coupling().homeActivity(Bundles.Form.SIGNED, correction, byRow, 1);
    rows.coupling().halo().sendPartials(byRow, share.steps(), mail);
    corrections.add(correction);
    images.add(image);
  }

  private void completeImage(Mail mail) {
    rows.coupling().halo().addPartials(byRow, rows.share().steps(), mail);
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

  private double[] takeWhole() {
    double[] error = take(1, 1);
    corrections.clear();
    images.clear();
    return error;
  }

  private double[] project() {
    double[] along = new double[images.size() - 1];
    Arrays.setAll(along, i -> dot(images.get(i), images.get(along.length)));
    return along;
  }

  /** Returns the new image's products with itself and with the side. */
  private double[] orthogonalise(double[] along) {
    double[] image = images.get(along.length);
    for (int i = 0; i < along.length; i++) {
      Kernels.plain().add(size, -along[i], images.get(i), 0, image, 0);
      Kernels.plain()
          .add(solution.length, -along[i], corrections.get(i), 0, corrections.get(along.length), 0);
    }
    return new double[] {dot(image, image), dot(image, side)};
  }

  /** Adds a multiple of the newest correction, rescales it, and returns the squared error. */
  private double[] take(double rescale, double multiple) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    Kernels.plain().add(solution.length, multiple, correction, 0, solution, 0);
    Kernels.plain().add(size, -multiple, image, 0, side, 0);
    Arrays.setAll(correction, e -> rescale * correction[e]);
    Arrays.setAll(image, e -> rescale * image[e]);
    return new double[] {dot(side, side)};
  }

  @Override
  public long bytes() {
    return saddle.bytes() + rows.bytes() + (64L + 16L * images.size()) * size;
  }
}
