package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PackedInts;
import org.jspecify.annotations.Nullable;

/**
 * Conjugate gradients on a Schur complement that is too large to form, with a {@link
 * ComplementPreconditioner}. Each worker multiplies by its own term, which is nearly all of the
 * work. The holder keeps the recurrence, so that a step needs no word from the driver.
 */
public final class ComplementIteration implements SizedState {
  private static final long serialVersionUID = 1;

  /** The steps of one job. Those after convergence cost only their empty exchanges. */
  private static final int STEPS_PER_JOB = 8;

  private final int[][] positionsOf;
  private final double[] solution;
  private final double[] direction;
  private final ComplementPreconditioner preconditioner;
  private double[] residual = new double[0];
  private double product;
  private int steps;
  private double tolerance;
  private boolean converged;

  ComplementIteration(int[][] positionsOf, int size, Kernels kernels) {
    preconditioner = new ComplementPreconditioner(kernels);
    this.positionsOf = positionsOf;
    solution = new double[size];
    direction = new double[size];
  }

  /**
   * Adds the preconditioner to a job, after the local factors.
   *
   * @param budget for its factor; null where the diagonal will do
   */
  public static void addPreconditioner(
      Job<ComplementTerm> job, SymbolicFactor.@Nullable FactorBudget budget) {
    job.then((term, mailbox) -> send(term.diagonal(), mailbox))
        .exchange()
        .then(
            (term, mailbox) ->
                onHolder(term, iteration -> iteration.setDiagonal(budget != null, mailbox)));
    if (budget != null) {
      job.exchange()
          .then(ComplementIteration::sendCouplings)
          .exchange()
          .then(
              (term, mailbox) ->
                  onHolder(term, iteration -> iteration.factorCouplings(budget, mailbox)));
    }
  }

  private void setDiagonal(boolean sendsScales, Mailbox mailbox) {
    double[] scale = preconditioner.setDiagonal(sum(mailbox));
    if (sendsScales) {
      SchurComplement.sendRows(scale, positionsOf, 1, mailbox);
    }
  }

  private static void sendCouplings(ComplementTerm term, Mailbox mailbox) {
    for (SchurComplement.HeldSolution scale :
        mailbox.received(SchurComplement.HeldSolution.class)) {
      mailbox.send(FactorAnalysis.HOLDER, term.strongestCouplings(scale.numbers()));
    }
  }

  private void factorCouplings(SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    StrongCouplings all =
        new StrongCouplings(ComplementPreconditioner.MAX_COUPLINGS_PER_ROW * solution.length);
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof StrongCouplings.CouplingList part) {
        int[] positions = positionsOf[message.from()];
        for (int k = 0; k < part.keys().length; k++) {
          all.add(
              positions[PackedInts.high(part.keys()[k])],
              positions[PackedInts.low(part.keys()[k])],
              part.values()[k]);
        }
      }
    }
    preconditioner.factor(all.largestFirst(), budget);
  }

  /**
   * Solves for the right side that the job's {@link DistributedFactor#forward} sends, until no
   * entry of the residual exceeds the tolerance, or a tenth of the largest at the start. Returns
   * the steps taken.
   */
  public static int solve(
      WorkerGroup<ComplementTerm> workers,
      Job<ComplementTerm> first,
      double tolerance,
      IntPredicate mayGoOn) {
    Job<ComplementTerm> job =
        first
            .exchange()
            .then(
                (term, mailbox) ->
                    onHolder(term, iteration -> iteration.begin(tolerance, mailbox)));
    while (true) {
      for (int step = 0; step < STEPS_PER_JOB; step++) {
        job.then((term, mailbox) -> onHolder(term, iteration -> iteration.sendDirection(mailbox)))
            .exchange()
            .then(ComplementIteration::multiply)
            .exchange()
            .then((term, mailbox) -> onHolder(term, iteration -> iteration.advance(mailbox)));
      }
      double[] state =
          job.sum(
              (term, mailbox) -> {
                double[] report = new double[2];
                onHolder(term, iteration -> report[0] = iteration.steps);
                onHolder(term, iteration -> report[1] = iteration.converged ? 1 : 0);
                return report;
              });
      if (state[1] > 0 || !mayGoOn.test((int) state[0])) {
        return (int) state[0];
      }
      job = workers.job();
    }
  }

  private static void onHolder(ComplementTerm term, Consumer<ComplementIteration> work) {
    if (term.factor.iteration.isSet()) {
      work.accept(term.factor.iteration.get());
    }
  }

  private static void send(double[] terms, Mailbox mailbox) {
    mailbox.send(FactorAnalysis.HOLDER, new SchurComplement.HeldTerms(terms));
  }

  private static void multiply(ComplementTerm term, Mailbox mailbox) {
    for (SchurComplement.HeldSolution vector :
        mailbox.received(SchurComplement.HeldSolution.class)) {
      send(term.multiply(vector.numbers()), mailbox);
    }
  }

  private double[] sum(Mailbox mailbox) {
    return SchurComplement.sumTerms(mailbox, positionsOf, solution.length, 1);
  }

  private void begin(double wanted, Mailbox mailbox) {
    residual = sum(mailbox);
    tolerance = Math.min(wanted, 0.1 * Arrays.stream(residual).map(Math::abs).max().orElse(0));
    Arrays.fill(solution, 0);
    Arrays.fill(direction, 0);
    product = 1;
    steps = 0;
    nextDirection();
  }

  private void nextDirection() {
    double[] preconditioned = preconditioner.solve(residual);
    double next = 0;
    converged = true;
    for (int i = 0; i < residual.length; i++) {
      next += residual[i] * preconditioned[i];
      converged &= !(Math.abs(residual[i]) > tolerance);
    }
    for (int i = 0; i < residual.length; i++) {
      direction[i] = preconditioned[i] + next / product * direction[i];
    }
    product = next;
  }

  private void sendDirection(Mailbox mailbox) {
    if (!converged) {
      SchurComplement.sendRows(direction, positionsOf, 1, mailbox);
    }
  }

  private void advance(Mailbox mailbox) {
    if (converged) {
      return;
    }
    double[] image = sum(mailbox);
    double curvature = 0;
    for (int i = 0; i < image.length; i++) {
      curvature += image[i] * direction[i];
    }
    steps++;
    // Where rounding has cost the complement its definiteness, no step can gain more.
    converged = !(curvature > 0);
    if (!converged) {
      Kernels.scalar().add(image.length, product / curvature, direction, 0, solution, 0);
      Kernels.scalar().add(image.length, -product / curvature, image, 0, residual, 0);
      nextDirection();
    }
  }

  void sendSolution(Mailbox mailbox) {
    SchurComplement.sendRows(solution, positionsOf, 1, mailbox);
  }

  @Override
  public long bytes() {
    return 24L * solution.length
        + preconditioner.bytes()
        + Arrays.stream(positionsOf).mapToLong(list -> 4L * list.length).sum();
  }
}
