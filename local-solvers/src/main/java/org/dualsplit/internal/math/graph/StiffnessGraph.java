package org.dualsplit.internal.math.graph;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A graph of subsystems, in which an edge carries the largest stiffness ‖aⱼ‖² / hⱼ of the variables
 * that couple its ends. The dual method needs more rounds if a cut crosses stiff edges, so the
 * stiffest are contracted before partitioning, and the others cost more the stiffer they are.
 */
public final class StiffnessGraph {
  /** At most this fraction of the edges is contracted. Rule of thumb. */
  private static final double MAX_CONTRACTED_FRACTION = 0.2;

  /** An edge of nearly median stiffness is not worth contracting. Rule of thumb. */
  private static final double MIN_CONTRACTED_OVER_MEDIAN = 2;

  /**
   * A part has room for at least this many contracted groups, so that it can be balanced. Rule of
   * thumb.
   */
  private static final int GROUPS_PER_PART = 16;

  /**
   * Cutting an edge costs this times (1 + stiffness / median). It sets the resolution of the
   * integer costs.
   */
  private static final long COST_UNIT = 16;

  /**
   * Caps stiffness / median in a cost, so that a few edges do not decide the cut. Rule of thumb.
   */
  private static final double MAX_TIMES_MEDIAN = 30;

  private final LongIndex pairs = new LongIndex();
  private final DoubleArrayList stiffness = new DoubleArrayList();
  private final IntArrayList counts = new IntArrayList();

  /**
   * An edge that costs as much as {@code count} of its stiffness. Of two between the same nodes,
   * the first count and the larger stiffness hold.
   */
  public void add(int a, int b, double edgeStiffness, int count) {
    int known = pairs.size();
    int edge = pairs.add(PackedInts.pair(Math.min(a, b), Math.max(a, b)));
    if (edge == known) {
      stiffness.add(edgeStiffness);
      counts.add(count);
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

  public int[] counts() {
    return counts.toIntArray();
  }

  /** The graph on nodes of these weights, with the cost of cutting each edge. */
  public WeightedGraph graph(long[] weight) {
    double median = median();
    long[] cost = new long[pairs.size()];
    Arrays.setAll(
        cost,
        e ->
            counts.getInt(e)
                * Math.round(
                    COST_UNIT * (1 + Math.min(MAX_TIMES_MEDIAN, stiffness.getDouble(e) / median))));
    return WeightedGraph.of(weight, first(), second(), cost);
  }

  /** Each node's part. */
  public int[] cut(long[] weight, int parts) {
    if (parts == 1) {
      return new int[weight.length];
    }
    WeightedGraph graph = graph(weight);
    long[] ends = pairs.keys();
    int[] stiffestFirst =
        PrimitiveArrays.sortedIndices(
            ends.length,
            (a, b) -> {
              int order = Double.compare(stiffness.getDouble(b), stiffness.getDouble(a));
              return order != 0 ? order : Long.compare(ends[a], ends[b]);
            });
    UnionFind sets = new UnionFind(weight);
    long max = graph.totalWeight() / parts / GROUPS_PER_PART;
    double median = median();
    for (int k = 0; k < MAX_CONTRACTED_FRACTION * ends.length; k++) {
      int edge = stiffestFirst[k];
      if (stiffness.getDouble(edge) > MIN_CONTRACTED_OVER_MEDIAN * median) {
        sets.union(PackedInts.high(ends[edge]), PackedInts.low(ends[edge]), max);
      }
    }
    int[] group = sets.sets();
    int[] part = MultilevelPartitioner.cut(graph.contract(group), parts);
    Arrays.setAll(group, node -> part[group[node]]);
    return group;
  }

  private double median() {
    double[] sorted = stiffness();
    Arrays.sort(sorted);
    return sorted.length == 0 ? 1 : Math.max(Double.MIN_NORMAL, sorted[sorted.length / 2]);
  }
}
