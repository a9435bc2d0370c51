package org.dualsplit.internal.app.check;

import java.io.Serializable;
import org.dualsplit.internal.problem.table.PackedNames;

/** What is measured of one scenario, on one worker or summed over all. */
final class MeasuredTotals implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A slope below this fraction of its own terms, or of the least cost that could cause it, is
   * noise.
   */
  static final double SLIGHT = 1e-6;

  final DoubleDoubleSum objective = new DoubleDoubleSum();
  final DoubleDoubleSum objectiveAtOrigins = new DoubleDoubleSum();

  /** How much the rounding of the written values can change the objective. */
  double objectiveRounding;

  /** L · Q and G · Q in the manual; 1 under the earlier rules. */
  double leastCost = 1;

  double typicalCost = 1;

  /** The sum of the log terms' weights, and the least of them. */
  double logWeights;

  double leastLogWeight = Double.POSITIVE_INFINITY;

  /** The product of a row's price and its miss. */
  final Worst pricedMiss = new Worst();

  /** What a slope that counts as zero would gain over a typical move. */
  final Worst ignoredDescent = new Worst();

  /** How much the rounding of the written values can change the rows' terms of the gap. */
  double pricedRounding;

  /** The same for the origins alone. */
  double pricedOffsets;

  /** How far two computations of the violation may differ. */
  double violationSpread;

  /** What the gap leaves out for slopes towards far bounds, and the steepest of those slopes. */
  double farGap;

  double farSlope;

  /** The slightest cost that falls towards a far bound. */
  double minDescent = Double.POSITIVE_INFINITY;

  /** The objective less the dual function. */
  final DoubleDoubleSum gap = new DoubleDoubleSum();

  final Worst violation = new Worst();
  final Worst originViolation = new Worst();
  final Worst stationarity = new Worst();
  final Worst activityError = new Worst();
  final Worst missingValue = new Worst();
  final Worst missingPrice = new Worst();

  /** True where the claimed worst constraint is violated as much as is claimed. */
  boolean worstConfirmed;

  /** By how much a certificate proves its point: positive where it does. */
  final DoubleDoubleSum margin = new DoubleDoubleSum();

  final RepairCheck repair = new RepairCheck();

  /** Where a certificate breaks a rule that it must keep. */
  final Worst rayFlaw = new Worst();

  /** The fastest that a ray makes a variable with a log term grow. */
  double logGrowth;

  /** True where a certificate presses a variable with a log term against zero. */
  boolean logVanishes;

  /** True where some variable's or row's own bounds contradict each other. */
  boolean boundsCross;

  /** The least and the largest of a certificate's weights on rows, or entries of a ray. */
  double minWeight = Double.POSITIVE_INFINITY;

  double maxWeight;

  /** The largest of some errors, and where it is. NaN counts as infinite. */
  static final class Worst implements Serializable {
    private static final long serialVersionUID = 1;

    double size;
    String name = "";

    void offer(double error, PackedNames names, int index) {
      if (!(error <= size) && size < Double.POSITIVE_INFINITY) {
        size = Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
        name = names.get(index);
      }
    }

    void add(Worst other) {
      if (other.size > size) {
        size = other.size;
        name = other.name;
      }
    }
  }

  MeasuredTotals add(MeasuredTotals other) {
    objective.add(1, other.objective);
    objectiveAtOrigins.add(1, other.objectiveAtOrigins);
    objectiveRounding += other.objectiveRounding;
    logWeights += other.logWeights;
    pricedOffsets += other.pricedOffsets;
    pricedRounding += other.pricedRounding;
    leastLogWeight = Math.min(leastLogWeight, other.leastLogWeight);
    pricedMiss.add(other.pricedMiss);
    ignoredDescent.add(other.ignoredDescent);
    violationSpread = Math.max(violationSpread, other.violationSpread);
    farGap += other.farGap;
    farSlope = Math.max(farSlope, other.farSlope);
    minDescent = Math.min(minDescent, other.minDescent);
    gap.add(1, other.gap);
    originViolation.add(other.originViolation);
    violation.add(other.violation);
    stationarity.add(other.stationarity);
    activityError.add(other.activityError);
    missingValue.add(other.missingValue);
    missingPrice.add(other.missingPrice);
    worstConfirmed |= other.worstConfirmed;
    margin.add(1, other.margin);
    rayFlaw.add(other.rayFlaw);
    repair.add(other.repair);
    logGrowth = Math.max(logGrowth, other.logGrowth);
    logVanishes |= other.logVanishes;
    boundsCross |= other.boundsCross;
    minWeight = Math.min(minWeight, other.minWeight);
    maxWeight = Math.max(maxWeight, other.maxWeight);
    return this;
  }

  PointErrors measures() {
    return new PointErrors(
        objective.value(), objective.value() - gap.value(), violation.size, stationarity.size);
  }
}
