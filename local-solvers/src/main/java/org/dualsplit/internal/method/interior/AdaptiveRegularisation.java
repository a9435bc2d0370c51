package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.math.ScalarFunctions;

/**
 * Multiples of the usual regularisation. Too much of it makes a solve inexact, and too little lets
 * rounding do so. The two kinds of error can be told apart, so each step moves towards their
 * balance.
 */
final class AdaptiveRegularisation {
  /** A multiple changes by at most this factor in a step. */
  private static final double MAX_CHANGE = 30;

  private static final double MIN_MULTIPLE = 1e-10;
  private static final double MAX_MULTIPLE = 1e6;

  private final double roundingWeight;

  private double primal = 1;
  private double dual = 1;
  private NewtonSystem.SolveError worst = new NewtonSystem.SolveError(0, 0, 0, 0);

  /** The squared error from rounding counts {@code roundingWeight} times in the balance. */
  AdaptiveRegularisation(double roundingWeight) {
    this.roundingWeight = roundingWeight;
  }

  void observe(NewtonSystem.SolveError error) {
    worst = error.total() > worst.total() ? error : worst;
  }

  /** Scales a step's regularisation by what the solves since the last call have shown. */
  NewtonSystem.Regularisation adapt(NewtonSystem.Regularisation usual) {
    primal = balanced(primal, worst.fromPrimal());
    dual = balanced(dual, worst.fromDual());

    worst = new NewtonSystem.SolveError(0, 0, 0, 0);
    return usual.relative()
        ? usual
        : new NewtonSystem.Regularisation(primal * usual.primal(), dual * usual.dual(), false);
  }

  private double balanced(double multiple, double caused) {
    double rounding = roundingWeight * worst.fromRounding();
    double harmless = 0.1 * InteriorTuning.FORCING_TERM * InteriorTuning.FORCING_TERM;
    if (!(Math.max(caused, rounding) > harmless)) {
      return multiple;
    }
    // The errors are squared, and rounding error falls about as fast as the other rises.
    double change =
        rounding > harmless ? Math.pow(rounding / caused, 0.25) : Math.sqrt(harmless / caused);
    return ScalarFunctions.clip(
        multiple * ScalarFunctions.clip(change, 1 / MAX_CHANGE, MAX_CHANGE),
        MIN_MULTIPLE,
        MAX_MULTIPLE);
  }
}
