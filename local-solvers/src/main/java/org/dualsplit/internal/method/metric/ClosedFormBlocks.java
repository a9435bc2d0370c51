package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.method.kkt.ElementMatrix;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * L_p = Σ_k w_pk g_pk g_pkᵀ with w_pk = Σ_q ‖g_qk‖ / ‖g_pk‖, where g_pk is the part of G's column k
 * in group p. By Cauchy-Schwarz blkdiag(L_p) ⪰ G Gᵀ = Q, for any grouping.
 */
final class ClosedFormBlocks implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] nodeOfRow;
  private final double[] diagonal;
  private final @Nullable SymbolicFactor shape;
  private @Nullable DistributedFactor factor;

  /** Orders the groups' factor. */
  private ClosedFormBlocks(MetricWorkspace workspace, double maxEntries) {
    DualisedRows rows = workspace.rows();
    double[] id = workspace.groups.get().id();
    int steps = rows.problem().steps();
    nodeOfRow = new int[rows.own()];
    diagonal = new double[rows.held()];
    int nodes = 0;
    for (int i = 0; i < nodeOfRow.length; i++) {
      nodeOfRow[i] = id[i / steps] >= 0 ? nodes++ : -1;
    }
    SparsityPattern pattern = new SparsityPattern(nodes);
    ElementSplitter pieces = new ElementSplitter(workspace.groups.get(), steps);
    ElementMatrix piece = new ElementMatrix();
    boolean any = nodes > 0;
    new ElementIterator(rows.problem())
        .forEachPattern(
            workspace.curvature(),
            j -> any,
            element -> {
              for (int p = pieces.split(element) - 1; p >= 0; p--) {
                if (pieces.isGroup(p) && pieces.firstRow(element, p) < nodeOfRow.length) {
                  pieces.extract(element, p, nodeOfRow, piece);
                  pattern.addClique(piece.rows, piece.height);
                }
              }
            });
    shape = SymbolicFactor.of(pattern, maxEntries);
  }

  /** Returns the entries of all the factors, or infinity where one would pass the limit. */
  static double order(WorkerGroup<MetricWorkspace> workers, double maxEntries) {
    return workers.job()
        .sum(
            (workspace, mailbox) -> {
              SymbolicFactor shape =
                  workspace.closedForm.set(new ClosedFormBlocks(workspace, maxEntries)).shape;
              return new double[] {shape == null ? Double.POSITIVE_INFINITY : shape.entries()};
            })[0];
  }

  /** Builds what {@link #order} laid out. */
  static void factor(WorkerGroup<MetricWorkspace> workers) {
    assemble(workers.job())
        .then(
            (workspace, mailbox) -> {
              ClosedFormBlocks form = workspace.closedForm.get();
              workspace.setMetric(
                  new FactoredMetric(takeDiagonal(workspace), form.factor, form.nodeOfRow));
            })
        .run();
  }

  static Job<MetricWorkspace> assemble(Job<MetricWorkspace> job) {
    return job.then((workspace, mailbox) -> workspace.closedForm.get().sum(workspace, mailbox))
        .exchange()
        .then(
            (workspace, mailbox) ->
                workspace
                    .halo()
                    .addPartials(
                        workspace.closedForm.get().diagonal, workspace.problem().steps(), mailbox));
  }

  /** The diagonal of L on the own rows: 1 for an empty row, and 0 for a row that is in a group. */
  static double[] takeDiagonal(MetricWorkspace workspace) {
    ClosedFormBlocks form = workspace.closedForm.get();
    double[] id = workspace.groups.get().id();
    int steps = workspace.problem().steps();
    workspace.closedForm.clear();
    double[] own = new double[form.nodeOfRow.length];
    Arrays.setAll(
        own,
        i ->
            id[i / steps] != RowGroups.UNGROUPED ? 0 : form.diagonal[i] > 0 ? form.diagonal[i] : 1);
    return own;
  }

  private void sum(MetricWorkspace workspace, Mailbox mailbox) {
    DualisedRows rows = workspace.rows();
    DistributedFactor blocks =
        DistributedFactor.alone(Objects.requireNonNull(shape), workspace.kernels());
    SparseCholesky cholesky = blocks.cholesky();
    ElementSplitter pieces = new ElementSplitter(workspace.groups.get(), rows.problem().steps());
    ElementMatrix piece = new ElementMatrix();
    ElementMatrix norms = new ElementMatrix();
    int home = workspace.problem().variables().home();
    new ElementIterator(rows.problem())
        .forEach(
            workspace.curvature(),
            j -> true,
            element -> {
              int count = pieces.split(element);
              measure(element, pieces, count, norms);
              for (int p = 0; p < count; p++) {
                int row = pieces.firstRow(element, p);
                if (pieces.isGroup(p) && row < nodeOfRow.length) {
                  pieces.extract(element, p, nodeOfRow, piece);
                  weigh(piece, norms, p);
                  cholesky.addOuterProduct(piece.rows, piece.height, piece.columns, piece.width);
                } else if (!pieces.isGroup(p) && element.variable < home) {
                  for (int at = 0; at < norms.width * norms.height; at += norms.height) {
                    diagonal[row] += norms.columns[at + p] * norms.columns[at + count];
                  }
                }
              }
            });
    if (cholesky.symbolic().size() > 0) {
      PivotPolicy.RESTORE.factor(cholesky);
      factor = blocks;
    }
    rows.matrix().halo().sendPartials(diagonal, rows.problem().steps(), mailbox);
  }

  /** For each column, the norms of its pieces and then their sum. */
  private static void measure(
      ElementMatrix element, ElementSplitter pieces, int count, ElementMatrix norms) {
    norms.resize(count + 1, element.width);
    for (int c = 0; c < element.width; c++) {
      double total = 0;
      for (int p = 0; p < count; p++) {
        norms.columns[c * norms.height + p] = pieces.norm(element, p, c);
        total += norms.columns[c * norms.height + p];
      }
      norms.columns[c * norms.height + count] = total;
    }
  }

  private static void weigh(ElementMatrix piece, ElementMatrix norms, int p) {
    for (int c = 0; c < piece.width; c++) {
      double norm = norms.columns[c * norms.height + p];
      double scale = norm > 0 ? Math.sqrt(norms.columns[(c + 1) * norms.height - 1] / norm) : 0;
      for (int i = c * piece.height; i < (c + 1) * piece.height; i++) {
        piece.columns[i] *= scale;
      }
    }
  }
}
