package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.table.BatchBuilder;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Table;

/**
 * Each user is a subsystem with shares of a few items, which add up to one at most. Each item has a
 * budget, too small for all who want it. The quadratic cost makes the answer unique. Each scenario
 * but the first changes some budgets.
 */
record Matching(int users, int items, int choices, Dice dice) implements Serializable {
  private static final double QUADRATIC = 0.1;
  private static final double SHARE_CHANGED = 0.1;

  Generated tables(int scenarios) {
    long variables = (long) users * choices;
    Generated tables =
        new Generated()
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
                this::shares)
            .with(
                Table.CONSTRAINTS,
                List.of(Column.NAME, Column.SUBSYSTEM, Column.UPPER),
                Math.max(users, items),
                (long) users + items,
                this::limits)
            .with(
                Table.COEFFICIENTS, Table.COEFFICIENTS.columns(), users, 2 * variables, this::uses);
    return new CapacityScenarios("item", items, this::budget, SHARE_CHANGED, 0.5, 1.5, dice)
        .addTo(tables, scenarios);
  }

  /** Distinct items; those with low numbers are the more popular. */
  private int[] itemsOf(int user) {
    Dice taste = dice.fork("taste").fork(user);
    IntSet taken = new IntOpenHashSet();
    int[] chosen = new int[choices];
    for (int c = 0; c < choices; c++) {
      double rank = taste.uniform(c, 0, 1);
      chosen[c] = (int) (items * rank * (0.5 + 0.5 * rank)) % items;
      while (!taken.add(chosen[c])) {
        chosen[c] = (chosen[c] + 1) % items;
      }
    }
    return chosen;
  }

  private static String share(int user, int item) {
    return "u" + user + "_i" + item;
  }

  private void shares(int user, BatchBuilder rows) {
    String subsystem = "user" + user;
    for (int item : itemsOf(user)) {
      double worth = Generated.rounded(dice.fork("worth").fork(user).uniform(item, 0, 1));
      rows.row(user + 1L)
          .set(Column.NAME, share(user, item))
          .set(Column.SUBSYSTEM, subsystem)
          .set(Column.QUADRATIC, QUADRATIC)
          .set(Column.LINEAR, -worth)
          .set(Column.LOWER, 0)
          .set(Column.UPPER, 1);
    }
  }

  private void limits(int index, BatchBuilder rows) {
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
    return Generated.rounded(dice.fork("budget").uniform(item, 0.4, 1.2) * users / items);
  }

  private void uses(int user, BatchBuilder rows) {
    String own = "user" + user;
    for (int item : itemsOf(user)) {
      String name = share(user, item);
      double cost = Generated.rounded(dice.fork("cost").fork(user).uniform(item, 0.5, 1.5));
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
