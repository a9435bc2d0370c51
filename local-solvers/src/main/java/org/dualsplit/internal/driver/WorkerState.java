package org.dualsplit.internal.driver;

import org.dualsplit.internal.driver.termination.TerminationWorkspace;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.interior.InteriorState;
import org.dualsplit.internal.method.pdhg.PdhgState;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.SizedState;

/**
 * All that a worker holds while solving. Each method has a part of its own, and is given no other.
 * Within each part, what set-up fixes is apart from what a round changes.
 */
final class WorkerState implements SizedState {
  private static final long serialVersionUID = 1;

  /** The partition's problem, the scenarios being solved and the current point. */
  final CommonWorkerState worker;

  /** The splitting, the metric and the iterates of the two dual methods. */
  final DualState dual;

  /** The presolved scenario, which the next two methods solve. */
  private final ScaledProblemBuilder presolved;

  final PdhgState pdhg;

  /** The Newton system and the point of the interior method. */
  final InteriorState interior;

  /** Checks, candidate certificates, and each scenario's best point so far. */
  final TerminationWorkspace termination;

  /** The same for the problems that crossover solves. */
  final TerminationWorkspace auxiliary;

  /** Only where scenarios are spread, so that each worker drives its own. */
  final Holder<BatchSolver> ownSolver = new Holder<>();

  /** Only for {@code compare}: the solution that the distance is measured from. */
  final Holder<double[]> referenceSolution = new Holder<>();

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  WorkerState(LocalProblem problem, double work) {
    worker = new CommonWorkerState(problem, work);
    dual = new DualState(worker);
    presolved = new ScaledProblemBuilder(worker);
    pdhg = new PdhgState(worker, presolved);
    interior = new InteriorState(worker, presolved);
    termination = new TerminationWorkspace(worker);
    auxiliary = new TerminationWorkspace(worker);
  }

  @Override
  public long bytes() {
    return worker.bytes()
        + dual.problem.bytes()
        + presolved.bytes()
        + pdhg.bytes()
        + interior.bytes()
        + termination.bytes()
        + auxiliary.bytes();
  }
}
