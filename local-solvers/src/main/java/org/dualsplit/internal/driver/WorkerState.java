package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.Objects;
import org.dualsplit.internal.driver.termination.BestSolutions;
import org.dualsplit.internal.driver.termination.TerminationWorkspace;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.interior.InteriorState;
import org.dualsplit.internal.method.pdhg.PdhgState;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.prepare.slack.RepairProblems;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerValues;
import org.jspecify.annotations.Nullable;

/**
 * All that a worker holds while solving. Each method has a part of its own, and is given no other.
 * Within each part, what set-up fixes is apart from what a round changes.
 */
final class WorkerState implements WorkerValues.ValueOwner {
  private static final long serialVersionUID = 1;

  /** The partition's problem, whatever curvature the methods are set up for. */
  private final Persisted<LocalProblem> written;

  private final double work;
  private final WorkerValues values = new WorkerValues();

  /** The partition's problem, the scenarios being solved and the current point. */
  CommonWorkerState worker;

  /** The splitting, the metric and the iterates of the two dual methods. */
  DualState dual;

  /** The presolved scenario, which the next two methods solve. */
  private ScaledProblemBuilder presolved;

  PdhgState pdhg;

  /** The Newton system and the point of the interior method. */
  InteriorState interior;

  /** Checks, candidate certificates, and each scenario's best point so far. */
  TerminationWorkspace termination;

  /** The same for the problems that crossover solves. */
  TerminationWorkspace auxiliary;

  /** Only where scenarios are spread, so that each worker drives its own. */
  @Nullable OwnScenarios ownScenarios;

  /** Only while a scenario is repaired: its problems, and the state that solves one. */
  @Nullable RepairProblems repair;

  @Nullable WorkerState nested;

  /** See {@link SessionWorker}. */
  @Nullable Serializable attachment;

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  WorkerState(Persisted<LocalProblem> problem, double work) {
    written = problem;
    this.work = work;
    setUp(curvedAs(0), new BestSolutions());
  }

  LocalProblem written() {
    return written.get();
  }

  private Persisted<LocalProblem> curvedAs(int scenario) {
    return written().overrides().changesCurvature(scenario, scenario + 1)
        ? Persisted.of(written().withCurvatureOf(scenario))
        : written;
  }

  private void setUp(Persisted<LocalProblem> problem, BestSolutions kept) {
    worker = new CommonWorkerState(problem, work);
    dual = new DualState(worker);
    presolved = new ScaledProblemBuilder(worker);
    pdhg = new PdhgState(worker, presolved);
    interior = new InteriorState(worker, presolved);
    termination = new TerminationWorkspace(worker, kept);
    auxiliary = new TerminationWorkspace(worker, new BestSolutions());
  }

  /** Starts the set-up again for a scenario's curvature. The answers and warm starts stay. */
  void useCurvatureOf(int scenario) {
    CommonWorkerState old = worker;
    setUp(curvedAs(scenario), termination.solutions());
    worker.replaceScenarios(old.overrides());
    worker.startFrom(old.starts());
    repair = null;
    nested = null;
    values.clear();
  }

  @Override
  public WorkerValues values() {
    return values;
  }

  OwnScenarios ownScenarios() {
    return Objects.requireNonNull(ownScenarios);
  }

  RepairProblems repair() {
    return Objects.requireNonNull(repair);
  }

  WorkerState nested() {
    return Objects.requireNonNull(nested);
  }

  LocalSolution answer(int scenario) {
    return termination.solutions().get(scenario);
  }

  @Override
  public void cancel() {
    if (ownScenarios != null) {
      ownScenarios.cancel();
    }
  }

  @Override
  public long bytes() {
    return worker.bytes()
        + dual.problem.bytes()
        + presolved.bytes()
        + pdhg.bytes()
        + interior.bytes()
        + termination.bytes()
        + auxiliary.bytes()
        + values.bytes()
        + SizedState.bytesOf(nested);
  }
}
