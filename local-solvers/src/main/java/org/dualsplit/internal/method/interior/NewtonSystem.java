package org.dualsplit.internal.method.interior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's part of (H + Θ + ρ) dx + Aᵀdy = a, A dx − (Δ + δ) dy = b. Vectors hold the variables,
 * then the rows. Rounding makes the factor inexact, so it preconditions a few passes of generalised
 * conjugate residuals, which {@link NewtonSolver} steers.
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

  private ProximalWeights.Pair weights = new ProximalWeights.Pair(0, 0);

  // The first pass of a solve writes the solution itself, and this image of it.
  private final double[] firstImage;
  private final List<double[]> corrections = new ArrayList<>();
  private final List<double[]> images = new ArrayList<>();
  private boolean isFirstPass;

  // The weights of the two kinds of equation in the norm of a residual.
  private double variableWeight;
  private double rowWeight;

  NewtonSystem(ScaledProblem problem) {

    variables = problem.variables;
    size = problem.entities();
    diagonal = new double[size];
    rightSide = new double[size];
    firstImage = new double[size];
    solution = new double[size];
  }

  DistributedFactor factor() {
    return kkt.get().factor();
  }

  ProximalWeights.Pair weights() {
    return weights;
  }

  /** Adds ρ and δ to the diagonal that has been set, and returns the matrix to be factored. */
  KktSystem regularise(ProximalWeights.Pair added) {
    KktSystem matrix = kkt.get();
    weights = added;
    for (int j = 0; j < variables; j++) {
      diagonal[j] += added.primal();
    }
    for (int e = variables; e < size; e++) {
      diagonal[e] += added.dual();
    }
    matrix.setDiagonal(diagonal);
    return matrix;
  }

  void begin() {
    corrections.clear();
    images.clear();
    isFirstPass = true;
  }

  /** Errors of the given sizes in a and in b count as 1. */
  void weighErrors(double dualUnit, double primalUnit) {
    variableWeight = 1 / (dualUnit * dualUnit);
    rowWeight = 1 / (primalUnit * primalUnit);
  }

  void forward(Mailbox mailbox) {
    kkt.get().forward(rightSide, mailbox);
  }

  /** Finds a correction, and begins its image. */
  void backward(Mailbox mailbox, boolean sendsImage) {
    double[] correction = isFirstPass ? solution : new double[solution.length];
    double[] image = isFirstPass ? firstImage : new double[size];
    corrections.add(correction);
    images.add(image);
    kkt.get().backward(rightSide, correction, image, mailbox);
    if (sendsImage) {
      kkt.get().sendImage(mailbox);
    }
  }

  /** The first correction is taken whole, so its image leaves the right side in the same pass. */
  void completeImage(Mailbox mailbox, boolean wasSent) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    if (wasSent) {
      kkt.get().receiveImage(image, mailbox);
    }
    if (!isFirstPass) {
      for (int e = 0; e < size; e++) {
        image[e] += (e < variables ? diagonal[e] : -diagonal[e]) * correction[e];
      }
      return;
    }
    for (int e = 0; e < variables; e++) {
      rightSide[e] -= image[e] + diagonal[e] * correction[e];
    }
    for (int e = variables; e < size; e++) {
      rightSide[e] -= image[e] - diagonal[e] * correction[e];
    }
    corrections.clear();
    images.clear();
    isFirstPass = false;
  }

  private static void add(double multiple, double[] from, double[] to) {
    Kernels.scalar().add(to.length, multiple, from, 0, to, 0);
  }

  private double dot(double[] first, double[] second) {
    return variableWeight * dot(first, second, 0, variables)
        + rowWeight * dot(first, second, variables, size);
  }

  private static double dot(double[] first, double[] second, int from, int to) {
    // Each sum waits for its last addition, so four are faster than one.
    double[] sums = new double[4];
    int e = from;
    for (; e + 4 <= to; e += 4) {
      sums[0] += first[e] * second[e];
      sums[1] += first[e + 1] * second[e + 1];
      sums[2] += first[e + 2] * second[e + 2];
      sums[3] += first[e + 3] * second[e + 3];
    }
    for (; e < to; e++) {
      sums[0] += first[e] * second[e];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
  }

  /** The squares of what is left of a, and of b. */
  ProximalWeights.Pair error() {
    return squares(rightSide);
  }

  private ProximalWeights.Pair squares(double[] vector) {
    return new ProximalWeights.Pair(
        dot(vector, vector, 0, variables), dot(vector, vector, variables, size));
  }

  /** The squares of ρ dx and δ dy, which a step leaves of the residuals. */
  ProximalWeights.Pair leftByWeights() {
    return squares(solution).times(weights.primal(), weights.dual());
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

  /** Adds a multiple of the newest correction, and rescales it. */
  void applyCorrection(double rescale, double multiple) {
    double[] correction = corrections.get(images.size() - 1);
    double[] image = images.get(images.size() - 1);
    add(multiple, correction, solution);
    add(-multiple, image, rightSide);
    for (double[] vector : List.of(correction, image)) {
      for (int e = 0; e < vector.length; e++) {
        vector[e] *= rescale;
      }
    }
  }

  @Override
  public long bytes() {
    return kkt.bytes() + (32L + 16L * images.size()) * size;
  }
}
