package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.OptimalFace;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A worker's part in the simplex method: the first gathers each problem and solves it. That gives
 * no verdict, but a point, which is checked like any other.
 */
public final class SimplexWorker implements SizedState {
  private static final long serialVersionUID = 1;

  private record Gathered(GatheredProblem problem, SimplexSolver solver) implements Serializable {}

  /** Null on all workers but the first, and there until a problem arrives. */
  private @Nullable Gathered gathered;

  /** Adds to a job the start of a solve, with the bounds and costs that are loaded. */
  public static void start(
      Job<CommonWorkerState> job,
      WorkerValue<SimplexWorker> simplex,
      SimplexSolver.SimplexGoal goal) {
    job.then(
            (worker, mailbox) -> {
              if (mailbox.self() > 0) {
                mailbox.send(0, GatheredProblem.GatheredPart.of(worker));
              }
            })
        .exchange()
        .then(
            (worker, mailbox) -> {
              if (mailbox.self() == 0) {
                List<GatheredProblem.GatheredPart> parts =
                    new ArrayList<>(List.of(GatheredProblem.GatheredPart.of(worker)));
                parts.addAll(mailbox.received(GatheredProblem.GatheredPart.class));
                simplex.get(mailbox).start(parts, goal);
              }
            });
  }

  private void start(List<GatheredProblem.GatheredPart> parts, SimplexSolver.SimplexGoal goal) {
    if (gathered == null) {
      GatheredProblem problem = new GatheredProblem(parts);
      gathered = new Gathered(problem, new SimplexSolver(problem.matrix(parts)));
    }
    gathered.solver.start(gathered.problem.data(parts), goal);
  }

  /** See {@link SimplexSolver#advance}. Only the first worker has anything to report. */
  public SimplexSolver.SimplexProgress advance(double untilWork) {
    return gathered == null
        ? SimplexSolver.SimplexProgress.BEGUN
        : gathered.solver.advance(untilWork);
  }

  /** Frees the memory, for another method. */
  public void clear() {
    gathered = null;
  }

  /**
   * Adds to a job the tasks that give each worker its part of the present point, in the user's
   * units.
   */
  public static WorkerValue<PrimalDualPoint> point(
      Job<CommonWorkerState> job, WorkerValue<SimplexWorker> simplex) {
    WorkerValue<List<PrimalDualPoint>> own =
        job.make(
            (worker, mailbox) -> {
              Gathered whole = simplex.get(mailbox).gathered;
              if (whole == null) {
                return List.of();
              }
              BasicSolution solution = whole.solver.solution();
              for (int other = 1; other < mailbox.workers(); other++) {
                mailbox.send(other, whole.problem.pointOf(other, solution));
              }
              return List.of(whole.problem.pointOf(0, solution));
            });
    return job.exchange()
        .make(
            (worker, mailbox) -> {
              List<PrimalDualPoint> kept = own.take(mailbox);
              return asWritten(
                  worker, (kept.isEmpty() ? mailbox.received(PrimalDualPoint.class) : kept).get(0));
            });
  }

  private static PrimalDualPoint asWritten(CommonWorkerState worker, PrimalDualPoint found) {
    VariableShift shift = worker.scenarios().shift;
    double[] values = new double[found.values().length];
    Arrays.setAll(values, j -> found.values()[j] + (shift == null ? 0 : shift.values[j]));
    // With no typical sizes, each number is rounded by its own.
    OptimalFace face = new OptimalFace(0, 0, 0);
    // Replicas get no value, as nothing reads one.
    double[] held =
        PrimitiveArrays.filledDoubles(
            worker.problem().variables().count() * worker.problem().steps(), Double.NaN);
    System.arraycopy(face.roundValues(worker, values), 0, held, 0, values.length);
    return new PrimalDualPoint(held, face.roundPrices(worker, found.prices()));
  }

  @Override
  public long bytes() {
    return gathered == null ? 0 : gathered.solver.bytes();
  }
}
