package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's part of (H + Θ) dx + Aᵀdy = a, A dx − Δ dy = b. Vectors hold the variables, then the
 * rows. The factor is of a regularised system, and preconditions the true one in a few passes of
 * generalised conjugate residuals, which {@link NewtonSolver} steers.
 */
final class NewtonSystem implements SizedState {
  private static final long serialVersionUID = 1;

  private final int variables;
  private final int size;

  /** H's diagonal plus Θ, then Δ. */
  final double[] diagonal;

  /** The right side, and after a solve what is left of it. */
  final double[] rightSide;

  /** dx, then dy. */
  final double[] solution;

  final Holder<KktSystem> kkt = new Holder<>();

  /** What the factor adds to each own row's diagonal. */
  private final double[] rowShifts;

  private double variableShift;

  // The first pass of a solve writes the solution itself, and this image of it.
  private final double[] firstImage;
  private final List<double[]> corrections = new ArrayList<>();
  private final List<double[]> images = new ArrayList<>();
  private boolean isFirstPass;

  // The weights of the two kinds of equation in the norm of a residual.
  private double variableWeight;
  private double rowWeight;

  /** The right side, while a refinement borrows its place. */
  private double[] savedRightSide = new double[0];

  NewtonSystem(ScaledProblem problem) {

    variables = problem.variables;
    size = problem.entities();
    diagonal = new double[size];
    rightSide = new double[size];
    firstImage = new double[size];
    solution = new double[size];
    rowShifts = new double[problem.ownRows];
  }

  DistributedFactor factor() {
    return kkt.get().factor();
  }

  /**
   * What the factor adds to the diagonal.
   *
   * @param relative true where {@code dual} is a fraction of the row's diagonal in the factor
   */
  record Regularisation(double primal, double dual, boolean relative) implements Serializable {}

  /** Gives the matrix that is factored the diagonal that has been set, and returns it. */
  KktSystem regularise(Regularisation added) {
    KktSystem matrix = kkt.get();
    variableShift = added.primal;
    for (int j = 0; j < variables; j++) {
      matrix.setVariableDiagonal(j, diagonal[j] + added.primal);
    }
    for (int i = 0; i < rowShifts.length; i++) {
      rowShifts[i] = added.relative ? added.dual * matrix.weightedSquare(i) : added.dual;
      matrix.setRowDiagonal(i, diagonal[variables + i] + rowShifts[i]);
    }
    return matrix;
  }

  /** Errors of the given sizes in a and in b count as 1. */
  void begin(double dualUnit, double primalUnit) {
    variableWeight = 1 / (dualUnit * dualUnit);
    rowWeight = 1 / (primalUnit * primalUnit);
    corrections.clear();
    images.clear();
    isFirstPass = true;
  }

  void forward(Mailbox mailbox) {
    kkt.get().forward(rightSide, mailbox);
  }

  /** Finds a correction, and begins its image. */
  void backward(Mailbox mailbox) {
    double[] correction = isFirstPass ? solution : new double[solution.length];
    double[] image = isFirstPass ? firstImage : new double[size];
    isFirstPass = false;
    corrections.add(correction);
    images.add(image);
    kkt.get().backward(rightSide, correction, image, mailbox);
  }

  void completeImage(Mailbox mailbox) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    kkt.get().completeImage(image, mailbox);
    for (int e = 0; e < variables; e++) {
      image[e] += diagonal[e] * correction[e];
    }
    for (int e = variables; e < size; e++) {
      image[e] -= diagonal[e] * correction[e];
    }
  }

  /** Replaces the right side by the residual of the newest correction in the regularised system. */
  void beginRefinement() {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    savedRightSide = rightSide.clone();
    for (int e = 0; e < size; e++) {
      rightSide[e] -= image[e] - (e < variables ? 0 : rowShifts[e - variables] * correction[e]);
    }
  }

  void endRefinement() {
    int last = images.size() - 1;
    add(1, corrections.remove(last), corrections.get(last - 1));
    add(1, images.remove(last), images.get(last - 1));
    System.arraycopy(savedRightSide, 0, rightSide, 0, size);
    savedRightSide = new double[0];
  }

  private static void add(double multiple, double[] from, double[] to) {
    Kernels.scalar().add(to.length, multiple, from, 0, to, 0);
  }

  private double dot(double[] first, double[] second) {
    double ofVariables = 0;
    for (int e = 0; e < variables; e++) {
      ofVariables += first[e] * second[e];
    }
    double ofRows = 0;
    for (int e = variables; e < size; e++) {
      ofRows += first[e] * second[e];
    }
    return variableWeight * ofVariables + rowWeight * ofRows;
  }

  /**
   * The squared error of a first pass, and its parts from each regularisation and from rounding.
   */
  record SolveError(double total, double fromPrimal, double fromDual, double fromRounding)
      implements Serializable {
    SolveError plus(SolveError other) {
      return new SolveError(
          total + other.total,
          fromPrimal + other.fromPrimal,
          fromDual + other.fromDual,
          fromRounding + other.fromRounding);
    }
  }

  /** Takes the first correction whole. */
  SolveError endFirstPass() {
    corrections.clear();
    images.clear();
    double[] ofVariables = subtractFirstImage(0, variables, e -> variableShift);
    double[] ofRows = subtractFirstImage(variables, size, e -> -rowShifts[e - variables]);
    return new SolveError(
        variableWeight * ofVariables[0] + rowWeight * ofRows[0],
        variableWeight * ofVariables[1],
        rowWeight * ofRows[1],
        variableWeight * ofVariables[2] + rowWeight * ofRows[2]);
  }

  /** Returns the squares of the residual, of the part that the shifts explain, and of the rest. */
  private double[] subtractFirstImage(int from, int to, IntToDoubleFunction shift) {
    double whole = 0;
    double explained = 0;
    double rest = 0;
    for (int e = from; e < to; e++) {
      double left = rightSide[e] - firstImage[e];
      double expected = shift.applyAsDouble(e) * solution[e];
      rightSide[e] = left;
      whole += left * left;
      explained += expected * expected;
      rest += (left - expected) * (left - expected);
    }
    return new double[] {whole, explained, rest};
  }

  /** The newest image's products with the earlier ones. */
  double[] project() {
    double[] along = new double[images.size() - 1];
    Arrays.setAll(along, i -> dot(images.get(i), images.get(along.length)));
    return along;
  }

  /** Returns the new image's products with itself and with the right side. */
  double[] orthogonalise(double[] along) {
    double[] image = images.get(along.length);
    for (int i = 0; i < along.length; i++) {
      add(-along[i], images.get(i), image);
      add(-along[i], corrections.get(i), corrections.get(along.length));
    }
    return new double[] {dot(image, image), dot(image, rightSide)};
  }

  /** Adds a multiple of the newest correction, rescales it, and returns the squared error. */
  double[] applyCorrection(double rescale, double multiple) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    add(multiple, correction, solution);
    add(-multiple, image, rightSide);
    for (double[] vector : List.of(correction, image)) {
      for (int e = 0; e < vector.length; e++) {
        vector[e] *= rescale;
      }
    }
    return new double[] {dot(rightSide, rightSide)};
  }

  @Override
  public long bytes() {
    return kkt.bytes() + (32L + 16L * images.size()) * size;
  }
}
