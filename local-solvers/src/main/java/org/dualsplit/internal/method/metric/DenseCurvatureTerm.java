package org.dualsplit.internal.method.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.math.factor.ThinQr;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * One term G Gᵀ of Q, as in (33), that is small enough to treat densely. Its rows are sorted into
 * pieces, each of which gets one block of L. Rows of zeros are left out.
 */
final class DenseCurvatureTerm {
  private final List<SubsystemColumns.ColumnBlock> columnBlocks;
  private final Map<Long, Integer> placeOfCell = new HashMap<>();
  private final long[] cells;
  private final int[] start;
  private final int width;

  DenseCurvatureTerm(List<SubsystemColumns.ColumnBlock> columnBlocks) {
    this.columnBlocks = columnBlocks;
    width = columnBlocks.stream().mapToInt(SubsystemColumns.ColumnBlock::width).sum();
    Map<Double, List<Long>> pieces = new LinkedHashMap<>();
    for (SubsystemColumns.ColumnBlock block : columnBlocks) {
      for (int i = 0; i < block.cells().length; i++) {
        long cell = block.cells()[i];
        if (!isZero(block, i) && placeOfCell.putIfAbsent(cell, 0) == null) {
          double piece = block.groups()[i] >= 0 ? block.groups()[i] : -1.0 - cell;
          pieces.computeIfAbsent(piece, unused -> new ArrayList<>()).add(cell);
        }
      }
    }
    cells = new long[placeOfCell.size()];
    start = new int[pieces.size() + 1];
    int place = 0;
    int count = 0;
    for (List<Long> piece : pieces.values()) {
      for (long cell : piece) {
        placeOfCell.put(cell, place);
        cells[place++] = cell;
      }
      start[++count] = place;
    }
  }

  private static boolean isZero(SubsystemColumns.ColumnBlock block, int row) {
    for (int at = row; at < block.columns().length; at += block.cells().length) {
      if (block.columns()[at] != 0) {
        return false;
      }
    }
    return true;
  }

  int height() {
    return cells.length;
  }

  int width() {
    return width;
  }

  int pieces() {
    return start.length - 1;
  }

  /** Piece p has the rows from {@code start()[p]} to {@code start()[p + 1]}. */
  int[] start() {
    return start;
  }

  /** A piece's rows, numbered as in {@link SubsystemColumns.ColumnBlock#cells}. */
  long[] cells(int piece) {
    return Arrays.copyOfRange(cells, start[piece], start[piece + 1]);
  }

  /** A dense G with the same G Gᵀ, and no more columns than rows. */
  DMatrixRMaj root() {
    DMatrixRMaj transposed = new DMatrixRMaj(width, height());
    int first = 0;
    for (SubsystemColumns.ColumnBlock block : columnBlocks) {
      for (int i = 0; i < block.cells().length; i++) {
        int place = placeOfCell.getOrDefault(block.cells()[i], -1);
        for (int c = 0; place >= 0 && c < block.width(); c++) {
          transposed.add(first + c, place, block.columns()[c * block.cells().length + i]);
        }
      }
      first += block.width();
    }
    return CommonOps_DDRM.transpose(
        width > height() ? ThinQr.of(transposed).triangle() : transposed, null);
  }

  /** True where the two differ only in which rows they lie on, as a subsystem's stages do. */
  boolean isShiftOf(DenseCurvatureTerm other) {
    if (!Arrays.equals(start, other.start) || columnBlocks.size() != other.columnBlocks.size()) {
      return false;
    }
    for (int s = 0; s < columnBlocks.size(); s++) {
      if (!Arrays.equals(columnBlocks.get(s).columns(), other.columnBlocks.get(s).columns())
          || !Arrays.equals(places(s), other.places(s))) {
        return false;
      }
    }
    return true;
  }

  private int[] places(int slab) {
    return Arrays.stream(columnBlocks.get(slab).cells())
        .mapToInt(cell -> placeOfCell.getOrDefault(cell, -1))
        .toArray();
  }

  /**
   * A term's G with rows of unit length, so that the programs do not depend on the user's units.
   */
  record RowNormalised(DMatrixRMaj root, double[] norms) {
    static RowNormalised of(DenseCurvatureTerm term) {
      DMatrixRMaj root = term.root();
      double[] norms = new double[root.numRows];
      for (int at = 0; at < root.getNumElements(); at++) {
        norms[at / root.numCols] += root.get(at) * root.get(at);
      }
      Arrays.setAll(norms, i -> Math.sqrt(norms[i]));
      CommonOps_DDRM.divideRows(norms, root);
      return new RowNormalised(root, norms);
    }
  }
}
