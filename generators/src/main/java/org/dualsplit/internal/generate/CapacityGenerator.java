package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A two-stage problem, written flat or with scenario tables. Plants are built before demand is
 * known. In each of many equally likely scenarios, customers are then served from their nearest
 * plants, or go without. The cost is that of building, plus half the mean and half the CVaR of the
 * scenarios' costs. The constants and ranges are arbitrary, and define the problem.
 */
final class CapacityGenerator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final int PLANTS_PER_CUSTOMER = 3;
  private static final double COST_OF_UNMET_DEMAND = 80;
  private static final int OUTAGE_ODDS = 25;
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

  /**
   * The same problem as one scenario and the changes of each, for {@code --two-stage} with this
   * class's risk weight and tail.
   */
  GeneratedProblem scenarioTables() {
    List<TableField> ofVariables =
        new ArrayList<>(TableField.of(List.of(Column.NAME, Column.LINEAR, Column.LOWER)));
    ofVariables.add(TableField.ofUser("stage", "optional int32 cell"));
    long choices = (long) sources.length * (sources[0].length + 1);
    return new GeneratedProblem()
        .withFields(
            Table.VARIABLES,
            ofVariables,
            1,
            choices + plants,
            (unit, rows) -> baseVariables(rows, ofVariables.size() - 1))
        .with(
            Table.CONSTRAINTS,
            List.of(Column.NAME, Column.LOWER, Column.UPPER),
            1,
            sources.length + plants,
            (unit, rows) -> baseRows(new UnitRows(Table.CONSTRAINTS, unit, rows)))
        .with(
            Table.COEFFICIENTS,
            Table.COEFFICIENTS.columns(),
            1,
            2 * choices,
            (unit, rows) -> baseRows(new UnitRows(Table.COEFFICIENTS, unit, rows)))
        .with(
            Table.CONSTRAINT_SCENARIOS,
            List.of(Column.SCENARIO, Column.NAME, Column.LOWER),
            scenarios,
            (long) scenarios * sources.length,
            (scenario, rows) -> {
              for (int customer = 0; customer < sources.length; customer++) {
                change(scenario, rows)
                    .set(Column.NAME, "demand" + customer)
                    .set(Column.LOWER, GeneratedProblem.rounded(demand(scenario, customer)));
              }
            })
        .with(
            Table.COEFFICIENT_SCENARIOS,
            Table.COEFFICIENT_SCENARIOS.columns(),
            scenarios,
            (long) scenarios * plants / OUTAGE_ODDS,
            (scenario, rows) -> {
              for (int plant = 0; plant < plants; plant++) {
                if (availability(scenario, plant) < 1) {
                  change(scenario, rows)
                      .set(Column.CONSTRAINT, "output" + plant)
                      .set(Column.VARIABLE, "capacity" + plant)
                      .set(Column.VALUE, -availability(scenario, plant));
                }
              }
            });
  }

  private RowBatchBuilder change(int scenario, RowBatchBuilder rows) {
    return rows.row(scenario + 1L)
        .set(Column.SCENARIO, GeneratedProblem.scenarioName("s", scenario, scenarios));
  }

  private void baseVariables(RowBatchBuilder rows, int stageField) {
    Map<String, Double> costs = new LinkedHashMap<>();
    IntStream.range(0, plants).forEach(plant -> costs.put("capacity" + plant, buildingCost(plant)));
    for (int customer = 0; customer < sources.length; customer++) {
      costs.put("unmet" + customer, COST_OF_UNMET_DEMAND);
      for (int plant : sources[customer]) {
        costs.put("shipped" + customer + "_from" + plant, shippingCost(plant, customer));
      }
    }
    costs.forEach(
        (name, cost) ->
            rows.row(1)
                .set(Column.NAME, name)
                .set(Column.LINEAR, GeneratedProblem.rounded(cost))
                .set(Column.LOWER, 0)
                .set(stageField, name.startsWith("capacity") ? "1" : "2"));
  }

  private void baseRows(UnitRows rows) {
    for (int plant = 0; plant < plants; plant++) {
      rows.constraint("output" + plant, -INFINITY, 0);
      rows.coefficient("output" + plant, "capacity" + plant, -1);
    }
    for (int customer = 0; customer < sources.length; customer++) {
      rows.constraint("demand" + customer, usualDemand(customer), INFINITY);
      rows.coefficient("demand" + customer, "unmet" + customer, 1);
      for (int plant : sources[customer]) {
        rows.coefficient("demand" + customer, "shipped" + customer + "_from" + plant, 1);
        rows.coefficient("output" + plant, "shipped" + customer + "_from" + plant, 1);
      }
    }
  }

  private double buildingCost(int plant) {
    return random.fork("building").uniform(plant, 6, 14);
  }

  private double shippingCost(int plant, int customer) {
    return 2 + 25 * distance(plant, customer);
  }

  private double usualDemand(int customer) {
    return random.fork("size").logNormal(customer, 5, 0.6);
  }

  private double demand(int scenario, int customer) {
    CounterBasedRandom draws = random.fork("scenario").fork(scenario);
    return draws.fork("market").logNormal(0, 0, 0.2)
        * usualDemand(customer)
        * draws.fork("demand").logNormal(customer, 0, 0.25);
  }

  /** The share of a plant's capacity that works. */
  private double availability(int scenario, int plant) {
    return random.fork("scenario").fork(scenario).fork("outage").below(plant, OUTAGE_ODDS) == 0
        ? 0.4
        : 1;
  }

  private void firstStage(UnitRows rows) {
    for (int plant = 0; plant < plants; plant++) {
      rows.variable("capacity" + plant, FIRST_STAGE, 0, buildingCost(plant), 0, INFINITY);
    }
    rows.variable(VALUE_AT_RISK, FIRST_STAGE, 0, RISK_WEIGHT, -INFINITY, INFINITY);
  }

  private void scenario(int scenario, UnitRows rows) {
    String name = GeneratedProblem.scenarioName("s", scenario, scenarios);

    // cost − value at risk ≤ excess, as in Rockafellar and Uryasev (2000).
    String tail = name + "_tail";
    rows.constraint(tail, -INFINITY, 0);
    rows.coefficient(tail, VALUE_AT_RISK, -1);
    rows.scenarioVariable(name + "_excess", name, RISK_WEIGHT / TAIL, scenarios);
    rows.coefficient(tail, name + "_excess", -1);
    for (int plant = 0; plant < plants; plant++) {

      rows.constraint(name + "_output" + plant, -INFINITY, 0);
      rows.coefficient(
          name + "_output" + plant, "capacity" + plant, -availability(scenario, plant));
    }

    for (int customer = 0; customer < sources.length; customer++) {
      String demand = name + "_demand" + customer;

      rows.constraint(demand, demand(scenario, customer), INFINITY);
      serve(name + "_unmet" + customer, name, demand, COST_OF_UNMET_DEMAND, rows);
      for (int plant : sources[customer]) {
        String shipped = name + "_shipped" + customer + "_from" + plant;
        serve(shipped, name, demand, shippingCost(plant, customer), rows);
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
