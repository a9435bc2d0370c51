package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.ProductOperands;
import org.dualsplit.internal.math.kernel.SparsePanelProduct;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * Products with one partition's part of the constraint matrix A, over all steps and lanes. A single
 * vector uses the compressed columns. A wider panel uses block-sparse copies, made when first
 * needed.
 */
public final class ConstraintMatrix implements SizedState {
  private static final long serialVersionUID = 1;

  /** The coefficients that act within a step, and those that act on the step before. */
  private record CurrentAndLagged(BlockSparseMatrix current, BlockSparseMatrix lagged)
      implements Serializable {
    long bytes() {
      return current.bytes() + lagged.bytes();
    }
  }

  /**
   * {@code fromHome} leaves out {@code fromSingletons}: the columns of one entry, such as the next
   * states', which would give each row a pattern of its own.
   */
  private record BlockSparseCopies(
      CurrentAndLagged byVariable,
      CurrentAndLagged fromHome,
      BlockSparseMatrix fromSingletons,
      CurrentAndLagged fromReplicas)
      implements Serializable {}

  private final Persisted<LocalProblem> source;
  private final Kernels kernels;
  private final int steps;
  private final int rows;
  private final int variables;
  private final HaloExchange halo;

  /** Counts the changes of the coefficients. Matrices that may share their values share it. */
  private final AtomicInteger revision;

  private @Nullable BlockSparseCopies blockSparse;
  private int blockSparseRevision;

  public ConstraintMatrix(Persisted<LocalProblem> problem, Kernels kernels) {
    this(problem, kernels, new AtomicInteger());
  }

  private ConstraintMatrix(
      Persisted<LocalProblem> source, Kernels kernels, AtomicInteger revision) {
    LocalProblem problem = source.get();
    this.revision = revision;
    this.source = source;
    this.kernels = kernels;
    steps = problem.steps();
    rows = problem.rows().count();
    variables = problem.variables().count();
    halo = new HaloExchange(source);
  }

  /** The matrix of a problem that is derived from this one's, and may share its arrays. */
  public ConstraintMatrix derive(LocalProblem derived) {
    return new ConstraintMatrix(Persisted.of(derived), kernels, revision);
  }

  /** Takes the coefficients that act within a step from a problem of the same pattern. */
  void overwrite(LocalProblem changed) {
    overwrite(problem().current().value(), changed.current().value());
    overwrite(
        problem().routes().pieces().columns().value(), changed.routes().pieces().columns().value());
  }

  private void overwrite(double[] held, double[] values) {
    if (!Arrays.equals(values, held)) {
      System.arraycopy(values, 0, held, 0, values.length);
      revision.incrementAndGet();
    }
  }

  /** A number that changes whenever a coefficient does. */
  public int revision() {
    return revision.get();
  }

  private LocalProblem problem() {
    return source.get();
  }

  private BlockSparseCopies blockSparse() {
    if (blockSparse == null || blockSparseRevision != revision()) {
      blockSparseRevision = revision();
      SparseMatrix current = problem().current();
      blockSparse =
          new BlockSparseCopies(
              new CurrentAndLagged(
                  new BlockSparseMatrix(current, kernels),
                  new BlockSparseMatrix(problem().lagged(), kernels)),
              new CurrentAndLagged(
                  home(current, j -> current.length(j) > 1), home(problem().lagged(), j -> true)),
              home(current, j -> current.length(j) == 1),
              new CurrentAndLagged(replicas(current), replicas(problem().lagged())));
    }
    return blockSparse;
  }

  private BlockSparseMatrix home(SparseMatrix columns, IntPredicate included) {
    int home = problem().variables().home();
    return new BlockSparseMatrix(
        columns.transpose(rows, j -> j < home && included.test(j)), kernels);
  }

  private BlockSparseMatrix replicas(SparseMatrix columns) {
    return new BlockSparseMatrix(
        columns
            .select(
                problem().variables().home(),
                variables,
                row -> isGathered(problem().rows(), row) ? row : -1)
            .transpose(rows),
        kernels);
  }

  private static boolean isGathered(LocalRows held, int row) {
    return row < held.own() && held.kind()[row] != LocalRows.SUMMED;
  }

  public HaloExchange halo() {
    return halo;
  }

