package org.dualsplit.internal.math.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Vector loops over whole panels, which are limited by memory bandwidth. Each reads all its panels
 * side by side, because one core gets twice the bandwidth from many streams that it gets from two.
 * Sums and weights by lane repeat with a period that is a whole number of vectors; the caller
 * handles the last, partial period.
 */
final class VectorPanelLoops {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  private VectorPanelLoops() {}

  static int period(int lanes) {
    return lanes == 1 ? 4 * WIDTH : 2 * lanes;
  }

  static void dots(
      double[][] panels, int count, double[] with, int length, int period, double[] sums) {
    for (int i = 0, j = 0; i < length; i += 2 * WIDTH, j = next(j, period)) {
      DoubleVector first = DoubleVector.fromArray(SPECIES, with, i);
      DoubleVector second = DoubleVector.fromArray(SPECIES, with, i + WIDTH);
      for (int v = 0, at = j; v < count; v++, at += period) {
        double[] panel = panels[v];
        DoubleVector.fromArray(SPECIES, panel, i)
            .fma(first, DoubleVector.fromArray(SPECIES, sums, at))
            .intoArray(sums, at);
        DoubleVector.fromArray(SPECIES, panel, i + WIDTH)
            .fma(second, DoubleVector.fromArray(SPECIES, sums, at + WIDTH))
            .intoArray(sums, at + WIDTH);
      }
    }
  }

  static void secantDots(
      double[][] panels, int count, SecantOperands pair, int length, int period, double[] sums) {
    for (int i = 0, j = 0; i < length; i += WIDTH, j = j + WIDTH == period ? 0 : j + WIDTH) {
      DoubleVector change =
          DoubleVector.fromArray(SPECIES, pair.solved(), i)
              .sub(DoubleVector.fromArray(SPECIES, pair.change(), i));
      change.intoArray(pair.change(), i);
      DoubleVector last = DoubleVector.fromArray(SPECIES, pair.lastGradient(), i);
      int end = count * period + j;
      DoubleVector.fromArray(SPECIES, pair.step(), i)
          .fma(last, DoubleVector.fromArray(SPECIES, sums, end))
          .intoArray(sums, end);
      change
          .fma(last, DoubleVector.fromArray(SPECIES, sums, end + period))
          .intoArray(sums, end + period);
      DoubleVector gradient = DoubleVector.fromArray(SPECIES, pair.gradient(), i);
      for (int v = 0, at = j; v < count; v++, at += period) {
        DoubleVector.fromArray(SPECIES, panels[v], i)
            .fma(gradient, DoubleVector.fromArray(SPECIES, sums, at))
            .intoArray(sums, at);
      }
    }
  }

  static void combine(
      double[][] panels,
      int count,
      double[] weights,
      int length,
      int period,
      double[] out,
      double[] total) {
    for (int i = 0, j = 0; i < length; i += 2 * WIDTH, j = next(j, period)) {
      DoubleVector first = DoubleVector.zero(SPECIES);
      DoubleVector second = first;
      for (int v = 0, at = j; v < count; v++, at += period) {
        double[] panel = panels[v];
        first =
            DoubleVector.fromArray(SPECIES, panel, i)
                .fma(DoubleVector.fromArray(SPECIES, weights, at), first);
        second =
            DoubleVector.fromArray(SPECIES, panel, i + WIDTH)
                .fma(DoubleVector.fromArray(SPECIES, weights, at + WIDTH), second);
      }
      first.intoArray(out, i);
      second.intoArray(out, i + WIDTH);
      if (total.length > 0) {
        first.add(DoubleVector.fromArray(SPECIES, total, i)).intoArray(total, i);
        second.add(DoubleVector.fromArray(SPECIES, total, i + WIDTH)).intoArray(total, i + WIDTH);
      }
    }
  }

  private static int next(int place, int period) {
    return place + 2 * WIDTH == period ? 0 : place + 2 * WIDTH;
  }

  static void clip(DiagonalStepOperands costs, int from, int to) {
    for (int i = from; i < to; i += WIDTH) {
      DoubleVector.fromArray(SPECIES, costs.offset(), i)
          .sub(DoubleVector.fromArray(SPECIES, costs.dualSlope(), i))
          .div(DoubleVector.fromArray(SPECIES, costs.curvature(), i))
          .max(DoubleVector.fromArray(SPECIES, costs.lower(), i))
          .min(DoubleVector.fromArray(SPECIES, costs.upper(), i))
          .intoArray(costs.x(), i);
    }
  }

  /** The values take the first period of {@code sums}, and the distances the second. */
  static void measure(
      DiagonalStepOperands costs, boolean clips, int length, int period, double[] sums) {
    for (int i = 0, j = 0; i < length; i += WIDTH, j = j + WIDTH == period ? 0 : j + WIDTH) {
      DoubleVector curvature = DoubleVector.fromArray(SPECIES, costs.curvature(), i);
      DoubleVector push =
          DoubleVector.fromArray(SPECIES, costs.offset(), i)
              .sub(DoubleVector.fromArray(SPECIES, costs.dualSlope(), i));
      if (clips) {
        push.div(curvature)
            .max(DoubleVector.fromArray(SPECIES, costs.lower(), i))
            .min(DoubleVector.fromArray(SPECIES, costs.upper(), i))
            .intoArray(costs.x(), i);
      }
      DoubleVector x = DoubleVector.fromArray(SPECIES, costs.x(), i);
      curvature
          .mul(0.5)
          .mul(x)
          .sub(push)
          .fma(x, DoubleVector.fromArray(SPECIES, sums, j))
          .intoArray(sums, j);
      if (costs.proximal().length > 0) {
        DoubleVector gap = x.sub(DoubleVector.fromArray(SPECIES, costs.centre(), i));
        DoubleVector.fromArray(SPECIES, costs.proximal(), i)
            .mul(gap)
            .fma(gap, DoubleVector.fromArray(SPECIES, sums, period + j))
            .intoArray(sums, period + j);
      }
    }
  }
}
