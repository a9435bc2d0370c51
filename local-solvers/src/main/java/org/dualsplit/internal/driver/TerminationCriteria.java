package org.dualsplit.internal.driver;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.termination.CertificateKind;
import org.dualsplit.internal.driver.termination.CertificateSearch;
import org.dualsplit.internal.driver.termination.OptimalityCheck;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.driver.termination.TerminationWorkspace;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/** Gathers each scenario's {@link Evidence} from points and rays, and gives it its status. */
final class TerminationCriteria {
  private final WorkerGroup<TerminationWorkspace> termination;
  private final Settings settings;
  private final ProgressTracker progress;
  private final boolean mayBeUnbounded;
  private final boolean withReducedCosts;

  TerminationCriteria(
      WorkerGroup<TerminationWorkspace> termination,
      Settings settings,
      ProgressTracker progress,
      boolean mayBeUnbounded,
      boolean withReducedCosts) {
    this.withReducedCosts = withReducedCosts;

    this.termination = termination;
    this.settings = settings;
    this.progress = progress;
    this.mayBeUnbounded = mayBeUnbounded;
  }

  /** The error at which a point counts as optimal. */
  double target() {
    return settings.target();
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
    List<OptimalityMeasures> measures =
        OptimalityCheck.run(termination, settings.tolerance(), withReducedCosts);
    IntArrayList improved = new IntArrayList();
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      OptimalityMeasures measure = measures.get(k);
      if (scenario == null) {
        continue;
      }
      scenario.leastError = Math.min(scenario.leastError, measure.error());
      scenario.hadFeasiblePoint |= measure.provesFeasible();
      scenario.hadDualBound |= measure.provesBounded();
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

  /**
   * Keeps the current point of a lone scenario if it meets the tolerance, however good the last
   * was.
   */
  boolean keepIfOptimal(ScenarioState scenario) {
    OptimalityMeasures measure =
        OptimalityCheck.run(termination, settings.tolerance(), withReducedCosts).get(0);
    if (measure.error() <= target()) {
      scenario.best = measure;
      termination.defer((state, mailbox) -> state.keepCheckedPoint(new int[] {0}));
    }
    return measure.error() <= target();
  }

  Evidence evidence(ScenarioState scenario) {
    return scenario.evidence(target());
  }

  /** Looks for proofs that the lanes marked in {@code doubted} have no optimum. */
  void seekCertificates(@Nullable ScenarioState[] lanes, boolean[] doubted) {
    seek(lanes, doubted, CertificateKind.INFEASIBILITY, true);
    seek(lanes, doubted, CertificateKind.UNBOUNDEDNESS, true);
  }

  /**
   * The same for a lone scenario's point that was made a ray, and so is no candidate for its
   * answer.
   */
  void testRay(ScenarioState scenario, CertificateKind kind) {
    OptimalityCheck.run(termination, settings.tolerance(), false);
    seek(new ScenarioState[] {scenario}, new boolean[] {true}, kind, false);
  }

  /** False where such a ray is known to be lacking, or is not needed. */
  boolean mayFind(ScenarioState scenario, CertificateKind kind) {
    return scenario.isUndecided()
        && (kind == CertificateKind.INFEASIBILITY
            ? !scenario.hadFeasiblePoint
            : mayBeUnbounded && !scenario.hadDualBound && !scenario.hasUnboundedRay());
  }

  private void seek(
      @Nullable ScenarioState[] lanes, boolean[] doubted, CertificateKind kind, boolean isIterate) {
    boolean ofRows = kind == CertificateKind.INFEASIBILITY;
    boolean[] sought = new boolean[lanes.length];
    boolean[] feasible = new boolean[lanes.length];
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      feasible[k] = scenario != null && scenario.best.infeasibility() <= target();
      sought[k] = doubted[k] && scenario != null && mayFind(scenario, kind);
    }
    CertificateSearch.SearchResult result =
        CertificateSearch.seek(termination, kind, sought, feasible, isIterate);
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
        decide(scenario, false);
      }
    }
  }

  /** Ends the lanes whose current point has a verdict. */
  void checkAndDecide(ActiveScenarios active) {
    if (active.liveCount() > 0) {
      List<OptimalityMeasures> measures = check(active.byLane);
      proveCrossedBounds(active.byLane);
      Stream.of(active.byLane)
          .filter(Objects::nonNull)
          .forEach(scenario -> decide(scenario, false));
      progress.checked(active.byLane, measures);
      active.dropDecided();
    }
  }

  /** Bounds that contradict each other are a proof by themselves. */
  private void proveCrossedBounds(@Nullable ScenarioState[] lanes) {
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      int lane = k;
      if (scenario != null && scenario.crossedBounds > 0) {
        termination.defer((state, mailbox) -> state.storeCrossedBounds(lane));
        scenario.irreducible = scenario.crossedBounds == 1;
        scenario.infeasibility = CertificateSearch.Finding.PROOF;
      }
    }
  }

  /** Gives the verdict that the evidence supports, or else that of a limit reached. */
  void decide(ScenarioState scenario, boolean hasFailed) {
    SolveStatus limit = limitReached(scenario);
    setStatus(scenario, hasFailed || limit != null, limit);
  }

  /** Ends a scenario with this status, unless the evidence supports a verdict. */
  void end(ScenarioState scenario, SolveStatus otherwise) {
    setStatus(scenario, true, otherwise);
  }

  /** Takes a verdict back, so that another method can improve its point. */
  void reopen(ScenarioState scenario) {
    scenario.status = null;
  }

  private void setStatus(
      ScenarioState scenario, boolean hasFailed, @Nullable SolveStatus otherwise) {
    if (!scenario.isUndecided()) {
      return;
    }
    SolveStatus verdict = evidence(scenario).verdict(hasFailed);
    scenario.status = verdict == null ? otherwise : verdict;
    if (verdict == SolveStatus.INFEASIBLE || verdict == SolveStatus.UNBOUNDED) {
      int number = scenario.number;
      CertificateKind kind =
          verdict == SolveStatus.INFEASIBLE
              ? CertificateKind.INFEASIBILITY
              : CertificateKind.UNBOUNDEDNESS;
      termination.defer((state, mailbox) -> state.solutions().certify(number, kind));
    }
  }
}
