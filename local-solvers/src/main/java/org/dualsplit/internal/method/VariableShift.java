package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * A change of variables x = s + d, so that an offset costs no digits. It rewrites the loaded {@link
 * LoadedScenarios} in terms of d, which is all that the methods see, and keeps what turns d back
 * into x.
 */
public final class VariableShift implements Serializable {
  private static final long serialVersionUID = 1;

  /** A smaller offset costs at most three digits, and is not worth the extra jobs. */
  public static final double MIN_OFFSET = 1e3;

  /**
   * The shift of a home variable or replica. Both must get the same, unless replicas are unused.
   */
  public interface ShiftRule<S> extends Serializable {
    double at(S state, int cell, int lane);
  }

  /** s, by variable and step. */
  public final double[] values;

  /** The costs and bounds as written. */
  public final double[] linear;

  public final double[] reference;
  public final double[] lower;
  public final double[] upper;

  /** A s and the initial states' terms, by own row and step. */
  public final double[] activity;

  /** The sum of the sizes of those terms. */
  public final double[] size;

  private VariableShift(CommonWorkerState worker, ShiftRule<CommonWorkerState> rule) {
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int cells = worker.problem().variables().count() * worker.problem().steps();
    values = worker.panels().allocate(cells);
    for (int at = 0; at < cells * lanes; at++) {
      // A log term is tied to zero.
      boolean movable =
          worker.problem().variables().log()[at / lanes / worker.problem().steps()] == 0;
      double shift = movable ? rule.at(worker, at / lanes, at % lanes) : 0;
      values[at] = Math.abs(shift) > MIN_OFFSET && Double.isFinite(shift) ? shift : 0;
    }
    linear = copy(worker, data.linear, cells);
    reference = copy(worker, data.reference, cells);
    lower = copy(worker, data.lower, cells);
    upper = copy(worker, data.upper, cells);
    activity = worker.panels().allocate(worker.problem().rows().count() * worker.problem().steps());
    size = worker.panels().allocate(worker.problem().rows().count() * worker.problem().steps());
  }

  private static double[] copy(CommonWorkerState worker, double[] panel, int cells) {
    double[] copy = worker.panels().allocate(cells);
    System.arraycopy(panel, 0, copy, 0, cells * worker.lanes());
    return copy;
  }

  /**
   * Shifts freshly loaded scenarios to their origins. A weak quadratic cost can put its origin far
   * from any feasible point; where the rows show that, only the bounds decide the shift.
   */
  public static void toOrigins(WorkerGroup<CommonWorkerState> workers) {
    double[] byBounds =
        infeasibility(workers, (worker, cell, lane) -> candidate(worker, cell, lane, false));
    double[] byCosts =
        infeasibility(workers, (worker, cell, lane) -> candidate(worker, cell, lane, true));
    apply(
        workers,
        worker -> worker,
        (worker, cell, lane) ->
            candidate(worker, cell, lane, byCosts[lane] <= byBounds[lane] + Math.log(MIN_OFFSET)));
  }

  /** With cross terms, the minimum of a variable's own cost says nothing of where it ends. */
  private static double candidate(CommonWorkerState worker, int cell, int lane, boolean byCost) {
    LoadedScenarios data = worker.scenarios();
    int at = cell * worker.lanes() + lane;
    return byCost && worker.problem().cross().length(cell / worker.problem().steps()) == 0
        ? data.origin(worker.problem(), cell, at)
        : ScalarFunctions.clip(0, data.lower[at], data.upper[at]);
  }

  /** By lane, Σ ln(1 + excess) over the rows, at the point that the rule gives. */
  private static double[] infeasibility(
      WorkerGroup<CommonWorkerState> workers, ShiftRule<CommonWorkerState> rule) {
    return workers
        .job()
        .then((worker, mailbox) -> sendTrial(worker, rule, mailbox))
        .exchange()
        .sum(VariableShift::measureTrial);
  }

