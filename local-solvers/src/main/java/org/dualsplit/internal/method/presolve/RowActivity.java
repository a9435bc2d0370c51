package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleIterator;
import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.BoundRules;

/** What a row's sum can be, given the bounds of its variables. */
final class RowActivity implements Serializable {
  private static final long serialVersionUID = 1;

  /** The terms whose variables are left, and the largest of their coefficients. */
  int terms;

  double largest;

  /** The sum of the fixed terms, and of their sizes. */
  double fixed;

  double fixedSize;

  private final Extreme minimum = new Extreme();
  private final Extreme maximum = new Extreme();

  /** One end of the range of the terms that are left. */
  private static final class Extreme implements Serializable {
    private static final long serialVersionUID = 1;
    double sum;
    double size;
    int infinite;

    void clear() {
      sum = 0;
      size = 0;
      infinite = 0;
    }

    void add(double term) {
      if (Double.isFinite(term)) {
        sum += term;
        size += Math.abs(term);
      } else {
        infinite++;
      }
    }

    void add(double factor, Extreme other) {
      sum += factor * other.sum;
      size += Math.abs(factor) * other.size;
      infinite += other.infinite;
    }

    /** The sum without one of its terms; {@code unbounded} where another term is infinite. */
    double without(double term, double unbounded) {
      return Double.isFinite(term)
          ? (infinite > 0 ? unbounded : sum - term)
          : (infinite > 1 ? unbounded : sum);
    }
  }

  /** Measures a row over this partition's variables. */
  RowActivity measure(Presolve presolve, int row) {
    terms = 0;
    largest = 0;
    fixed = 0;
    fixedSize = 0;
    minimum.clear();
    maximum.clear();
    SparseMatrix rows = presolve.rows;
    for (int e = rows.start()[row]; e < rows.start()[row + 1]; e++) {
      int j = rows.index()[e];
      double value = rows.value()[e];
      double atLower = value * presolve.problem.lower[j];
      double atUpper = value * presolve.problem.upper[j];
      if (presolve.isLeft(e)) {
        terms++;
        largest = Math.max(largest, Math.abs(value));
        minimum.add(value > 0 ? atLower : atUpper);
        maximum.add(value > 0 ? atUpper : atLower);
      } else if (value != 0) {
        fixed += atLower;
        fixedSize += Math.abs(atLower);
      }
    }
    return this;
  }

  /** Adds a multiple of another partition's part of the same row, or of a proxy. */
  void add(double factor, RowActivity other) {
    if (factor == 0) {
      return;
    }
    terms += other.terms;
    fixed += factor * other.fixed;
    fixedSize += Math.abs(factor) * other.fixedSize;
    minimum.add(factor, factor > 0 ? other.minimum : other.maximum);
    maximum.add(factor, factor > 0 ? other.maximum : other.minimum);
  }

  /** The range as numbers, for a message. */
  void writeTo(DoubleArrayList out) {
    out.add(terms);
    out.add(fixed);
    out.add(fixedSize);
    for (Extreme end : List.of(minimum, maximum)) {
      out.add(end.sum);
      out.add(end.size);
      out.add(end.infinite);
    }
  }

  RowActivity readFrom(DoubleIterator in) {
    terms = (int) in.nextDouble();
    fixed = in.nextDouble();
    fixedSize = in.nextDouble();
    for (Extreme end : List.of(minimum, maximum)) {
      end.sum = in.nextDouble();
      end.size = in.nextDouble();
      end.infinite = (int) in.nextDouble();
    }
    return this;
  }

  private double rounding(Extreme end) {
    return Presolve.ROUNDING * (end.size + fixedSize);
  }

  /** True where the row cannot be violated. */
  boolean isRedundant(double lower, double upper) {
    double rounding = Presolve.ROUNDING * fixedSize;
    return (Double.isInfinite(lower)
            || (minimum.infinite == 0 && fixed + minimum.sum >= lower - rounding))
        && (Double.isInfinite(upper)
            || (maximum.infinite == 0 && fixed + maximum.sum <= upper + rounding));
  }

  boolean minimumIs(double bound) {
    return reaches(minimum, bound);
  }

  boolean maximumIs(double bound) {
    return reaches(maximum, bound);
  }

  /** With far bounds, the rounding could be all the room that the row has. */
  private boolean reaches(Extreme end, double bound) {
    return end.infinite == 0
        && end.size < BoundRules.FAR
        && Math.abs(fixed + end.sum - bound) <= rounding(end);
  }

  /** True where a row that equals {@code target} keeps one of its variables within its bounds. */
  boolean implies(double target, double coefficient, double lower, double upper) {
    double least = coefficient * (coefficient > 0 ? lower : upper);
    double most = coefficient * (coefficient > 0 ? upper : lower);
    double room = target - fixed;
    return (Double.isInfinite(least)
            || (maximum.size < BoundRules.FAR
                && room - maximum.without(most, Double.POSITIVE_INFINITY) >= least))
        && (Double.isInfinite(most)
            || (minimum.size < BoundRules.FAR
                && room - minimum.without(least, Double.NEGATIVE_INFINITY) <= most));
  }
}
