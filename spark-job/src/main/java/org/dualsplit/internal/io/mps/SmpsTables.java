package org.dualsplit.internal.io.mps;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.dualsplit.internal.io.mps.RandomEntry.EntryKind;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/**
 * An SMPS problem as tables. The core is the base, and each reader makes the scenario tables for
 * its share of the nodes.
 */
public final class SmpsTables implements Serializable {
  private static final long serialVersionUID = 1;

  private final String origin;
  private final CoreOutline outline;
  private final double sign;
  private final SmpsTree tree;
  private final List<RowBatch> base = new ArrayList<>();

  /** {@code origin} names the stochastic file. The reporter is the core file's. */
  public SmpsTables(
      MpsParser.Tables core,
      SmpsPeriods periods,
      SmpsTree tree,
      String origin,
      FaultReporter reporter) {
    this.origin = origin;
    this.tree = tree;
    outline = core.outline();
    sign = core.maximises() ? -1 : 1;
    Map<RandomEntry, Double> ofRoot = tree.values(-1);
    Map<String, Map<Column, Double>> ofVariables = variableChanges(ofRoot);
    Map<String, Map<Column, Double>> ofRows = rowChanges(ofRoot);
    for (RowBatch batch : core.batches()) {
      base.add(
          switch (batch.table()) {
            case VARIABLES ->
                staged(changed(batch, ofVariables), Formulation.STAGE, periods.ofColumn);
            case CONSTRAINTS ->
                staged(changed(batch, ofRows), ScenarioTree.ROW_STAGE, periods.ofRow);
            case COEFFICIENTS ->
                checked(batch, periods, reporter)
                    .filter(
                        row ->
                            !ofRoot.containsKey(
                                new RandomEntry(
                                    EntryKind.COEFFICIENT,
                                    batch.text(Column.CONSTRAINT, row),
                                    batch.text(Column.VARIABLE, row),
                                    0)));
            default -> batch;
          });
    }
    RowBatchBuilder replaced =
        new RowBatchBuilder(Table.COEFFICIENTS, origin, Table.COEFFICIENTS.columns(), base::add);
    addCoefficients(ofRoot, () -> replaced.row(0));
    replaced.flush();
  }

  private static RowBatch checked(RowBatch batch, SmpsPeriods periods, FaultReporter reporter) {
    for (int row = 0; row < batch.size(); row++) {
      try {
        if (batch.number(Column.VALUE, row, 0) != 0) {
          periods.requireKnownBy(
              batch.text(Column.CONSTRAINT, row), batch.text(Column.VARIABLE, row));
        }
      } catch (BadInputException e) {
        reporter.fault(batch.lines()[row], String.valueOf(e.getMessage()));
      }
    }
    return batch;
  }

  private static RowBatch changed(RowBatch batch, Map<String, Map<Column, Double>> changes) {
    for (int row = 0; row < batch.size(); row++) {
      int at = row;
      changes
          .getOrDefault(batch.text(Column.NAME, row), Map.of())
          .forEach(
              (column, value) -> Objects.requireNonNull(batch.numbers().get(column))[at] = value);
    }
    return batch;
  }

  private static RowBatch staged(RowBatch batch, String title, Map<String, Integer> stages) {
    return batch.with(
        TableField.ofUser(title, ""),
        RowBatch.TextColumn.of(
            batch.size(),
            row -> Integer.toString(1 + stages.getOrDefault(batch.text(Column.NAME, row), 0))));
  }

  private Map<String, Map<Column, Double>> variableChanges(Map<RandomEntry, Double> values) {
    Map<String, Map<Column, Double>> changes = new LinkedHashMap<>();
    values.forEach(
        (entry, value) -> {
          if (entry.row().isEmpty()) {
            boolean isCost = entry.kind() == EntryKind.COST;
            changes
                .computeIfAbsent(entry.column(), unused -> new EnumMap<>(Column.class))
                .put(
                    isCost
                        ? Column.LINEAR
                        : entry.kind() == EntryKind.LOWER ? Column.LOWER : Column.UPPER,
                    isCost ? sign * value : value);
          }
        });
    return changes;
  }

  private Map<String, Map<Column, Double>> rowChanges(Map<RandomEntry, Double> values) {
    Map<String, Map<Column, Double>> changes = new LinkedHashMap<>();
    for (RandomEntry entry : values.keySet()) {
      if (entry.column().isEmpty()) {
        CoreOutline.CoreRow row = Objects.requireNonNull(outline.rows().get(entry.row()));
        double side =
            values.getOrDefault(
                new RandomEntry(EntryKind.SIDE, entry.row(), "", entry.stage()), row.side());
        double range =
            values.getOrDefault(
                new RandomEntry(EntryKind.RANGE, entry.row(), "", entry.stage()), row.range());
        double[] bounds = MpsModel.bounds(row.type(), BoundRules.of(side), BoundRules.of(range));
        changes.put(entry.row(), Map.of(Column.LOWER, bounds[0], Column.UPPER, bounds[1]));
      }
    }
    return changes;
  }

  private static void addCoefficients(
      Map<RandomEntry, Double> values, Supplier<RowBatchBuilder> newRow) {
    values.forEach(
        (entry, value) -> {
          if (entry.kind() == EntryKind.COEFFICIENT) {
            newRow
                .get()
                .set(Column.CONSTRAINT, entry.row())
                .set(Column.VARIABLE, entry.column())
                .set(Column.VALUE, value);
          }
        });
  }

  /** The core, as the root has it, with each name's stage. */
  public List<RowBatch> base() {
    return base;
  }

  /**
   * Makes a reader's share of the table of scenarios, or of their changes. A row's line is its
   * node's number.
   */
  public void read(Table table, int reader, int readers, Consumer<RowBatch> out) {
    List<TableField> fields = new ArrayList<>(TableField.of(table.columns()));
    if (table == Table.SCENARIOS) {
      fields.add(TableField.ofUser(ScenarioTree.PARENT, ""));
    }
    RowBatchBuilder rows = new RowBatchBuilder(table, fields, origin + ", by node", out);
    long end = tree.nodes.size() * (reader + 1L) / readers;
    for (int number = (int) ((long) tree.nodes.size() * reader / readers); number < end; number++) {
      SmpsTree.SmpsNode node = tree.nodes.get(number);
      long line = number + 1L;
      Supplier<RowBatchBuilder> newRow = () -> rows.row(line).set(Column.SCENARIO, node.name());
      if (table == Table.SCENARIOS) {
        newRow
            .get()
            .set(Column.PROBABILITY, node.probability())
            .set(fields.size() - 1, node.parent() < 0 ? "" : tree.nodes.get(node.parent()).name());
      } else if (table == Table.COEFFICIENT_SCENARIOS) {
        addCoefficients(tree.values(number), newRow);
      } else {
        Map<RandomEntry, Double> values = tree.values(number);
        (table == Table.VARIABLE_SCENARIOS ? variableChanges(values) : rowChanges(values))
            .forEach((name, cells) -> cells.forEach(newRow.get().set(Column.NAME, name)::set));
      }
    }
    rows.flush();
  }
}
