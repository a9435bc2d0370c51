package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Hourly DC dispatch of a {@link PowerGrid}, with ramp limits, storage and costly load shedding. A
 * unit is a bus over all hours. Each scenario but the first loses one plant. The constants and
 * ranges are arbitrary, and define the problem.
 */
final class DispatchGenerator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double HOURLY_RAMP = 0.12;
  private static final double SHEDDING_COST = 3000;
  private static final int LOADS_PER_STORE = 20;
  private static final double STORAGE_POWER_OVER_PEAK = 0.05;
  private static final double STORAGE_HOURS = 4;

  private final PowerGrid grid;
  private final int hours;
  private final CounterBasedRandom random;
  private final int[][] linesFrom;
  private final int[] plants;
  private final double[] storagePower;

  DispatchGenerator(int buses, int hours, CounterBasedRandom random) {
    this.hours = hours;
    this.random = random;
    grid = new PowerGrid(buses, random.fork("grid"));
    linesFrom = PrimitiveArrays.groups(grid.from, buses);
    plants = positive(grid.plantCapacity);
    // Buses lie in random places, so the first loads are a random sample.
    int[] loads = positive(grid.peakLoad);
    int stores = Math.max(1, loads.length / LOADS_PER_STORE);
    double power = STORAGE_POWER_OVER_PEAK * PowerGrid.sum(grid.peakLoad) / stores;
    storagePower = new double[buses];
    Arrays.stream(loads, 0, stores).forEach(bus -> storagePower[bus] = power);
  }

  private static int[] positive(double[] values) {
    return IntStream.range(0, values.length).filter(i -> values[i] > 0).toArray();
  }

  GeneratedProblem tables(int scenarios) {
    int buses = storagePower.length;
    long busHours = (long) buses * hours;
    GeneratedProblem tables =
        UnitRows.general(buses, 7 * busHours / 2, 3 * busHours, 9 * busHours, this::generate);
    return scenarios == 1
        ? tables
        : tables.with(
            Table.VARIABLE_SCENARIOS,
            List.of(Column.SCENARIO, Column.NAME, Column.UPPER),
            scenarios,
            (long) scenarios * hours,
            (scenario, rows) -> outage(scenario, scenarios, rows));
  }

  private void outage(int scenario, int scenarios, RowBatchBuilder rows) {
    int plant = plants[random.fork("outage").below(scenario, plants.length)];
    double capacity = scenario == 0 ? GeneratedProblem.rounded(grid.plantCapacity[plant]) : 0;
    for (int hour = 0; hour < hours; hour++) {
      rows.row(scenario + 1L)
          .set(Column.SCENARIO, GeneratedProblem.scenarioName("case", scenario, scenarios))
          .set(Column.NAME, name("plant", plant, hour))
          .set(Column.UPPER, capacity);
    }
  }

  private static String name(String kind, int index, int hour) {
    return kind + index + "_h" + hour;
  }

  private void generate(int bus, UnitRows rows) {
    // Bus 0 is the reference for angles.
    double maxAngle = bus == 0 ? 0 : Double.POSITIVE_INFINITY;
    for (int hour = 0; hour < hours; hour++) {
      rows.variable(name("angle", bus, hour), "bus" + bus, 0, 0, 0 - maxAngle, maxAngle);
      balance(bus, hour, rows);
      for (int line : linesFrom[bus]) {
        line(line, hour, rows);
      }
      for (int k = 0; k < PowerGrid.PLANTS_PER_BUS; k++) {
        plant(PowerGrid.PLANTS_PER_BUS * bus + k, hour, rows);
      }
      if (storagePower[bus] > 0) {
        store(bus, hour, rows);
      }
    }
  }

  private void balance(int bus, int hour, UnitRows rows) {
    double risingHour = random.fork("phase").normal(bus, 9, 1);
    double cycle = 0.18 * StrictMath.sin(2 * Math.PI * (hour - risingHour) / 24);
    double load =
        grid.peakLoad[bus] * random.fork("load").fork(bus).normal(hour, 0.8 + cycle, 0.01);
    rows.constraint(name("balance", bus, hour), load, load);
    if (grid.peakLoad[bus] > 0) {
      String shed = name("shed", bus, hour);
      rows.variable(shed, "bus" + bus, 0, SHEDDING_COST, 0, grid.peakLoad[bus]);
      rows.coefficient(name("balance", bus, hour), shed, 1);
    }
  }

  private void line(int line, int hour, UnitRows rows) {
    String flow = name("flow", line, hour);
    String law = name("line", line, hour);
    rows.variable(flow, "bus" + grid.from[line], 0, 0, -grid.rating[line], grid.rating[line]);
    rows.coefficient(name("balance", grid.from[line], hour), flow, -1);
    rows.coefficient(name("balance", grid.to[line], hour), flow, 1);
    rows.constraint(law, 0, 0);
    rows.coefficient(law, flow, 1);
    rows.coefficient(law, name("angle", grid.from[line], hour), -grid.susceptance[line]);
    rows.coefficient(law, name("angle", grid.to[line], hour), grid.susceptance[line]);
  }

  /** A third of the plants have a rising marginal cost. Most others share one price. */
  private void plant(int plant, int hour, UnitRows rows) {
    double capacity = grid.plantCapacity[plant];
    if (capacity == 0) {
      return;
    }
    int bus = plant / PowerGrid.PLANTS_PER_BUS;
    CounterBasedRandom draws = random.fork("cost").fork(plant);
    double type = draws.uniform(0, 0, 1);
    double quadratic = type < 0.35 ? draws.uniform(1, 2, 12) / capacity : 0;
    double linear =
        type < 0.35 ? draws.uniform(2, 15, 20) : type < 0.85 ? 30 : draws.uniform(2, 10, 65);
    String output = name("plant", plant, hour);
    rows.variable(output, "bus" + bus, quadratic, linear, 0, capacity);
    rows.coefficient(name("balance", bus, hour), output, 1);
    if (hour > 0) {
      String ramp = name("ramp", plant, hour);
      rows.constraint(ramp, -HOURLY_RAMP * capacity, HOURLY_RAMP * capacity);
      rows.coefficient(ramp, output, 1);
      rows.coefficient(ramp, name("plant", plant, hour - 1), -1);
    }
  }

  /** A store loses 5% each way, and ends with the energy that it started with. */
  private void store(int bus, int hour, UnitRows rows) {
    String charge = name("charge", bus, hour);
    String discharge = name("discharge", bus, hour);
    String energy = name("energy", bus, hour);
    String store = name("store", bus, hour);
    rows.variable(charge, "bus" + bus, 0, 0, 0, storagePower[bus]);
    rows.variable(discharge, "bus" + bus, 0, 0.5, 0, storagePower[bus]);
    rows.variable(energy, "bus" + bus, 0, 0, 0, STORAGE_HOURS * storagePower[bus]);
    rows.coefficient(name("balance", bus, hour), charge, -1);
    rows.coefficient(name("balance", bus, hour), discharge, 1);
    rows.constraint(store, 0, 0);
    rows.coefficient(store, energy, 1);
    rows.coefficient(store, name("energy", bus, Math.floorMod(hour - 1, hours)), -1);
    rows.coefficient(store, charge, -0.95);
    rows.coefficient(store, discharge, 1.05);
  }
}
