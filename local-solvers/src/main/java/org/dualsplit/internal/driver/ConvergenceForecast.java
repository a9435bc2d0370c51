package org.dualsplit.internal.driver;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Tells when a first-order method will not finish. Each time its rounds have doubled, the rate at
 * which its residual fell over the last three quarters of them is carried on to the round limit.
 * That rate is taken to be linear, which flatters a method that is slowing down.
 */
final class ConvergenceForecast {
  /** Earlier plateaus often end by themselves. Rule of thumb. */
  private static final int FIRST_FORECAST = 8000;

  private int nextMark = FIRST_FORECAST / 4;
  private double least = Double.POSITIVE_INFINITY;

  // The rounds and the least residual at each mark.
  private final IntArrayList rounds = new IntArrayList();
  private final DoubleArrayList residuals = new DoubleArrayList();

  /**
   * Takes the figures of a check, and returns true where the forecast is that the limit comes
   * first.
   *
   * @param shortfall the factor by which the error must still fall
   */
  boolean isFailing(int round, double residual, double shortfall, int roundsLeft) {
    least = Math.min(least, residual);
    if (round < nextMark) {
      return false;
    }
    nextMark = (int) Math.min(Integer.MAX_VALUE, 2L * nextMark);
    rounds.add(round);
    residuals.add(least);
    int earlier = rounds.size() - 3;
    if (earlier < 0 || !(shortfall > 1)) {
      return false;
    }
    double rate = Math.log(residuals.getDouble(earlier) / least) / (round - rounds.getInt(earlier));
    return rate * roundsLeft < Math.log(shortfall);
  }
}
