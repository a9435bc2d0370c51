package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PackedInts;
import org.jspecify.annotations.Nullable;

/**
 * The diagonal of a Schur complement, or the factor of that and its strongest couplings. Near the
 * optimum of a linear program the diagonal alone needs thousands of steps. But few subsystems are
 * then split between linking rows, so the couplings that matter are few, and nearly form a forest.
 */
final class ComplementPreconditioner implements SizedState {
  private static final long serialVersionUID = 1;

  /** Finding more couplings for each row than this takes longer than the steps that they save. */
  private static final int MAX_COUPLINGS_PER_ROW = 16;

  /** The factor by which the number of couplings falls where their factor is over the budget. */
  private static final double REDUCTION = 1.2;

  private final Kernels kernels;

  /** By row, the inverse root of its diagonal entry, or 0 where that is not positive. */
  private double[] scale = new double[0];

  private @Nullable SparseCholesky cholesky;
  private double couplingsPerRow;

  /** False where the last factor left no room in its budget for more couplings. */
  private boolean mayGrow = true;

  ComplementPreconditioner(Kernels kernels) {
    this.kernels = kernels;
  }

  /** Becomes the diagonal, and returns the scales that make that 1. */
  double[] setDiagonal(double[] diagonal) {
    cholesky = null;
    scale = Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / Math.sqrt(entry) : 0).toArray();
    return scale;
  }

  /**
   * Returns the couplings for each row that the next factor should have. After slow solves it takes
   * twice as many.
   */
  double chooseCouplings(boolean wasSlow) {
    if (wasSlow && mayGrow) {
      couplingsPerRow = ScalarFunctions.clip(2 * couplingsPerRow, 1, MAX_COUPLINGS_PER_ROW);
    }
    return couplingsPerRow;
  }

  int couplings() {
    return (int) (couplingsPerRow * scale.length);
  }

  /** Adds as many of the scaled couplings as the budget allows. */
  void factor(StrongCouplings.CouplingList couplings, SymbolicFactor.FactorBudget budget) {
    for (; couplings() > 0; couplingsPerRow /= REDUCTION) {
      int count = Math.min(couplings.keys().length, couplings());
      SparsityPattern pattern = new SparsityPattern(scale.length);
      Arrays.stream(couplings.keys(), 0, count)
          .forEach(key -> pattern.addEdge(PackedInts.high(key), PackedInts.low(key)));
      SymbolicFactor shape = SymbolicFactor.of(pattern, budget);
      if (shape != null) {
        SparseCholesky matrix = new SparseCholesky(shape, kernels, node -> false);
        for (int row = 0; row < scale.length; row++) {
          matrix.add(row, row, 1);
        }
        for (int k = 0; k < count; k++) {
          matrix.add(
              PackedInts.high(couplings.keys()[k]),
              PackedInts.low(couplings.keys()[k]),
              couplings.values()[k]);
        }
        matrix.factor(PivotPolicy.APPROXIMATE.rule, null, budget.threads());
        cholesky = matrix;
        mayGrow =
            4 * shape.flops() < budget.maxFlops() && 2 * shape.entries() < budget.maxEntries();

        return;
      }
    }
  }

  double[] solve(double[] rightSide) {
    double[] solution = new double[scale.length];
    if (cholesky == null) {
      Arrays.setAll(solution, i -> scale[i] * scale[i] * rightSide[i]);
      return solution;
    }
    int[] place = cholesky.symbolic().place();
    double[] panel = new double[scale.length];
    for (int i = 0; i < panel.length; i++) {
      panel[place[i]] = scale[i] * rightSide[i];
    }
    cholesky.solve(panel, 1);
    Arrays.setAll(solution, i -> scale[i] * panel[place[i]]);
    return solution;
  }

  @Override
  public long bytes() {
    return 8L * scale.length + (cholesky == null ? 0 : cholesky.bytes());
  }
}
