package org.dualsplit.internal.problem.table;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/** Tables whose objective the user maximises, read as those of minimising its negative. */
public record MaximisedTables(TableSource written) implements TableSource {
  private static final Map<Table, Set<Column>> COSTS =
      Map.of(
          Table.VARIABLES, Set.of(Column.QUADRATIC, Column.LINEAR, Column.CONSTANT, Column.LOG),
          Table.CROSS_TERMS, Set.of(Column.VALUE),
          Table.VARIABLE_SCENARIOS, Set.of(Column.LINEAR));

  public MaximisedTables {
    requireGeneral(written.tables());
    if (written.statesSense()) {
      throw new BadInputException("--maximise is refused, as this file states its own sense");
    }
  }

  public static void requireGeneral(Set<Table> tables) {
    if (tables.contains(Table.STATES)) {
      throw new BadInputException(
          "--maximise is refused, as a control problem's cost is minimised");
    }
  }

  @Override
  public Set<Table> tables() {
    return written.tables();
  }

  @Override
  public void read(Table table, int reader, int readers, RowBatchSink sink) {
    written.read(table, reader, readers, negating(sink));
  }

  @Override
  public boolean maximises() {
    return true;
  }

  /** Passes rows on with their costs negated. */
  public static RowBatchSink negating(RowBatchSink sink) {
    return new RowBatchSink() {
      @Override
      public void accept(RowBatch batch) {
        Map<Column, double[]> numbers = new EnumMap<>(Column.class);
        numbers.putAll(batch.numbers());
        for (Column column : batch.table().columns()) {
          if (COSTS.getOrDefault(batch.table(), Set.of()).contains(column)) {
            numbers.computeIfPresent(column, (same, values) -> negate(batch, column, values, sink));
          }
        }
        sink.accept(
            new RowBatch(batch.table(), batch.origin(), batch.lines(), batch.texts(), numbers));
      }

      @Override
      public void fault(InputError fault) {
        sink.fault(fault);
      }

      @Override
      public void warn(InputError warning) {
        sink.warn(warning);
      }
    };
  }

  /** A wrong sign is reported here, where the number is still the one that the user wrote. */
  private static double[] negate(
      RowBatch batch, Column column, double[] values, RowBatchSink sink) {
    double[] negated =
        Arrays.stream(values).map(value -> Double.isFinite(value) ? 0 - value : value).toArray();
    for (int row = 0;
        (column == Column.QUADRATIC || column == Column.LOG) && row < values.length;
        row++) {
      if (negated[row] < 0 && Double.isFinite(negated[row])) {
        String cause =
            "variable '%s' has %s %s, but under --maximise a positive one makes the problem non-convex"
                .formatted(
                    batch.text(Column.NAME, row),
                    column.header(),
                    InputError.formatNumber(values[row]));
        sink.fault(new InputError(batch.origin(), batch.lines()[row], cause));
        negated[row] = 0;
      }
    }
    return negated;
  }
}
