package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * The Schur complement on the rows that partitions share, on the worker that holds it. It sums what
 * each partition is left with after its own elimination, factors that on all the threads of its
 * task, and solves for those rows.
 */
final class SchurComplement implements SizedState {
  private static final long serialVersionUID = 1;

  /** Tells a worker the columns that it is to sum, of a complement with {@code size} rows. */
  record KeyRange(LowerColumns columns, int size) implements Serializable {}

  /** Numbers for a worker's held rows, on their way to the holder. */
  record HeldTerms(double[] numbers) implements Serializable {}

  /** The solution on a worker's held rows. */
  record HeldSolution(double[] numbers) implements Serializable {}

  private final int[][] positionsOf;
  private final SparseCholesky cholesky;
  private final Holder<ColumnSum> sum = new Holder<>();

  /**
   * @param positionsOf by worker, the positions of its held rows
   * @param keyRanges empty where the workers send their contributions here directly
   */
  SchurComplement(int[][] positionsOf, SparseCholesky cholesky, int[] keyRanges, Mailbox mailbox) {
    this.positionsOf = positionsOf;
    this.cholesky = cholesky;
    SymbolicFactor shape = cholesky.symbolic();
    List<LowerColumns> ranges = new ArrayList<>();
    for (int r = 0; r + 1 < keyRanges.length; r++) {
      ranges.add(LowerColumns.of(shape, keyRanges[r], keyRanges[r + 1], row -> row));
      mailbox.send(r, new KeyRange(ranges.get(r), shape.size()));
    }
    if (!ranges.isEmpty()) {
      expect(ranges);
    }
  }

  /** Sets the layouts of the contributions that will arrive. */
  void expect(List<LowerColumns> parts) {
    sum.set(new ColumnSum(parts, cholesky.symbolic().size()));
  }

  void factor(List<double[]> contributions, PivotPolicy pivots, int threads) {
    pivots.factor(cholesky, sum.get().of(contributions), threads);
  }

  void solve(Mailbox mailbox, int lanes) {
    double[] panel = sumTerms(mailbox, positionsOf, cholesky.symbolic().size(), lanes);
    cholesky.solve(panel, lanes);
    sendRows(panel, positionsOf, lanes, mailbox);
  }

  /** Adds up the {@link HeldTerms} that have arrived. */
  static double[] sumTerms(Mailbox mailbox, int[][] positionsOf, int size, int lanes) {
    double[] panel = new double[size * lanes];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof HeldTerms terms) {
        int[] positions = positionsOf[message.from()];
        for (int i = 0, at = 0; i < positions.length; i++) {
          for (int k = 0; k < lanes; k++) {
            panel[positions[i] * lanes + k] += terms.numbers[at++];
          }
        }
      }
    }
    return panel;
  }

  /** Sends each worker its rows of a panel, as a {@link HeldSolution}. */
  static void sendRows(double[] panel, int[][] positionsOf, int lanes, Mailbox mailbox) {
    for (int q = 0; q < positionsOf.length; q++) {
      double[] numbers = new double[positionsOf[q].length * lanes];
      for (int i = 0, at = 0; i < positionsOf[q].length; i++) {
        for (int k = 0; k < lanes; k++) {
          numbers[at++] = panel[positionsOf[q][i] * lanes + k];
        }
      }
      if (numbers.length > 0) {
        mailbox.send(q, new HeldSolution(numbers));
      }
    }
  }

  @Override
  public long bytes() {
    return cholesky.bytes() + sum.bytes();
  }
}
