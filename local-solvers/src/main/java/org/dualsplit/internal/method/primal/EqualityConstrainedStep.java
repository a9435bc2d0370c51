package org.dualsplit.internal.method.primal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ConstraintMatrix;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.method.kkt.KktColumns;
import org.dualsplit.internal.method.kkt.KktPart;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Mailbox;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.jspecify.annotations.Nullable;

/** The primal step (24) of splitting 1: a factored KKT system over the equalities that are kept. */
final class EqualityConstrainedStep implements PrimalStep {
  private static final long serialVersionUID = 1;

  /** M11 is dense, and its eigenvalues take some tens of seconds at this size. */
  private static final int MAX_DENSE = 2000;

  private static final Mailbox NO_MAIL = new Mailbox(0, 1, List.of());

  private final LocalProblem problem;
  private final ConstraintMatrix matrix;
  private final boolean[] keptRows;

  /** By variable: it is a node of the factor. */
  private final boolean[] kept;

  private final DistributedFactor factor;

  /** The positions in the factor of the rows, and of the variables, over all steps. */
  private final int[][] places;

  private final double[] diagonal;
  private final double[] weight;
  private final double typical;
  private final int passes;
  private final @Nullable DenseKktInverse denseInverse;
  private double[] rest = new double[0];
  private double[] scaled = new double[0];
  private double[] rowWork = new double[0];

