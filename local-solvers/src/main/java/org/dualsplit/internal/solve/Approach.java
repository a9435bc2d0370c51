package org.dualsplit.internal.solve;

import org.dualsplit.internal.dual.DualMethod;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Start;

/** Counts rounds as the paper does: from zero duals until ‖z − z*‖₂ ≤ 0.005 ‖z*‖₂. */
final class Approach {

  /** The paper's stopping rule, from its section 8. */
  private static final double NEAR = 0.005;

  private Approach() {}

  /** Takes the warm starts as the goal, and leaves a cold start in their place. */
  static void start(WorkerState state) {
    Part part = state.part;
    state.referenceSolution.set(new Start(part).values(part));
    part.setIterate(Start.cold(part));
  }

  static void run(Referee referee, Lanes lanes, DualMethod method) {
    for (int round = 1, nextReport = 1; lanes.liveCount() > 0; round++) {
      method.round(lanes.live());
      lanes.countRounds(1);
      referee.watch().count(1);
      double[] sums =
          referee
              .crew()
              .job()
              .sum((state, mail) -> distances(state.part, state.referenceSolution.get()));
      int finished = 0;
      double farthest = 0;
      for (int k = 0; k < lanes.width(); k++) {
        Standing standing = lanes.standings[k];
        if (standing != null) {
          double distance = sums[2 * k] == 0 ? 0 : Math.sqrt(sums[2 * k] / sums[2 * k + 1]);
          farthest = Math.max(farthest, distance);
          standing.status =
              distance <= NEAR
                  ? Status.OPTIMAL
                  : Double.isNaN(distance) ? Status.NUMERICAL_ERROR : referee.limit(standing);
          finished += standing.isOpen() ? 0 : 1;
          lanes.standings[k] = standing.isOpen() ? standing : null;
        }
      }
      if (finished > 0 || round >= nextReport) {
        referee.watch().checked(finished, farthest, farthest);
        nextReport = round + 1 + round / 10;
      }
      int[] kept = lanes.narrow();
      if (kept != null) {
        method.narrow(kept);
      }
    }
  }

  /** By lane, the squared distance from the goal and the goal's squared norm. */
  private static double[] distances(Part part, double[] goal) {
    double[] values = part.iterate().values(part);
    int lanes = part.lanes();
    double[] sums = new double[2 * lanes];
    for (int at = 0, end = part.share().variables().home() * part.share().steps() * lanes;
        at < end; ) {
      for (int k = 0; k < lanes; k++, at++) {
        sums[2 * k] += (values[at] - goal[at]) * (values[at] - goal[at]);
        sums[2 * k + 1] += goal[at] * goal[at];
      }
    }
    return sums;
  }
}
