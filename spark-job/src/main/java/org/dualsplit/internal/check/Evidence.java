package org.dualsplit.internal.check;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.table.Table;

/**
 * What a result says of one scenario on one worker, by variable or row and then step. NaN stands
 * for a number that it does not give. Arrays by row cover ghosts too.
 */
final class Evidence implements Serializable {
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

  private final Share share;
  private final Status status;

  /** What one worker tells another: of its own rows that the other holds, and the reverse. */
  record Border(double[][] ofOwnRows, List<RowSums> ofGhosts) implements Serializable {}

  Evidence(Share share, Status status) {
    this.share = share;
    this.status = status;
    int variableCells = share.variables().home() * share.steps();
    int rowCells = share.rows().count() * share.steps();
    boolean unbounded = status == Status.UNBOUNDED;
    values = unknown(variableCells);
    prices = unknown(rowCells);
    writtenActivities = unknown(share.rows().own() * share.steps());
    ray = unknown(unbounded ? variableCells : status == Status.INFEASIBLE ? rowCells : 0);
    origins = new double[variableCells];
    activity = new RowSums(rowCells);
    fromOrigins = new RowSums(rowCells);
    rayActivity = new RowSums(unbounded ? rowCells : 0);
  }

  static double[] unknown(int count) {
    double[] values = new double[count];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  /** False where the number was given before. A ray that the verdict does not need is ignored. */
  boolean put(Table table, int cell, double value, double writtenActivity) {
    double[] target = table == Table.SOLUTION ? values : table == Table.PRICES ? prices : ray;
    if (target.length == 0) {
      return true;
    }
    if (table == Table.PRICES) {
      writtenActivities[cell] = writtenActivity;
    }
    boolean fresh = Double.isNaN(target[cell]);
    target[cell] = value;
    return fresh;
  }

  /** Sums every row over the home variables. A certificate leaves out its zeros. */
  void sum(ScenarioData data) {
    Arrays.setAll(ray, cell -> Double.isNaN(ray[cell]) ? 0 : ray[cell]);
    for (int j = 0; j < share.variables().home(); j++) {
      activity.addColumn(data, j, -1, data.initial[j]);
      for (int step = 0; step < data.steps; step++) {
        int cell = j * data.steps + step;
        origins[cell] = data.origin(j, step);
        activity.addColumn(data, j, step, values[cell]);
        fromOrigins.addColumn(data, j, step, values[cell] - origins[cell]);
        if (status == Status.UNBOUNDED) {
          rayActivity.addColumn(data, j, step, ray[cell]);
        }
      }
    }
  }

  private List<double[]> fromOwner() {
    return status == Status.INFEASIBLE ? List.of(prices, ray) : List.of(prices);
  }

  private List<RowSums> toOwner() {
    return status == Status.UNBOUNDED
        ? List.of(activity, fromOrigins, rayActivity)
        : List.of(activity, fromOrigins);
  }

  Border borderFor(int worker) {
    int[] exported = exportedCells(worker);
    int from = share.routes().ghostStart()[worker] * share.steps();
    int to = share.routes().ghostStart()[worker + 1] * share.steps();
    return new Border(
        fromOwner().stream()
            .map(all -> Arrays.stream(exported).mapToDouble(cell -> all[cell]).toArray())
            .toArray(double[][]::new),
        toOwner().stream().map(all -> all.range(from, to)).toList());
  }

  void receive(int worker, Border border) {
    int firstGhost = share.routes().ghostStart()[worker] * share.steps();
    for (int a = 0; a < border.ofOwnRows().length; a++) {
      System.arraycopy(
          border.ofOwnRows()[a], 0, fromOwner().get(a), firstGhost, border.ofOwnRows()[a].length);
    }
    int[] exported = exportedCells(worker);
    for (int a = 0; a < border.ofGhosts().size(); a++) {
      toOwner().get(a).add(exported, border.ofGhosts().get(a));
    }
  }

  private int[] exportedCells(int worker) {
    int[] rows = share.routes().exports()[worker];
    int steps = share.steps();
    return IntStream.range(0, rows.length * steps)
        .map(k -> rows[k / steps] * steps + k % steps)
        .toArray();
  }
}
