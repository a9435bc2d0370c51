package org.dualsplit.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.table.BadInputException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every engine must do. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class EngineContract {
  Engine engine;

  abstract Engine open();

  @BeforeAll
  void start() {
    engine = open();
  }

  @AfterAll
  void stop() {
    engine.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void deliversBySenderThenInOrderOfSending(int count) {
    Task.Stage<Tally> send =
        (state, mail) -> {
          for (int to = mail.workers() - 1; to >= 0; to--) {
            mail.send(to, mail.self() + "a" + to);
            mail.send(to, mail.self() + "b" + to);
          }
        };
    try (Workers<Tally> workers = engine.start(count, Tally::new)) {
      List<List<String>> heard =
          workers.run(List.of(send), (state, mail) -> mail.received(String.class));
      for (int to = 0; to < count; to++) {
        List<String> expected = new ArrayList<>();
        for (int from = 0; from < count; from++) {
          expected.addAll(List.of(from + "a" + to, from + "b" + to));
        }
        assertThat(heard.get(to)).isEqualTo(expected);
      }
      assertThat(workers.<Integer>run((state, mail) -> mail.received().size())).containsOnly(0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void keepsStateFromJobToJob(int count) {
    try (Workers<Tally> workers = engine.start(count, Tally::new)) {
      Task.Stage<Tally> grow = (state, mail) -> state.size += 4 << 20;
      workers.run(List.of(grow, grow), (state, mail) -> null);
      assertThat(workers.<Long>run((state, mail) -> state.size)).containsOnly(1000L + (8 << 20));
      assertThat(Tally.play(workers, 3)).isEqualTo(Tally.onThreads(count, 3));
    }
  }

  @Test
  void throwsWhatTheFirstFailingReportThrew() {
    Task.Report<Tally, Integer> refuse =
        (state, mail) -> {
          if (mail.self() > 0) {
            throw new BadInputException("not " + mail.self());
          }
          return mail.self();
        };
    try (Workers<Tally> workers = engine.start(3, Tally::new)) {
      assertThatThrownBy(() -> workers.run(refuse))
          .isInstanceOf(BadInputException.class)
          .hasMessage("not 1");
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 3", "1,1", "1,3", "3,1", "2,5"})
  void regroupsAndConverts(int before, int after) {
    Task.Stage<Tally> send =
        (state, mail) -> IntStream.range(0, after).forEach(to -> mail.send(to, state.value));
    Workers<Tally> regrouped = engine.start(before, Tally::new).regroup(after, send, Tally::new);
    Task.Report<Tally, Tally> negate =
        (state, mail) -> {
          state.value = -state.value;
          return state;
        };
    try (Workers<Tally> converted = regrouped.convert(negate)) {
      List<Long> values = converted.run((state, mail) -> state.value);
      assertThat(values).hasSize(after);
      for (int worker = 0; worker < after; worker++) {
        long expected = worker + 2;
        for (int from = 0; from < before; from++) {
          expected = 31 * expected + from + 2;
        }
        assertThat(values.get(worker)).isEqualTo(-expected);
      }
    }
  }

  @Test
  void carriesLettersOfManyMegabytes() {
    Task.Stage<Tally> send =
        (state, mail) -> {
          mail.send(1 - mail.self(), new SplittableRandom(mail.self()).longs(700_000).toArray());
          mail.send(1 - mail.self(), "x".repeat(3_000_000).getBytes());
        };
    try (Workers<Tally> workers = engine.start(2, Tally::new)) {
      List<Integer> hashes =
          workers.run(
              List.of(send),
              (state, mail) ->
                  Arrays.hashCode(mail.received(long[].class).get(0))
                      + mail.received(byte[].class).get(0).length);
      assertThat(hashes.get(0))
          .isEqualTo(Arrays.hashCode(new SplittableRandom(1).longs(700_000).toArray()) + 3_000_000);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void throwsWhatTheTaskThrew(int count) {
    Task.Stage<Tally> refuse =
        (state, mail) -> {
          if (mail.self() == mail.workers() - 1) {
            throw new BadInputException("no good");
          }
        };
    Task.Stage<Tally> mustNotRun =
        (state, mail) -> {
          throw new AssertionError("ran after a failure");
        };
    try (Workers<Tally> workers = engine.start(count, Tally::new)) {
      assertThatThrownBy(() -> workers.run(List.of(refuse, mustNotRun), Tally::absorb))
          .isInstanceOf(BadInputException.class)
          .hasMessage("no good");
    }
    Task.Create<Tally> tooLarge =
        mail -> {
          throw new OutOfMemoryError("too large");
        };
    assertThatThrownBy(() -> engine.start(count, tooLarge)).isInstanceOf(OutOfMemoryError.class);
  }
}
