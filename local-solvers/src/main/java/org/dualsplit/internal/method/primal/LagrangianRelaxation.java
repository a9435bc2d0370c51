package org.dualsplit.internal.method.primal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The Lagrangian relaxation of one partition: the steps that minimise it, and the curvature that
 * they guarantee. It serves every scenario.
 */
public final class LagrangianRelaxation implements SizedState {
  private static final long serialVersionUID = 1;

  /** By variable and step: the curvature that cost and proximal term together must reach. */
  final double[] minCurvature;

  final List<PrimalStep> steps = new ArrayList<>();

  /** Variables whose cross terms are taken at the proximal centre. */
  int[] linearised = new int[0];

  /** False where no variable has a proximal term, in any scenario. */
  boolean isRegularised;

  boolean keepsRows;
  boolean keepsLastPoint;
  private InverseHessian curvature;

  private LagrangianRelaxation(
      CommonWorkerState worker,
      ProximalRegularisation regularisation,
      IntPredicate regularised,
      boolean zerosRegularised) {
    LocalProblem problem = worker.problem();
    LocalVariables variables = problem.variables();
    minCurvature = new double[variables.count() * problem.steps()];
    for (int j = 0; j < variables.count(); j++) {
      double fromLog =
          variables.log()[j] > 0
              ? variables.log()[j] / (variables.upper()[j] * variables.upper()[j])
              : 0;
      boolean always = regularised.test(j);
      boolean flat =
          Math.min(variables.quadratic()[j], problem.quadratic(j, problem.steps() - 1)) + fromLog
              == 0;
      double under =
          always || (flat && zerosRegularised) ? regularisation.minCurvature(worker, j) : 0;
      for (int t = 0; t < problem.steps(); t++) {
        double own = problem.quadratic(j, t) + fromLog;
        minCurvature[j * problem.steps() + t] = always || own == 0 ? Math.max(own, under) : own;
        // A scenario may raise a log term's upper bound, and so flatten it.
        isRegularised |= minCurvature[j * problem.steps() + t] > problem.quadratic(j, t);
      }
    }
    curvature = new InverseHessian(new double[0], List.of());
  }

  /** Splitting 2. Zero weights are always regularised; others where {@code regularised} says. */
  public static LagrangianRelaxation keepingBounds(
      CommonWorkerState worker, ProximalRegularisation regularisation, IntPredicate regularised) {
    LocalProblem problem = worker.problem();
    LagrangianRelaxation relaxation =
        new LagrangianRelaxation(worker, regularisation, regularised, true);
    List<int[]> dense = relaxation.regulariseBlocks(worker, regularisation, true);
    if (PrimitiveArrays.anyPositive(problem.variables().log())) {
      relaxation.steps.add(LogUtilityStep.of(problem.variables()));
    }
    if (PrimitiveArrays.anyPositive(problem.variables().penalty())) {
      relaxation.steps.add(SoftBoundStep.of(problem.variables(), problem.steps()));
    }
    if (!dense.isEmpty()) {
      relaxation.keepsLastPoint = true;
      relaxation.steps.add(new ActiveSetStep(problem, dense));
    }
    if (IntStream.range(0, problem.rows().count())
        .anyMatch(row -> problem.rows().kind()[row] == LocalRows.BUDGET)) {
      relaxation.keepsRows = true;
      relaxation.steps.add(new BudgetRowStep(problem));
    }
    return relaxation;
  }

  /** Splitting 1. With the kkt curvature nothing is regularised, as in Proposition 7. */
  public static LagrangianRelaxation keepingEqualities(
      CommonWorkerState worker,
      DualisedRows rows,
      ProximalRegularisation regularisation,
      boolean kkt,
      double maxEntries) {
    LagrangianRelaxation relaxation =
        new LagrangianRelaxation(worker, regularisation, j -> false, !kkt);
    if (!kkt) {
      relaxation.regulariseBlocks(worker, regularisation, false);
    }
    EqualityConstrainedStep step =
        new EqualityConstrainedStep(worker, rows.kept(), relaxation.minCurvature, maxEntries);
    relaxation.keepsRows = true;
    relaxation.steps.add(step);
    if (kkt) {
      relaxation.curvature = step.kktCurvature();
    }
    return relaxation;
  }

  /** Makes each block of cross terms definite, sets the curvature, and returns the dense blocks. */
  private List<int[]> regulariseBlocks(
      CommonWorkerState worker, ProximalRegularisation regularisation, boolean canLinearise) {
    LocalProblem problem = worker.problem();
    LocalVariables variables = problem.variables();
    List<int[]> dense = new ArrayList<>();
    List<InverseHessian.DenseBlock> roots = new ArrayList<>();
    IntArrayList large = new IntArrayList();
    double[] weight = new double[minCurvature.length];
    for (int cell = 0; cell < weight.length; cell++) {
      weight[cell] = 1 / minCurvature[cell];
    }
    for (int[] block : HessianBlocks.of(problem)) {
      isRegularised = true;
      for (int j : block) {
        minCurvature[j] += worker.diagonalShift(j);
      }
      if (block.length > HessianBlocks.MAX_DENSE
          || Arrays.stream(block).anyMatch(j -> variables.log()[j] > 0)) {
        for (int j : block) {
          if (canLinearise) {
            // By Gershgorin's theorem the proximal term then dominates the cross terms that it
            // replaces.
            minCurvature[j] += HessianBlocks.offDiagonal(problem.cross(), j);
            weight[j] = 1 / minCurvature[j];
            large.add(j);
          } else {
            minCurvature[j] =
                variables.quadratic()[j]
                    + worker.diagonalShift(j)
                    + regularisation.minCurvature(worker, j);
            weight[j] = 1 / regularisation.minCurvature(worker, j);
          }
        }
        continue;
      }
      if (root(problem, block, 1 - 1e-6) == null) {
        for (int j : block) {
          minCurvature[j] += 0.1 * minCurvature[j];
        }
      }
      roots.add(
          new InverseHessian.DenseBlock(block, Objects.requireNonNull(root(problem, block, 1))));
      Arrays.stream(block).forEach(j -> weight[j] = 0);
      dense.add(block);
    }
    linearised = large.toIntArray();
    curvature = new InverseHessian(weight, roots);
    return dense;
  }

  /** The columns of Z with Z Zᵀ = H⁻¹, H's diagonal being scaled; null unless H is definite. */
  private double @Nullable [] root(LocalProblem problem, int[] block, double scale) {
    DMatrixRMaj hessian =
        HessianBlocks.hessian(problem.cross(), block, j -> scale * minCurvature[j]);
    var cholesky = DecompositionFactory_DDRM.chol(block.length, true);
    if (!cholesky.decompose(hessian)) {
      return null;
    }
    double[] lower = cholesky.getT(null).data;
    TriangularSolver_DDRM.invertLower(lower, block.length);
    return lower;
  }

  public InverseHessian curvature() {
    return curvature;
  }

  @Override
  public long bytes() {
    return 16L * minCurvature.length;
  }
}
