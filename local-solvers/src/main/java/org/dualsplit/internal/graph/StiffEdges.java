package org.dualsplit.internal.graph;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import org.dualsplit.internal.packed.LongIndex;
import org.dualsplit.internal.packed.PackedInts;
import org.dualsplit.internal.packed.PrimitiveArrays;

/**
 * Edges that each stand for the stiffest column between two nodes. The dual method needs more
 * rounds for every stiff column that a cut crosses, so the stiffest are contracted before the graph
 * is cut, and the others cost more the stiffer they are.
 */
public final class StiffEdges {
  /** The share of the edges that are contracted. */
  private static final double CONTRACTED = 0.2;

  /** An edge of nearly median stiffness is not worth contracting. Rule of thumb. */
  private static final double MIN_CONTRACTED_OVER_MEDIAN = 2;

  /** A part has room for at least this many contracted groups, so that it can be balanced. */
  private static final int GROUPS_PER_PART = 16;

  /** The cost of cutting an edge: this for any edge, and as much again for median stiffness. */
  private static final long UNIT = 16;

  private static final double MOST_TIMES_MEDIAN = 30;

  private final LongIndex pairs = new LongIndex();
  private final DoubleArrayList stiffness = new DoubleArrayList();

  /** Of two edges between the same nodes the stiffer counts. */
  public void add(int a, int b, double edgeStiffness) {
    int known = pairs.size();
    int edge = pairs.add(PackedInts.pair(Math.min(a, b), Math.max(a, b)));
    if (edge == known) {
      stiffness.add(edgeStiffness);
    } else {
      stiffness.set(edge, Math.max(edgeStiffness, stiffness.getDouble(edge)));
    }
  }

  /** Each edge's lower node. */
  public int[] first() {
    return Arrays.stream(pairs.keys()).mapToInt(PackedInts::high).toArray();
  }

  public int[] second() {
    return Arrays.stream(pairs.keys()).mapToInt(PackedInts::low).toArray();
  }

  public double[] stiffness() {
    return stiffness.toDoubleArray();
  }

  /** The graph on nodes of these weights, with the cost of cutting each edge. */
  public Graph graph(long[] weight) {
    double median = median();
    long[] cost = new long[pairs.size()];
    Arrays.setAll(
        cost,
        e -> Math.round(UNIT * (1 + Math.min(MOST_TIMES_MEDIAN, stiffness.getDouble(e) / median))));
    return Graph.of(weight, first(), second(), cost);
  }

  /** Each node's part. */
  public int[] cut(long[] weight, int parts) {
    if (parts == 1) {
      return new int[weight.length];
    }
    Graph graph = graph(weight);
    long[] ends = pairs.keys();
    int[] stiffestFirst =
        PrimitiveArrays.sortedIndices(
            ends.length,
            (a, b) -> {
              int order = Double.compare(stiffness.getDouble(b), stiffness.getDouble(a));
              return order != 0 ? order : Long.compare(ends[a], ends[b]);
            });
    Forest forest = new Forest(weight);
    long most = graph.totalWeight() / parts / GROUPS_PER_PART;
    double median = median();
    for (int k = 0; k < CONTRACTED * ends.length; k++) {
      int edge = stiffestFirst[k];
      if (stiffness.getDouble(edge) > MIN_CONTRACTED_OVER_MEDIAN * median) {
        forest.join(PackedInts.high(ends[edge]), PackedInts.low(ends[edge]), most);
      }
    }
    int[] group = forest.sets();
    int[] part = Partitioner.cut(graph.contract(group), parts);
    Arrays.setAll(group, node -> part[group[node]]);
    return group;
  }

  private double median() {
    double[] sorted = stiffness();
    Arrays.sort(sorted);
    return sorted.length == 0 ? 1 : Math.max(Double.MIN_NORMAL, sorted[sorted.length / 2]);
  }
}
