package org.dualsplit.internal.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.spark.engine.SparkEngine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "tasks",
    description = "The cost of a Spark round that computes nothing, by cores and by cores a task.")
final class TaskOverheadBenchmark implements Callable<Integer> {
  private static final int WARM_UP_ROUNDS = 150;
  private static final int TIMED_ROUNDS = 51;

  @Option(
      names = "--cores",
      split = ",",
      description = "The cores that Spark is told it has. Each gets one worker.")
  private List<Integer> cores = new ArrayList<>(List.of(8, 32, 64));

  @Option(names = "--task-cpus", split = ",", description = "The values of spark.task.cpus.")
  private List<Integer> taskCpus = new ArrayList<>(List.of(1, 4));

  private record EmptyState() implements SizedState {
    @Override
    public long bytes() {
      return 0;
    }
  }

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("tasks");
        BenchmarkTable listing =
            bench.listing(
                "tasks",
                "An empty round of two stages, in one JVM",
                "cores task_cpus tasks_a_stage median_ms")) {
      int warmUp = WARM_UP_ROUNDS;
      for (int count : cores) {
        for (int cpus : taskCpus) {
          System.setProperty("spark.task.cpus", Integer.toString(cpus));
          try (SparkEngine engine =
                  SparkEngine.launch("local[" + count + "]", false, System.err::println);
              Workers<EmptyState> workers = engine.start(count, mailbox -> new EmptyState())) {
            medianMillis(workers, warmUp);
            warmUp = WARM_UP_ROUNDS / 10;
            listing.add(count, cpus, engine.taskSlots(), medianMillis(workers, TIMED_ROUNDS));
          }
        }
      }
    }
    return 0;
  }

  /** In a round, each worker sends one number to the next. */
  private static double medianMillis(Workers<EmptyState> workers, int rounds) {
    double[] millis = new double[rounds];
    for (int round = 0; round < rounds; round++) {
      long start = System.nanoTime();
      workers.run(
          List.of((state, mailbox) -> mailbox.send((mailbox.self() + 1) % mailbox.workers(), 1.0)),
          (state, mailbox) -> mailbox.received().size());
      millis[round] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(millis);
    return millis[rounds / 2];
  }
}
