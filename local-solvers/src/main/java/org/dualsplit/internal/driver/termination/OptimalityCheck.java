package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.termination.ProductsWithMagnitudes.SumsWithMagnitudes;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/**
 * Measures the workers' {@link Iterate} against the problem as the user gave it, whichever method
 * and splitting made it. The numbers measured are those that an answer will hold. One job finds the
 * {@link DataScales}, and a second the errors.
 */
public final class OptimalityCheck implements Serializable {
  private static final long serialVersionUID = 1;

  final VariableOrigins origins;
  final double[] multipliers;

  /** The values x that would be written, and x less the shift. */
  double[] values = new double[0];

  double[] shifted = values;

  /** By row, its sum over the shifted values, and Σ|value · x|. */
  final double[] activity;

  final double[] terms;

  /** By variable; empty where they are not wanted. */
  final double[] reducedCosts;

  OptimalityCheck(CommonWorkerState worker, boolean withReducedCosts, Mailbox mailbox) {
    reducedCosts =
        withReducedCosts
            ? worker
                .panels()
                .allocate(worker.problem().variables().count() * worker.problem().steps())
            : new double[0];
    int rows = worker.problem().rows().count() * worker.problem().steps();
    multipliers = worker.panels().allocate(rows);
    activity = worker.panels().allocate(rows);
    terms = worker.panels().allocate(rows);
    origins = new VariableOrigins(worker, mailbox);
    if (worker.scenarios().shift != null) {
      int cells = worker.problem().variables().count() * worker.problem().steps();
      values = worker.panels().allocate(cells);
      shifted = worker.panels().allocate(cells);
    }
  }

  /** Returns a measure for each lane. */
  public static List<OptimalityMeasures> run(
      WorkerGroup<TerminationWorkspace> workers, double tolerance, boolean withReducedCosts) {
    Job<TerminationWorkspace> job =
        workers
            .job()
            .then(
                (state, mailbox) ->
                    state.beginCheck(withReducedCosts, mailbox).send(state.worker, mailbox))
            .exchange();
    // Aᵀy
    WorkerValue<SumsWithMagnitudes> slopes =
        job.make(
            (state, mailbox) ->
                SumsWithMagnitudes.allocate(
                    state.worker, state.worker.problem().variables().count()));
    List<DataScales.Sample[]> samples =
        job.report(
            (state, mailbox) -> state.check().sample(state.worker, slopes.get(mailbox), mailbox));
    DataScales[] scales = new DataScales[samples.get(0).length];
    for (int k = 0; k < scales.length; k++) {
      DataScales.Sample all = new DataScales.Sample();
      for (DataScales.Sample[] some : samples) {
        all.add(some[k]);
      }
      scales[k] = all.scales();
    }
    List<List<OptimalityMeasures>> reports =
        workers
            .job()
            .report(
                (state, mailbox) ->
                    state.check().measure(state.worker, slopes.take(mailbox), scales, tolerance));
    return IntStream.range(0, scales.length)
        .mapToObj(
            k ->
                reports.stream()
                    .map(report -> report.get(k))
                    .reduce(OptimalityMeasures::plus)
                    .orElseThrow())
        .toList();
  }

  private void send(CommonWorkerState worker, Mailbox mailbox) {
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    Iterate iterate = worker.iterate();
    iterate.multipliers(worker, multipliers);
    for (int i = 0; i < worker.problem().rows().own() * width; i++) {
      multipliers[i] =
          ScalarFunctions.admissible(multipliers[i], data.rowLower[i], data.rowUpper[i]);
    }
    ProductsWithMagnitudes.sendMultipliers(worker, multipliers, mailbox);
    double[] point = iterate.values(worker);
    int cells = worker.problem().variables().count() * worker.problem().steps();
    VariableShift shift = data.shift;
    if (shift == null) {
      values = point;
      shifted = point;
    } else {
      for (int at = 0; at < cells * lanes; at++) {
        values[at] = shift.unshift(data, at, point[at]);
        shifted[at] = values[at] - shift.values[at];
      }
    }
    ProductsWithMagnitudes.multiplyHome(
        worker, shifted, values, new SumsWithMagnitudes(activity, terms));
    ProductsWithMagnitudes.sendPartials(worker, mailbox, activity, terms);
  }

  /** The span of one of a variable's bounds, which is given in shifted terms. */
  double variableSpan(LoadedScenarios data, int at, double bound) {
    double shift = values[at] - shifted[at];
    return DataScales.span(
        Math.abs(bound - origins.values[at]), Math.abs(bound + shift), 0, Math.abs(values[at]));
  }

  /** The size of a row's bound as the user wrote it. */
  static double written(LoadedScenarios data, int at, double bound, int width, int lanes) {
    double fixed = data.fixedActivity(at, width, lanes);
    double written = Math.abs(bound + fixed);
    return written <= 4 * ErrorAccumulator.ROUNDING * Math.abs(fixed) ? 0 : written;
  }

  double rowSpan(int at, double bound, double written) {
    return DataScales.span(
        Math.abs(bound - origins.activity[at]), written, origins.terms[at], terms[at]);
  }

