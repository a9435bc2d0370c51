package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.jspecify.annotations.Nullable;

/** A worker's L-BFGS memory on the hard equalities. Its inner products are updated, not redone. */
final class LbfgsEqualityPairs implements Serializable {
  private static final long serialVersionUID = 1;

  private final DualPoint point;
  private final int[] inequalityCells;
  private final int own;

  /** Hg, then s and Hy of each pair. */
  private final double[][] basis = new double[1 + 2 * QuasiNewtonTuning.MAX_PAIRS][0];

  private final double[] rightSide;
  private final double[] innerProductSums;
  double[] gradient;
  double[] spare;
  private double[] lastGradient;

  LbfgsEqualityPairs(CommonWorkerState worker, DualPoint point, int[] inequalityCells) {
    this.point = point;
    this.inequalityCells = inequalityCells;
    own = inequalityCells.length == point.rows.own() ? 0 : point.rows.own();

    ScenarioPanelPool panels = worker.panels();
    basis[0] = panels.allocate(own);
    gradient = panels.allocate(point.rows.own());
    lastGradient = panels.allocate(point.rows.own());
    spare = panels.allocate(point.rows.own());
    innerProductSums = panels.allocate(LbfgsInnerProducts.SIZE);
    rightSide = inequalityCells.length == 0 ? point.lower : panels.allocate(own);
    if (inequalityCells.length > 0 && own > 0) {
      System.arraycopy(point.lower, 0, rightSide, 0, own * worker.lanes());
      clearInequalities(rightSide, worker.lanes());
    }
  }

  private void clearInequalities(double[] panel, int lanes) {
    for (int cell : inequalityCells) {
      Arrays.fill(panel, cell * lanes, (cell + 1) * lanes, 0);
    }
  }

  void step(CommonWorkerState worker, LbfgsStep move) {
    if (own > 0) {
      int length = own * worker.lanes();
      worker
          .kernels()
          .linearCombination(
              basis, 1 + 2 * move.filled(), move.weights(), length, worker.lanes(), spare);
      worker.kernels().add(length, 1, spare, 0, point.duals, 0);
      store(worker, 1 + 2 * move.slot(), spare);
    }
  }

  /** Puts a panel in the basis, and makes the one that it displaces the spare. */
  private void store(CommonWorkerState worker, int place, double[] panel) {
    spare = basis[place].length == 0 ? worker.panels().allocate(own) : basis[place];
    basis[place] = panel;
  }

  void findGradient(int lanes) {
    double[] next = lastGradient;
    lastGradient = gradient;
    gradient = next;
    if (own > 0) {
      for (int i = 0; i < own * lanes; i++) {
        next[i] = rightSide[i] - point.activity[i];
      }
      clearInequalities(next, lanes);
    }
  }

  /** Given L⁻¹g in the spare panel, returns these rows' terms of the inner products. */
  double[] updateInnerProducts(CommonWorkerState worker, @Nullable LbfgsStep move) {
    int lanes = worker.lanes();
    if (own == 0) {
      return new double[LbfgsInnerProducts.SIZE * lanes];
    }
    Kernels kernels = worker.kernels();
    int length = own * lanes;
    double[] last = basis[0];
    basis[0] = spare;
    spare = last;
    int filled = move == null ? 0 : move.filledAfter();
    double[] before = new double[2 * lanes];
    if (move != null) {
      change(last, length);
      store(worker, 2 + 2 * move.slot(), last);
      kernels.innerProducts(
          new double[][] {basis[1 + 2 * move.slot()], last},
          2,
          lastGradient,
          length,
          lanes,
          before);
    }
    double[] now = new double[(1 + 2 * filled) * lanes];
    kernels.innerProducts(basis, 1 + 2 * filled, gradient, length, lanes, now);
    kernels.innerProducts(
        new double[][] {rightSide}, 1, point.duals, length, lanes, innerProductSums);
    System.arraycopy(now, 0, innerProductSums, LbfgsInnerProducts.RESIDUAL * lanes, lanes);
    if (move != null) {
      update(move.slot(), filled, before, now, lanes);
    }
    return Arrays.copyOf(innerProductSums, LbfgsInnerProducts.SIZE * lanes);
  }

  /** Turns the last Hg into its change. */
  private void change(double[] last, int length) {
    double[] solved = basis[0];
    for (int i = 0; i < length; i++) {
      last[i] = solved[i] - last[i];
    }
  }

  private void update(int slot, int filled, double[] before, double[] now, int lanes) {
    System.arraycopy(before, 0, innerProductSums, LbfgsInnerProducts.SLOPE * lanes, lanes);
    System.arraycopy(before, 0, innerProductSums, LbfgsInnerProducts.sg(slot) * lanes, lanes);
    System.arraycopy(before, lanes, innerProductSums, LbfgsInnerProducts.yhg(slot) * lanes, lanes);
    for (int pair = 0; pair < filled; pair++) {
      for (int k = 0; k < lanes; k++) {
        double sg = now[(1 + 2 * pair) * lanes + k];
        double yhg = now[(2 + 2 * pair) * lanes + k];
        innerProductSums[LbfgsInnerProducts.sy(pair, slot) * lanes + k] =
            sg - innerProductSums[LbfgsInnerProducts.sg(pair) * lanes + k];
        innerProductSums[LbfgsInnerProducts.yhy(pair, slot) * lanes + k] =
            yhg - innerProductSums[LbfgsInnerProducts.yhg(pair) * lanes + k];
        innerProductSums[LbfgsInnerProducts.sg(pair) * lanes + k] = sg;
        innerProductSums[LbfgsInnerProducts.yhg(pair) * lanes + k] = yhg;
      }
    }
    System.arraycopy(
        innerProductSums,
        LbfgsInnerProducts.sy(slot, slot) * lanes,
        innerProductSums,
        LbfgsInnerProducts.SLOPE_CHANGE * lanes,
        lanes);
  }
}
