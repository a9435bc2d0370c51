package org.dualsplit.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.jdk.javaapi.CollectionConverters;

class SparkFaultTest {
  private static final AtomicInteger FAULTS_LEFT = new AtomicInteger();

  private static SparkContext context;

  @BeforeAll
  static void start() {
    context =
        new SparkContext(
            SparkSettings.conf("local[3,3]")
                .set("spark.driver.maxResultSize", "2m")
                .set("spark.plugins", FlakyTasks.class.getName()));
  }

  @AfterAll
  static void stop() {
    context.stop();
  }

  /** A task's second attempt returns what the first remembered. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void taskThatFailsAfterItsWorkChangesNothing(int count) {
    try (SparkEngine engine = SparkEngine.in(context, line -> {})) {
      FlakyTasks.failsAll = true;
      Workers<MessageHash> workers =
          engine.start(count, MessageHash::new).convert((state, mailbox) -> state);
      assertThat(MessageHash.play(workers, 2)).isEqualTo(MessageHash.onThreads(count, 2));
      assertThat(engine.partitionsRebuilt()).isZero();
    } finally {
      FlakyTasks.failsAll = false;
    }
  }

  @Test
  void messagesLostWithTheirShuffleFilesAreSentAgain() {
    try (SparkEngine engine = SparkEngine.in(context, line -> {});
        Workers<MessageHash> workers = engine.start(3, MessageHash::new)) {
      MessageHash.play(workers, 1);
      MapOutputTrackerMaster tracker = (MapOutputTrackerMaster) context.env().mapOutputTracker();
      CollectionConverters.asJava(tracker.shuffleStatuses().keys())
          .forEach(shuffle -> tracker.unregisterAllMapAndMergeOutput((Integer) shuffle));
      StateStore.lose(0);

      assertThat(MessageHash.play(workers, 1)).isEqualTo(MessageHash.onThreads(3, 2));
    }
  }

  private static void failIfDue(Mailbox mailbox) {
    if (mailbox.self() == mailbox.workers() - 1 && FAULTS_LEFT.getAndDecrement() > 0) {
      throw new UncheckedIOException(new IOException("the disk is full"));
    }
  }

  @ParameterizedTest
  @CsvSource({"1,false", "3,false", "3,true"})
  void aTaskThatFailsHalfWayIsRetriedOnARebuiltState(int count, boolean checkpointed) {
    Task.Stage<MessageHash> flaky =
        (state, mailbox) -> {
          state.gossip(mailbox);
          failIfDue(mailbox);
        };
    try (SparkEngine engine = SparkEngine.in(context, line -> {});
        Workers<MessageHash> workers = engine.start(count, MessageHash::new)) {
      MessageHash.play(workers, 2);
      if (checkpointed) {
        workers.checkpoint();
      }
      FAULTS_LEFT.set(1);

      assertThat(workers.<Long>run(List.of(MessageHash::gossip, flaky), MessageHash::absorb))
          .isEqualTo(MessageHash.onThreads(count, 3));
      assertThat(engine.partitionsRebuilt()).isOne();
    }
  }

  @Test
  void aFaultThatRecursIsThrownAsItself() {
    try (Engine engine = SparkEngine.in(context, line -> {});
        Workers<MessageHash> workers = engine.start(3, MessageHash::new)) {
      FAULTS_LEFT.set(Integer.MAX_VALUE);

      assertThatThrownBy(
              () ->
                  workers.run(List.of((state, mailbox) -> failIfDue(mailbox)), MessageHash::absorb))
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContaining("the disk is full");
    }
  }

  @Test
  void aResultThatIsTooLargeIsOneClearError() {
    try (SparkEngine engine = SparkEngine.in(context, line -> {});
        Workers<MessageHash> workers = engine.start(3, MessageHash::new)) {
      assertThatThrownBy(() -> workers.run((state, mailbox) -> new byte[1 << 20]))
          .isInstanceOf(SparkJobException.class)
          .hasMessageContaining("spark.driver.maxResultSize");
      assertThat(engine.partitionsRebuilt()).isZero();
    }
  }

  /** Spark cancels a job in the background, so its tasks can start after the solve has ended. */
  @Test
  void aTaskThatStartsAfterItsWorkersAreFreedLeavesNoState() {
    try (SparkEngine engine = SparkEngine.in(context, line -> {})) {
      Lineage lineage = engine.newLineage();
      Lineage.States states = lineage.states();
      assertThat(states.of(0)).isNotNull();
      engine.release(lineage);

      assertThat(states.of(0)).isNull();
      assertThat(StateStore.find(states.lineage(), 0)).isNull();
    }
  }

