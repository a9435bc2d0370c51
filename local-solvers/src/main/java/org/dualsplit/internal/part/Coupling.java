package org.dualsplit.internal.part;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.kernel.Product;
import org.dualsplit.internal.kernel.Strips;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.jspecify.annotations.Nullable;

/**
 * Products with one partition's part of the constraint matrix A, over all steps and lanes. A single
 * vector uses the compressed columns. A wider panel uses block-sparse copies, made when first
 * needed.
 */
public final class Coupling implements Resident {
  private static final long serialVersionUID = 1;

  /** The coefficients that act within a step, and those that act on the step before. */
  private record Pair(Bundles current, Bundles lagged) implements Serializable {
    long bytes() {
      return current.bytes() + lagged.bytes();
    }
  }

  private record Bundled(Pair byVariable, Pair fromHome, Pair fromReplicas)
      implements Serializable {}

  private final Share share;
  private final Kernels kernels;
  private final int steps;
  private final int rows;
  private final int variables;
  private final Halo halo;
  private @Nullable Bundled bundled;

  public Coupling(Share share, Kernels kernels) {
    this.share = share;
    this.kernels = kernels;
    steps = share.steps();
    rows = share.rows().count();
    variables = share.variables().count();
    halo = new Halo(share);
  }

  private Bundled bundled() {
    if (bundled == null) {
      bundled =
          new Bundled(
              new Pair(new Bundles(share.current()), new Bundles(share.lagged())),
              new Pair(home(share.current()), home(share.lagged())),
              new Pair(replicas(share.current()), replicas(share.lagged())));
    }
    return bundled;
  }

  private Bundles home(Sparse columns) {
    int[] start = Arrays.copyOf(columns.start(), share.variables().home() + 1);
    return new Bundles(new Sparse(start, columns.index(), columns.value()).transpose(rows));
  }

  private Bundles replicas(Sparse columns) {
    return new Bundles(
        columns
            .select(share.variables().home(), variables, row -> isGathered(row) ? row : -1)
            .transpose(rows));
  }

  private boolean isGathered(int row) {
    return row < share.rows().own() && share.rows().kind()[row] != Rows.SUMMED;
  }

  public Halo halo() {
    return halo;
  }

  /** A x over the home variables, on every row held. Owners add the partials of all rows. */
  public void homeActivity(Bundles.Form form, double[] x, double[] out, int lanes) {
    if (steps * lanes > 1) {
      sum(form, rows, bundled().fromHome(), within(x, out, lanes), lagged(x, 0, out, lanes, lanes));
      return;
    }
    Arrays.fill(out, 0, rows, 0);
    int[] start = share.current().start();
    int[] index = share.current().index();
    double[] value = share.current().value();
    for (int j = 0, e = 0, home = share.variables().home(); j < home; j++) {
      for (int end = start[j + 1]; e < end; e++) {
        out[index[e]] += form.of(value[e]) * x[j];
      }
    }
  }

  /** A x, complete on own gathered rows. Owners add the partials of the summed rows. */
  public void activity(Bundles.Form form, double[] x, double[] out, int lanes) {
    if (steps * lanes > 1) {
      Strips within = within(x, out, lanes);
      Strips later = lagged(x, 0, out, lanes, lanes);
      Bundled all = bundled();
      Product.sum(
          kernels,
          form,
          rows,
          new Product(all.fromHome().current(), within),
          new Product(all.fromHome().lagged(), later),
          new Product(all.fromReplicas().current(), within),
          new Product(all.fromReplicas().lagged(), later));
      return;
    }
    homeActivity(form, x, out, lanes);
    Sparse columns = share.current();
    for (int j = share.variables().home(); j < variables; j++) {
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        out[columns.index()[e]] +=
            isGathered(columns.index()[e]) ? form.of(columns.value()[e]) * x[j] : 0;
      }
    }
  }

  /** Aᵀ y, on every variable held. */
  public void pull(Bundles.Form form, double[] y, double[] out, int lanes) {
    if (steps * lanes > 1) {
      sum(
          form,
          variables,
          bundled().byVariable(),
          within(y, out, lanes),
          lagged(y, lanes, out, 0, lanes));
      return;
    }
    int[] start = share.current().start();
    int[] index = share.current().index();
    double[] value = share.current().value();
    for (int j = 0, e = 0; j < variables; j++) {
      double sum = 0;
      for (int end = start[j + 1]; e < end; e++) {
        sum += form.of(value[e]) * y[index[e]];
      }
      out[j] = sum;
    }
  }

  /** What the home states' initial values contribute. Both panels have one step. */
  void initialActivity(Bundles.Form form, double[] initial, double[] out, int lanes) {
    Product.sum(
        kernels,
        form,
        rows,
        new Product(bundled().fromHome().lagged(), new Strips(initial, 0, out, 0, lanes, lanes)));
  }

  private Strips within(double[] in, double[] out, int lanes) {
    return new Strips(in, 0, out, 0, steps * lanes, steps * lanes);
  }

  private Strips lagged(double[] in, int inAt, double[] out, int outAt, int lanes) {
    return new Strips(in, inAt, out, outAt, steps * lanes, (steps - 1) * lanes);
  }

  private void sum(Bundles.Form form, int lines, Pair pair, Strips within, Strips lagged) {
    Product.sum(
        kernels,
        form,
        lines,
        new Product(pair.current(), within),
        new Product(pair.lagged(), lagged));
  }

  @Override
  public long bytes() {
    return bundled == null
        ? 0
        : bundled.byVariable().bytes()
            + bundled.fromHome().bytes()
            + bundled.fromReplicas().bytes();
  }
}
