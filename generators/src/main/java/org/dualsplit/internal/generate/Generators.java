package org.dualsplit.internal.generate;

import java.util.Objects;
import org.dualsplit.internal.problem.table.BadInputException;
import org.jspecify.annotations.Nullable;

/** Seeded problems of any size. */
public final class Generators {

  /** At up to 20 states each, the states can still be numbered by an int. */
  private static final int MAX_SUBSYSTEMS = 100_000_000;

  private static final int MAX_SCENARIOS = 10_000_000;
  private static final int MAX_CHOICES = 1000;
  private static final int MAX_PLANTS = 2000;
  private static final int MAX_SIDE = 10_000;

  /** With these two limits the rows of the machines can be numbered by an int. */
  private static final int MAX_PRODUCTS = 4_000_000;

  private static final int MAX_PERIODS = 10_000;

  private Generators() {}

  /**
   * The paper's random control network, with one feasible start a scenario.
   *
   * @param degree the mean number of neighbours
   * @param tight true for starts well outside the state bounds, which make some bounds active
   */
  public static GeneratedProblem network(
      int subsystems, int scenarios, long seed, double degree, boolean tight) {
    if (!(degree >= 2 && degree <= 20)) {
      throw new BadInputException("the degree must be between 2 and 20, not " + degree);
    }
    RandomNetwork network =
        RandomNetwork.random(
            count("subsystems", subsystems, MAX_SUBSYSTEMS), degree, new CounterBasedRandom(seed));
    return NetworkControlGenerator.of(network, count("scenarios", scenarios, MAX_SCENARIOS), tight);
  }

  /** The paper's aircraft, with one scenario for each step of some closed-loop manoeuvres. */
  public static GeneratedProblem aircraft(int scenarios, long seed) {
    return AircraftGenerator.tables(
        count("scenarios", scenarios, MAX_SCENARIOS), new CounterBasedRandom(seed));
  }

  /**
   * Proportionally fair rates for flows that share the links of a random network.
   *
   * @param links null for a number in proportion to the flows
   */
  public static GeneratedProblem bandwidth(
      int flows, @Nullable Integer links, int scenarios, long seed) {
    int flowCount = count("flows", flows, Integer.MAX_VALUE);
    int linkCount =
        count(
            "links",
            Objects.requireNonNullElse(links, Math.max(8, flowCount / 10)),
            MAX_SUBSYSTEMS);
    if (linkCount < 2 * BandwidthGenerator.LINKS_PER_NODE) {
      throw new BadInputException("a network needs at least 8 links, not " + linkCount);
    }
    return new BandwidthGenerator(flowCount, linkCount, new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /**
   * Users matched to items that have budgets; there are users × choices variables.
   *
   * @param items null for a number in proportion to the users
   */
  public static GeneratedProblem matching(
      int users, @Nullable Integer items, int choices, int scenarios, long seed) {
    int userCount = count("users", users, Integer.MAX_VALUE);
    int wanted = count("choices", choices, MAX_CHOICES);
    int itemCount =
        count(
            "items",
            Objects.requireNonNullElse(items, Math.max(wanted, userCount / 10)),
            MAX_SUBSYSTEMS);
    return new MatchingGenerator(
            userCount, itemCount, Math.min(wanted, itemCount), new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /**
   * Users assigned to items under budgets, at linear costs.
   *
   * @param items null for a number in proportion to the users
   */
  public static GeneratedProblem assign(
      int users, @Nullable Integer items, int scenarios, long seed) {
    return new AssignmentGenerator(
            count("users", users, Integer.MAX_VALUE),
            count(
                "items",
                Objects.requireNonNullElse(items, Math.max(10, users / 20)),
                MAX_SUBSYSTEMS),
            new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /** Weekly production and stock of products that share machines. */
  public static GeneratedProblem supply(int products, int weeks, int scenarios, long seed) {
    return new SupplyGenerator(
            count("products", products, MAX_PRODUCTS),
            count("weeks", weeks, MAX_PERIODS),
            new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /**
   * The most traffic that flows can send over a few paths each.
   *
   * @param nodes null for enough that about a third of all pairs have a flow
   */
  public static GeneratedProblem traffic(
      int flows, @Nullable Integer nodes, int scenarios, long seed) {
    int flowCount = count("flows", flows, Integer.MAX_VALUE);
    int enough = (int) Math.ceil(Math.sqrt(3.2 * flowCount));
    int nodeCount =
        count("nodes", Objects.requireNonNullElse(nodes, enough), 2, DelaunayGraph.MAX_POINTS);
    count("flows between " + nodeCount + " nodes", flowCount, nodeCount * (nodeCount - 1));
    return new TrafficGenerator(nodeCount, flowCount, new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /** Hourly dispatch of a power grid, with ramps and storage. */
  public static GeneratedProblem week(int buses, int hours, int scenarios, long seed) {
    return new DispatchGenerator(
            count("buses", buses, 2, DelaunayGraph.MAX_POINTS),
            count("hours", hours, 2, MAX_PERIODS),
            new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /** Plants that are built once, and used in many scenarios of demand, as one flat problem. */
  public static GeneratedProblem capacity(int plants, int scenarios, long seed) {
    return capacityGenerator(plants, scenarios, seed).tables();
  }

  /** The same as a base with scenario tables. */
  public static GeneratedProblem capacityInTwoStages(int plants, int scenarios, long seed) {
    return capacityGenerator(plants, scenarios, seed).scenarioTables();
  }

  private static CapacityGenerator capacityGenerator(int plants, int scenarios, long seed) {
    return new CapacityGenerator(
        count("plants", plants, MAX_PLANTS),
        count("scenarios", scenarios, MAX_SCENARIOS),
        new CounterBasedRandom(seed));
  }

  /** The heating of side × side zones, with one start a scenario. */
  public static GeneratedProblem heat(int side, int scenarios, long seed) {
    return new HeatGenerator(count("zones on a side", side, MAX_SIDE), new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  /** The damping of a chain of masses and springs, with one start a scenario. */
  public static GeneratedProblem springs(int masses, int scenarios, long seed) {
    return new SpringChainGenerator(
            count("masses", masses, MAX_SUBSYSTEMS), new CounterBasedRandom(seed))
        .tables(count("scenarios", scenarios, MAX_SCENARIOS));
  }

  private static int count(String what, int given, int max) {
    return count(what, given, 1, max);
  }

  private static int count(String what, int given, int min, int max) {
    if (given < min || given > max) {
      throw new BadInputException(
          "the number of " + what + " must be between " + min + " and " + max + ", not " + given);
    }
    return given;
  }
}
