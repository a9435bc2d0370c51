package org.dualsplit.internal.generate;

import java.io.Serializable;

/**
 * Production planning. Each product has a seasonal weekly demand, which is met from two machines or
 * from stock, or is lost. The machines have a little more time than the mean demand takes, so peaks
 * need stock. The constants and ranges are arbitrary, and define the problem.
 */
final class SupplyGenerator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int ROUTES = 2;
  private static final int WEEKS_PER_YEAR = 52;

  private final int products;
  private final int weeks;
  private final int machines;
  private final CounterBasedRandom random;
  private final double[] weeklyHours;

  SupplyGenerator(int products, int weeks, CounterBasedRandom random) {
    this.products = products;
    this.weeks = weeks;
    this.random = random;
    machines = Math.max(4, products / 20);
    weeklyHours = new double[machines];
    for (int product = 0; product < products; product++) {
      for (int route = 0; route < ROUTES; route++) {
        weeklyHours[machine(product, route)] +=
            1.05 * hoursPerPiece(product, route) * meanDemand(product) / ROUTES;
      }
    }
  }

  GeneratedProblem tables(int scenarios) {
    long balances = (long) products * weeks;
    int machineWeeks = machines * weeks;
    GeneratedProblem tables =
        UnitRows.general(
            Math.max(products, machines),
            4 * balances,
            balances + machineWeeks,
            7 * balances,
            this::generate);
    return new CapacityScenarios(
            row -> machineRow(row / weeks, row % weeks),
            machineWeeks,
            row -> weeklyHours[row / weeks],
            0.02,
            0.3,
            0.7,
            random)
        .addTo(tables, scenarios);
  }

  private void generate(int index, UnitRows rows) {
    if (index < products) {
      product(index, rows);
    }
    for (int week = 0; index < machines && week < weeks; week++) {
      rows.constraint(machineRow(index, week), Double.NEGATIVE_INFINITY, weeklyHours[index]);
    }
  }

  private void product(int product, UnitRows rows) {
    String own = "product" + product;
    double unitCost = random.fork("cost").logNormal(product, 2, 1);
    for (int week = 0; week < weeks; week++) {
      String suffix = product + "_w" + week;
      String balance = "balance" + suffix;
      double demand = demand(product, week);
      rows.constraint(balance, demand, demand);
      rows.variable("lost" + suffix, own, 0, 3 * unitCost, 0, demand);
      rows.coefficient(balance, "lost" + suffix, 1);
      rows.variable("stock" + suffix, own, 0, 0.01 * unitCost, 0, Double.POSITIVE_INFINITY);
      rows.coefficient(balance, "stock" + suffix, -1);
      if (week > 0) {
        rows.coefficient(balance, "stock" + product + "_w" + (week - 1), 1);
      }
      for (int route = 0; route < ROUTES; route++) {
        int machine = machine(product, route);
        String made = "made" + suffix + "_m" + machine;
        rows.variable(made, own, 0, unitCost * (1 + 0.15 * route), 0, Double.POSITIVE_INFINITY);
        rows.coefficient(balance, made, 1);
        rows.coefficient(machineRow(machine, week), made, hoursPerPiece(product, route));
      }
    }
  }

  private static String machineRow(int machine, int week) {
    return "machine" + machine + "_w" + week;
  }

  /** The two routes of a product use different machines. */
  private int machine(int product, int route) {
    int first = random.fork("machine").below(product, machines);
    int offset = 1 + random.fork("second machine").below(product, machines - 1);
    return (first + route * offset) % machines;
  }

  private double hoursPerPiece(int product, int route) {
    return random.fork("hours").fork(product).logNormal(route, -3, 0.7);
  }

  private double meanDemand(int product) {
    return random.fork("demand").logNormal(product, 4, 1.2);
  }

  private double demand(int product, int week) {
    double peakWeek = random.fork("peak").normal(product, 30, 6);
    double season = 1 + 0.6 * StrictMath.cos(2 * Math.PI * (week - peakWeek) / WEEKS_PER_YEAR);
    return meanDemand(product)
        * season
        * random.fork("noise").fork(product).logNormal(week, 0, 0.2);
  }
}
