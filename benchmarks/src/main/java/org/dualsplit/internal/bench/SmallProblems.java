package org.dualsplit.internal.bench;

import java.util.Arrays;
import java.util.Random;
import org.dualsplit.internal.harness.PlainTables;

/** Seeded problems that take well under a second. */
final class SmallProblems {
  private static final double BLANK = Double.NaN;

  private static final int DEPOTS = 20;
  private static final int SHOPS = 50;
  private static final int DEPOTS_OF_A_SHOP = 4;

  private static final int POOLS = 60;
  private static final int POOLS_OF_A_TENANT = 7;

  private SmallProblems() {}

  private static int[] someOf(Random random, int count, int among) {
    return random.ints(0, among).distinct().limit(count).toArray();
  }

  /** Depots supply shops, with a price on lost sales. Each scenario has other demands. */
  static PlainTables demands(int scenarios) {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,linear,lower")
            .add("constraints", "name,lower,upper")
            .add("coefficients", "constraint,variable,value")
            .add("constraint_scenarios", "scenario,name,lower");
    Random random = new Random(1);
    double[] usual = random.doubles(SHOPS, 50, 500).toArray();
    for (int depot = 0; depot < DEPOTS; depot++) {
      tables.add("constraints", "depot" + depot, BLANK, 1.3 * Arrays.stream(usual).sum() / DEPOTS);
    }
    for (int shop = 0; shop < SHOPS; shop++) {
      String row = "shop" + shop;
      tables
          .add("constraints", row, usual[shop], BLANK)
          .add("variables", "lost" + shop, 100, 0)
          .add("coefficients", row, "lost" + shop, 1);
      for (int depot : someOf(random, DEPOTS_OF_A_SHOP, DEPOTS)) {
        String route = "route" + depot + "_" + shop;
        tables
            .add("variables", route, random.nextDouble(1, 8), 0)
            .add("coefficients", row, route, 1)
            .add("coefficients", "depot" + depot, route, 1);
      }
      for (int scenario = 0; scenario < scenarios; scenario++) {
        tables.add(
            "constraint_scenarios",
            "s" + scenario,
            row,
            Math.rint(usual[shop] * Math.exp(0.3 * random.nextGaussian())));
      }
    }
    return tables;
  }

  /** Tenants with log utilities share pools, which are too small for their soft guarantees. */
  static PlainTables shares(int tenants, double penalty) {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,linear,log,lower,upper")
            .add("constraints", "name,lower,upper,penalty")
            .add("coefficients", "constraint,variable,value");
    Random random = new Random(1);
    double guaranteed = 0;
    for (int tenant = 0; tenant < tenants; tenant++) {
      String total = "total" + tenant;
      double wanted = Math.exp(random.nextDouble(1, 6));
      tables
          .add("variables", total, 0, 1 << random.nextInt(4), 0, wanted)
          .add("constraints", total, 0, 0, BLANK)
          .add("coefficients", total, total, -1);
      for (int pool : someOf(random, POOLS_OF_A_TENANT, POOLS)) {
        String share = "share" + tenant + "_" + pool;
        tables
            .add("variables", share, random.nextDouble(1e-3, 3e-3), 0, 0, BLANK)
            .add("coefficients", total, share, random.nextDouble(0.5, 2))
            .add("coefficients", "pool" + pool, share, 1);
      }
      if (tenant % 3 == 0) {
        guaranteed += wanted / 4;
        tables
            .add("constraints", "guarantee" + tenant, wanted / 4, BLANK, penalty)
            .add("coefficients", "guarantee" + tenant, total, 1);
      }
    }
    for (int pool = 0; pool < POOLS; pool++) {
      tables.add("constraints", "pool" + pool, BLANK, 0.4 * guaranteed / POOLS, BLANK);
    }
    return tables;
  }
}
