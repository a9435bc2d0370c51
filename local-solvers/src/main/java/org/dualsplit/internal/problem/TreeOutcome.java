package org.dualsplit.internal.problem;

import java.util.Comparator;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What the driver knows of a solved tree.
 *
 * @param decision the first stage's values by name; empty, like {@code costs}, where there is no
 *     plan
 * @param costs by node, the minimised cost from the root to it
 * @param atFault the nodes that have a bound in the conflict
 */
public record TreeOutcome(
    ScenarioTree tree, Map<String, Double> decision, double[] costs, int[] atFault) {
  /** The scenarios, the dearest first. */
  public int[] leavesByCost() {
    return IntStream.range(0, costs.length)
        .filter(tree::isLeaf)
        .boxed()
        .sorted(Comparator.comparingDouble(node -> -costs[node]))
        .mapToInt(node -> node)
        .toArray();
  }
}
