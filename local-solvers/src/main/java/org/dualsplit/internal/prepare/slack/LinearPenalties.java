package org.dualsplit.internal.prepare.slack;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.problem.ChangeList;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;

/**
 * States linear penalties with slack variables: an excess e costs linear_penalty·e + ½ penalty·e².
 */
public final class LinearPenalties {
  private LinearPenalties() {}

  /** The arrays give each variable's and row's linear penalty in the base tables. */
  public static LocalProblem rewrite(
      LocalProblem problem, int self, double[] ofVariables, double[] ofRows) {
    SlackAdder adder = new SlackAdder(problem, self);
    for (int j = 0; j < problem.variables().home(); j++) {
      if (ofVariables[j] > 0) {
        setCosts(adder.loosen(false, j), ofVariables[j], problem.variables().penalty()[j]);
      }
    }
    Map<Integer, List<SlackAdder.Slack>> byRow = new HashMap<>();
    for (int i = 0; i < problem.routes().firstProxy(); i++) {
      boolean isLoosened = ofRows[i] > 0 || adder.isChanged(Field.ROW_LINEAR_PENALTY, i);
      if (isLoosened && i < problem.rows().own()) {
        byRow.put(i, setCosts(adder.loosen(true, i), ofRows[i], problem.rows().penalty()[i]));
      } else if (isLoosened) {
        adder.noteLoosenedGhost(i);
      }
    }
    LocalProblem rewritten = adder.build();
    return rewritten.with(
        rewritten.overrides().plus(out -> changeCosts(problem.overrides(), byRow, out), out -> {}),
        rewritten.starts());
  }

  /** Where neither penalty is positive, the bounds are hard. */
  private static List<SlackAdder.Slack> setCosts(
      List<SlackAdder.Slack> slacks, double linear, double quadratic) {
    for (SlackAdder.Slack slack : slacks) {
      slack.linear = linear;
      slack.quadratic = quadratic;
      slack.upper = linear + quadratic > 0 ? Double.POSITIVE_INFINITY : 0;
    }
    return slacks;
  }

  private static void changeCosts(
      ScenarioOverrides changes,
      Map<Integer, List<SlackAdder.Slack>> byRow,
      ChangeList.ChangeVisitor out) {
    for (int scenario = 0; scenario < changes.scenarios(); scenario++) {
      Map<SlackAdder.Slack, double[]> costs = new LinkedHashMap<>();
      for (int e = changes.start()[scenario]; e < changes.start()[scenario + 1]; e++) {
        Field field = Field.of(changes.field()[e]);
        if (field == Field.ROW_LINEAR_PENALTY || field == Field.ROW_PENALTY) {
          for (SlackAdder.Slack slack : byRow.getOrDefault(changes.target()[e], List.of())) {
            costs
                    .computeIfAbsent(slack, same -> new double[] {same.linear, same.quadratic})[
                    field == Field.ROW_PENALTY ? 1 : 0] =
                changes.value()[e];
          }
        }
      }
      for (Map.Entry<SlackAdder.Slack, double[]> changed : costs.entrySet()) {
        int variable = changed.getKey().variable;
        double[] both = changed.getValue();
        out.visit(scenario, Field.LINEAR.ordinal(), variable, both[0]);
        out.visit(
            scenario,
            Field.UPPER.ordinal(),
            variable,
            both[0] + both[1] > 0 ? Double.POSITIVE_INFINITY : 0);
        if (both[1] != changed.getKey().quadratic) {
          out.visit(scenario, Field.QUADRATIC.ordinal(), variable, both[1]);
        }
      }
    }
  }
}
