package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * The Schur complement on the rows that partitions share. Worker 0 holds it: it sums what each
 * partition is left with after eliminating its interior, and solves for those rows.
 */
public final class SchurComplement implements SizedState {
  private static final long serialVersionUID = 1;

  /** The worker that holds the complement. */
  static final int HOLDER = 0;

  record SharedRowIds(long[] ids) implements Serializable {}

  /** A partition's complement: row i holds its entries 0 to i. */
  record Contribution(double[][] rows) implements Serializable {}

  record ReducedRightSide(double[] numbers) implements Serializable {}

  record SharedSolution(double[] numbers) implements Serializable {}

  private final int[][] nodesOf;
  private final SparseCholesky cholesky;

  private SchurComplement(int[][] nodesOf, SparseCholesky cholesky) {
    this.nodesOf = nodesOf;
    this.cholesky = cholesky;
  }

  /** Lays out the complement from the partitions' shared rows; null past {@code maxEntries}. */
  static @Nullable SchurComplement of(Mailbox mailbox, Kernels kernels, double maxEntries) {
    Map<Long, Integer> nodeOfId = new HashMap<>();
    int[][] nodesOf = new int[mailbox.workers()][0];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof SharedRowIds shared) {
        nodesOf[message.from()] =
            Arrays.stream(shared.ids())
                .mapToInt(id -> nodeOfId.computeIfAbsent(id, key -> nodeOfId.size()))
                .toArray();
      }
    }
    SparsityPattern pattern = new SparsityPattern(nodeOfId.size());
    for (int[] nodes : nodesOf) {
      pattern.addClique(nodes, nodes.length);
    }
    SymbolicFactor shape = SymbolicFactor.of(pattern, nodeOfId.size(), maxEntries);
    return shape == null
        ? null
        : new SchurComplement(nodesOf, new SparseCholesky(shape, kernels, node -> false));
  }

  SymbolicFactor shape() {
    return cholesky.symbolic();
  }

  void factor(Mailbox mailbox, PivotPolicy pivots) {
    cholesky.clear();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof Contribution complement) {
        int[] nodes = nodesOf[message.from()];
        for (int i = 0; i < nodes.length; i++) {
          for (int j = 0; j <= i; j++) {
            cholesky.add(nodes[i], nodes[j], complement.rows()[i][j]);
          }
        }
      }
    }
    pivots.factor(cholesky);
  }

  void solve(Mailbox mailbox, int lanes) {
    int[] place = cholesky.symbolic().place();
    double[] panel = new double[place.length * lanes];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof ReducedRightSide reduced) {
        int[] nodes = nodesOf[message.from()];
        for (int i = 0; i < nodes.length; i++) {
          Kernels.scalar()
              .add(lanes, 1, reduced.numbers(), i * lanes, panel, place[nodes[i]] * lanes);
        }
      }
    }
    cholesky.solve(panel, lanes);
    for (int q = 0; q < nodesOf.length; q++) {
      double[] numbers = new double[nodesOf[q].length * lanes];
      for (int i = 0; i < nodesOf[q].length; i++) {
        System.arraycopy(panel, place[nodesOf[q][i]] * lanes, numbers, i * lanes, lanes);
      }
      if (numbers.length > 0) {
        mailbox.send(q, new SharedSolution(numbers));
      }
    }
  }

  @Override
  public long bytes() {
    return cholesky.bytes();
  }
}
