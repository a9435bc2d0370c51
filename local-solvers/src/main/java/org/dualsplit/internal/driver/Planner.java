package org.dualsplit.internal.driver;

import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.EngineCapacity;

/** Lays a problem out over an engine, from sizes and nominal costs alone, so that runs repeat. */
final class Planner {
  /** A core gets through about this many coefficients a second in a round. */
  private static final double ENTRIES_PER_SECOND = 2e8;

  /** A smaller partition's round takes about a millisecond, which no exchange repays. */
  private static final double MIN_ENTRIES_PER_PARTITION = 2e5;

  /** A larger problem is not copied to every worker, as each copy has its own panels and factor. */
  private static final double MAX_ENTRIES_HELD_WHOLE = 2e6;

  /**
   * The fractions of memory for factors, panels and answers. The rest is for the problem itself.
   */
  private static final double FACTOR_MEMORY_FRACTION = 0.35;

  private static final double PANEL_MEMORY_FRACTION = 0.3;
  private static final double SOLUTION_MEMORY_FRACTION = 0.1;

  /** Wide enough for the kernels, and narrow enough that few lanes wait for the slowest. */
  private static final int USUAL_WIDTH = 64;

  /** A larger problem takes fewer lanes, down to 16, so that a product's operands stay in cache. */
  private static final double NUMBERS_PER_PANEL = 2e6;

  private static final int MIN_USUAL_WIDTH = 16;

  /** Where exchanges are slow, more scenarios share each. */
  private static final int WIDTH_FOR_EXCHANGES = 256;

  private final ProblemSummary summary;
  private final Settings settings;
  private final EngineCapacity capacity;
  private final double entries;
  private final int scenarios;
  private final List<PlannerChoice> choices = new ArrayList<>();

  private Planner(ProblemSummary summary, Settings settings, EngineCapacity capacity) {
    this.summary = summary;
    this.settings = settings;
    this.capacity = capacity;
    entries =
        (double) (summary.entries() + 2 * summary.crossTerms() + summary.variables())
            * summary.steps();
    scenarios = summary.scenarios().size();
  }

  static ExecutionPlan plan(
      ProblemSummary summary,
      Settings settings,
      EngineCapacity capacity,
      boolean interiorSolvedStart) {
    return new Planner(summary, settings, capacity).plan(interiorSolvedStart);
  }

  private ExecutionPlan plan(boolean interiorSolvedStart) {
    boolean byScenario = spreadsScenarios();
    int workers = workers(byScenario);
    int parts = byScenario ? 1 : workers;
    double memory = (double) capacity.bytesPerCore() * capacity.cores();
    double bytesALane =
        8.0 * summary.steps() * (14 * summary.variables() + 28 * summary.rows() + 1) / parts;
    double fitting = PANEL_MEMORY_FRACTION * memory / workers / bytesALane;
    boolean dear =
        parts > 1 && capacity.secondsPerExchange() > entries / parts / ENTRIES_PER_SECOND;
    double usual =
        ScalarFunctions.clip(
            NUMBERS_PER_PANEL * parts / summary.steps() / (summary.variables() + 1),
            MIN_USUAL_WIDTH,
            USUAL_WIDTH);
    int multiples =
        (int) Math.min(fitting, dear ? WIDTH_FOR_EXCHANGES : usual) / Kernels.LANE_MULTIPLE;
    int width = Math.max(1, multiples * Kernels.LANE_MULTIPLE);
    int together = byScenario ? width * workers : width;
    double bytesAnAnswer = 8.0 * summary.steps() * (summary.variables() + 2 * summary.rows()) + 200;
    int sliceSize =
        together
            * (int)
                ScalarFunctions.clip(
                    SOLUTION_MEMORY_FRACTION * memory / bytesAnAnswer / together,
                    1,
                    Math.min(1 << 20, Integer.MAX_VALUE / together));
    double work = entries * scenarios * summary.schema().solves();
    choices.add(
        new PlannerChoice(
            "panel",
            Integer.toString(Math.min(width, scenarios)),
            "the scenarios that share each round, given memory and the cost of an exchange"));
    boolean small = !CommonWorkerState.kernelsFor(work).equals(Kernels.fastest());
    choices.add(
        new PlannerChoice(
            "kernels",
            CommonWorkerState.kernelsFor(work).label(),
            small
                ? "the problem is too small to repay compiling vector code"
                : "the fastest that this JVM offers"));
    return new ExecutionPlan(
        settings,
        summary.control(),
        summary.maximises(),
        byScenario,
        workers,
        !isOneTask(),
        entries,
        work,
        factorResources(byScenario, workers, memory),
        byScenario ? (scenarios - 1) / workers + 1 : scenarios,
        width,
        sliceSize,
        (long) (memory / workers),
        summary.tree() != null && summary.tree().hasLightScenarios(),
        summary.schema().repairs(),
        interiorSolvedStart,
        List.copyOf(choices));
  }

