package org.dualsplit.internal.graph;

import java.util.Arrays;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** Union-find over weighted nodes, with path halving. A set's root is its lowest node. */
public final class Forest {
  private final int[] parent;
  private final long[] weight;

  public Forest(long[] weight) {
    parent = PrimitiveArrays.range(weight.length);
    this.weight = weight.clone();
  }

  public int root(int node) {
    int at = node;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Joins the sets of two nodes, unless together they would weigh more than {@code max}. */
  public void join(int a, int b, long max) {
    int low = Math.min(root(a), root(b));
    int high = Math.max(root(a), root(b));
    if (low != high && weight[low] + weight[high] <= max) {
      parent[high] = low;
      weight[low] += weight[high];
    }
  }

  /** The weight of the set that holds a node. */
  public long setWeight(int node) {
    return weight[root(node)];
  }

  public int[] roots() {
    int[] roots = new int[parent.length];
    Arrays.setAll(roots, this::root);
    return roots;
  }

  /** Each node's set, numbered from 0 in the order of the roots. */
  int[] sets() {
    int[] sets = new int[parent.length];
    for (int node = 0, count = 0; node < sets.length; node++) {
      sets[node] = root(node) == node ? count++ : sets[root(node)];
    }
    return sets;
  }
}
