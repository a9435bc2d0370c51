package org.dualsplit.internal.problem;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/** Turns answers into rows of the result tables, in the user's names, signs and steps. */
public final class ResultRows {
  private final ProblemSummary summary;
  private final LocalProblem problem;
  private final LocalSolution answer;
  private final @Nullable TreePart tree;
  private final Consumer<RowBatch> out;

  private ResultRows(
      ProblemSummary summary, LocalProblem problem, LocalSolution answer, Consumer<RowBatch> out) {
    this.summary = summary;
    this.problem = problem;
    this.answer = answer;
    this.out = out;
    tree = problem.labels().tree();
  }

  /**
   * Emits the rows of a partition's home variables and own rows. A certificate leaves out its
   * zeros, and keeps the signs of the minimised problem.
   */
  public static void write(
      ProblemSummary summary, LocalProblem problem, LocalSolution answer, Consumer<RowBatch> out) {
    ResultRows rows = new ResultRows(summary, problem, answer, out);
    Map<Column, double[]> ofVariables =
        new EnumMap<>(Map.of(Column.VALUE, answer.point().values()));
    if (answer.reducedCosts().length > 0) {
      ofVariables.put(Column.REDUCED_COST, rows.signed(answer.reducedCosts()));
    }
    rows.write(Table.SOLUTION, false, ofVariables);
    rows.write(
        Table.PRICES,
        true,
        Map.of(
            Column.ACTIVITY,
            rows.activities(),
            Column.PRICE,
            rows.signed(answer.point().prices())));
    rows.write(Table.CERTIFICATE, true, Map.of(Column.VALUE, answer.rowRay()));
    rows.write(Table.CERTIFICATE, false, Map.of(Column.VALUE, answer.variableRay()));
    rows.writeBounds(Table.CONFLICTS, Column.SIDE, answer.conflicts());
    rows.writeBounds(Table.REPAIRS, Column.BOUND, answer.repair().changes());
    rows.write(Table.REPAIR_PRICES, true, Map.of(Column.VALUE, answer.repair().prices()));
  }

  /** A row's sum over the user's variables. */
  private double[] activities() {
    double[] activities = answer.activities();
    SparseMatrix columns = problem.current();
    int steps = problem.steps();
    for (int j = 0; j < problem.variables().home(); j++) {
      for (int e = columns.start()[j];
          problem.variables().role(j) == VariableRole.AUXILIARY && e < columns.start()[j + 1];
          e++) {
        for (int step = 0; columns.index()[e] < problem.rows().own() && step < steps; step++) {
          activities = activities == answer.activities() ? activities.clone() : activities;
          activities[columns.index()[e] * steps + step] -=
              columns.value()[e] * answer.point().values()[j * steps + step];
        }
      }
    }
    return activities;
  }

  /** The rows of the table of results. */
  public static List<RowBatch> results(ProblemSummary summary, List<ScenarioResult> outcomes) {
    List<RowBatch> batches = new ArrayList<>();
    RowBatchBuilder rows = builder(Table.RESULTS, batches::add);
    for (ScenarioResult outcome : outcomes) {
      rows.row(outcome.scenario() + 1L)
          .set(Column.SCENARIO, summary.scenarios().get(outcome.scenario()))
          .set(Column.STATUS, outcome.status().label())
          .set(Column.OBJECTIVE, summary.signed(outcome.objective()))
          .set(Column.DUAL_BOUND, summary.signed(outcome.dualBound()))
          .set(Column.VIOLATION, outcome.violation())
          .set(Column.WORST_CONSTRAINT, outcome.worstConstraint())
          .set(Column.ROUNDS, outcome.rounds())
          .set(Column.MESSAGE, outcome.diagnosis().text());
    }
    rows.flush();
    return batches;
  }

  /** Builds rows that have every column of a table. */
  public static RowBatchBuilder builder(Table table, Consumer<RowBatch> out) {
    return new RowBatchBuilder(table, table.fileName(), table.columns(), out);
  }

  private double[] signed(double[] prices) {
    return summary.maximises() ? Arrays.stream(prices).map(price -> -price).toArray() : prices;
  }

  /** Each array is by line and step, or empty where there is nothing to write. */
  private void write(Table table, boolean ofRows, Map<Column, double[]> numbers) {
    double[] main =
        Objects.requireNonNull(numbers.get(table == Table.PRICES ? Column.PRICE : Column.VALUE));
    int size =
        main.length == 0
            ? 0
            : problem.steps() * (ofRows ? problem.rows().own() : problem.variables().home());
    Column ofAuxiliary =
        table == Table.CERTIFICATE ? Column.CERTIFICATE : ofRows ? Column.PRICE : Column.VALUE;
    for (int from = 0; from < size; from += RowBatchBuilder.MAX_ROWS) {
      IntArrayList ofUser = new IntArrayList();
      IntArrayList added = new IntArrayList();
      for (int cell = from; cell < Math.min(size, from + RowBatchBuilder.MAX_ROWS); cell++) {
        if ((table == Table.CERTIFICATE || table == Table.REPAIR_PRICES) && main[cell] == 0) {
          continue;
        }
        VariableRole role = role(ofRows, cell);
        // A rate is shown as its row. Its part in a ray follows from its input's, except in a tree.
        boolean isRate = !ofRows && role == VariableRole.RATE;
        if (role == VariableRole.AUXILIARY
            || (isRate && tree != null && table == Table.CERTIFICATE)) {
          added.add(cell);
        } else if (!isRate) {
          ofUser.add(cell);
        }
      }
      emit(table, ofRows, ofUser.toIntArray(), numbers);
      // In a repair those rows are soft, and have no price.
      if (table != Table.REPAIR_PRICES) {
        emit(Table.AUXILIARY, ofRows, added.toIntArray(), Map.of(ofAuxiliary, main));
      }
    }
  }

