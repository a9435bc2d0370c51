package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Table;

/**
 * What a result says of one scenario on one worker, by variable or row and then step. NaN stands
 * for a number that it does not give. Arrays by row cover ghosts too.
 */
final class ReportedSolution implements Serializable {
  private static final long serialVersionUID = 1;

  final double[] values;
  final double[] prices;
  final double[] writtenActivities;

  /** By row for a proof of infeasibility, by variable for one of unboundedness; else empty. */
  final double[] ray;

  /** Each variable's origin. */
  final double[] origins;

  /** The rows' sums over the solution, over its distances from the origins, and over a ray. */
  final RowSums activity;

  final RowSums fromOrigins;
  final RowSums rayActivity;

  /** Their sums over the origins and the initial states, and their squared coefficients. */
  final RowSums atOrigins;

  private final RowSums squares;

  /** Of a repair: its changes, and the prices by row that prove it least; else empty. */
  final List<Conflict> repairs = new ArrayList<>();

  final double[] repairPrices;

  /** The prices, the ray and the repair's prices, as columns are multiplied by them. */
  final RowWeights ofPrices;

  final RowWeights ofRay;
  final RowWeights ofRepair;

  private final LocalProblem problem;
  private final SolveStatus status;

  /** What one worker tells another: of its own rows that the other holds, and the reverse. */
  record BoundaryValues(List<RowWeights> ofOwnRows, List<RowSums> ofGhosts, List<RowSums> ofProxies)
      implements Serializable {}

  ReportedSolution(LocalProblem problem, SolveStatus status, boolean isRepaired) {
    this.problem = problem;
    this.status = status;
    int variableCells = problem.variables().home() * problem.steps();
    int rowCells = problem.rows().count() * problem.steps();
    boolean unbounded = status == SolveStatus.UNBOUNDED;
    values = unknown(variableCells);
    prices = unknown(rowCells);
    writtenActivities = unknown(problem.rows().own() * problem.steps());
    ray = unknown(unbounded ? variableCells : status == SolveStatus.INFEASIBLE ? rowCells : 0);
    origins = new double[variableCells];
    repairPrices = new double[isRepaired ? rowCells : 0];
    activity = new RowSums(rowCells);
    fromOrigins = new RowSums(rowCells);
    atOrigins = new RowSums(rowCells);
    squares = new RowSums(rowCells);
    rayActivity = new RowSums(unbounded ? rowCells : 0);
    int proxyCells = problem.routes().pieces().proxies() * problem.steps();
    ofPrices = new RowWeights(prices, new RowSums(proxyCells));
    ofRay = new RowWeights(ray, new RowSums(proxyCells));
    ofRepair = new RowWeights(repairPrices, new RowSums(proxyCells));
  }

