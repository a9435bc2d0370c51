package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.kkt.KktColumns;
import org.dualsplit.internal.method.kkt.KktPart;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.RepeatedBlocks;
import org.dualsplit.internal.method.kkt.SharedColumns;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.jspecify.annotations.Nullable;

/**
 * A worker's ordering of the Newton system, and then its factor. Scenarios share it for as long as
 * presolve leaves them the same pattern.
 */
final class NewtonOrdering implements SizedState {
  private static final long serialVersionUID = 1;

  // The pattern that it was made for.
  private final int[] columnStart;
  private final int[] rows;
  private final int[] crossIndex;
  private final int[] crossStart;
  private final GhostRouting routes;

  private final boolean[] kept;
  private final RepeatedBlocks blocks;

  /** The columns that were ordered, until a system takes them. */
  private @Nullable KktPart part;

  /** Null once the factor is allocated. */
  private @Nullable FactorAnalysis analysis;

  private @Nullable DistributedFactor factor;

  private NewtonOrdering(ScaledProblem problem, boolean[] kept, KktPart part, Kernels kernels) {
    columnStart = problem.columns.start();
    rows = problem.columns.index();
    crossStart = problem.cross.start();
    crossIndex = problem.cross.index();
    routes = problem.routes;
    this.kept = kept;
    this.part = part;
    blocks = RepeatedBlocks.find(part, problem.original(), kernels);
    analysis = new FactorAnalysis(part, blocks, kernels);
  }

  private static boolean[] kept(ScaledProblem problem, double maxColumnLength) {
    boolean[] kept = new boolean[problem.variables];
    for (int j = 0; j < kept.length; j++) {
      kept[j] = isKept(problem, j, maxColumnLength);
    }
    return kept;
  }

  /** Eliminating a free variable would add 1 / ρ to its rows, and drown their other terms. */
  static boolean isKept(ScaledProblem problem, int j, double maxColumnLength) {
    return problem.cross.length(j) > 0
        || problem.columns.length(j) > (problem.isFree(j) ? 1 : maxColumnLength)
        || problem.routes.isSplit(problem.columns, j);
  }

  boolean fits(ScaledProblem problem) {
    return Arrays.equals(columnStart, problem.columns.start())
        && Arrays.equals(rows, problem.columns.index())
        && Arrays.equals(crossStart, problem.cross.start())
        && Arrays.equals(crossIndex, problem.cross.index())
        && Arrays.equals(routes.ghostStart(), problem.routes.ghostStart())
        && Arrays.deepEquals(routes.exports(), problem.routes.exports())
        && Arrays.deepEquals(pattern(routes.pieces()), pattern(problem.routes.pieces()));
  }

  private static int[][] pattern(ColumnPieces pieces) {
    return new int[][] {
      pieces.columns().start(), pieces.columns().index(), pieces.pieceStart(), pieces.proxyStart()
    };
  }

  private static KktColumns columns(InteriorState state, boolean[] kept) {
    ScaledProblem problem = state.builder.problem();
    return new KktColumns(problem.columns, problem.cross, kept, problem.routes);
  }

  /**
   * Adds to a job a new ordering, which is then to be analysed. Variables with longer columns than
   * given are kept as nodes.
   */
  static WorkerValue<NewtonOrdering> addTo(Job<InteriorState> job, double maxColumnLength) {
    WorkerValue<boolean[]> kept =
        job.make((state, mailbox) -> kept(state.builder.problem(), maxColumnLength));
    WorkerValue<KktPart> part =
        SharedColumns.addTo(job, (state, mailbox) -> columns(state, kept.get(mailbox)));
    return job.make(
        (state, mailbox) ->
            new NewtonOrdering(
                state.builder.problem(),
                kept.take(mailbox),
                part.take(mailbox),
                state.worker.kernels()));
  }

  FactorAnalysis analysis() {
    return Objects.requireNonNull(analysis);
  }

  /**
   * Gives each worker's iterate its system, under the ordering that was chosen. If that {@code
   * isFresh}, it still has the problem's columns.
   */
  static void buildSystems(
      WorkerGroup<InteriorState> workers, FactorResources resources, boolean isFresh) {
    Job<InteriorState> job = workers.job();
    WorkerValue<KktPart> part =
        isFresh
            ? job.make((state, mailbox) -> Objects.requireNonNull(state.ordering.get().part))
            : SharedColumns.addTo(
                job, (state, mailbox) -> columns(state, state.ordering.get().kept));
    workers.defer(
        job.then(
            (state, mailbox) ->
                state
                    .point
                    .get()
                    .system
                    .kkt
                    .set(
                        state
                            .ordering
                            .get()
                            .system(part.take(mailbox), resources, mailbox.self()))));
  }

  private KktSystem system(KktPart columns, FactorResources resources, int worker) {
    factor = factor != null ? factor : analysis().factor(resources, worker);
    analysis = null;
    part = null;
    return new KktSystem(columns, blocks, factor);
  }

  @Override
  public long bytes() {
    return SizedState.bytesOf(analysis) + SizedState.bytesOf(factor) + blocks.bytes() + kept.length;
  }
}
