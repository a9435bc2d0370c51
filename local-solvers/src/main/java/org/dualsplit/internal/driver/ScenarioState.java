package org.dualsplit.internal.driver;

import java.util.Objects;
import org.dualsplit.internal.driver.termination.CertificateSearch;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;

/** What the driver knows of one scenario, across the methods that try it. */
final class ScenarioState {
  /**
   * The capped error that is accepted, as a multiple of the target, once the rounds have doubled
   * since the tolerance was met.
   */
  private static final double RELAXED_CAPPED_ERROR_FACTOR = 100;

  /**
   * The violation that the point of an unbounded scenario aims for, as a fraction of the target. No
   * gap forces that point to be accurate, and badly scaled data can hide much within the tolerance.
   */
  private static final double UNBOUNDED_VIOLATION_FRACTION = 1e-3;

  final int number;
  int rounds;

  /** The measure of the point that the workers keep as the answer. */
  OptimalityMeasures best = OptimalityMeasures.unknown();

  boolean hasPoint;

  /** The rounds after which a point first met the tolerance; negative before that. */
  int withinToleranceAt = -1;

  /** True once some point has met the constraints on the strictest scale. */
  boolean isFeasible;

  /** The rounds after which there was first a feasible point and a descent; negative before. */
  int unboundedAt = -1;

  /** True once the interior method, which goes past the tolerance, has left a feasible point. */
  boolean hasRefinedPoint;

  /** The variables and rows whose own bounds contradict each other. */
  int crossedBounds;

  /** The most that the searches for each kind of ray have found. */
  CertificateSearch.Finding infeasibility = CertificateSearch.Finding.NOTHING;

  CertificateSearch.Finding unboundedness = CertificateSearch.Finding.NOTHING;
  boolean irreducible;

  /** True once the interior method has searched for a descent to the end. */
  boolean soughtUnboundedRay;

  /** How many times the target the capped error may be. It rises as methods fail to lower that. */
  double cappedErrorAllowance = 1;

  /** True once the linear cost is left out, to find the feasible point that a descent needs. */
  boolean costDropped;

  /** True where it was ended because it was forecast to reach the round limit. */
  boolean hasStalled;

  @Nullable SolveStatus status;

  ScenarioState(int number) {
    this.number = number;
  }

  boolean isUndecided() {
    return status == null;
  }

  /**
   * True once a direction of unbounded descent is known. The status also needs a feasible point.
   */
  boolean hasUnboundedRay() {
    return unboundedness.isProof();
  }

  /** For the dual methods, which may never reach the digits that the capped error asks. */
  void relaxCappedErrorIfSlow() {
    if (haveRoundsDoubledSince(withinToleranceAt)) {
      cappedErrorAllowance = Math.max(cappedErrorAllowance, RELAXED_CAPPED_ERROR_FACTOR);
    }
  }

  /** True where there is a descent, and a point as feasible as the methods can soon make it. */
  boolean isProvedUnbounded(double target) {
    boolean settled = hasRefinedPoint || haveRoundsDoubledSince(unboundedAt);
    return hasUnboundedRay()
        && best.strictViolation() <= (settled ? 1 : UNBOUNDED_VIOLATION_FRACTION) * target;
  }

  private boolean haveRoundsDoubledSince(int round) {
    return round >= 0 && rounds > 2L * round + SelectionTuning.ROUNDS_BEFORE_SLOW;
  }

  ScenarioResult result() {
    boolean proved = status == SolveStatus.INFEASIBLE || status == SolveStatus.UNBOUNDED;
    return new ScenarioResult(
        number,
        Objects.requireNonNull(status),
        proved || costDropped ? Double.NaN : best.objective(),
        proved || costDropped ? Double.NaN : best.dualBound(),
        crossedBounds > 0 ? Double.NaN : best.violation(),
        crossedBounds > 0 ? "" : best.worst(),
        rounds,
        diagnosis());
  }

  private Diagnosis diagnosis() {
    if (status == SolveStatus.INFEASIBLE) {
      return irreducible ? Diagnosis.IRREDUCIBLE : Diagnosis.MAYBE_REDUCIBLE;
    }
    if (status == SolveStatus.OPTIMAL || status == SolveStatus.UNBOUNDED) {
      return Diagnosis.NONE;
    }
    if (!isFeasible && infeasibility != CertificateSearch.Finding.NOTHING) {
      return Diagnosis.MAYBE_INFEASIBLE;
    }
    return unboundedness != CertificateSearch.Finding.NOTHING
            || (withinToleranceAt >= 0 && best.hasSlopeToInfinity())
        ? Diagnosis.MAYBE_UNBOUNDED
        : hasStalled ? Diagnosis.STALLED : Diagnosis.NONE;
  }
}