  /** {@code diagonal} is the Hessian's, with any proximal weight. */
  EqualityConstrainedStep(
      CommonWorkerState worker, boolean[] keptRows, double[] diagonal, double maxEntries) {
    problem = worker.problem();
    matrix = worker.matrix();
    this.diagonal = diagonal;
    int steps = problem.steps();
    typical =
        Math.exp(Arrays.stream(diagonal).filter(h -> h > 0).map(Math::log).average().orElse(0));
    this.keptRows = keptRows;
    kept = new boolean[problem.variables().count()];
    double[] regular = new double[problem.variables().home() * steps];
    for (int j = 0; j < regular.length; j++) {
      boolean doubtful = diagonal[j] == 0 || problem.cross().length(j / steps) > 0;
      kept[j / steps] |= doubtful;
      // H need only be definite on the null space; refinement takes this shift back out.
      regular[j] = diagonal[j] + (doubtful ? 1e-8 * typical : 0);
    }
    weight = new double[diagonal.length];
    Arrays.setAll(weight, j -> j >= regular.length || kept[j / steps] ? 0 : 1 / regular[j]);
    passes = IntStream.range(0, kept.length).anyMatch(j -> kept[j]) ? 4 : 2;
    int[] rowNumber = KktColumns.numberRows(problem, row -> keptRows[row]);
    KktPart part =
        KktPart.alone(
            KktColumns.of(problem, rowNumber, cell -> kept[cell / steps], List.of())
                .withCross(problem.cross()));
    DistributedFactor ordered = new FactorAnalysis(part, worker.kernels()).alone(maxEntries);
    if (ordered == null) {
      throw new BadInputException(
          "splitting 1 needs more memory than a worker has; use --splitting 2");
    }
    factor = ordered;
    places = new int[][] {factor.places(rowNumber), factor.places(part.nodeOfVariable())};
    KktSystem system = new KktSystem(part, factor);
    double[] withRows = Arrays.copyOf(regular, part.home() + part.ownRows());
    for (int i = 0; passes > 2 && i < rowNumber.length; i++) {
      if (rowNumber[i] >= 0) {
        withRows[part.home() + rowNumber[i]] = 1e-8 * worker.squaredRowNorms()[i] / typical;
      }
    }
    system.setDiagonal(withRows);
    factor.factorLocal(system, PivotPolicy.RESTORE, NO_MAIL);
    int rows = problem.rows().count() * steps;
    double[] none = new double[diagonal.length];
    // With a regularised factor, a unit right side may have no solution for refinement to find.
    denseInverse =
        passes == 2
                && diagonal.length == regular.length
                && diagonal.length + rows <= DenseKktInverse.MAX_SIZE
            ? new DenseKktInverse(
                diagonal.length,
                rows,
                (gradient, side, x, y) -> solve(gradient, none, side, x, y, 1))
            : null;
  }

  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    if (denseInverse != null && lanes == 1) {
      denseInverse.solve(
          primal.offset, primal.dualSlope, primal.data.rowLower, primal.x, primal.kept);
    } else {
      solve(primal.offset, primal.dualSlope, primal.data.rowLower, primal.x, primal.kept, lanes);
    }
  }

  /** Solves H x + Bᵀ y = offset − dualSlope, B x = side, by iterative refinement from zero. */
  private void solve(
      double[] offset, double[] dualSlope, double[] side, double[] x, double[] y, int lanes) {
    int steps = problem.steps();
    int home = problem.variables().home() * steps;
    int rows = problem.rows().count() * steps;
    if (rest.length < diagonal.length * lanes || rowWork.length < rows * lanes) {
      rest = new double[diagonal.length * lanes];
      scaled = new double[rest.length];
      rowWork = new double[rows * lanes];
    }
    Arrays.fill(x, 0, diagonal.length * lanes, 0);
    Arrays.fill(y, 0, rows * lanes, 0);
    for (int pass = 0; pass < passes; pass++) {
      matrix.multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, y, rest, lanes);
      for (int j = 0; j < home; j++) {
        for (int k = 0, i = j * lanes; k < lanes; k++, i++) {
          rest[i] =
              offset[i]
                  - dualSlope[i]
                  - rest[i]
                  - diagonal[j] * x[i]
                  - problem.cross().dot(j / steps, x, lanes, k);
          scaled[i] = x[i] + weight[j] * rest[i];
        }
      }
      System.arraycopy(scaled, 0, x, 0, home * lanes);
      matrix.multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, x, rowWork, lanes);
      for (int i = 0; i < rows * lanes; i++) {
        rowWork[i] = keptRows[i / lanes / steps] ? rowWork[i] - side[i] : 0;
      }
      double[][] panels = {rowWork, rest};
      factor.forward(places, panels, lanes, NO_MAIL);
      factor.backward(places, panels, lanes, NO_MAIL);
      matrix.multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, rowWork, scaled, lanes);
      for (int j = 0; j < home; j++) {
        for (int i = j * lanes; i < (j + 1) * lanes; i++) {
          x[i] -= kept[j / steps] ? rest[i] : weight[j] * scaled[i];
        }
      }
      Kernels.scalar().add(rows * lanes, 1, rowWork, 0, y, 0);
    }
  }

  @Override
  public void addCost(LagrangianMinimiser primal, int lanes, double[] cost) {
    for (int j = 0; j < problem.variables().home() && problem.cross().entries() > 0; j++) {
      for (int k = 0; k < lanes; k++) {
        cost[k] += 0.5 * primal.x[j * lanes + k] * problem.cross().dot(j, primal.x, lanes, k);
      }
    }
  }

  /** M11 of (13), as one dense block over the home variables. */
  InverseHessian kktCurvature() {
    int size = problem.variables().home() * problem.steps();
    if (size > MAX_DENSE) {
      throw new BadInputException(
          "the kkt curvature is dense, and is refused past "
              + MAX_DENSE
              + " variables a partition (here "
              + size
              + "); use --curvature hessian");
    }
    if (size == 0) {
      return new InverseHessian(new double[diagonal.length], List.of());
    }
    DMatrixRMaj inverse = new DMatrixRMaj(size, size);
    double[] none = new double[Math.max(diagonal.length, problem.rows().count() * problem.steps())];
    double[] column = new double[diagonal.length];
    BitSet pinned = new BitSet();
    for (int j = 0; j < size; j++) {
      double[] unit = new double[size];
      unit[j] = 1;
      solve(unit, none, none, column, none.clone(), 1);
      if (kept[j / problem.steps()] && !(column[j] < 1e7 / typical)) {
        throw new BadInputException(
            "the kkt curvature needs a Hessian that is definite where the equalities hold, but variable '"
                + problem.variables().names().get(j / problem.steps())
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
        Kernels.scalar()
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
    return new InverseHessian(
        new double[diagonal.length],
        List.of(
            new InverseHessian.DenseBlock(
                IntStream.range(0, size).toArray(), Arrays.copyOf(root, size * rank))));
  }
}
