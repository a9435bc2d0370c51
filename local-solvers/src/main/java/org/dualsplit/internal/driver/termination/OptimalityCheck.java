package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Measures the workers' {@link Iterate} against the problem as the user gave it, whichever method
 * and splitting made it. The numbers measured are those that an answer will hold.
 */
public final class OptimalityCheck implements Serializable {
  private static final long serialVersionUID = 1;

  final VariableOrigins origins;
  final double[] multipliers;

  /** The values x that would be written, and x less the shift. */
  double[] values = new double[0];

  double[] shifted = values;

  /** The rows' sums over the shifted values. */
  final double[] activity;

  /** Σ|value · x| by row, and the same over distances from the origins, plain and capped. */
  final double[] size;

  final double[] originSize;
  final double[] cappedSize;

  OptimalityCheck(CommonWorkerState worker, Mailbox mailbox) {
    int rows = worker.problem().rows().count() * worker.problem().steps();
    multipliers = worker.panels().allocate(rows);
    activity = worker.panels().allocate(rows);
    size = worker.panels().allocate(rows);
    originSize = worker.panels().allocate(rows);
    cappedSize = worker.panels().allocate(rows);
    origins = new VariableOrigins(worker, mailbox);
    if (worker.scenarios().shift != null) {
      values =
          worker.panels().allocate(worker.problem().variables().count() * worker.problem().steps());
      shifted =
          worker.panels().allocate(worker.problem().variables().count() * worker.problem().steps());
    }
  }

  /** Runs as one job with one exchange, and returns a measure for each lane. */
  public static List<OptimalityMeasures> run(
      WorkerGroup<TerminationWorkspace> workers, double tolerance) {
    List<List<OptimalityMeasures>> reports =
        workers
            .job()
            .then((state, mailbox) -> state.beginCheck(mailbox).send(state.worker, mailbox))
            .exchange()
            .report((state, mailbox) -> state.check().measure(state.worker, tolerance, mailbox));
    return IntStream.range(0, reports.get(0).size())
        .mapToObj(
            k -> OptimalityMeasures.total(reports.stream().map(report -> report.get(k)).toList()))
        .toList();
  }

  private void send(CommonWorkerState worker, Mailbox mailbox) {
    LoadedScenarios data = worker.scenarios();
    int width = worker.problem().steps() * worker.lanes();
    Iterate iterate = worker.iterate();
    iterate.multipliers(worker, multipliers);
    for (int i = 0; i < worker.problem().rows().own() * width; i++) {
      multipliers[i] =
          ScalarFunctions.admissible(multipliers[i], data.rowLower[i], data.rowUpper[i]);
    }
    worker.halo().sendCopies(multipliers, width, mailbox);
    double[] point = iterate.values(worker);
    VariableShift shift = data.shift;
    if (shift == null) {
      values = point;
      shifted = point;
    } else {
      for (int at = 0; at < worker.problem().variables().count() * width; at++) {
        values[at] = shift.unshift(data, at, point[at]);
        shifted[at] = values[at] - shift.values[at];
      }
    }
    worker
        .matrix()
        .multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, shifted, activity, worker.lanes());
    sumSizes(worker);
    ProductsWithMagnitudes.sendPartials(worker, mailbox, activity, size, originSize, cappedSize);
  }

  /** A product is repeated only where its operand differs. */
  private void sumSizes(CommonWorkerState worker) {
    LocalProblem problem = worker.problem();
    int lanes = worker.lanes();
    int length = problem.rows().count() * problem.steps() * lanes;
    double[] sizes =
        ProductsWithMagnitudes.absolute(
            worker, values, problem.variables().count() * problem.steps());
    worker.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, size, lanes);
    if (origins.areZero) {
      System.arraycopy(size, 0, originSize, 0, length);
    } else {
      for (int at = 0; at < problem.variables().home() * problem.steps() * lanes; at++) {
        sizes[at] = Math.abs(shifted[at] - origins.values[at]);
      }
      worker
          .matrix()
          .multiplyHome(BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, originSize, lanes);
    }
    boolean capped = false;
    for (int j = 0, from = 0; j < problem.variables().home(); j++) {
      for (int t = 0; t < problem.steps(); t++, from += lanes) {
        if (ErrorAccumulator.mayHideOffset(problem, j, problem.quadratic(j, t))) {
          for (int at = from; at < from + lanes; at++) {
            capped |= sizes[at] > ErrorAccumulator.MAX_SCALE;
            sizes[at] = Math.min(sizes[at], ErrorAccumulator.MAX_SCALE);
          }
        }
      }
    }
    if (capped) {
      worker
          .matrix()
          .multiplyHome(BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, cappedSize, lanes);
    } else {
      System.arraycopy(originSize, 0, cappedSize, 0, length);
    }
    worker.panels().release(sizes);
  }

  private List<OptimalityMeasures> measure(
      CommonWorkerState worker, double tolerance, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    double[] norms = worker.squaredRowNorms();
    int lanes = worker.lanes();
    int steps = problem.steps();
    ProductsWithMagnitudes.addPartials(worker, mailbox, activity, size, originSize, cappedSize);
    origins.addPenalties(worker, mailbox);
    ErrorAccumulator[] audits = new ErrorAccumulator[lanes];
    Arrays.setAll(audits, k -> new ErrorAccumulator(worker, this, k, tolerance));
    for (int row = 0, at = 0; row < problem.rows().own(); row++) {
      if (data.initialActivitySize.length > 0) {
        worker.kernels().add(lanes, 1, data.initialActivitySize, row * lanes, size, at);
      }
      for (int t = 0; t < steps; t++) {
        double norm = Math.sqrt(norms[row * steps + t]);
        for (int k = 0; k < lanes; k++, at++) {
          audits[k].row(row, at, norm);
        }
      }
    }
    ProductsWithMagnitudes.SumsWithMagnitudes dualSlopes =
        ProductsWithMagnitudes.SumsWithMagnitudes.allocate(worker, problem.variables().count());
    ProductsWithMagnitudes.multiplyTransposed(worker, multipliers, dualSlopes, mailbox);
    for (int j = 0, at = 0; j < problem.variables().home(); j++) {
      for (int t = 0; t < steps; t++) {
        double quadratic = problem.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          audits[k].variable(j, at, quadratic, dualSlopes.value()[at], dualSlopes.size()[at]);
        }
      }
    }
    dualSlopes.release(worker);
    return Stream.of(audits).map(ErrorAccumulator::finish).toList();
  }
}
