package org.dualsplit.internal.math;

import java.io.Serializable;

/**
 * Counts numbers by their size, in bins that double, so that workers can add their counts up. The
 * bins' edges are e times the powers of two. No round number lies on one, so two sums that differ
 * by rounding fall in the same bin.
 */
public final class Magnitudes implements Serializable {
  private static final long serialVersionUID = 1;

  /** Sizes that lie this many bins under the largest, a factor of 10¹², are taken for zeros. */
  private static final int BINS_THAT_COUNT = 40;

  private long[] counts = new long[0];
  private int firstBin;

  /** Zero, infinity and NaN are not counted. */
  public void add(double size) {
    if (size > 0 && size < Double.POSITIVE_INFINITY) {
      add(Math.getExponent(size * (1 / Math.E)), 1);
    }
  }

  private void add(int bin, long count) {
    if (bin < firstBin || bin >= firstBin + counts.length) {
      int first = counts.length == 0 ? bin : Math.min(firstBin, bin);
      int end = counts.length == 0 ? bin + 1 : Math.max(firstBin + counts.length, bin + 1);
      long[] wider = new long[end - first];
      System.arraycopy(counts, 0, wider, counts.length == 0 ? 0 : firstBin - first, counts.length);
      counts = wider;
      firstBin = first;
    }
    counts[bin - firstBin] += count;
  }

  public Magnitudes addAll(Magnitudes other) {
    for (int k = 0; k < other.counts.length; k++) {
      add(other.firstBin + k, other.counts[k]);
    }
    return this;
  }

  public boolean isEmpty() {
    return counts.length == 0;
  }

  /** The largest size, rounded down to its bin's edge. There must be one. */
  public double largest() {
    return Math.scalb(Math.E, firstBin + counts.length - 1);
  }

  public double leastOr(double otherwise) {
    return isEmpty() ? otherwise : Math.scalb(Math.E, firstBin);
  }

  /** The size at which the last gap of so many bins begins; the largest size if there is none. */
  public double belowGapOf(int bins) {
    int last = counts.length - 1;
    for (int bin = last - 1; bin >= 0; bin--) {
      if (counts[bin] > 0 && last - bin > bins) {
        return Math.scalb(Math.E, firstBin + bin + 1);
      }
      last = counts[bin] > 0 ? bin : last;
    }
    return Double.POSITIVE_INFINITY;
  }

  /** The sizes under a limit. */
  public Magnitudes below(double limit) {
    Magnitudes kept = new Magnitudes();
    for (int k = 0; k < counts.length; k++) {
      if (counts[k] > 0 && Math.scalb(Math.E, firstBin + k) < limit) {
        kept.add(firstBin + k, counts[k]);
      }
    }
    return kept;
  }

  /** The upper quartile, which a few huge sizes cannot raise, nor many tiny ones lower. */
  public double typicalOr(double otherwise) {
    return quantileOr(0.75, otherwise);
  }

  /** Of the n sizes that count, the ⌊share · n⌋th smallest, rounded down to its bin's edge. */
  public double quantileOr(double share, double otherwise) {
    if (isEmpty()) {
      return otherwise;
    }
    int bin = Math.max(0, counts.length - 1 - BINS_THAT_COUNT);
    long total = 0;
    for (int k = bin; k < counts.length; k++) {
      total += counts[k];
    }
    long rank = Math.max(1, (long) (share * (double) total));
    for (long seen = counts[bin]; seen < rank; seen += counts[bin]) {
      bin++;
    }
    return Math.scalb(Math.E, firstBin + bin);
  }
}
