package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Delaunay triangulation of random points in the unit square, a connected planar graph. It is
 * found by gift wrapping, in quadratic time.
 */
final class DelaunayGraph {
  /** At this size it takes some seconds. */
  static final int MAX_POINTS = 20_000;

  private final double[] x;
  private final double[] y;
  private final List<PlanarEdge> edges = new ArrayList<>();
  private final LongSet known = new LongOpenHashSet();

  /** An undirected edge, with {@code first < second}. */
  record PlanarEdge(int first, int second, double length) {}

  private DelaunayGraph(double[] x, double[] y) {
    this.x = x;
    this.y = y;
  }

  static List<PlanarEdge> random(int points, CounterBasedRandom random) {
    return of(coordinates(points, random.fork("x")), coordinates(points, random.fork("y")));
  }

  private static double[] coordinates(int points, CounterBasedRandom random) {
    return IntStream.range(0, points).mapToDouble(point -> random.uniform(point, 0, 1)).toArray();
  }

  /** The edges between at least two points in general position. */
  static List<PlanarEdge> of(double[] x, double[] y) {
    DelaunayGraph graph = new DelaunayGraph(x, y);
    // A point and its nearest neighbour always share an edge.
    graph.add(
        0,
        IntStream.range(1, x.length)
            .boxed()
            .min(Comparator.comparingDouble(point -> graph.distance(0, point)))
            .orElseThrow());
    for (int next = 0; next < graph.edges.size(); next++) {
      PlanarEdge edge = graph.edges.get(next);
      graph.addTriangleOnLeft(edge.first(), edge.second());
      graph.addTriangleOnLeft(edge.second(), edge.first());
    }
    return graph.edges;
  }

  /** The third corner is the point that sees the edge under the widest angle. */
  private void addTriangleOnLeft(int a, int b) {
    int corner = -1;
    double minCotangent = Double.POSITIVE_INFINITY;
    for (int point = 0; point < x.length; point++) {
      double ax = x[a] - x[point];
      double ay = y[a] - y[point];
      double bx = x[b] - x[point];
      double by = y[b] - y[point];
      double cross = ax * by - ay * bx;
      double dot = ax * bx + ay * by;
      if (cross > 0 && dot < minCotangent * cross) {
        corner = point;
        minCotangent = dot / cross;
      }
    }
    if (corner >= 0) {
      add(a, corner);
      add(b, corner);
    }
  }

  private void add(int a, int b) {
    int first = Math.min(a, b);
    int second = Math.max(a, b);
    if (known.add((long) first * x.length + second)) {
      edges.add(new PlanarEdge(first, second, distance(a, b)));
    }
  }

  private double distance(int a, int b) {
    return Math.sqrt((x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b]));
  }
}
