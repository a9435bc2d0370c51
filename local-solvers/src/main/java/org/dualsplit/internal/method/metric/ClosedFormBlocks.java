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
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.jspecify.annotations.Nullable;

/**
 * L_p = Σ_k w_pk g_pk g_pkᵀ with w_pk = Σ_q ‖g_qk‖ / ‖g_pk‖, where g_pk is the part of G's column k
 * in group p. By Cauchy-Schwarz blkdiag(L_p) ⪰ G Gᵀ = Q, for any grouping.
 */
final class ClosedFormBlocks implements Serializable {
  private static final long serialVersionUID = 1;

  private final RowGroups groups;
  private final int[] nodeOfRow;
  private final double[] diagonal;
  private final @Nullable SymbolicFactor shape;
  private @Nullable DistributedFactor factor;

  /** Orders the groups' factor. */
  private ClosedFormBlocks(MetricWorkspace workspace, RowGroups groups, double maxEntries) {
    this.groups = groups;
    DualisedRows rows = workspace.rows();
    double[] id = groups.id();
    int steps = rows.problem().steps();
    nodeOfRow = new int[rows.own()];
    diagonal = new double[rows.held()];
    int nodes = 0;
    for (int i = 0; i < nodeOfRow.length; i++) {
      nodeOfRow[i] = id[i / steps] >= 0 ? nodes++ : -1;
    }
    SparsityPattern pattern = new SparsityPattern(nodes);
    ElementSplitter pieces = new ElementSplitter(groups, steps);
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

  /** Takes the groups, and orders their factor. */
  static WorkerValue<ClosedFormBlocks> order(
      WorkerGroup<MetricWorkspace> workers, WorkerValue<RowGroups> groups, double maxEntries) {
    return workers.make(
        (workspace, mailbox) -> new ClosedFormBlocks(workspace, groups.take(mailbox), maxEntries));
  }

  /** Those of the factor; infinite where it would pass the limit. */
  double entries() {
    return shape == null ? Double.POSITIVE_INFINITY : shape.entries();
  }

  /** Adds to a job the building of what {@link #order} laid out. */
  static Job<MetricWorkspace> assemble(
      Job<MetricWorkspace> job, WorkerValue<ClosedFormBlocks> blocks) {
    return job.then((workspace, mailbox) -> blocks.get(mailbox).sum(workspace, mailbox))
        .exchange()
        .then(
            (workspace, mailbox) ->
                workspace
                    .halo()
                    .addPartials(
                        PieceTerm.ABSOLUTE,
                        blocks.get(mailbox).diagonal,
                        workspace.problem().steps(),
                        mailbox));
  }

  FactoredMetric metric(MetricWorkspace workspace) {
    return new FactoredMetric(ownDiagonal(workspace), factor, nodeOfRow);
  }

  /** The diagonal of L on the own rows: 1 for an empty row, and 0 for a row that is in a group. */
  double[] ownDiagonal(MetricWorkspace workspace) {
    double[] id = groups.id();
    int steps = workspace.problem().steps();
    double[] own = new double[nodeOfRow.length];
    Arrays.setAll(
        own, i -> id[i / steps] != RowGroups.UNGROUPED ? 0 : diagonal[i] > 0 ? diagonal[i] : 1);
    return own;
  }

  private void sum(MetricWorkspace workspace, Mailbox mailbox) {
    DualisedRows rows = workspace.rows();
    DistributedFactor blocks =
        DistributedFactor.alone(Objects.requireNonNull(shape), workspace.kernels());
    SparseCholesky cholesky = blocks.cholesky();
    ElementSplitter pieces = new ElementSplitter(groups, rows.problem().steps());
    ElementMatrix piece = new ElementMatrix();
    ElementMatrix norms = new ElementMatrix();
    int home = workspace.problem().variables().home();
    new ElementIterator(rows.problem())
        .forEach(
            workspace.curvature(),
            j -> true,
            element -> {
              int count = pieces.split(element);
              measure(element, pieces, count, rows.problem().steps(), norms);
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
  private void measure(
      ElementMatrix element, ElementSplitter pieces, int count, int steps, ElementMatrix norms) {
    norms.resize(count + 1, element.width);
    for (int c = 0; c < element.width; c++) {
      double total = 0;
      for (int p = 0; p < count; p++) {
        norms.columns[c * norms.height + p] = pieces.norm(element, p, c);
        total +=
            norms.columns[c * norms.height + p]
                * groups.size()[pieces.firstRow(element, p) / steps];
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
