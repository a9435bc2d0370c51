package org.dualsplit.internal.driver;

import java.util.Objects;
import org.dualsplit.internal.driver.termination.CertificateSearch.Finding;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;

/**
 * What the driver knows of one scenario. Only {@link TerminationCriteria} changes its evidence and
 * status.
 */
final class ScenarioState {
  private static final OptimalityMeasures NO_POINT = OptimalityMeasures.unknown();

  final int number;
  int rounds;
  boolean hadInterior;

  /** The measure of the point that the workers keep as the answer. */
  OptimalityMeasures best = NO_POINT;

  /** The least error of any point so far. */
  double leastError = Double.POSITIVE_INFINITY;

  /** What is known of each kind of ray, and whether a conflict is irreducible. */
  Finding infeasibility = Finding.NOTHING;

  Finding unboundedness = Finding.NOTHING;
  boolean irreducible;

  @Nullable SolveStatus status;

  /** Why it has no verdict, where no ray is suspected. */
  Diagnosis cause = Diagnosis.NONE;

  ScenarioState(int number) {
    this.number = number;
  }

  boolean isUndecided() {
    return status == null;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean hasPoint() {
    return best != NO_POINT;
  }

  /**
   * True once a direction of unbounded descent is known. The status also needs a feasible point.
   */
  boolean hasUnboundedRay() {
    return unboundedness.isProof();
  }

  boolean isExact() {
    return best.isExact(hasUnboundedRay());
  }

  Evidence evidence(double target) {
    return new Evidence(
        best.error() <= target, best.infeasibility() <= target, infeasibility, unboundedness);
  }

  ScenarioResult result(double target) {
    boolean hasNoOptimum = status == SolveStatus.INFEASIBLE || hasUnboundedRay();
    return new ScenarioResult(
        number,
        Objects.requireNonNull(status),
        hasNoOptimum ? Double.NaN : best.objective(),
        hasNoOptimum ? Double.NaN : best.dualBound(),
        best.violation(),
        best.worst(),
        rounds,
        switch (Objects.requireNonNull(status)) {
          case INFEASIBLE -> irreducible ? Diagnosis.IRREDUCIBLE : Diagnosis.MAYBE_REDUCIBLE;
          case OPTIMAL, UNBOUNDED -> Diagnosis.NONE;
          default -> evidence(target).suspicion(best.hasSlightDescent(), cause);
        });
  }
}
