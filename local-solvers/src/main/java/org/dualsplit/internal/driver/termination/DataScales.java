package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import org.dualsplit.internal.math.Magnitudes;

/**
 * The sizes that a scenario's errors are measured against. They come from the bounds and costs that
 * bind at the point, so they follow the user's units. The letters are those of the manual's
 * "Optimal".
 *
 * @param quantity Q, the typical move of a variable
 * @param rightSide R, the typical span of a bound
 * @param largestRightSide M, the largest span
 * @param slope G, the typical slope of the cost
 * @param leastSlope L, the least of those slopes, and of those that have moved a variable to a
 *     bound
 * @param descent D, the slightest slope that could lower the cost without end
 */
record DataScales(
    double quantity,
    double rightSide,
    double largestRightSide,
    double slope,
    double leastSlope,
    double descent)
    implements Serializable {
  /**
   * A bound binds where its slack is under this fraction of its span, and a cost where its reduced
   * cost is. It is irrational, so that round data never tie.
   */
  private static final double BINDING = Math.exp(-2);

  /** A distance below this fraction of the numbers that it is the difference of is rounding. */
  private static final double NOISE = 1e-12;

  /** A span is at least this fraction of its distance, which serves a solution at zero. */
  private static final double MIN_SPAN = 1e-7;

  /** D is at least this fraction of G, as no method resolves a slope of 10⁻¹⁸ G. */
  private static final double MIN_DESCENT = 1e-12;

  /**
   * The size of a bound: its distance from the origins, but no more than the bound as written or
   * the terms that meet it, since a weak quadratic cost puts its origin far from any solution.
   *
   * @param originTerms Σ|value · origin|
   * @param terms Σ|value · x|
   */
  static double span(double distance, double written, double originTerms, double terms) {
    if (distance <= NOISE * (written > 0 ? written : originTerms)) {
      return 0;
    }
    double most = written > terms ? written : terms;
    return distance <= most ? distance : Math.max(most, MIN_SPAN * distance);
  }

  /**
   * A row's span as a right side: what it has beyond the written bound owes nothing to large
   * coefficients.
   */
  static double asRightSide(double span, double written, double norm) {
    return norm <= 1 ? span : Math.max(Math.min(span, written), span / norm);
  }

  /** What one worker, or all, have seen of a scenario's data. */
  static final class Sample implements Serializable {
    private static final long serialVersionUID = 1;

    // Of the bounds and costs that bind.
    private final Magnitudes spans = new Magnitudes();
    private final Magnitudes quantities = new Magnitudes();
    private final Magnitudes slopes = new Magnitudes();
    private final Magnitudes curvatures = new Magnitudes();

    private double leastDescent = Double.POSITIVE_INFINITY;
    private double leastMover = Double.POSITIVE_INFINITY;

    // For a point at which no bound, or no cost, binds.
    private double leastQuantity = Double.POSITIVE_INFINITY;
    private double leastSlope = Double.POSITIVE_INFINITY;
    private double largestPull;
    private double extent;

    /**
     * Takes a bound of a variable, or of a row with this 2-norm. Returns true where it binds, or
     * lies at the origin.
     */
    boolean addBound(double span, double written, double slack, double norm) {
      boolean binds = slack <= BINDING * span;
      if (span > 0 && binds) {
        spans.add(asRightSide(span, written, norm));
        quantities.add(span / norm);
      } else if (span > 0 && span < leastQuantity * norm) {
        leastQuantity = span / norm;
      }
      return binds || span == 0;
    }

    /**
     * @param isFree true where no binding bound stops the variable's descent
     * @param isAtOrigin true where the bound that it descends towards lies at the origin
     */
    void addSlope(double slope, double reducedCost, boolean isFree, boolean isAtOrigin) {
      if (slope > 0) {
        slopes.add(reducedCost <= BINDING * slope ? slope : 0);
        leastSlope = slope < leastSlope ? slope : leastSlope;
        leastDescent = isFree && slope < leastDescent ? slope : leastDescent;
        leastMover = !isFree && !isAtOrigin && slope < leastMover ? slope : leastMover;
      }
    }

    void addCurvature(double quadratic) {
      curvatures.add(quadratic);
    }

    /** {@code pull} is how far a log or cross term draws the variable from its origin. */
    void addMove(double distance, double pull) {
      extent = distance > extent ? distance : extent;
      largestPull = pull > largestPull ? pull : largestPull;
    }

    Sample add(Sample other) {
      spans.addAll(other.spans);
      quantities.addAll(other.quantities);
      slopes.addAll(other.slopes);
      curvatures.addAll(other.curvatures);
      leastDescent = Math.min(leastDescent, other.leastDescent);
      leastMover = Math.min(leastMover, other.leastMover);
      leastQuantity = Math.min(leastQuantity, other.leastQuantity);
      leastSlope = Math.min(leastSlope, other.leastSlope);
      addMove(other.extent, other.largestPull);
      return this;
    }

    DataScales scales() {
      double none = Double.POSITIVE_INFINITY;
      double quantity =
          quantities.typicalOr(
              Math.min(leastQuantity, largestPull > 0 ? largestPull : Math.max(1, extent)));
      double slope = Math.min(slopes.typicalOr(none), curvatures.typicalOr(none) * quantity);
      slope = slope < none ? slope : leastSlope < none ? leastSlope : 1;
      return new DataScales(
          quantity,
          spans.typicalOr(quantity),
          spans.isEmpty() ? quantity : spans.largest(),
          slope,
          Math.min(
              Math.min(slope, leastMover),
              Math.min(slopes.leastOr(none), curvatures.leastOr(none) * quantity)),
          Math.min(slope, Math.max(leastDescent, MIN_DESCENT * slope)));
    }
  }
}
