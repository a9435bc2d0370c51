package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SymbolicFactor;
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

  private final SparseCholesky cholesky;
  private final int[] placeOfRow;
  private final int[] placeOfVariable;
  private @Nullable SchurComplement separator;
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

  void hold(SchurComplement held) {
    separator = held;
  }

  /** Factors the separator, on the worker that holds it, once the complements have arrived. */
  public void factorSeparator(Mailbox mailbox, PivotPolicy pivots) {
    if (separator != null) {
      separator.factor(mailbox, pivots);
    }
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
          SchurComplement.HOLDER,
          new SchurComplement.ReducedRightSide(Arrays.copyOfRange(work, held, size)));
    }
  }

  public void solveShared(int lanes, Mailbox mailbox) {
    if (separator != null) {
      separator.solve(mailbox, lanes);
    }
  }

  /** Writes the solution for the first {@code rows} rows, and the variables, that have nodes. */
  public void backward(
      double[] rowOut, int rows, double[] variableOut, int lanes, Mailbox mailbox) {
    if (shape().firstHeld() < shape().size()) {
      double[] solved = mailbox.received(SchurComplement.SharedSolution.class).get(0).numbers();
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
        + (separator == null ? 0 : separator.bytes());
  }
}
