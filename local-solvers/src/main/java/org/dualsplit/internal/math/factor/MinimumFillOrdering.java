package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.PriorityQueue;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A fill-reducing order: greedy elimination on the quotient graph with the approximate degrees of
 * Amestoy, Davis and Duff (1996), choosing by the mean local fill of Rothberg and Eisenstat (1998).
 * EJML has no such ordering, and none at hand takes weighted vertices.
 */
final class MinimumFillOrdering {
  private static final int[] NONE = new int[0];

  /** A vertex of degree above this times √n is ordered last, as by AMD's default. */
  private static final int DENSE_DEGREE_FACTOR = 10;

  /** No vertex of lower degree counts as dense. Rule of thumb. */
  private static final int MIN_DENSE_DEGREE = 100;

  private record PivotCandidate(double score, int vertex, int version)
      implements Comparable<PivotCandidate> {
    @Override
    public int compareTo(PivotCandidate other) {
      int byScore = Double.compare(score, other.score);
      return byScore != 0 ? byScore : Integer.compare(vertex, other.vertex);
    }
  }

  /** Nodes in a live vertex; 0 once it is eliminated or merged into another. */
  private final int[] weight;

  private final int[][] neighbours;

  /**
   * The cliques (AMD's elements) that contain a vertex, each numbered as the pivot that formed it.
   */
  private final int[][] cliques;

  private final int[][] members;
  private final int[] cliqueWeight;
  private final int[] outside;
  private final int[] outsideFor;
  private final int[] mark;
  private final int[] version;
  private final int[] nextMerged;
  private final int[] lastMerged;
  private final boolean[] postponed;
  private final PriorityQueue<PivotCandidate> queue = new PriorityQueue<>();
  private final IntArrayList scratch = new IntArrayList();
  private long remaining;

  private MinimumFillOrdering(SparsityPattern.CompressedGraph graph) {
    int n = graph.weight().length;
    weight = graph.weight().clone();
    neighbours = graph.neighbours().clone();
    cliques = new int[n][];
    members = new int[n][];
    Arrays.fill(cliques, NONE);
    Arrays.fill(members, NONE);
    cliqueWeight = new int[n];
    outside = new int[n];
    outsideFor = new int[n];
    mark = new int[n];
    version = new int[n];
    nextMerged = new int[n];
    Arrays.fill(nextMerged, -1);
    lastMerged = PrimitiveArrays.range(n);
    postponed = new boolean[n];
    double denseDegree = Math.max(MIN_DENSE_DEGREE, DENSE_DEGREE_FACTOR * Math.sqrt(n));
    for (int v = 0; v < n; v++) {
      // A dense vertex would be updated at every pivot, and would be ordered last anyway.
      postponed[v] = v == graph.held() || neighbours[v].length > denseDegree;
      remaining += weight[v];
    }
    for (int v = 0; v < n; v++) {
      long degree = 0;
      for (int other : neighbours[v]) {
        degree += weight[other];
      }
      enqueue(v, degree, 0);
    }
  }

  /** The vertices in elimination order, the held one last; null past {@code maxEntries}. */
  static int @Nullable [] order(SparsityPattern.CompressedGraph graph, double maxEntries) {
    return new MinimumFillOrdering(graph).run(graph.held(), maxEntries);
  }

  private int @Nullable [] run(int held, double maxEntries) {
    IntArrayList order = new IntArrayList();
    double entries = 0;
    for (PivotCandidate next = queue.poll(); next != null; next = queue.poll()) {
      int pivot = next.vertex();
      if (weight[pivot] > 0 && next.version() == version[pivot]) {
        double width = weight[pivot];
        eliminate(pivot);
        entries += width * (cliqueWeight[pivot] + width / 2);
        if (entries > maxEntries) {
          return null;
        }
        for (int v = pivot; v >= 0; v = nextMerged[v]) {
          order.add(v);
        }
      }
    }
    for (int v = 0; v < weight.length; v++) {
      if (postponed[v] && v != held) {
        order.add(v);
      }
    }
    if (held >= 0) {
      order.add(held);
    }
    return order.toIntArray();
  }

