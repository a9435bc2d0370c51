package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Extends a preconditioner D of the shared rows by the exact columns of the shared variables
 * (Keller, Gould and Wathen, 2000):
 *
 * <pre>
 * M = [ D   B ]     where the complement is  [ S   B ]
 *     [ Bᵀ  C ]                              [ Bᵀ  C ]
 * </pre>
 *
 * Once the residual is 0 on the variables, conjugate gradients with M are those on S − B C⁻¹ Bᵀ,
 * which is positive definite. Vectors span all nodes, and D⁻¹ is 0 on the variables.
 */
final class ConstraintPreconditioner implements SizedState {
  private static final long serialVersionUID = 1;

  private final int[] variables;

  /** By variable, its column of [B; C], and D⁻¹ times that. */
  private final double[][] columns;

  private final double[][] solved;

  /** Of Bᵀ D⁻¹ B − C. */
  private final SparseCholesky cholesky;

  /** {@code variables} are the nodes that the columns belong to. */
  ConstraintPreconditioner(
      int[] variables, double[][] columns, ComplementPreconditioner ofRows, Kernels kernels) {
    this.variables = variables;
    this.columns = columns;
    solved = Arrays.stream(columns).map(ofRows::solve).toArray(double[][]::new);
    SparsityPattern dense = new SparsityPattern(variables.length);
    dense.addClique(PrimitiveArrays.range(variables.length), variables.length);
    cholesky =
        new SparseCholesky(
            Objects.requireNonNull(SymbolicFactor.of(dense, Double.POSITIVE_INFINITY)),
            kernels,
            node -> false);
    for (int v = 0; v < variables.length; v++) {
      for (int w = 0; w <= v; w++) {
        cholesky.add(v, w, dot(columns[v], solved[w]) - columns[v][variables[w]]);
      }
    }
    PivotPolicy.DROP.factor(cholesky);
  }

  /** Turns {@code solution} from D⁻¹ times the right side into M⁻¹ times it. */
  void extend(double[] rightSide, double[] solution) {
    int[] place = cholesky.symbolic().place();
    double[] panel = new double[variables.length];
    for (int v = 0; v < variables.length; v++) {
      panel[place[v]] = dot(columns[v], solution) - rightSide[variables[v]];
    }
    cholesky.solve(panel, 1);
    for (int v = 0; v < variables.length; v++) {
      Kernels.scalar().add(solution.length, -panel[place[v]], solved[v], 0, solution, 0);
      solution[variables[v]] = panel[place[v]];
    }
  }

  static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  @Override
  public long bytes() {
    return cholesky.bytes() + 16L * Arrays.stream(columns).mapToLong(column -> column.length).sum();
  }
}
