package org.dualsplit.internal.math.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Both implementations against the definitions, at sizes that straddle every vector width. */
class KernelsTest {
  private final Random random = new Random(5);

  static Stream<Kernels> implementations() {
    return Stream.of(Kernels.scalar(), Kernels.fastest());
  }

  private double[] numbers(int count) {
    return random.doubles(count, -1, 1).toArray();
  }

  @ParameterizedTest
  @MethodSource("implementations")
  void denseProducts(Kernels kernels) {
    for (int trial = 0; trial < 200; trial++) {
      int m = 1 + random.nextInt(20);
      int n = 1 + random.nextInt(40);
      int k = random.nextInt(20);
      double[] a = numbers(3 + m * k);
      double[] b = numbers(1 + Math.max(1, k) * n);
      double[] expected = new double[m * n];
      Arrays.setAll(
          expected,
          at ->
              IntStream.range(0, k)
                  .mapToDouble(p -> a[3 + at / n + p * m] * b[1 + p * n + at % n])
                  .sum());
      double[] c = numbers(m * n);
      kernels.multiply(m, n, k, a, 3, 1, m, b, 1, n, c, 0, n);
      assertArrayEquals(expected, c, 1e-13);

      double[] byRows =
          IntStream.range(0, m * k).mapToDouble(at -> a[3 + at / k + at % k * m]).toArray();
      double[] again = numbers(m * n);
      kernels.multiply(m, n, k, byRows, 0, k, 1, b, 1, n, again, 0, n);
      assertArrayEquals(expected, again, 1e-13);

      double[] x = numbers(n);
      double[] product = new double[m];
      kernels.multiplyVector(m, n, c, 0, x, product, 0, new double[8 * m]);
      assertArrayEquals(
          IntStream.range(0, m)
              .mapToDouble(i -> IntStream.range(0, n).mapToDouble(j -> c[i * n + j] * x[j]).sum())
              .toArray(),
          product,
          1e-12);
    }
  }

  @ParameterizedTest
  @MethodSource("implementations")
  void sparseProducts(Kernels kernels) {
    for (int trial = 0; trial < 300; trial++) {
      int lines = 1 + random.nextInt(30);
      // The widest strips make the sum go by tiles of a few rows.
      int width = trial % 10 == 0 ? 1500 : 1 + random.nextInt(40);
      int[] cells = trial % 6 < 2 ? diagonalCells(lines) : cells(lines);
      int[] start =
          IntStream.rangeClosed(0, lines)
              .map(line -> (int) Arrays.stream(cells).filter(cell -> cell < 9 * line).count())
              .toArray();
      double[] values = numbers(cells.length);
      if (trial % 3 == 0) {
        Arrays.setAll(values, e -> e / 11 % 3 * 0.5 - 0.75);
      }
      BlockSparseMatrix matrix =
          new BlockSparseMatrix(
              new SparseMatrix(start, Arrays.stream(cells).map(cell -> cell % 9).toArray(), values),
              trial % 2 == 0 ? Kernels.scalar() : kernels);
      int stride = width + 2;
      double[] in = numbers(9 * stride);
      for (BlockSparseMatrix.CoefficientForm form : BlockSparseMatrix.CoefficientForm.values()) {
        double[] out = numbers(lines * stride);
        double[] expected = new double[out.length];
        for (int e = 0; e < cells.length; e++) {
          double value =
              form == BlockSparseMatrix.CoefficientForm.SIGNED
                  ? values[e]
                  : form == BlockSparseMatrix.CoefficientForm.ABSOLUTE
                      ? Math.abs(values[e])
                      : values[e] * values[e];
          for (int w = 0; w < width; w++) {
            expected[cells[e] / 9 * stride + 2 + w] +=
                value * (in[cells[e] % 9 * stride + 1 + w] + in[cells[e] % 9 * stride + w]);
          }
        }
        SparsePanelProduct.sum(
            kernels,
            form,
            lines,
            new SparsePanelProduct(matrix, new ProductOperands(in, 1, out, 2, stride, width)),
            new SparsePanelProduct(matrix, new ProductOperands(in, 0, out, 2, stride, width)));
        assertArrayEquals(expected, out, 1e-13);
      }
    }
  }

  /** Rows of nine cells, which come in runs of the same pattern as a dense block's do. */
  private int[] cells(int lines) {
    double density = random.nextDouble(0.2, 1.3);
    double alike = random.nextDouble(1.2);
    boolean[] filled = new boolean[9 * lines];
    for (int line = 0; line < lines; line++) {
      boolean repeats = line > 0 && random.nextDouble() < alike;
      for (int cell = 9 * line; cell < 9 * line + 9; cell++) {
        filled[cell] = repeats ? filled[cell - 9] : random.nextDouble() < density;
      }
    }
    return IntStream.range(0, filled.length).filter(cell -> filled[cell]).toArray();
  }

  /** Rows of one cell each, mostly just right of the one above. */
  private int[] diagonalCells(int lines) {
    return IntStream.range(0, lines)
        .map(line -> 9 * line + (random.nextInt(12) == 0 ? random.nextInt(9) : line % 9))
        .toArray();
  }

