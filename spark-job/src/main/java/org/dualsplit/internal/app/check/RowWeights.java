package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;

/**
 * Prices, or the weights of a proof, by row and step.
 *
 * @param byProxy for each proxy and step, its piece's sum over the weights
 */
record RowWeights(double[] byRow, RowSums byProxy) implements Serializable {
  /**
   * What the owner of some rows sends a worker that has ghosts of them, or proxies of pieces in
   * them.
   */
  RowWeights forWorker(int worker, int[] exportedCells, ColumnPieces pieces, int steps) {
    RowSums sums =
        new RowSums((pieces.pieceStart()[worker + 1] - pieces.pieceStart()[worker]) * steps);
    pieces.forEachEntry(
        worker,
        (piece, row, coefficient) -> {
          for (int step = 0; step < steps; step++) {
            sums.add(
                piece * steps + step,
                coefficient,
                new DoubleDoubleSum().add(byRow[row * steps + step]));
          }
        });
    return new RowWeights(
        Arrays.stream(exportedCells).mapToDouble(cell -> byRow[cell]).toArray(), sums);
  }

  void receive(int owner, RowWeights sent, GhostRouting routes, int steps) {
    System.arraycopy(sent.byRow, 0, byRow, routes.ghostStart()[owner] * steps, sent.byRow.length);
    for (int cell = 0; cell < sent.byProxy.values().length; cell++) {
      byProxy.add(routes.pieces().proxyStart()[owner] * steps + cell, 1, sent.byProxy.get(cell));
    }
  }
}