  private void enqueue(int v, double degree, double alreadyJoined) {
    if (!postponed[v]) {
      double fill = degree * degree - alreadyJoined * alreadyJoined;
      queue.add(new PivotCandidate(fill / Math.sqrt(weight[v]), v, ++version[v]));
    }
  }

  private void eliminate(int pivot) {
    int stamp = pivot + 1;
    remaining -= weight[pivot];
    weight[pivot] = 0;
    scratch.clear();
    collect(neighbours[pivot], stamp);
    for (int clique : cliques[pivot]) {
      collect(members[clique], stamp);
      members[clique] = NONE;
    }
    int[] front = scratch.toIntArray();
    members[pivot] = front;
    neighbours[pivot] = NONE;
    cliques[pivot] = NONE;
    for (int v : front) {
      cliqueWeight[pivot] += weight[v];
      for (int clique : cliques[v]) {
        if (outsideFor[clique] != stamp) {
          outsideFor[clique] = stamp;
          outside[clique] = cliqueWeight[clique];
        }
        outside[clique] -= weight[v];
      }
    }
    long[] beyond = new long[front.length];
    long[] byHash = new long[front.length];
    for (int i = 0; i < front.length; i++) {
      int v = front[i];
      beyond[i] = postponed[v] ? 0 : prune(v, pivot);
      int hash = postponed[v] ? -1 - i : 31 * Arrays.hashCode(cliques[v]) + sum(neighbours[v]);
      byHash[i] = (long) hash << 32 | i;
    }
    mergeIndistinguishable(front, byHash);
    for (int i = 0; i < front.length; i++) {
      int v = front[i];
      if (weight[v] > 0) {
        long joined = cliqueWeight[pivot] - weight[v];
        enqueue(v, Math.min(remaining - weight[v], joined + beyond[i]), joined);
      }
    }
  }

  private static int sum(int[] items) {
    int sum = 0;
    for (int item : items) {
      sum += item;
    }
    return sum;
  }

  private void collect(int[] vertices, int stamp) {
    for (int v : vertices) {
      if (weight[v] > 0 && mark[v] != stamp) {
        mark[v] = stamp;
        scratch.add(v);
      }
    }
  }

  /**
   * Removes the neighbours and cliques that the pivot's clique absorbs. Returns v's degree outside
   * it.
   */
  private long prune(int v, int pivot) {
    long beyond = 0;
    scratch.clear();
    for (int other : neighbours[v]) {
      if (weight[other] > 0 && mark[other] != pivot + 1) {
        scratch.add(other);
        beyond += weight[other];
      }
    }
    if (scratch.size() < neighbours[v].length) {
      neighbours[v] = scratch.toIntArray();
    }
    scratch.clear();
    for (int clique : cliques[v]) {
      if (members[clique].length > 0 && outside[clique] > 0) {
        scratch.add(clique);
        beyond += outside[clique];
      }
    }
    scratch.add(pivot);
    cliques[v] = scratch.toIntArray();
    return beyond;
  }

  /** Merges indistinguishable vertices into supervariables, as AMD does. */
  private void mergeIndistinguishable(int[] front, long[] byHash) {
    Arrays.sort(byHash);
    for (int i = 0; i < byHash.length; i++) {
      int v = front[(int) byHash[i]];
      for (int j = i + 1;
          weight[v] > 0 && j < byHash.length && byHash[j] >> 32 == byHash[i] >> 32;
          j++) {
        int other = front[(int) byHash[j]];
        if (weight[other] > 0
            && !postponed[v]
            && !postponed[other]
            && Arrays.equals(cliques[v], cliques[other])
            && sameSet(neighbours[v], neighbours[other])) {
          weight[v] += weight[other];
          weight[other] = 0;
          nextMerged[lastMerged[v]] = other;
          lastMerged[v] = lastMerged[other];
        }
      }
    }
  }

  private static boolean sameSet(int[] first, int[] second) {
    Arrays.sort(first);
    Arrays.sort(second);
    return Arrays.equals(first, second);
  }
}
