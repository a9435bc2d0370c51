package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * Conjugate gradients on a Schur complement that is too large to form, with a {@link
 * ComplementPreconditioner} and, where variables are shared, a {@link ConstraintPreconditioner}.
 * Each worker multiplies by its own term, which is nearly all of the work. The holder keeps the
 * recurrence, so that a step needs no word from the driver.
 */
public final class ComplementIteration implements SizedState {
  private static final long serialVersionUID = 1;

  /** The steps of one job. Those after convergence cost only their empty exchanges. */
  private static final int STEPS_PER_JOB = 8;

  /** Numbers for a worker's held nodes, on their way to the holder or from it. */
  private record HeldVector(double[] numbers) implements Serializable {}

  /** Asks a worker for its strongest couplings, under these scales of its held nodes. */
  private record CouplingRequest(double[] scale, double perRow) implements Serializable {}

  /** See {@link ComplementTerm#variableColumns}. */
  private record VariableColumns(int[] variables, double[][] columns) implements Serializable {}

  /** By worker, the positions of its held nodes. */
  private final int[][] positionsOf;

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

  ComplementIteration(int[][] positionsOf, boolean[] negative, Kernels kernels) {
    this.positionsOf = positionsOf;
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
    job.then((factor, mailbox) -> send(factor.term.get().diagonal(), mailbox))
        .exchange()
        .then(
            (factor, mailbox) ->
                onHolder(
                    factor, iteration -> iteration.setDiagonal(budget != null, wasSlow, mailbox)));
    if (budget != null) {
      job.exchange()
          .then(ComplementIteration::sendCouplings)
          .exchange()
          .then(
              (factor, mailbox) ->
                  onHolder(factor, iteration -> iteration.factorCouplings(budget, mailbox)));
    }
    if (cost.complement().variables() > 0) {
      job.then(
              (factor, mailbox) -> {
                ComplementTerm term = factor.term.get();
                mailbox.send(
                    FactorAnalysis.HOLDER,
                    new VariableColumns(term.variables(), term.variableColumns()));
              })
          .exchange()
          .then(
              (factor, mailbox) -> onHolder(factor, iteration -> iteration.addVariables(mailbox)));
    }
  }

  private void setDiagonal(boolean wantsCouplings, boolean wasSlow, Mailbox mailbox) {
    double[] diagonal = sum(mailbox, HeldVector.class, HeldVector::numbers);
    Arrays.stream(variables).forEach(position -> diagonal[position] = 0);
    double[] scale = preconditioner.setDiagonal(diagonal);
    if (wantsCouplings) {
      double perRow = preconditioner.chooseCouplings(wasSlow);
      sendToWorkers(scale, some -> new CouplingRequest(some, perRow), mailbox);
    }
  }

  private static void sendCouplings(DistributedFactor factor, Mailbox mailbox) {
    for (CouplingRequest request : mailbox.received(CouplingRequest.class)) {
      mailbox.send(
          FactorAnalysis.HOLDER,
          factor.term.get().strongestCouplings(request.scale, request.perRow));
    }
  }

  private void factorCouplings(SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    StrongCouplings all = new StrongCouplings(preconditioner.couplings());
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

  private void addVariables(Mailbox mailbox) {
    double[][] columns = new double[variables.length][solution.length];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof VariableColumns part) {
        int[] positions = positionsOf[message.from()];
        for (int v = 0; v < part.variables.length; v++) {
          add(
              part.columns[v],
              positions,
              columns[Arrays.binarySearch(variables, positions[part.variables[v]])]);
        }
      }
    }
    constraints = new ConstraintPreconditioner(variables, columns, preconditioner, kernels);
  }

  /**
   * Solves for the right side that the job's {@link DistributedFactor#forward} sends, until no
   * entry of the residual exceeds the tolerance, or a tenth of the largest at the start. Returns
   * the steps taken. {@link #addSolution} follows.
   */
  public static int solve(
      WorkerGroup<DistributedFactor> workers,
      Job<DistributedFactor> first,
      double tolerance,
      IntPredicate mayGoOn) {
    Job<DistributedFactor> job =
        first
            .exchange()
            .then(
                (factor, mailbox) ->
                    onHolder(factor, iteration -> iteration.begin(tolerance, mailbox)));
    while (true) {
      for (int step = 0; step < STEPS_PER_JOB; step++) {
        job.then(
                (factor, mailbox) ->
                    onHolder(factor, iteration -> iteration.sendDirection(mailbox)))
            .exchange()
            .then(ComplementIteration::multiply)
            .exchange()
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
  public static void addSolution(Job<DistributedFactor> job) {
    job.then(
            (factor, mailbox) ->
                onHolder(
                    factor,
                    iteration ->
                        iteration.sendToWorkers(
                            iteration.solution,
                            numbers -> new Front.HeldSolution(Front.NO_COLUMNS, 0, numbers),
                            mailbox)))
        .exchange();
  }

  private static void onHolder(DistributedFactor factor, Consumer<ComplementIteration> work) {
    if (factor.iteration != null) {
      work.accept(factor.iteration);
    }
  }

  private static void send(double[] terms, Mailbox mailbox) {
    mailbox.send(FactorAnalysis.HOLDER, new HeldVector(terms));
  }

  private static void multiply(DistributedFactor factor, Mailbox mailbox) {
    for (HeldVector vector : mailbox.received(HeldVector.class)) {
      send(factor.term.get().multiply(vector.numbers, factor.cholesky().kernels()), mailbox);
    }
  }

  private <T> double[] sum(Mailbox mailbox, Class<T> type, Function<T, double[]> numbers) {
    double[] sum = new double[solution.length];
    for (Mailbox.Message message : mailbox.received()) {
      if (type.isInstance(message.payload())) {
        add(numbers.apply(type.cast(message.payload())), positionsOf[message.from()], sum);
      }
    }
    return sum;
  }

  private static void add(double[] numbers, int[] positions, double[] sum) {
    for (int i = 0; i < positions.length; i++) {
      sum[positions[i]] += numbers[i];
    }
  }

  private void sendToWorkers(
      double[] vector, Function<double[], Serializable> message, Mailbox mailbox) {
    for (int worker = 0; worker < positionsOf.length; worker++) {
      if (positionsOf[worker].length > 0) {
        mailbox.send(worker, message.apply(PrimitiveArrays.select(vector, positionsOf[worker])));
      }
    }
  }

  private void begin(double wanted, Mailbox mailbox) {
    residual = sum(mailbox, Front.HeldValues.class, Front.HeldValues::numbers);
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
      sendToWorkers(direction, HeldVector::new, mailbox);
    }
  }

  private void advance(Mailbox mailbox) {
    if (converged) {
      return;
    }
    double[] image = sum(mailbox, HeldVector.class, HeldVector::numbers);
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
    return 24L * solution.length
        + preconditioner.bytes()
        + SizedState.bytesOf(constraints)
        + Arrays.stream(positionsOf).mapToLong(list -> 4L * list.length).sum();
  }
}
