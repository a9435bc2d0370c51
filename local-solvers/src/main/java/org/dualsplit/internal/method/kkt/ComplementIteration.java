package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.kkt.SumTree.HeldVector;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Conjugate gradients on a Schur complement that is too large to form, with a {@link
 * ComplementPreconditioner} and, where variables are shared, a {@link ConstraintPreconditioner}.
 * Each worker multiplies by its own term, which is nearly all of the work. The holder keeps the
 * recurrence, so that a step needs no word from the driver. A {@link SumTree} lies between them.
 */
public final class ComplementIteration implements SizedState {
  private static final long serialVersionUID = 1;

  /** The steps of one job. Those after convergence cost only their empty exchanges. */
  private static final int STEPS_PER_JOB = 8;

  private final SumTree.SumNode root;

  /** The positions of the shared variables. */
  private final int[] variables;

  private final Kernels kernels;
  private final double[] solution;
  private final double[] direction;
  private final ComplementPreconditioner preconditioner;

  /** Null where no variable is shared. */
  private @Nullable ConstraintPreconditioner constraints;

  private double[] residual = new double[0];
  private double product;
  private int steps;
  private double tolerance;
  private boolean converged;

  ComplementIteration(SumTree.SumNode root, boolean[] negative, Kernels kernels) {
    this.root = root;
    this.kernels = kernels;
    variables =
        IntStream.range(0, negative.length).filter(position -> negative[position]).toArray();
    preconditioner = new ComplementPreconditioner(kernels);
    solution = new double[negative.length];
    direction = new double[negative.length];
  }

  /**
   * Adds the preconditioner to a job, after {@link DistributedFactor#factorLocalForIteration}.
   *
   * @param budget for its factor; null where the diagonal will do
   * @param wasSlow true where the last one needed too many steps
   */
  public static void addPreconditioner(
      Job<DistributedFactor> job,
      FactorCost cost,
      SymbolicFactor.@Nullable FactorBudget budget,
      boolean wasSlow) {
    int levels = cost.sumLevels();
    job.then(
        (factor, mailbox) -> send(factor, new HeldVector(factor.term.get().diagonal()), mailbox));
    SumTree.addAscent(job, levels)
        .then(
            (factor, mailbox) ->
                onHolder(
                    factor, iteration -> iteration.setDiagonal(budget != null, wasSlow, mailbox)));
    if (budget != null) {
      SumTree.addDescent(job, levels).then(ComplementIteration::sendCouplings);
      SumTree.addAscent(job, levels)
          .then(
              (factor, mailbox) ->
                  onHolder(factor, iteration -> iteration.factorCouplings(budget, mailbox)));
    }
    if (cost.complement().variables() > 0) {
      job.then(
          (factor, mailbox) -> {
            ComplementTerm term = factor.term.get();
            send(
                factor,
                new SumTree.VariableColumns(term.variables(), term.variableColumns()),
                mailbox);
          });
      SumTree.addAscent(job, levels)
          .then(
              (factor, mailbox) -> onHolder(factor, iteration -> iteration.addVariables(mailbox)));
    }
  }

  private void setDiagonal(boolean wantsCouplings, boolean wasSlow, Mailbox mailbox) {
    double[] diagonal = root.sumVectors(mailbox);
    Arrays.stream(variables).forEach(position -> diagonal[position] = 0);
    double[] scale = preconditioner.setDiagonal(diagonal);
    if (wantsCouplings) {
      double perRow = preconditioner.chooseCouplings(wasSlow);
      root.sendToChildren(scale, some -> new SumTree.CouplingRequest(some, perRow), mailbox);
    }
  }

  private static void sendCouplings(DistributedFactor factor, Mailbox mailbox) {
    for (SumTree.CouplingRequest request : mailbox.received(SumTree.CouplingRequest.class)) {
      send(
          factor,
          new SumTree.FoundCouplings(
              factor.term.get().strongestCouplings(request.scale(), request.perRow()),
              request.perRow()),
          mailbox);
    }
  }

  private void factorCouplings(SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    preconditioner.factor(root.sumCouplings(preconditioner.couplings(), mailbox), budget);
  }

  private void addVariables(Mailbox mailbox) {
    constraints =
        new ConstraintPreconditioner(
            variables, root.sumColumns(mailbox).columns(), preconditioner, kernels);
  }

