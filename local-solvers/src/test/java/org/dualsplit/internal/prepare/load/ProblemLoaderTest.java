package org.dualsplit.internal.prepare.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.dualsplit.internal.prepare.partition.PartitionedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;

class ProblemLoaderTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final double UNKNOWN = Double.NaN;

  private static InMemoryTables general() {
    return new InMemoryTables(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
  }

  @Test
  void hugeBoundsAreInfiniteAndLogVariablesPositive() {
    InMemoryTables tables =
        general()
            .add(Table.VARIABLES, "x10", null, 0, 0, 0, 0, -1e20, 1e30)
            .add(Table.VARIABLES, "x9", null, 0, 0, 0, 1, -3, 9e19)
            .add(Table.VARIABLE_SCENARIOS, "s", "x9", null, -1, 1e20);
    LocalProblem problem = PartitionedProblem.of(tables, 1, 1).whole();
    assertThat(PartitionedProblem.list(problem.variables().names())).containsExactly("x9", "x10");
    assertThat(problem.variables().lower()).containsExactly(0, -INF);
    assertThat(problem.variables().upper()).containsExactly(9e19, INF);
    assertThat(problem.overrides().value()).containsExactly(0, INF);
  }

  @Test
  void listsScenariosAsTheyFirstAppear() {
    InMemoryTables tables = general().add(Table.VARIABLES, "x").add(Table.CONSTRAINTS, "c");
    assertThat(PartitionedProblem.of(tables, 1, 1).summary().scenarios()).containsExactly("base");
    for (String scenario : List.of("late", "early")) {
      tables.add(Table.CONSTRAINT_SCENARIOS, scenario, "c").flush();
    }
    for (String scenario : List.of("z", "early", "a")) {
      tables.add(Table.VARIABLE_SCENARIOS, scenario, "x").flush();
    }
    assertThat(PartitionedProblem.of(tables, 1, 1).summary().scenarios())
        .containsExactly("z", "early", "a", "late");
  }

  @Test
  void anEqualityIsOneInEveryScenario() {
    InMemoryTables tables =
        general()
            .add(Table.CONSTRAINTS, "always", null, 0, 9)
            .add(Table.CONSTRAINTS, "moved", null, 1, 1)
            .add(Table.CONSTRAINTS, "once", null, 0, 9)
            .add(Table.CONSTRAINTS, "opened", null, 1, 1)
            .add(Table.CONSTRAINT_SCENARIOS, "a", "always", 9)
            .add(Table.CONSTRAINT_SCENARIOS, "b", "always", null, 0)
            .add(Table.CONSTRAINT_SCENARIOS, "a", "moved", 2, 2)
            .add(Table.CONSTRAINT_SCENARIOS, "a", "once", 2, 2)
            .add(Table.CONSTRAINT_SCENARIOS, "b", "opened", 0);
    assertThat(PartitionedProblem.of(tables, 1, 1).whole().rows().equality())
        .containsExactly(true, true, false, false);
  }

  @Test
  void anEmptyProblemGivesEmptyShares() {
    assertThat(PartitionedProblem.of(general(), 1, 3).parts())
        .hasSize(3)
        .allSatisfy(
            problem -> assertThat(problem.variables().count() + problem.rows().count()).isZero());
  }

  @Test
  void matchesAWarmStartByScenarioAndName() {
    InMemoryTables problem =
        general()
            .maximising()
            .add(Table.VARIABLES, "added")
            .add(Table.VARIABLES, "x")
            .add(Table.CONSTRAINTS, "c")
            .add(Table.VARIABLE_SCENARIOS, "kept", "x")
            .add(Table.VARIABLE_SCENARIOS, "new", "x");
    InMemoryTables warm =
        new InMemoryTables()
            .add(Table.SOLUTION, "first", "x", null, 1)
            .add(Table.SOLUTION, "kept", "x", null, 2)
            .add(Table.SOLUTION, "kept", "removed", null, 3)
            .add(Table.PRICES, "kept", "c", null, 0, 4);
    Map<Integer, PrimalDualPoint> starts =
        PartitionedProblem.of(problem, warm, 1, 2, 1).whole().starts();
    assertThat(starts.get(0).values()).containsExactly(UNKNOWN, 2);
    assertThat(starts.get(0).prices()).containsExactly(-4);
    assertThat(starts.get(1).values()).containsExactly(UNKNOWN, 1);
    assertThat(starts.get(1).prices()).containsExactly(UNKNOWN);

    warm.add(Table.SOLUTION, "base", "x", null, 5);
    assertThat(PartitionedProblem.of(problem, warm, 1, 2, 1).whole().starts().get(1).values())
        .containsExactly(UNKNOWN, 5);
  }

  @Test
  void matchesAWarmStartOfAnotherHorizonByStep() {
    InMemoryTables problem =
        new InMemoryTables(Table.DYNAMICS).add(Table.STATES, "x", "s").add(Table.INPUTS, "u", "s");
    InMemoryTables warm = new InMemoryTables();
    for (int step = 0; step < 3; step++) {
      warm.add(Table.SOLUTION, "base", "u", step, 10 + step);
      warm.add(Table.SOLUTION, "base", "x", step + 1, 21 + step);
      warm.add(Table.PRICES, "base", "x", step + 1, 0, 31 + step);
    }
    PrimalDualPoint shorter = PartitionedProblem.of(problem, warm, 2, 2, 1).whole().starts().get(0);
    assertThat(shorter.values()).containsExactly(21, 22, 10, 11);
    assertThat(PartitionedProblem.of(problem, warm, 4, 2, 1).whole().starts().get(0).prices())
        .containsExactly(31, 32, 33, UNKNOWN);
  }

  @Test
  void saysWhenAWarmStartIsOfNoUse() {
    InMemoryTables problem = general().add(Table.VARIABLES, "x");
    InMemoryTables foreign = new InMemoryTables().add(Table.SOLUTION, "base", "y", null, 1);
    assertThat(PartitionedProblem.of(problem, foreign, 1, 2, 1).summary().warnings())
        .containsExactly("warm start: none of its names is in this problem");
    assertThatThrownBy(() -> PartitionedProblem.of(problem, new InMemoryTables(), 1, 2, 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("warm start");
  }
}
