package org.dualsplit.internal.generate;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The aircraft's model predictive controller, with the states eliminated, solved by dual coordinate
 * ascent. It does not use the solver, so that a seed gives the same problem in every release. The
 * pitch bounds are never active and are left out.
 */
final class AircraftController {
  private static final int HORIZON = 10;
  private static final int INPUTS = 2 * HORIZON;

  /** What is bounded: every input, then the angle of attack at every step. */
  private static final int BOUNDED = INPUTS + HORIZON;

  /** Only a safeguard against an endless loop. */
  private static final int MAX_SWEEPS = 100_000;

  /** The sweeps end once no bounded quantity moves by more than this. */
  private static final double TOLERANCE = 1e-10;

  /** By input, its effect on each state at each step. */
  private final double[][] response = new double[INPUTS][];

  /**
   * How the bounded quantities move with the cost's gradient in the inputs, and with their prices.
   */
  private final DMatrixRMaj byGradient = new DMatrixRMaj(BOUNDED, INPUTS);

  private final DMatrixRMaj byPrice = new DMatrixRMaj(BOUNDED, BOUNDED);
  private final double[] prices = new double[BOUNDED];

  AircraftController() {
    DMatrixRMaj bounded = CommonOps_DDRM.identity(BOUNDED, INPUTS);
    for (int u = 0; u < INPUTS; u++) {
      response[u] = freeResponse(AircraftGenerator.next(new double[4], 1 - u % 2, u % 2), u / 2);
      for (int step = 0; step < HORIZON; step++) {
        bounded.set(INPUTS + step, u, response[u][4 * step + AircraftGenerator.ATTACK]);
      }
    }
    DMatrixRMaj hessian = new DMatrixRMaj(INPUTS, INPUTS);
    for (int u = 0; u < INPUTS; u++) {
      for (int v = 0; v < INPUTS; v++) {
        hessian.set(
            u,
            v,
            weighted(response[u], response[v]) + (u == v ? AircraftGenerator.INPUT_WEIGHT : 0));
      }
    }
    CommonOps_DDRM.invert(hessian);
    CommonOps_DDRM.mult(bounded, hessian, byGradient);
    CommonOps_DDRM.multTransB(byGradient, bounded, byPrice);
  }

  /** The states at every step, given that at one step and no input from then on. */
  private static double[] freeResponse(double[] first, int firstStep) {
    double[] path = new double[4 * HORIZON];
    double[] state = first;
    for (int step = firstStep; step < HORIZON; step++) {
      System.arraycopy(state, 0, path, 4 * step, 4);
      state = AircraftGenerator.next(state, 0, 0);
    }
    return path;
  }

  private static double weighted(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += AircraftGenerator.STATE_WEIGHTS[i % 4] * a[i] * b[i];
    }
    return sum;
  }

  /** The best inputs, those to apply now first. */
  double[] plan(double[] state, double targetPitch) {
    double[] error = freeResponse(AircraftGenerator.next(state, 0, 0), 0);
    double[] values = new double[BOUNDED];
    for (int step = 0; step < HORIZON; step++) {
      error[4 * step + AircraftGenerator.PITCH] -= targetPitch;
      values[INPUTS + step] = error[4 * step + AircraftGenerator.ATTACK];
    }
    for (int u = 0; u < INPUTS; u++) {
      shift(values, byGradient, u, -weighted(response[u], error));
    }
    for (int i = 0; i < BOUNDED; i++) {
      shift(values, byPrice, i, prices[i]);
    }
    double moved = 1;
    for (int sweeps = 0; sweeps < MAX_SWEEPS && moved > TOLERANCE; sweeps++) {
      moved = sweep(values);
    }
    return values;
  }

  private double sweep(double[] values) {
    double moved = 0;
    for (int i = 0; i < BOUNDED; i++) {
      double limit = i < INPUTS ? AircraftGenerator.INPUT_LIMIT : AircraftGenerator.ATTACK_LIMIT;
      double softness = i < INPUTS ? 0 : 1 / AircraftGenerator.PENALTY;
      double slope = byPrice.get(i, i);
      double unpriced = values[i] - slope * prices[i];
      double change =
          (Math.max(-limit, Math.min(limit, unpriced)) - unpriced) / (slope + softness) - prices[i];
      if (change != 0) {
        prices[i] += change;
        shift(values, byPrice, i, change);
        moved = Math.max(moved, Math.abs(slope * change));
      }
    }
    return moved;
  }

  private static void shift(double[] values, DMatrixRMaj effects, int column, double amount) {
    for (int i = 0; i < BOUNDED; i++) {
      values[i] += amount * effects.unsafe_get(i, column);
    }
  }
}
