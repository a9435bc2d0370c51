package org.dualsplit.internal.primal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Part;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The Lagrangian relaxation of one partition: the steps that minimise it, and the curvature that
 * they guarantee. It serves every scenario.
 */
public final class Relaxation implements Resident {
  private static final long serialVersionUID = 1;

  /** By variable and step: the curvature that cost and proximal term together must reach. */
  final double[] least;

  final List<PrimalStep> steps = new ArrayList<>();

  /** Variables whose cross terms are taken at the proximal centre. */
  int[] linearised = new int[0];

  /** False where no variable has a proximal term, in any scenario. */
  boolean lifts;

  boolean keepsRows;
  boolean keepsLastPoint;
  private Curvature curvature;

  private Relaxation(Part part, Floor floor, IntPredicate lifted, boolean zerosLifted) {
    Share share = part.share();
    Variables variables = share.variables();
    least = new double[variables.count() * share.steps()];
    for (int j = 0; j < variables.count(); j++) {
      double fromLog =
          variables.log()[j] > 0
              ? variables.log()[j] / (variables.upper()[j] * variables.upper()[j])
              : 0;
      boolean always = lifted.test(j);
      boolean flat =
          Math.min(variables.quadratic()[j], share.quadratic(j, share.steps() - 1)) + fromLog == 0;
      double under = always || (flat && zerosLifted) ? floor.under(part, j) : 0;
      for (int t = 0; t < share.steps(); t++) {
        double own = share.quadratic(j, t) + fromLog;
        least[j * share.steps() + t] = always || own == 0 ? Math.max(own, under) : own;
        // A scenario may raise a log term's upper bound, and so flatten it.
        lifts |= least[j * share.steps() + t] > share.quadratic(j, t);
      }
    }
    curvature = new Curvature(new double[0], List.of());
  }

  /** Splitting 2. Zero weights are always regularised; others where {@code lifted} says. */
  public static Relaxation keepingBounds(Part part, Floor floor, IntPredicate lifted) {
    Share share = part.share();
    Relaxation relaxation = new Relaxation(part, floor, lifted, true);
    List<int[]> dense = relaxation.settleBlocks(part, floor, true);
    if (PrimitiveArrays.anyPositive(share.variables().log())) {
      relaxation.steps.add(LogStep.of(share.variables()));
    }
    if (PrimitiveArrays.anyPositive(share.variables().penalty())) {
      relaxation.steps.add(SoftStep.of(share.variables(), share.steps()));
    }
    if (!dense.isEmpty()) {
      relaxation.keepsLastPoint = true;
      relaxation.steps.add(new DenseStep(share, dense));
    }
    if (IntStream.range(0, share.rows().count())
        .anyMatch(row -> share.rows().kind()[row] == Rows.BUDGET)) {
      relaxation.keepsRows = true;
      relaxation.steps.add(new BudgetStep(share));
    }
    return relaxation;
  }

  /** Splitting 1. With the kkt curvature nothing is regularised, as in Proposition 7. */
  public static Relaxation keepingEqualities(
      Part part, DualRows rows, Floor floor, boolean kkt, double mostEntries) {
    Relaxation relaxation = new Relaxation(part, floor, j -> false, !kkt);
    if (!kkt) {
      relaxation.settleBlocks(part, floor, false);
    }
    EqualityStep step = new EqualityStep(part, rows.kept(), relaxation.least, mostEntries);
    relaxation.keepsRows = true;
    relaxation.steps.add(step);
    if (kkt) {
      relaxation.curvature = step.kktCurvature();
    }
    return relaxation;
  }

  /** Makes each block of cross terms definite, sets the curvature, and returns the dense blocks. */
  private List<int[]> settleBlocks(Part part, Floor floor, boolean canLinearise) {
    Share share = part.share();
    Variables variables = share.variables();
    List<int[]> dense = new ArrayList<>();
    List<Curvature.Block> roots = new ArrayList<>();
    IntArrayList large = new IntArrayList();
    double[] weight = new double[least.length];
    for (int cell = 0; cell < weight.length; cell++) {
      weight[cell] = 1 / least[cell];
    }
    for (int[] block : CrossBlocks.of(share)) {
      lifts = true;
      for (int j : block) {
        least[j] += part.diagonalShift(j);
      }
      if (block.length > CrossBlocks.LARGEST_DENSE
          || Arrays.stream(block).anyMatch(j -> variables.log()[j] > 0)) {
        for (int j : block) {
          if (canLinearise) {
            // By Gershgorin's theorem the proximal term then dominates the cross terms that it
            // replaces.
            least[j] += CrossBlocks.offDiagonal(share.cross(), j);
            weight[j] = 1 / least[j];
            large.add(j);
          } else {
            least[j] = variables.quadratic()[j] + part.diagonalShift(j) + floor.under(part, j);
            weight[j] = 1 / floor.under(part, j);
          }
        }
        continue;
      }
      if (root(share, block, 1 - 1e-6) == null) {
        for (int j : block) {
          least[j] += 0.1 * least[j];
        }
      }
      roots.add(new Curvature.Block(block, Objects.requireNonNull(root(share, block, 1))));
      Arrays.stream(block).forEach(j -> weight[j] = 0);
      dense.add(block);
    }
    linearised = large.toIntArray();
    curvature = new Curvature(weight, roots);
    return dense;
  }

  /** The columns of Z with Z Zᵀ = H⁻¹, H's diagonal being scaled; null unless H is definite. */
  private double @Nullable [] root(Share share, int[] block, double scale) {
    DMatrixRMaj hessian = CrossBlocks.hessian(share.cross(), block, j -> scale * least[j]);
    var cholesky = DecompositionFactory_DDRM.chol(block.length, true);
    if (!cholesky.decompose(hessian)) {
      return null;
    }
    double[] lower = cholesky.getT(null).data;
    TriangularSolver_DDRM.invertLower(lower, block.length);
    return lower;
  }

  public Curvature curvature() {
    return curvature;
  }

  @Override
  public long bytes() {
    return 16L * least.length;
  }
}
