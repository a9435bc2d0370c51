package org.dualsplit.internal.method.kkt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.util.PackedInts;
import org.junit.jupiter.api.Test;

class ComplementPreconditionerTest {
  private static final int SIZE = 200;

  @Test
  void theLargestCouplingsSurviveInAnyOrderOfArrival() {
    List<Integer> sizes = new ArrayList<>(IntStream.range(1, SIZE).boxed().toList());
    Collections.shuffle(sizes, new Random(1));
    StrongCouplings couplings = new StrongCouplings(3);
    sizes.forEach(size -> couplings.add(size, 0, size % 2 == 0 ? size : -size));
    assertThat(couplings.largestFirst().values()).containsExactly(-199, 198, -197);
    assertThat(couplings.largestFirst().keys()).startsWith(PackedInts.pair(0, 199));
  }

  /**
   * A random tree of strong couplings, whose weights span six orders of magnitude, among many faint
   * ones.
   */
  @Test
  void aForestOfStrongCouplingsIsSolvedAtOnce() {
    Random random = new Random(2);
    double[][] matrix = new double[SIZE][SIZE];
    for (int i = 0; i < SIZE; i++) {
      int parent = i == 0 ? -1 : random.nextInt(i);
      matrix[i][i] += 1e-3;
      for (int k = 0; k < i; k++) {
        double weight = k == parent ? Math.pow(10, random.nextDouble(6)) : 1e-12;
        matrix[i][k] = -weight;
        matrix[k][i] = -weight;
        matrix[i][i] += weight;
        matrix[k][k] += weight;
      }
    }
    ComplementPreconditioner preconditioner = new ComplementPreconditioner(Kernels.scalar());
    double[] scale =
        preconditioner.setDiagonal(
            IntStream.range(0, SIZE).mapToDouble(i -> matrix[i][i]).toArray());
    preconditioner.chooseCouplings(true);
    StrongCouplings couplings = new StrongCouplings(2 * SIZE);
    double[] solution = random.doubles(SIZE, -1, 1).toArray();
    double[] rightSide = new double[SIZE];
    for (int i = 0; i < SIZE; i++) {
      for (int k = 0; k < SIZE; k++) {
        rightSide[i] += matrix[i][k] * solution[k];
        couplings.add(i, k, k < i ? scale[i] * matrix[i][k] * scale[k] : 0);
      }
    }
    preconditioner.factor(
        couplings.largestFirst(), new SymbolicFactor.FactorBudget(1e4, 1e6, 1, 1));
    assertArrayEquals(solution, preconditioner.solve(rightSide), 1e-5);
  }
}
