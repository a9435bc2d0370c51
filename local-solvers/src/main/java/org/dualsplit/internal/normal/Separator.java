package org.dualsplit.internal.normal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.linalg.Cholesky;
import org.dualsplit.internal.linalg.Pattern;
import org.dualsplit.internal.linalg.Supernodes;
import org.jspecify.annotations.Nullable;

/**
 * The Schur complement on the rows that partitions share. Worker 0 holds it: it sums what each
 * partition is left with after eliminating its interior, and solves for those rows.
 */
public final class Separator implements Resident {
  private static final long serialVersionUID = 1;

  /** The worker that holds the complement. */
  static final int HOLDER = 0;

  record Ids(long[] ids) implements Serializable {}

  /** A partition's complement: row i holds its entries 0 to i. */
  record Complement(double[][] rows) implements Serializable {}

  record Reduced(double[] numbers) implements Serializable {}

  record Solved(double[] numbers) implements Serializable {}

  private final int[][] nodesOf;
  private final Cholesky cholesky;

  private Separator(int[][] nodesOf, Cholesky cholesky) {
    this.nodesOf = nodesOf;
    this.cholesky = cholesky;
  }

  /** Lays out the complement from the partitions' shared rows; null past {@code mostEntries}. */
  static @Nullable Separator of(Mail mail, Kernels kernels, double mostEntries) {
    Map<Long, Integer> nodeOfId = new HashMap<>();
    int[][] nodesOf = new int[mail.workers()][0];
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Ids shared) {
        nodesOf[letter.from()] =
            Arrays.stream(shared.ids())
                .mapToInt(id -> nodeOfId.computeIfAbsent(id, key -> nodeOfId.size()))
                .toArray();
      }
    }
    Pattern pattern = new Pattern(nodeOfId.size());
    for (int[] nodes : nodesOf) {
      pattern.addClique(nodes, nodes.length);
    }
    Supernodes shape = Supernodes.of(pattern, nodeOfId.size(), mostEntries);
    return shape == null
        ? null
        : new Separator(nodesOf, new Cholesky(shape, kernels, node -> false));
  }

  Supernodes shape() {
    return cholesky.shape();
  }

  void factor(Mail mail, Pivots pivots) {
    cholesky.clear();
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Complement complement) {
        int[] nodes = nodesOf[letter.from()];
        for (int i = 0; i < nodes.length; i++) {
          for (int j = 0; j <= i; j++) {
            cholesky.add(nodes[i], nodes[j], complement.rows()[i][j]);
          }
        }
      }
    }
    pivots.factor(cholesky);
  }

  void solve(Mail mail, int lanes) {
    int[] place = cholesky.shape().place();
    double[] panel = new double[place.length * lanes];
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Reduced reduced) {
        int[] nodes = nodesOf[letter.from()];
        for (int i = 0; i < nodes.length; i++) {
          Kernels.plain()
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
        mail.send(q, new Solved(numbers));
      }
    }
  }

  @Override
  public long bytes() {
    return cholesky.bytes();
  }
}
