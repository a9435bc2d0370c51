package org.dualsplit.internal.method;

import java.util.Arrays;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.SizedState;

/**
 * What every method needs of one partition's problem. After set-up only the values of coefficients
 * change, and the rows' norms stay those of the base matrix.
 */
final class PreparedProblem implements SizedState {
  private static final long serialVersionUID = 1;

  final Persisted<LocalProblem> problem;
  final Kernels kernels;
  final ConstraintMatrix matrix;

  /** Set-up fills in this and the norms, with the neighbours' help. */
  final PartitionBoundary boundary;

  /**
   * The squared 2-norm of each row held, at each step; 1 for an empty row. A proxy's is such that
   * its column keeps its norm once rows are scaled to unit length.
   */
  final double[] squaredRowNorms;

  /** By variable, what its quadratic term lacks for a definite Hessian; empty where none does. */
  double[] diagonalShifts = new double[0];

  PreparedProblem(Persisted<LocalProblem> problem, Kernels kernels) {
    this.problem = problem;
    this.kernels = kernels;
    matrix = new ConstraintMatrix(problem, kernels);
    int rows = problem.get().rows().count();
    boundary = new PartitionBoundary(new boolean[rows], new boolean[rows], new double[rows]);
    squaredRowNorms = new double[rows * problem.get().steps()];
  }

  /** Adds to a job the two exchanges that sum each row's norm and copy it to the ghosts. */
  static void computeRowNorms(Job<PreparedProblem> job) {
    job.then(PreparedProblem::sendPartialNorms)
        .exchange()
        .then(PreparedProblem::sumNorms)
        .exchange()
        .then(PreparedProblem::receiveNorms);
  }

  private void sendPartialNorms(Mailbox mailbox) {
    double[] ones = new double[problem.get().variables().count() * problem.get().steps()];
    Arrays.fill(ones, 1);
    double[] squared = squaredRowNorms;
    matrix.multiplyHome(BlockSparseMatrix.CoefficientForm.SQUARED, ones, squared, 1);
    matrix.halo().sendPartials(squared, problem.get().steps(), mailbox);
  }

  private void sumNorms(Mailbox mailbox) {
    double[] squared = squaredRowNorms;
    matrix.halo().addPartials(PieceTerm.SQUARED, squared, problem.get().steps(), mailbox);
    Arrays.setAll(squared, i -> squared[i] > 0 ? squared[i] : 1);
    int steps = problem.get().steps();
    matrix.halo().sendToGhosts(squared, steps, mailbox);
    double[] scaled =
        problem
            .get()
            .routes()
            .pieces()
            .sums((coefficient, norm) -> coefficient * coefficient / norm, squared, steps);
    matrix
        .halo()
        .sendToProxies(Arrays.stream(scaled).map(sum -> 1 / sum).toArray(), steps, mailbox);
  }

  private void receiveNorms(Mailbox mailbox) {
    matrix.halo().receiveCopies(squaredRowNorms, problem.get().steps(), mailbox);
    matrix.halo().receiveAtProxies(squaredRowNorms, problem.get().steps(), mailbox);
  }

  @Override
  public long bytes() {
    return problem.get().bytes()
        + matrix.bytes()
        + boundary.bytes()
        + 8L * problem.get().rows().count() * problem.get().steps();
  }
}
