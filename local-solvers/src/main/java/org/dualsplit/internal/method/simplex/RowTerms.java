package org.dualsplit.internal.method.simplex;

import java.util.Arrays;

/**
 * The terms of one equation, and the bounds that it puts on each entity given those of the others.
 */
final class RowTerms {
  /** By entity. */
  final IndexedVector coefficients;

  double largest;

  private final EntityData data;
  private double sum;

  // For the least and the greatest total: the sum of the finite terms, and the count of the others.
  private final double[] finite = new double[2];
  private final int[] infinite = new int[2];

  RowTerms(EntityData data) {
    this.data = data;
    coefficients = new IndexedVector(data.costs().length);
  }

  /** Begins an equation whose terms add up to this. */
  void clear(double rightSide) {
    coefficients.clear();
    sum = rightSide;
    largest = 0;
    Arrays.fill(finite, 0);
    Arrays.fill(infinite, 0);
  }

  void add(int entity, double coefficient) {
    coefficients.add(entity, coefficient);
    largest = Math.max(largest, Math.abs(coefficient));
    for (int side = 0; side < 2; side++) {
      double term = extremeTerm(entity, side == 1);
      finite[side] += Double.isFinite(term) ? term : 0;
      infinite[side] += Double.isFinite(term) ? 0 : 1;
    }
  }

  private double extremeTerm(int entity, boolean isGreatest) {
    double coefficient = coefficients.value[entity];
    return coefficient * ((coefficient > 0) == isGreatest ? data.upper() : data.lower())[entity];
  }

  double impliedBound(int entity, boolean isUpper) {
    boolean othersAreGreatest = (coefficients.value[entity] > 0) != isUpper;
    int side = othersAreGreatest ? 1 : 0;
    double own = extremeTerm(entity, othersAreGreatest);
    if (infinite[side] > (Double.isFinite(own) ? 0 : 1)) {
      return isUpper ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }
    return (sum - finite[side] + (Double.isFinite(own) ? own : 0)) / coefficients.value[entity];
  }

  /** True where the entity needs no bound of its own on that side. */
  boolean implies(int entity, boolean isUpper) {
    double bound = impliedBound(entity, isUpper);
    return isUpper ? bound <= data.upper()[entity] : bound >= data.lower()[entity];
  }
}
