package org.dualsplit.internal.sdp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.linalg.Symmetric;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a linear cost over matrix inequalities S(y) ⪰ 0, by a primal-dual interior-point method
 * with the HKM direction and Mehrotra's corrector. Every iterate is strictly feasible, so one that
 * rounding stops early is still a valid answer, with a larger gap.
 */
public final class Semidefinite {
  private static final double TARGET_GAP = 1e-7;
  private static final int MOST_ITERATIONS = 100;
  private static final double TO_BOUNDARY = 0.95;

  /** Added, relatively, to the Schur diagonal so that rounding leaves the matrix definite. */
  private static final double SCHUR_REGULARISATION = 1e-14;

  /**
   * The best point found.
   *
   * @param gap the duality gap plus what the dual residual could hide, over the objective
   */
  public record Solution(double[] y, double gap) {}

  private final Unknowns unknowns;
  private final double[] cost;
  private final List<Cone> cones;
  private final int order;
  private double[] y;

  private Semidefinite(
      Unknowns unknowns, double[] cost, List<Inequality> inequalities, double[] start) {
    this.unknowns = unknowns;
    this.cost = cost;
    y = start;
    cones = inequalities.stream().map(Cone::new).toList();
    order = inequalities.stream().mapToInt(Inequality::order).sum();
  }

  /** {@code start} must meet every inequality strictly. */
  public static Solution minimise(
      Unknowns unknowns, double[] cost, List<Inequality> inequalities, double[] start) {
    return new Semidefinite(unknowns, cost, inequalities, start).solve();
  }

  private Solution solve() {
    Solution best = new Solution(y, Double.POSITIVE_INFINITY);
    for (int iteration = 0;
        iteration < MOST_ITERATIONS && factorCones(iteration == 0);
        iteration++) {
      double gap = gap();
      best = gap < best.gap() ? new Solution(y, gap) : best;
      DMatrixRMaj schurRoot = gap > TARGET_GAP ? schurRoot() : null;
      if (schurRoot == null) {
        break;
      }
      double mean = complementarity(0, 0) / order;
      direct(schurRoot, 0, false);
      double predicted = complementarity(slackStep(), dualStep()) / order;
      double[] direction = direct(schurRoot, mean * Math.pow(predicted / mean, 2), true);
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
    double hidden =
        IntStream.range(0, y.length)
            .mapToDouble(a -> Math.abs((cost[a] - adjoint[a]) * y[a]))
            .sum();
    return (complementarity(0, 0) + hidden) / Math.abs(objective());
  }

  /** ⟨S, Z⟩ after steps of the given lengths. */
  private double complementarity(double step, double dualStep) {
    double sum = 0;
    for (Cone cone : cones) {
      for (int i = 0; i < cone.slack.getNumElements(); i++) {
        sum +=
            (cone.slack.get(i) + step * cone.slackChange.get(i))
                * (cone.dual.get(i) + dualStep * cone.dualChange.get(i));
      }
    }
    return sum;
  }

  private @Nullable DMatrixRMaj schurRoot() {
    DMatrixRMaj schur = new DMatrixRMaj(y.length, y.length);
    cones.forEach(cone -> cone.inequality.addSchur(unknowns, cone.inverse, cone.dual, schur));
    for (int a = 0; a < y.length; a++) {
      for (int b = 0; b < a; b++) {
        schur.set(b, a, schur.get(a, b));
      }
      // An unknown that no inequality involves, as t in the trace program, stays where it is.
      schur.set(a, a, schur.get(a, a) == 0 ? 1 : (1 + SCHUR_REGULARISATION) * schur.get(a, a));
    }
    return Symmetric.root(schur);
  }

  /** The Newton direction towards S Z = target · I; {@code corrects} the one before it. */
  private double[] direct(DMatrixRMaj schurRoot, double target, boolean corrects) {
    double[] direction = Arrays.stream(cost).map(value -> -value).toArray();
    for (Cone cone : cones) {
      DMatrixRMaj aim = cone.inverse.copy();
      CommonOps_DDRM.scale(target, aim);
      if (corrects) {
        CommonOps_DDRM.subtractEquals(
            aim, Inequality.product(cone.inverse, cone.slackChange, cone.dualChange));
      }
      cone.inequality.addAdjoint(unknowns, aim, direction);
      cone.dualChange = CommonOps_DDRM.subtract(aim, cone.dual, null);
    }
    TriangularSolver_DDRM.solveL(schurRoot.data, direction, y.length);
    TriangularSolver_DDRM.solveTranL(schurRoot.data, direction, y.length);
    for (Cone cone : cones) {
      cone.slackChange = cone.inequality.apply(unknowns, direction);
      CommonOps_DDRM.subtractEquals(
          cone.dualChange, Inequality.product(cone.inverse, cone.slackChange, cone.dual));
    }
    return direction;
  }

  private double slackStep() {
    return cones.stream()
        .mapToDouble(cone -> step(cone.slackWhitener, cone.slackChange))
        .min()
        .orElse(1);
  }

  private double dualStep() {
    return cones.stream()
        .mapToDouble(cone -> step(cone.dualWhitener, cone.dualChange))
        .min()
        .orElse(1);
  }

  /** The longest step, up to 1, that keeps a matrix well inside its cone. */
  private static double step(DMatrixRMaj whitener, DMatrixRMaj change) {
    DMatrixRMaj loss = Symmetric.congruent(whitener, change);
    CommonOps_DDRM.changeSign(loss);
    return TO_BOUNDARY / Math.max(TO_BOUNDARY, Symmetric.largestEigenvalue(loss));
  }

  /** One inequality's slack S and dual Z. A whitener is the inverse of a Cholesky factor. */
  private static final class Cone {
    final Inequality inequality;
    DMatrixRMaj slack;
    DMatrixRMaj inverse;
    DMatrixRMaj slackWhitener;
    DMatrixRMaj slackChange;
    DMatrixRMaj dual;
    DMatrixRMaj dualWhitener;
    DMatrixRMaj dualChange;

    Cone(Inequality inequality) {
      this.inequality = inequality;
      slack = inequality.constant().createLike();
      inverse = slack;
      slackWhitener = slack;
      slackChange = slack;
      dual = slack;
      dualWhitener = slack;
      dualChange = slack;
    }

    /** False where rounding has left the cone. A positive {@code centre} sets Z = centre · S⁻¹. */
    boolean factor(Unknowns unknowns, double[] y, double centre) {
      slack = CommonOps_DDRM.add(inequality.constant(), inequality.apply(unknowns, y), null);
      DMatrixRMaj ofSlack = Symmetric.inverseRoot(slack);
      if (ofSlack == null) {
        return false;
      }
      slackWhitener = ofSlack;
      inverse = Symmetric.inner(ofSlack);
      if (centre > 0) {
        dual = inverse.copy();
        CommonOps_DDRM.scale(centre, dual);
      }
      DMatrixRMaj ofDual = Symmetric.inverseRoot(dual);
      dualWhitener = ofDual == null ? dualWhitener : ofDual;
      return ofDual != null;
    }
  }
}
