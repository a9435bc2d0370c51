package org.dualsplit.internal.prepare.partition;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Builds a local problem's warm starts, which arrive grouped by variable or row and are stored by
 * scenario.
 *
 * @param rowOf by variable of a control problem, the row that defines it
 */
record WarmStartBuilder(
    ProblemShard.ProblemDimensions dimensions,
    LocalOrdering variables,
    LocalOrdering rows,
    LocalVariables localVariables,
    int[] rowOf) {
  // The places of a start's numbers, as in ProblemShard.EntityTable.
  private static final int VALUE = 0;
  private static final int STEP = 1;
  private static final int ACTIVITY = 2;

  /** Scenarios that fall back on the same start share one point. */
  Map<Integer, PrimalDualPoint> starts(int ownRows) {
    double[][] values = gather(variables, variables.size(), VALUE);
    double[][] prices = gather(rows, ownRows, VALUE);
    addRates(values);
    Map<Integer, PrimalDualPoint> starts = new HashMap<>();
    for (int scenario = 0; scenario < dimensions.startOf().length; scenario++) {
      int source = dimensions.startOf()[scenario];
      if (source >= 0) {
        starts.put(scenario, new PrimalDualPoint(values[source], prices[source]));
      }
    }
    return starts;
  }

  /** A result gives a rate as the activity of its row. */
  private void addRates(double[][] values) {
    int[] rates =
        IntStream.range(0, rowOf.length)
            .filter(j -> localVariables.role(j) == VariableRole.RATE)
            .toArray();
    if (rates.length == 0) {
      return;
    }
    int steps = dimensions.steps();
    double[][] activities = gather(rows, rows.size(), ACTIVITY);
    for (int source = 0; source < values.length; source++) {
      for (int j : rates) {
        System.arraycopy(activities[source], rowOf[j] * steps, values[source], j * steps, steps);
      }
    }
  }

  /** For each start, one of its numbers by line and step, for the lines before {@code end}. */
  private double[][] gather(LocalOrdering ordering, int end, int number) {
    int steps = dimensions.steps();
    double[][] vectors = new double[Arrays.stream(dimensions.startOf()).max().orElse(-1) + 1][];
    Arrays.setAll(vectors, source -> PrimitiveArrays.filledDoubles(end * steps, Double.NaN));
    for (int m = 0; m < ordering.messages.size(); m++) {
      EntityBlock block = ordering.messages.get(m);
      KeyedSparseMatrix starts = block.starts();
      for (int k = 0; k < starts.lines() && starts.entries() > 0; k++) {
        int target = ordering.position[m][k];
        for (int e = starts.from(k); target < end && e < starts.to(k); e++) {
          double value = starts.values()[number][e];
          double given = starts.values()[STEP][e];
          double step =
              Double.isNaN(given)
                  ? 0
                  : given - block.attributes().role(k).firstStep() - dimensions.shift();
          if (Double.isFinite(value) && step >= 0 && step < steps && step == Math.rint(step)) {
            int cell = target * steps + (int) step;
            if (starts.key(e) != ProblemShard.EVERY_SCENARIO) {
              vectors[(int) starts.key(e)][cell] = value;
            } else {
              // These come last, and a scenario's own value stands.
              for (double[] vector : vectors) {
                vector[cell] = Double.isNaN(vector[cell]) ? value : vector[cell];
              }
            }
          }
        }
      }
    }
    if (dimensions.shift() > 0) {
      Arrays.stream(vectors).forEach(vector -> PrimalDualPoint.extendToHorizon(vector, steps));
    }
    return vectors;
  }
}
