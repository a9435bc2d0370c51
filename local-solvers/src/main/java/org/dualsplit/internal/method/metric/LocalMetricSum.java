package org.dualsplit.internal.method.metric;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The sums (34): takes the blocks of local metrics to the owners of their rows, and adds them. */
final class LocalMetricSum implements Serializable {
  private static final long serialVersionUID = 1;

  /** F Fᵀ on some rows of one owner, F being given row by row. */
  private record MetricBlock(int[] cells, double[] root) implements Serializable {}

  /** The terms for one owner. Those of a single row are kept flat, as there may be millions. */
  private static final class BlocksForOwner implements Serializable {
    private static final long serialVersionUID = 1;
    final ArrayList<MetricBlock> blocks = new ArrayList<>();
    final IntArrayList cells = new IntArrayList();
    final DoubleArrayList entries = new DoubleArrayList();
  }

  private final BlocksForOwner[] blocksByOwner;

  LocalMetricSum(int workers) {
    blocksByOwner = new BlocksForOwner[workers];
    Arrays.setAll(blocksByOwner, owner -> new BlocksForOwner());
  }

  void add(DenseCurvatureTerm term, BlockDiagonalMajorant majorant) {
    for (int p = 0; p < term.pieces(); p++) {
      long[] cells = term.cells(p);
      BlocksForOwner outgoing = blocksByOwner[(int) (cells[0] % blocksByOwner.length)];
      int[] own =
          Arrays.stream(cells).mapToInt(cell -> (int) (cell / blocksByOwner.length)).toArray();
      double[] root = majorant.roots().get(p).data;
      if (own.length == 1) {
        outgoing.cells.add(own[0]);
        outgoing.entries.add(Arrays.stream(root).map(value -> value * value).sum());
      } else {
        outgoing.blocks.add(new MetricBlock(own, root));
      }
    }
  }

  /** Sends what belongs to other workers. */
  void send(Mailbox mailbox) {
    for (int owner = 0; owner < blocksByOwner.length; owner++) {
      if (owner != mailbox.self()
          && blocksByOwner[owner].blocks.size() + blocksByOwner[owner].cells.size() > 0) {
        mailbox.send(owner, blocksByOwner[owner]);
        blocksByOwner[owner] = new BlocksForOwner();
      }
    }
  }

  /** Adds this worker's terms and those received, and factors the sum. */
  FactoredMetric sum(MetricWorkspace workspace, Mailbox mailbox, double maxEntries) {
    List<BlocksForOwner> all = new ArrayList<>(mailbox.received(BlocksForOwner.class));
    all.add(blocksByOwner[mailbox.self()]);
    List<MetricBlock> blocks = all.stream().flatMap(outgoing -> outgoing.blocks.stream()).toList();
    int[] nodeOfRow = new int[workspace.rows().own()];
    Arrays.fill(nodeOfRow, -1);
    int nodes = 0;
    for (MetricBlock term : blocks) {
      for (int cell : term.cells()) {
        nodeOfRow[cell] = nodeOfRow[cell] < 0 ? nodes++ : nodeOfRow[cell];
      }
    }
    double[] diagonal = sumDiagonal(workspace.rows(), all);
    DistributedFactor factor = null;
    if (nodes > 0) {
      factor = assemble(workspace, blocks, nodeOfRow, nodes, maxEntries);
      SparseCholesky cholesky = factor.cholesky();
      for (int i = 0; i < diagonal.length; i++) {
        if (nodeOfRow[i] >= 0) {
          cholesky.add(nodeOfRow[i], nodeOfRow[i], diagonal[i]);
        }
      }
      PivotPolicy.RESTORE.factor(cholesky);
    }
    Arrays.setAll(diagonal, i -> nodeOfRow[i] >= 0 ? 0 : diagonal[i] > 0 ? diagonal[i] : 1);
    return new FactoredMetric(diagonal, factor, nodeOfRow);
  }

  /**
   * A proxy's entry d stands for d a aᵀ / ‖a‖₁² over its piece a, which d diag(|a|) / ‖a‖₁
   * dominates.
   */
  private static double[] sumDiagonal(DualisedRows rows, List<BlocksForOwner> all) {
    ColumnPieces pieces = rows.problem().routes().pieces();
    int steps = rows.problem().steps();
    double[] diagonal = new double[rows.own() + pieces.count() * steps];
    for (BlocksForOwner outgoing : all) {
      for (int i = 0; i < outgoing.cells.size(); i++) {
        diagonal[outgoing.cells.getInt(i)] += outgoing.entries.getDouble(i);
      }
    }
    double[] norms =
        pieces.sums(PieceTerm.ABSOLUTE, PrimitiveArrays.filledDoubles(rows.own(), 1), 1);
    pieces
        .columns()
        .forEachEntry(
            (piece, row, value) -> {
              for (int t = 0; value != 0 && t < steps; t++) {
                diagonal[row * steps + t] +=
                    diagonal[rows.own() + piece * steps + t] * Math.abs(value) / norms[piece];
              }
            });
    return Arrays.copyOf(diagonal, rows.own());
  }

  private static DistributedFactor assemble(
      MetricWorkspace workspace,
      List<MetricBlock> blocks,
      int[] nodeOfRow,
      int nodes,
      double maxEntries) {
    SparsityPattern pattern = new SparsityPattern(nodes);
    blocks.forEach(term -> pattern.addClique(nodes(term, nodeOfRow), term.cells().length));
    SymbolicFactor shape = SymbolicFactor.of(pattern, maxEntries);
    if (shape == null) {
      throw new BadInputException(
          "the metric's blocks do not fit in a worker's memory; use --structure diagonal or"
              + " --metric cluster");
    }
    DistributedFactor factor = DistributedFactor.alone(shape, workspace.kernels());
    for (MetricBlock term : blocks) {
      int height = term.cells().length;
      DMatrixRMaj root = DMatrixRMaj.wrap(height, term.root().length / height, term.root());
      factor
          .cholesky()
          .addOuterProduct(
              nodes(term, nodeOfRow),
              height,
              CommonOps_DDRM.transpose(root, null).data,
              root.numCols);
    }
    return factor;
  }

  private static int[] nodes(MetricBlock term, int[] nodeOfRow) {
    return Arrays.stream(term.cells()).map(cell -> nodeOfRow[cell]).toArray();
  }
}
