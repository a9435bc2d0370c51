package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.Settings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareRunTest {
  @ParameterizedTest
  @CsvSource({
    "99, 9.9, 0.006, false",
    "99, 9.9, 0.005, true",
    "99, 9.9, NaN, true",
    "100, 9.9, 0.5, true",
    "99, 10, 0.5, true"
  })
  void theChartEndsHoweverTheFirstPanelDoes(
      int round, double seconds, double distance, boolean ends) {
    List<Progress> history = List.of(new Progress(round, seconds, 1, distance, distance));
    assertThat(CompareRun.endsAPanel(history, Settings.DEFAULT.withLimits(1e-6, 100, 10)))
        .isEqualTo(ends);
  }
}
