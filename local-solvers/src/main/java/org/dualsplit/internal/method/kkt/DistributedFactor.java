package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.factor.SymmetricTerm;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's {@link Front}s of a factor: that of its own nodes, and any that it holds of the
 * Schur complement. A factorisation is {@link #factorLocal} and {@link #addComplementFactor}. A
 * solve is {@link #forward}, {@link #addComplementSolve} and {@link #backward}.
 */
public final class DistributedFactor implements SizedState {
  private static final long serialVersionUID = 1;

  private final Front local;
  private final List<Front> sums;
  private final List<Front> pieces;
  private final int sumLevels;
  private final FactorResources resources;

  // Set where the complement is solved iteratively; the last on its holder alone.
  final Holder<ComplementTerm> term = new Holder<>();
  SumTree tree = SumTree.NONE;
  @Nullable ComplementIteration iteration;

  /** The first of the fronts is the worker's own. */
  DistributedFactor(List<Front> fronts, int sumLevels, FactorResources resources) {
    this.sumLevels = sumLevels;
    this.resources = resources;
    local = fronts.get(0);
    sums = fronts.stream().skip(1).filter(front -> front.plan.stage() <= sumLevels).toList();
    pieces = fronts.stream().filter(front -> front.plan.stage() > sumLevels).toList();
  }

  /** As {@link #alone(SymbolicFactor, Kernels, boolean[])}, for a positive definite matrix. */
  public static DistributedFactor alone(SymbolicFactor shape, Kernels kernels) {
    return alone(shape, kernels, new boolean[shape.size()]);
  }

  /** A matrix that no other worker has a part of. The caller assembles and factors it. */
  static DistributedFactor alone(SymbolicFactor shape, Kernels kernels, boolean[] negative) {
    FactorResources resources = new FactorResources(1, 1, 1, shape.entries(), 0);
    Front.FrontPlan plan = new Front.FrontPlan(shape, negative, Front.NO_COLUMNS, new int[0], 0);
    return new DistributedFactor(
        List.of(new Front(plan, kernels, ComplementRouting.NONE, 0, resources)), 0, resources);
  }

  /** The order of this worker's nodes. */
  public SymbolicFactor shape() {
    return local.cholesky.symbolic();
  }

  /** The positions in the complement of this worker's held nodes. */
  public int[] heldPositions() {
    return local.plan.heldPositions();
  }

  public SparseCholesky cholesky() {
    return local.cholesky;
  }

  /** Eliminates this worker's own nodes, and sends its term of the complement. */
  public void factorLocal(KktSystem system, PivotPolicy pivots, Mailbox mailbox) {
    system.prepare(pivots.rule);
    local.factor(
        system,
        pivots.rule,
        resources.threadsPerWorker(),
        () -> system.unformedTerm(local.plan.heldPositions()),
        mailbox);
  }

  /** The same where the complement is solved iteratively, so that the term stays here. */
  public void factorLocalForIteration(KktSystem system, PivotPolicy pivots) {
    term.clear();
    system.prepare(pivots.rule);
    cholesky().factor(pivots.rule, system, resources.threadsPerWorker());
    SymbolicFactor shape = shape();
    int[] variables =
        IntStream.range(0, shape.size())
            .filter(node -> local.plan.negative()[node] && shape.place()[node] >= shape.firstHeld())
            .map(node -> shape.place()[node] - shape.firstHeld())
            .sorted()
            .toArray();
    term.set(
        new ComplementTerm(system.unformedTerm(PrimitiveArrays.range(shape.held())), variables));
  }

  /** Adds to a job the sum of the workers' terms, and its factorisation. */
  public static void addComplementFactor(
      Job<DistributedFactor> job, FactorCost cost, PivotPolicy pivots) {
    for (int next = 1; next <= cost.sumLevels() + cost.levels(); next++) {
      int stage = next;
      job.exchange().then((factor, mailbox) -> factor.factorStage(stage, pivots, mailbox));
    }
  }

  /** A piece takes each term as it arrives, so that all owners work on the updates of a level. */
  private void factorStage(int stage, PivotPolicy pivots, Mailbox mailbox) {
    List<SymmetricTerm> terms = mailbox.received(SymmetricTerm.class);
    for (Front front : stage <= sumLevels ? sums : pieces) {
      boolean isDue = front.plan.stage() == stage;
      if (isDue || (stage > sumLevels && front.plan.stage() > stage && !terms.isEmpty())) {
        front.addTerms(terms, resources.threads());
      }
      if (isDue) {
        front.factor(null, pivots.rule, resources.threads(), front::products, mailbox);
      }
    }
  }

  /** Begins a solve. The caller writes the right side into this panel, by position. */
  double[] zeroPanel(int lanes) {
    pieces.forEach(piece -> piece.zeroPanel(lanes));
    return local.zeroPanel(lanes);
  }

  /** Eliminates this worker's own nodes from the panel. The values of shared nodes are summed. */
  void forward(Mailbox mailbox) {
    local.forward(mailbox);
  }

  /**
   * The same for the right side of some panels.
   *
   * @param places for each of the panels, the position of each of its rows, or −1
   */
  public void forward(int[][] places, double[][] panels, int lanes, Mailbox mailbox) {
    copy(places, panels, zeroPanel(lanes), lanes, true);
    forward(mailbox);
  }

  /** Adds to a job the solve with the complement's factor, which has so many levels. */
  public static void addComplementSolve(Job<DistributedFactor> job, int levels) {
    for (int next = 1; next < 2 * levels; next++) {
      int step = next;
      job.exchange().then((factor, mailbox) -> factor.solveStage(step, 2 * levels - step, mailbox));
    }
    job.exchangeIf(levels > 0);
  }

  /**
   * Adds to a job the first half of a solve, which {@code forward} begins by adding its tasks.
   *
   * @param pivots null, unless the job has just had {@link #factorLocal}. Where the complement is
   *     one piece, its terms then travel with the right side.
   */
  public static void addSolve(
      Job<DistributedFactor> job, FactorCost cost, @Nullable PivotPolicy pivots, Runnable forward) {
    if (cost.sumLevels() + cost.levels() != 1) {
      if (pivots != null) {
        addComplementFactor(job, cost, pivots);
      }
      forward.run();
      addComplementSolve(job, cost.levels());
      return;
    }
    forward.run();
    job.exchange()
        .then(
            (factor, mailbox) -> {
              if (pivots != null) {
                factor.factorStage(1, pivots, mailbox);
              }
              factor.solveStage(1, 1, mailbox);
            });
    if (cost.complement().copies() > 1) {
      job.exchangeWithinPartitions();
    } else {
      job.exchange();
    }
  }

  private void solveStage(int forwardLevel, int backwardLevel, Mailbox mailbox) {
    receive(mailbox);
    for (Front piece : pieces) {
      int level = piece.plan.stage() - sumLevels;
      if (level == forwardLevel) {
        piece.forward(mailbox);
      }
      if (level == backwardLevel) {
        piece.backward(mailbox);
      }
    }
  }

  private void receive(Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof Front.HeldValues values) {
        pieceAt(values.positions()[0]).add(message.from(), values);
      } else if (message.payload() instanceof Front.HeldSolution solution) {
        (solution.source() == Front.NO_COLUMNS ? local : pieceAt(solution.source())).set(solution);
      }
    }
  }

  private Front pieceAt(int position) {
    return pieces.stream().filter(piece -> piece.hasColumn(position)).findFirst().orElseThrow();
  }

  /** Takes the solution on the held nodes from an iteration. */
  void setHeld(double[] solution) {
    local.set(new Front.HeldSolution(Front.NO_COLUMNS, 0, solution));
  }

  /** Ends a solve, and returns the solution by position. */
  double[] backward(Mailbox mailbox) {
    if (shape().held() > 0) {
      receive(mailbox);
    }
    return local.backward(mailbox);
  }

  /** The same, writing the solution to panels as {@link #forward} read them. */
  public void backward(int[][] places, double[][] panels, int lanes, Mailbox mailbox) {
    copy(places, panels, backward(mailbox), lanes, false);
  }

  /** The position of each of some nodes; −1 stays. */
  public int[] places(int[] nodes) {
    int[] place = shape().place();
    return Arrays.stream(nodes).map(node -> node < 0 ? -1 : place[node]).toArray();
  }

  private static void copy(
      int[][] places, double[][] panels, double[] work, int lanes, boolean inward) {
    for (int p = 0; p < panels.length; p++) {
      double[] panel = panels[p];
      for (int i = 0; i < places[p].length; i++) {
        int at = places[p][i];
        if (at < 0) {
          continue;
        }
        if (lanes > 1) {
          System.arraycopy(
              inward ? panel : work,
              (inward ? i : at) * lanes,
              inward ? work : panel,
              (inward ? at : i) * lanes,
              lanes);
        } else if (inward) {
          work[at] = panel[i];
        } else {
          panel[i] = work[at];
        }
      }
    }
  }

  @Override
  public long bytes() {
    return local.bytes()
        + Stream.concat(sums.stream(), pieces.stream()).mapToLong(Front::bytes).sum()
        + term.bytes()
        + tree.bytes()
        + SizedState.bytesOf(iteration);
  }
}