  /**
   * Solves for the right side that the job's {@link DistributedFactor#forward} sends, until no
   * entry of the residual exceeds the tolerance, or a tenth of the largest at the start. Returns
   * the steps taken. {@link #addSolution} follows.
   */
  public static int solve(
      WorkerGroup<DistributedFactor> workers,
      Job<DistributedFactor> first,
      FactorCost cost,
      double tolerance,
      IntPredicate mayGoOn) {
    Job<DistributedFactor> job =
        SumTree.addAscent(first, cost.sumLevels())
            .then(
                (factor, mailbox) ->
                    onHolder(factor, iteration -> iteration.begin(tolerance, mailbox)));
    while (true) {
      for (int step = 0; step < STEPS_PER_JOB; step++) {
        job.then(
            (factor, mailbox) -> onHolder(factor, iteration -> iteration.sendDirection(mailbox)));
        SumTree.addDescent(job, cost.sumLevels()).then(ComplementIteration::multiply);
        SumTree.addAscent(job, cost.sumLevels())
            .then((factor, mailbox) -> onHolder(factor, iteration -> iteration.advance(mailbox)));
      }
      double[] state =
          job.sum(
              (factor, mailbox) -> {
                double[] report = new double[2];
                onHolder(factor, iteration -> report[0] = iteration.steps);
                onHolder(factor, iteration -> report[1] = iteration.converged ? 1 : 0);
                return report;
              });
      if (state[1] > 0 || !mayGoOn.test((int) state[0])) {
        return (int) state[0];
      }
      job = workers.job();
    }
  }

  /** Adds to a job the delivery of the solution, for {@link DistributedFactor#backward}. */
  public static void addSolution(Job<DistributedFactor> job, FactorCost cost) {
    job.then(
        (factor, mailbox) ->
            onHolder(
                factor,
                iteration ->
                    iteration.root.sendToChildren(iteration.solution, HeldVector::new, mailbox)));
    SumTree.addDescent(job, cost.sumLevels())
        .then(
            (factor, mailbox) ->
                mailbox.received(HeldVector.class).forEach(held -> factor.setHeld(held.numbers())));
  }

  private static void onHolder(DistributedFactor factor, Consumer<ComplementIteration> work) {
    if (factor.iteration != null) {
      work.accept(factor.iteration);
    }
  }

  private static void send(DistributedFactor factor, Serializable message, Mailbox mailbox) {
    if (factor.shape().held() > 0) {
      mailbox.send(factor.tree.parent(), message);
    }
  }

  private static void multiply(DistributedFactor factor, Mailbox mailbox) {
    for (HeldVector vector : mailbox.received(HeldVector.class)) {
      send(
          factor,
          new HeldVector(factor.term.get().multiply(vector.numbers(), factor.cholesky().kernels())),
          mailbox);
    }
  }

  private void begin(double wanted, Mailbox mailbox) {
    residual = root.sumVectors(mailbox);
    tolerance = Math.min(wanted, 0.1 * Arrays.stream(residual).map(Math::abs).max().orElse(0));
    Arrays.fill(solution, 0);
    steps = 0;
    nextDirection(true);
  }

  private void nextDirection(boolean restarts) {
    double[] preconditioned = preconditioner.solve(residual);
    if (constraints != null) {
      constraints.extend(residual, preconditioned);
    }
    double next = ConstraintPreconditioner.dot(residual, preconditioned);
    converged = true;
    for (int i = 0; i < residual.length; i++) {
      converged &= !(Math.abs(residual[i]) > tolerance);
      direction[i] = preconditioned[i] + (restarts ? 0 : next / product * direction[i]);
    }
    product = next;
  }

  private void sendDirection(Mailbox mailbox) {
    if (!converged) {
      root.sendToChildren(direction, HeldVector::new, mailbox);
    }
  }

  private void advance(Mailbox mailbox) {
    if (converged) {
      return;
    }
    double[] image = root.sumVectors(mailbox);
    double curvature = ConstraintPreconditioner.dot(image, direction);
    // A first step of full length clears the residual of the shared variables.
    boolean clears = steps++ == 0 && variables.length > 0;
    // Where rounding has cost the complement its definiteness, no step can gain more.
    converged = !clears && !(curvature > 0);
    if (!converged) {
      double length = clears ? 1 : product / curvature;
      Kernels.scalar().add(image.length, length, direction, 0, solution, 0);
      Kernels.scalar().add(image.length, -length, image, 0, residual, 0);
      // What rounding leaves there belongs to no definite system.
      Arrays.stream(variables).forEach(position -> residual[position] = 0);
      nextDirection(clears);
    }
  }

  @Override
  public long bytes() {
    return 24L * solution.length + preconditioner.bytes() + SizedState.bytesOf(constraints);
  }
}
