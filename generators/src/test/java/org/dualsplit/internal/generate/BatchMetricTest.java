package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;

import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The metric that {@code auto} takes for a network whose exact factor only a batch can repay. */
class BatchMetricTest {
  @ParameterizedTest
  @CsvSource({"1, false, block", "120, false, exact", "120, true, block"})
  void theFactorIsMadeOnlyForABatchWithFewActiveBounds(
      int scenarios, boolean tight, String metric) {
    GeneratedProblem network = Generators.network(200, scenarios, 3, 2.25, tight);
    try (Engine engine = new ThreadEngine(2);
        LoadedProblem loaded = ProblemLoader.load(engine, network, null, 10);
        SolverSession session = SolverSession.open(engine, loaded, Settings.DEFAULT)) {
      assertThat(session.choices())
          .filteredOn(choice -> choice.setting().equals("metric"))
          .extracting(PlannerChoice::value)
          .containsExactly(metric);
      assertThat(session.solve(0, 1, Double.POSITIVE_INFINITY, check -> {}).get(0).status())
          .isEqualTo(SolveStatus.OPTIMAL);
    }
  }
}
