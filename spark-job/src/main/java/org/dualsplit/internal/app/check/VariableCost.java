package org.dualsplit.internal.app.check;

/** The curved part of one variable's cost, and its bounds, which a positive penalty makes soft. */
record VariableCost(
    double quadratic, double reference, double log, double lower, double upper, double penalty) {
  /** How far a value lies outside its bounds: negative below them. */
  static double excess(double value, double lower, double upper) {
    return value - Math.max(lower, Math.min(upper, value));
  }

  DoubleDoubleSum at(double x) {
    return withLogAt(x, x);
  }

  /** The cost with its log term taken at another value. */
  DoubleDoubleSum withLogAt(double x, double ofLog) {
    DoubleDoubleSum cost = withoutLog(x);
    return log > 0 ? cost.add(-log * Math.log(Math.max(0, ofLog))) : cost;
  }

  /** A log term has no value at an origin of zero, and is left out. */
  DoubleDoubleSum atOrigin(double origin) {
    return origin > 0 ? at(origin) : withoutLog(origin);
  }

  private DoubleDoubleSum withoutLog(double x) {
    DoubleDoubleSum distance = DoubleDoubleSum.of(x, -reference);
    distance.size = Math.abs(distance.value());
    DoubleDoubleSum half = new DoubleDoubleSum().add(quadratic / 2, distance);
    double excess = excess(x, lower, upper);
    return new DoubleDoubleSum()
        .add(distance.value(), half)
        .add(distance.rest(), half)
        .add(penalty * excess * excess / 2);
  }

  DoubleDoubleSum gradient(double x) {
    return new DoubleDoubleSum()
        .add(quadratic, x - reference)
        .add(log > 0 ? -log / x : 0)
        .add(penalty * excess(x, lower, upper));
  }

  /** The sizes of the slopes of the log term and the penalty. */
  double otherSlopes(double x) {
    return (log > 0 ? Math.abs(log / x) : 0) + penalty * Math.abs(excess(x, lower, upper));
  }

  /**
   * Where this cost plus {@code slope} · x is least, near {@code x} if it is flat; may be infinite.
   */
  double minimiser(DoubleDoubleSum slope, double x) {
    double slopeAtZero = new DoubleDoubleSum().add(1, slope).add(-quadratic, reference).value();
    double free = freeMinimiser(slopeAtZero, x);
    double bound = Math.max(lower, Math.min(upper, free));
    if (penalty == 0 || bound == free) {
      return bound;
    }
    return (penalty * bound - slopeAtZero) / (quadratic + penalty);
  }

  private double freeMinimiser(double slopeAtZero, double x) {
    if (log > 0) {
      // The positive root of quadratic z² + slope z − log, in the form that does not cancel.
      double root = Math.hypot(slopeAtZero, 2 * Math.sqrt(quadratic * log));
      if (slopeAtZero > 0) {
        return 2 * log / (slopeAtZero + root);
      }
      return quadratic > 0 ? (root - slopeAtZero) / (2 * quadratic) : Double.POSITIVE_INFINITY;
    }
    if (quadratic > 0) {
      return -slopeAtZero / quadratic;
    }
    return slopeAtZero == 0 ? x : -slopeAtZero * Double.POSITIVE_INFINITY;
  }
}
