package org.dualsplit.internal.primal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Coupling;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.table.BadInputException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** The primal step (24) of splitting 1: a factored KKT system over the equalities that are kept. */
final class EqualityStep implements PrimalStep {
  private static final long serialVersionUID = 1;

  /** M11 is dense, and its eigenvalues take some tens of seconds at this size. */
  private static final int LARGEST_DENSE = 2000;

  private static final Mail NO_MAIL = new Mail(0, 1, List.of());

  private final Share share;
  private final Coupling coupling;
  private final Saddle.Span span;
  private final Saddle saddle;
  private final double[] diagonal;
  private final double[] weight;
  private final double typical;
  private final int passes;
  private double[] rest = new double[0];
  private double[] scaled = new double[0];
  private double[] rowWork = new double[0];

  /** {@code diagonal} is the Hessian's, with any proximal weight. */
  EqualityStep(Part part, boolean[] keptRows, double[] diagonal, double mostEntries) {
    share = part.share();
    coupling = part.coupling();
    this.diagonal = diagonal;
    int steps = share.steps();
    typical =
        Math.exp(Arrays.stream(diagonal).filter(h -> h > 0).map(Math::log).average().orElse(0));
    boolean[] kept = new boolean[share.variables().count()];
    double[] regular = new double[share.variables().home() * steps];
    for (int j = 0; j < regular.length; j++) {
      boolean doubtful = diagonal[j] == 0 || share.cross().length(j / steps) > 0;
      kept[j / steps] |= doubtful;
      // H need only be definite on the null space; refinement takes this shift back out.
      regular[j] = diagonal[j] + (doubtful ? 1e-8 * typical : 0);
    }
    weight = new double[diagonal.length];
    Arrays.setAll(weight, j -> j >= regular.length || kept[j / steps] ? 0 : 1 / regular[j]);
    passes = IntStream.range(0, kept.length).anyMatch(j -> kept[j]) ? 4 : 2;
    span = new Saddle.Span(share, part.boundary(), keptRows, kept);
    Saddle system = Saddle.of(span, List.of(), part.kernels(), mostEntries);
    if (system == null) {
      throw new BadInputException(
          "splitting 1 needs more memory than a worker has; use --splitting 2");
    }
    saddle = system;
    double[] rowShift = new double[passes > 2 ? share.rows().own() * steps : 0];
    Arrays.setAll(rowShift, i -> 1e-8 * part.squaredRowNorms()[i] / typical);
    saddle.refactor(
        new Curvature(weight, List.of()), regular, rowShift, 1, Pivots.RESTORE, NO_MAIL);
  }

  @Override
  public void minimise(Primal primal, int lanes) {
    solve(primal.offset, primal.pull, primal.data.rowLower, primal.x, primal.kept, lanes);
  }

  /** Solves H x + Bᵀ y = offset − dualSlope, B x = side, by iterative refinement from zero. */
  private void solve(
      double[] offset, double[] pull, double[] side, double[] x, double[] y, int lanes) {
    int steps = share.steps();
    int home = share.variables().home() * steps;
    int rows = share.rows().count() * steps;
    if (rest.length < diagonal.length * lanes || rowWork.length < rows * lanes) {
      rest = new double[diagonal.length * lanes];
      scaled = new double[rest.length];
      rowWork = new double[rows * lanes];
    }
    Arrays.fill(x, 0, diagonal.length * lanes, 0);
    Arrays.fill(y, 0, rows * lanes, 0);
    for (int pass = 0; pass < passes; pass++) {
      coupling.pull(Bundles.Form.SIGNED, y, rest, lanes);
      for (int j = 0; j < home; j++) {
        for (int k = 0, i = j * lanes; k < lanes; k++, i++) {
          rest[i] =
              offset[i]
                  - pull[i]
                  - rest[i]
                  - diagonal[j] * x[i]
                  - share.cross().dot(j / steps, x, lanes, k);
          scaled[i] = x[i] + weight[j] * rest[i];
        }
      }
      System.arraycopy(scaled, 0, x, 0, home * lanes);
      coupling.homeActivity(Bundles.Form.SIGNED, x, rowWork, lanes);
      for (int i = 0; i < rows * lanes; i++) {
        rowWork[i] = span.rows()[i / lanes / steps] ? rowWork[i] - side[i] : 0;
      }
      saddle.factor().forward(rowWork, rows, rest, lanes, NO_MAIL);
      saddle.factor().backward(rowWork, rows, rest, lanes, NO_MAIL);
      coupling.pull(Bundles.Form.SIGNED, rowWork, scaled, lanes);
      for (int j = 0; j < home; j++) {
        for (int i = j * lanes; i < (j + 1) * lanes; i++) {
          x[i] -= span.kept()[j / steps] ? rest[i] : weight[j] * scaled[i];
        }
      }
      Kernels.plain().add(rows * lanes, 1, rowWork, 0, y, 0);
    }
  }

