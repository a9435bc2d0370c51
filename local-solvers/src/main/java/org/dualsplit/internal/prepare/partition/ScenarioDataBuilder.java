package org.dualsplit.internal.prepare.partition;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Builds a local problem's scenario overrides and warm starts, which arrive grouped by variable or
 * row and are stored by scenario.
 */
record ScenarioDataBuilder(
    ProblemShard.ProblemDimensions dimensions,
    LocalOrdering variables,
    LocalOrdering rows,
    LocalVariables localVariables) {
  private static final Field[] OF_VARIABLES = {Field.LINEAR, Field.LOWER, Field.UPPER};
  private static final Field[] OF_STATES = {Field.INITIAL, Field.REFERENCE};
  private static final Field[] OF_ROWS = {Field.ROW_LOWER, Field.ROW_UPPER};

  private interface OverrideVisitor {
    void visit(int scenario, Field field, int target, double value);
  }

  ScenarioOverrides overrides(int firstGhost) {
    int[] start = new int[dimensions.scenarios() + 1];
    visit(firstGhost, (scenario, field, target, value) -> start[scenario + 1]++);
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    int count = start[dimensions.scenarios()];
    ScenarioOverrides all =
        new ScenarioOverrides(start, new byte[count], new int[count], new double[count]);
    visit(
        firstGhost,
        (scenario, field, target, value) -> {
          int at = next[scenario]++;
          all.field()[at] = (byte) field.ordinal();
          all.target()[at] = target;
          boolean positive = field == Field.LOWER && localVariables.log()[target] > 0;
          all.value()[at] = positive ? Math.max(0, value) : value;
        });
    return all;
  }

  private void visit(int firstGhost, OverrideVisitor visitor) {
    visit(variables, variables.size(), dimensions.control() ? OF_STATES : OF_VARIABLES, visitor);
    visit(rows, firstGhost, OF_ROWS, visitor);
  }

  private static void visit(
      LocalOrdering ordering, int end, Field[] fields, OverrideVisitor visitor) {
    for (int m = 0; m < ordering.messages.size(); m++) {
      KeyedSparseMatrix changes = ordering.messages.get(m).changes();
      for (int k = 0; k < changes.lines() && changes.entries() > 0; k++) {
        int target = ordering.position[m][k];
        for (int e = changes.from(k); target < end && e < changes.to(k); e++) {
          for (int f = 0; f < fields.length; f++) {
            if (!Double.isNaN(changes.values()[f][e])) {
              visitor.visit((int) changes.key(e), fields[f], target, changes.values()[f][e]);
            }
          }
        }
      }
    }
  }

  /** Scenarios that fall back on the same start share one point. */
  Map<Integer, PrimalDualPoint> starts(int ownRows) {
    int sources = Arrays.stream(dimensions.startOf()).max().orElse(-1) + 1;
    double[][] values =
        startValues(variables, variables.size(), sources, j -> localVariables.state()[j]);
    double[][] prices = startValues(rows, ownRows, sources, row -> dimensions.control());
    Map<Integer, PrimalDualPoint> starts = new HashMap<>();
    for (int scenario = 0; scenario < dimensions.startOf().length; scenario++) {
      int source = dimensions.startOf()[scenario];
      starts.put(scenario, new PrimalDualPoint(values[source], prices[source]));
    }
    return starts;
  }

  private double[][] startValues(
      LocalOrdering ordering, int end, int sources, IntPredicate countsFromOne) {
    int steps = dimensions.steps();
    double[][] startValues = new double[sources][];
    Arrays.setAll(startValues, source -> PrimitiveArrays.filledDoubles(end * steps, Double.NaN));
    for (int m = 0; m < ordering.messages.size(); m++) {
      KeyedSparseMatrix starts = ordering.messages.get(m).starts();
      for (int k = 0; k < starts.lines() && starts.entries() > 0; k++) {
        int target = ordering.position[m][k];
        for (int e = starts.from(k); target < end && e < starts.to(k); e++) {
          double value = starts.values()[0][e];
          double given = starts.values()[1][e];
          double step = Double.isNaN(given) ? 0 : given - (countsFromOne.test(target) ? 1 : 0);
          if (Double.isFinite(value) && step >= 0 && step < steps && step == Math.rint(step)) {
            startValues[(int) starts.key(e)][target * steps + (int) step] = value;
          }
        }
      }
    }
    return startValues;
  }
}
