package org.dualsplit.internal.interior;

import java.util.Arrays;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;

/**
 * A worker's interior point. Each row has a value w within its bounds, and A x − w = y / penalty,
 * which is 0 for a hard row. Entities are the home variables and then the own rows.
 */
final class CentralPath implements Iterate {
  private static final long serialVersionUID = 1;

  private final NewtonSystem system;
  private final Share share;
  private final int variables;
  private final double[] lower;
  private final double[] upper;
  private final double[] linear;
  private final double[] quadratic;

  /** A proximal weight that makes a slightly indefinite Hessian definite. */
  private final double[] proximal;

  private final double[] softness;
  private final double cross;
  final Sides sides;
  private final double[] values;
  private final double[] duals;
  private final double[] shown;
  private final double[] activity;
  private final double[] pull;

  /** The Lagrangian's gradient by entity. */
  private final double[] gradient;

  private final double[] theta;
  private final double[] pressure;
  private final double[] step;
  private double[] residuals = new double[2];

  CentralPath(Part part, Attempt attempt) {
    system = part.get(NewtonSystem.class);
    share = part.share();
    variables = system.variables;
    int size = system.size;
    int steps = share.steps();
    Goal goal = Goal.of(part, system, attempt);
    lower = goal.lower();
    upper = goal.upper();
    linear = goal.linear();
    quadratic = goal.quadratic();
    softness = goal.softness();
    cross = goal.cross();
    proximal = new double[variables];
    Arrays.setAll(proximal, e -> goal.cross() * part.diagonalShift(e / steps));
    double[] logs = goal.logs();
    sides = new Sides(lower, upper, logs);
    values = new double[size];
    Arrays.setAll(values, e -> Scalar.clip(0, lower[e], upper[e]));
    duals = new double[system.rows.held()];
    activity = new double[duals.length];
    shown = new double[share.variables().count() * steps];
    Arrays.fill(shown, Double.NaN);
    pull = new double[shown.length];
    gradient = new double[size];
    theta = new double[size];
    pressure = new double[size];
    step = new double[size];
  }

  private boolean isFixed(int e) {
    return lower[e] == upper[e];
  }

  private boolean isFreeRow(int e) {
    return e >= variables && Double.isInfinite(lower[e]) && Double.isInfinite(upper[e]);
  }

  void sendActivity(Mail mail) {
    system.rows.coupling().homeActivity(Bundles.Form.SIGNED, values, activity, 1);
    system.rows.coupling().halo().sendPartials(activity, share.steps(), mail);
  }

  void receiveActivity(Mail mail) {
    system.rows.coupling().halo().addPartials(activity, share.steps(), mail);
  }

  private double rowResidual(int e) {
    return isFreeRow(e)
        ? 0
        : activity[e - variables] - values[e] - softness[e] * duals[e - variables];
  }

  private void findGradient() {
    system.rows.coupling().pull(Bundles.Form.SIGNED, duals, pull, 1);
    for (int e = 0; e < values.length; e++) {
      double slope =
          e < variables
              ? linear[e]
                  + quadratic[e] * values[e]
                  + cross * share.cross().dot(e / share.steps(), values, 1, 0)
                  + pull[e]
              : -duals[e - variables];
      gradient[e] = isFixed(e) ? 0 : slope;
    }
  }

  /** Sets up the least-squares system of the start, in which every scaled entity weighs 1. */
  void factorStart(Mail mail) {
    Arrays.setAll(theta, e -> isFreeRow(e) ? 0 : 1 / (system.unit[e] * system.unit[e]));
    setDiagonal(0);
    system.factor(0, 1e-10, false, 0, mail);
  }

  private void setDiagonal(double ofQuadratic) {
    for (int e = 0; e < values.length; e++) {
      double square = system.unit[e] * system.unit[e];
      if (e < variables) {
        system.diagonal[e] =
            isFixed(e)
                ? NewtonSystem.RIGID / square
                : ofQuadratic * (quadratic[e] + proximal[e]) + theta[e];
      } else {
        system.diagonal[e] =
            isFreeRow(e)
                ? NewtonSystem.RIGID * square
                : softness[e] + (isFixed(e) ? 0 : 1 / theta[e]);
      }
    }
  }

  /**
   * Asks for the least change that meets the rows, or for the duals that best cancel the gradient.
   */
  void aimStart(boolean primal) {
    findGradient();
    Arrays.setAll(pressure, e -> primal ? 0 : -gradient[e]);
    setSide(primal ? 1 : 0);
  }

  private void setSide(double ofRowResidual) {
    for (int e = 0; e < values.length; e++) {
      system.side[e] =
          e < variables
              ? pressure[e]
              : (isFixed(e) || isFreeRow(e) ? 0 : pressure[e] / theta[e])
                  - ofRowResidual * rowResidual(e);
    }
  }

  private void findStep() {
    for (int e = 0; e < values.length; e++) {
      double solved = system.solution[e];
      step[e] =
          isFixed(e) || isFreeRow(e)
              ? 0
              : e < variables ? solved : (pressure[e] + solved) / theta[e];
    }
  }

  void takeStart(boolean primal) {
    findStep();
    move(primal ? 1 : 0, primal ? 0 : 1);
    findGradient();
  }

  double[] shortfall() {
    return sides.shortfall(values, gradient, system.unit);
  }

  double[] rooms() {
    return sides.rooms(values, system.unit);
  }

  void enter(double primalShift, double dualShift) {
    sides.start(values, gradient, system.unit, primalShift, dualShift);
  }

  /** The number of entities, and the sums of their squared scaled values and prices. */
  double[] magnitudes() {
    double[] sums = {values.length, 0, 0};
    for (int e = 0; e < values.length; e++) {
      double price = e < variables ? linear[e] + quadratic[e] * values[e] : duals[e - variables];
      sums[1] += Math.pow(values[e] / system.unit[e], 2);
      sums[2] += Math.pow(price * system.unit[e], 2);
    }
    return sums;
  }

  /** Factors the Newton system, and finds the largest scaled primal and dual residuals. */
  void linearise(double primalShift, double dualShift, boolean relative, Mail mail) {
    findGradient();
    Arrays.fill(theta, 0);
    double[] worst = {sides.linearise(values, system.unit, gradient, theta), 0};
    for (int e = 0; e < values.length; e++) {
      worst[0] = Math.max(worst[0], e < variables ? 0 : Math.abs(rowResidual(e)) / system.unit[e]);
      worst[1] = Math.max(worst[1], Math.abs(gradient[e]) * system.unit[e]);
    }
    setDiagonal(1);
    system.factor(primalShift, dualShift, relative, cross, mail);
    residuals = worst;
  }

  double[] residuals() {
    return residuals;
  }

  /** Sets the right side for what the sides aim at. */
  void aim() {
    Arrays.setAll(pressure, e -> -gradient[e]);
    sides.press(values, pressure);
    setSide(1);
  }

  Sides.Reach follow() {
    findStep();
    return sides.follow(values, step);
  }

  void move(double primal, double dual) {
    Kernels.plain().add(values.length, primal, step, 0, values, 0);
    Kernels.plain().add(duals.length, dual, system.solution, variables, duals, 0);
    sides.move(primal, dual);
    for (int j = 0; j < variables; j++) {
      shown[j] = Scalar.clip(values[j], lower[j], upper[j]);
    }
  }

  @Override
  public double[] values(Part part) {
    return shown;
  }

  @Override
  public void multipliers(Part part, double[] out) {
    system.rows.scatter(duals, out, 1);
  }

  @Override
  public long bytes() {
    return 200L * values.length;
  }
}
