package org.dualsplit.internal.solve;

import org.dualsplit.internal.dual.DualState;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.interior.InteriorState;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.verdict.TerminationState;

/**
 * All that a worker holds while solving. Each method has a part of its own, and is given no other.
 * Within each part, what set-up fixes is apart from what a round changes.
 */
final class WorkerState implements Resident {
  private static final long serialVersionUID = 1;

  /** The partition's problem, the scenarios being solved and the current point. */
  final Part part;

  /** The splitting, the metric and the iterates of the two dual methods. */
  final DualState dual;

  /** The Newton system and the point of the interior method. */
  final InteriorState interior;

  /** Checks, candidate certificates, and each scenario's best point so far. */
  final TerminationState termination;

  /** Only where scenarios are spread, so that each worker drives its own. */
  final Holder<Solver> ownSolver = new Holder<>();

  /** Only for {@code compare}: the solution that the distance is measured from. */
  final Holder<double[]> referenceSolution = new Holder<>();

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  WorkerState(Share share, double work) {
    part = new Part(share, work);
    dual = new DualState(part);
    interior = new InteriorState(part);
    termination = new TerminationState(part);
  }

  @Override
  public long bytes() {
    return part.bytes() + dual.problem.bytes() + interior.bytes() + termination.bytes();
  }
}
