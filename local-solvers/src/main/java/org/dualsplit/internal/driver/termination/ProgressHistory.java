package org.dualsplit.internal.driver.termination;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** The one rule for a stall: how far the least residual so far has fallen over the last looks. */
public final class ProgressHistory {
  private final IntArrayList rounds = new IntArrayList();
  private final DoubleArrayList least = new DoubleArrayList();

  public void record(int round, double residual) {
    double before = least.isEmpty() ? Double.POSITIVE_INFINITY : least.topDouble();
    rounds.add(round);
    least.add(residual < before ? residual : before);
  }

  /** The factor gained over so many looks; infinite until there have been more than that. */
  private double gain(int looks) {
    return least.size() <= looks
        ? Double.POSITIVE_INFINITY
        : least.peekDouble(looks) / least.topDouble();
  }

  /** True where so many looks have not halved the residual. */
  public boolean isStalled(int looks) {
    return !(gain(looks) >= 2);
  }

  /**
   * True where the rate of the last three quarters of the rounds would not gain the given factor in
   * the rounds that are left. The rate is taken to be linear, which flatters a slowing method.
   */
  public boolean willMiss(double factor, int roundsLeft) {
    int looks = 0;
    while (looks + 1 < rounds.size() && rounds.peekInt(looks) > rounds.topInt() / 4) {
      looks++;
    }
    double rate = Math.log(gain(looks)) / (rounds.topInt() - rounds.peekInt(looks));
    return factor > 1 && rate * roundsLeft < Math.log(factor);
  }
}
