package org.dualsplit.internal.prepare.partition;

import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.ChangeList;
import org.dualsplit.internal.problem.ChangeList.ChangeVisitor;
import org.dualsplit.internal.problem.Forecast;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.util.LongIndex;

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
  private static final Field[] OF_VARIABLES = {
    Field.LINEAR, Field.LOWER, Field.UPPER, Field.QUADRATIC, Field.LOG
  };
  private static final Field[] OF_STATES_AND_INPUTS = {Field.INITIAL, Field.REFERENCE};
  private static final Field[] OF_ROWS = {
    Field.ROW_LOWER, Field.ROW_UPPER, Field.ROW_PENALTY, Field.ROW_LINEAR_PENALTY
  };

  private static final Field[] OF_DYNAMICS = {Field.ROW_LOWER, Field.ROW_UPPER, Field.ACTUAL};

  /** These stand between the step and the disturbance. */
  private static final Field[] OF_STEPS = {Field.REFERENCE, Field.LOWER, Field.UPPER, Field.LINEAR};

  ScenarioOverrides overrides(List<EntityBlock.VariableMessage> messages, LongIndex rowIndex) {
    int scenarios = dimensions.scenarios();
    ChangeList all =
        ChangeList.of(
            scenarios,
            visitor -> {
              visit(
                  variables,
                  variables.size(),
                  dimensions.control() ? OF_STATES_AND_INPUTS : OF_VARIABLES,
                  visitor);
              visit(rows, firstGhost, OF_ROWS, visitor);
            });
    Forecast forecast = Forecast.of(scenarios, visitor -> visitSteps(messages, visitor));
    ChangeList entries =
        ChangeList.of(scenarios, visitor -> visitCoefficients(messages, rowIndex, visitor));
    return ScenarioOverrides.of(
        all,
        forecast.window(0, dimensions.steps()),
        entries,
        dimensions.simulatedSteps() > 0 ? forecast : null);
  }

  private void visit(LocalOrdering ordering, int end, Field[] fields, ChangeVisitor visitor) {
    for (int m = 0; m < ordering.messages.size(); m++) {
      KeyedSparseMatrix changes = ordering.messages.get(m).changes();
      for (int k = 0; k < changes.lines() && changes.entries() > 0; k++) {
        int target = ordering.position[m][k];
        for (int e = changes.from(k); e < changes.to(k); e++) {
          boolean hasLog =
              fields == OF_VARIABLES
                  && (localVariables.log()[target] > 0
                      || changes.values()[fields.length - 1][e] > 0);
          for (int f = 0; f < fields.length; f++) {
            double value = changes.values()[f][e];
            if (hasLog && fields[f] == Field.LOWER) {
              value =
                  Double.isNaN(value) && localVariables.lower()[target] < 0
                      ? 0
                      : Math.max(0, value);
            }
            // A ghost's penalties are part of the set-up.
            boolean isNeeded =
                fields[f] != Field.ROW_LINEAR_PENALTY || dimensions.hasLinearPenalties();
            if (isNeeded
                && !Double.isNaN(value)
                && (target < end || fields[f].compareTo(Field.ROW_PENALTY) >= 0)) {
              visitor.visit((int) changes.key(e), fields[f].ordinal(), target, value);
            }
          }
        }
      }
    }
  }

  private void visitSteps(List<EntityBlock.VariableMessage> messages, ChangeVisitor visitor) {
    double[] terminal =
        dimensions.control() ? variables.column(Column.TERMINAL_LINEAR, Double.NaN) : new double[0];
    IntStream.range(0, terminal.length)
        .filter(j -> !Double.isNaN(terminal[j]))
        .forEach(
            j ->
                visitor.visit(
                    dimensions.scenarios(),
                    Forecast.key(Field.LINEAR, Forecast.TERMINAL),
                    j,
                    terminal[j]));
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
    int step = (int) (steps.values()[0][entry] - dimensions.firstStep()) - role.firstStep();
    if (step < 0 || step >= dimensions.span()) {
      return;
    }
    int group = (int) Math.min(steps.key(entry), dimensions.scenarios());
    for (int f = 0; f < OF_STEPS.length; f++) {
      double value = steps.values()[1 + f][entry];
      if (!Double.isNaN(value)) {
        visitor.visit(group, Forecast.key(OF_STEPS[f], step), variable, value);
      }
    }
    for (Field field : OF_DYNAMICS) {
      double disturbance = steps.values()[OF_STEPS.length + (field == Field.ACTUAL ? 2 : 1)][entry];
      if (!Double.isNaN(disturbance)
          && role == VariableRole.STATE
          && rowOf[variable] < firstGhost) {
        visitor.visit(group, Forecast.key(field, step), rowOf[variable], disturbance);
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