  private static double[] byLane(int length, int lanes, IntToDoubleFunction term) {
    double[] sums = new double[lanes];
    IntStream.range(0, length).forEach(i -> sums[i % lanes] += term.applyAsDouble(i));
    return sums;
  }

  @ParameterizedTest
  @MethodSource("implementations")
  void panelSumsAndUpdates(Kernels kernels) {
    for (int lanes : new int[] {1, 8, 24, 40}) {
      for (int rows : new int[] {0, 1, 7, 45, 1100}) {
        int length = rows * lanes;
        double[] a = numbers(length);
        double[] b = numbers(length);
        double[] c = random.doubles(length, 1, 2).toArray();
        double[] weights = numbers(2 * lanes);
        double[] sums = new double[lanes];
        kernels.innerProducts(new double[][] {a}, 1, b, length, lanes, sums);
        assertArrayEquals(byLane(length, lanes, i -> a[i] * b[i]), sums, 1e-11);
        double[] out = new double[length];
        kernels.linearCombination(
            new double[][] {a, b}, 2, weights, length, lanes, out, new double[0]);
        kernels.add(length, 3, c, 0, out, 0);
        assertArrayEquals(
            IntStream.range(0, length)
                .mapToDouble(
                    i -> weights[i % lanes] * a[i] + weights[lanes + i % lanes] * b[i] + 3 * c[i])
                .toArray(),
            out,
            1e-14);
        checkStepInPlace(kernels, length, lanes);
        checkSecantProducts(kernels, length, lanes);
      }
    }
  }

  private void checkStepInPlace(Kernels kernels, int length, int lanes) {
    double[][] panels = {numbers(length), numbers(length), numbers(length)};
    double[] weights = numbers(3 * lanes);
    double[] total = numbers(length);
    double[] step = new double[length];
    for (int i = 0; i < 3 * length; i++) {
      step[i % length] += weights[i / length * lanes + i % lanes] * panels[i / length][i % length];
    }
    double[] moved = IntStream.range(0, length).mapToDouble(i -> total[i] + step[i]).toArray();
    kernels.linearCombination(panels, 3, weights, length, lanes, panels[1], total);
    assertArrayEquals(step, panels[1], 1e-14);
    assertArrayEquals(moved, total, 1e-14);
  }

  private void checkSecantProducts(Kernels kernels, int length, int lanes) {
    double[][] panels = {numbers(length), numbers(length), numbers(length)};
    double[] gradient = numbers(length);
    double[] last = numbers(length);
    double[] change =
        IntStream.range(0, length).mapToDouble(i -> panels[0][i] - panels[2][i]).toArray();
    double[] sums = numbers(5 * lanes);
    SecantOperands pair = new SecantOperands(panels[1], gradient, last, panels[0], panels[2]);
    kernels.secantProducts(panels, 3, pair, length, lanes, sums);
    assertArrayEquals(change, panels[2]);
    double[][] left = {panels[0], panels[1], change, panels[1], change};
    for (int v = 0; v < left.length; v++) {
      double[] panel = left[v];
      double[] with = v < 3 ? gradient : last;
      assertArrayEquals(
          byLane(length, lanes, i -> panel[i] * with[i]),
          Arrays.copyOfRange(sums, v * lanes, (v + 1) * lanes),
          1e-11);
    }
  }

  @ParameterizedTest
  @MethodSource("implementations")
  void primalSteps(Kernels kernels) {
    for (int lanes : new int[] {1, 8, 24, 40}) {
      for (int rows : new int[] {0, 1, 7, 45, 1100}) {
        for (boolean fused : new boolean[] {false, true}) {
          checkPrimalStep(kernels, rows * lanes, lanes, fused, rows % 2 == 1);
        }
      }
    }
  }

  private void checkPrimalStep(
      Kernels kernels, int length, int lanes, boolean fused, boolean lifted) {
    double[] offset = numbers(length);
    double[] pull = numbers(length);
    double[] centre = numbers(length);
    double[] proximal = numbers(lifted ? length : 0);
    double[] curvature = random.doubles(length, 1, 2).toArray();
    double[] lower = random.doubles(length, -1, 0).toArray();
    double[] upper = random.doubles(length, 0, 1).toArray();
    double[] x = new double[length];
    Arrays.setAll(
        x, i -> Math.min(upper[i], Math.max(lower[i], (offset[i] - pull[i]) / curvature[i])));
    DiagonalStepOperands costs =
        new DiagonalStepOperands(
            offset, pull, curvature, lower, upper, proximal, centre, numbers(length));
    if (!fused) {
      kernels.clip(costs, 0, length / 3);
      kernels.clip(costs, length / 3, length);
    }
    double[] sums = new double[2 * lanes];
    kernels.evaluateLagrangian(costs, fused, length, lanes, sums);
    assertArrayEquals(x, costs.x(), 0);
    assertArrayEquals(
        byLane(length, lanes, i -> (curvature[i] * x[i] / 2 + pull[i] - offset[i]) * x[i]),
        Arrays.copyOf(sums, lanes),
        1e-11);
    assertArrayEquals(
        byLane(proximal.length, lanes, i -> proximal[i] * Math.pow(x[i] - centre[i], 2)),
        Arrays.copyOfRange(sums, lanes, 2 * lanes),
        1e-10);
  }
}
