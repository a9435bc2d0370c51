package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * A worker's term of a Schur complement that is never formed, on its held rows. It is a diagonal,
 * plus the outer products of some weighted columns, less those of the columns that the worker's
 * factor has eliminated. It holds until the next factorisation.
 */
public final class ComplementTerm implements Serializable {
  private static final long serialVersionUID = 1;

  final DistributedFactor factor;
  private final int firstHeld;
  private final SparseMatrix columns;
  private final double[] weight;

  /** With the columns that have just one held row. */
  private final double[] diagonal;

  // The columns with several held rows, and the entry at which those begin.
  private final IntArrayList linking = new IntArrayList();
  private final IntArrayList firstEntry = new IntArrayList();

  /**
   * The columns' entries ascend by position in the factor, and {@code diagonal} is by position too.
   */
  public ComplementTerm(
      DistributedFactor factor, SparseMatrix columns, double[] weight, double[] diagonal) {
    this.factor = factor;
    this.columns = columns;
    this.weight = weight;
    firstHeld = factor.shape().firstHeld();
    this.diagonal = Arrays.copyOfRange(diagonal, firstHeld, diagonal.length);
    for (int j = 0; j < weight.length; j++) {
      int end = columns.start()[j + 1];
      int first = end;
      while (first > columns.start()[j] && columns.index()[first - 1] >= firstHeld) {
        first--;
      }
      if (end - first == 1) {
        this.diagonal[columns.index()[first] - firstHeld] +=
            weight[j] * columns.value()[first] * columns.value()[first];
      } else if (end > first) {
        linking.add(j);
        firstEntry.add(first);
      }
    }
  }

  /** Receives weight · v vᵀ, where v has values[at + e] at position rows[e], for e in from..to. */
  private interface OuterProductVisitor {
    void accept(double weight, int[] rows, int from, int to, double[] values, int at);
  }

  private void forEachOuterProduct(OuterProductVisitor visitor) {
    for (int k = 0; k < linking.size(); k++) {
      int j = linking.getInt(k);
      visitor.accept(
          weight[j],
          columns.index(),
          firstEntry.getInt(k),
          columns.start()[j + 1],
          columns.value(),
          0);
    }
    factor
        .cholesky()
        .forEachHeldPart(
            (negative, rows, from, values, at) ->
                visitor.accept(negative ? 1 : -1, rows, from, rows.length, values, at));
  }

  double[] diagonal() {
    double[] whole = diagonal.clone();
    forEachOuterProduct(
        (multiple, rows, from, to, values, at) -> {
          for (int e = from; e < to; e++) {
            whole[rows[e] - firstHeld] += multiple * values[at + e] * values[at + e];
          }
        });
    return whole;
  }

  double[] multiply(double[] vector) {
    double[] image = new double[vector.length];
    Arrays.setAll(image, k -> diagonal[k] * vector[k]);
    forEachOuterProduct(
        (multiple, rows, from, to, values, at) -> {
          double sum = 0;
          for (int e = from; e < to; e++) {
            sum += values[at + e] * vector[rows[e] - firstHeld];
          }
          sum *= multiple;
          for (int e = from; e < to; e++) {
            image[rows[e] - firstHeld] += sum * values[at + e];
          }
        });
    return image;
  }

  /** The largest entries off the diagonal, once each row and column is multiplied by its scale. */
  StrongCouplings.CouplingList strongestCouplings(double[] scale) {
    StrongCouplings couplings =
        new StrongCouplings(ComplementPreconditioner.MAX_COUPLINGS_PER_ROW * scale.length);
    int[] held = new int[scale.length];
    double[] scaled = new double[scale.length];
    forEachOuterProduct(
        (multiple, rows, from, to, values, at) -> {
          for (int e = from; e < to; e++) {
            held[e - from] = rows[e] - firstHeld;
            scaled[e - from] = values[at + e] * scale[rows[e] - firstHeld];
          }
          couplings.addOuterProduct(multiple, held, scaled, to - from);
        });
    return couplings.largestFirst();
  }
}
