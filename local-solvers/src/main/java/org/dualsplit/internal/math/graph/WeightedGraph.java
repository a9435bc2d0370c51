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
    int[][] members = PrimitiveArrays.groups(group, groups);
    // Each group writes itself into its neighbours' lists, which therefore come out ascending.
    int[] room = new int[groups + 1];
    for (int node = 0; node < size(); node++) {
      if (group[node] >= 0) {
        groupWeight[group[node]] += weight[node];
        room[group[node] + 1] += start[node + 1] - start[node];
      }
    }
    PrimitiveArrays.prefixSum(room);
    int[] next = room.clone();
    int[] ends = new int[room[groups]];
    long[] sums = new long[ends.length];
    for (int g = 0; g < groups; g++) {
      for (int node : members[g]) {
        for (int e = start[node]; e < start[node + 1]; e++) {
          int other = group[neighbour[e]];
          if (other >= 0 && other != g) {
            if (next[other] == room[other] || ends[next[other] - 1] != g) {
              ends[next[other]++] = g;
            }
            sums[next[other] - 1] += edgeWeight[e];
          }
        }
      }
    }
    int[] packed = new int[groups + 1];
    for (int g = 0; g < groups; g++) {
      System.arraycopy(ends, room[g], ends, packed[g], next[g] - room[g]);
      System.arraycopy(sums, room[g], sums, packed[g], next[g] - room[g]);
      packed[g + 1] = packed[g] + next[g] - room[g];
    }
    return new WeightedGraph(
        groupWeight,
        packed,
        Arrays.copyOf(ends, packed[groups]),
        Arrays.copyOf(sums, packed[groups]));
  }

  /** The graph of the given nodes, numbered in their order. */
  WeightedGraph subgraph(int[] nodes) {
    int[] place = new int[size()];
    Arrays.fill(place, -1);
    for (int k = 0; k < nodes.length; k++) {
      place[nodes[k]] = k;
    }
    return contract(place);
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
