package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.PartitionBoundary;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * The system H dx + Aᵀ dy = a, A dx − Δ dy = b over a partition's home variables, with H⁻¹ = P.
 * Most variables are eliminated at once, leaving A P Aᵀ + Δ; those with cross terms or dense
 * columns are kept, as nodes with negative pivots:
 *
 * <pre>
 * [ A P Aᵀ + Δ   A_kept ] [  dy      ]   [ A P a − b ]
 * [ A_keptᵀ     −H_kept ] [ −dx_kept ] = [ a_kept    ]
 * </pre>
 */
public final class KktSystem implements SizedState {
  private static final long serialVersionUID = 1;

  /**
   * What the system spans.
   *
   * @param rows by row: it takes part
   * @param kept by variable: it is not eliminated
   */
  public record KktLayout(
      LocalProblem problem, PartitionBoundary boundary, boolean[] rows, boolean[] kept)
      implements Serializable {
    boolean eliminated(int variable) {
      return variable < problem.variables().home() && !kept[variable];
    }
  }

  private final KktLayout layout;
  private final int[] nodeOfRow;
  private final int[] nodeOfVariable;
  private final Kernels kernels;
  private final SparseCholesky cholesky;
  private final DistributedFactor factor;

  private KktSystem(
      KktLayout layout,
      int[] nodeOfRow,
      int[] nodeOfVariable,
      Kernels kernels,
      SparseCholesky cholesky) {
    this.kernels = kernels;
    this.layout = layout;
    this.nodeOfRow = nodeOfRow;
    this.nodeOfVariable = nodeOfVariable;
    this.cholesky = cholesky;
    factor = new DistributedFactor(cholesky, nodeOfRow, nodeOfVariable);
  }

  /** Orders the system, or returns null where its factor would pass {@code maxEntries}. */
  public static @Nullable KktSystem of(
      KktLayout layout,
      List<InverseHessian.DenseBlock> blocks,
      Kernels kernels,
      double maxEntries) {
    LocalProblem problem = layout.problem();
    int steps = problem.steps();
    int home = problem.variables().home();
    int[] nodeOfRow = new int[problem.rows().count() * steps];
    boolean anyKept = IntStream.range(0, home).anyMatch(j -> layout.kept()[j]);
    int[] nodeOfVariable = new int[anyKept ? home * steps : 0];
    Arrays.fill(nodeOfRow, -1);
    Arrays.fill(nodeOfVariable, -1);
    boolean[] shared = layout.boundary().shared();
    int firstKept =
        number(
            nodeOfRow,
            steps,
            0,
            row -> layout.rows()[row] && row < problem.rows().own() && !shared[row]);
    int firstHeld = number(nodeOfVariable, steps, firstKept, j -> layout.kept()[j]);
    int size = number(nodeOfRow, steps, firstHeld, row -> layout.rows()[row] && shared[row]);
    SparsityPattern pattern = new SparsityPattern(size);
    ElementMatrix chosen = new ElementMatrix();
    new ElementIterator(problem)
        .forEachPattern(
            new InverseHessian(new double[0], blocks),
            layout::eliminated,
            element -> {
              restrict(element, nodeOfRow, chosen);
              pattern.addClique(chosen.rows, chosen.height);
            });
    forEachKept(
        problem,
        nodeOfRow,
        nodeOfVariable,
        (first, second, value) -> pattern.addEdge(first, second));
    SymbolicFactor shape = SymbolicFactor.of(pattern, firstHeld, maxEntries);
    return shape == null
        ? null
        : new KktSystem(
            layout,
            nodeOfRow,
            nodeOfVariable,
            kernels,
            new SparseCholesky(shape, kernels, node -> node >= firstKept && node < firstHeld));
  }

  private static int number(int[] nodes, int steps, int first, IntPredicate chosen) {
    int next = first;
    for (int i = 0; i < nodes.length; i++) {
      if (chosen.test(i / steps)) {
        nodes[i] = next++;
      }
    }
    return next;
  }

  private static void restrict(ElementMatrix element, int[] nodeOfRow, ElementMatrix out) {
    out.resize(element.height, element.width);
    int count = 0;
    for (int i = 0; i < element.height; i++) {
      if (nodeOfRow[element.rows[i]] >= 0) {
        out.rows[count++] = i;
      }
    }
    out.select(element, out.rows, count, nodeOfRow);
  }

  private interface EntryVisitor {
    void accept(int first, int second, double value);
  }

  /** Visits the entries off the diagonal that belong to kept variables. */
  private static void forEachKept(
      LocalProblem problem, int[] nodeOfRow, int[] nodeOfVariable, EntryVisitor link) {
    SparseMatrix cross = problem.cross();
    for (int j = 0; j < nodeOfVariable.length; j++) {
      int node = nodeOfVariable[j];
      if (node < 0) {
        continue;
      }
      ElementIterator.forEachEntry(
          problem,
          j,
          (row, value) -> {
            if (nodeOfRow[row] >= 0) {
              link.accept(node, nodeOfRow[row], value);
            }
          });
      for (int e = cross.start()[j / problem.steps()];
          e < cross.start()[j / problem.steps() + 1];
          e++) {
        if (cross.index()[e] < j) {
          link.accept(node, nodeOfVariable[cross.index()[e]], -cross.value()[e]);
        }
      }
    }
  }

