package org.dualsplit.internal.method.simplex;

import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.SizedState;

/**
 * The iterations of the dual simplex method. The entity that leaves is chosen by the steepest edge
 * (Forrest and Goldfarb, 1992), and the one that enters by {@link DualRatioTest}.
 */
final class DualPivots implements SizedState {
  private static final long serialVersionUID = 1;

  /**
   * A pivot is found from its row and from its column. A greater difference asks for a new factor.
   */
  private static final double PIVOT_AGREEMENT = 1e-7;

  /**
   * An entity is chosen anew where its estimated weight was under this fraction of the true one.
   */
  private static final double MIN_WEIGHT_ACCURACY = 0.25;

  private static final double MIN_WEIGHT = 1e-4;

  /** What an attempt at an iteration found. */
  enum PivotResult {
    PROGRESS,
    FEASIBLE,
    /** No entity can enter, or the factor is inaccurate. */
    STUCK
  }

  private final BasicSolution solution;
  private final BasisFactor factor;
  private final DualRatioTest ratioTest;
  private final LargestScore leaving;
  private final IndexedVector inverseRow;
  private final IndexedVector row;
  private final IndexedVector column;
  private final IndexedVector side;

  /** The matrix by row, without the entities that are fixed. */
  private SparseMatrix rows = SparseMatrix.empty(0);

  private double valueTolerance;
  private double costTolerance;

  DualPivots(BasicSolution solution) {
    this.solution = solution;
    factor = solution.factor;
    ratioTest = new DualRatioTest(solution);
    leaving = new LargestScore(factor.capacity());
    inverseRow = new IndexedVector(factor.capacity());
    column = new IndexedVector(factor.capacity());
    side = new IndexedVector(factor.capacity());
    row = new IndexedVector(solution.values.length);
  }

  /** Follows a change of the bounds. */
  void listMovable() {
    rows =
        solution
            .matrix
            .columns()
            .transpose(solution.matrix.rows(), e -> solution.lower[e] < solution.upper[e]);
  }

  /** Follows any change of the values or the factor from outside. */
  void restart(double ofValues, double ofCosts) {
    valueTolerance = ofValues;
    costTolerance = ofCosts;
    leaving.clear();
    for (int position = 0; position < factor.positions(); position++) {
      if (factor.entityAt[position] >= 0) {
        score(position);
      }
    }
  }

  private void score(int position) {
    int e = factor.entityAt[position];
    double excess = solution.excess(e);
    leaving.set(
        position,
        Math.abs(excess) > valueTolerance ? excess * excess / solution.edgeWeights[e] : 0);
  }

  PivotResult iterate() {
    int position = leaving.find();
    if (position < 0) {
      return PivotResult.FEASIBLE;
    }
    int e = factor.entityAt[position];
    factor.solveLeaving(position, inverseRow);
    double estimate = solution.edgeWeights[e];
    solution.edgeWeights[e] = inverseRow.squaredNorm();
    if (estimate < MIN_WEIGHT_ACCURACY * solution.edgeWeights[e]) {
      score(position);
      return PivotResult.PROGRESS;
    }
    multiplyRow();
    double excess = solution.excess(e);
    int entering = ratioTest.choose(row, excess, costTolerance);
    if (entering < 0) {
      return PivotResult.STUCK;
    }
    factor.solveEntering(entering, column);
    double pivot = column.value[position];
    if (!(Math.abs(pivot - row.value[entering]) <= PIVOT_AGREEMENT * Math.abs(pivot))) {
      return PivotResult.STUCK;
    }
    updateReducedCosts(e, entering, excess);
    updateEdgeWeights(e, entering, pivot);

    changeBounds();
    double bound = excess > 0 ? solution.upper[e] : solution.lower[e];
    double step = (solution.values[e] - bound) / pivot;
    moveBasic(column, step);
    solution.values[entering] += step;
    solution.isBasic[entering] = true;
    solution.freedom[entering] = 0;
    solution.isBasic[e] = false;
    solution.place(e, bound);
    leaving.set(position, 0);
    score(factor.update(position, entering, pivot));
    return PivotResult.PROGRESS;
  }

  private void multiplyRow() {
    row.clear();
    for (int k = 0; k < inverseRow.count; k++) {
      int i = factor.rowAt[inverseRow.index[k]];
      double times = inverseRow.value[inverseRow.index[k]];
      for (int e = rows.start()[i], end = rows.start()[i + 1]; e < end; e++) {
        row.add(rows.index()[e], times * rows.value()[e]);
      }
      factor.work += rows.length(i);
    }
    factor.work += 3L * row.count;
  }

  /**
   * A near tie may have a reduced cost of the wrong sign, which would take the method backwards.
   */
  private void updateReducedCosts(int leaves, int enters, double excess) {
    double[] costs = solution.reducedCosts;
    if (costs[enters] * row.value[enters] * excess < 0) {
      solution.shiftCost(enters, -costs[enters]);
    }
    double step = costs[enters] / row.value[enters];
    for (int k = 0; k < row.count; k++) {
      costs[row.index[k]] -= step * row.value[row.index[k]];
    }
    costs[leaves] = -step;
    costs[enters] = 0;
  }

  private void updateEdgeWeights(int leaves, int enters, double pivot) {
    double[] weights = solution.edgeWeights;
    double weight = weights[leaves];
    side.copyFrom(inverseRow);
    factor.solve(side);
    for (int k = 0; k < column.count; k++) {
      int position = column.index[k];
      int e = factor.entityAt[position];
      double ratio = column.value[position] / pivot;
      double updated = weights[e] + ratio * (ratio * weight - 2 * side.value[position]);
      weights[e] = updated > MIN_WEIGHT ? updated : MIN_WEIGHT;
    }
    weights[enters] = Math.max(MIN_WEIGHT, weight / (pivot * pivot));
  }

  /** Moves the entities that the ratio test passed to their other bounds. */
  private void changeBounds() {
    if (ratioTest.passed == 0) {
      return;
    }
    side.clear();
    for (int k = 0; k < ratioTest.passed; k++) {
      int e = ratioTest.candidates[k];
      double other =
          solution.values[e] == solution.lower[e] ? solution.upper[e] : solution.lower[e];
      factor.addColumn(e, other - solution.values[e], side);
      solution.place(e, other);
    }
    double unit = BasicSolution.normalise(side);
    factor.solve(side);
    moveBasic(side, unit);
  }

  private void moveBasic(IndexedVector against, double step) {
    for (int k = 0; k < against.count; k++) {
      int position = against.index[k];
      solution.values[factor.entityAt[position]] -= step * against.value[position];
      score(position);
    }
    factor.work += 6L * against.count;
  }

  @Override
  public long bytes() {
    return rows.bytes() + 24L * solution.values.length + 44L * factor.capacity();
  }
}
