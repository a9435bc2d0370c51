package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.PartitionBoundary;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Holder;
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
  private final Holder<FactorAnalysis> analysis = new Holder<>();
  private final Holder<DistributedFactor> factor = new Holder<>();

  /** Finds the system's pattern. {@link #analysis} then orders it. */
  public KktSystem(KktLayout layout, List<InverseHessian.DenseBlock> blocks, Kernels kernels) {
    this.layout = layout;
    LocalProblem problem = layout.problem();
    int steps = problem.steps();
    int home = problem.variables().home();
    nodeOfRow = new int[problem.rows().count() * steps];
    boolean anyKept = IntStream.range(0, home).anyMatch(j -> layout.kept()[j]);
    nodeOfVariable = new int[anyKept ? home * steps : 0];
    boolean[] shared = layout.boundary().shared();
    int firstKept =
        number(
            nodeOfRow,
            steps,
            0,
            row -> layout.rows()[row] && (row < problem.rows().own() || shared[row]));
    int size = number(nodeOfVariable, steps, firstKept, j -> layout.kept()[j]);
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
    analysis.set(FactorAnalysis.of(pattern, nodeOfRow, firstKept, layout.boundary(), kernels));
  }

  /**
   * A system on rows that no other partition has, or null where its factor would pass {@code
   * maxEntries}.
   */
  public static @Nullable KktSystem of(
      KktLayout layout,
      List<InverseHessian.DenseBlock> blocks,
      Kernels kernels,
      double maxEntries) {
    KktSystem system = new KktSystem(layout, blocks, kernels);
    system.factor.setOrClear(
        system.analysis.take().alone(system.nodeOfRow, system.nodeOfVariable, maxEntries));
    return system.factor.isSet() ? system : null;
  }

  private static int number(int[] nodes, int steps, int first, IntPredicate chosen) {
    int next = first;
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = chosen.test(i / steps) ? next++ : -1;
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
    return factor.get();
  }

  public FactorAnalysis analysis() {
    return analysis.get();
  }

  /** See {@link FactorAnalysis#allocate}. */
  public void allocate(FactorAnalysis.FactorCost cost, Mailbox mailbox) {
    factor.set(analysis.take().allocate(cost, nodeOfRow, nodeOfVariable, mailbox));
  }

  /**
   * Assembles the system, and runs {@link DistributedFactor#factorLocal}.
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
    factor().cholesky().assemble(() -> addEntries(curvature, keptDiagonal, rowDiagonal, cross));
    factor().factorLocal(null, pivots, 1, mailbox);
  }

  private void addEntries(
      InverseHessian curvature, double[] keptDiagonal, double[] rowDiagonal, double cross) {
    SparseCholesky cholesky = factor().cholesky();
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
  }

  @Override
  public long bytes() {
    return factor.bytes() + analysis.bytes() + 4L * nodeOfRow.length;
  }
}
