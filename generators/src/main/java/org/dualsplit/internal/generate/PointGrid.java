package org.dualsplit.internal.generate;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Points uniform in a square, one for each unit of area, indexed by a grid of unit cells. */
final class PointGrid {
  private final double[] x;
  private final double[] y;
  private final int side;
  private final int[] cellStart;
  private final int[] byCell;
  private final int fullestCell;

  PointGrid(int points, CounterBasedRandom random) {
    double length = Math.sqrt(points);
    side = (int) length + 1;
    x = IntStream.range(0, points).mapToDouble(i -> random.uniform(2L * i, 0, length)).toArray();
    y =
        IntStream.range(0, points)
            .mapToDouble(i -> random.uniform(2L * i + 1, 0, length))
            .toArray();
    cellStart = new int[side * side + 1];
    for (int i = 0; i < points; i++) {
      cellStart[cell(i) + 1]++;
    }
    fullestCell = Arrays.stream(cellStart).max().orElseThrow();
    PrimitiveArrays.prefixSum(cellStart);
    int[] next = cellStart.clone();
    byCell = new int[points];
    for (int i = 0; i < points; i++) {
      byCell[next[cell(i)]++] = i;
    }
  }

  private int cell(int point) {
    return (int) x[point] * side + (int) y[point];
  }

  int side() {
    return side;
  }

  /** The most points in one cell. */
  int slots() {
    return fullestCell;
  }

  /** The point in a slot of the cell that lies (dx, dy) from a point's own; -1 if there is none. */
  int at(int point, int dx, int dy, int slot) {
    int column = (int) x[point] + dx;
    int row = (int) y[point] + dy;
    if (column < 0 || column >= side || row < 0 || row >= side) {
      return -1;
    }
    int cell = column * side + row;
    return cellStart[cell] + slot < cellStart[cell + 1] ? byCell[cellStart[cell] + slot] : -1;
  }

  double squaredDistance(int a, int b) {
    return (x[a] - x[b]) * (x[a] - x[b]) + (y[a] - y[b]) * (y[a] - y[b]);
  }

  /** The nearest of the points that pass the test, of which there must be one. */
  int nearest(int point, IntPredicate eligible) {
    for (int reach = 1; ; reach *= 2) {
      int best = -1;
      for (int dx = -reach; dx <= reach; dx++) {
        for (int dy = -reach; dy <= reach; dy++) {
          for (int slot = 0; at(point, dx, dy, slot) >= 0; slot++) {
            int other = at(point, dx, dy, slot);
            if (eligible.test(other)
                && (best < 0 || squaredDistance(point, other) < squaredDistance(point, best))) {
              best = other;
            }
          }
        }
      }
      if (best >= 0 && squaredDistance(point, best) <= (double) reach * reach) {
        return best;
      }
    }
  }
}
