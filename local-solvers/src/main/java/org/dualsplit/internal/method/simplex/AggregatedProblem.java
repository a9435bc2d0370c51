package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The solve of what an {@link Aggregator} left.
 *
 * @param origin by entity here, that of the {@code whole} problem
 */
record AggregatedProblem(
    DualSimplex method,
    EntityData whole,
    int[] origin,
    List<Aggregator.SubstitutedEntity> substitutions)
    implements Serializable {
  /** Starts a solve of the whole problem, from the basis that matches the present one here. */
  void passBasisTo(DualSimplex ofWhole) {
    int entities = whole.costs().length;
    boolean[] isBasic = new boolean[entities];
    boolean[] isAtUpper = new boolean[entities];
    double[] weights = PrimitiveArrays.filledDoubles(entities, 1);
    BasicSolution found = method.solution;
    for (int e = 0; e < origin.length; e++) {
      isBasic[origin[e]] = found.isBasic[e];
      isAtUpper[origin[e]] =
          found.lower[e] == found.upper[e]
              ? found.reducedCosts[e] < 0
              : found.values[e] == found.upper[e];
      weights[origin[e]] = found.edgeWeights[e];
    }
    for (int k = substitutions.size() - 1; k >= 0; k--) {
      Aggregator.SubstitutedEntity made = substitutions.get(k);
      int partner = made.partner();
      boolean binds =
          !isBasic[partner] && (isAtUpper[partner] ? made.gaveUpper() : made.gaveLower());
      isAtUpper[made.entity()] = isAtUpper[partner] != made.isReversed();
      isBasic[binds ? partner : made.entity()] = true;
    }
    double[] values = new double[entities];
    Arrays.setAll(values, e -> isAtUpper[e] ? whole.upper()[e] : whole.lower()[e]);
    ofWhole.solution.restore(new BasicSolution.Snapshot(isBasic, values, weights));
    ofWhole.start(whole);
  }
}
