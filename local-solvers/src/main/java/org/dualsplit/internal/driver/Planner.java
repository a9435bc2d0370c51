package org.dualsplit.internal.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.EngineCapacity;

/** Lays a problem out over an engine, from sizes and nominal costs alone, so that runs repeat. */
final class Planner {
  /** A core gets through about this many coefficients a second in a round. */
  private static final double ENTRIES_PER_SECOND = 2e8;

  /** A smaller partition's round takes about a millisecond, which no exchange repays. */
  private static final double MIN_ENTRIES_PER_PARTITION = 2e5;

  /**
   * With its share of a factorisation, a round of the interior method costs this many of the
   * others.
   */
  private static final double INTERIOR_ROUND_COST = 10;

  /**
   * Reading and set-up need more than the state, so a heap should have this many times its share.
   */
  private static final double ROOM_FOR_SET_UP = 3;

  /** A larger problem is not copied to every worker, as each copy has its own panels and factor. */
  private static final double MAX_ENTRIES_HELD_WHOLE = 2e6;

  /**
   * The fractions of memory for panels and answers. {@link FactorResources} has that for factors.
   */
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
  private final StateSize state;
  private final boolean isMostlyLinear;
  private final List<PlannerChoice> choices = new ArrayList<>();

  private Planner(
      ProblemSummary summary, boolean isMostlyLinear, Settings settings, EngineCapacity capacity) {
    this.isMostlyLinear = isMostlyLinear;
    state = StateSize.of(summary);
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
      boolean isMostlyLinear,
      Settings settings,
      EngineCapacity capacity,
      PlanningContext context) {
    return new Planner(summary, isMostlyLinear, settings, capacity).plan(context);
  }

  /** Refuses a plan whose workers cannot hold even the smallest method's state. */
  static void requireRoom(LoadedProblem loaded, ExecutionPlan plan, EngineCapacity capacity) {
    Planner planner =
        new Planner(loaded.summary(), loaded.isMostlyLinear(), plan.settings(), capacity);
    double needed = planner.leastState() * (plan.byScenario() ? plan.workers() : 1);
    double room = planner.memoryOf(plan.workers());
    if (needed > room) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the solve needs at least %.0f MB for its state, and the JVMs that hold its partitions have %.0f MB for that. Give them about %.0f MB in all: with --executor-memory, with more executors and partitions, or on one machine with -Xmx in DUALSPLIT_JAVA_OPTS",
              needed / 1e6,
              room / 1e6,
              ROOM_FOR_SET_UP * needed / 1e6));
    }
  }

  private double leastState() {
    return state.least(settings, isMostlyLinear);
  }

  private int heapsOf(int workers) {
    return Math.min(workers, Math.max(1, capacity.cores() / capacity.threads()));
  }

  private double memoryOf(int workers) {
    return (double) capacity.bytesPerCore()
        * Math.min(capacity.cores(), capacity.threads())
        * heapsOf(workers);
  }

  private ExecutionPlan plan(PlanningContext context) {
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
        state.interior() * workers / parts / memoryOf(workers),
        summary.tree() != null && summary.tree().hasLightScenarios(),
        summary.schema().repairs(),
        context,
        List.copyOf(choices));
  }

  /** A worker that solves scenarios of its own has only its share of its heap and its cores. */
  private FactorResources factorResources(boolean byScenario, int workers, double memory) {
    int heaps = heapsOf(capacity.cores());
    double entriesPerHeap =
        FactorResources.FRACTION_OF_HEAP * memory / heaps / FactorResources.BYTES_PER_ENTRY;
    int used = heapsOf(workers);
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
    double cost = expectsInterior() ? INTERIOR_ROUND_COST : 1;
    double least =
        needsEveryHeap()
            ? 1
            : Math.max(
                MIN_ENTRIES_PER_PARTITION,
                isOneTask() ? 0 : capacity.secondsPerExchange() * ENTRIES_PER_SECOND / cost / 2);
    return (int)
        ScalarFunctions.clip(
            entries / least, 1, Math.max(1, Math.min(capacity.cores(), summary.subsystems())));
  }

  private boolean expectsInterior() {
    return settings.method() == Settings.Method.INTERIOR
        || (isMostlyLinear && MethodSelector.isLeftToAuto(settings));
  }

  private boolean needsEveryHeap() {
    return !isOneTask()
        && ROOM_FOR_SET_UP * (expectsInterior() ? state.interior() : leastState()) > memoryOf(1);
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
            : !byScenario && needsEveryHeap()
                ? "one executor has too little memory for it"
                : count == capacity.cores()
                    ? "one a core"
                    : "there is too little work to repay the overhead of more, though there are "
                        + capacity.cores()
                        + " cores";
    choices.add(new PlannerChoice("partitions", Integer.toString(count), reason));
    return count;
  }
}