  private VariableRole role(boolean ofRows, int cell) {
    if (tree != null && ofRows) {
      return tree.template().role(true, tree.rows().cellOf(cell));
    }
    return ofRows
        ? problem.roleOfRow(cell / problem.steps())
        : problem.variables().role(cell / problem.steps());
  }

  private void emit(Table table, boolean ofRows, int[] cells, Map<Column, double[]> numbers) {
    if (cells.length > 0) {
      RowBatch batch = labelled(table, ofRows, cells);
      for (Map.Entry<Column, double[]> column : numbers.entrySet()) {
        // Adding zero turns −0 into 0.
        batch = batch.with(column.getKey(), each(cells, cell -> column.getValue()[cell] + 0.0));
      }
      out.accept(batch);
    }
  }

  /** Rows with the scenario, name, step and user's columns of some cells. */
  private RowBatch labelled(Table table, boolean ofRows, int[] cells) {
    TreePart part = tree;
    LocalProblem shown = part == null ? problem : part.template().base();
    int steps = shown.steps();
    int[] ofShown =
        part == null ? cells : Arrays.stream(cells).map(part.blocks(ofRows)::cellOf).toArray();
    Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
    Map<Column, double[]> numbers = new EnumMap<>(Column.class);
    if (part == null) {
      texts.put(
          Column.SCENARIO,
          RowBatch.TextColumn.constant(summary.scenarios().get(answer.scenario()), cells.length));
      texts.put(
          Column.NAME,
          ofLines(ofRows ? shown.rows().names() : shown.variables().names(), cells, steps));
      if (summary.control()) {
        numbers.put(
            Column.STEP, each(cells, cell -> cell % steps + role(ofRows, cell).firstStep()));
      }
    } else {
      TreePart.NodeBlocks blocks = part.blocks(ofRows);
      int[] nodes = Arrays.stream(cells).map(cell -> blocks.node(blocks.blockOf(cell))).toArray();
      texts.put(
          Column.SCENARIO, RowBatch.TextColumn.of(cells.length, k -> part.tree().name(nodes[k])));
      texts.put(
          Column.NAME,
          table == Table.AUXILIARY
              ? RowBatch.TextColumn.of(
                  cells.length,
                  k -> part.template().name(ofRows, ofShown[k], nodes[k] == ScenarioTree.ROOT))
              : ofLines(ofRows ? shown.rows().names() : shown.variables().names(), ofShown, steps));
      numbers.put(Column.STEP, each(ofShown, cell -> step(part, ofRows, cell)));
    }
    Map<String, RowBatch.UserColumn> userColumns = new HashMap<>();
    if (table == Table.SOLUTION || table == Table.PRICES) {
      (ofRows ? shown.labels().ofRows() : shown.labels().ofVariables())
          .forEach(
              (title, all) ->
                  userColumns.put(
                      title, new RowBatch.UserColumn("", ofLines(all, ofShown, steps))));
    }
    return new RowBatch(
        table,
        table.fileName(),
        Arrays.stream(cells).mapToLong(cell -> cell + 1L).toArray(),
        texts,
        numbers,
        userColumns);
  }

  private static double step(TreePart part, boolean ofRows, int cell) {
    int step = part.template().step(ofRows, cell);
    return step == NodeNames.NO_STEP ? Double.NaN : step;
  }

  /** The text of each cell's line. */
  private static RowBatch.TextColumn ofLines(PackedNames byLine, int[] cells, int steps) {
    PackedNamesBuilder names = new PackedNamesBuilder();
    int[] codes = new int[cells.length];
    for (int k = 0; k < cells.length; k++) {
      boolean isBlank = PackedNamesBuilder.length(byLine, cells[k] / steps) == 0;
      if (!isBlank && (k == 0 || cells[k] / steps != cells[k - 1] / steps)) {
        names.add(byLine, cells[k] / steps);
      }
      codes[k] = isBlank ? -1 : names.size() - 1;
    }
    return new RowBatch.TextColumn(names.toNames(), codes);
  }

  private void writeBounds(Table table, Column side, List<Conflict> bounds) {
    RowBatchBuilder rows = builder(table, out);
    long line = 0;
    for (Conflict conflict : bounds) {
      if (!conflict.ofRow() && conflict.role(problem) == VariableRole.AUXILIARY) {
        continue;
      }
      rows.row(++line)
          .set(Column.KIND, conflict.kind())
          .set(side, conflict.side())
          .set(Column.CHANGE, conflict.change());
      if (tree == null) {
        rows.set(Column.SCENARIO, summary.scenarios().get(answer.scenario()))
            .set(Column.NAME, conflict.name(problem))
            .set(Column.STEP, summary.control() ? conflict.step(problem) : Double.NaN);
      } else {
        int cell = tree.blocks(conflict.ofRow()).cellOf(conflict.cell());
        TreePart.NodeBlocks blocks = tree.blocks(conflict.ofRow());
        int node =
            table == Table.CONFLICTS
                ? tree.nodeOf(conflict)
                : blocks.node(blocks.blockOf(conflict.cell()));
        rows.set(Column.SCENARIO, tree.tree().name(node))
            .set(Column.NAME, tree.template().name(conflict.ofRow(), cell, false))
            .set(Column.STEP, step(tree, conflict.ofRow(), cell));
      }
    }
    rows.flush();
  }

  private static double[] each(int[] cells, IntToDoubleFunction value) {
    double[] values = new double[cells.length];
    Arrays.setAll(values, k -> value.applyAsDouble(cells[k]));
    return values;
  }
}
