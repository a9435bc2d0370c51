package org.dualsplit.internal.bench;

import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One core's peak arithmetic rate and memory bandwidth, measured with none of the solver's code.
 */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 1)
public class HardwarePeakBenchmark {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int REPEATS = 500;
  private static final int LENGTH = 1 << 25;

  private final double[] a = new double[LENGTH];
  private final double[] b = new double[LENGTH];
  private final double[] c = new double[LENGTH];
  private final double[] d = new double[LENGTH];

  public HardwarePeakBenchmark() {
    List.of(a, b, c, d).forEach(array -> Arrays.setAll(array, i -> 1.0 / (2 + i % 100)));
  }

  /** Ten independent chains, enough to hide the latency of two pipes. */
  @Benchmark
  public double multiplyAdd(KernelThroughputCounters work) {
    DoubleVector factor = load(a, 10);
    DoubleVector term = load(a, 11);
    DoubleVector v0 = load(a, 0);
    DoubleVector v1 = load(a, 1);
    DoubleVector v2 = load(a, 2);
    DoubleVector v3 = load(a, 3);
    DoubleVector v4 = load(a, 4);
    DoubleVector v5 = load(a, 5);
    DoubleVector v6 = load(a, 6);
    DoubleVector v7 = load(a, 7);
    DoubleVector v8 = load(a, 8);
    DoubleVector v9 = load(a, 9);
    for (int i = 0; i < REPEATS; i++) {
      v0 = factor.fma(term, v0);
      v1 = factor.fma(term, v1);
      v2 = factor.fma(term, v2);
      v3 = factor.fma(term, v3);
      v4 = factor.fma(term, v4);
      v5 = factor.fma(term, v5);
      v6 = factor.fma(term, v6);
      v7 = factor.fma(term, v7);
      v8 = factor.fma(term, v8);
      v9 = factor.fma(term, v9);
    }
    work.add(20L * REPEATS * SPECIES.length(), 0);
    return v0.add(v1)
        .add(v2)
        .add(v3)
        .add(v4)
        .add(v5)
        .add(v6)
        .add(v7)
        .add(v8)
        .add(v9)
        .reduceLanes(VectorOperators.ADD);
  }

  @Benchmark
  public double read(KernelThroughputCounters work) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    for (int i = 0; i < LENGTH; i += SPECIES.length()) {
      sum = sum.add(load(a, i).add(load(b, i)).add(load(c, i).add(load(d, i))));
    }
    work.add(0, 4L * LENGTH);
    return sum.reduceLanes(VectorOperators.ADD);
  }

  @Benchmark
  public void update(KernelThroughputCounters work) {
    for (int i = 0; i < LENGTH; i += SPECIES.length()) {
      load(a, i).add(load(b, i)).intoArray(a, i);
      load(c, i).add(load(d, i)).intoArray(c, i);
    }
    work.add(0, 6L * LENGTH);
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }
}
