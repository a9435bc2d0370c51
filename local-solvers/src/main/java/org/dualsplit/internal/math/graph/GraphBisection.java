package org.dualsplit.internal.math.graph;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** A bisection of a graph, with Fiduccia–Mattheyses refinement. */
final class GraphBisection {

  /** Later passes gain little. Rule of thumb. */
  private static final int MAX_PASSES = 6;

  /** A pass ends after this many moves in a row that give no better cut. Rule of thumb. */
  private static final int MAX_MOVES_WITHOUT_GAIN = 256;

  private final WeightedGraph graph;
  private final long target;
  private final long slack;
  private final int[] side;

  /** How much the cut falls if the node changes sides. */
  private final long[] gain;

  private long firstWeight;
  private long cut;

  /** Of equal gains the latest comes first, so that a run of moves follows the boundary. */
  private record NodeMove(int node, long gain, int time) implements Comparable<NodeMove> {
    @Override
    public int compareTo(NodeMove other) {
      return gain != other.gain ? Long.compare(other.gain, gain) : other.time - time;
    }
  }

  /** Side 0 should weigh {@code target}, give or take {@code slack}. */
  GraphBisection(WeightedGraph graph, int[] side, long target, long slack) {
    this.graph = graph;
    this.side = side;
    this.target = target;
    this.slack = slack;
    gain = new long[side.length];
    for (int node = 0; node < side.length; node++) {
      firstWeight += side[node] == 0 ? graph.weight()[node] : 0;
      for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
        boolean crosses = side[graph.neighbour()[e]] != side[node];
        gain[node] += crosses ? graph.edgeWeight()[e] : -graph.edgeWeight()[e];
        cut += crosses && side[node] == 0 ? graph.edgeWeight()[e] : 0;
      }
    }
  }

  int[] sides() {
    return side;
  }

  boolean isBetterThan(GraphBisection other) {
    return isBetterThan(other.excess(), other.cut);
  }

  private boolean isBetterThan(long otherExcess, long otherCut) {
    return excess() != otherExcess ? excess() < otherExcess : cut < otherCut;
  }

  private long excess() {
    return Math.max(0, Math.abs(firstWeight - target) - slack);
  }

  GraphBisection refine() {
    int passes = 0;
    while (passes < MAX_PASSES && pass()) {
      passes++;
    }
    return this;
  }

  private boolean pass() {
    List<PriorityQueue<NodeMove>> queues = List.of(new PriorityQueue<>(), new PriorityQueue<>());
    for (int node = 0; node < side.length; node++) {
      if (excess() > 0 || isOnBoundary(node)) {
        queues.get(side[node]).add(new NodeMove(node, gain[node], -node));
      }
    }
    boolean[] moved = new boolean[side.length];
    IntArrayList moves = new IntArrayList();
    int kept = 0;
    long bestExcess = excess();
    long bestCut = cut;
    while (moves.size() - kept < MAX_MOVES_WITHOUT_GAIN) {
      int node = next(queues, moved);
      if (node < 0) {
        break;
      }
      moved[node] = true;
      moves.add(node);
      flip(node);
      for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
        int other = graph.neighbour()[e];
        if (!moved[other]) {
          queues.get(side[other]).add(new NodeMove(other, gain[other], moves.size()));
        }
      }
      if (isBetterThan(bestExcess, bestCut)) {
        kept = moves.size();
        bestExcess = excess();
        bestCut = cut;
      }
    }
    for (int m = moves.size() - 1; m >= kept; m--) {
      flip(moves.getInt(m));
    }
    return kept > 0;
  }

  /** The best move: from the heavy side while out of balance, else from either. */
  private int next(List<PriorityQueue<NodeMove>> queues, boolean[] moved) {
    NodeMove best = null;
    for (int from = 0; from < 2; from++) {
      PriorityQueue<NodeMove> queue = queues.get(from);
      NodeMove top = queue.peek();
      while (top != null && (moved[top.node] || top.gain != gain[top.node])) {
        queue.remove();
        top = queue.peek();
      }
      boolean allowed = excess() == 0 || (from == 0) == (firstWeight > target);
      if (allowed && top != null && (best == null || top.compareTo(best) < 0)) {
        best = top;
      }
    }
    return best == null ? -1 : best.node;
  }

  private boolean isOnBoundary(int node) {
    for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
      if (side[graph.neighbour()[e]] != side[node]) {
        return true;
      }
    }
    return false;
  }

  private void flip(int node) {
    firstWeight += side[node] == 0 ? -graph.weight()[node] : graph.weight()[node];
    side[node] ^= 1;
    cut -= gain[node];
    gain[node] = -gain[node];
    for (int e = graph.start()[node]; e < graph.start()[node + 1]; e++) {
      int other = graph.neighbour()[e];
      gain[other] += (side[other] == side[node] ? -2 : 2) * graph.edgeWeight()[e];
    }
  }
}