  @Override
  public void addCost(Primal primal, int lanes, double[] cost) {
    for (int j = 0; j < share.variables().home() && share.cross().entries() > 0; j++) {
      for (int k = 0; k < lanes; k++) {
        cost[k] += 0.5 * primal.x[j * lanes + k] * share.cross().dot(j, primal.x, lanes, k);
      }
    }
  }

  /** M11 of (13), as one dense block over the home variables. */
  Curvature kktCurvature() {
    int size = share.variables().home() * share.steps();
    if (size > LARGEST_DENSE) {
      throw new BadInputException(
          "the kkt curvature is dense, and is refused past "
              + LARGEST_DENSE
              + " variables a partition (here "
              + size
              + "); use --curvature hessian");
    }
    if (size == 0) {
      return new Curvature(new double[diagonal.length], List.of());
    }
    DMatrixRMaj inverse = new DMatrixRMaj(size, size);
    double[] none = new double[Math.max(diagonal.length, share.rows().count() * share.steps())];
    double[] column = new double[diagonal.length];
    BitSet pinned = new BitSet();
    for (int j = 0; j < size; j++) {
      double[] unit = new double[size];
      unit[j] = 1;
      solve(unit, none, none, column, none.clone(), 1);
      if (span.kept()[j / share.steps()] && !(column[j] < 1e7 / typical)) {
        throw new BadInputException(
            "the kkt curvature needs a Hessian that is definite where the equalities hold, but variable '"
                + share.variables().names().get(j / share.steps())
                + "' can move at no cost; use --curvature hessian");
      }
      pinned.set(j, column[j] * (diagonal[j] > 0 ? diagonal[j] : typical) < 1e-14);
      System.arraycopy(column, 0, inverse.data, j * size, size);
    }
    CommonOps_DDRM.add(0.5, inverse, 0.5, CommonOps_DDRM.transpose(inverse, null), inverse);
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(inverse)) {
      throw new IllegalStateException("the eigenvalues of M11 did not converge");
    }
    double largest =
        IntStream.range(0, size).mapToDouble(c -> eigen.getEigenvalue(c).real).max().orElse(0);
    double[] root = new double[size * size];
    int rank = 0;
    for (int c = 0; c < size; c++) {
      double value = eigen.getEigenvalue(c).real;
      if (value > 1e-14 * largest) {
        Kernels.plain()
            .add(
                size,
                Math.sqrt(value),
                Objects.requireNonNull(eigen.getEigenVector(c)).data,
                0,
                root,
                size * rank++);
      }
    }
    // What is left of a variable that the equalities fix is rounding, which a metric would invert.
    Arrays.setAll(root, at -> pinned.get(at % size) ? 0 : root[at]);
    return new Curvature(
        new double[diagonal.length],
        List.of(
            new Curvature.Block(
                IntStream.range(0, size).toArray(), Arrays.copyOf(root, size * rank))));
  }
}
