package org.dualsplit.internal.driver;

import java.util.Objects;
import org.dualsplit.internal.driver.termination.CertificateSearch;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;

/** What the driver knows of one scenario, across the methods that try it. */
final class ScenarioState {
  final int number;
  int rounds;

  /** The measure of the point that the workers keep as the answer. */
  OptimalityMeasures best = OptimalityMeasures.unknown();

  boolean hasPoint;

  /** The least error of any point so far. */
  double leastError = Double.POSITIVE_INFINITY;

  /** True once some point has shown that there is no ray of that kind to seek. */
  boolean hadFeasiblePoint;

  boolean hadDualBound;

  /** The variables and rows whose own bounds contradict each other. */
  int crossedBounds;

  /** The most that the searches for each kind of ray have found. */
  CertificateSearch.Finding infeasibility = CertificateSearch.Finding.NOTHING;

  CertificateSearch.Finding unboundedness = CertificateSearch.Finding.NOTHING;
  boolean irreducible;

  /** True once the linear cost is left out, to find the feasible point that a descent needs. */
  boolean costDropped;

  /** True where it was ended because it was forecast to reach the round limit. */
  boolean hasStalled;

  /** True where the interior method was started, and where it was started a second time. */
  boolean hadInterior;

  boolean wasRetried;

  boolean hadCrossover;

  /** True where the simplex method found the optimum, and where it passed the scenario on. */
  boolean hasBasis;

  boolean wasLeftBySimplex;

  /** Of the first-order method that has it now. */
  ProgressHistory history = new ProgressHistory();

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

  boolean isExact() {
    return best.isExact(hasUnboundedRay());
  }

  Evidence evidence(double target) {
    return new Evidence(
        best.error() <= target, best.infeasibility() <= target, infeasibility, unboundedness);
  }

  ScenarioResult result(Settings settings) {
    boolean proved = status == SolveStatus.INFEASIBLE || status == SolveStatus.UNBOUNDED;
    return new ScenarioResult(
        number,
        Objects.requireNonNull(status),
        proved || costDropped ? Double.NaN : best.objective(),
        proved || costDropped ? Double.NaN : best.dualBound(),
        crossedBounds > 0 ? Double.NaN : best.violation(),
        crossedBounds > 0 ? "" : best.worst(),
        rounds,
        switch (Objects.requireNonNull(status)) {
          case INFEASIBLE -> irreducible ? Diagnosis.IRREDUCIBLE : Diagnosis.MAYBE_REDUCIBLE;
          case OPTIMAL, UNBOUNDED -> Diagnosis.NONE;
          default ->
              evidence(settings.target())
                  .suspicion(
                      best.hasSlightDescent(), hasStalled ? Diagnosis.STALLED : Diagnosis.NONE);
        });
  }
}
