package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PackedInts;

/**
 * Finds the hard rows of one partition that are multiples of each other, by sorting their hashes.
 */
final class DuplicateRows {
  /** Two ratios this near differ only by the rounding of their coefficients. */
  private static final double SAME_RATIO = 0x1p-50;

  /** Receives a row, and a later one that is {@code ratio} times it. */
  interface PairVisitor {
    void accept(int kept, int copy, double ratio);
  }

  private DuplicateRows() {}

  static void forEach(Presolve presolve, PairVisitor visitor) {
    LongArrayList keys = new LongArrayList();
    for (int i = 0; i < presolve.removedRow.length; i++) {
      if (!presolve.removedRow[i]
          && presolve.problem.isLocal(i)
          && presolve.problem.softness[i] == 0) {
        keys.add(PackedInts.pair(hash(presolve, i), i));
      }
    }
    long[] sorted = keys.toLongArray();
    Arrays.sort(sorted);
    for (int k = 1, first = 0; k < sorted.length; k++) {
      int kept = PackedInts.low(sorted[first]);
      int copy = PackedInts.low(sorted[k]);
      double ratio =
          PackedInts.high(sorted[k]) == PackedInts.high(sorted[first])
              ? ratio(presolve, kept, copy)
              : 0;
      if (ratio != 0) {
        visitor.accept(kept, copy, ratio);
      } else {
        first = k;
      }
    }
  }

  private static int hash(Presolve presolve, int row) {
    SparseMatrix rows = presolve.rows;
    int hash = 0;
    double first = 0;
    for (int e = rows.start()[row]; e < rows.start()[row + 1]; e++) {
      if (presolve.isLeft(e)) {
        first = first == 0 ? rows.value()[e] : first;
        hash =
            HashCommon.mix(hash + rows.index()[e])
                + Float.hashCode((float) (rows.value()[e] / first));
      }
    }
    return hash & Integer.MAX_VALUE;
  }

  /** The factor by which the second row is a multiple of the first, or 0 where it is none. */
  private static double ratio(Presolve presolve, int first, int second) {
    SparseMatrix rows = presolve.rows;
    double ratio = 0;
    for (int e = rows.start()[first], f = rows.start()[second]; ; e++, f++) {
      e = nextLeft(presolve, first, e);
      f = nextLeft(presolve, second, f);
      if (e < 0 || f < 0) {
        return e < 0 && f < 0 ? ratio : 0;
      }
      double here = rows.value()[f] / rows.value()[e];
      ratio = ratio == 0 ? here : ratio;
      if (rows.index()[e] != rows.index()[f]
          || !(Math.abs(here - ratio) <= SAME_RATIO * Math.abs(ratio))) {
        return 0;
      }
    }
  }

  private static int nextLeft(Presolve presolve, int row, int from) {
    for (int e = from; e < presolve.rows.start()[row + 1]; e++) {
      if (presolve.isLeft(e)) {
        return e;
      }
    }
    return -1;
  }
}