  public DistributedFactor factor() {
    return factor;
  }

  /** See {@link SparseCholesky#factorJointly}. */
  public void factorJointly(UUID key) {
    cholesky.factorJointly(key);
  }

  /**
   * Tells the worker with the Schur complement which rows this partition has in common with others.
   */
  private void announce(Mailbox mailbox) {
    int steps = layout.problem().steps();
    long[] ids =
        IntStream.range(0, nodeOfRow.length)
            .filter(i -> nodeOfRow[i] >= cholesky.symbolic().firstHeld())
            .mapToLong(i -> (long) layout.boundary().id()[i / steps] * steps + i % steps)
            .toArray();
    if (ids.length > 0) {
      mailbox.send(SchurComplement.HOLDER, new SchurComplement.SharedRowIds(ids));
    }
  }

  /**
   * What a factorisation across partitions takes.
   *
   * @param flops on the busiest worker; infinite where some factor does not fit
   * @param spans true where partitions share rows
   */
  public record FactorCost(double entries, double flops, boolean spans) implements Serializable {
    private static final FactorCost DOES_NOT_FIT =
        new FactorCost(0, Double.POSITIVE_INFINITY, false);

    private FactorCost plus(FactorCost other) {
      return new FactorCost(
          entries + other.entries, Math.max(flops, other.flops), spans || other.spans);
    }
  }

  /**
   * Sets up the Schur complement that joins the workers' systems, and runs the job.
   *
   * @param job has filled each holder by {@link #of}, or left it empty where that gave null
   */
  public static FactorCost connect(Job<Holder<KktSystem>> job, double maxEntries) {
    return job
        .then(
            (system, mailbox) -> {
              if (system.isSet()) {
                system.get().announce(mailbox);
              }
            })
        .exchange()
        .report(
            (system, mailbox) ->
                system.isSet() ? system.get().join(mailbox, maxEntries) : FactorCost.DOES_NOT_FIT)
        .stream()
        .reduce(FactorCost::plus)
        .orElseThrow();
  }

  private FactorCost join(Mailbox mailbox, double maxEntries) {
    SymbolicFactor own = cholesky.symbolic();
    if (mailbox.received(SchurComplement.SharedRowIds.class).isEmpty()) {
      return new FactorCost(own.entries(), own.flops(), false);
    }
    SchurComplement separator = SchurComplement.of(mailbox, kernels, maxEntries);
    if (separator == null) {
      return FactorCost.DOES_NOT_FIT;
    }
    factor.hold(separator);
    return new FactorCost(
        own.entries() + separator.shape().entries(), own.flops() + separator.shape().flops(), true);
  }

  /**
   * Factors this partition's interior, and sends its term of the Schur complement to worker 0.
   *
   * @param keptDiagonal H's diagonal, read for kept variables only
   * @param rowDiagonal Δ on the own rows; empty for none
   * @param cross how much of the cross terms H holds: 1 or 0
   */
  public void refactor(
      InverseHessian curvature,
      double[] keptDiagonal,
      double[] rowDiagonal,
      double cross,
      PivotPolicy pivots,
      Mailbox mailbox) {
    cholesky.clear();
    ElementMatrix chosen = new ElementMatrix();
    new ElementIterator(layout.problem())
        .forEach(
            curvature,
            layout::eliminated,
            element -> {
              restrict(element, nodeOfRow, chosen);
              cholesky.addOuterProduct(chosen.rows, chosen.height, chosen.columns, chosen.width);
            });
    forEachKept(
        layout.problem(),
        nodeOfRow,
        nodeOfVariable,
        (first, second, value) ->
            cholesky.add(first, second, cholesky.isNegative(second) ? cross * value : value));
    for (int j = 0; j < nodeOfVariable.length; j++) {
      if (nodeOfVariable[j] >= 0) {
        cholesky.add(nodeOfVariable[j], nodeOfVariable[j], -keptDiagonal[j]);
      }
    }
    for (int i = 0; i < rowDiagonal.length; i++) {
      if (nodeOfRow[i] >= 0) {
        cholesky.add(nodeOfRow[i], nodeOfRow[i], rowDiagonal[i]);
      }
    }
    pivots.factor(cholesky);
    int firstHeld = cholesky.symbolic().firstHeld();
    double[][] rows = new double[cholesky.symbolic().size() - firstHeld][];
    for (int i = 0; i < rows.length; i++) {
      int node = firstHeld + i;
      rows[i] = new double[i + 1];
      Arrays.setAll(rows[i], j -> cholesky.get(node, firstHeld + j));
    }
    if (rows.length > 0) {
      mailbox.send(SchurComplement.HOLDER, new SchurComplement.Contribution(rows));
    }
  }

  @Override
  public long bytes() {
    return factor.bytes() + 4L * nodeOfRow.length;
  }
}
