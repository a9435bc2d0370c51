package org.dualsplit.internal.metric;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.linalg.Cholesky;
import org.dualsplit.internal.linalg.Pattern;
import org.dualsplit.internal.linalg.Supernodes;
import org.dualsplit.internal.normal.Factor;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.table.BadInputException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The sums (34): takes the blocks of local metrics to the owners of their rows, and adds them. */
final class Terms implements Serializable {
  private static final long serialVersionUID = 1;

  /** F Fᵀ on some rows of one owner, F being given row by row. */
  private record Term(int[] cells, double[] root) implements Serializable {}

  /** The terms for one owner. Those of a single row are kept flat, as there may be millions. */
  private static final class Parcel implements Serializable {
    private static final long serialVersionUID = 1;
    final ArrayList<Term> blocks = new ArrayList<>();
    final IntArrayList cells = new IntArrayList();
    final DoubleArrayList entries = new DoubleArrayList();
  }

  private final Parcel[] parcels;

  Terms(int workers) {
    parcels = new Parcel[workers];
    Arrays.setAll(parcels, owner -> new Parcel());
  }

  void add(Patch patch, Majorant majorant) {
    for (int p = 0; p < patch.pieces(); p++) {
      long[] cells = patch.cells(p);
      Parcel parcel = parcels[(int) (cells[0] % parcels.length)];
      int[] own = Arrays.stream(cells).mapToInt(cell -> (int) (cell / parcels.length)).toArray();
      double[] root = majorant.roots().get(p).data;
      if (own.length == 1) {
        parcel.cells.add(own[0]);
        parcel.entries.add(Arrays.stream(root).map(value -> value * value).sum());
      } else {
        parcel.blocks.add(new Term(own, root));
      }
    }
  }

  /** Sends what belongs to other workers. */
  void send(Mail mail) {
    for (int owner = 0; owner < parcels.length; owner++) {
      if (owner != mail.self() && parcels[owner].blocks.size() + parcels[owner].cells.size() > 0) {
        mail.send(owner, parcels[owner]);
        parcels[owner] = new Parcel();
      }
    }
  }

  /** Adds this worker's terms and those received, and factors the sum. */
  FactoredMetric sum(MetricWorkspace workspace, Mail mail, double mostEntries) {
    List<Parcel> all = new ArrayList<>(mail.received(Parcel.class));
    all.add(parcels[mail.self()]);
    List<Term> blocks = all.stream().flatMap(parcel -> parcel.blocks.stream()).toList();
    int[] nodeOfRow = new int[workspace.rows().own()];
    Arrays.fill(nodeOfRow, -1);
    int nodes = 0;
    for (Term term : blocks) {
      for (int cell : term.cells()) {
        nodeOfRow[cell] = nodeOfRow[cell] < 0 ? nodes++ : nodeOfRow[cell];
      }
    }
    double[] diagonal = new double[nodeOfRow.length];
    for (Parcel parcel : all) {
      for (int i = 0; i < parcel.cells.size(); i++) {
        diagonal[parcel.cells.getInt(i)] += parcel.entries.getDouble(i);
      }
    }
    Factor factor = null;
    if (nodes > 0) {
      Cholesky cholesky = assemble(workspace, blocks, nodeOfRow, nodes, mostEntries);
      for (int i = 0; i < diagonal.length; i++) {
        if (nodeOfRow[i] >= 0) {
          cholesky.add(nodeOfRow[i], nodeOfRow[i], diagonal[i]);
        }
      }
      Pivots.RESTORE.factor(cholesky);
      factor = new Factor(cholesky, nodeOfRow, new int[0]);
    }
    Arrays.setAll(diagonal, i -> nodeOfRow[i] >= 0 ? 0 : diagonal[i] > 0 ? diagonal[i] : 1);
    return new FactoredMetric(diagonal, factor);
  }

  private static Cholesky assemble(
      MetricWorkspace workspace,
      List<Term> blocks,
      int[] nodeOfRow,
      int nodes,
      double mostEntries) {
    Pattern pattern = new Pattern(nodes);
    blocks.forEach(term -> pattern.addClique(nodes(term, nodeOfRow), term.cells().length));
    Supernodes shape = Supernodes.of(pattern, nodes, mostEntries);
    if (shape == null) {
      throw new BadInputException(
          "the metric's blocks do not fit in a worker's memory; use --structure diagonal or --metric cluster");
    }
    Cholesky cholesky = new Cholesky(shape, workspace.kernels(), node -> false);
    for (Term term : blocks) {
      int height = term.cells().length;
      DMatrixRMaj root = DMatrixRMaj.wrap(height, term.root().length / height, term.root());
      cholesky.addOuterProduct(
          nodes(term, nodeOfRow), height, CommonOps_DDRM.transpose(root, null).data, root.numCols);
    }
    return cholesky;
  }

  private static int[] nodes(Term term, int[] nodeOfRow) {
    return Arrays.stream(term.cells()).map(cell -> nodeOfRow[cell]).toArray();
  }
}