  /** A x over the home variables, on every row held. Owners add the partials of all rows. */
  public void multiplyHome(
      BlockSparseMatrix.CoefficientForm form, double[] x, double[] out, int lanes) {
    if (steps * lanes > 1) {
      ProductOperands within = within(x, out, lanes);
      BlockSparseCopies all = blockSparse();
      SparsePanelProduct.sum(
          kernels,
          form,
          rows,
          new SparsePanelProduct(all.fromSingletons(), within),
          new SparsePanelProduct(all.fromHome().current(), within),
          new SparsePanelProduct(all.fromHome().lagged(), lagged(x, 0, out, lanes, lanes)));
      return;
    }
    Arrays.fill(out, 0, rows, 0);
    int[] start = problem().current().start();
    int[] index = problem().current().index();
    double[] value = problem().current().value();
    for (int j = 0, e = 0, home = problem().variables().home(); j < home; j++) {
      for (int end = start[j + 1]; e < end; e++) {
        out[index[e]] += form.of(value[e]) * x[j];
      }
    }
  }

  /** A x, complete on own gathered rows. Owners add the partials of the summed rows. */
  public void multiply(
      BlockSparseMatrix.CoefficientForm form, double[] x, double[] out, int lanes) {
    if (steps * lanes > 1) {
      ProductOperands within = within(x, out, lanes);
      ProductOperands later = lagged(x, 0, out, lanes, lanes);
      BlockSparseCopies all = blockSparse();
      SparsePanelProduct.sum(
          kernels,
          form,
          rows,
          new SparsePanelProduct(all.fromSingletons(), within),
          new SparsePanelProduct(all.fromHome().current(), within),
          new SparsePanelProduct(all.fromHome().lagged(), later),
          new SparsePanelProduct(all.fromReplicas().current(), within),
          new SparsePanelProduct(all.fromReplicas().lagged(), later));
      return;
    }
    multiplyHome(form, x, out, lanes);
    SparseMatrix columns = problem().current();
    LocalRows held = problem().rows();
    for (int j = problem().variables().home(); j < variables; j++) {
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        out[columns.index()[e]] +=
            isGathered(held, columns.index()[e]) ? form.of(columns.value()[e]) * x[j] : 0;
      }
    }
  }

  /** Aᵀ y, on every variable held. */
  public void multiplyTransposed(
      BlockSparseMatrix.CoefficientForm form, double[] y, double[] out, int lanes) {
    if (steps * lanes > 1) {
      CurrentAndLagged all = blockSparse().byVariable();
      SparsePanelProduct.sum(
          kernels,
          form,
          variables,
          new SparsePanelProduct(all.current(), within(y, out, lanes)),
          new SparsePanelProduct(all.lagged(), lagged(y, lanes, out, 0, lanes)));
      return;
    }
    int[] start = problem().current().start();
    int[] index = problem().current().index();
    double[] value = problem().current().value();
    for (int j = 0, e = 0; j < variables; j++) {
      double sum = 0;
      for (int end = start[j + 1]; e < end; e++) {
        sum += form.of(value[e]) * y[index[e]];
      }
      out[j] = sum;
    }
  }

  /** What the home states' initial values contribute. Both panels have one step. */
  void initialActivity(
      BlockSparseMatrix.CoefficientForm form, double[] initial, double[] out, int lanes) {
    SparsePanelProduct.sum(
        kernels,
        form,
        rows,
        new SparsePanelProduct(
            blockSparse().fromHome().lagged(),
            new ProductOperands(initial, 0, out, 0, lanes, lanes)));
  }

  private ProductOperands within(double[] in, double[] out, int lanes) {
    return new ProductOperands(in, 0, out, 0, steps * lanes, steps * lanes);
  }

  private ProductOperands lagged(double[] in, int inAt, double[] out, int outAt, int lanes) {
    return new ProductOperands(in, inAt, out, outAt, steps * lanes, (steps - 1) * lanes);
  }

  @Override
  public long bytes() {
    return blockSparse == null
        ? 0
        : blockSparse.byVariable().bytes()
            + blockSparse.fromHome().bytes()
            + blockSparse.fromSingletons().bytes()
            + blockSparse.fromReplicas().bytes();
  }
}
