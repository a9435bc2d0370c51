package org.dualsplit.internal.math;

import java.io.Serializable;

/** A sum in about twice the working precision, by Knuth's two-sum and Dekker's product. */
public final class CompensatedSum implements Serializable {
  private static final long serialVersionUID = 1;

  /** 2²⁷ + 1 splits a double in halves. Math.fma is very slow where the processor lacks it. */
  private static final double SPLITTER = 134_217_729;

  private double high;
  private double low;

  public CompensatedSum add(double term) {
    double sum = high + term;
    double added = sum - high;
    double error = (high - (sum - added)) + (term - added);
    low += Double.isFinite(error) ? error : 0;
    high = sum;
    return this;
  }

  public CompensatedSum addProduct(double a, double b) {
    double product = a * b;
    double aHigh = upperHalf(a);
    double bHigh = upperHalf(b);
    double aLow = a - aHigh;
    double bLow = b - bHigh;
    double error = ((aHigh * bHigh - product) + aHigh * bLow + aLow * bHigh) + aLow * bLow;
    low += Double.isFinite(error) ? error : 0;
    return add(product);
  }

  public CompensatedSum addProduct(CompensatedSum a, double b) {
    return addProduct(a.high, b).addProduct(a.low, b);
  }

  private static double upperHalf(double value) {
    double scaled = SPLITTER * value;
    return scaled - (scaled - value);
  }

  public double value() {
    return high + low;
  }

  /** What {@link #value} leaves out. */
  public double remainder() {
    return new CompensatedSum().add(high).add(low).low;
  }
}
