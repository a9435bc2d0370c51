package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.problem.table.TableSource;

/**
 * A generated problem. Each table is made in units, such as subsystems or scenarios, that depend on
 * nothing but the seed, so the rows are the same however many readers share them.
 */
public final class GeneratedProblem implements TableSource {
  private static final long serialVersionUID = 1;

  private final EnumMap<Table, TableSpec> specs = new EnumMap<>(Table.class);

  /** Generates the rows of one unit. */
  interface RowGenerator extends Serializable {
    void generate(int unit, RowBatchBuilder rows);
  }

  private record TableSpec(List<TableField> fields, int units, long rows, RowGenerator generator)
      implements Serializable {}

  GeneratedProblem() {}

  GeneratedProblem with(
      Table table, List<Column> columns, int units, long rows, RowGenerator generator) {
    return withFields(table, TableField.of(columns), units, rows, generator);
  }

  GeneratedProblem withFields(
      Table table, List<TableField> fields, int units, long rows, RowGenerator generator) {
    specs.put(table, new TableSpec(fields, units, rows, generator));
    return this;
  }

  /** The columns that the table's batches have. */
  public List<TableField> fields(Table table) {
    return Objects.requireNonNull(specs.get(table)).fields();
  }

  /** Roughly how many rows the table has. */
  public long rows(Table table) {
    return Objects.requireNonNull(specs.get(table)).rows();
  }

  @Override
  public Set<Table> tables() {
    return EnumSet.copyOf(specs.keySet());
  }

  @Override
  public void read(Table table, int reader, int readers, RowBatchSink sink) {
    TableSpec spec = specs.get(table);
    if (spec == null) {
      return;
    }
    RowBatchBuilder rows =
        new RowBatchBuilder(table, spec.fields(), table.fileName(), sink::accept);
    long end = (reader + 1L) * spec.units() / readers;
    for (int unit = (int) ((long) reader * spec.units() / readers); unit < end; unit++) {
      spec.generator().generate(unit, rows);
    }
    rows.flush();
  }

  /** A scenario's name, padded so that the order of names is the order of scenarios. */
  static String scenarioName(String prefix, int scenario, int scenarios) {
    String digits = Integer.toString(scenario);
    return prefix + "0".repeat(Integer.toString(scenarios - 1).length() - digits.length()) + digits;
  }

  /** Six decimals keep CSV files short. */
  static double rounded(double value) {
    return Math.rint(value * 1e6) / 1e6;
  }
}
