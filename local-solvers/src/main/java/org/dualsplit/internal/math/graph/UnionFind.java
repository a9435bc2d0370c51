package org.dualsplit.internal.math.graph;

import java.util.Arrays;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Union-find over weighted nodes, with path halving. A set's root is its lowest node. */
public final class UnionFind {
  private final int[] parent;
  private final long[] weight;

  public UnionFind(long[] weight) {
    parent = PrimitiveArrays.range(weight.length);
    this.weight = weight.clone();
  }

  public int find(int node) {
    int at = node;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Joins the sets of two nodes, unless together they would weigh more than {@code max}. */
  public void union(int a, int b, long max) {
    int low = Math.min(find(a), find(b));
    int high = Math.max(find(a), find(b));
    if (low != high && weight[low] + weight[high] <= max) {
      parent[high] = low;
      weight[low] += weight[high];
    }
  }

  /** The weight of the set that holds a node. */
  public long setWeight(int node) {
    return weight[find(node)];
  }

  public int[] roots() {
    int[] roots = new int[parent.length];
    Arrays.setAll(roots, this::find);
    return roots;
  }

  /** Each node's set, numbered from 0 in the order of the roots. */
  int[] sets() {
    int[] sets = new int[parent.length];
    for (int node = 0, count = 0; node < sets.length; node++) {
      sets[node] = find(node) == node ? count++ : sets[find(node)];
    }
    return sets;
  }
}
