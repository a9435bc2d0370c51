package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Objects;
import java.util.Optional;
import org.dualsplit.internal.math.kernel.KernelWarmUp;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.dualsplit.internal.spark.engine.WorkersLostException;
import org.jspecify.annotations.Nullable;

/** The engine that a command runs on. It starts when it is first needed. */
public final class EngineProvider implements AutoCloseable {
  private static final int MAX_LOSSES_WITHOUT_PROGRESS = 4;

  /** The values of --engine. */
  public enum EngineKind {
    AUTO,
    SPARK,
    LOCAL;

    @Override
    public String toString() {
      return Settings.label(this);
    }
  }

  private static volatile boolean isLaunched;

  private final PlannerChoice choice;
  private final @Nullable String master;
  private @Nullable Engine engine;
  private @Nullable SparkEngine spark;
  private double startupSeconds;
  private boolean solves;
  private boolean partitionsGiven;
  private int losses;
  private int lossesInARow;

  public EngineProvider(EngineKind kind, @Nullable String master) {
    this.master = master;
    startupSeconds = isLaunched ? ManagementFactory.getRuntimeMXBean().getUptime() / 1e3 : 0;
    if (kind == EngineKind.LOCAL && master != null) {
      throw new BadInputException("--master is for Spark, and cannot go with --engine local");
    }
    if (kind != EngineKind.AUTO) {
      choice = new PlannerChoice("engine", Settings.label(kind), "asked for with --engine");
    } else if (master != null) {
      choice = new PlannerChoice("engine", "spark", "--master was given");
    } else if (System.getProperty("spark.submit.deployMode") != null) {
      choice = new PlannerChoice("engine", "spark", "started by spark-submit");
    } else {
      choice =
          new PlannerChoice(
              "engine", "local", "no master was given, and on one machine threads win");
    }
  }

  /** Counts the JVM's start as this command's. One that is kept for many commands does not. */
  public static void noteLaunch() {
    isLaunched = true;
  }

  Engine engine(ProgressDisplay display) {
    if (engine == null) {
      Stopwatch stopwatch = new Stopwatch();
      if (solves && runsSparkInThisJvm()) {
        // Spark takes seconds to start, on one core.
        KernelWarmUp.start();
      }
      spark =
          choice.value().equals("spark")
              ? SparkEngine.launch(master, !partitionsGiven, display::note)
              : null;
      engine = spark == null ? new ThreadEngine() : spark;
      startupSeconds += stopwatch.seconds();
    }
    return engine;
  }

  private boolean runsSparkInThisJvm() {
    return choice.value().equals("spark")
        && Objects.requireNonNullElse(master, System.getProperty("spark.master", "local"))
            .startsWith("local");
  }

  Optional<SparkEngine> spark() {
    return Optional.ofNullable(spark);
  }

  PlannerChoice choice() {
    return choice;
  }

  /** The time that the JVM and the engine took to start. */
  double startupSeconds() {
    return startupSeconds;
  }

  /** How often workers have been lost, whether they were rebuilt or the work began again. */
  int losses() {
    return losses + spark().map(SparkEngine::partitionsRebuilt).orElse(0);
  }

  /**
   * Says that the engine will solve. If {@code partitions} is not 0, Spark in this JVM spreads the
   * workers over tasks, as a user who names partitions expects.
   */
  public EngineProvider forSolving(int partitions) {
    solves = true;
    partitionsGiven = partitions > 0;
    return this;
  }

  /**
   * Starts Spark before anything slow is done, where the driver runs inside the cluster. YARN ends
   * an application whose context has not started within 100 seconds.
   */
  public EngineProvider startEarly(ProgressDisplay display) {
    if (choice.value().equals("spark") && isInCluster()) {
      engine(display);
    }
    return this;
  }

  private static boolean isInCluster() {
    return "cluster".equals(System.getProperty("spark.submit.deployMode"));
  }

  /** True where the cluster runs a driver again if it ends with any status but 0. */
  public static boolean repeatsFailedDriver() {
    return isInCluster()
        && ("yarn".equals(System.getProperty("spark.master"))
            || Boolean.getBoolean("spark.driver.supervise"));
  }

  /** Work that can be started again. */
  interface RestartableWork<T> {
    T run(Engine engine) throws IOException;
  }

  /**
   * Repeats an attempt whose workers the engine cannot rebuild, unless that keeps happening with no
   * progress.
   */
  <T> T runWithRestarts(ProgressDisplay display, RestartableWork<T> attempt) throws IOException {
    while (true) {
      try {
        T result = attempt.run(engine(display));
        resetConsecutiveLosses();
        return result;
      } catch (WorkersLostException e) {
        losses++;
        if (++lossesInARow > MAX_LOSSES_WITHOUT_PROGRESS) {
          throw e;
        }
        display.note(e.getMessage() + "; starting new ones");
        spark().ifPresent(SparkEngine::reset);
      }
    }
  }

  /** Resets the count of consecutive losses, once work has been saved. */
  void resetConsecutiveLosses() {
    lossesInARow = 0;
  }

  @Override
  public void close() {
    if (engine != null) {
      engine.close();
    }
  }
}
