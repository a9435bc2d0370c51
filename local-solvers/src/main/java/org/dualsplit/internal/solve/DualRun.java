package org.dualsplit.internal.solve;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.dualsplit.internal.dual.DualMethod;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.part.Panels;
import org.dualsplit.internal.verdict.Measure;
import org.jspecify.annotations.Nullable;

/**
 * The main loop: rounds of a dual method on one panel, until each scenario has a verdict or is
 * handed on.
 */
final class DualRun {
  private static final int LEAST_INTERVAL = 10;
  private static final int LONGEST_INTERVAL = 200;

  /** Progress, checkpoints and interrupts all wait for a check. */
  private static final int LONGEST_SILENCE = 50;

  /** After this many rounds, a scenario must gain tenfold between regular checks. */
  private static final int PATIENCE = 150;

  /**
   * The capped error that will do, in targets, once the rounds have doubled since the tolerance was
   * met.
   */
  private static final double LENIENCY = 100;

  private final Referee referee;
  private final Lanes lanes;
  private final DualMethod method;
  private final IntPredicate canHandOn;
  private List<Forecast> forecasts;
  private double[] lastResiduals;
  private int round;
  private int lastCheck;
  private int nextRegular = LEAST_INTERVAL;

  /** {@code canHandOn} is told how many rounds a slow scenario has had. */
  DualRun(
      Referee referee, Lanes lanes, DualMethod method, boolean mayPolish, IntPredicate canHandOn) {
    this.referee = referee;
    this.lanes = lanes;
    this.method = method;
    this.canHandOn = canHandOn;
    forecasts =
        Stream.generate(() -> new Forecast(referee.target(), mayPolish))
            .limit(lanes.width())
            .toList();
    lastResiduals = new double[lanes.width()];
    Arrays.fill(lastResiduals, Double.POSITIVE_INFINITY);
  }

  /** Goes on until no lane is live, or until the given round. */
  void run(int lastRound) {
    boolean[] live = lanes.live();
    while (lanes.liveCount() > 0 && round < lastRound) {
      double[] residuals = method.round(live);
      lanes.countRounds(1);
      referee.watch().count(1);
      if (++round == 1) {
        aimFirstCheck(residuals);
      }
      if (round >= nextRegular || round >= lastCheck + LONGEST_SILENCE || isDue(residuals)) {
        check(residuals);
        narrow();
        live = lanes.live();
      }
    }
  }

  private void aimFirstCheck(double[] residuals) {
    for (int k = 0; k < residuals.length; k++) {
      Standing standing = lanes.standings[k];
      if (standing != null) {
        forecasts.get(k).begin(standing, residuals[k]);
      }
    }
  }

  /** True where a check could end the panel or narrow it, or a lane has to stop. */
  private boolean isDue(double[] residuals) {
    int waiting = 0;
    for (int k = 0; k < residuals.length; k++) {
      Standing standing = lanes.standings[k];
      if (standing != null && (!Double.isFinite(residuals[k]) || referee.limit(standing) != null)) {
        return true;
      }
      waiting += standing != null && !forecasts.get(k).isDue(residuals[k]) ? 1 : 0;
    }
    return waiting == 0 || Panels.widthFor(waiting) < lanes.width();
  }

  private void check(double[] residuals) {
    @Nullable Standing[] standings = lanes.standings;
    boolean regular = round >= nextRegular;
    // Regular checks look for rays, which must come from the method's own points.
    boolean polished = !regular && wantsPolish(residuals);
    if (polished) {
      DualMethod.polish(referee.crew());
    }
    List<Measure> measures = referee.check(standings);
    lastCheck = round;
    boolean[] doubted = new boolean[standings.length];
    boolean anyDoubted = false;
    for (int k = 0; k < standings.length; k++) {
      Standing standing = standings[k];
      doubted[k] =
          regular
              && standing != null
              && standing.best.error() > referee.target()
              && !(residuals[k] < 0.7 * lastResiduals[k]);
      doubted[k] |= regular && standing != null && referee.isInDoubt(standing);
      anyDoubted |= doubted[k];
      forecasts.get(k).learn(measures.get(k), residuals[k], polished);
    }
    if (anyDoubted) {
      referee.seekProofs(standings, doubted);
    }
    boolean[] leaving = new boolean[standings.length];
    for (int k = 0; k < standings.length; k++) {
      Standing standing = standings[k];
      if (standing != null) {
        boolean slow =
            regular
                && round >= PATIENCE
                && (residuals[k] > 0.1 * lastResiduals[k] || referee.isInDoubt(standing));
        leaving[k] =
            leaves(standing, slow, Double.isFinite(residuals[k] + measures.get(k).error()));
        lastResiduals[k] = regular ? residuals[k] : lastResiduals[k];
      }
    }
    referee.report(standings, measures);
    for (int k = 0; k < standings.length; k++) {
      standings[k] = leaving[k] ? null : standings[k];
    }
    nextRegular =
        regular ? round + Math.max(LEAST_INTERVAL, Math.min(LONGEST_INTERVAL, round)) : nextRegular;
  }

  /** True where most of the lanes that are due expect more of the polished point. */
  private boolean wantsPolish(double[] residuals) {
    int votes = 0;
    for (int k = 0; k < residuals.length; k++) {
      if (lanes.standings[k] != null && forecasts.get(k).isDue(residuals[k])) {
        votes += forecasts.get(k).polishes() ? 1 : -1;
      }
    }
    return votes > 0;
  }

  private boolean leaves(Standing standing, boolean slow, boolean finite) {
    if (slow || !finite) {
      referee.acceptNarrowProof(standing);
    }
    if (standing.withinToleranceAt >= 0
        && standing.rounds > 2L * standing.withinToleranceAt + PATIENCE) {
      standing.leniency = Math.max(standing.leniency, LENIENCY);
    }
    referee.judge(standing);

    if (standing.isOpen()
        && (slow || !finite)
        && canHandOn.test(finite ? round : Integer.MAX_VALUE)) {
      return true;
    }
    if (standing.isOpen() && standing.hasDescent() && !standing.costDropped) {
      return true;
    }
    if (standing.isOpen() && !finite) {
      standing.status = Status.NUMERICAL_ERROR;
    }
    return !standing.isOpen();
  }

  private void narrow() {
    int[] kept = lanes.narrow();
    if (kept != null) {
      method.narrow(kept);
      forecasts = Arrays.stream(kept).mapToObj(forecasts::get).toList();
      lastResiduals = Arrays.stream(kept).mapToDouble(lane -> lastResiduals[lane]).toArray();
    }
  }
}
