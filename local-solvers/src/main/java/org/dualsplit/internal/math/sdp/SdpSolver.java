package org.dualsplit.internal.math.sdp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a linear cost over matrix inequalities S(y) ⪰ 0, by a primal-dual interior-point method
 * with the HKM direction and Mehrotra's corrector. Every iterate is strictly feasible, so one that
 * rounding stops early is still a valid answer, with a larger gap.
 */
public final class SdpSolver {

  /** The relative gap at which to stop, as is usual for SDP solvers in double precision. */
  private static final double TARGET_GAP = 1e-7;

  /** A safeguard; such methods usually need a few dozen. */
  private static final int MAX_ITERATIONS = 100;

  /**
   * The fraction of the distance to the cone's boundary that a step takes; 0.9 to 0.99 is usual.
   */
  private static final double FRACTION_TO_BOUNDARY = 0.95;

  /** Added, relatively, to the Schur diagonal so that rounding leaves the matrix definite. */
  private static final double SCHUR_REGULARISATION = 1e-14;

  /**
   * The best point found.
   *
   * @param gap the duality gap plus Σ |dual residual · y|, relative to the objective
   */
  public record SdpSolution(double[] y, double gap) {}

  private final SdpVariables unknowns;
  private final double[] cost;
  private final List<ConeIterate> cones;
  private final int order;
  private double[] y;

  private SdpSolver(
      SdpVariables unknowns,
      double[] cost,
      List<LinearMatrixInequality> inequalities,
      double[] start) {
    this.unknowns = unknowns;
    this.cost = cost;
    y = start;
    cones = inequalities.stream().map(ConeIterate::new).toList();
    order = inequalities.stream().mapToInt(LinearMatrixInequality::order).sum();
  }

  /** {@code start} must meet every inequality strictly. */
  public static SdpSolution minimise(
      SdpVariables unknowns,
      double[] cost,
      List<LinearMatrixInequality> inequalities,
      double[] start) {
    return new SdpSolver(unknowns, cost, inequalities, start).solve();
  }

  private SdpSolution solve() {
    SdpSolution best = new SdpSolution(y, Double.POSITIVE_INFINITY);
    for (int iteration = 0;
        iteration < MAX_ITERATIONS && factorCones(iteration == 0);
        iteration++) {
      double gap = gap();
      best = gap < best.gap() ? new SdpSolution(y, gap) : best;
      DMatrixRMaj schurFactor = gap > TARGET_GAP ? schurFactor() : null;
      if (schurFactor == null) {
        break;
      }
      double mean = complementarity(0, 0) / order;
      newtonDirection(schurFactor, 0, false);
      double predicted = complementarity(slackStep(), dualStep()) / order;
      double[] direction = newtonDirection(schurFactor, mean * Math.pow(predicted / mean, 2), true);
      double step = slackStep();
      double dualStep = dualStep();
      double[] last = y;
      y = new double[last.length];
      Arrays.setAll(y, a -> last[a] + step * direction[a]);
      cones.forEach(cone -> CommonOps_DDRM.addEquals(cone.dual, dualStep, cone.dualChange));
    }
    return best;
  }

  private boolean factorCones(boolean first) {
    double mean = Math.max(1, Math.abs(objective()));
    return cones.stream().allMatch(cone -> cone.factor(unknowns, y, first ? mean : 0));
  }

  private double objective() {
    return IntStream.range(0, y.length).mapToDouble(a -> cost[a] * y[a]).sum();
  }

  private double gap() {
    double[] adjoint = new double[y.length];
    cones.forEach(cone -> cone.inequality.addAdjoint(unknowns, cone.dual, adjoint));
    double residualTerm =
        IntStream.range(0, y.length)
            .mapToDouble(a -> Math.abs((cost[a] - adjoint[a]) * y[a]))
            .sum();
    return (complementarity(0, 0) + residualTerm) / Math.abs(objective());
  }

  /** ⟨S, Z⟩ after steps of the given lengths. */
  private double complementarity(double step, double dualStep) {
    double sum = 0;
    for (ConeIterate cone : cones) {
      for (int i = 0; i < cone.slack.getNumElements(); i++) {
        sum +=
            (cone.slack.get(i) + step * cone.slackChange.get(i))
                * (cone.dual.get(i) + dualStep * cone.dualChange.get(i));
      }
    }
    return sum;
  }

