package org.dualsplit.internal.io.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * The range of one axis of a chart, in powers of ten if it is logarithmic.
 *
 * @param step the distance between ticks
 */
record Axis(double from, double to, double step, boolean logarithmic) {
  /** Larger values are not drawn, so that neither differences nor ticks can overflow. */
  private static final double LARGEST = 1e100;

  /** A fraction of a step that is too small to see. */
  private static final double UNSEEN = 1e-4;

  /** Covers the values, from one tick to another; {@code finest} is the least step. */
  static Axis covering(double[] values, boolean logarithmic, double finest, int ticks) {
    DoubleSummaryStatistics range =
        Arrays.stream(values)
            .filter(v -> shows(v, logarithmic))
            .map(v -> logarithmic ? Math.log10(v) : v)
            .summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    double size = Math.max(Math.abs(low), Math.abs(high));
    double rough =
        Math.max(
            Math.max((high - low) / ticks, 1e-4 * size), Math.max(finest, logarithmic ? 1 : 1e-12));
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    // A value that passes a tick only by the solver's error must not add a whole step.
    double from = step * Math.floor(low / step + UNSEEN);
    return new Axis(
        from, Math.max(from + step, step * Math.ceil(high / step - UNSEEN)), step, logarithmic);
  }

  private static boolean shows(double value, boolean logarithmic) {
    return Math.abs(value) < LARGEST && (!logarithmic || value > 1 / LARGEST);
  }

  boolean shows(double value) {
    return shows(value, logarithmic);
  }

  /** Where a value lies, from 0 to 1. */
  double place(double value) {
    return ((logarithmic ? Math.log10(value) : value) - from) / (to - from);
  }

  double[] ticks() {
    return IntStream.rangeClosed(0, (int) Math.round((to - from) / step))
        .mapToDouble(tick -> step * (Math.rint(from / step) + tick))
        .map(at -> logarithmic ? Math.pow(10, at) : at)
        .toArray();
  }
}
