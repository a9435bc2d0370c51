package org.dualsplit.internal.method;

import java.io.Serializable;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Makes equalities of the bounds that bind at a linear scenario's optimum, which leaves its optimal
 * face. Variables are fixed first, and a row is then judged by the terms that can still move. Under
 * 0 ≤ x ≤ 10⁻⁹ y both bounds seem to bind, and fixing both would force y to 0.
 */
final class BindingBounds implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double INF = Double.POSITIVE_INFINITY;

  private final CommonWorkerState worker;
  private final OptimalFace face;
  private final LocalSolution optimum;
  private final int steps;

  // By row held and step: Σ value² over the variables that can move, and one other sum.
  private final double[] squares;
  private final double[] sums;

  // By variable and step: its binding rows that have no other term, and the sum of their bounds.
  private final double[] singletonRows;
  private final double[] singletonBounds;

  BindingBounds(CommonWorkerState worker, OptimalFace face, LocalSolution optimum) {
    this.worker = worker;
    this.face = face;
    this.optimum = optimum;
    steps = worker.problem().steps();
    squares = new double[worker.problem().rows().count() * steps];
    sums = new double[squares.length];
    singletonRows = new double[worker.problem().variables().count() * steps];
    singletonBounds = new double[singletonRows.length];
  }

  static void fix(Job<BindingBounds> job) {
    job.then(BindingBounds::sendNorms)
        .exchange()
        .then(BindingBounds::sendSingletonRows)
        .exchange()
        .then(BindingBounds::sendSingletonBounds)
        .exchange()
        .then(BindingBounds::fixVariables)
        .exchange()
        .then(BindingBounds::fixRows);
  }

  private void sendNorms(Mailbox mailbox) {
    double[] ones = PrimitiveArrays.filledDoubles(singletonRows.length, 1);
    sendSums(ones, BlockSparseMatrix.CoefficientForm.ABSOLUTE, ones, mailbox);
  }

  private void sendSums(
      double[] canMove, BlockSparseMatrix.CoefficientForm form, double[] values, Mailbox mailbox) {
    worker.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SQUARED, canMove, squares, 1);
    worker.matrix().multiplyHome(form, values, sums, 1);
    worker.halo().sendPartials(HaloExchange.RowSet.ALL_ROWS, 0, squares, steps, mailbox);
    worker.halo().sendPartials(HaloExchange.RowSet.ALL_ROWS, 1, sums, steps, mailbox);
  }

  private void receiveSums(PieceTerm term, Mailbox mailbox) {
    worker
        .halo()
        .addPartials(HaloExchange.RowSet.ALL_ROWS, 0, PieceTerm.SQUARED, squares, steps, mailbox);
    worker.halo().addPartials(HaloExchange.RowSet.ALL_ROWS, 1, term, sums, steps, mailbox);
  }

  /**
   * Modelling tools write a variable's bounds as rows, whose 1-norm is their 2-norm. Each that
   * binds gets 1 / value² in place of its square, and the others 0.
   */
  private void sendSingletonRows(Mailbox mailbox) {
    receiveSums(PieceTerm.ABSOLUTE, mailbox);
    for (int i = 0; i < optimum.activities().length; i++) {
      double norm = Math.sqrt(squares[i]);
      boolean fixes =
          sums[i] <= (1 + OptimalFace.ROUNDING) * norm && binds(i, optimum.activities()[i], norm);
      sums[i] = fixes ? pricedBound(i) / squares[i] : 0;
      squares[i] = fixes ? 1 / squares[i] : 0;
    }
    worker.halo().sendToGhosts(squares, steps, mailbox);
    worker.halo().sendToProxies(PieceTerm.SQUARED, squares, steps, mailbox);
  }

  private void sendSingletonBounds(Mailbox mailbox) {
    worker.halo().receiveCopies(squares, steps, mailbox);
    worker.halo().receiveAtProxies(squares, steps, mailbox);
    worker
        .matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SQUARED, squares, singletonRows, 1);
    worker.halo().sendCopies(sums, steps, mailbox);
  }

  private void fixVariables(Mailbox mailbox) {
    worker.halo().receiveCopies(sums, steps, mailbox);
    worker
        .matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, sums, singletonBounds, 1);
    LoadedScenarios data = worker.scenarios();
    double[] canMove = new double[singletonRows.length];
    double[] values = new double[singletonRows.length];
    for (int j = 0; j < optimum.reducedCosts().length; j++) {
      double cost = optimum.reducedCosts()[j];
      double bound = cost > 0 ? data.lower[j] : cost < 0 ? data.upper[j] : INF;
      long rows = Math.round(singletonRows[j]);
      if (Double.isInfinite(bound) && rows > 0) {
        bound = ScalarFunctions.clip(singletonBounds[j] / rows, data.lower[j], data.upper[j]);
      }
      if (Double.isFinite(bound)) {
        data.lower[j] = bound;
        data.upper[j] = bound;
      }
      canMove[j] = data.lower[j] < data.upper[j] ? 1 : 0;
      values[j] = ScalarFunctions.clip(optimum.point().values()[j], data.lower[j], data.upper[j]);
    }
    sendSums(canMove, BlockSparseMatrix.CoefficientForm.SIGNED, values, mailbox);
  }

  /** A row that can move only by rounding is dropped, since it would magnify that rounding. */
  private void fixRows(Mailbox mailbox) {
    receiveSums(PieceTerm.SIGNED, mailbox);
    LoadedScenarios data = worker.scenarios();
    for (int i = 0; i < optimum.activities().length; i++) {
      double norm = Math.sqrt(squares[i]);
      if (norm <= OptimalFace.ROUNDING * Math.sqrt(worker.squaredRowNorms()[i])) {
        data.rowLower[i] = -INF;
        data.rowUpper[i] = INF;
      } else if (binds(i, sums[i], norm)) {
        double bound = pricedBound(i);
        data.rowLower[i] = bound;
        data.rowUpper[i] = bound;
      }
    }
  }

  private double pricedBound(int row) {
    LoadedScenarios data = worker.scenarios();
    return optimum.point().prices()[row] > 0 ? data.rowLower[row] : data.rowUpper[row];
  }

  /** True where a row's price outweighs its slack, each against its typical size. */
  private boolean binds(int row, double activity, double norm) {
    double price = optimum.point().prices()[row];
    double slack = Math.signum(price) * (activity - pricedBound(row));
    return Math.abs(price) * norm / face.slope()
        > Math.max(OptimalFace.ROUNDING, slack / (face.quantity() * norm + Math.abs(activity)));
  }
}