  static double[] unknown(int count) {
    double[] values = new double[count];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  /** False where the number was given before. A ray that the verdict does not need is ignored. */
  boolean put(Table table, int cell, double value, double writtenActivity) {
    if (table == Table.REPAIRS) {
      repairs.add(
          new Conflict(
              ResultEntries.isOfRow(writtenActivity),
              cell,
              ResultEntries.isUpper(writtenActivity),
              value));
      return repairPrices.length > 0 || prices.length == 0;
    }
    if (table == Table.REPAIR_PRICES && repairPrices.length > 0) {
      repairPrices[cell] += value;
      return true;
    }
    double[] target = table == Table.SOLUTION ? values : table == Table.PRICES ? prices : ray;
    if (target.length == 0) {
      return true;
    }
    if (table == Table.PRICES) {
      writtenActivities[cell] = writtenActivity;
      int row = cell / problem.steps();
      if (problem.roleOfRow(row) == VariableRole.RATE) {
        // A result gives a rate only as the activity of its row.
        values[problem.rows().defined()[row] * problem.steps() + cell % problem.steps()] =
            writtenActivity;
      }
    }
    boolean fresh = Double.isNaN(target[cell]);
    target[cell] = value;
    return fresh;
  }

  /** Sums every row over the home variables. A certificate leaves out its zeros. */
  void sum(ScenarioData data, VerificationRule rule) {
    Arrays.setAll(ray, cell -> Double.isNaN(ray[cell]) ? 0 : ray[cell]);
    for (int j = 0; j < problem.variables().home(); j++) {
      if (status == SolveStatus.UNBOUNDED
          && problem.labels().tree() == null
          && problem.variables().role(j) == VariableRole.RATE) {
        deriveRateOfRay(j, rule);
      }
      activity.addColumn(data, j, -1, data.initial[j]);
      atOrigins.addColumn(data, j, -1, data.initial[j]);
      for (int step = 0; step < data.steps; step++) {
        int cell = j * data.steps + step;
        origins[cell] = data.origin(j, step);
        activity.addColumn(data, j, step, values[cell]);
        atOrigins.addColumn(data, j, step, origins[cell]);
        data.column(j, step, (row, value) -> squares.values()[row] += value * value);
        fromOrigins.addColumnPlainly(data, j, step, values[cell] - origins[cell]);
        if (status == SolveStatus.UNBOUNDED) {
          rayActivity.addColumn(data, j, step, ray[cell]);
        }
      }
    }
  }

  /**
   * Except in a tree, a certificate lists no rates. They are the differences of the input, which
   * precedes them.
   */
  private void deriveRateOfRay(int rate, VerificationRule rule) {
    int steps = problem.steps();
    for (int step = 0; step < steps; step++) {
      int input = (rate - 1) * steps + step;
      DoubleDoubleSum change = DoubleDoubleSum.of(ray[input], step == 0 ? 0 : -ray[input - 1]);
      ray[input + steps] =
          Math.abs(change.value()) <= rule.leak() * change.size ? 0 : change.value();
    }
  }

  /** The 2-norm of a row's coefficients; 1 for an empty row. */
  double norm(int cell) {
    return squares.values()[cell] > 0 ? Math.sqrt(squares.values()[cell]) : 1;
  }

  private List<RowWeights> fromOwner() {
    return repairPrices.length > 0
        ? List.of(ofPrices, ofRay, ofRepair)
        : status == SolveStatus.INFEASIBLE ? List.of(ofPrices, ofRay) : List.of(ofPrices);
  }

  private List<RowSums> toOwner() {
    return status == SolveStatus.UNBOUNDED
        ? List.of(activity, fromOrigins, atOrigins, squares, rayActivity)
        : List.of(activity, fromOrigins, atOrigins, squares);
  }

  /**
   * {@code routes} have the scenario's coefficients in their pieces, as they do in {@link
   * #receive}.
   */
  BoundaryValues borderFor(int worker, GhostRouting routes) {
    int[] exported = routes.exportedCells(worker, problem.steps());
    int steps = problem.steps();
    int[] ghostStart = routes.ghostStart();
    return new BoundaryValues(
        fromOwner().stream()
            .map(all -> all.forWorker(worker, exported, routes.pieces(), steps))
            .toList(),
        toOwner().stream()
            .map(all -> all.range(ghostStart[worker] * steps, ghostStart[worker + 1] * steps))
            .toList(),
        toOwner().stream()
            .map(
                all ->
                    all.range(
                        routes.firstProxy(worker) * steps, routes.firstProxy(worker + 1) * steps))
            .toList());
  }

  @SuppressWarnings("ReferenceEquality") // It tells one of the fields from the others.
  void receive(int worker, BoundaryValues border, GhostRouting routes) {
    int steps = problem.steps();
    for (int a = 0; a < border.ofOwnRows().size(); a++) {
      fromOwner().get(a).receive(worker, border.ofOwnRows().get(a), routes, steps);
    }
    int[] exported = routes.exportedCells(worker, problem.steps());
    for (int a = 0; a < border.ofGhosts().size(); a++) {
      RowSums sums = toOwner().get(a);
      for (int k = 0; k < exported.length; k++) {
        sums.add(exported[k], 1, border.ofGhosts().get(a).get(k));
      }
      RowSums ofProxies = border.ofProxies().get(a);
      routes
          .pieces()
          .forEachEntry(
              worker,
              (piece, row, coefficient) -> {
                for (int step = 0; step < steps; step++) {
                  sums.add(
                      row * steps + step,
                      sums == squares ? coefficient * coefficient : coefficient,
                      ofProxies.get(piece * steps + step));
                }
              });
    }
  }
}
