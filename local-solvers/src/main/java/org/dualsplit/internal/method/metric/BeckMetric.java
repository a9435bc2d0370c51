package org.dualsplit.internal.method.metric;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * (30) to (32): subsystem j has the Lipschitz constant ‖A_j‖₂² / λmin(H_j), where A_j is its
 * columns over the whole horizon, and each subsystem's rows take the sum of the constants of those
 * that touch them. A piece of a column counts as one row, with its 2-norm for a coefficient.
 */
final class BeckMetric implements MetricBuilder {
  /** Past this many columns, ‖A_j‖₂² is bounded by ‖A_j‖₁ ‖A_j‖∞ rather than computed. */
  private static final int WIDEST_EXACT = 1000;

  @Override
  public MetricDescription build(BuildContext context) {
    context.setUpPrimalStep();
    Job<MetricWorkspace> job = context.workers().job();
    job.then(BeckMetric::sendPieceNorms).exchange();
    WorkerValue<double[]> constants = job.make(BeckMetric::sendLocalConstants);
    job.exchange()
        .then((workspace, mailbox) -> sum(workspace, constants.take(mailbox), mailbox))
        .run();
    return new MetricDescription("beck", 0, false, "a step for each subsystem, as in (30)-(32)");
  }

  private static void sendPieceNorms(MetricWorkspace workspace, Mailbox mailbox) {
    workspace
        .halo()
        .sendToProxies(
            PieceTerm.SQUARED,
            PrimitiveArrays.filledDoubles(workspace.rows().own(), 1),
            1,
            mailbox);
  }

  private static double[] sendLocalConstants(MetricWorkspace workspace, Mailbox mailbox) {
    DualisedRows dual = workspace.rows();
    LocalProblem problem = dual.problem();
    int steps = problem.steps();
    long[] subsystem = problem.variables().subsystem();
    double[] inverseCurvature = largestInverses(workspace.curvature());
    double[] constants = new double[problem.rows().count()];
    double[] scratch = new double[dual.held()];
    double[] squaredSizes = PrimitiveArrays.filledDoubles(constants.length, 1);
    workspace.halo().receiveAtProxies(squaredSizes, 1, mailbox);
    for (int first = 0, end = 0; first < problem.variables().home(); first = end) {
      while (end < problem.variables().home() && subsystem[end] == subsystem[first]) {
        end++;
      }
      List<SparseColumn> columns =
          IntStream.range(first * steps, end * steps)
              .mapToObj(j -> SparseColumn.of(problem, j, squaredSizes))
              .toList();
      double constant =
          Arrays.stream(inverseCurvature, first * steps, end * steps).max().orElse(0)
              * (columns.size() > WIDEST_EXACT
                  ? boundOnNorm(columns, scratch)
                  : squaredNorm(columns, scratch));
      Set<List<Long>> served = new HashSet<>();
      columns.stream()
          .flatMapToInt(column -> Arrays.stream(column.cells()))
          .map(cell -> cell / steps)
          .distinct()
          .filter(
              row ->
                  row >= problem.routes().firstProxy()
                      || served.add(List.of(problem.rows().subsystem()[row], owner(problem, row))))
          .forEach(row -> constants[row] += constant);
    }
    dual.matrix().halo().sendPartials(constants, 1, mailbox);
    return constants;
  }

  /** The partition that a ghost is from, or −1 for any other row. */
  private static long owner(LocalProblem problem, int row) {
    int[] start = problem.routes().ghostStart();
    return Arrays.stream(start).filter(first -> first <= row).count() - 1;
  }