  /** The whole solver, from reading on, loses a random partition every few checks. */
  @ParameterizedTest
  @CsvSource({
    "QUASI_NEWTON,SUBSYSTEM,2",
    "QUASI_NEWTON,SUBSYSTEM,1",
    "INTERIOR,SUBSYSTEM,2",
    "QUASI_NEWTON,SCENARIO,2"
  })
  void lostStatesChangeNoBitOfASolve(
      Settings.Method method, Settings.Spread spread, int partitions, @TempDir Path input) {
    CommandResult.command("generate network --subsystems 6 --scenarios 2 --out", input).expect(0);
    Settings settings =
        Settings.DEFAULT
            .withMethod(method, Settings.Metric.AUTO)
            .withLayout(spread, partitions)
            .withLimits(1e-6, 30, Double.POSITIVE_INFINITY);
    SplittableRandom random = new SplittableRandom(1);
    AtomicInteger checks = new AtomicInteger();
    SolverSession.Monitor loseOne =
        check -> {
          if (checks.getAndIncrement() % 8 == 0) {
            StateStore.lose(random.nextInt(partitions));
          }
        };
    try (SparkEngine spark = SparkEngine.in(context, line -> {});
        Engine threads = new ThreadEngine(3)) {
      assertThat(solve(spark, input, settings, loseOne))
          .usingRecursiveComparison()
          .withComparatorForType(Double::compare, Double.class)
          .isEqualTo(solve(threads, input, settings, check -> {}));
      assertThat(spark.partitionsRebuilt()).isPositive();
    }
  }

  private static List<?> solve(
      Engine engine, Path input, Settings settings, SolverSession.Monitor monitor) {
    try (LoadedProblem loaded =
            ProblemLoader.load(engine, ProblemInputs.open(input.toString(), false), null, 4);
        SolverSession session = SolverSession.open(engine, loaded, settings)) {
      // This takes a checkpoint, whose states refer to the persisted problems.
      if (settings.partitions() > 1) {
        session.startFrom((worker, problem) -> Map.of());
      }
      return List.of(
          session.solve(0, 2, Double.POSITIVE_INFINITY, monitor),
          session.collect((worker, problem, answers) -> answers));
    }
  }

  @Test
  void theCallersShufflesAndListenersAreLeftAlone() {
    JavaSparkContext java = JavaSparkContext.fromSparkContext(context);
    JavaRDD<Serializable> callers =
        java.parallelize(List.<Serializable>of(1L, 2L), 2).repartition(2);
    callers.count();
    MapOutputTrackerMaster tracker = (MapOutputTrackerMaster) context.env().mapOutputTracker();
    Set<Object> shuffles =
        Set.copyOf(CollectionConverters.asJava(tracker.shuffleStatuses().keySet()));
    List<?> listeners = List.copyOf(context.listenerBus().listeners());
    int states = StateStore.size();

    try (SparkEngine engine = SparkEngine.in(context, line -> {});
        Workers<MessageHash> workers = engine.startFrom(callers, MessageHash::new)) {
      MessageHash.play(workers, 1);
      assertThat(StateStore.size()).isGreaterThan(states);
    }

    assertThat(CollectionConverters.asJava(tracker.shuffleStatuses().keySet()))
        .isNotEmpty()
        .isEqualTo(shuffles);
    assertThat(List.copyOf(context.listenerBus().listeners())).isEqualTo(listeners);
    assertThat(StateStore.size()).isEqualTo(states);
    callers.rdd().cleanShuffleDependencies(true);
  }

  /** Spark's cleaner removes the code of finished stages some time after a garbage collection. */
  private static void awaitFewLeftovers() {
    for (int poll = 0; poll < 600 && Leftovers.of(context).broadcastBlocks() >= 500; poll++) {
      LockSupport.parkNanos(50_000_000);
    }
    assertThat(Leftovers.of(context).broadcastBlocks()).isLessThan(500);
  }

  @Test
  void twoThousandRoundsStayFlat(@TempDir Path input) throws InterruptedException {
    CommandResult.command("generate network --subsystems 6 --out", input).expect(0);
    Settings endless =
        Settings.DEFAULT
            .withMethod(Settings.Method.PAPER, Settings.Metric.GLOBAL)
            .withLayout(Settings.Spread.SUBSYSTEM, 2)
            .withLimits(1e-14, 2001, Double.POSITIVE_INFINITY);
    Broadcast<byte[]> callers = context.broadcast(new byte[] {7}, ScalaInterop.anyTag());
    List<Long> heaps = new ArrayList<>();
    SolverSession.Monitor stillFlat =
        check -> {
          Leftovers left = Leftovers.of(context);
          assertThat(left.cachedRdds())
              .as("the placement, the problems with their copy, and a checkpoint")
              .isLessThanOrEqualTo(4);
          // The messages since the last checkpoint are four files a round, for some dozens of
          // rounds.
          assertThat(left.files()).hasSizeLessThan(2000);
          if (check.round() > 200) {
            heaps.add(liveHeap());
            awaitFewLeftovers();
          }
        };
    try (SparkEngine engine = SparkEngine.in(context, line -> {});
        LoadedProblem loaded =
            ProblemLoader.load(engine, ProblemInputs.open(input.toString(), false), null, 10);
        SolverSession session = SolverSession.open(engine, loaded, endless)) {
      ScenarioResult outcome = session.solve(0, 1, Double.POSITIVE_INFINITY, stillFlat).get(0);
      assertThat(outcome.rounds()).isEqualTo(2001);
      assertThat(engine.usage().jobs()).as("one job a round").isBetween(2001L, 2400L);
      assertThat(heaps.get(heaps.size() - 1) - heaps.get(0)).isLessThan(20L << 20);
    }
    Leftovers left = Leftovers.settled(context);
    assertThat(left.cachedRdds()).isZero();
    assertThat(left.files()).isEmpty();
    context.env().broadcastManager().cachedValues().clear();
    assertThat(Serialization.<Broadcast<byte[]>>unpack(Serialization.pack(callers)).value())
        .containsExactly(7);
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
