package org.dualsplit.internal.io.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointScheduleTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 3, 200})
  void checkpointsCostUnderATenthOfTheRun(double cost) {
    CheckpointSchedule schedule = new CheckpointSchedule(0, 50e6 * cost, 0);
    double now = 0;
    double spent = 0;
    while (now < 1000 * cost) {
      now += cost / 7;
      if (schedule.isDue(now)) {
        schedule.taken(now, now + cost);
        now += cost;
        spent += cost;
        assertThat(spent).isLessThan(now / 10);
      }
    }
    assertThat(spent).isGreaterThan(now / 20);
  }
}
