package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Column;

/**
 * Chooses rows that share no variable. Each variable votes for the best candidate among its rows,
 * and a row wins if it gets the vote of every one of its variables.
 */
final class BudgetVote implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long NO_CANDIDATE = Long.MAX_VALUE;

  /** A block cannot be spread over partitions, so a long one must be a small part of the whole. */
  private static final int LONGEST_BLOCK = 10_000;

  private static final int ALWAYS_SHORT = 64;
  private static final int FEWEST_LONG_BLOCKS = 16;

  private final boolean makesBlocks;
  private final long longest;
  private long[] length = new long[0];
  private int[] choice = new int[0];

  private BudgetVote(boolean makesBlocks, long longest) {
    this.longest = longest;
    this.makesBlocks = makesBlocks;
  }

  /** Variables with no subsystem choose their shortest row, and each winner makes a subsystem. */
  static void addBlockSearchTo(Job<Stock> script, long variables) {
    long longest = Math.min(LONGEST_BLOCK, Math.max(ALWAYS_SHORT, variables / FEWEST_LONG_BLOCKS));
    addVoteTo(script, true, longest)
        .then((stock, mail) -> stock.rowSelection().announceBlocks(stock, mail))
        .shuffle()
        .then((stock, mail) -> stock.rowSelection().joinBlocks(stock, mail))
        .then((stock, mail) -> stock.rowSelection = null);
  }

  /** Variables choose their longest row within their subsystem, and each winner is a budget. */
  static void addBudgetChoiceTo(Job<Stock> script) {
    addVoteTo(script, false, Long.MAX_VALUE)
        .then((stock, mail) -> stock.rowSelection().markBudgets(stock, mail))
        .then((stock, mail) -> stock.rowSelection = null);
  }

  private static Job<Stock> addVoteTo(Job<Stock> script, boolean makesBlocks, long longest) {
    return script
        .then((stock, mail) -> stock.rowSelection = new BudgetVote(makesBlocks, longest))
        .then((stock, mail) -> stock.rowSelection().countEntries(stock, mail))
        .shuffle()
        .then((stock, mail) -> stock.rowSelection().nominate(stock, mail))
        .shuffle()
        .then((stock, mail) -> stock.rowSelection().vote(stock, mail))
        .shuffle();
  }

  private void countEntries(Stock stock, Mail mail) {
    Holding holding = stock.holding;
    Relation columns = holding.coefficients();
    long[] entries = new long[stock.touchedRows.size()];
    long[] barred = new long[entries.length];
    for (int j = 0; j < columns.lines(); j++) {
      boolean isBarred =
          holding.cross().length(j) > 0
              || holding.variables().sheet().get(Column.LOG, j, 0) > 0
              || (makesBlocks && holding.variables().namesSubsystem(j));
      for (int e = columns.from(j); e < columns.to(j); e++) {
        entries[columns.index()[e]]++;
        barred[columns.index()[e]] += isBarred ? 1 : 0;
      }
    }
    stock.touchedRows.push(mail, "entries", entries);
    stock.touchedRows.push(mail, "barred", barred);
  }

  private void nominate(Stock stock, Mail mail) {
    Holding.Side rows = stock.holding.rows();
    Sheet sheet = rows.sheet();
    length = stock.touchedRows.fold(mail, "entries", new long[rows.size()], Long::sum);
    long[] barred = stock.touchedRows.fold(mail, "barred", new long[rows.size()], Long::sum);
    long[] rank = PrimitiveArrays.filledLongs(rows.size(), NO_CANDIDATE);
    for (int i = 0; i < rank.length; i++) {
      boolean bounded =
          Double.isFinite(sheet.lower(i))
              || Double.isFinite(sheet.upper(i))
              || rows.changes().length(i) > 0;
      if (barred[i] > 0 || !bounded || sheet.get(Column.PENALTY, i, 0) > 0) {
        continue;
      }
      if (makesBlocks && length[i] > 1 && length[i] <= longest) {
        rank[i] = length[i];
      } else if (!makesBlocks && stock.incidence().span(i) == 1) {
        rank[i] = -length[i];
      }
    }
    stock.touchedRows.publish(mail, "rank", rank);
  }

  private void vote(Stock stock, Mail mail) {
    Relation columns = stock.holding.coefficients();
    long[] rank = stock.touchedRows.published(mail, "rank");
    long[] votes = new long[rank.length];
    long[] firstVoter = PrimitiveArrays.filledLongs(rank.length, Long.MAX_VALUE);
    choice = new int[columns.lines()];
    for (int j = 0; j < choice.length; j++) {
      int best = -1;
      for (int e = columns.from(j); e < columns.to(j); e++) {
        int row = columns.index()[e];
        best = rank[row] < (best < 0 ? NO_CANDIDATE : rank[best]) ? row : best;
      }
      choice[j] = best;
      if (best >= 0 && votes[best]++ == 0) {
        firstVoter[best] = stock.holding.id(j);
      }
    }
    stock.touchedRows.push(mail, "votes", votes);
    if (makesBlocks) {
      stock.touchedRows.push(mail, "first voter", firstVoter);
    }
  }

  private IntPredicate winners(Stock stock, Mail mail) {
    long[] votes = stock.touchedRows.fold(mail, "votes", new long[length.length], Long::sum);
    return row -> votes[row] > 0 && votes[row] == length[row];
  }

  private void announceBlocks(Stock stock, Mail mail) {
    IntPredicate won = winners(stock, mail);
    long[] leader = PrimitiveArrays.filledLongs(length.length, Long.MAX_VALUE);
    stock.touchedRows.fold(mail, "first voter", leader, Math::min);
    Arrays.setAll(leader, row -> won.test(row) ? leader[row] : Ids.NONE);
    stock.touchedRows.publish(mail, "leader", leader);
  }

  private void joinBlocks(Stock stock, Mail mail) {
    long[] leader = stock.touchedRows.published(mail, "leader");
    for (int j = 0; j < choice.length; j++) {
      if (choice[j] >= 0 && leader[choice[j]] != Ids.NONE) {
        stock.subsystem[j] = leader[choice[j]];
      }
    }
  }

  private void markBudgets(Stock stock, Mail mail) {
    IntPredicate won = winners(stock, mail);
    for (int row = 0; row < length.length; row++) {
      if (won.test(row)) {
        stock.kind[row] = Rows.BUDGET;
        stock.rowSubsystem[row] = stock.incidence().mainSubsystem(row);
      }
    }
  }
}
