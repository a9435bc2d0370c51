package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * A matching problem. Each user is a subsystem that takes fractions of a few items, which add up to
 * at most one. Each item has a budget that is too small for all its users. The quadratic cost makes
 * the answer unique. Each scenario but the first changes some budgets. The constants and ranges are
 * arbitrary, and define the problem.
 */
record MatchingGenerator(int users, int items, int choices, CounterBasedRandom random)
    implements Serializable {
  private static final double QUADRATIC = 0.1;
  private static final double CHANGED_FRACTION = 0.1;

  GeneratedProblem tables(int scenarios) {
    long variables = (long) users * choices;
    GeneratedProblem tables =
        new GeneratedProblem()
            .with(
                Table.VARIABLES,
                List.of(
                    Column.NAME,
                    Column.SUBSYSTEM,
                    Column.QUADRATIC,
                    Column.LINEAR,
                    Column.LOWER,
                    Column.UPPER),
                users,
                variables,
                this::variables)
            .with(
                Table.CONSTRAINTS,
                List.of(Column.NAME, Column.SUBSYSTEM, Column.UPPER),
                Math.max(users, items),
                (long) users + items,
                this::constraints)
            .with(
                Table.COEFFICIENTS,
                Table.COEFFICIENTS.columns(),
                users,
                2 * variables,
                this::coefficients);
    return new CapacityScenarios(
            item -> "item" + item, items, this::budget, CHANGED_FRACTION, 0.5, 1.5, random)
        .addTo(tables, scenarios);
  }

  /** Distinct items; those with low numbers are the more popular. */
  private int[] itemsOf(int user) {
    CounterBasedRandom preferences = random.fork("taste").fork(user);
    IntSet taken = new IntOpenHashSet();
    int[] chosen = new int[choices];
    for (int c = 0; c < choices; c++) {
      double rank = preferences.uniform(c, 0, 1);
      chosen[c] = (int) (items * rank * (0.5 + 0.5 * rank)) % items;
      while (!taken.add(chosen[c])) {
        chosen[c] = (chosen[c] + 1) % items;
      }
    }
    return chosen;
  }

  private static String variableName(int user, int item) {
    return "u" + user + "_i" + item;
  }

  private void variables(int user, RowBatchBuilder rows) {
    String subsystem = "user" + user;
    for (int item : itemsOf(user)) {
      double worth = GeneratedProblem.rounded(random.fork("worth").fork(user).uniform(item, 0, 1));
      rows.row(user + 1L)
          .set(Column.NAME, variableName(user, item))
          .set(Column.SUBSYSTEM, subsystem)
          .set(Column.QUADRATIC, QUADRATIC)
          .set(Column.LINEAR, -worth)
          .set(Column.LOWER, 0)
          .set(Column.UPPER, 1);
    }
  }

  private void constraints(int index, RowBatchBuilder rows) {
    if (index < users) {
      rows.row(index + 1L)
          .set(Column.NAME, "user" + index)
          .set(Column.SUBSYSTEM, "user" + index)
          .set(Column.UPPER, 1);
    }
    if (index < items) {
      rows.row(index + 1L).set(Column.NAME, "item" + index).set(Column.UPPER, budget(index));
    }
  }

  private double budget(int item) {
    return GeneratedProblem.rounded(random.fork("budget").uniform(item, 0.4, 1.2) * users / items);
  }

  private void coefficients(int user, RowBatchBuilder rows) {
    String own = "user" + user;
    for (int item : itemsOf(user)) {
      String name = variableName(user, item);
      double cost =
          GeneratedProblem.rounded(random.fork("cost").fork(user).uniform(item, 0.5, 1.5));
      rows.row(user + 1L)
          .set(Column.CONSTRAINT, own)
          .set(Column.VARIABLE, name)
          .set(Column.VALUE, 1);
      rows.row(user + 1L)
          .set(Column.CONSTRAINT, "item" + item)
          .set(Column.VARIABLE, name)
          .set(Column.VALUE, cost);
    }
  }
}
