package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A random planar transmission grid, in megawatts. Its lines are a spanning tree and some more
 * short edges of a triangulation. They are rated so that the peak load can be served if all plants
 * run at the same fraction of their capacity; the cheapest dispatch congests some. The constants
 * and ranges are typical of real grids, and define the problem.
 */
final class PowerGrid implements Serializable {
  /** Plant {@code PLANTS_PER_BUS · bus + k} exists where its capacity is positive. */
  static final int PLANTS_PER_BUS = 2;

  private static final long serialVersionUID = 1;
  private static final double LINES_PER_BUS = 1.45;
  private static final double LOADED_FRACTION = 0.56;
  private static final double GENERATING_FRACTION = 0.23;
  private static final double CAPACITY_OVER_PEAK = 1.3;

  final double[] peakLoad;
  final double[] plantCapacity;
  final int[] from;
  final int[] to;
  final double[] susceptance;
  final double[] rating;

  PowerGrid(int buses, CounterBasedRandom random) {
    peakLoad = new double[buses];
    plantCapacity = new double[PLANTS_PER_BUS * buses];
    placeLoadsAndPlants(random);
    List<DelaunayGraph.PlanarEdge> lines = chooseLines(buses, random.fork("lines"));
    from = lines.stream().mapToInt(DelaunayGraph.PlanarEdge::first).toArray();
    to = lines.stream().mapToInt(DelaunayGraph.PlanarEdge::second).toArray();
    susceptance = new double[lines.size()];
    Arrays.setAll(susceptance, line -> 3200 * random.fork("susceptance").logNormal(line, 0, 0.7));
    double[] angle = peakAngles();
    rating = new double[lines.size()];
    for (int line = 0; line < rating.length; line++) {
      double flow = susceptance[line] * Math.abs(angle[from[line]] - angle[to[line]]);
      rating[line] =
          Math.max(
              250 * random.fork("rating").logNormal(line, 0, 0.3),
              flow * random.fork("margin").uniform(line, 1.3, 3));
    }
  }

  /** Bus 0 always has a load and a plant, so that no grid lacks either. */
  private void placeLoadsAndPlants(CounterBasedRandom random) {
    for (int bus = 0; bus < peakLoad.length; bus++) {
      if (bus == 0 || random.fork("loaded").uniform(bus, 0, 1) < LOADED_FRACTION) {
        peakLoad[bus] = 53 * random.fork("load").logNormal(bus, 0, 0.6);
      }
      if (bus == 0 || random.fork("generating").uniform(bus, 0, 1) < GENERATING_FRACTION) {
        for (int k = random.fork("plants").below(bus, PLANTS_PER_BUS); k >= 0; k--) {
          int plant = PLANTS_PER_BUS * bus + k;
          plantCapacity[plant] = random.fork("capacity").logNormal(plant, 0, 1.2);
        }
      }
    }
    double scale = CAPACITY_OVER_PEAK * sum(peakLoad) / sum(plantCapacity);
    Arrays.setAll(plantCapacity, plant -> scale * plantCapacity[plant]);
  }

  /** Kruskal's method on distorted lengths, which also keeps the first edges that close cycles. */
  private static List<DelaunayGraph.PlanarEdge> chooseLines(int buses, CounterBasedRandom random) {
    List<DelaunayGraph.PlanarEdge> edges = DelaunayGraph.random(buses, random);
    double[] cost = new double[edges.size()];
    Arrays.setAll(cost, e -> edges.get(e).length() * random.fork("cost").logNormal(e, 0, 0.5));
    UnionFind components = new UnionFind(PrimitiveArrays.filledLongs(buses, 1));
    long cycles = Math.round(LINES_PER_BUS * buses) - (buses - 1);
    List<DelaunayGraph.PlanarEdge> lines = new ArrayList<>();
    for (DelaunayGraph.PlanarEdge edge :
        IntStream.range(0, cost.length)
            .boxed()
            .sorted(Comparator.comparingDouble(e -> cost[e]))
            .map(edges::get)
            .toList()) {
      boolean closesCycle = components.find(edge.first()) == components.find(edge.second());
      if (!closesCycle || cycles-- > 0) {
        components.union(edge.first(), edge.second(), Long.MAX_VALUE);
        lines.add(edge);
      }
    }
    return lines;
  }

  /** The DC power flow at peak load, by conjugate gradients on the weighted Laplacian. */
  private double[] peakAngles() {
    int buses = peakLoad.length;
    double[] residual = new double[buses];
    Arrays.setAll(residual, bus -> -peakLoad[bus]);
    for (int plant = 0; plant < plantCapacity.length; plant++) {
      residual[plant / PLANTS_PER_BUS] += plantCapacity[plant] / CAPACITY_OVER_PEAK;
    }
    double[] angle = new double[buses];
    double[] direction = residual.clone();
    // A mismatch of a kilowatt is far within the lines' margins.
    for (double squares = dot(residual, residual); squares > 1e-6; ) {
      double[] outflow = netOutflow(direction);
      double step = squares / dot(direction, outflow);
      Arrays.setAll(angle, bus -> angle[bus] + step * direction[bus]);
      Arrays.setAll(residual, bus -> residual[bus] - step * outflow[bus]);
      double ratio = dot(residual, residual) / squares;
      Arrays.setAll(direction, bus -> residual[bus] + ratio * direction[bus]);
      squares *= ratio;
    }
    return angle;
  }

  private double[] netOutflow(double[] angle) {
    double[] outflow = new double[angle.length];
    for (int line = 0; line < from.length; line++) {
      double flow = susceptance[line] * (angle[from[line]] - angle[to[line]]);
      outflow[from[line]] += flow;
      outflow[to[line]] -= flow;
    }
    return outflow;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** A plain sum: the rounding of a stream's differs between JDKs. */
  static double sum(double[] values) {
    return Arrays.stream(values).reduce(0, Double::sum);
  }
}