  private @Nullable DMatrixRMaj schurFactor() {
    DMatrixRMaj schur = new DMatrixRMaj(y.length, y.length);
    cones.forEach(cone -> cone.inequality.addSchur(unknowns, cone.inverse, cone.dual, schur));
    for (int a = 0; a < y.length; a++) {
      for (int b = 0; b < a; b++) {
        schur.set(b, a, schur.get(a, b));
      }
      // An unknown that no inequality involves, as t in the trace program, stays where it is.
      schur.set(a, a, schur.get(a, a) == 0 ? 1 : (1 + SCHUR_REGULARISATION) * schur.get(a, a));
    }
    return SymmetricMatrices.choleskyFactor(schur);
  }

  /**
   * The Newton direction towards S Z = target · I. If {@code corrects}, it includes Mehrotra's
   * second-order term from the previous direction.
   */
  private double[] newtonDirection(DMatrixRMaj schurFactor, double target, boolean corrects) {
    double[] direction = Arrays.stream(cost).map(value -> -value).toArray();
    for (ConeIterate cone : cones) {
      DMatrixRMaj targetDual = cone.inverse.copy();
      CommonOps_DDRM.scale(target, targetDual);
      if (corrects) {
        CommonOps_DDRM.subtractEquals(
            targetDual,
            LinearMatrixInequality.product(cone.inverse, cone.slackChange, cone.dualChange));
      }
      cone.inequality.addAdjoint(unknowns, targetDual, direction);
      cone.dualChange = CommonOps_DDRM.subtract(targetDual, cone.dual, null);
    }
    TriangularSolver_DDRM.solveL(schurFactor.data, direction, y.length);
    TriangularSolver_DDRM.solveTranL(schurFactor.data, direction, y.length);
    for (ConeIterate cone : cones) {
      cone.slackChange = cone.inequality.apply(unknowns, direction);
      CommonOps_DDRM.subtractEquals(
          cone.dualChange,
          LinearMatrixInequality.product(cone.inverse, cone.slackChange, cone.dual));
    }
    return direction;
  }

  private double slackStep() {
    return cones.stream()
        .mapToDouble(cone -> step(cone.slackInverseFactor, cone.slackChange))
        .min()
        .orElse(1);
  }

  private double dualStep() {
    return cones.stream()
        .mapToDouble(cone -> step(cone.dualInverseFactor, cone.dualChange))
        .min()
        .orElse(1);
  }

  /** The longest step, up to 1, that keeps a matrix well inside its cone. */
  private static double step(DMatrixRMaj inverseFactor, DMatrixRMaj change) {
    DMatrixRMaj loss = SymmetricMatrices.congruent(inverseFactor, change);
    CommonOps_DDRM.changeSign(loss);
    return FRACTION_TO_BOUNDARY
        / Math.max(FRACTION_TO_BOUNDARY, SymmetricMatrices.largestEigenvalue(loss));
  }

  /** One inequality's slack S and dual Z, their search directions and inverse Cholesky factors. */
  private static final class ConeIterate {
    final LinearMatrixInequality inequality;
    DMatrixRMaj slack;
    DMatrixRMaj inverse;
    DMatrixRMaj slackInverseFactor;
    DMatrixRMaj slackChange;
    DMatrixRMaj dual;
    DMatrixRMaj dualInverseFactor;
    DMatrixRMaj dualChange;

    ConeIterate(LinearMatrixInequality inequality) {
      this.inequality = inequality;
      slack = inequality.constant().createLike();
      inverse = slack;
      slackInverseFactor = slack;
      slackChange = slack;
      dual = slack;
      dualInverseFactor = slack;
      dualChange = slack;
    }

    /** False where rounding has left the cone. A positive {@code centre} sets Z = centre · S⁻¹. */
    boolean factor(SdpVariables unknowns, double[] y, double centre) {
      slack = CommonOps_DDRM.add(inequality.constant(), inequality.apply(unknowns, y), null);
      DMatrixRMaj ofSlack = SymmetricMatrices.inverseCholeskyFactor(slack);
      if (ofSlack == null) {
        return false;
      }
      slackInverseFactor = ofSlack;
      inverse = SymmetricMatrices.gramOfColumns(ofSlack);
      if (centre > 0) {
        dual = inverse.copy();
        CommonOps_DDRM.scale(centre, dual);
      }
      DMatrixRMaj ofDual = SymmetricMatrices.inverseCholeskyFactor(dual);
      dualInverseFactor = ofDual == null ? dualInverseFactor : ofDual;
      return ofDual != null;
    }
  }
}