  private DataScales.Sample[] sample(
      CommonWorkerState worker, SumsWithMagnitudes slopes, Mailbox mailbox) {
    ProductsWithMagnitudes.addPartials(
        worker, PieceTerm.SIGNED, new SumsWithMagnitudes(activity, terms), mailbox);
    origins.complete(worker, mailbox);
    ProductsWithMagnitudes.multiplyTransposed(worker, multipliers, slopes, mailbox);
    DataScales.Sample[] samples = new DataScales.Sample[worker.lanes()];
    Arrays.setAll(samples, k -> new DataScales.Sample());
    sampleRows(worker, samples);
    sampleVariables(worker, slopes.value(), samples);
    return samples;
  }

  private void sampleRows(CommonWorkerState worker, DataScales.Sample[] samples) {
    for (int row = 0; row < worker.problem().rows().own(); row++) {
      sampleRow(worker, row, samples);
    }
  }

  private void sampleRow(CommonWorkerState worker, int row, DataScales.Sample[] samples) {
    LoadedScenarios data = worker.scenarios();
    int lanes = samples.length;
    int width = worker.problem().steps() * lanes;
    if (data.initialActivitySize.length > 0) {
      worker.kernels().add(lanes, 1, data.initialActivitySize, row * lanes, terms, row * width);
    }
    // A soft bound may be out of reach, so its own size does not count.
    boolean soft = worker.problem().rows().penalty()[row] > 0;
    double norm = 0;
    for (int at = row * width, k = 0, cell = row * worker.problem().steps();
        at < (row + 1) * width;
        at++, k = k + 1 == lanes ? 0 : k + 1) {
      norm = k == 0 ? Math.sqrt(worker.squaredRowNorms()[cell++]) : norm;
      double lower = data.rowLower[at];
      double upper = data.rowUpper[at];
      if (lower > Double.NEGATIVE_INFINITY && lower != origins.activity[at]) {
        double slack = lower == upper ? 0 : activity[at] - lower;
        double written = soft ? 0 : written(data, at, lower, width, lanes);
        samples[k].addBound(rowSpan(at, lower, written), written, slack, norm);
      }
      if (upper < Double.POSITIVE_INFINITY && upper != lower) {
        double written = soft ? 0 : written(data, at, upper, width, lanes);
        samples[k].addBound(rowSpan(at, upper, written), written, upper - activity[at], norm);
      }
    }
  }

  private void sampleVariables(
      CommonWorkerState worker, double[] dualSlope, DataScales.Sample[] samples) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();

    int lanes = samples.length;
    for (int j = 0, at = 0; j < problem.variables().home(); j++) {
      double log = problem.variables().log()[j];
      boolean crossed = problem.cross().length(j) > 0;
      for (int t = 0; t < problem.steps(); t++) {
        double quadratic = problem.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          DataScales.Sample sample = samples[k];
          double d = shifted[at];
          double origin = origins.values[at];
          double lower = data.lower[at];
          double upper = data.upper[at];
          boolean atLower =
              lower > Double.NEGATIVE_INFINITY
                  && sample.addBound(variableSpan(data, at, lower), 0, d - lower, 1);
          boolean atUpper =
              upper < Double.POSITIVE_INFINITY
                  && sample.addBound(variableSpan(data, at, upper), 0, upper - d, 1);
          if (t == 0 && problem.lagged().length(j) > 0) {
            double initial = data.initial[j * lanes + k] - (values[at] - d);
            sample.addBound(variableSpan(data, at, initial), 0, 0, 1);
          }
          double pull = log > 0 ? d : 0;
          if (quadratic > 0) {
            sample.addCurvature(quadratic);
          } else {
            double linear = data.linear[at];
            double fromLog = log > 0 && d > 0 ? log / d : 0;
            sample.addSlope(
                Math.abs(linear) + fromLog,
                Math.abs(linear - fromLog + dualSlope[at]),
                linear < 0 ? !atUpper : !atLower,
                (linear < 0 ? upper : lower) == origin);
          }
          if (crossed && quadratic > 0) {
            double slope =
                data.linear[at]
                    + quadratic * (origin - data.reference[at])
                    + problem.cross().dot(j, origins.values, lanes, k);
            pull = Math.max(pull, Math.abs(slope) / quadratic);
          }
          sample.addMove(Math.abs(d - origin), pull);
        }
      }
    }
  }

  private List<OptimalityMeasures> measure(
      CommonWorkerState worker, SumsWithMagnitudes slopes, DataScales[] scales, double tolerance) {
    LocalProblem problem = worker.problem();
    double[] norms = worker.squaredRowNorms();
    int lanes = worker.lanes();
    int steps = problem.steps();
    ErrorAccumulator[] errors = new ErrorAccumulator[lanes];
    Arrays.setAll(errors, k -> new ErrorAccumulator(worker, this, k, scales[k], tolerance));
    for (int row = 0, at = 0; row < problem.rows().own(); row++) {
      for (int t = 0; t < steps; t++) {
        double norm = Math.sqrt(norms[row * steps + t]);
        for (int k = 0; k < lanes; k++, at++) {
          errors[k].row(row, at, norm);
        }
      }
    }

    for (int j = 0, at = 0; j < problem.variables().home(); j++) {
      for (int t = 0; t < steps; t++) {
        double quadratic = problem.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          errors[k].variable(j, at, quadratic, slopes.value()[at], slopes.size()[at]);
        }
      }
    }
    slopes.release(worker);
    return Stream.of(errors).map(ErrorAccumulator::finish).toList();
  }
}
