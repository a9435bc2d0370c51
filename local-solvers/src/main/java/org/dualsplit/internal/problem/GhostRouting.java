package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * Who holds copies of whose rows, worked out once.
 *
 * <pre>
 * partition 0: own a b c | ghosts x      exports = [[], [1, 2]]   ghostStart = [3, 3, 4]
 * partition 1: own x y   | ghosts b c    exports = [[0], []]      ghostStart = [2, 4, 4]
 * </pre>
 *
 * @param exports for each partition, the own rows that it holds as ghosts, in its order of them
 * @param ghostStart the ghosts that partition q owns are rows ghostStart[q] to ghostStart[q + 1]
 * @param pieces their proxies are the last rows, after all the ghosts
 */
public record GhostRouting(int[][] exports, int[] ghostStart, ColumnPieces pieces)
    implements Serializable {
  /** For columns that are all whole. */
  public GhostRouting(int[][] exports, int[] ghostStart) {
    this(exports, ghostStart, ColumnPieces.none(exports.length));
  }

  public GhostRouting withPieces(ColumnPieces other) {
    return new GhostRouting(exports, ghostStart, other);
  }

  /** The own rows that a partition holds as ghosts, each as row · steps + step. */
  public int[] exportedCells(int holder, int steps) {
    int[] rows = exports[holder];
    return IntStream.range(0, rows.length * steps)
        .map(k -> rows[k / steps] * steps + k % steps)
        .toArray();
  }

  public int firstProxy() {
    return ghostStart[exports.length];
  }

  /** The proxies of partition q's pieces are rows firstProxy(q) to firstProxy(q + 1). */
  public int firstProxy(int owner) {
    return firstProxy() + pieces.proxyStart()[owner];
  }

  /** True where this partition and another share a row or a column. */
  public boolean isNeighbour(int other) {
    return exports[other].length > 0
        || Stream.of(ghostStart, pieces.pieceStart(), pieces.proxyStart())
            .anyMatch(start -> start[other] < start[other + 1]);
  }

  public int heldRows() {
    return firstProxy() + pieces.proxies();
  }

  /** True where a column over the rows held has a coefficient in a proxy row. */
  public boolean isSplit(SparseMatrix columns, int variable) {
    for (int e = columns.start()[variable];
        pieces.proxies() > 0 && e < columns.start()[variable + 1];
        e++) {
      if (columns.index()[e] >= firstProxy()) {
        return true;
      }
    }
    return false;
  }
}
