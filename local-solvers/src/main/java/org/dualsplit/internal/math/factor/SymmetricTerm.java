package org.dualsplit.internal.math.factor;

import java.io.Serializable;

/**
 * One term of a symmetric matrix that is a sum: some explicit columns plus some outer products. A
 * Schur complement travels between workers in this form, as columns where it is small and as
 * products where its factors are smaller.
 *
 * @param values those of the explicit {@code columns}
 * @param pivotScales by explicit column; see {@link SparseCholesky.FactorRule}
 */
public record SymmetricTerm(
    LowerColumns columns, double[] values, double[] pivotScales, OuterProducts products)
    implements Serializable {
  public static SymmetricTerm of(OuterProducts products) {
    return new SymmetricTerm(
        LowerColumns.of(new int[0], new int[1]), new double[0], new double[0], products);
  }

  public long bytes() {
    return columns.bytes() + 8L * (values.length + pivotScales.length) + products.bytes();
  }
}
