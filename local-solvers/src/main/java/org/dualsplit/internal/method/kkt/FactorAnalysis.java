package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.PartitionBoundary;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's part in ordering a symmetric matrix that is a sum over partitions. Each worker
 * eliminates the nodes that it alone has. What is left, the Schur complement, is sparse where
 * subsystems are small, and one worker orders it from the cliques that the others send.
 *
 * <pre>
 * worker 0:  a b | x y        a and b are eliminated, and leave the clique {x, y}
 * worker 1:  c   | y z        c leaves {y, z}; the complement has no entry (x, z)
 * </pre>
 */
public final class FactorAnalysis implements SizedState {
  private static final long serialVersionUID = 1;

  /** The worker that holds the complement. */
  static final int HOLDER = 0;

  /** A connected component of more nodes than this is no small subsystem. Rule of thumb. */
  private static final int MAX_SMALL_COMPONENT = 1000;

  /** A small problem can have a large factor. One this dear repays compiling the vector kernels. */
  private static final double MIN_VECTOR_FLOPS = 3e8;

  /** How the work is divided between the partitions and the complement. */
  public enum Elimination {
    /** Each worker eliminates all that it alone has. */
    LOCAL_NODES,

    /**
     * Each eliminates only its small components. The rest is ordered as a whole, since a cut that
     * suits the exchange of duals can be a poor separator.
     */
    SMALL_COMPONENTS,

    /** As {@link #LOCAL_NODES}, but the complement is never formed, and is solved iteratively. */
    ITERATIVE
  }

  /**
   * What a factorisation across partitions takes.
   *
   * @param localFlops on the busiest worker; infinite where some factor is over the budget
   * @param sharedFlops for the complement
   * @param sharedEntries of the complement's factor, which are among the {@code entries}
   * @param sentEntries the sum of the sizes of the workers' contributions
   * @param spans true where there is a complement
   */
  public record FactorCost(
      Elimination elimination,
      double entries,
      double localFlops,
      double sharedFlops,
      double sharedEntries,
      double sentEntries,
      boolean spans)
      implements Serializable {
    public double flops() {
      return localFlops + sharedFlops;
    }

    public boolean isIterative() {
      return spans && elimination == Elimination.ITERATIVE;
    }

    /** True where summing by key on all workers at least halves what the holder receives. */
    boolean sumsByKey() {
      return sentEntries > 2 * sharedEntries && !isIterative();
    }

    private FactorCost plus(FactorCost other) {
      return new FactorCost(
          elimination,
          entries + other.entries,
          Math.max(localFlops, other.localFlops),
          sharedFlops + other.sharedFlops,
          sharedEntries + other.sharedEntries,
          sentEntries + other.sentEntries,
          spans || other.spans);
    }
  }

  private record HeldNodes(long[] ids, boolean[] negative, SparsityPattern complement)
      implements Serializable {}

  /**
   * The holder's answer.
   *
   * @param positions of the worker's held nodes, in the complement's order
   * @param keyRanges worker r sums the columns from keyRanges[r] up to keyRanges[r + 1]
   */
  private record HeldPositions(int[] positions, int[] keyRanges) implements Serializable {}

  /** By node, a problem-wide number where other partitions have it too, else −1. */
  private final long[] sharedId;

  private final boolean[] negative;
  private final Kernels kernels;
  private final SparsityPattern pattern;

  /** By node, its number among the held ones, or −1. */
  private int[] held = new int[0];

  private int[] keyRanges = new int[0];
  private @Nullable SymbolicFactor shape;
  private @Nullable LowerColumns contribution;

  // On the holder alone.
  private int[][] positionsOf = new int[0][];
  private boolean[] negativeInComplement = new boolean[0];
  private @Nullable SymbolicFactor complementShape;

  /**
   * @param idOfRow for the first nodes, a problem-wide number where other partitions have the node
   *     too, else −1. The nodes after those are variables, whose pivots are negative.
   */
  public FactorAnalysis(SparsityPattern pattern, long[] idOfRow, Kernels kernels) {
    this.pattern = pattern;
    this.kernels = kernels;
    sharedId = Arrays.copyOf(idOfRow, pattern.size());
    Arrays.fill(sharedId, idOfRow.length, sharedId.length, -1);
    negative = new boolean[pattern.size()];
    Arrays.fill(negative, idOfRow.length, negative.length, true);
  }

