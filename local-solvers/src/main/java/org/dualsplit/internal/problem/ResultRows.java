package org.dualsplit.internal.problem;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Turns a partition's answer into rows of the result tables, in the user's signs and steps. */
public final class ResultRows {

  /** The rows of a batch, which bounds the memory of writing. */
  private static final int MAX_ROWS = 1 << 16;

  private ResultRows() {}

  /** The columns of a result table. Only a control problem has steps. */
  public static List<Column> columns(Table table, ProblemSummary summary, Settings settings) {
    return table.columns().stream()
        .filter(column -> column != Column.STEP || summary.control())
        .filter(column -> column != Column.REDUCED_COST || settings.reducedCosts())
        .toList();
  }

  /**
   * Emits the rows of a result table for the home variables and own rows. A certificate leaves out
   * its zeros, and keeps the signs of the minimised problem.
   */
  public static void write(
      Table table,
      ProblemSummary summary,
      LocalProblem problem,
      LocalSolution answer,
      Consumer<RowBatch> out) {
    LocalVariables variables = problem.variables();
    LocalRows rows = problem.rows();
    BatchEmitter writer = new BatchEmitter(table, summary, answer.scenario(), out);
    NamedEntities ofVariables =
        new NamedEntities(variables.names(), variables.home(), variables::role, false);
    NamedEntities ofRows = new NamedEntities(rows.names(), rows.own(), problem::roleOfRow, true);
    switch (table) {
      case SOLUTION -> {
        Map<Column, double[]> numbers =
            new EnumMap<>(Map.of(Column.VALUE, answer.point().values()));
        if (answer.reducedCosts().length > 0) {
          numbers.put(Column.REDUCED_COST, signed(summary, answer.reducedCosts()));
        }
        writer.write(ofVariables, numbers);
      }
      case PRICES ->
          writer.write(
              ofRows,
              Map.of(
                  Column.ACTIVITY,
                  answer.activities(),
                  Column.PRICE,
                  signed(summary, answer.point().prices())));
      case CERTIFICATE -> {
        writer.write(ofRows, Map.of(Column.VALUE, answer.rowRay()));
        writer.write(ofVariables, Map.of(Column.VALUE, answer.variableRay()));
      }
      case CONFLICTS -> writer.write(problem, answer.conflicts());
      default -> throw new IllegalArgumentException(table + " is not a result table");
    }
  }

  private static double[] signed(ProblemSummary summary, double[] prices) {
    return summary.maximises() ? Arrays.stream(prices).map(p -> -p).toArray() : prices;
  }

  /** The first {@code count} variables or rows of a local problem. */
  private record NamedEntities(
      PackedNames names, int count, IntFunction<VariableRole> roles, boolean areRows) {
    boolean isShown(int line) {
      return areRows || roles.apply(line) != VariableRole.RATE;
    }
  }

  private record BatchEmitter(
      Table table, ProblemSummary summary, int scenario, Consumer<RowBatch> out) {
    /** Each array is by line and step, or empty where there is nothing to write. */
    void write(NamedEntities lines, Map<Column, double[]> numbers) {
      double[] any = numbers.values().iterator().next();
      int size = any.length == 0 ? 0 : lines.count() * summary.steps();
      IntArrayList cells = new IntArrayList();
      for (int cell = 0; cell < size; cell++) {
        if ((table != Table.CERTIFICATE || any[cell] != 0)
            && (!summary.control() || lines.isShown(cell / summary.steps()))) {
          cells.add(cell);
        }
        if (cells.size() == MAX_ROWS || (cell + 1 == size && cells.size() > 0)) {
          out.accept(batch(lines, cells.toIntArray(), numbers));
          cells = new IntArrayList();
        }
      }
    }

    void write(LocalProblem problem, List<Conflict> all) {
      for (int from = 0; from < all.size(); from += MAX_ROWS) {
        List<Conflict> some = all.subList(from, Math.min(all.size(), from + MAX_ROWS));
        Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
        texts.put(Column.SCENARIO, text(some, conflict -> summary.scenarios().get(scenario)));
        texts.put(Column.KIND, text(some, Conflict::kind));
        texts.put(Column.NAME, text(some, conflict -> conflict.name(problem)));
        texts.put(Column.SIDE, text(some, Conflict::side));
        Map<Column, double[]> numbers = new EnumMap<>(Column.class);
        numbers.put(Column.CHANGE, some.stream().mapToDouble(Conflict::change).toArray());
        if (summary.control()) {
          numbers.put(Column.STEP, some.stream().mapToDouble(each -> each.step(problem)).toArray());
        }
        long[] places =
            IntStream.rangeClosed(from + 1, from + some.size()).asLongStream().toArray();
        out.accept(new RowBatch(table, table.fileName(), places, texts, numbers));
      }
    }

    private static RowBatch.TextColumn text(
        List<Conflict> conflicts, Function<Conflict, String> cell) {
      return new RowBatch.TextColumn(
          PackedNames.of(conflicts.stream().map(cell).toList()),
          PrimitiveArrays.range(conflicts.size()));
    }

    private RowBatch batch(NamedEntities lines, int[] cells, Map<Column, double[]> numbers) {
      int steps = summary.steps();
      PackedNamesBuilder names = new PackedNamesBuilder();
      int[] codes = new int[cells.length];
      long[] places = new long[cells.length];
      for (int k = 0; k < cells.length; k++) {
        if (k == 0 || cells[k] / steps != cells[k - 1] / steps) {
          names.add(lines.names(), cells[k] / steps);
        }
        codes[k] = names.size() - 1;
        places[k] = cells[k] + 1L;
      }
      Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
      PackedNames scenarioName = PackedNames.of(List.of(summary.scenarios().get(scenario)));
      texts.put(Column.SCENARIO, new RowBatch.TextColumn(scenarioName, new int[cells.length]));
      texts.put(Column.NAME, new RowBatch.TextColumn(names.toNames(), codes));
      Map<Column, double[]> values = new EnumMap<>(Column.class);
      // Adding zero turns −0 into 0.
      numbers.forEach((column, all) -> values.put(column, each(cells, cell -> all[cell] + 0.0)));
      if (summary.control()) {

        values.put(
            Column.STEP,
            each(cells, cell -> cell % steps + lines.roles().apply(cell / steps).firstStep()));
      }
      return new RowBatch(table, table.fileName(), places, texts, values);
    }

    private static double[] each(int[] cells, IntToDoubleFunction value) {
      double[] values = new double[cells.length];
      Arrays.setAll(values, k -> value.applyAsDouble(cells[k]));
      return values;
    }
  }
}
