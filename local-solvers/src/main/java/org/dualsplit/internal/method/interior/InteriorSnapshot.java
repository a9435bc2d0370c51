package org.dualsplit.internal.method.interior;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.method.presolve.ScaledProblem;

/**
 * A worker's part of the interior method between two steps, from which a later run goes on.
 *
 * @param problem a hash of the worker's presolved problem, which depends on the partitioning
 * @param scalars the driver's numbers; see {@link InteriorPointMethod#scalars}
 * @param vectors the values, duals, slacks and multipliers
 */
public record InteriorSnapshot(int scenario, long problem, double[] scalars, List<double[]> vectors)
    implements Serializable {
  static InteriorSnapshot of(int scenario, InteriorIterate point, double[] scalars) {
    SavedPoint saved = SavedPoint.of(point);
    return new InteriorSnapshot(
        scenario,
        hash(point.problem),
        scalars,
        List.of(saved.values(), saved.duals(), saved.slacks(), saved.multipliers()));
  }

  private static long hash(ScaledProblem problem) {
    return Stream.of(
            problem.lower,
            problem.upper,
            problem.linear,
            problem.columns.value(),
            problem.routes.pieces().columns().value())
        .flatMapToDouble(Arrays::stream)
        .mapToLong(Double::doubleToLongBits)
        .reduce(problem.ownRows, (hash, bits) -> HashCommon.murmurHash3(hash + bits + 1));
  }

  boolean fits(int loadedScenario, InteriorIterate point) {
    return scenario == loadedScenario && problem == hash(point.problem);
  }

  void copyTo(InteriorIterate point) {
    new SavedPoint(vectors.get(0), vectors.get(1), vectors.get(2), vectors.get(3)).copyTo(point);
  }
}
