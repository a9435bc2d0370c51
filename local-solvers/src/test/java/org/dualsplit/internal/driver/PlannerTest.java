package org.dualsplit.internal.driver;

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
        Planner.plan(summary, Settings.DEFAULT, new EngineCapacity(1, 1, 1L << 30, 0), false)
            .scenariosPerPanel());
  }
}
