package org.dualsplit.internal.method;

import java.util.Arrays;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.jspecify.annotations.Nullable;

/** The warm starts of a panel, with a neutral value wherever there is none. */
public final class StartingPoint implements Iterate {
  private static final long serialVersionUID = 1;

  private final double[] values;
  private final @Nullable PrimalDualPoint[] points;

  public StartingPoint(CommonWorkerState worker) {
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int size = worker.problem().variables().count() * worker.problem().steps();
    values = worker.panels().allocate(size);
    points = new PrimalDualPoint[lanes];
    System.arraycopy(data.reference, 0, values, 0, size * lanes);
    for (int k = 0; k < lanes; k++) {
      PrimalDualPoint point = worker.start(data.scenario(k));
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
    StartingPoint start = new StartingPoint(worker);
    Arrays.fill(start.points, null);
    int size = worker.problem().variables().count() * worker.problem().steps();
    System.arraycopy(worker.scenarios().reference, 0, start.values, 0, size * worker.lanes());
    return start;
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
