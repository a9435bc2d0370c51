package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Scenarios that form one problem. The root holds the first stage, and is node −1. Every other node
 * holds a copy of one later stage, and follows its parent, depth first.
 *
 * @param probability that of reaching the node
 * @param riskWeight the share of CVaR in the objective, whose level is {@code riskLevel}
 */
public record ScenarioTree(
    List<String> names, int[] parent, double[] probability, double riskWeight, double riskLevel)
    implements Serializable {
  public static final int ROOT = -1;

  /** The one scenario of the whole problem. */
  public static final String ALL = "all";

  /** The user's column of the table of scenarios that names a node's parent. Only SMPS gives it. */
  public static final String PARENT = "parent";

  /** The user's column of the constraints that gives a row's stage. Only SMPS gives it. */
  public static final String ROW_STAGE = "period";

  /** A scenario that weighs less than this fraction of an equal share is not solved accurately. */
  private static final double LIGHT = 1e-2;

  public int size() {
    return parent.length;
  }

  /** Counted from 0, at the root. */
  public int stage(int node) {
    return node == ROOT ? 0 : 1 + stage(parent[node]);
  }

  /** The node itself, or its ancestor, at a stage that is no later than its own. */
  public int ancestor(int node, int stage) {
    int ancestor = node;
    for (int at = stage(node); at > stage; at--) {
      ancestor = parent[ancestor];
    }
    return ancestor;
  }

  public boolean isLeaf(int node) {
    return node + 1 == size() || parent[node + 1] != node;
  }

  public boolean hasTwoStages() {
    return Arrays.stream(parent).allMatch(above -> above == ROOT);
  }

  /** Empty for the root. */
  public String name(int node) {
    return node == ROOT ? "" : names.get(node);
  }

  /**
   * The factor of a node's costs in the objective, CVaR aside. The root's count in full, since
   * CVaR(c + X) = c + CVaR(X).
   */
  public double weight(int node) {
    return node == ROOT ? 1 : (hasTail() ? 1 - riskWeight : 1) * probability[node];
  }

  /** True for a scenario of a two-stage problem whose cost counts for little or nothing. */
  public boolean isLight(int node) {
    return node != ROOT && weight(node) * size() < LIGHT;
  }

  /** True where the objective has a CVaR that is more than the mean. */
  public boolean hasTail() {
    return riskWeight > 0 && riskLevel > 0;
  }

  public boolean hasLightScenarios() {
    return hasTwoStages() && IntStream.range(0, size()).anyMatch(this::isLight);
  }
}