  /** A worker that solves scenarios of its own has only its share of its heap and its cores. */
  private FactorResources factorResources(boolean byScenario, int workers, double memory) {
    int heaps = Math.max(1, capacity.cores() / capacity.threads());
    double entriesPerHeap =
        FACTOR_MEMORY_FRACTION * memory / heaps / FactorResources.BYTES_PER_ENTRY;
    int used = Math.min(heaps, workers);
    return byScenario
        ? new FactorResources(1, 1, 1, entriesPerHeap * used / workers, 0)
        : new FactorResources(
            workers, used, capacity.threads(), entriesPerHeap, capacity.secondsPerExchange());
  }

  private boolean spreadsScenarios() {
    if (settings.spread() != Settings.Spread.AUTO) {
      return chooseSpread(settings.spread() == Settings.Spread.SCENARIO, "asked for");
    }
    int workers = settings.partitions() > 0 ? settings.partitions() : capacity.cores();
    boolean many = scenarios >= Kernels.LANE_MULTIPLE * workers;
    if (scenarios == 1 || workers == 1) {
      return chooseSpread(false, scenarios == 1 ? "there is one scenario" : "there is one worker");
    }
    if (settings.partitions() > 0 && !(many && summary.subsystems() < workers)) {
      return chooseSpread(false, "the number of partitions was given");
    }
    if (summary.entries() > MAX_ENTRIES_HELD_WHOLE) {
      return chooseSpread(false, "the problem is too large for each worker to hold whole");
    }
    return many || worthwhileParts() == 1
        ? chooseSpread(true, "each worker can hold the whole problem, and then needs no exchange")
        : chooseSpread(false, "there are too few scenarios to fill each worker's panel");
  }

  private boolean chooseSpread(boolean byScenario, String reason) {
    choices.add(new PlannerChoice("spread", byScenario ? "scenario" : "subsystem", reason));
    return byScenario;
  }

  /** The partitions whose rounds would still take longer than their exchanges. */
  private int worthwhileParts() {
    double least =
        Math.max(
            MIN_ENTRIES_PER_PARTITION,
            isOneTask() ? 0 : capacity.secondsPerExchange() * ENTRIES_PER_SECOND / 2);
    return (int)
        ScalarFunctions.clip(
            entries / least, 1, Math.max(1, Math.min(capacity.cores(), summary.subsystems())));
  }

  /** True where one task has all the cores, so that more partitions add no stage. */
  private boolean isOneTask() {
    return capacity.threads() >= capacity.cores();
  }

  private int workers(boolean byScenario) {
    int count =
        settings.partitions() > 0
            ? settings.partitions()
            : byScenario ? Math.min(capacity.cores(), scenarios) : worthwhileParts();
    String reason =
        settings.partitions() > 0
            ? "asked for"
            : count == capacity.cores() ? "one a core" : "there is too little work to repay more";
    choices.add(new PlannerChoice("partitions", Integer.toString(count), reason));
    return count;
  }
}
