package org.dualsplit.internal.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.linalg.Cholesky;
import org.dualsplit.internal.linalg.Pattern;
import org.dualsplit.internal.linalg.Supernodes;
import org.dualsplit.internal.normal.Element;
import org.dualsplit.internal.normal.Elements;
import org.dualsplit.internal.normal.Factor;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.primal.DualRows;
import org.jspecify.annotations.Nullable;

/**
 * L_p = Σ_k w_pk g_pk g_pkᵀ with w_pk = Σ_q ‖g_qk‖ / ‖g_pk‖, where g_pk is the part of G's column k
 * in group p. By Cauchy-Schwarz blkdiag(L_p) ⪰ G Gᵀ = Q, for any grouping.
 */
final class ClosedForm implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] nodeOfRow;
  private final double[] diagonal;
  private final @Nullable Supernodes shape;
  private @Nullable Factor factor;

  /** Orders the groups' factor. */
  private ClosedForm(MetricWorkspace workspace, double mostEntries) {
    DualRows rows = workspace.rows();
    double[] id = workspace.groups.get().id();
    int steps = rows.share().steps();
    nodeOfRow = new int[rows.own()];
    diagonal = new double[rows.held()];
    int nodes = 0;
    for (int i = 0; i < nodeOfRow.length; i++) {
      nodeOfRow[i] = id[i / steps] >= 0 ? nodes++ : -1;
    }
    Pattern pattern = new Pattern(nodes);
    Pieces pieces = new Pieces(workspace.groups.get(), steps);
    Element piece = new Element();
    boolean any = nodes > 0;
    new Elements(rows.share())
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
    shape = Supernodes.of(pattern, nodes, mostEntries);
  }

  /** Returns the entries of all the factors, or infinity where one would pass the limit. */
  static double order(Crew<MetricWorkspace> crew, double mostEntries) {
    return crew.job()
        .sum(
            (workspace, mail) -> {
              Supernodes shape =
                  workspace.closedForm.set(new ClosedForm(workspace, mostEntries)).shape;
              return new double[] {shape == null ? Double.POSITIVE_INFINITY : shape.entries()};
            })[0];
  }

  /** Builds what {@link #order} laid out. */
  static void factor(Crew<MetricWorkspace> crew) {
    assemble(crew.job())
        .then(
            (workspace, mail) -> {
              Factor factor = workspace.closedForm.get().factor;
              workspace.setMetric(new FactoredMetric(takeDiagonal(workspace), factor));
            })
        .run();
  }

  static Job<MetricWorkspace> assemble(Job<MetricWorkspace> job) {
    return job.then((workspace, mail) -> workspace.closedForm.get().sum(workspace, mail))
        .exchange()
        .then(
            (workspace, mail) ->
                workspace
                    .halo()
                    .addPartials(
                        workspace.closedForm.get().diagonal, workspace.share().steps(), mail));
  }

  /** The diagonal of L on the own rows: 1 for an empty row, and 0 for a row that is in a group. */
  static double[] takeDiagonal(MetricWorkspace workspace) {
    ClosedForm form = workspace.closedForm.get();
    double[] id = workspace.groups.get().id();
    int steps = workspace.share().steps();
    workspace.closedForm.clear();
    double[] own = new double[form.nodeOfRow.length];
    Arrays.setAll(
        own, i -> id[i / steps] != Groups.ALONE ? 0 : form.diagonal[i] > 0 ? form.diagonal[i] : 1);
    return own;
  }

  private void sum(MetricWorkspace workspace, Mail mail) {
    DualRows rows = workspace.rows();
    Cholesky cholesky =
        new Cholesky(Objects.requireNonNull(shape), workspace.kernels(), node -> false);
    Pieces pieces = new Pieces(workspace.groups.get(), rows.share().steps());
    Element piece = new Element();
    Element norms = new Element();
    int home = workspace.share().variables().home();
    new Elements(rows.share())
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
    if (cholesky.shape().size() > 0) {
      Pivots.RESTORE.factor(cholesky);
      factor = new Factor(cholesky, nodeOfRow, new int[0]);
    }
    rows.coupling().halo().sendPartials(diagonal, rows.share().steps(), mail);
  }

  /** For each column, the norms of its pieces and then their sum. */
  private static void measure(Element element, Pieces pieces, int count, Element norms) {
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

  private static void weigh(Element piece, Element norms, int p) {
    for (int c = 0; c < piece.width; c++) {
      double norm = norms.columns[c * norms.height + p];
      double scale = norm > 0 ? Math.sqrt(norms.columns[(c + 1) * norms.height - 1] / norm) : 0;
      for (int i = c * piece.height; i < (c + 1) * piece.height; i++) {
        piece.columns[i] *= scale;
      }
    }
  }
}
