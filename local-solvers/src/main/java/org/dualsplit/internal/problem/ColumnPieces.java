package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * How long columns are split between partitions. A <i>piece</i> is a variable's coefficients in the
 * rows of another partition than its home, and stays with those rows. The home has one <i>proxy
 * row</i> in its place, in which the variable has the coefficient 1.
 *
 * <pre>
 *                     x                     x
 * partition 0:  a     2        a            2       A proxy's activity is x, which the owner
 * partition 1:  b     3        proxy        1       multiplies by the piece. Its multiplier is
 *               c     4        piece: 3 b + 4 c     the piece's sum, 3 y(b) + 4 y(c).
 * </pre>
 *
 * So products with A and Aᵀ need no more exchanges than ghosts do, and send one number a piece. A
 * lagged coefficient is lagged in the proxy, so pieces act within a step.
 *
 * @param columns by piece, over the own rows
 * @param pieceStart the pieces of partition p's variables are pieceStart[p] to pieceStart[p + 1]
 * @param proxyStart the proxies of partition q's pieces, in its order of them, are proxyStart[q] to
 *     proxyStart[q + 1], counted from the first proxy
 */
public record ColumnPieces(SparseMatrix columns, int[] pieceStart, int[] proxyStart)
    implements Serializable {
  /** Only longer columns are split. The interior method would keep them as nodes in any case. */
  public static final int MAX_WHOLE_LENGTH = 300;

  public static ColumnPieces none(int partitions) {
    int[] zeros = new int[partitions + 1];
    return new ColumnPieces(SparseMatrix.empty(0), zeros, zeros);
  }

  public int count() {
    return columns.lines();
  }

  public int proxies() {
    return proxyStart[proxyStart.length - 1];
  }

  public ColumnPieces withColumns(SparseMatrix other) {
    return new ColumnPieces(other, pieceStart, proxyStart);
  }

  /**
   * A piece and a proxy for each step.
   *
   * @param rowNumber numbers a row, which is given as row · steps + step; −1 leaves it out
   */
  public ColumnPieces overSteps(int steps, IntUnaryOperator rowNumber) {
    SparseMatrix expanded =
        SparseMatrix.of(
            count() * steps,
            visitor ->
                columns.forEachEntry(
                    (piece, row, value) -> {
                      for (int step = 0; step < steps; step++) {
                        int number = rowNumber.applyAsInt(row * steps + step);
                        if (number >= 0) {
                          visitor.accept(piece * steps + step, number, value);
                        }
                      }
                    }));
    return new ColumnPieces(
        expanded,
        Arrays.stream(pieceStart).map(piece -> piece * steps).toArray(),
        Arrays.stream(proxyStart).map(proxy -> proxy * steps).toArray());
  }

  /** Each piece's sums over a panel that has {@code width} numbers for each row. */
  public double[] sums(PieceTerm term, double[] panel, int width) {
    double[] sums = new double[count() * width];
    for (int piece = 0; piece < count(); piece++) {
      for (int e = columns.start()[piece]; e < columns.start()[piece + 1]; e++) {
        addStrip(
            term,
            columns.value()[e],
            panel,
            columns.index()[e] * width,
            sums,
            piece * width,
            width);
      }
    }
    return sums;
  }

  /** Adds to a panel of rows the terms of one home's pieces, from the strips of their proxies. */
  public void addTerms(PieceTerm term, int home, double[] ofProxies, double[] panel, int width) {
    for (int piece = pieceStart[home], at = 0; piece < pieceStart[home + 1]; piece++, at += width) {
      for (int e = columns.start()[piece]; e < columns.start()[piece + 1]; e++) {
        addStrip(term, columns.value()[e], ofProxies, at, panel, columns.index()[e] * width, width);
      }
    }
  }

  /** The signed form is that of every round, and is spared the call. */
  private static void addStrip(
      PieceTerm term, double coefficient, double[] in, int from, double[] out, int to, int width) {
    for (int k = 0; k < width; k++) {
      out[to + k] +=
          term == PieceTerm.SIGNED
              ? coefficient * in[from + k]
              : term.of(coefficient, in[from + k]);
    }
  }

  /** Visits the coefficients of one home's pieces, which are counted from its first. */
  public void forEachEntry(int home, SparseMatrix.EntryVisitor visitor) {
    for (int piece = pieceStart[home]; piece < pieceStart[home + 1]; piece++) {
      for (int e = columns.start()[piece]; e < columns.start()[piece + 1]; e++) {
        visitor.accept(piece - pieceStart[home], columns.index()[e], columns.value()[e]);
      }
    }
  }

  /**
   * A problem-wide number of a piece, which {@link #idOfProxy} gives its proxy too. It is negative,
   * unlike those of rows.
   */
  public long idOfPiece(int piece, int self) {
    int home = PrimitiveArrays.rangeOf(pieceStart, piece);
    return id(self, home, piece - pieceStart[home]);
  }

  public long idOfProxy(int proxy, int self) {
    int owner = PrimitiveArrays.rangeOf(proxyStart, proxy);
    return id(owner, self, proxy - proxyStart[owner]);
  }

  private long id(int owner, int home, long position) {
    return -1 - ((position * pieceStart.length + home) * pieceStart.length + owner);
  }

  public long bytes() {
    return columns.bytes();
  }
}
