package org.dualsplit.internal.math.kernel;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Runs the vector kernels on small arrays, so that the JIT compiler gets to them while a core is
 * idle. Until then each vector operation allocates an object, and a kernel is about fifty times
 * slower.
 */
public final class KernelWarmUp {
  /** HotSpot optimises a method after some thousands of calls, or of turns of its loops. */
  private static final int PASSES = 600;

  /**
   * The length of a loop. It is long enough to be compiled as one that repeats, and odd to have a
   * tail.
   */
  private static final int SIZE = 27;

  private static final AtomicBoolean STARTED = new AtomicBoolean();

  private KernelWarmUp() {}

  /** Starts a daemon thread, once for each JVM. */
  public static void start() {
    if (!STARTED.getAndSet(true)) {
      Thread thread = new Thread(() -> run(Kernels.fastest()), "dualsplit-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void runLanes(LaneKernels kernels, double[] in, double[] out) {
    int columns = 2 * LaneKernels.COLUMNS_PER_PASS;
    int[] rows = IntStream.range(0, SIZE).map(e -> columns + e).toArray();
    int[] to =
        IntStream.range(0, columns).map(j -> j < LaneKernels.COLUMNS_PER_PASS ? SIZE : j).toArray();
    LaneKernels.LaneColumns pattern = new LaneKernels.LaneColumns(new int[columns], to, rows);
    boolean[] beginsPass = new boolean[columns];
    beginsPass[0] = true;
    LaneKernels.LaneUpdates updates =
        new LaneKernels.LaneUpdates(PrimitiveArrays.range(columns), new int[columns], beginsPass);
    for (int pass = 0; pass < 5 * PASSES; pass++) {
      Arrays.fill(out, 0);
      kernels.addUpdates(pattern, updates, 0, columns, in, in, out);
      kernels.forward(pattern, in, in, out);
      kernels.backward(pattern, in, in, out);
      kernels.addSymmetricProduct(pattern, in, in, out);
    }
  }

  private static void run(Kernels kernels) {
    double[] in = PrimitiveArrays.filledDoubles(SIZE * SIZE, 1);
    double[] out = new double[in.length];
    double[] sums = new double[in.length];
    for (int rows : new int[] {4, 6, 8}) {
      BlockSparseMatrix block = denseBlock(rows, kernels);
      for (int pass = 0; pass < 5 * PASSES; pass++) {
        block.addRows(
            kernels,
            BlockSparseMatrix.CoefficientForm.SIGNED,
            new ProductOperands(in, 0, out, 0, SIZE, SIZE),
            0,
            rows);
      }
    }
    for (int pass = 0; pass < PASSES; pass++) {
      for (int rows : new int[] {1, 5, 12, SIZE}) {
        kernels.multiply(rows, SIZE, SIZE, in, 0, 1, SIZE, in, 0, SIZE, out, 0, SIZE);
      }
      for (int lanes : new int[] {1, Kernels.LANE_MULTIPLE}) {
        int length = in.length / lanes * lanes;
        DiagonalStepOperands costs =
            new DiagonalStepOperands(
                in, in, in, in, in, pass % 2 == 0 ? in : new double[0], in, out);
        kernels.clip(costs, 0, length);
        kernels.evaluateLagrangian(costs, pass % 3 == 0, length, lanes, sums);
        double[][] panels = {in, in, in};
        kernels.innerProducts(panels, 1 + pass % 3, in, length, lanes, sums);
        kernels.secantProducts(
            panels, 1 + pass % 3, new SecantOperands(in, in, in, in, out), length, lanes, sums);
        kernels.linearCombination(
            panels, 1 + pass % 3, in, length, lanes, out, pass % 2 == 0 ? out : new double[0]);
        kernels.add(length, 1, in, 0, out, 0);
        kernels.multiplyVector(SIZE, SIZE, in, 0, in, out, 0, sums);
      }
    }
    runLanes(LaneKernels.like(kernels), in, out);
  }

  private static BlockSparseMatrix denseBlock(int rows, Kernels kernels) {
    return new BlockSparseMatrix(
        new SparseMatrix(
            IntStream.rangeClosed(0, rows).map(row -> row * SIZE).toArray(),
            IntStream.range(0, rows * SIZE).map(e -> e % SIZE).toArray(),
            PrimitiveArrays.filledDoubles(rows * SIZE, 1)),
        kernels);
  }
}