  private static void sum(MetricWorkspace workspace, double[] constants, Mailbox mailbox) {
    DualisedRows dual = workspace.rows();
    LocalRows rows = dual.problem().rows();

    // A piece may have many rows of one subsystem, which takes its constant once.
    ColumnPieces pieces = dual.problem().routes().pieces();
    SparseMatrix firstRows =
        SparseMatrix.of(
            pieces.count(),
            visitor -> {
              Set<List<Long>> served = new HashSet<>();
              pieces
                  .columns()
                  .forEachEntry(
                      (piece, row, value) -> {
                        if (served.add(List.of((long) piece, rows.subsystem()[row]))) {
                          visitor.accept(piece, row, 1);
                        }
                      });
            });
    new HaloExchange(dual.problem().routes().withPieces(pieces.withColumns(firstRows)))
        .addPartials(PieceTerm.SIGNED, constants, 1, mailbox);
    Map<Long, Double> totals = new HashMap<>();
    for (int row = 0; row < rows.own(); row++) {
      totals.merge(rows.subsystem()[row], constants[row], Double::sum);
    }
    double[] diagonal =
        IntStream.range(0, dual.own())
            .mapToDouble(
                i -> totals.getOrDefault(rows.subsystem()[i / dual.problem().steps()], 0.0))
            .map(total -> total > 0 ? total : 1)
            .toArray();
    workspace.setMetric(new FactoredMetric(diagonal));
  }

  /** By variable and step, the largest eigenvalue of the block of H⁻¹, or M11, that it lies in. */
  private static double[] largestInverses(InverseHessian curvature) {
    double[] inverseCurvature = curvature.weight().clone();
    for (InverseHessian.DenseBlock block : curvature.blocks()) {
      if (block.rank() > 0) {
        double largest =
            SymmetricMatrices.squaredNorm(
                DMatrixRMaj.wrap(block.rank(), block.variables().length, block.root()));
        Arrays.stream(block.variables()).forEach(j -> inverseCurvature[j] = largest);
      }
    }
    return inverseCurvature;
  }

  /** A column of A at one step. */
  private record SparseColumn(int[] cells, double[] values) {
    static SparseColumn of(LocalProblem problem, int variable, double[] squaredSizes) {
      IntArrayList cells = new IntArrayList();
      DoubleArrayList values = new DoubleArrayList();
      ElementIterator.forEachEntry(
          problem,
          variable,
          (cell, value) -> {
            cells.add(cell);
            values.add(value * Math.sqrt(squaredSizes[cell / problem.steps()]));
          });
      return new SparseColumn(cells.toIntArray(), values.toDoubleArray());
    }

    void clear(double[] dense) {
      Arrays.stream(cells).forEach(cell -> dense[cell] = 0);
    }
  }

  /** {@code scratch} is zero before and after. */
  private static double squaredNorm(List<SparseColumn> columns, double[] scratch) {
    DMatrixRMaj gram = new DMatrixRMaj(columns.size(), columns.size());
    for (int a = 0; a < columns.size(); a++) {
      SparseColumn column = columns.get(a);
      for (int e = 0; e < column.cells().length; e++) {
        scratch[column.cells()[e]] += column.values()[e];
      }
      for (int b = 0; b <= a; b++) {
        SparseColumn other = columns.get(b);
        double dot = 0;
        for (int e = 0; e < other.cells().length; e++) {
          dot += other.values()[e] * scratch[other.cells()[e]];
        }
        gram.set(a, b, dot);
        gram.set(b, a, dot);
      }
      column.clear(scratch);
    }
    return SymmetricMatrices.largestEigenvalue(gram);
  }

  private static double boundOnNorm(List<SparseColumn> columns, double[] scratch) {
    double ofColumns = 0;
    double ofRows = 0;
    for (SparseColumn column : columns) {
      ofColumns = Math.max(ofColumns, Arrays.stream(column.values()).map(Math::abs).sum());
      for (int e = 0; e < column.cells().length; e++) {
        scratch[column.cells()[e]] += Math.abs(column.values()[e]);
        ofRows = Math.max(ofRows, scratch[column.cells()[e]]);
      }
    }
    columns.forEach(column -> column.clear(scratch));
    return ofColumns * ofRows;
  }
}
