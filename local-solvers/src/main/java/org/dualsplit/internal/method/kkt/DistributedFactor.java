package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * A factored matrix over some of a partition's rows, and perhaps variables. Where it goes on into
 * other partitions, a solve is {@link #forward}, an exchange, {@link #solveShared}, an exchange and
 * {@link #backward}; otherwise the exchanges carry nothing and may be left out.
 */
public final class DistributedFactor implements SizedState {
  private static final long serialVersionUID = 1;

  private record Contribution(double[] values) implements Serializable {}

  private final SparseCholesky cholesky;
  private final int[] placeOfRow;
  private final int[] placeOfVariable;

  // On the holder, one of these is set where the matrix spans partitions.
  final Holder<SchurComplement> complement = new Holder<>();
  final Holder<ComplementIteration> iteration = new Holder<>();

  /**
   * This worker's term of the complement, of which worker r gets columns cuts[r] up to cuts[r + 1].
   */
  private final Holder<LowerColumns> contribution = new Holder<>();

  private int[] cuts = new int[0];

  // Where contributions are summed by key: this worker's range of columns, and its terms.
  private final Holder<LowerColumns> range = new Holder<>();
  private final Holder<ColumnSum> rangeSum = new Holder<>();

  private double[] work = new double[0];

  /** Both maps are over steps too, and hold -1 where there is no node. */
  public DistributedFactor(SparseCholesky cholesky, int[] nodeOfRow, int[] nodeOfVariable) {
    this.cholesky = cholesky;
    int[] place = cholesky.symbolic().place();
    placeOfRow = Arrays.stream(nodeOfRow).map(node -> node < 0 ? -1 : place[node]).toArray();
    placeOfVariable =
        Arrays.stream(nodeOfVariable).map(node -> node < 0 ? -1 : place[node]).toArray();
  }

  public SymbolicFactor shape() {
    return cholesky.symbolic();
  }

  public SparseCholesky cholesky() {
    return cholesky;
  }

  /** Tells each worker that sums a range of columns which of them will come from here. */
  void sendLayout(LowerColumns columns, int[] keyRanges, Mailbox mailbox) {
    contribution.set(columns);
    cuts = Arrays.stream(keyRanges).map(columns::columnsBefore).toArray();
    for (int r = 0; r + 1 < cuts.length; r++) {
      if (cuts[r] < cuts[r + 1]) {
        mailbox.send(r, columns.slice(cuts[r], cuts[r + 1]));
      }
    }
  }

  /** Follows {@link FactorAnalysis#allocate} after an exchange. */
  public void connect(Mailbox mailbox) {
    List<LowerColumns> parts = mailbox.received(LowerColumns.class);
    for (SchurComplement.KeyRange keys : mailbox.received(SchurComplement.KeyRange.class)) {
      range.set(keys.columns());
      rangeSum.set(new ColumnSum(parts, keys.size()));
    }
    if (complement.isSet() && !range.isSet()) {
      complement.get().expect(parts);
    }
  }

  /**
   * Eliminates this worker's own nodes, and sends its term of the complement. {@link
   * #addComplementFactor} follows.
   *
   * @param matrix null for what was assembled in {@link #cholesky}
   * @param threads used here only by a lone worker, as others are then idle
   */
  public void factorLocal(
      SparseCholesky.@Nullable ColumnSource matrix,
      PivotPolicy pivots,
      int threads,
      Mailbox mailbox) {
    pivots.factor(cholesky, matrix, mailbox.workers() > 1 ? 1 : threads);
    for (int r = 0; r + 1 < cuts.length; r++) {
      if (cuts[r] < cuts[r + 1]) {
        mailbox.send(
            r, new Contribution(cholesky.complement(contribution.get(), cuts[r], cuts[r + 1])));
      }
    }
  }

  /** Adds to a job the sum of the workers' terms, by key where that pays, and its factorisation. */
  public static void addComplementFactor(
      Job<DistributedFactor> job, FactorAnalysis.FactorCost cost, PivotPolicy pivots, int threads) {
    if (cost.sumsByKey()) {
      job.exchange().then(DistributedFactor::sumRange);
    }
    job.exchangeIf(cost.spans())
        .then(
            (factor, mailbox) -> {
              if (factor.complement.isSet()) {
                factor.complement.get().factor(contributions(mailbox), pivots, threads);
              }
            });
  }

  private static List<double[]> contributions(Mailbox mailbox) {
    return mailbox.received(Contribution.class).stream().map(Contribution::values).toList();
  }

  private void sumRange(Mailbox mailbox) {
    mailbox.send(
        FactorAnalysis.HOLDER,
        new Contribution(rangeSum.get().inLayout(range.get(), contributions(mailbox))));
  }

  /**
   * Takes the right side of the first {@code rows} rows, the rest being 0. Shared rows are summed.
   */
  public void forward(
      double[] rowSide, int rows, double[] variableSide, int lanes, Mailbox mailbox) {
    int size = shape().size() * lanes;
    int held = shape().firstHeld() * lanes;
    if (work.length < size) {
      work = new double[size];
    }
    Arrays.fill(work, held, size, 0);
    copy(placeOfRow, rows, rowSide, lanes, true);
    copy(placeOfVariable, placeOfVariable.length, variableSide, lanes, true);
    if (held == size) {
      cholesky.solve(work, lanes);
    } else {
      cholesky.forward(work, lanes);
      mailbox.send(
          FactorAnalysis.HOLDER,
          new SchurComplement.HeldTerms(Arrays.copyOfRange(work, held, size)));
    }
  }

  public void solveShared(int lanes, Mailbox mailbox) {
    if (complement.isSet()) {
      complement.get().solve(mailbox, lanes);
    } else if (iteration.isSet()) {
      iteration.get().sendSolution(mailbox);
    }
  }

  /** Writes the solution for the first {@code rows} rows, and the variables, that have nodes. */
  public void backward(
      double[] rowOut, int rows, double[] variableOut, int lanes, Mailbox mailbox) {
    if (shape().firstHeld() < shape().size()) {
      double[] solved = mailbox.received(SchurComplement.HeldSolution.class).get(0).numbers();
      System.arraycopy(solved, 0, work, shape().firstHeld() * lanes, solved.length);
      cholesky.backward(work, lanes);
    }
    copy(placeOfRow, rows, rowOut, lanes, false);
    copy(placeOfVariable, placeOfVariable.length, variableOut, lanes, false);
  }

  private void copy(int[] place, int count, double[] panel, int lanes, boolean inward) {
    for (int i = 0; i < count; i++) {
      int at = place[i];
      if (at < 0) {
        continue;
      }
      if (lanes > 1) {
        System.arraycopy(
            inward ? panel : work,
            (inward ? i : at) * lanes,
            inward ? work : panel,
            (inward ? at : i) * lanes,
            lanes);
      } else if (inward) {
        work[at] = panel[i];
      } else {
        panel[i] = work[at];
      }
    }
  }

  @Override
  public long bytes() {
    return cholesky.bytes()
        + 8L * work.length
        + 4L * placeOfRow.length
        + complement.bytes()
        + iteration.bytes()
        + rangeSum.bytes();
  }
}
