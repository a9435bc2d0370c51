package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.runtime.EngineCapacity;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
  @ParameterizedTest
  @CsvSource({"1,1", "5,5", "1000,64"})
  void aRoundIsCostedForTheScenariosThatShareIt(int scenarios, int expected) {
    List<String> names = IntStream.range(0, scenarios).mapToObj(s -> "s" + s).toList();
    ProblemSummary summary =
        new ProblemSummary(
            false,
            false,
            1,
            100,
            50,
            300,
            0,
            10,
            names,
            List.of(),
            ResultSchema.of(false, Formulation.DEFAULT, new UserColumnTypes()),
            null);
    assertEquals(
        expected,
        Planner.plan(
                summary,
                false,
                Settings.DEFAULT,
                new EngineCapacity(1, 1, 1L << 30, 0),
                PlanningContext.NONE)
            .scenariosPerPanel());
  }

  private static ExecutionPlan planOnCluster(
      long variables, boolean isLinear, long bytesPerExecutor) {
    ProblemSummary summary =
        new ProblemSummary(
            false,
            false,
            1,
            variables,
            variables / 2,
            3 * variables,
            0,
            variables / 10,
            List.of("base"),
            List.of(),
            ResultSchema.of(false, Formulation.DEFAULT, new UserColumnTypes()),
            null);
    return Planner.plan(
        summary,
        isLinear,
        Settings.DEFAULT,
        new EngineCapacity(100, 1, bytesPerExecutor, 0.05),
        PlanningContext.NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "18000, true, 8, 1, overhead",
    "1000000, false, 8, 1, overhead",
    "1000000, true, 8, 8, overhead",
    "1000000, true, 1, 100, memory",
    "1000000000, true, 8000, 100, one a core"
  })
  void partitionsRepayTheirOverheadOrAreNeededForMemory(
      long variables, boolean isLinear, long gigabytes, int partitions, String reason) {
    ExecutionPlan plan = planOnCluster(variables, isLinear, gigabytes << 30);
    assertThat(plan.workers()).isEqualTo(partitions);
    assertThat(plan.choices())
        .anyMatch(
            choice -> choice.setting().equals("partitions") && choice.reason().contains(reason));
  }
}
