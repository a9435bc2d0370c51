package org.dualsplit.internal.driver;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.dualsplit.internal.driver.termination.CertificateKind;
import org.dualsplit.internal.driver.termination.CertificateSearch;
import org.dualsplit.internal.driver.termination.CertificateSearch.Finding;
import org.dualsplit.internal.driver.termination.OptimalityCheck;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.driver.termination.TerminationWorkspace;
import org.dualsplit.internal.problem.Diagnosis;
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
      if (measure.provesFeasible() && scenario.infeasibility != Finding.PROOF) {
        scenario.infeasibility = Finding.RULED_OUT;
      }
      if (measure.provesBounded() && !scenario.hasUnboundedRay()) {
        scenario.unboundedness = Finding.RULED_OUT;
      }
      if (!scenario.hasPoint()
          || measure.isBetterThan(scenario.best, scenario.hasUnboundedRay(), target())) {
        scenario.best = measure;

        improved.add(k);
      }
    }
    int[] chosen = improved.toIntArray();
    termination.defer((state, mailbox) -> state.keepCheckedPoint(chosen));
    return measures;
  }

  OptimalityMeasures check(ScenarioState lone) {
    return check(new ScenarioState[] {lone}).get(0);
  }

  /**
   * Keeps the current point of a lone scenario if its error is within this and the target, however
   * good the last was.
   */
  boolean keepIfWithin(ScenarioState scenario, double error) {
    OptimalityMeasures measure =
        OptimalityCheck.run(termination, settings.tolerance(), withReducedCosts).get(0);
    boolean passes = measure.error() <= Math.min(error, target());
    if (passes) {
      scenario.best = measure;
      termination.defer((state, mailbox) -> state.keepCheckedPoint(new int[] {0}));
    }
    return passes;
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
            ? scenario.infeasibility != Finding.RULED_OUT
            : mayBeUnbounded
                && scenario.unboundedness != Finding.RULED_OUT
                && !scenario.hasUnboundedRay());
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
      Finding found = result.findings()[k];
      if (scenario == null || found == Finding.NOTHING) {
        continue;
      }
      if (!ofRows) {
        scenario.unboundedness = found;
      } else if (found.isProof() || !scenario.infeasibility.isProof()) {
        scenario.infeasibility = found;
        scenario.irreducible = result.irreducible()[k];
      }
      if (scenario.infeasibility == Finding.PROOF) {
        decide(scenario, false);
      }
    }
  }

  /** Ends the lanes whose current point has a verdict, or whose bounds cross. */
  void checkAndDecide(ActiveScenarios active) {
    List<OptimalityMeasures> measures = check(active.byLane);
    for (int k = 0; k < active.width(); k++) {
      ScenarioState scenario = active.byLane[k];
      if (scenario != null) {
        if (active.crossedBounds[k] > 0) {
          proveByCrossedBounds(scenario, k, active.crossedBounds[k]);
        }
        decide(scenario, false);
      }
    }
    progress.checked(active.byLane, measures);
    active.dropDecided();
  }

  private void proveByCrossedBounds(ScenarioState scenario, int lane, int count) {
    termination.defer((state, mailbox) -> state.storeCrossedBounds(lane));
    scenario.best = OptimalityMeasures.unknown();
    scenario.irreducible = count == 1;
    scenario.infeasibility = Finding.PROOF;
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

  /** Ends a scenario that is forecast to reach the round limit. */
  void endStalled(ScenarioState scenario) {
    scenario.cause = Diagnosis.STALLED;
    end(scenario, SolveStatus.ROUND_LIMIT);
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
