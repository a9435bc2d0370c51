package org.dualsplit.internal.method.primal;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The test that a quadratic objective is convex. A semidefinite Hessian whose entries were rounded
 * is often slightly indefinite. It is accepted if a shift of the diagonal within that rounding
 * makes it definite. The methods apply the shift as a proximal term, so the answer is to the
 * written problem.
 */
public final class ConvexityCheck {
  /** A relative shift this small is below the methods' own regularisation, and draws no warning. */
  private static final double NEGLIGIBLE = 1e-7;

  /** The relative rounding of six significant digits, which C's %g writes. */
  private static final double SIGNIFICANT_ROUNDING = 5e-6;

  /** Entries with fewer decimal places are taken as exact, and those with more as not cut short. */
  private static final int MIN_PLACES = 3;

  private static final int MAX_PLACES = 12;

  /**
   * Shifts to try, as fractions of the most that rounding could call for, by Gershgorin's theorem.
   */
  private static final double[] SHARES = {1 / 256.0, 1 / 64.0, 1 / 16.0, 1 / 4.0, 0.9};

  private final CommonWorkerState worker;
  private final LocalVariables variables;
  private final SparseMatrix cross;
  private final double maxEntries;

  /** The largest shift of a variable's quadratic term; 0 where none is needed. */
  public record Adjustment(double shift, String variable) implements Serializable {
    public String warning() {
      return String.format(
          Locale.ROOT,
          "the cross terms are indefinite, but only by as much as rounding them explains; the steps"
              + " use a diagonal shift of up to %.1e (variable '%s')",
          shift,
          variable);
    }
  }

  private ConvexityCheck(CommonWorkerState worker, double maxEntries) {
    this.worker = worker;
    this.maxEntries = maxEntries;
    variables = worker.problem().variables();
    cross = worker.problem().cross();
  }

  /**
   * Sets the worker's diagonal shifts. Refuses, naming a variable, a Hessian that no such shift
   * makes definite.
   */
  public static Adjustment require(CommonWorkerState worker, boolean maximises, double maxEntries) {
    ConvexityCheck test = new ConvexityCheck(worker, maxEntries);
    Adjustment largest = new Adjustment(0, "");
    for (int[] block : HessianBlocks.of(worker.problem())) {
      double[] shifts = test.shifts(block, maximises);
      for (int i = 0; i < shifts.length; i++) {
        worker.setDiagonalShift(block[i], shifts[i]);
        if (shifts[i] > largest.shift) {
          largest = new Adjustment(shifts[i], test.variables.names().get(block[i]));
        }
      }
    }
    return largest;
  }

  /** Empty where the block is semidefinite as it is. */
  private double[] shifts(int[] block, boolean maximises) {
    double[] quadratic = PrimitiveArrays.select(variables.quadratic(), block);
    if (IntStream.range(0, block.length)
        .allMatch(i -> quadratic[i] >= HessianBlocks.offDiagonal(cross, block[i]))) {
      return new double[0];
    }
    SymbolicFactor shape = order(block);
    int culprit = factor(block, shape, Arrays.stream(quadratic).map(q -> NEGLIGIBLE * q).toArray());
    if (culprit < 0) {
      return new double[0];
    }
    double[] rounding = rounding(block);
    for (double share : SHARES) {
      double[] shifts = Arrays.stream(rounding).map(error -> share * error).toArray();
      if (factor(block, shape, shifts) < 0) {
        return shifts;
      }
    }
    throw new BadInputException(
        "the objective is not "
            + (maximises ? "concave" : "convex")
            + ": the cross terms of variable '"
            + variables.names().get(block[culprit])
            + "' outweigh the quadratic terms");
  }

  private interface HessianVisitor {
    void accept(int row, int column, double value);
  }

  private void forEachBelowDiagonal(int[] block, HessianVisitor visitor) {
    for (int i = 0; i < block.length; i++) {
      int end = cross.start()[block[i] + 1];
      for (int e = cross.start()[block[i]]; e < end && cross.index()[e] < block[i]; e++) {
        visitor.accept(i, Arrays.binarySearch(block, cross.index()[e]), cross.value()[e]);
      }
    }
  }

  private SymbolicFactor order(int[] block) {
    SparsityPattern pattern = new SparsityPattern(block.length);
    forEachBelowDiagonal(block, (row, column, value) -> pattern.addEdge(row, column));
    SymbolicFactor shape = SymbolicFactor.of(pattern, maxEntries);
    if (shape == null) {
      throw new BadInputException(
          "the cross terms round variable '"
              + variables.names().get(block[0])
              + "' are too many to prove convex in this memory; give the workers more");
    }
    return shape;
  }

  /** The place in the block of a pivot that is not positive; negative where there is none. */
  private int factor(int[] block, SymbolicFactor shape, double[] shifts) {
    SparseCholesky cholesky = new SparseCholesky(shape, worker.kernels(), node -> false);
    for (int i = 0; i < block.length; i++) {
      cholesky.add(i, i, variables.quadratic()[block[i]] + shifts[i]);
    }
    forEachBelowDiagonal(block, cholesky::add);
    return cholesky.factor(0, 1);
  }

  /** For each row of the block, the sum of the errors that rounding may have left in it. */
  private double[] rounding(int[] block) {
    double[] quadratic = PrimitiveArrays.select(variables.quadratic(), block);
    DoubleArrayList entries = new DoubleArrayList();
    Arrays.stream(quadratic).forEach(entries::add);
    forEachBelowDiagonal(block, (row, column, value) -> entries.add(value));
    double halfUnit = lastDecimalPlace(entries.toDoubleArray()) / 2;
    double[] errors = new double[block.length];
    Arrays.setAll(
        errors,
        i ->
            halfUnit * (1 + cross.length(block[i]))
                + SIGNIFICANT_ROUNDING
                    * (quadratic[i] + HessianBlocks.offDiagonal(cross, block[i])));
    return errors;
  }

  /** The unit of the decimal place at which all entries end; 0 where they do not look rounded. */
  private static double lastDecimalPlace(double[] entries) {
    double largest = Arrays.stream(entries).map(Math::abs).max().orElse(0);
    for (int places = 0; places <= MAX_PLACES; places++) {
      double scale = Math.pow(10, places);
      if (Arrays.stream(entries).allMatch(entry -> Math.rint(entry * scale) / scale == entry)) {
        // A matrix with under two digits in its largest entry is more likely wrong than rounded.
        return places >= MIN_PLACES && largest * scale >= 10 ? 1 / scale : 0;
      }
    }
    return 0;
  }
}
