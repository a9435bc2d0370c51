package org.dualsplit.internal.method;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/** The warm starts of a panel, with a neutral value wherever there is none. */
public final class StartingPoint implements Iterate {
  private static final long serialVersionUID = 1;

  private final double[] values;
  private final @Nullable PrimalDualPoint[] points;

  public StartingPoint(CommonWorkerState worker) {
    this(worker, lane -> worker.start(worker.scenarios().scenario(lane)));
  }

  public StartingPoint(CommonWorkerState worker, IntFunction<@Nullable PrimalDualPoint> ofLane) {
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int size = worker.problem().variables().count() * worker.problem().steps();
    values = worker.panels().allocate(size);
    points = new PrimalDualPoint[lanes];
    System.arraycopy(data.reference, 0, values, 0, size * lanes);
    for (int k = 0; k < lanes; k++) {
      PrimalDualPoint point = ofLane.apply(k);
      points[k] = point;
      for (int j = 0; point != null && j < size; j++) {
        if (Double.isFinite(point.values()[j])) {
          int at = j * lanes + k;
          values[at] = point.values()[j] - (data.shift == null ? 0 : data.shift.values[at]);
        }
      }
    }
  }

  /** A start from zero duals, whatever warm starts the worker has. */
  public static StartingPoint cold(CommonWorkerState worker) {
    return new StartingPoint(worker, lane -> null);
  }

  /**
   * Makes the replicas of the workers' starting points agree with their homes. An answer of a
   * method that reads no replicas leaves them out of date, and the dual methods would then solve
   * with two proximal centres.
   */
  public static void agreeOnReplicas(WorkerGroup<CommonWorkerState> workers) {
    workers
        .job()
        .then(
            (worker, mailbox) ->
                ReplicaValues.send(worker.problem(), panelOf(worker), cellsOf(worker), mailbox))
        .exchange()
        .then(
            (worker, mailbox) ->
                ReplicaValues.receive(worker.problem(), panelOf(worker), cellsOf(worker), mailbox))
        .run();
  }

  private static double[][] panelOf(CommonWorkerState worker) {
    return new double[][] {worker.iterate().values(worker)};
  }

  private static int cellsOf(CommonWorkerState worker) {
    return worker.problem().steps() * worker.lanes();
  }

  @Override
  public double[] values(CommonWorkerState worker) {
    return values;
  }

  @Override
  public void multipliers(CommonWorkerState worker, double[] out) {
    int lanes = worker.lanes();
    int size = worker.problem().rows().own() * worker.problem().steps();
    Arrays.fill(out, 0, size * lanes, 0);
    for (int k = 0; k < lanes; k++) {
      PrimalDualPoint point = points[k];
      for (int i = 0; point != null && i < size; i++) {
        out[i * lanes + k] = Double.isFinite(point.prices()[i]) ? -point.prices()[i] : 0;
      }
    }
  }
}
