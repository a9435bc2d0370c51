package org.dualsplit.internal.math.factor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.Kernels;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseCholeskyTest {
  private Random random = new Random(3);

  /** A sum of random cliques, made diagonally dominant with the given signs. */
  private SparseCholesky assemble(double[][] dense, IntPredicate negative) {
    int size = dense.length;
    SparsityPattern pattern = new SparsityPattern(size);
    for (int c = 0; c < size / 2; c++) {
      int[] clique =
          random.ints(0, size).distinct().limit(Math.min(size, c == 0 ? 70 : 4)).toArray();
      pattern.addClique(clique, clique.length);
      for (int at = 0; at < clique.length * clique.length; at++) {
        int i = clique[at / clique.length];
        int j = clique[at % clique.length];
        dense[i][j] = random.nextDouble(-1, 1);
        dense[j][i] = dense[i][j];
      }
    }
    SparseCholesky cholesky =
        new SparseCholesky(
            SymbolicFactor.of(pattern, Double.POSITIVE_INFINITY), Kernels.fastest(), negative);
    for (int i = 0; i < size; i++) {
      dense[i][i] =
          (negative.test(i) ? -1 : 1) * (1 + Arrays.stream(dense[i]).map(Math::abs).sum());
      for (int j = 0; j <= i; j++) {
        if (dense[i][j] != 0) {
          cholesky.add(i, j, dense[i][j]);
        }
      }
    }
    return cholesky;
  }

  @ParameterizedTest
  @CsvSource({"1,1", "9,1", "60,8", "200,1", "200,16"})
  void solvesDefiniteAndQuasiDefiniteSystems(int size, int lanes) {
    for (IntPredicate negative : List.<IntPredicate>of(node -> false, node -> node % 3 == 0)) {
      double[][] dense = new double[size][size];
      SparseCholesky cholesky = assemble(dense, negative);
      assertEquals(-1, cholesky.factor(1e-12, 1));
      int[] place = cholesky.symbolic().place();
      double[] solution = random.doubles((long) size * lanes).toArray();
      double[] panel = new double[size * lanes];
      for (int at = 0; at < size * size * lanes; at++) {
        int i = at / lanes / size;
        int j = at / lanes % size;
        panel[place[i] * lanes + at % lanes] +=
            dense[i][j] * solution[place[j] * lanes + at % lanes];
      }
      cholesky.forward(panel, lanes);
      cholesky.backward(panel, lanes);
      assertArrayEquals(solution, panel, 1e-12);
    }
  }

  /** A dense matrix has supernodes that are multiplied in several tiles. */
  @Test
  void solvesAPanelWithATallFactor() {
    int size = 700;
    int lanes = 8;
    SparsityPattern pattern = new SparsityPattern(size);
    pattern.addClique(IntStream.range(0, size).toArray(), size);
    SparseCholesky cholesky =
        new SparseCholesky(
            SymbolicFactor.of(pattern, Double.POSITIVE_INFINITY), Kernels.fastest(), node -> false);
    double[] u = random.doubles(size).toArray();

    cholesky.addOuterProduct(IntStream.range(0, size).toArray(), size, u, 1);
    IntStream.range(0, size).forEach(i -> cholesky.add(i, i, 1));
    cholesky.factor(1e-12, 1);
    // (I + u uᵀ) u = (1 + uᵀu) u
    double eigenvalue = 1 + Arrays.stream(u).map(entry -> entry * entry).sum();
    double[] expected = new double[size * lanes];
    for (int at = 0; at < expected.length; at++) {
      expected[cholesky.symbolic().place()[at / lanes] * lanes + at % lanes] =
          u[at / lanes] * (at % lanes);
    }
    double[] panel = Arrays.stream(expected).map(entry -> eigenvalue * entry).toArray();
    cholesky.solve(panel, lanes);
    assertArrayEquals(expected, panel, 1e-9);
  }

  private SparseCholesky sameEachTime() {
    random = new Random(5);
    return assemble(new double[900][900], node -> node % 3 == 0);
  }

  private static double[] solved(SparseCholesky cholesky) {
    double[] panel = new Random(7).doubles(cholesky.symbolic().size()).toArray();
    cholesky.solve(panel, 1);
    return panel;
  }

  @RepeatedTest(5)
  void aJointFactorHasTheBitsOfALoneOne() throws Exception {
    SparseCholesky lone = sameEachTime();
    lone.factor(1e-12, 1);
    UUID key = UUID.randomUUID();
    CyclicBarrier start = new CyclicBarrier(3);
    List<FutureTask<double[]>> workers = new ArrayList<>();
    for (int w = 0; w < start.getParties(); w++) {
      SparseCholesky cholesky = sameEachTime();
      cholesky.factorJointly(key);
      workers.add(
          new FutureTask<>(
              () -> {
                start.await();
                assertEquals(-1, cholesky.factor(1e-12, 1));
                assertThrows(IllegalStateException.class, cholesky::clear);
                return solved(cholesky);
              }));
    }
    workers.forEach(worker -> new Thread(worker).start());
    for (FutureTask<double[]> worker : workers) {
      assertArrayEquals(solved(lone), worker.get());
    }
  }

  @Test
  void ordersAnArrowWithoutFillAndStopsAtItsLimit() {
    SparsityPattern arrow = new SparsityPattern(1000);
    IntStream.range(1, 1000).forEach(node -> arrow.addEdge(0, node));
    assertTrue(SymbolicFactor.of(arrow, Double.POSITIVE_INFINITY).entries() < 2100);
    assertEquals(null, SymbolicFactor.of(arrow, 1500));
  }

  @Test
  void dissectsAGridInThreeDimensionsWhereManyFactorsRepayIt() {
    int side = 24;
    SparsityPattern grid = new SparsityPattern(side * side * side);
    for (int node = 0; node < grid.size(); node++) {
      if (node % side > 0 && node / side % side > 0 && node / side / side > 0) {
        int corner = node;
        int[] cube =
            IntStream.range(0, 8)
                .map(k -> corner - k % 2 - k / 2 % 2 * side - k / 4 * side * side)
                .toArray();
        grid.addClique(cube, cube.length);
      }
    }
    double none = Double.POSITIVE_INFINITY;
    SymbolicFactor dissected =
        SymbolicFactor.of(grid, new SymbolicFactor.FactorBudget(none, none, 100, 2));
    assertThat(dissected.flops()).isLessThan(SymbolicFactor.of(grid, none).flops());
  }

  @Test
  void threadsChangeNoBitOfAFactorThatIsNotInverted() {
    SparseCholesky inverted = sameEachTime();
    inverted.factor(1e-12, 1);
    SparseCholesky.FactorRule rule = new SparseCholesky.FactorRule(0, 1e-12, 1, false, true);
    SparseCholesky alone = sameEachTime();
    alone.factor(rule, null, 1);
    SparseCholesky threaded = sameEachTime();
    threaded.factor(rule, null, 3);
    assertArrayEquals(solved(inverted), solved(alone), 1e-12);
    assertArrayEquals(solved(alone), solved(threaded));
  }

  @Test
  void namesADependentRow() {
    SparsityPattern pattern = new SparsityPattern(3);
    pattern.addEdge(1, 2);
    SparseCholesky cholesky =
        new SparseCholesky(SymbolicFactor.of(pattern, 100), Kernels.scalar(), node -> false);
    cholesky.add(0, 0, 1);
    cholesky.addOuterProduct(new int[] {1, 2}, 2, new double[] {2, 3}, 1);
    assertTrue(cholesky.factor(1e-12, 1) >= 1);
  }
}
