package org.dualsplit.internal.app.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.function.Supplier;
import org.dualsplit.internal.problem.SolveStatus;

/** Sets one row of results.csv against what was measured. */
record ResultVerifier(
    ReportedResult claim, MeasuredTotals totals, CheckPass pass, Discrepancies discrepancies) {
  /**
   * Two sums of the same terms, in different orders, agree to this fraction of the terms' sizes.
   */
  private static final double AGREEMENT = 1e-10;

  /**
   * How far two computations of a violation may differ: by these fractions of a row's terms, and of
   * the violation.
   */
  static final double SUM_SPREAD = 1e-12;

  static final double RATIO_SPREAD = 1e-9;

  private VerificationRule rule() {
    return pass.rule(claim);
  }

  void verify() {
    if (claim.isRepaired(pass.settings())) {
      verifyCertificate();
      String objection = totals.repair.objection(rule().tolerance());
      require(objection == null, () -> String.valueOf(objection));
      new ResultVerifier(claim.asOptimal(), totals, pass, discrepancies).verify();
      return;
    }
    SolveStatus status = claim.status();
    boolean proved = status == SolveStatus.INFEASIBLE || status == SolveStatus.UNBOUNDED;
    if (proved) {
      verifyCertificate();
      require(
          !Double.isFinite(claim.objective()),
          () -> "it has an objective, but is " + status.label());
    }
    if (totals.missingValue.size > 0) {
      boolean needed =
          status == SolveStatus.OPTIMAL
              || status == SolveStatus.UNBOUNDED
              || Double.isFinite(claim.objective());
      require(
          !needed, () -> "the solution has no finite value for '" + totals.missingValue.name + "'");
      return;
    }
    verifyViolation();
    if (!proved) {
      verifyObjectives();
    }
    if (status == SolveStatus.OPTIMAL || status == SolveStatus.UNBOUNDED) {
      if (requireSmall(totals.violation, "is violated by")) {
        requireSmall(totals.originViolation, "is violated, measured from the origins, by");
      }
    }
    if (status == SolveStatus.OPTIMAL) {
      verifyOptimality();
    }
  }

  private void verifyCertificate() {
    if (totals.boundsCross) {
      return;
    }
    if (totals.rayFlaw.size > 0) {
      require(false, () -> "the certificate fails at '" + totals.rayFlaw.name + "'");
      return;
    }
    DoubleDoubleSum margin = totals.margin;
    // With no margin, the rows leave a log variable no value but zero, where its cost is infinite.
    boolean noRoom =
        totals.logVanishes
            && (margin.size == 0
                || (margin.value() >= -2 * VerificationRule.ROUNDING * margin.size
                    && totals.minWeight >= CertificateCheck.SIGNIFICANT * totals.maxWeight));
    // Linear costs may cancel along a ray on which a log term grows by more than noise.
    double cancelled =
        rule().followsUnits() && totals.logGrowth >= CertificateCheck.SIGNIFICANT * totals.maxWeight
            ? rule().leak() * margin.size
            : 0;
    require(
        margin.value() > rule().margin() * margin.size
            || (totals.logGrowth > 0 && margin.value() >= -cancelled)
            || noRoom,
        () ->
            "the certificate does not prove it "
                + claim.status().label()
                + ": its margin is "
                + show(margin.value()));
  }

  private void verifyViolation() {
    require(
        totals.activityError.size <= AGREEMENT,
        () ->
            "the activity written for '"
                + totals.activityError.name
                + "' is not that of the solution");
    if (!Double.isFinite(claim.violation()) && claim.status() != SolveStatus.OPTIMAL) {
      return;
    }
    double found = totals.violation.size;
    if (require(
        Math.abs(claim.violation() - found) <= totals.violationSpread + RATIO_SPREAD * found,
        () -> "the violation is " + show(found) + ", not " + show(claim.violation()))) {
      require(
          totals.worstConfirmed || !claim.isViolated(),
          () ->
              "the worst constraint is '"
                  + totals.violation.name
                  + "', not '"
                  + claim.worst()
                  + "'");
    }
  }

  /** A run that stopped early may give no objective, or a weaker bound than its prices prove. */
  private void verifyObjectives() {
    PointErrors measures = totals.measures();
    boolean optimal = claim.status() == SolveStatus.OPTIMAL;
    if (optimal || Double.isFinite(claim.objective())) {
      require(
          Double.isFinite(measures.objective())
              && Math.abs(claim.objective() - measures.objective())
                  <= AGREEMENT * (totals.typicalCost + totals.objective.size),
          () ->
              "the objective is "
                  + showSigned(measures.objective())
                  + ", not "
                  + showSigned(claim.objective()));
    }
    if (!optimal && !(claim.dualBound() > Double.NEGATIVE_INFINITY)) {
      return;
    }
    if (require(
        totals.missingPrice.size == 0,
        () -> "there is no finite price for '" + totals.missingPrice.name + "'")) {
      double rounding = AGREEMENT * (totals.typicalCost + totals.objective.size + totals.gap.size);
      double excess = claim.dualBound() - measures.dual();
      require(
          Double.isFinite(excess) && (optimal ? Math.abs(excess) : excess) <= rounding,
          () ->
              "the prices give a dual bound of "
                  + showSigned(measures.dual())
                  + ", not "
                  + showSigned(claim.dualBound()));
    }
  }

  private void verifyOptimality() {
    if (totals.missingPrice.size == 0) {
      requireSmall(totals.stationarity, "is off stationarity by");
      require(
          totals.pricedMiss.size <= totals.leastLogWeight / 2,
          () ->
              "the miss of '"
                  + totals.pricedMiss.name
                  + "' may be all the room that a log term has");
      require(
          totals.ignoredDescent.size <= mayHide(),
          () ->
              "prices that cancel hide a fall in the cost along '"
                  + totals.ignoredDescent.name
                  + "'");
      if (requireSmallGap("the relative gap", totals.objective.value(), 0)
          && rule().fromOrigins()) {
        requireSmallGap(
            "measured from the origins, the relative gap",
            costFromOrigins(),
            totals.objectiveRounding);
      }
    }
  }

  private double costFromOrigins() {
    return new DoubleDoubleSum()
        .add(1, totals.objective)
        .add(-1, totals.objectiveAtOrigins)
        .value();
  }

  /** The most of the cost that huge prices may hide, by the tolerance on a slope or by rounding. */
  private double mayHide() {
    return (Math.abs(costFromOrigins()) + totals.logWeights + totals.typicalCost) / 100;
  }

  private boolean requireSmallGap(String subject, double objective, double rounding) {
    double difference = totals.gap.value();
    // Even in twice the precision, large enough terms could hide a gap.
    double error = VerificationRule.ROUNDING * VerificationRule.ROUNDING * totals.gap.size;
    double far = totals.farSlope > MeasuredTotals.SLIGHT * totals.minDescent ? totals.farGap : 0;
    double scale =
        rule().followsUnits()
            ? 2 * (Math.abs(objective) + totals.logWeights) + totals.leastCost / 1000
            : 1 + Math.abs(objective) + Math.abs(objective - difference);
    double excused =
        rounding
            + Math.min(totals.pricedOffsets, mayHide())
            + Math.min(
                totals.pricedRounding,
                10 * rule().tolerance() * (scale + totals.typicalCost / 1000));
    double relative = (Math.abs(difference) + error + far - excused) / scale;
    double gap = Double.isNaN(relative) ? Double.POSITIVE_INFINITY : relative;
    return require(gap <= allowed(), () -> subject + " is " + show(gap) + ", over the tolerance");
  }

  /** The tolerance, and the last digits in which two computations of one measure may differ. */
  private double allowed() {
    return rule().tolerance() * (1 + 1e-9) + 1e-15;
  }

  private boolean requireSmall(MeasuredTotals.Worst worst, String verb) {
    return require(
        worst.size <= allowed(),
        () -> "'" + worst.name + "' " + verb + " " + show(worst.size) + ", over the tolerance");
  }

  private boolean require(boolean holds, Supplier<String> otherwise) {
    if (!holds) {
      discrepancies.add(() -> "scenario '" + claim.name() + "': " + otherwise.get());
    }
    return holds;
  }

  private String showSigned(double minimised) {
    return show(pass.summary().maximises() ? -minimised : minimised);
  }

  static String show(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "blank" : value > 0 ? "inf" : "-inf";
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(12)).stripTrailingZeros();
    return value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e12)
        ? rounded.toPlainString()
        : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded)
            .replaceFirst("e\\+?(-?)0?", "e$1");
  }
}
