package org.dualsplit.internal.generate;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.dualsplit.internal.graph.Forest;
import org.dualsplit.internal.packed.PrimitiveArrays;

/**
 * The paper's interaction graph. Points at distance r are joined with probability 0.8 min(1,
 * d²/r²); then lone points, and then other components, are joined to their nearest outsider. Here d
 * grows until the finished graph has the mean degree asked for.
 */
final class RandomGraph {
  private static final double HIGHEST_CHANCE = 0.8;

  /** In a graph with fewer points than this, distant pairs are candidates too. */
  private static final int ALL_PAIRS_BELOW = 200;

  /**
   * Otherwise d² is at most the degree over this, which leaves enough candidates. Rule of thumb.
   */
  private static final int DEGREE_PER_THRESHOLD = 6;

  private final Plane plane;
  private final int points;
  private final Forest components;
  private final IntArrayList[] neighbours;

  /** A pair that is joined once d² reaches the threshold. */
  private record Candidate(int first, int second, double threshold) {}

  private RandomGraph(int points, Dice dice) {
    this.points = points;
    plane = new Plane(points, dice.fork("points"));
    components = new Forest(PrimitiveArrays.filledLongs(points, 1));
    neighbours = new IntArrayList[points];
    Arrays.setAll(neighbours, i -> IntArrayList.of(i));
  }

  /** For each point, itself and its neighbours, rising. */
  static int[][] of(int points, double degree, Dice dice) {
    RandomGraph graph = new RandomGraph(points, dice);
    graph.joinAtRandom(degree, dice.fork("edges"));
    graph.joinComponents();
    return Arrays.stream(graph.neighbours)
        .map(list -> list.intStream().sorted().toArray())
        .toArray(int[][]::new);
  }

  private void joinAtRandom(double degree, Dice dice) {
    // A connected graph has a spanning tree, and one more edge for each that closes a cycle.
    long cycles = Math.round(degree * points / 2) - (points - 1);
    double largest = points < ALL_PAIRS_BELOW ? points : degree / DEGREE_PER_THRESHOLD;
    List<Candidate> candidates = new ArrayList<>();
    for (int point = 0; point < points; point++) {
      for (int near = 0, far = 1; near < plane.side(); near = far + 1, far *= 2) {
        sampleRing(point, near, far, largest, dice.fork(point).fork(far), candidates);
      }
    }
    candidates.sort(Comparator.comparingDouble(Candidate::threshold));
    for (int c = 0; c < candidates.size() && cycles > 0; c++) {
      Candidate pair = candidates.get(c);
      cycles -= components.root(pair.first()) == components.root(pair.second()) ? 1 : 0;
      join(pair.first(), pair.second());
    }
  }

  /**
   * Finds the pairs with a threshold under {@code largest} in the cells near to far steps away.
   * Skipping from one chance to the next keeps the cost of a ring the same whatever its area.
   */
  private void sampleRing(
      int point, int near, int far, double largest, Dice dice, List<Candidate> candidates) {
    double chance =
        HIGHEST_CHANCE * (near < 2 ? 1 : Math.min(1, largest / ((near - 1.0) * (near - 1.0))));
    double missRate = StrictMath.log1p(-chance);
    int width = 2 * far + 1;
    long places = (long) width * width * plane.slots();
    long place = -1;
    for (long draw = 0; ; draw += 2) {
      place += 1 + (long) (StrictMath.log(1 - dice.uniform(draw, 0, 1)) / missRate);
      if (place >= places) {
        return;
      }
      int dx = (int) (place % width) - far;
      int dy = (int) (place / width % width) - far;
      int other = plane.at(point, dx, dy, (int) (place / width / width));
      if (other > point && Math.max(Math.abs(dx), Math.abs(dy)) >= near) {
        double threshold =
            plane.squaredDistance(point, other)
                * dice.uniform(draw + 1, 0, chance)
                / HIGHEST_CHANCE;
        if (threshold <= largest) {
          candidates.add(new Candidate(point, other, threshold));
        }
      }
    }
  }

  private void joinComponents() {
    for (int most = 1; components.setWeight(0) < points; most *= 2) {
      for (int point = 0; point < points; point++) {
        int component = components.root(point);
        if (components.setWeight(component) <= Math.min(most, points / 2)) {
          join(point, plane.nearest(point, other -> components.root(other) != component));
        }
      }
    }
  }

  private void join(int a, int b) {
    neighbours[a].add(b);
    neighbours[b].add(a);
    components.join(a, b, Long.MAX_VALUE);
  }
}
