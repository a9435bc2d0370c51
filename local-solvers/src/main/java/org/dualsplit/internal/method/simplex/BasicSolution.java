package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A basis, with the values and reduced costs that it gives under some bounds and costs. It is kept
 * dual feasible: a reduced cost of the wrong sign moves its entity to the other bound, or where
 * there is none is shifted out of the cost. All arrays but the prices are by entity.
 */
final class BasicSolution implements SizedState {
  private static final long serialVersionUID = 1;

  // The ways in which an entity may move. One that is basic or fixed has none.
  static final byte MAY_RISE = 1;
  static final byte MAY_FALL = 2;

  final SimplexMatrix matrix;
  final BasisFactor factor;
  final double[] lower;
  final double[] upper;
  final double[] costs;
  final double[] values;
  final double[] reducedCosts;
  final double[] prices;
  final boolean[] isBasic;
  final byte[] freedom;

  /** The squared norm of a basic entity's row of B⁻¹, as the updates estimate it. */
  final double[] edgeWeights;

  private final IndexedVector side;

  /** What a later solve can start from. */
  record Snapshot(boolean[] isBasic, double[] values, double[] edgeWeights)
      implements Serializable {
    static Snapshot ofActivities(SimplexMatrix matrix) {
      boolean[] isBasic = new boolean[matrix.entities()];
      Arrays.fill(isBasic, matrix.variables(), isBasic.length, true);
      return new Snapshot(
          isBasic, new double[isBasic.length], PrimitiveArrays.filledDoubles(isBasic.length, 1));
    }
  }

  /** The basis of all activities. */
  BasicSolution(SimplexMatrix matrix) {
    this.matrix = matrix;
    int entities = matrix.entities();
    factor = new BasisFactor(matrix);
    lower = new double[entities];
    upper = new double[entities];
    costs = new double[entities];
    values = new double[entities];
    reducedCosts = new double[entities];
    prices = new double[matrix.rows()];
    isBasic = new boolean[entities];
    freedom = new byte[entities];
    edgeWeights = new double[entities];
    side = new IndexedVector(factor.capacity());
    restore(Snapshot.ofActivities(matrix));
  }

  Snapshot snapshot() {
    return new Snapshot(isBasic.clone(), values.clone(), edgeWeights.clone());
  }

  void restore(Snapshot saved) {
    System.arraycopy(saved.isBasic, 0, isBasic, 0, isBasic.length);
    System.arraycopy(saved.values, 0, values, 0, values.length);
    System.arraycopy(saved.edgeWeights, 0, edgeWeights, 0, edgeWeights.length);
  }

  void refactor() {
    int[] basic = new int[matrix.rows()];
    for (int e = 0, count = 0; count < basic.length; e++) {
      basic[count] = e;
      count += isBasic[e] ? 1 : 0;
    }
    factor.factor(basic);
    Arrays.fill(isBasic, false);
    for (int position = 0; position < basic.length; position++) {
      isBasic[factor.entityAt[position]] = true;
    }
  }

  void solveForPrices() {
    Arrays.fill(prices, 0);
    refinePrices();
  }

  /** It starts from zero, as the old values may have been huge, and their rounding would stay. */
  void solveForValues() {
    for (int e = 0; e < values.length; e++) {
      values[e] = isBasic[e] ? 0 : values[e];
    }
    refineValues();
  }

  /** Corrects the prices by the reduced costs that they leave the basis. */
  void refinePrices() {
    side.clear();
    for (int position = 0; position < factor.positions(); position++) {
      int e = factor.entityAt[position];
      if (e >= 0) {
        side.add(position, costs[e] - matrix.columns().dot(e, prices, 1, 0));
      }
    }
    double unit = normalise(side);
    factor.solveTransposed(side);
    for (int k = 0; k < side.count; k++) {
      prices[factor.rowAt[side.index[k]]] += unit * side.value[side.index[k]];
    }
    for (int e = 0; e < costs.length; e++) {
      reducedCosts[e] = isBasic[e] ? 0 : costs[e] - matrix.columns().dot(e, prices, 1, 0);
    }
    factor.work += costs.length + matrix.columns().entries();
  }

  /** Corrects the basic values by the rows' residuals. */
  void refineValues() {
    side.clear();
    for (int e = 0; e < values.length; e++) {
      if (values[e] != 0) {
        factor.addColumn(e, values[e], side);
      }
    }
    double unit = normalise(side);
    factor.solve(side);
    for (int k = 0; k < side.count; k++) {
      values[factor.entityAt[side.index[k]]] -= unit * side.value[side.index[k]];
    }
    factor.work += values.length + matrix.columns().entries();
  }

  /** Divides a right side by about its largest entry, and returns that. */
  static double normalise(IndexedVector vector) {
    double largest = 0;
    for (int k = 0; k < vector.count; k++) {
      largest = Math.max(largest, Math.abs(vector.value[vector.index[k]]));
    }
    double unit = SimplexMatrix.powerOfTwo(largest);
    for (int k = 0; k < vector.count; k++) {
      vector.value[vector.index[k]] /= unit;
    }
    return unit;
  }

  /** Between two finite bounds the reduced cost decides, and without one the nearer is kept. */
  boolean prefersLower(int e, double least, double most, double costTolerance) {
    if (least == Double.NEGATIVE_INFINITY || most == Double.POSITIVE_INFINITY) {
      return least > Double.NEGATIVE_INFINITY;
    }
    return Math.abs(reducedCosts[e]) > costTolerance
        ? reducedCosts[e] > 0
        : values[e] - least <= most - values[e];
  }

  void placeOnBounds(double costTolerance) {
    for (int e = 0; e < values.length; e++) {
      freedom[e] = 0;
      if (!isBasic[e]) {
        place(
            e,
            prefersLower(e, lower[e], upper[e], costTolerance)
                ? lower[e]
                : upper[e] < Double.POSITIVE_INFINITY ? upper[e] : 0);
        if (descent(e) > costTolerance) {
          shiftCost(e, -reducedCosts[e]);
        }
      }
    }
  }

  void place(int e, double value) {
    values[e] = value;
    freedom[e] = (byte) ((value < upper[e] ? MAY_RISE : 0) | (value > lower[e] ? MAY_FALL : 0));
  }

  /** For a nonbasic entity. */
  void shiftCost(int e, double by) {
    costs[e] += by;
    reducedCosts[e] += by;
  }

  /** How fast an entity, moving as it may, can lower the cost. */
  double descent(int e) {
    return (freedom[e] & (reducedCosts[e] > 0 ? MAY_FALL : MAY_RISE)) == 0
        ? 0
        : Math.abs(reducedCosts[e]);
  }

  /** Positive over the upper bound, and negative under the lower. */
  double excess(int e) {
    return ScalarFunctions.excess(values[e], lower[e], upper[e]);
  }

  @Override
  public long bytes() {
    return 58L * values.length + 20L * prices.length + matrix.columns().bytes() + factor.bytes();
  }
}
