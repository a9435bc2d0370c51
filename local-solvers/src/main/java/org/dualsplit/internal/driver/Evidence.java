package org.dualsplit.internal.driver;

import org.dualsplit.internal.driver.termination.CertificateSearch.Finding;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a scenario. Its status is a function of this alone.
 *
 * @param isOptimal the point that is kept meets the whole tolerance, as {@code isFeasible} says of
 *     its violation
 * @param infeasibility what is known of that kind of ray, as is {@code unboundedness}
 */
record Evidence(
    boolean isOptimal, boolean isFeasible, Finding infeasibility, Finding unboundedness) {
  boolean provesOptimum() {
    return isOptimal && !unboundedness.isProof();
  }

  private boolean provesUnbounded() {
    return isFeasible && unboundedness.isProof();
  }

  /**
   * Null where there is none yet. A narrow proof of infeasibility counts only once a method {@code
   * hasFailed}, since a point within the tolerance may exist too.
   */
  @Nullable SolveStatus verdict(boolean hasFailed) {
    SolveStatus ofPoint =
        provesUnbounded() ? SolveStatus.UNBOUNDED : provesOptimum() ? SolveStatus.OPTIMAL : null;
    return infeasibility == Finding.PROOF
            || (infeasibility.isProof() && hasFailed && ofPoint == null)
        ? SolveStatus.INFEASIBLE
        : ofPoint;
  }

  /** What a scenario without a verdict is suspected of. */
  Diagnosis suspicion(boolean hasSlightDescent, Diagnosis otherwise) {
    if (!isFeasible && infeasibility.isSuspected()) {
      return Diagnosis.MAYBE_INFEASIBLE;
    }
    return unboundedness.isSuspected() || (isFeasible && hasSlightDescent)
        ? Diagnosis.MAYBE_UNBOUNDED
        : otherwise;
  }
}
