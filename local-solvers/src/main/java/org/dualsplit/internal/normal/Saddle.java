package org.dualsplit.internal.normal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.linalg.Cholesky;
import org.dualsplit.internal.linalg.Pattern;
import org.dualsplit.internal.linalg.Supernodes;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.part.Boundary;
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
public final class Saddle implements Resident {
  private static final long serialVersionUID = 1;

  /**
   * What the system spans.
   *
   * @param rows by row: it takes part
   * @param kept by variable: it is not eliminated
   */
  public record Span(Share share, Boundary boundary, boolean[] rows, boolean[] kept)
      implements Serializable {
    boolean eliminated(int variable) {
      return variable < share.variables().home() && !kept[variable];
    }
  }

  private final Span span;
  private final int[] nodeOfRow;
  private final int[] nodeOfVariable;
  private final Kernels kernels;
  private final Cholesky cholesky;
  private final Factor factor;

  private Saddle(
      Span span, int[] nodeOfRow, int[] nodeOfVariable, Kernels kernels, Cholesky cholesky) {
    this.kernels = kernels;
    this.span = span;
    this.nodeOfRow = nodeOfRow;
    this.nodeOfVariable = nodeOfVariable;
    this.cholesky = cholesky;
    factor = new Factor(cholesky, nodeOfRow, nodeOfVariable);
  }

