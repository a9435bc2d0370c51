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

  final int number;
  int rounds;

  /** The measure of the point that the workers keep as the answer. */
  OptimalityMeasures best = OptimalityMeasures.unknown();

  boolean hasPoint;

  /** The rounds after which a point first met the tolerance; negative before that. */
  int withinToleranceAt = -1;

  /** True once some point has met the constraints on the strictest scale. */
  boolean isFeasible;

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
    if (withinToleranceAt >= 0
        && rounds > 2L * withinToleranceAt + SelectionTuning.ROUNDS_BEFORE_SLOW) {
      cappedErrorAllowance = Math.max(cappedErrorAllowance, RELAXED_CAPPED_ERROR_FACTOR);
    }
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
        : Diagnosis.NONE;
  }
}
