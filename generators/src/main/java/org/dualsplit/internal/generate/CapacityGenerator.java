package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A two-stage problem, written flat. Plants are built before demand is known. In each of many
 * equally likely scenarios, customers are then served from their nearest plants, or go without. The
 * cost is that of building, plus half the mean and half the CVaR of the scenarios' costs. The
 * constants and ranges are arbitrary, and define the problem.
 */
final class CapacityGenerator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final int PLANTS_PER_CUSTOMER = 3;
  private static final double COST_OF_UNMET_DEMAND = 80;
  private static final double RISK_WEIGHT = 0.5;

  /** CVaR is the mean cost of this fraction of the scenarios, the dearest. */
  private static final double TAIL = 0.05;

  private static final String FIRST_STAGE = "first_stage";

  /** The cost above which a scenario is in the tail. */
  private static final String VALUE_AT_RISK = "value_at_risk";

  private final int plants;
  private final int scenarios;
  private final CounterBasedRandom random;

  /** By customer, the plants that may serve it. */
  private final int[][] sources;

  CapacityGenerator(int plants, int scenarios, CounterBasedRandom random) {
    this.plants = plants;
    this.scenarios = scenarios;
    this.random = random;
    sources = new int[10 * plants / 3][];
    Arrays.setAll(sources, this::nearestPlants);
  }

  private int[] nearestPlants(int customer) {
    double[] distance =
        IntStream.range(0, plants).mapToDouble(plant -> distance(plant, customer)).toArray();
    int[] byDistance =
        PrimitiveArrays.sortedIndices(plants, (a, b) -> Double.compare(distance[a], distance[b]));
    return Arrays.copyOf(byDistance, Math.min(plants, PLANTS_PER_CUSTOMER));
  }

  /** Plants and customers lie at random in the unit square. */
  private double distance(int plant, int customer) {
    CounterBasedRandom from = random.fork("plant").fork(plant);
    CounterBasedRandom to = random.fork("customer").fork(customer);
    return StrictMath.hypot(
        from.uniform(0, 0, 1) - to.uniform(0, 0, 1), from.uniform(1, 0, 1) - to.uniform(1, 0, 1));
  }

  /** Unit 0 is the first stage, and each later one a scenario. */
  GeneratedProblem tables() {
    long choices = (long) scenarios * sources.length * (sources[0].length + 1);
    return UnitRows.general(
        scenarios + 1,
        choices + scenarios + plants + 1,
        (long) scenarios * (sources.length + plants + 1),
        3 * choices,
        (unit, rows) -> {
          if (unit == 0) {
            firstStage(rows);
          } else {
            scenario(unit - 1, rows);
          }
        });
  }

  private void firstStage(UnitRows rows) {
    for (int plant = 0; plant < plants; plant++) {
      rows.variable(
          "capacity" + plant,
          FIRST_STAGE,
          0,
          random.fork("building").uniform(plant, 6, 14),
          0,
          INFINITY);
    }
    rows.variable(VALUE_AT_RISK, FIRST_STAGE, 0, RISK_WEIGHT, -INFINITY, INFINITY);
  }

  private void scenario(int scenario, UnitRows rows) {
    String name = GeneratedProblem.scenarioName("s", scenario, scenarios);
    CounterBasedRandom draws = random.fork("scenario").fork(scenario);
    // cost − value at risk ≤ excess, as in Rockafellar and Uryasev (2000).
    String tail = name + "_tail";
    rows.constraint(tail, -INFINITY, 0);
    rows.coefficient(tail, VALUE_AT_RISK, -1);
    rows.scenarioVariable(name + "_excess", name, RISK_WEIGHT / TAIL, scenarios);
    rows.coefficient(tail, name + "_excess", -1);
    for (int plant = 0; plant < plants; plant++) {
      boolean hasOutage = draws.fork("outage").below(plant, 25) == 0;
      rows.constraint(name + "_output" + plant, -INFINITY, 0);
      rows.coefficient(name + "_output" + plant, "capacity" + plant, hasOutage ? -0.4 : -1);
    }
    double market = draws.fork("market").logNormal(0, 0, 0.2);
    for (int customer = 0; customer < sources.length; customer++) {
      String demand = name + "_demand" + customer;
      double usual = random.fork("size").logNormal(customer, 5, 0.6);
      rows.constraint(
          demand, market * usual * draws.fork("demand").logNormal(customer, 0, 0.25), INFINITY);
      serve(name + "_unmet" + customer, name, demand, COST_OF_UNMET_DEMAND, rows);
      for (int plant : sources[customer]) {
        String shipped = name + "_shipped" + customer + "_from" + plant;
        serve(shipped, name, demand, 2 + 25 * distance(plant, customer), rows);
        rows.coefficient(name + "_output" + plant, shipped, 1);
      }
    }
  }

  /** States one way of meeting a demand, whose cost counts in the mean and in the tail. */
  private void serve(String variable, String scenario, String demand, double cost, UnitRows rows) {
    rows.scenarioVariable(variable, scenario, (1 - RISK_WEIGHT) * cost, scenarios);
    rows.coefficient(demand, variable, 1);
    rows.coefficient(scenario + "_tail", variable, cost);
  }
}
