package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/**
 * Rows of a result table on their way to the worker that holds their variable or constraint.
 *
 * @param claim each row's place among the claims of this pass
 * @param target first a position in {@code names}; once that is looked up, a place on the holder
 * @param step NaN where there is none, as is {@code activity}
 */
record ResultEntries(
    Table table,
    PackedNames names,
    int[] claim,
    int[] target,
    double[] step,
    double[] value,
    double[] activity)
    implements Serializable {
  private static final PackedNames NO_NAMES = PackedNames.of(List.of());

  /** The batch's rows; {@code claimOf} is given a scenario's name, and is negative to skip it. */
  static ResultEntries of(RowBatch batch, ToIntFunction<String> claimOf) {
    RowBatch.TextColumn scenarios =
        batch.texts().getOrDefault(Column.SCENARIO, RowBatch.TextColumn.constant("", batch.size()));
    RowBatch.TextColumn names = Objects.requireNonNull(batch.texts().get(Column.NAME));
    boolean isRepairs = batch.table() == Table.REPAIRS;
    int[] byCode = new int[scenarios.names().size()];
    Arrays.setAll(byCode, code -> claimOf.applyAsInt(scenarios.names().get(code)));
    int[] claims =
        Arrays.stream(scenarios.codes())
            .map(code -> code < 0 ? claimOf.applyAsInt("") : byCode[code])
            .toArray();
    return new ResultEntries(
        batch.table(),
        names.names(),
        claims,
        names.codes(),
        column(batch, Column.STEP),
        column(
            batch,
            batch.table() == Table.PRICES
                ? Column.PRICE
                : isRepairs ? Column.CHANGE : Column.VALUE),
        isRepairs ? boundCodes(batch) : column(batch, Column.ACTIVITY));
  }

  /** A repair has no activity. In its place this says which bound it moves. */
  private static double[] boundCodes(RowBatch batch) {
    return IntStream.range(0, batch.size())
        .mapToDouble(
            row ->
                (batch.text(Column.KIND, row).equals("constraint") ? 2 : 0)
                    + (batch.text(Column.BOUND, row).equals("upper") ? 1 : 0))
        .toArray();
  }

  static boolean isOfRow(double boundCode) {
    return boundCode >= 2;
  }

  static boolean isUpper(double boundCode) {
    return boundCode % 2 == 1;
  }

  /**
   * Rows of the table auxiliary, as those of the solution, prices and certificate. Other batches
   * stay as they are.
   */
  static List<RowBatch> asOrdinaryTables(RowBatch batch) {
    if (batch.table() != Table.AUXILIARY) {
      return List.of(batch);
    }
    Function<Column, RowBatch> having =
        column -> batch.filter(row -> !Double.isNaN(batch.number(column, row, Double.NaN)));
    RowBatch ray = having.apply(Column.CERTIFICATE);
    return List.of(
        having.apply(Column.VALUE).as(Table.SOLUTION),
        having.apply(Column.PRICE).as(Table.PRICES),
        ray.with(Column.VALUE, column(ray, Column.CERTIFICATE)).as(Table.CERTIFICATE));
  }

  private static double[] column(RowBatch batch, Column column) {
    double[] values = batch.numbers().get(column);
    return values == null ? ReportedSolution.unknown(batch.size()) : values;
  }

  int size() {
    return claim.length;
  }

  /** Some rows, each with its own name. */
  ResultEntries named(int[] rows) {
    PackedNames selected =
        PackedNamesBuilder.select(names, Arrays.stream(rows).map(row -> target[row]).toArray());
    return select(rows, selected, IntStream.range(0, rows.length).toArray());
  }

  /** Some rows, with their places in place of names. */
  ResultEntries placed(int[] rows, IntUnaryOperator placeOf) {
    return select(rows, NO_NAMES, Arrays.stream(rows).map(placeOf).toArray());
  }

  private ResultEntries select(int[] rows, PackedNames newNames, int[] targets) {
    return new ResultEntries(
        table,
        newNames,
        Arrays.stream(rows).map(row -> claim[row]).toArray(),
        targets,
        pick(step, rows),
        pick(value, rows),
        pick(activity, rows));
  }

  private static double[] pick(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  /** True where the row names a constraint; a certificate does so unless it shows unboundedness. */
  boolean namesRow(int row, List<ReportedResult> claims) {
    return table == Table.PRICES
        || table == Table.REPAIR_PRICES
        || (table == Table.REPAIRS && isOfRow(activity[row]))
        || (table == Table.CERTIFICATE && claims.get(claim[row]).status() != SolveStatus.UNBOUNDED);
  }
}
