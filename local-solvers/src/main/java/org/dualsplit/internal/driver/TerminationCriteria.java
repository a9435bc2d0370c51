package org.dualsplit.internal.driver;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.dualsplit.internal.driver.termination.CertificateKind;
import org.dualsplit.internal.driver.termination.CertificateSearch;
import org.dualsplit.internal.driver.termination.OptimalityCheck;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.driver.termination.TerminationWorkspace;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Decides each scenario's status, {@code optimal} included (see {@link #decideStatus}), from the
 * measures of its points and from certificates. It also has the workers keep each scenario's best
 * point.
 */
final class TerminationCriteria {
  /**
   * The fraction of the tolerance aimed at, so that the check command, which sums in another order,
   * agrees.
   */
  private static final double TOLERANCE_FRACTION = 0.9;

  private final WorkerGroup<WorkerState> workers;
  private final WorkerGroup<TerminationWorkspace> termination;
  private final Settings settings;
  private final ProgressTracker progress;
  private final boolean mayBeUnbounded;

  TerminationCriteria(
      WorkerGroup<WorkerState> workers,
      Settings settings,
      ProgressTracker progress,
      boolean mayBeUnbounded) {
    this.workers = workers;
    termination = workers.select(state -> state.termination);
    this.settings = settings;
    this.progress = progress;
    this.mayBeUnbounded = mayBeUnbounded;
  }

  WorkerGroup<WorkerState> workers() {
    return workers;
  }

  boolean mayBeUnbounded() {
    return mayBeUnbounded;
  }

  ProgressTracker progress() {
    return progress;
  }

  /** The error at which a point counts as optimal. */
  double target() {
    return TOLERANCE_FRACTION * settings.tolerance();
  }

  int roundsLeft(ScenarioState scenario) {
    return settings.maxRounds() - scenario.rounds;
  }

  /** The limit that a scenario has reached, if any. */
  @Nullable SolveStatus limitReached(ScenarioState scenario) {
    return roundsLeft(scenario) <= 0
        ? SolveStatus.ROUND_LIMIT
        : progress.secondsLeft() <= 0 ? SolveStatus.TIME_LIMIT : null;
  }

  /** Measures the current point, and keeps it where it is the best so far. Null lanes are idle. */
  List<OptimalityMeasures> check(@Nullable ScenarioState[] lanes) {
    List<OptimalityMeasures> measures = OptimalityCheck.run(termination, settings.tolerance());
    IntArrayList improved = new IntArrayList();
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      OptimalityMeasures measure = measures.get(k);
      if (scenario == null) {
        continue;
      }
      scenario.leastError = Math.min(scenario.leastError, measure.error());
      if (!scenario.hasPoint
          || measure.isBetterThan(scenario.best, scenario.hasUnboundedRay(), target())) {
        scenario.best = measure;
        scenario.hasPoint = true;
        improved.add(k);
      }
    }
    int[] chosen = improved.toIntArray();
    termination.defer((state, mailbox) -> state.keepCheckedPoint(chosen));
    return measures;
  }

  /** True where the point that is kept meets the tolerance. */
  boolean hasOptimum(ScenarioState scenario) {
    return !scenario.hasUnboundedRay() && scenario.best.error() <= target();
  }

  /** Looks for proofs that the lanes marked in {@code doubted} have no optimum. */
  void seekCertificates(@Nullable ScenarioState[] lanes, boolean[] doubted) {
    seek(lanes, doubted, CertificateKind.INFEASIBILITY);
    if (mayBeUnbounded) {
      seek(lanes, doubted, CertificateKind.UNBOUNDEDNESS);
    }
  }

  private void seek(@Nullable ScenarioState[] lanes, boolean[] doubted, CertificateKind kind) {
    boolean ofRows = kind == CertificateKind.INFEASIBILITY;
    boolean[] sought = new boolean[lanes.length];
    boolean[] feasible = new boolean[lanes.length];
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      feasible[k] = scenario != null && scenario.best.infeasibility() <= target();
      sought[k] =
          doubted[k]
              && scenario != null
              && scenario.isUndecided()
              && (ofRows || !scenario.hasUnboundedRay());
    }
    CertificateSearch.SearchResult result =
        CertificateSearch.seek(termination, kind, sought, feasible);
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      CertificateSearch.Finding found = result.findings()[k];
      if (scenario == null || found == CertificateSearch.Finding.NOTHING) {
        continue;
      }
      if (!ofRows) {
        scenario.unboundedness = found;
      } else if (found.isProof() || !scenario.infeasibility.isProof()) {
        scenario.infeasibility = found;
        scenario.irreducible = result.irreducible()[k];
      }
      if (scenario.infeasibility == CertificateSearch.Finding.PROOF) {
        certify(scenario, CertificateKind.INFEASIBILITY);
      }
    }
  }

  /** Ends the lanes whose own bounds contradict each other. Each must have a point. */
  void certifyCrossedBounds(@Nullable ScenarioState[] lanes) {
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      int lane = k;
      if (scenario != null && scenario.crossedBounds > 0) {
        termination.defer((state, mailbox) -> state.storeCrossedBounds(lane));
        scenario.irreducible = scenario.crossedBounds == 1;
        certify(scenario, CertificateKind.INFEASIBILITY);
      }
    }
  }

  /** Accepts a proof with a narrow margin, once a method has failed to find an accurate point. */
  void acceptMarginalCertificate(ScenarioState scenario) {
    if (scenario.isUndecided() && scenario.infeasibility.isProof() && !hasOptimum(scenario)) {
      certify(scenario, CertificateKind.INFEASIBILITY);
    }
  }

  private void certify(ScenarioState scenario, CertificateKind kind) {
    int number = scenario.number;
    scenario.status =
        kind == CertificateKind.INFEASIBILITY ? SolveStatus.INFEASIBLE : SolveStatus.UNBOUNDED;
    termination.defer((state, mailbox) -> state.solutions().certify(number, kind));
  }

  /** Gives the verdict that the best point supports, or else that of a limit reached. */
  void decideStatus(ScenarioState scenario) {
    if (!scenario.isUndecided()) {
      return;
    }
    if (scenario.hasUnboundedRay() && scenario.best.infeasibility() <= target()) {
      certify(scenario, CertificateKind.UNBOUNDEDNESS);
    } else if (hasOptimum(scenario)) {
      scenario.status = SolveStatus.OPTIMAL;
    } else if (limitReached(scenario) != null) {
      acceptMarginalCertificate(scenario);
      scenario.status = scenario.isUndecided() ? limitReached(scenario) : scenario.status;
    }
  }

  /** Tells the monitor of a check. */
  void report(@Nullable ScenarioState[] lanes, List<OptimalityMeasures> measures) {
    int finished = 0;
    double violation = 0;
    double gap = 0;
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      if (scenario != null) {
        finished += scenario.isUndecided() ? 0 : 1;
        violation = Math.max(violation, measures.get(k).violation());
        gap = Math.max(gap, measures.get(k).relativeGap());
      }
    }
    progress.checked(finished, violation, gap);
  }
}
