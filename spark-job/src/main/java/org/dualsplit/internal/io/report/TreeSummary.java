package org.dualsplit.internal.io.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.TreeOutcome;

/**
 * What a report shows of a problem whose scenarios form one. Costs are those of the minimised
 * problem.
 *
 * @param decision the largest values of the first stage, which has {@code decisions} in all
 * @param percentiles the costs at cumulative probabilities 0, 0.01, …, 1
 * @param tailMean CVaR: the mean cost of the worst 1 − {@code level}
 * @param worst the dearest scenarios
 * @param atFault the first of the {@code faults} scenarios that have a bound in the conflict
 */
public record TreeSummary(
    List<NamedAmount> decision,
    int decisions,
    double[] percentiles,
    double mean,
    double level,
    double tailMean,
    List<NamedAmount> worst,
    List<String> atFault,
    int faults)
    implements Serializable {
  static final TreeSummary NONE =
      new TreeSummary(List.of(), 0, new double[0], 0, 0, 0, List.of(), List.of(), 0);
  private static final int MAX_DECISIONS = 20;
  private static final int MAX_SCENARIOS = 10;

  record NamedAmount(String name, double amount) implements Serializable {}

  public static TreeSummary of(TreeOutcome outcome) {
    ScenarioTree tree = outcome.tree();
    double[] costs = outcome.costs();
    int[] leaves = outcome.leavesByCost();
    double total = Arrays.stream(leaves).mapToDouble(node -> tree.probability()[node]).sum();
    double[] percentiles = new double[leaves.length == 0 ? 0 : 101];
    double tail = 1 - tree.riskLevel();
    double mean = 0;
    double tailMean = 0;
    double above = 0;
    int next = percentiles.length - 1;
    for (int node : leaves) {
      double probability = tree.probability()[node] / total;
      if (probability > 0) {
        mean += probability * costs[node];
        tailMean += ScalarFunctions.clip(tail - above, 0, probability) / tail * costs[node];
        above += probability;
        Arrays.fill(percentiles, 0, next + 1, costs[node]);
        next = Math.min(next, (int) Math.floor(100 * (1 - above)));
        next = Math.max(next, -1);
      }
    }
    return new TreeSummary(
        outcome.decision().entrySet().stream()
            .map(each -> new NamedAmount(each.getKey(), each.getValue()))
            .sorted(
                Comparator.comparingDouble((NamedAmount each) -> -Math.abs(each.amount))
                    .thenComparing(NamedAmount::name))
            .limit(MAX_DECISIONS)
            .toList(),
        outcome.decision().size(),
        percentiles,
        mean,
        tree.riskLevel(),
        tailMean,
        Arrays.stream(leaves)
            .limit(MAX_SCENARIOS)
            .mapToObj(node -> new NamedAmount(tree.name(node), costs[node]))
            .toList(),
        Arrays.stream(outcome.atFault()).limit(MAX_SCENARIOS).mapToObj(tree::name).toList(),
        outcome.atFault().length);
  }

  public String describeFaults() {
    return (faults == 1 ? "scenario at fault: " : "scenarios at fault: ")
        + String.join(", ", atFault)
        + (faults > atFault.size() ? " and " + (faults - atFault.size()) + " more" : "");
  }

  /** {@code sign} is −1 where the user maximises. */
  void write(Html page, double sign) {
    if (faults > 0) {
      page.section(
              "Scenarios at fault",
              "No decision serves "
                  + (faults == 1 ? "this scenario." : "all of these together.")
                  + " Others may fail too, once that is mended.")
          .element("p", describeFaults());
    }
    if (percentiles.length == 0) {
      return;
    }
    page.section(
            "The decision",
            "The first stage has one value in all scenarios."
                + (decisions > decision.size()
                    ? " These are the largest of " + Html.count(decisions, "value") + "."
                    : ""))
        .table(List.of("Variable", "#Value"), rows(decision, 1));
    String word = sign > 0 ? "cost" : "objective";
    page.section(
            "Spread of the " + word,
            "With that decision, the mean is %s and the median %s. The best scenario has %s, and the worst %s."
                .formatted(
                    Html.number(sign * mean, 6),
                    Html.number(sign * percentiles[50], 6),
                    Html.number(sign * percentiles[0], 6),
                    Html.number(sign * percentiles[100], 6)))
        .markup(
            new Chart("probability of doing as well or better, %", 900, 260)
                .line(
                    word,
                    IntStream.rangeClosed(0, 100).asDoubleStream().toArray(),
                    Arrays.stream(percentiles).map(cost -> sign * cost).toArray())
                .limit(sign * mean)
                .html(false, false))
        .element("p", "The dashed line is the mean.");
    page.section(
            "The tail",
            "The worst %s%% have a mean of %s, which is the CVaR. These scenarios are the worst."
                .formatted(Html.number(100 * (1 - level), 4), Html.number(sign * tailMean, 6)))
        .table(List.of("Scenario", sign > 0 ? "#Cost" : "#Objective"), rows(worst, sign));
  }

  private static List<List<String>> rows(List<NamedAmount> amounts, double sign) {
    return amounts.stream()
        .map(each -> List.of(each.name, Html.number(sign * each.amount, 8)))
        .toList();
  }
}
