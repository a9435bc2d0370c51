package org.dualsplit.internal.math.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. Sums across a vector's lanes are written out, since reduceLanes
 * adds in one order when interpreted and in another when compiled.
 */
enum VectorKernels implements Kernels {
  INSTANCE;

  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  /** AVX-512 comes with 32 vector registers. */
  private static final boolean MANY_REGISTERS = WIDTH == 8;

  private static final boolean HAS_FUSED_MULTIPLY_ADD = hasFusedMultiplyAdd();

  static Kernels ifUseful() {
    boolean wide = WIDTH >= 4 || System.getProperty("os.arch", "").equals("aarch64");
    return wide && LANE_MULTIPLE % WIDTH == 0 && HAS_FUSED_MULTIPLY_ADD
        ? INSTANCE
        : Kernels.scalar();
  }

  /** Without the instruction, Java computes each fused multiply-add with BigDecimal. */
  private static boolean hasFusedMultiplyAdd() {
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm != null && Boolean.parseBoolean(jvm.getVMOption("UseFMA").getValue());
    } catch (IllegalArgumentException | NoClassDefFoundError notHotSpot) {
      return false;
    }
  }

  @Override
  public String label() {
    return "vector";
  }

  @Override
  public int maxBlockHeight() {
    return MANY_REGISTERS ? 8 : 6;
  }

  @Override
  public void multiply(
      int m,
      int n,
      int k,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    if (n < WIDTH) {
      ScalarKernels.INSTANCE.multiply(m, n, k, a, aAt, aRow, aColumn, b, bAt, bRow, c, cAt, cRow);
    } else if (m < 4) {
      for (int i = 0; i < m; i++) {
        DenseMicrokernels.oneRow(n, k, a, aAt + i * aRow, aColumn, b, bAt, bRow, c, cAt + i * cRow);
      }
    } else {
      int height = aRow != 1 || m < 6 ? 4 : MANY_REGISTERS && m > 12 ? 8 : 6;
      for (int j = 0; j < n; j += 2 * WIDTH) {
        int j0 = Math.min(j, n - WIDTH);
        int gap = Math.min(j + WIDTH, n - WIDTH) - j0;
        for (int i = 0; i < m; i += height) {
          int top = Math.min(i, m - height);
          int from = aAt + top * aRow;
          int to = cAt + top * cRow + j0;
          switch (height) {
            case 8 ->
                DenseMicrokernels.eightRows(
                    k, a, from, aColumn, b, bAt + j0, bRow, c, to, cRow, gap);
            case 6 ->
                DenseMicrokernels.sixRows(k, a, from, aColumn, b, bAt + j0, bRow, c, to, cRow, gap);
            default ->
                DenseMicrokernels.fourRows(
                    k, a, from, aRow, aColumn, b, bAt + j0, bRow, c, to, cRow, gap);
          }
        }
      }
    }
  }

  @Override
  public void multiplyVector(
      int m, int n, double[] a, int aAt, double[] x, double[] out, int outAt, double[] scratch) {
    int whole = n - n % WIDTH;
    for (int i = 0; i < m; i++) {
      DoubleVector sum = DoubleVector.zero(SPECIES);
      for (int j = 0, at = aAt + i * n; j < whole; j += WIDTH) {
        sum =
            DoubleVector.fromArray(SPECIES, a, at + j)
                .fma(DoubleVector.fromArray(SPECIES, x, j), sum);
      }
      sum.intoArray(scratch, i * WIDTH);
    }
    for (int i = 0; i < m; i++) {
      double sum = 0;
      for (int j = 0; j < WIDTH; j++) {
        sum += scratch[i * WIDTH + j];
      }
      for (int j = whole; j < n; j++) {
        sum += a[aAt + i * n + j] * x[j];
      }
      out[outAt + i] = sum;
    }
  }

  @Override
  public void add(int n, double factor, double[] from, int fromAt, double[] to, int toAt) {
    DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
    int j = 0;
    for (; j + WIDTH <= n; j += WIDTH) {
      DoubleVector.fromArray(SPECIES, from, fromAt + j)
          .fma(factors, DoubleVector.fromArray(SPECIES, to, toAt + j))
          .intoArray(to, toAt + j);
    }
    for (; j < n; j++) {
      to[toAt + j] += factor * from[fromAt + j];
    }
  }

  @Override
  public void addBlockProduct(
      BlockSparseMatrix matrix, int b, double[] values, int valueAt, ProductOperands strips) {
    for (int j = 0; j < strips.width(); j += 2 * WIDTH) {
      switch (matrix.storedHeight(b)) {
        case 8 -> BlockSparseMicrokernels.eightRows(matrix, b, values, valueAt, strips, j);
        case 6 -> BlockSparseMicrokernels.sixRows(matrix, b, values, valueAt, strips, j);
        case 4 -> BlockSparseMicrokernels.fourRows(matrix, b, values, valueAt, strips, j);
        default -> BlockSparseMicrokernels.oneRow(matrix, b, values, valueAt, strips, j);
      }
    }
  }

  /** Adds each period of sums up by lane. */
  private static void fold(double[] sums, int period, int lanes, double[] out) {
    Arrays.fill(out, 0, sums.length / period * lanes, 0);
    for (int j = 0; j < sums.length; j++) {
      out[j / period * lanes + j % lanes] += sums[j];
    }
  }

  @Override
  public void innerProducts(
      double[][] panels, int count, double[] with, int length, int lanes, double[] out) {
    int period = VectorPanelLoops.period(lanes);
    int whole = length - length % period;
    double[] sums = new double[count * period];
    VectorPanelLoops.dots(panels, count, with, whole, period, sums);
    for (int v = 0; v < count; v++) {
      addTail(panels[v], with, whole, length, sums, v * period);
    }
    fold(sums, period, lanes, out);
  }

  @Override
  public void secantProducts(
      double[][] panels, int count, SecantOperands pair, int length, int lanes, double[] out) {
    int period = VectorPanelLoops.period(lanes);
    int whole = length - length % period;
    double[] sums = new double[(count + 2) * period];
    VectorPanelLoops.secantDots(panels, count, pair, whole, period, sums);
    for (int i = whole; i < length; i++) {
      pair.change()[i] = pair.solved()[i] - pair.change()[i];
    }
    for (int v = 0; v < count; v++) {
      addTail(panels[v], pair.gradient(), whole, length, sums, v * period);
    }
    addTail(pair.step(), pair.lastGradient(), whole, length, sums, count * period);
    addTail(pair.change(), pair.lastGradient(), whole, length, sums, (count + 1) * period);
    fold(sums, period, lanes, out);
  }

  /** Adds the products of a last, partial period to the sums from {@code at} on. */
  private static void addTail(double[] a, double[] b, int from, int to, double[] sums, int at) {
    for (int i = from; i < to; i++) {
      sums[at + i - from] += a[i] * b[i];
    }
  }

  @Override
  public void linearCombination(
      double[][] panels,
      int count,
      double[] weights,
      int length,
      int lanes,
      double[] out,
      double[] total) {
    int period = VectorPanelLoops.period(lanes);
    int whole = length - length % period;
    double[] spread = new double[count * period];
    for (int j = 0; j < spread.length; j++) {
      spread[j] = weights[j / period * lanes + j % lanes];
    }
    VectorPanelLoops.combine(panels, count, spread, whole, period, out, total);
    for (int i = whole; i < length; i++) {
      double sum = 0;
      for (int v = 0; v < count; v++) {
        sum = Math.fma(panels[v][i], spread[v * period + i - whole], sum);
      }
      out[i] = sum;
      if (total.length > 0) {
        total[i] += sum;
      }
    }
  }

  @Override
  public void clip(DiagonalStepOperands costs, int from, int to) {
    int whole = to - (to - from) % WIDTH;
    VectorPanelLoops.clip(costs, from, whole);
    ScalarKernels.INSTANCE.clip(costs, whole, to);
  }

  @Override
  public void evaluateLagrangian(
      DiagonalStepOperands costs, boolean clips, int length, int lanes, double[] out) {
    int period = VectorPanelLoops.period(lanes);
    int whole = length - length % period;
    double[] sums = new double[2 * period];
    VectorPanelLoops.measure(costs, clips, whole, period, sums);
    fold(sums, period, lanes, out);
    ScalarKernels.INSTANCE.addMeasures(costs, clips, whole, length, lanes, out);
  }
}
