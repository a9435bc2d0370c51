package org.dualsplit.internal.math.graph;

import java.util.Arrays;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * An undirected graph with weights. Node v has edges start[v] to start[v + 1], by ascending
 * neighbour, so the graph is the same in whatever order its edges were given.
 */
public record WeightedGraph(long[] weight, int[] start, int[] neighbour, long[] edgeWeight) {
  /** Adds up parallel edges, and drops loops and edges with a negative end. */
  public static WeightedGraph of(long[] weight, int[] first, int[] second, long[] edgeWeight) {
    int[] start = new int[weight.length + 1];
    for (int e = 0; e < first.length; e++) {
      if (first[e] != second[e] && (first[e] | second[e]) >= 0) {
        start[first[e] + 1]++;
        start[second[e] + 1]++;
      }
    }
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    long[] ends = new long[start[weight.length]];
    for (int e = 0; e < first.length; e++) {
      if (first[e] != second[e] && (first[e] | second[e]) >= 0) {
        ends[next[first[e]]++] = PackedInts.pair(second[e], e);
        ends[next[second[e]]++] = PackedInts.pair(first[e], e);
      }
    }
    int[] merged = new int[start.length];
    int[] neighbour = new int[ends.length];
    long[] sum = new long[ends.length];
    int size = 0;
    for (int node = 0; node < weight.length; node++) {
      Arrays.sort(ends, start[node], start[node + 1]);
      for (int e = start[node]; e < start[node + 1]; e++) {
        if (size == merged[node] || neighbour[size - 1] != PackedInts.high(ends[e])) {
          neighbour[size++] = PackedInts.high(ends[e]);
        }
        sum[size - 1] += edgeWeight[PackedInts.low(ends[e])];
      }
      merged[node + 1] = size;
    }
    return new WeightedGraph(
        weight, merged, Arrays.copyOf(neighbour, size), Arrays.copyOf(sum, size));
  }

  int size() {
    return weight.length;
  }

  long totalWeight() {
    long total = 0;
    for (long nodeWeight : weight) {
      total += nodeWeight;
    }
    return total;
  }

  /** The graph of groups of nodes, numbered from 0. A node of group −1 is left out. */
  WeightedGraph contract(int[] group) {
    int groups = 0;
    for (int g : group) {
      groups = Math.max(groups, g + 1);
    }
    long[] groupWeight = new long[groups];
    int[] first = new int[neighbour.length / 2];
    int[] second = new int[first.length];
    long[] kept = new long[first.length];
    for (int node = 0, at = 0; node < size(); node++) {
      if (group[node] >= 0) {
        groupWeight[group[node]] += weight[node];
      }
      for (int e = start[node]; e < start[node + 1] && neighbour[e] < node; e++, at++) {
        first[at] = group[node];
        second[at] = group[neighbour[e]];
        kept[at] = edgeWeight[e];
      }
    }
    return of(groupWeight, first, second, kept);
  }

  /** The nodes in an order that keeps neighbours close. */
  public int[] breadthFirst() {
    int[] order = new int[size()];
    boolean[] seen = new boolean[size()];
    for (int seed = 0, head = 0, tail = 0; seed < size(); seed++) {
      if (!seen[seed]) {
        seen[seed] = true;
        order[tail++] = seed;
      }
      for (; head < tail; head++) {
        for (int e = start[order[head]]; e < start[order[head] + 1]; e++) {
          if (!seen[neighbour[e]]) {
            seen[neighbour[e]] = true;
            order[tail++] = neighbour[e];
          }
        }
      }
    }
    return order;
  }
}
