package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The paper's interaction graph. Points at distance r are joined with probability 0.8 min(1,
 * d²/r²); then lone points, and then other components, are joined to their nearest outsider. Here d
 * grows until the finished graph has the mean degree asked for.
 */
final class RandomGeometricGraph {
  private static final double MAX_PROBABILITY = 0.8;

  /** In a graph with fewer points than this, distant pairs are candidates too. */
  private static final int ALL_PAIRS_BELOW = 200;

  /**
   * Otherwise d² is at most the degree over this, which leaves enough candidates. Rule of thumb.
   */
  private static final int DEGREE_PER_THRESHOLD = 6;

  private final PointGrid grid;
  private final int points;
  private final UnionFind components;
  private final IntArrayList[] neighbours;

  /** A pair that is joined once d² reaches the threshold. */
  private record CandidateEdge(int first, int second, double threshold) {}

  private RandomGeometricGraph(int points, CounterBasedRandom random) {
    this.points = points;
    grid = new PointGrid(points, random.fork("points"));
    components = new UnionFind(PrimitiveArrays.filledLongs(points, 1));
    neighbours = new IntArrayList[points];
    Arrays.setAll(neighbours, i -> IntArrayList.of(i));
  }

  /** For each point, itself and its neighbours, ascending. */
  static int[][] of(int points, double degree, CounterBasedRandom random) {
    RandomGeometricGraph graph = new RandomGeometricGraph(points, random);
    graph.joinAtRandom(degree, random.fork("edges"));
    graph.joinComponents();
    return Arrays.stream(graph.neighbours)
        .map(list -> list.intStream().sorted().toArray())
        .toArray(int[][]::new);
  }

  private void joinAtRandom(double degree, CounterBasedRandom random) {
    // A connected graph has a spanning tree, and one more edge for each that closes a cycle.
    long cycles = Math.round(degree * points / 2) - (points - 1);
    double largest = points < ALL_PAIRS_BELOW ? points : degree / DEGREE_PER_THRESHOLD;
    List<CandidateEdge> candidates = new ArrayList<>();
    for (int point = 0; point < points; point++) {
      for (int near = 0, far = 1; near < grid.side(); near = far + 1, far *= 2) {
        sampleRing(point, near, far, largest, random.fork(point).fork(far), candidates);
      }
    }
    candidates.sort(Comparator.comparingDouble(CandidateEdge::threshold));
    for (int c = 0; c < candidates.size() && cycles > 0; c++) {
      CandidateEdge pair = candidates.get(c);
      cycles -= components.find(pair.first()) == components.find(pair.second()) ? 1 : 0;
      join(pair.first(), pair.second());
    }
  }

  /**
   * Finds the pairs with a threshold under {@code largest} in the cells from near to far steps
   * away. It skips geometrically distributed gaps between samples, so a ring's cost does not grow
   * with its area.
   */
  private void sampleRing(
      int point,
      int near,
      int far,
      double largest,
      CounterBasedRandom random,
      List<CandidateEdge> candidates) {
    double probability =
        MAX_PROBABILITY * (near < 2 ? 1 : Math.min(1, largest / ((near - 1.0) * (near - 1.0))));
    double missRate = StrictMath.log1p(-probability);
    int width = 2 * far + 1;
    long places = (long) width * width * grid.slots();
    long place = -1;
    for (long draw = 0; ; draw += 2) {
      place += 1 + (long) (StrictMath.log(1 - random.uniform(draw, 0, 1)) / missRate);
      if (place >= places) {
        return;
      }
      int dx = (int) (place % width) - far;
      int dy = (int) (place / width % width) - far;
      int other = grid.at(point, dx, dy, (int) (place / width / width));
      if (other > point && Math.max(Math.abs(dx), Math.abs(dy)) >= near) {
        double threshold =
            grid.squaredDistance(point, other)
                * random.uniform(draw + 1, 0, probability)
                / MAX_PROBABILITY;
        if (threshold <= largest) {
          candidates.add(new CandidateEdge(point, other, threshold));
        }
      }
    }
  }

  private void joinComponents() {
    for (int max = 1; components.setWeight(0) < points; max *= 2) {
      for (int point = 0; point < points; point++) {
        int component = components.find(point);
        if (components.setWeight(component) <= Math.min(max, points / 2)) {
          join(point, grid.nearest(point, other -> components.find(other) != component));
        }
      }
    }
  }

  private void join(int a, int b) {
    neighbours[a].add(b);
    neighbours[b].add(a);
    components.union(a, b, Long.MAX_VALUE);
  }
}
