package org.dualsplit.internal.method.primal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.ejml.data.DMatrixRMaj;

/** The sets of variables that cross terms join. */
final class HessianBlocks {
  /** Larger blocks are linearised at the proximal centre rather than minimised exactly. */
  static final int MAX_DENSE = 100;

  private HessianBlocks() {}

  static List<int[]> of(LocalProblem problem) {
    SparseMatrix cross = problem.cross();
    List<int[]> blocks = new ArrayList<>();
    boolean[] seen = new boolean[cross.entries() == 0 ? 0 : cross.lines()];
    for (int first = 0; first < seen.length; first++) {
      if (seen[first] || cross.length(first) == 0) {
        continue;
      }
      IntArrayList members = new IntArrayList();
      members.add(first);
      seen[first] = true;
      for (int next = 0; next < members.size(); next++) {
        int j = members.getInt(next);
        for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
          if (!seen[cross.index()[e]]) {
            seen[cross.index()[e]] = true;
            members.add(cross.index()[e]);
          }
        }
      }
      int[] block = members.toIntArray();
      Arrays.sort(block);
      blocks.add(block);
    }
    return blocks;
  }

  /** A block's Hessian with the given diagonal. */
  static DMatrixRMaj hessian(SparseMatrix cross, int[] block, IntToDoubleFunction diagonal) {
    DMatrixRMaj hessian = new DMatrixRMaj(block.length, block.length);
    for (int i = 0; i < block.length; i++) {
      hessian.set(i, i, diagonal.applyAsDouble(block[i]));
      for (int e = cross.start()[block[i]]; e < cross.start()[block[i] + 1]; e++) {
        hessian.set(i, Arrays.binarySearch(block, cross.index()[e]), cross.value()[e]);
      }
    }
    return hessian;
  }

  /** The sum of the sizes of a variable's cross terms. */
  static double offDiagonal(SparseMatrix cross, int variable) {
    double sum = 0;
    for (int e = cross.start()[variable]; e < cross.start()[variable + 1]; e++) {
      sum += Math.abs(cross.value()[e]);
    }
    return sum;
  }
}
