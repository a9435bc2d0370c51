package org.dualsplit.internal.solve;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.verdict.Check;
import org.dualsplit.internal.verdict.Measure;
import org.dualsplit.internal.verdict.Proof;
import org.dualsplit.internal.verdict.Rays;
import org.dualsplit.internal.verdict.TerminationState;
import org.jspecify.annotations.Nullable;

/**
 * Decides each scenario's status, {@code optimal} included (see {@link #judge}), from the measures
 * of its points and from certificates. It also has the workers keep each scenario's best point.
 */
final class Referee {
  /** Leaves room for a check that sums in another order. */
  private static final double SAFETY = 0.9;

  private final Crew<WorkerState> crew;
  private final Crew<TerminationState> termination;
  private final Settings settings;
  private final Watch watch;
  private final boolean mayBeUnbounded;

  Referee(Crew<WorkerState> crew, Settings settings, Watch watch, boolean mayBeUnbounded) {
    this.crew = crew;
    termination = crew.select(state -> state.termination);
    this.settings = settings;
    this.watch = watch;
    this.mayBeUnbounded = mayBeUnbounded;
  }

  Crew<WorkerState> crew() {
    return crew;
  }

  boolean mayBeUnbounded() {
    return mayBeUnbounded;
  }

  Watch watch() {
    return watch;
  }

  /** The error at which a point counts as optimal. */
  double target() {
    return SAFETY * settings.tolerance();
  }

  /** The limit that a scenario has reached, if any. */
  @Nullable Status limit(Standing standing) {
    return standing.rounds >= settings.maxRounds()
        ? Status.ROUND_LIMIT
        : watch.secondsLeft() <= 0 ? Status.TIME_LIMIT : null;
  }

  /** Measures the current point, and keeps it where it is the best so far. Null lanes are idle. */
  List<Measure> check(@Nullable Standing[] lanes) {
    List<Measure> measures = Check.run(termination, settings.tolerance());
    IntArrayList improved = new IntArrayList();
    for (int k = 0; k < lanes.length; k++) {
      Standing standing = lanes[k];
      Measure measure = measures.get(k);
      if (standing == null) {
        continue;
      }
      standing.isFeasible |=
          measure.strictViolation() <= target() && Double.isFinite(measure.error());
      if (standing.withinToleranceAt < 0 && measure.error() <= target()) {
        standing.withinToleranceAt = standing.rounds;
      }
      if (!standing.hasPoint || isBetter(standing, measure)) {
        standing.best = measure;
        standing.hasPoint = true;
        improved.add(k);
      }
    }
    int[] chosen = improved.toIntArray();
    termination.defer((state, mail) -> state.keepCheckedPoint(chosen));
    return measures;
  }

  private boolean isBetter(Standing standing, Measure measure) {
    Measure best = standing.best;
    if (standing.hasDescent()) {
      return Double.isFinite(measure.error())
          && (!Double.isFinite(best.error()) || measure.strictViolation() < best.strictViolation());
    }
    if (measure.error() > target() || best.error() > target()) {
      return measure.error() < best.error();
    }
    boolean beyondDoubt = isBeyondDoubt(standing, measure);
    return beyondDoubt == isBeyondDoubt(standing, best)
        ? measure.cappedError() < best.cappedError()
        : beyondDoubt;
  }

  /** True where a point meets the tolerance on scales that no offset can inflate. */
  boolean isAccurate(Measure measure) {
    return measure.cappedError() <= target() && !measure.mayLackRoom();
  }

  private boolean isBeyondDoubt(Standing standing, Measure measure) {
    return measure.error() <= target()
        && (Double.isInfinite(standing.leniency)
            || (measure.cappedError() <= standing.leniency * target() && !measure.mayLackRoom()))
        && (standing.soughtDescent || !measure.leaks());
  }

  /** True where the best point is within the tolerance, but may hide that there is no optimum. */
  boolean isInDoubt(Standing standing) {
    return standing.best.error() <= target() && !isBeyondDoubt(standing, standing.best);
  }

  /** Looks for proofs that the doubted lanes have no optimum. */
  void seekProofs(@Nullable Standing[] lanes, boolean[] doubted) {
    seek(lanes, doubted, Proof.INFEASIBILITY);
    if (mayBeUnbounded) {
      seek(lanes, doubted, Proof.UNBOUNDEDNESS);
    }
  }

  private void seek(@Nullable Standing[] lanes, boolean[] doubted, Proof proof) {
    boolean ofRows = proof == Proof.INFEASIBILITY;
    boolean[] sought = new boolean[lanes.length];
    for (int k = 0; k < lanes.length; k++) {
      Standing standing = lanes[k];
      sought[k] =
          doubted[k] && standing != null && standing.isOpen() && (ofRows || !standing.hasDescent());
    }
    Rays.Search search = Rays.seek(termination, proof, sought);
    for (int k = 0; k < lanes.length; k++) {
      Standing standing = lanes[k];
      Rays.Finding found = search.findings()[k];
      if (standing == null || found == Rays.Finding.NOTHING) {
        continue;
      }
      if (!ofRows) {
        standing.descent = found;
      } else if (found.isProof() || !standing.infeasibility.isProof()) {
        standing.infeasibility = found;
        standing.irreducible = search.irreducible()[k];
      }
      if (standing.infeasibility == Rays.Finding.PROOF) {
        certify(standing, Proof.INFEASIBILITY);
      }
    }
  }

  /** Ends the lanes whose own bounds contradict each other. Each must have a point. */
  void endCrossed(@Nullable Standing[] lanes) {
    for (int k = 0; k < lanes.length; k++) {
      Standing standing = lanes[k];
      int lane = k;
      if (standing != null && standing.crossedBounds > 0) {
        termination.defer((state, mail) -> state.setAsideCrossed(lane));
        standing.irreducible = standing.crossedBounds == 1;
        certify(standing, Proof.INFEASIBILITY);
      }
    }
  }

  /** Accepts a proof with a narrow margin, once a method has failed to find an accurate point. */
  void acceptNarrowProof(Standing standing) {
    if (standing.isOpen() && standing.infeasibility.isProof() && !isAccurate(standing.best)) {
      certify(standing, Proof.INFEASIBILITY);
    }
  }

  private void certify(Standing standing, Proof proof) {
    int scenario = standing.scenario;
    standing.status = proof == Proof.INFEASIBILITY ? Status.INFEASIBLE : Status.UNBOUNDED;
    termination.defer((state, mail) -> state.answers().certify(scenario, proof));
  }

  /** Gives the verdict that the best point supports, or else that of a limit reached. */
  void judge(Standing standing) {
    if (!standing.isOpen()) {
      return;
    }
    Measure best = standing.best;
    if (standing.hasDescent() && best.strictViolation() <= target()) {
      certify(standing, Proof.UNBOUNDEDNESS);
    } else if (!standing.hasDescent() && isBeyondDoubt(standing, best)) {
      standing.status = Status.OPTIMAL;
    } else if (limit(standing) != null) {
      acceptNarrowProof(standing);
      standing.status = standing.isOpen() ? limit(standing) : standing.status;
    }
  }

  /** Tells the monitor of a check. */
  void report(@Nullable Standing[] lanes, List<Measure> measures) {
    int finished = 0;
    double violation = 0;
    double gap = 0;
    for (int k = 0; k < lanes.length; k++) {
      Standing standing = lanes[k];
      if (standing != null) {
        finished += standing.isOpen() ? 0 : 1;
        violation = Math.max(violation, measures.get(k).violation());
        gap = Math.max(gap, measures.get(k).relativeGap());
      }
    }
    watch.checked(finished, violation, gap);
  }
}
