package org.dualsplit.internal.app.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;

/**
 * Tests the table scenario_costs: it lists each scenario with its probability, and its mean and
 * CVaR give the objective.
 */
final class ScenarioCostCheck {
  private ScenarioCostCheck() {}

  static void verify(
      TableSource result,
      ProblemSummary summary,
      ScenarioTree tree,
      ReportedResult claim,
      VerificationRule rule,
      Discrepancies discrepancies) {
    if (claim.status() != SolveStatus.OPTIMAL) {
      return;
    }
    Map<String, Integer> unlisted = new HashMap<>();
    IntStream.range(0, tree.size())
        .filter(tree::isLeaf)
        .forEach(node -> unlisted.put(tree.name(node), node));
    List<double[]> scenarios = new ArrayList<>();
    result.read(
        Table.SCENARIO_COSTS,
        0,
        1,
        RowBatchSink.strict(
            batch -> {
              for (int row = 0; row < batch.size(); row++) {
                String name = batch.text(Column.SCENARIO, row);
                Integer node = unlisted.remove(name);
                double probability = batch.number(Column.PROBABILITY, row, Double.NaN);
                if (node == null
                    || !(Math.abs(probability - tree.probability()[node])
                        <= ResultVerifier.SUM_SPREAD)) {
                  discrepancies.add(
                      () ->
                          "scenario_costs: scenario '"
                              + name
                              + "' is repeated, unknown, or has another probability");
                }
                scenarios.add(
                    new double[] {
                      probability, summary.signed(batch.number(Column.COST, row, Double.NaN))
                    });
              }
            }));
    unlisted
        .keySet()
        .forEach(
            name -> discrepancies.add(() -> "scenario_costs: scenario '" + name + "' is missing"));
    scenarios.sort(Comparator.comparingDouble(scenario -> -scenario[1]));
    DoubleDoubleSum objective = new DoubleDoubleSum();
    double tail = 1 - tree.riskLevel();
    double left = tail;
    double total = 0;
    for (double[] scenario : scenarios) {
      double inTail = Math.min(left, scenario[0]);
      left -= inTail;
      total += scenario[0];
      double weight = (1 - tree.riskWeight()) * scenario[0] + tree.riskWeight() * inTail / tail;
      if (weight != 0) {
        objective.add(weight, scenario[1]);
      }
    }
    // An SMPS file's probabilities need not sum to 1, and the first stage then has another weight
    // here.
    boolean isComparable = unlisted.isEmpty() && Math.abs(total - 1) <= rule.tolerance() / 10;
    // The objective's own CVaR terms are least only to the tolerance, in each of three measures.
    double allowed =
        10
            * rule.tolerance()
            * (objective.size
                + scenarios.stream()
                    .mapToDouble(scenario -> scenario[0] > 0 ? Math.abs(scenario[1]) : 0)
                    .max()
                    .orElse(0));
    double difference = Math.abs(objective.value() - claim.objective());
    if (isComparable
        && !(difference <= allowed + Math.abs(claim.objective() - claim.dualBound()))) {
      discrepancies.add(
          () ->
              "scenario_costs: they give an objective of "
                  + ResultVerifier.show(summary.signed(objective.value())));
    }
  }
}
