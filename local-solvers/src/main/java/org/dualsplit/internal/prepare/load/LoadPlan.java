package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.dualsplit.internal.prepare.partition.ProblemShard;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/**
 * What the driver tells every worker before names are resolved: who owns which names, and the order
 * of the scenarios.
 *
 * @param warmScenarios those of the warm start's scenarios that some scenario starts from
 */
record LoadPlan(
    ProblemShard.ProblemDimensions dimensions,
    boolean maximises,
    NameRangePartitioner variables,
    NameRangePartitioner rows,
    List<String> scenarios,
    List<String> warmScenarios)
    implements Serializable {

  private static final String BASE = "base";

  /** The table and row in which a scenario appears. First appearances set the scenarios' order. */
  record ScenarioOccurrence(String scenario, Table table, String origin, long line)
      implements Serializable {
    /** The distinct scenarios in the order of their first appearance. */
    static List<String> inOrder(List<ScenarioOccurrence> occurrences) {
      return occurrences.stream()
          .sorted((a, b) -> a.compareTo(b.table, b.origin, b.line))
          .map(ScenarioOccurrence::scenario)
          .distinct()
          .toList();
    }

    int compareTo(Table otherTable, String otherOrigin, long otherLine) {
      if (table != otherTable) {
        return table.compareTo(otherTable);
      }
      return origin.equals(otherOrigin)
          ? Long.compare(line, otherLine)
          : NaturalOrder.compare(origin, otherOrigin);
    }
  }

  /** What one worker reports to the driver after reading. */
  record ReaderSummary(
      List<InputError> errors,
      Set<Table> tablesWithRows,
      NameRangePartitioner.NameSample variables,
      NameRangePartitioner.NameSample rows,
      List<ScenarioOccurrence> scenarios,
      List<ScenarioOccurrence> warmScenarios,
      UserColumnTypes types,
      List<RowBatch> probabilities,
      Set<Column> columnsInUse,
      Set<String> failedStarts,
      boolean hasSteps,
      boolean hasStepInHorizon)
      implements Serializable {

    static ReaderSummary of(LoaderState state) {
      Set<Table> tables = EnumSet.noneOf(Table.class);
      state.definitions.forEach(rows -> tables.add(rows.table()));
      state.references.forEach(rows -> tables.add(rows.table()));
      return new ReaderSummary(
          state.errors.list(),
          tables,
          sample(state, Namespace.VARIABLE),
          sample(state, Namespace.ROW),
          state.occurrences(Namespace.SCENARIO),
          state.occurrences(Namespace.WARM_SCENARIO),
          state.types,
          state.probabilities,
          state.columnsInUse,
          state.failedStarts,
          state.hasSteps,
          state.hasStepInHorizon);
    }

    private static NameRangePartitioner.NameSample sample(LoaderState state, Namespace space) {
      return NameRangePartitioner.sample(
          state.definitions.stream()
              .filter(rows -> rows.space() == space)
              .map(rows -> rows.attributes().names())
              .toList());
    }
  }

  /** {@code listed} are the scenarios of their own table, if there is one. */
  static LoadPlan of(
      List<ReaderSummary> summaries,
      List<String> listed,
      boolean control,
      boolean maximises,
      Formulation formulation) {
    NameRangePartitioner variables =
        NameRangePartitioner.of(
            summaries.stream().map(ReaderSummary::variables).toList(), summaries.size());
    NameRangePartitioner rows =
        control
            ? variables
            : NameRangePartitioner.of(
                summaries.stream().map(ReaderSummary::rows).toList(), summaries.size());
    List<String> named = listed.isEmpty() ? inOrder(summaries, ReaderSummary::scenarios) : listed;
    List<String> scenarios = named.isEmpty() ? List.of(BASE) : named;
    List<String> offered = inOrder(summaries, ReaderSummary::warmScenarios);
    Set<String> known = new HashSet<>(offered);
    Map<String, Integer> used = new LinkedHashMap<>();
    boolean hasStart =
        summaries.stream()
            .flatMap(summary -> summary.tablesWithRows().stream())
            .anyMatch(Table::isResult);
    Set<String> failed =
        summaries.stream()
            .flatMap(summary -> summary.failedStarts().stream())
            .collect(Collectors.toSet());
    int[] startOf = new int[hasStart ? scenarios.size() : 0];
    for (int s = 0; s < startOf.length; s++) {
      String fallback = known.contains(BASE) || offered.isEmpty() ? BASE : offered.get(0);
      String source = known.contains(scenarios.get(s)) ? scenarios.get(s) : fallback;
      startOf[s] =
          failed.contains(source) || (formulation.isTwoStage() && failed.contains(ScenarioTree.ALL))
              ? -1
              : used.computeIfAbsent(source, unused -> used.size());
    }
    List<String> warm = List.copyOf(used.keySet());
    Set<Column> inUse =
        summaries.stream()
            .flatMap(summary -> summary.columnsInUse().stream())
            .collect(Collectors.toSet());
    ProblemShard.RepairCosts repairCosts =
        !formulation.repairs()
            ? ProblemShard.RepairCosts.NOT_NEEDED
            : inUse.contains(Column.REPAIR_COST)
                ? ProblemShard.RepairCosts.WRITTEN
                : ProblemShard.RepairCosts.DEFAULT;
    return new LoadPlan(
        new ProblemShard.ProblemDimensions(
            control,
            control ? formulation.horizon() : 1,
            scenarios.size(),
            startOf,
            formulation.shift(),
            formulation.startStep(),
            formulation.simulatedSteps(),
            inUse.contains(Column.LINEAR_PENALTY),
            repairCosts),
        maximises,
        variables,
        rows,
        scenarios,
        warm);
  }

  boolean control() {
    return dimensions.control();
  }

  private static List<String> inOrder(
      List<ReaderSummary> summaries, Function<ReaderSummary, List<ScenarioOccurrence>> which) {
    return ScenarioOccurrence.inOrder(
        summaries.stream().flatMap(summary -> which.apply(summary).stream()).toList());
  }

  NameRangePartitioner ranges(Namespace space) {
    return space == Namespace.ROW ? rows : variables;
  }
}