  /**
   * @param nodeOfRow by row and step; −1 where there is no node
   * @param firstNegative the nodes from this one on are variables, whose pivots are negative
   */
  public static FactorAnalysis of(
      SparsityPattern pattern,
      int[] nodeOfRow,
      int firstNegative,
      PartitionBoundary boundary,
      Kernels kernels) {
    long[] ids = PrimitiveArrays.filledLongs(firstNegative, -1);
    int steps = nodeOfRow.length / Math.max(1, boundary.shared().length);
    for (int cell = 0; cell < nodeOfRow.length; cell++) {
      if (nodeOfRow[cell] >= 0 && boundary.shared()[cell / steps]) {
        ids[nodeOfRow[cell]] = (long) boundary.id()[cell / steps] * steps + cell % steps;
      }
    }
    return new FactorAnalysis(pattern, ids, kernels);
  }

  /** Runs the job and orders the matrix. No factor is allocated yet. */
  public static FactorCost analyse(
      Job<FactorAnalysis> job, Elimination elimination, SymbolicFactor.FactorBudget budget) {
    return job
        .then((analysis, mailbox) -> analysis.sendHeldNodes(elimination, mailbox))
        .exchange()
        .then((analysis, mailbox) -> analysis.orderComplement(elimination, budget, mailbox))
        .exchange()
        .report((analysis, mailbox) -> analysis.orderLocal(elimination, budget, mailbox))
        .stream()
        .reduce(FactorCost::plus)
        .orElseThrow();
  }

  private void sendHeldNodes(Elimination elimination, Mailbox mailbox) {
    held = Arrays.stream(sharedId).mapToInt(id -> id < 0 ? -1 : 0).toArray();
    if (elimination == Elimination.SMALL_COMPONENTS && Arrays.stream(held).anyMatch(h -> h == 0)) {
      UnionFind components = pattern.components(held);
      Arrays.setAll(
          held, node -> components.setWeight(node) > MAX_SMALL_COMPONENT ? 0 : held[node]);
    }
    int[] nodes = IntStream.range(0, held.length).filter(node -> held[node] == 0).toArray();
    boolean[] signs = new boolean[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      held[nodes[k]] = k;
      signs[k] = negative[nodes[k]];
    }
    if (nodes.length > 0) {
      mailbox.send(
          HOLDER,
          new HeldNodes(
              PrimitiveArrays.select(sharedId, nodes),
              signs,
              elimination == Elimination.ITERATIVE
                  ? new SparsityPattern(0)
                  : pattern.complement(held)));
    }
  }

