package org.dualsplit.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;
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
    Task.Stage<MessageHash> send =
        (state, mailbox) -> {
          for (int to = mailbox.workers() - 1; to >= 0; to--) {
            mailbox.send(to, mailbox.self() + "a" + to);
            mailbox.send(to, mailbox.self() + "b" + to);
          }
        };
    try (Workers<MessageHash> workers = engine.start(count, MessageHash::new)) {
      List<List<String>> heard =
          workers.run(List.of(send), (state, mailbox) -> mailbox.received(String.class));
      for (int to = 0; to < count; to++) {
        List<String> expected = new ArrayList<>();
        for (int from = 0; from < count; from++) {
          expected.addAll(List.of(from + "a" + to, from + "b" + to));
        }
        assertThat(heard.get(to)).isEqualTo(expected);
      }
      assertThat(workers.<Integer>run((state, mailbox) -> mailbox.received().size()))
          .containsOnly(0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void keepsStateFromJobToJob(int count) {
    try (Workers<MessageHash> workers = engine.start(count, MessageHash::new)) {
      Task.Stage<MessageHash> grow = (state, mailbox) -> state.size += 4 << 20;
      workers.run(List.of(grow, grow), (state, mailbox) -> null);
      assertThat(workers.<Long>run((state, mailbox) -> state.size)).containsOnly(1000L + (8 << 20));
      assertThat(MessageHash.play(workers, 3)).isEqualTo(MessageHash.onThreads(count, 3));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void aProgramDoesWhatItsJobsWouldDo(int count) {
    try (Workers<MessageHash> workers = engine.start(count, MessageHash::new)) {
      List<Long> reports = workers.runProgram(near -> MessageHash.play(near, 3));
      assertThat(reports).isEqualTo(MessageHash.onThreads(count, 3));
      assertThat(MessageHash.play(workers, 1)).isEqualTo(MessageHash.onThreads(count, 4));
    }
  }

  @Test
  void throwsWhatTheFirstFailingReportThrew() {
    Task.Report<MessageHash, Integer> refuse =
        (state, mailbox) -> {
          if (mailbox.self() > 0) {
            throw new BadInputException("not " + mailbox.self());
          }
          return mailbox.self();
        };
    try (Workers<MessageHash> workers = engine.start(3, MessageHash::new)) {
      assertThatThrownBy(() -> workers.run(refuse))
          .isInstanceOf(BadInputException.class)
          .hasMessage("not 1");
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 3", "1,1", "1,3", "3,1", "2,5"})
  void regroupsAndConverts(int before, int after) {
    Task.Stage<MessageHash> send =
        (state, mailbox) -> IntStream.range(0, after).forEach(to -> mailbox.send(to, state.value));
    Workers<MessageHash> regrouped =
        engine.start(before, MessageHash::new).regroup(after, send, MessageHash::new);
    Task.Report<MessageHash, MessageHash> negate =
        (state, mailbox) -> {
          state.value = -state.value;
          return state;
        };
    try (Workers<MessageHash> converted = regrouped.convert(negate)) {
      List<Long> values = converted.run((state, mailbox) -> state.value);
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
    Task.Stage<MessageHash> send =
        (state, mailbox) -> {
          mailbox.send(
              1 - mailbox.self(), new SplittableRandom(mailbox.self()).longs(700_000).toArray());
          mailbox.send(1 - mailbox.self(), "x".repeat(3_000_000).getBytes());
        };
    try (Workers<MessageHash> workers = engine.start(2, MessageHash::new)) {
      List<Integer> hashes =
          workers.run(
              List.of(send),
              (state, mailbox) ->
                  Arrays.hashCode(mailbox.received(long[].class).get(0))
                      + mailbox.received(byte[].class).get(0).length);
      assertThat(hashes.get(0))
          .isEqualTo(Arrays.hashCode(new SplittableRandom(1).longs(700_000).toArray()) + 3_000_000);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void throwsWhatTheTaskThrew(int count) {
    Task.Stage<MessageHash> refuse =
        (state, mailbox) -> {
          if (mailbox.self() == mailbox.workers() - 1) {
            throw new BadInputException("no good");
          }
        };
    Task.Stage<MessageHash> mustNotRun =
        (state, mailbox) -> {
          throw new AssertionError("ran after a failure");
        };
    try (Workers<MessageHash> workers = engine.start(count, MessageHash::new)) {
      assertThatThrownBy(() -> workers.run(List.of(refuse, mustNotRun), MessageHash::absorb))
          .isInstanceOf(BadInputException.class)
          .hasMessage("no good");
    }
    Task.Create<MessageHash> tooLarge =
        mailbox -> {
          throw new OutOfMemoryError("too large");
        };
    assertThatThrownBy(() -> engine.start(count, tooLarge)).isInstanceOf(OutOfMemoryError.class);
  }
}
