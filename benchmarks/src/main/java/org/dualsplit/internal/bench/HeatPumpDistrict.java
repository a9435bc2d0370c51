package org.dualsplit.internal.bench;

import java.util.Random;
import org.dualsplit.internal.harness.PlainTables;

/**
 * Homes with heat pumps on one feeder, in steps of half an hour. Each has the temperatures of its
 * air and its walls as states, and its pump's electric power as the input. Units are kW, kWh, °C
 * and euros.
 */
record HeatPumpDistrict(int homes, int horizon) {
  private static final double HOURS = 0.5;
  private static final double BLANK = Double.NaN;

  /** Heat for each unit of electricity. */
  private static final double COEFFICIENT_OF_PERFORMANCE = 3;

  /** Half of the pumps' rating, and a quarter more than they need over a day. */
  private static final double FEEDER_LIMIT_PER_HOME = 1.5;

  /** The forecast starts at midnight. */
  PlainTables tables() {
    PlainTables tables =
        new PlainTables()
            .add("states", "name,subsystem,weight,reference,lower,upper,penalty,initial")
            .add("inputs", "name,subsystem,weight,lower,upper,rate_weight,previous")
            .add("dynamics", "state,source,value")
            .add("outputs", "name,upper")
            .add("outputs", "feeder", FEEDER_LIMIT_PER_HOME * homes)
            .add("output_terms", "output,source,value")
            .add("steps", "name,step,lower,linear,disturbance");
    Random random = new Random(1);
    for (int home = 0; home < homes; home++) {
      addHome(tables, home, random);
    }
    return tables;
  }

  private void addHome(PlainTables tables, int home, Random random) {
    String subsystem = "home" + home;
    String air = "air" + home;
    String wall = "wall" + home;
    String pump = "pump" + home;
    // Capacities in kWh/K, and conductances in kW/K.
    double airCapacity = near(random, 2);
    double wallCapacity = near(random, 15);
    double airToWall = near(random, 0.8);
    double airToOutside = near(random, 0.12);
    double wallToOutside = near(random, 0.08);
    double start = 20 + random.nextDouble();
    double wakes = 5 + 3 * random.nextDouble();
    tables
        .add("states", air, subsystem, near(random, 0.02), 21, 19.5, 23, 1, start)
        .add("states", wall, subsystem, 0, 0, BLANK, BLANK, BLANK, start - 1.5)
        .add("inputs", pump, subsystem, 0.02, 0, near(random, 3), 0.02, 1.0)
        .add("dynamics", air, air, 1 - HOURS * (airToWall + airToOutside) / airCapacity)
        .add("dynamics", air, wall, HOURS * airToWall / airCapacity)
        .add("dynamics", air, pump, HOURS * COEFFICIENT_OF_PERFORMANCE / airCapacity)
        .add("dynamics", wall, wall, 1 - HOURS * (airToWall + wallToOutside) / wallCapacity)
        .add("dynamics", wall, air, HOURS * airToWall / wallCapacity)
        .add("output_terms", "feeder", pump, 1);
    for (int step = 0; step < horizon; step++) {
      double hour = step * HOURS % 24;
      double outside = 2 + 4 * Math.cos((hour - 15) * Math.PI / 12);
      boolean asleep = hour < wakes || hour >= 23;
      tables
          .add("steps", pump, step, BLANK, HOURS * tariff(hour), BLANK)
          .add(
              "steps",
              air,
              step + 1,
              asleep ? 17 : BLANK,
              BLANK,
              HOURS * airToOutside * outside / airCapacity)
          .add(
              "steps",
              wall,
              step + 1,
              BLANK,
              BLANK,
              HOURS * wallToOutside * outside / wallCapacity);
    }
  }

  private static double near(Random random, double value) {
    return value * (0.75 + 0.5 * random.nextDouble());
  }

  private static double tariff(double hour) {
    return hour < 6 ? 0.15 : hour >= 16 && hour < 20 ? 0.45 : 0.28;
  }
}