  private void orderComplement(
      Elimination elimination, SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    List<HeldNodes> parts = mailbox.received(HeldNodes.class);
    if (parts.isEmpty()) {
      return;
    }
    long[] ids = PrimitiveArrays.sortedDistinct(parts.stream().map(HeldNodes::ids).toList());
    LongIndex shared = LongIndex.of(ids);
    int size = ids.length;
    int[][] nodesOf = new int[mailbox.workers()][0];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof HeldNodes part) {
        int[] nodes = new int[part.ids.length];
        for (int k = 0; k < nodes.length; k++) {
          nodes[k] = part.ids[k] < 0 ? size++ : shared.find(part.ids[k]);
        }
        nodesOf[message.from()] = nodes;
      }
    }
    SparsityPattern sum = new SparsityPattern(size);
    negativeInComplement = new boolean[size];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof HeldNodes part) {
        int[] nodes = nodesOf[message.from()];
        sum.addAll(part.complement, nodes);
        for (int k = 0; k < nodes.length; k++) {
          negativeInComplement[nodes[k]] = part.negative[k];
        }
      }
    }
    complementShape = elimination == Elimination.ITERATIVE ? null : SymbolicFactor.of(sum, budget);
    if (complementShape != null || elimination == Elimination.ITERATIVE) {
      int[] place = complementShape == null ? PrimitiveArrays.range(size) : complementShape.place();
      int[] ranges =
          complementShape == null ? new int[0] : complementShape.evenRanges(mailbox.workers());
      positionsOf = new int[nodesOf.length][];
      for (int q = 0; q < nodesOf.length; q++) {
        int[] positions = PrimitiveArrays.select(place, nodesOf[q]);
        mailbox.send(q, new HeldPositions(positions, ranges));
        positionsOf[q] = Arrays.stream(positions).sorted().toArray();
      }
    }
  }

  /** Held nodes keep the complement's order, so that a column here is part of a column there. */
  private FactorCost orderLocal(
      Elimination elimination, SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    List<HeldPositions> answer = mailbox.received(HeldPositions.class);
    int[] positions = answer.isEmpty() ? new int[0] : answer.get(0).positions;
    keyRanges = answer.isEmpty() ? positions : answer.get(0).keyRanges;
    int[] sorted = Arrays.stream(positions).sorted().toArray();
    boolean forms = elimination != Elimination.ITERATIVE;
    shape = null;
    if (Arrays.stream(held).allMatch(k -> k < positions.length)) {
      Arrays.setAll(
          held, node -> held[node] < 0 ? -1 : Arrays.binarySearch(sorted, positions[held[node]]));
      shape =
          SymbolicFactor.of(
              pattern, held, forms, mailbox.workers() > 1 ? budget.onOneThread() : budget);
    }
    if (shape == null) {
      return new FactorCost(
          elimination, 0, Double.POSITIVE_INFINITY, 0, 0, 0, mailbox.workers() > 1);
    }
    int firstHeld = shape.firstHeld();
    contribution =
        LowerColumns.of(
            shape, firstHeld, forms ? shape.size() : firstHeld, j -> sorted[j - firstHeld]);
    double shared = complementShape == null ? 0 : complementShape.entries();
    return new FactorCost(
        elimination,
        shape.entries() + shared,
        shape.flops(),
        complementShape == null ? 0 : complementShape.flops(),
        shared,
        contribution.entries(),
        positions.length > 0);
  }

  /** Orders a matrix that no other partition has a part of; null where it is over the budget. */
  @Nullable DistributedFactor alone(int[] nodeOfRow, int[] nodeOfVariable, double maxEntries) {
    SymbolicFactor own = SymbolicFactor.of(pattern, maxEntries);
    return own == null ? null : new DistributedFactor(cholesky(own), nodeOfRow, nodeOfVariable);
  }

  private SparseCholesky cholesky(SymbolicFactor symbolic) {
    return new SparseCholesky(symbolic, kernelsFor(symbolic), node -> negative[node]);
  }

  private Kernels kernelsFor(SymbolicFactor symbolic) {
    return symbolic.flops() > MIN_VECTOR_FLOPS ? Kernels.fastest() : kernels;
  }

  /**
   * Allocates the factor that was analysed. {@link DistributedFactor#connect} must follow after an
   * exchange. Both maps hold −1 where there is no node.
   */
  public DistributedFactor allocate(
      FactorCost cost, int[] nodeOfRow, int[] nodeOfVariable, Mailbox mailbox) {
    DistributedFactor factor =
        new DistributedFactor(cholesky(Objects.requireNonNull(shape)), nodeOfRow, nodeOfVariable);
    if (cost.isIterative() && mailbox.self() == HOLDER) {
      factor.iteration.set(
          new ComplementIteration(positionsOf, negativeInComplement.length, kernels));
    } else if (cost.spans() && !cost.isIterative()) {
      int[] ranges = cost.sumsByKey() ? keyRanges : new int[] {0, Integer.MAX_VALUE};
      factor.sendLayout(Objects.requireNonNull(contribution), ranges, mailbox);
    }
    if (complementShape != null) {
      factor.complement.set(
          new SchurComplement(
              positionsOf,
              new SparseCholesky(
                  complementShape, kernelsFor(complementShape), node -> negativeInComplement[node]),
              cost.sumsByKey() ? keyRanges : new int[0],
              mailbox));
    }
    return factor;
  }

  @Override
  public long bytes() {
    return 4L * pattern.length() + 20L * pattern.size();
  }
}
