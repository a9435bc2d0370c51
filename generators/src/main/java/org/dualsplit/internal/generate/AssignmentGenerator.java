package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A linear assignment. Each user takes fractions of a few items, which add up to at most one, and
 * spends the items' budgets. Appealing items are wanted by more users and are worth more. The
 * constants and ranges are arbitrary, and define the problem.
 */
final class AssignmentGenerator implements Serializable {
  private static final long serialVersionUID = 1;

  /** A user draws this many items; one drawn twice counts once. */
  private static final int DRAWS = 10;

  private static final double COST_SPREAD = 0.5;

  private final int users;
  private final int items;
  private final CounterBasedRandom random;
  private final double[] cumulativeAppeal;

  AssignmentGenerator(int users, int items, CounterBasedRandom random) {
    this.users = users;
    this.items = items;
    this.random = random;
    cumulativeAppeal = new double[items + 1];
    for (int item = 0; item < items; item++) {
      cumulativeAppeal[item + 1] = cumulativeAppeal[item] + appeal(item);
    }
  }

  GeneratedProblem tables(int scenarios) {
    long shares = (long) users * Math.min(DRAWS, items);
    GeneratedProblem tables =
        UnitRows.general(
            Math.max(users, items), shares, (long) users + items, 2 * shares, this::generate);
    return new CapacityScenarios(item -> "item" + item, items, this::budget, 0.1, 0.5, 1.5, random)
        .addTo(tables, scenarios);
  }

  private void generate(int index, UnitRows rows) {
    if (index < users) {
      user(index, rows);
    }
    if (index < items) {
      rows.constraint("item" + index, Double.NEGATIVE_INFINITY, budget(index));
    }
  }

  private void user(int user, UnitRows rows) {
    String own = "user" + user;
    CounterBasedRandom costs = random.fork("cost").fork(user);
    CounterBasedRandom tastes = random.fork("taste").fork(user);
    double interest = random.fork("interest").logNormal(user, 0, 0.5);
    rows.constraint(own, Double.NEGATIVE_INFINITY, 1);
    for (int item : itemsOf(user)) {
      String share = "u" + user + "_i" + item;
      double cost = costs.logNormal(item, 0, COST_SPREAD);
      double worth = interest * cost * tastes.logNormal(item, 0.3 * logAppeal(item), 0.3);
      rows.variable(share, own, 0, -worth, 0, Double.POSITIVE_INFINITY);
      rows.coefficient(own, share, 1);
      rows.coefficient("item" + item, share, cost);
    }
  }

  private int[] itemsOf(int user) {
    CounterBasedRandom draws = random.fork("items").fork(user);
    return IntStream.range(0, DRAWS)
        .map(draw -> itemAt(draws.uniform(draw, 0, cumulativeAppeal[items])))
        .sorted()
        .distinct()
        .toArray();
  }

  private int itemAt(double position) {
    int found = Arrays.binarySearch(cumulativeAppeal, 0, items, position);
    return found >= 0 ? found : -found - 2;
  }

  private double logAppeal(int item) {
    return random.fork("appeal").normal(item, 0, 1);
  }

  private double appeal(int item) {
    return StrictMath.exp(logAppeal(item));
  }

  /** A part of the expected spending on an item if users took their draws in equal shares. */
  private double budget(int item) {
    double drawn = 1 - StrictMath.pow(1 - appeal(item) / cumulativeAppeal[items], DRAWS);
    double meanCost = StrictMath.exp(COST_SPREAD * COST_SPREAD / 2);
    double spending = users * drawn * meanCost / DRAWS;
    return GeneratedProblem.rounded(0.1 + spending * random.fork("budget").uniform(item, 0.2, 1.2));
  }
}