  /** Orders the system, or returns null where its factor would pass {@code mostEntries}. */
  public static @Nullable Saddle of(
      Span span, List<Curvature.Block> blocks, Kernels kernels, double mostEntries) {
    Share share = span.share();
    int steps = share.steps();
    int home = share.variables().home();
    int[] nodeOfRow = new int[share.rows().count() * steps];
    boolean anyKept = IntStream.range(0, home).anyMatch(j -> span.kept()[j]);
    int[] nodeOfVariable = new int[anyKept ? home * steps : 0];
    Arrays.fill(nodeOfRow, -1);
    Arrays.fill(nodeOfVariable, -1);
    boolean[] shared = span.boundary().shared();
    int firstKept =
        number(
            nodeOfRow,
            steps,
            0,
            row -> span.rows()[row] && row < share.rows().own() && !shared[row]);
    int firstHeld = number(nodeOfVariable, steps, firstKept, j -> span.kept()[j]);
    int size = number(nodeOfRow, steps, firstHeld, row -> span.rows()[row] && shared[row]);
    Pattern pattern = new Pattern(size);
    Element chosen = new Element();
    new Elements(share)
        .forEachPattern(
            new Curvature(new double[0], blocks),
            span::eliminated,
            element -> {
              restrict(element, nodeOfRow, chosen);
              pattern.addClique(chosen.rows, chosen.height);
            });
    forEachKept(
        share, nodeOfRow, nodeOfVariable, (first, second, value) -> pattern.addEdge(first, second));
    Supernodes shape = Supernodes.of(pattern, firstHeld, mostEntries);
    return shape == null
        ? null
        : new Saddle(
            span,
            nodeOfRow,
            nodeOfVariable,
            kernels,
            new Cholesky(shape, kernels, node -> node >= firstKept && node < firstHeld));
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

  private static void restrict(Element element, int[] nodeOfRow, Element out) {
    out.resize(element.height, element.width);
    int count = 0;
    for (int i = 0; i < element.height; i++) {
      if (nodeOfRow[element.rows[i]] >= 0) {
        out.rows[count++] = i;
      }
    }
    out.select(element, out.rows, count, nodeOfRow);
  }

  private interface Link {
    void accept(int first, int second, double value);
  }

  /** Visits the entries off the diagonal that belong to kept variables. */
  private static void forEachKept(Share share, int[] nodeOfRow, int[] nodeOfVariable, Link link) {
    Sparse cross = share.cross();
    for (int j = 0; j < nodeOfVariable.length; j++) {
      int node = nodeOfVariable[j];
      if (node < 0) {
        continue;
      }
      Elements.forEachEntry(
          share,
          j,
          (row, value) -> {
            if (nodeOfRow[row] >= 0) {
              link.accept(node, nodeOfRow[row], value);
            }
          });
      for (int e = cross.start()[j / share.steps()];
          e < cross.start()[j / share.steps() + 1];
          e++) {
        if (cross.index()[e] < j) {
          link.accept(node, nodeOfVariable[cross.index()[e]], -cross.value()[e]);
        }
      }
    }
  }

  public Factor factor() {
    return factor;
  }

  /** See {@link Cholesky#factorJointly}. */
  public void factorJointly(UUID key) {
    cholesky.factorJointly(key);
  }

  /**
   * Tells the worker with the Schur complement which rows this partition has in common with others.
   */
  private void announce(Mail mail) {
    int steps = span.share().steps();
    long[] ids =
        IntStream.range(0, nodeOfRow.length)
            .filter(i -> nodeOfRow[i] >= cholesky.shape().firstHeld())
            .mapToLong(i -> (long) span.boundary().id()[i / steps] * steps + i % steps)
            .toArray();
    if (ids.length > 0) {
      mail.send(Separator.HOLDER, new Separator.Ids(ids));
    }
  }

  /**
   * What a factorisation across partitions takes.
   *
   * @param flops on the busiest worker; infinite where some factor does not fit
   * @param spans true where partitions share rows
   */
  public record Cost(double entries, double flops, boolean spans) implements Serializable {
    private static final Cost TOO_MUCH = new Cost(0, Double.POSITIVE_INFINITY, false);

    private Cost plus(Cost other) {
      return new Cost(entries + other.entries, Math.max(flops, other.flops), spans || other.spans);
    }
  }

  /**
   * Sets up the Schur complement that joins the workers' systems, and runs the job.
   *
   * @param job has filled each holder by {@link #of}, or left it empty where that gave null
   */
  public static Cost connect(Job<Holder<Saddle>> job, double mostEntries) {
    return job
        .then(
            (system, mail) -> {
              if (system.isSet()) {
                system.get().announce(mail);
              }
            })
        .exchange()
        .report(
            (system, mail) -> system.isSet() ? system.get().join(mail, mostEntries) : Cost.TOO_MUCH)
        .stream()
        .reduce(Cost::plus)
        .orElseThrow();
  }

  private Cost join(Mail mail, double mostEntries) {
    Supernodes own = cholesky.shape();
    if (mail.received(Separator.Ids.class).isEmpty()) {
      return new Cost(own.entries(), own.flops(), false);
    }
    Separator separator = Separator.of(mail, kernels, mostEntries);
    if (separator == null) {
      return Cost.TOO_MUCH;
    }
    factor.hold(separator);
    return new Cost(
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
      Curvature curvature,
      double[] keptDiagonal,
      double[] rowDiagonal,
      double cross,
      Pivots pivots,
      Mail mail) {
    cholesky.clear();
    Element chosen = new Element();
    new Elements(span.share())
        .forEach(
            curvature,
            span::eliminated,
            element -> {
              restrict(element, nodeOfRow, chosen);
              cholesky.addOuterProduct(chosen.rows, chosen.height, chosen.columns, chosen.width);
            });
    forEachKept(
        span.share(),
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
    int firstHeld = cholesky.shape().firstHeld();
    double[][] rows = new double[cholesky.shape().size() - firstHeld][];
    for (int i = 0; i < rows.length; i++) {
      int node = firstHeld + i;
      rows[i] = new double[i + 1];
      Arrays.setAll(rows[i], j -> cholesky.get(node, firstHeld + j));
    }
    if (rows.length > 0) {
      mail.send(Separator.HOLDER, new Separator.Complement(rows));
    }
  }

  @Override
  public long bytes() {
    return factor.bytes() + 4L * nodeOfRow.length;
  }
}