  private static void sendTrial(
      CommonWorkerState worker, ShiftRule<CommonWorkerState> rule, Mailbox mailbox) {
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    double[] point = new double[worker.problem().variables().count() * width];
    Arrays.setAll(point, at -> rule.at(worker, at / lanes, at % lanes));
    double[] sums = new double[worker.problem().rows().count() * width];
    worker.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, point, sums, lanes);
    worker.halo().sendPartials(sums, width, mailbox);
    worker.scenarios().pendingSums = sums;
  }

  private static double[] measureTrial(CommonWorkerState worker, Mailbox mailbox) {
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    double[] sums = data.takePendingSums();
    worker.halo().addPartials(PieceTerm.SIGNED, sums, width, mailbox);
    double[] total = new double[lanes];
    for (int at = 0; at < worker.problem().rows().own() * width; at++) {
      total[at % lanes] +=
          Math.log1p(
              Math.abs(ScalarFunctions.excess(sums[at], data.rowLower[at], data.rowUpper[at])));
    }
    return total;
  }

  /** Shifts freshly loaded scenarios, in one job. */
  public static <S> void apply(
      WorkerGroup<S> workers, Job.Selector<S, CommonWorkerState> common, ShiftRule<S> rule) {
    workers
        .job()
        .then(
            (state, mailbox) -> {
              CommonWorkerState worker = common.of(state);
              VariableShift shift =
                  new VariableShift(worker, (same, cell, lane) -> rule.at(state, cell, lane));
              worker.scenarios().shift = shift;
              shift.moveVariables(worker);
              shift.sendRowSums(worker, mailbox);
            })
        .exchange()
        .select(common)
        .then(
            (worker, mailbox) ->
                Objects.requireNonNull(worker.scenarios().shift).moveRows(worker, mailbox))
        .run();
  }

  private void moveVariables(CommonWorkerState worker) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    for (int at = 0; at < problem.variables().count() * problem.steps() * lanes; at++) {
      int j = at / lanes / problem.steps();
      CompensatedSum slope = crossProduct(problem, j, lanes, at % lanes).add(linear[at]);
      if (values[at] != 0) {
        slope.addProduct(fromReference(at), problem.quadratic(j, at / lanes % problem.steps()));
        data.reference[at] = 0;
        data.lower[at] -= values[at];
        data.upper[at] -= values[at];
      }
      data.linear[at] = slope.value();
    }
  }

  private CompensatedSum fromReference(int at) {
    return new CompensatedSum().add(values[at]).add(-reference[at]);
  }

  private CompensatedSum crossProduct(LocalProblem problem, int j, int lanes, int lane) {
    SparseMatrix cross = problem.cross();
    CompensatedSum sum = new CompensatedSum();
    for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
      sum.addProduct(cross.value()[e], values[cross.index()[e] * lanes + lane]);
    }
    return sum;
  }

  /** Adds what the shift took out of one variable's cost. */
  public void addCost(LocalProblem problem, int cell, int lanes, int lane, CompensatedSum cost) {
    int at = cell * lanes + lane;
    if (values[at] != 0) {
      int j = cell / problem.steps();
      CompensatedSum distance = fromReference(at);
      CompensatedSum half =
          new CompensatedSum()
              .addProduct(distance, problem.quadratic(j, cell % problem.steps()) / 2);
      cost.addProduct(linear[at], values[at])
          .addProduct(half, distance.value())
          .addProduct(half, distance.remainder())
          .addProduct(crossProduct(problem, j, lanes, lane), values[at] / 2);
    }
  }

  /** One worker's terms of the rows that another owns. They are added without rounding. */
  private record PartialRowSums(CompensatedSum[] sums, double[] sizes) implements Serializable {
    PartialRowSums range(int from, int to) {
      return new PartialRowSums(
          Arrays.copyOfRange(sums, from, to), Arrays.copyOfRange(sizes, from, to));
    }

    /** Adds a multiple of one row's strip of other sums to a row's. */
    void add(int row, double factor, PartialRowSums other, int otherRow, int width) {
      for (int i = 0; i < width; i++) {
        sums[row * width + i].addProduct(other.sums[otherRow * width + i], factor);
        sizes[row * width + i] += Math.abs(factor) * other.sizes[otherRow * width + i];
      }
    }
  }

  private record SumsForOwner(PartialRowSums ofGhosts, PartialRowSums ofProxies)
      implements Serializable {}

  private void sendRowSums(CommonWorkerState worker, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    int width = problem.steps() * worker.lanes();
    PartialRowSums all = rowSums(worker);
    GhostRouting routes = problem.routes();
    int[] start = routes.ghostStart();
    for (int owner = 0; owner + 1 < start.length; owner++) {
      PartialRowSums ofGhosts = all.range(start[owner] * width, start[owner + 1] * width);
      PartialRowSums ofProxies =
          all.range(routes.firstProxy(owner) * width, routes.firstProxy(owner + 1) * width);
      if (ofGhosts.sums.length + ofProxies.sums.length > 0) {
        mailbox.send(owner, new SumsForOwner(ofGhosts, ofProxies));
      }
    }
  }

  /** Over the home variables, and for the copies of budget rows over the replicas. */
  private PartialRowSums rowSums(CommonWorkerState worker) {
    LocalProblem problem = worker.problem();
    LocalRows rows = problem.rows();
    double[] initial = worker.scenarios().initial;
    int lanes = worker.lanes();
    int width = problem.steps() * lanes;
    PartialRowSums all =
        new PartialRowSums(
            new CompensatedSum[rows.count() * width], new double[rows.count() * width]);
    Arrays.setAll(all.sums, at -> new CompensatedSum());
    for (int j = 0; j < problem.variables().count(); j++) {
      for (int lag = 0; lag <= lanes; lag += lanes) {
        SparseMatrix columns = lag == 0 ? problem.current() : problem.lagged();
        for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
          int row = columns.index()[e];
          boolean counts =
              j < problem.variables().home() || (row >= rows.own() && row < rows.firstGhost());
          for (int i = 0; counts && i < width; i++) {
            double value = i < lag ? initial[j * lanes + i] : values[j * width + i - lag];
            all.sums[row * width + i].addProduct(columns.value()[e], value);
            all.sizes[row * width + i] += Math.abs(columns.value()[e] * value);
          }
        }
      }
    }
    return all;
  }

  private void moveRows(CommonWorkerState worker, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int width = problem.steps() * lanes;
    PartialRowSums all = rowSums(worker);
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof SumsForOwner some) {
        int[] rows = problem.routes().exports()[message.from()];
        for (int k = 0; k < rows.length; k++) {
          all.add(rows[k], 1, some.ofGhosts, k, width);
        }
        problem
            .routes()
            .pieces()
            .forEachEntry(
                message.from(),
                (piece, row, value) -> all.add(row, value, some.ofProxies, piece, width));
      }
    }
    for (int at = 0; at < problem.rows().firstGhost() * width; at++) {
      // The sums hold the initial states' terms again, more accurately.
      double given = data.initialActivity(at, width, lanes);
      CompensatedSum sum = all.sums[at];
      data.rowLower[at] = data.rowLower[at] + given - sum.value() - sum.remainder();
      data.rowUpper[at] = data.rowUpper[at] + given - sum.value() - sum.remainder();
      activity[at] = sum.value();
      size[at] = all.sizes[at];
    }
  }

  /** The x for a d. One that is on a bound gives exactly the written bound. */
  public double unshift(LoadedScenarios data, int at, double d) {
    if (d == data.lower[at] || d == data.upper[at]) {
      return d == data.lower[at] ? lower[at] : upper[at];
    }
    boolean within = d > data.lower[at] && d < data.upper[at];
    return within ? ScalarFunctions.clip(values[at] + d, lower[at], upper[at]) : values[at] + d;
  }
}
