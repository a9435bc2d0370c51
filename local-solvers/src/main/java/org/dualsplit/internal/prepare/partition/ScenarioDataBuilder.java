package org.dualsplit.internal.prepare.partition;

import java.util.List;
import java.util.function.Consumer;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Builds a local problem's scenario overrides, which arrive grouped by variable or row and are
 * stored by scenario.
 *
 * @param rowOf by variable of a control problem, the row that defines it
 */
record ScenarioDataBuilder(
    ProblemShard.ProblemDimensions dimensions,
    LocalOrdering variables,
    LocalOrdering rows,
    LocalVariables localVariables,
    int[] rowOf,
    int firstGhost) {
  // The fields that each table's numbers change, in the order of its columns.
  private static final Field[] OF_VARIABLES = {Field.LINEAR, Field.LOWER, Field.UPPER};
  private static final Field[] OF_STATES_AND_INPUTS = {Field.INITIAL, Field.REFERENCE};
  private static final Field[] OF_ROWS = {Field.ROW_LOWER, Field.ROW_UPPER};

  /** These stand between the step and the disturbance. */
  private static final Field[] OF_STEPS = {Field.REFERENCE, Field.LOWER, Field.UPPER, Field.LINEAR};

  /** {@code key} is the ordinal of a field, or the row of a coefficient. */
  private interface ChangeVisitor {
    void visit(int group, int key, int target, double value);
  }

  /** Changes sorted by their group, which is a scenario. */
  private record Changes(int[] start, int[] key, int[] target, double[] value) {
    /** Runs the source twice: to count, and then to fill. */
    static Changes of(int groups, Consumer<ChangeVisitor> source) {
      int[] start = new int[groups + 1];
      source.accept((group, key, target, value) -> start[group + 1]++);
      PrimitiveArrays.prefixSum(start);
      int[] next = start.clone();
      int count = start[groups];
      Changes all = new Changes(start, new int[count], new int[count], new double[count]);
      source.accept(
          (group, key, target, value) -> {
            int at = next[group]++;
            all.key[at] = key;
            all.target[at] = target;
            all.value[at] = value;
          });
      return all;
    }

    byte[] fields() {
      byte[] fields = new byte[key.length];
      for (int e = 0; e < fields.length; e++) {
        fields[e] = (byte) key[e];
      }
      return fields;
    }
  }

  ScenarioOverrides overrides(List<EntityBlock.VariableMessage> messages, LongIndex rowIndex) {
    int scenarios = dimensions.scenarios();
    Changes all =
        Changes.of(
            scenarios,
            visitor -> {
              visit(
                  variables,
                  variables.size(),
                  dimensions.control() ? OF_STATES_AND_INPUTS : OF_VARIABLES,
                  visitor);
              visit(rows, firstGhost, OF_ROWS, visitor);
            });
    Changes steps = Changes.of(scenarios + 1, visitor -> visitSteps(messages, visitor));
    Changes entries =
        Changes.of(scenarios, visitor -> visitCoefficients(messages, rowIndex, visitor));
    return new ScenarioOverrides(
        all.start,
        all.fields(),
        all.target,
        all.value,
        new ScenarioOverrides.StepOverrides(steps.start, steps.fields(), steps.target, steps.value),
        new ScenarioOverrides.CoefficientOverrides(
            entries.start, entries.target, entries.key, entries.value));
  }

  private void visit(LocalOrdering ordering, int end, Field[] fields, ChangeVisitor visitor) {
    for (int m = 0; m < ordering.messages.size(); m++) {
      KeyedSparseMatrix changes = ordering.messages.get(m).changes();
      for (int k = 0; k < changes.lines() && changes.entries() > 0; k++) {
        int target = ordering.position[m][k];
        for (int e = changes.from(k); target < end && e < changes.to(k); e++) {
          for (int f = 0; f < fields.length; f++) {
            double value = changes.values()[f][e];
            if (!Double.isNaN(value)) {
              boolean positive = fields[f] == Field.LOWER && localVariables.log()[target] > 0;
              visitor.visit(
                  (int) changes.key(e),
                  fields[f].ordinal(),
                  target,
                  positive ? Math.max(0, value) : value);
            }
          }
        }
      }
    }
  }

  private void visitSteps(List<EntityBlock.VariableMessage> messages, ChangeVisitor visitor) {
    for (int m = 0; m < messages.size(); m++) {
      KeyedSparseMatrix steps = messages.get(m).steps();
      for (int k = 0; k < steps.lines() && steps.entries() > 0; k++) {
        for (int e = steps.from(k); e < steps.to(k); e++) {
          visitStep(steps, e, variables.position[m][k], visitor);
        }
      }
    }
  }

  private void visitStep(KeyedSparseMatrix steps, int entry, int variable, ChangeVisitor visitor) {
    VariableRole role = localVariables.role(variable);
    int horizon = dimensions.steps();
    int step = (int) steps.values()[0][entry] - role.firstStep();
    if (step >= horizon) {
      return;
    }
    int group = (int) Math.min(steps.key(entry), dimensions.scenarios());
    for (int f = 0; f < OF_STEPS.length; f++) {
      double value = steps.values()[1 + f][entry];
      if (!Double.isNaN(value)) {
        visitor.visit(group, OF_STEPS[f].ordinal(), variable * horizon + step, value);
      }
    }
    double disturbance = steps.values()[1 + OF_STEPS.length][entry];
    if (!Double.isNaN(disturbance) && role == VariableRole.STATE && rowOf[variable] < firstGhost) {
      for (Field side : OF_ROWS) {
        visitor.visit(group, side.ordinal(), rowOf[variable] * horizon + step, disturbance);
      }
    }
  }

  private void visitCoefficients(
      List<EntityBlock.VariableMessage> messages, LongIndex rowIndex, ChangeVisitor visitor) {
    for (int m = 0; m < messages.size(); m++) {
      KeyedSparseMatrix changes = messages.get(m).coefficientChanges();
      for (int k = 0; k < changes.lines() && changes.entries() > 0; k++) {
        for (int e = changes.from(k); e < changes.to(k); e++) {
          if (!Double.isNaN(changes.values()[0][e])) {
            visitor.visit(
                (int) changes.values()[1][e],
                rowIndex.find(changes.key(e)),
                variables.position[m][k],
                changes.values()[0][e]);
          }
        }
      }
    }
  }
}
