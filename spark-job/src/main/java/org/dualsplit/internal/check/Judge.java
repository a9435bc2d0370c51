package org.dualsplit.internal.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.function.Supplier;
import org.dualsplit.internal.model.Status;

/** Sets one row of results.csv against what was measured. */
record Judge(Claim claim, Tally tally, Dossier dossier, Objections objections) {
  /** Two sums of the same terms, in different orders, agree to this share of the terms' sizes. */
  private static final double AGREEMENT = 1e-10;

  /** How far two computations of one relative violation may differ. */
  static double slack(double violation) {
    return 1e-12 + 1e-9 * violation;
  }

  void judge() {
    Status status = claim.status();
    boolean proved = status == Status.INFEASIBLE || status == Status.UNBOUNDED;
    if (proved) {
      judgeCertificate();
      require(
          !Double.isFinite(claim.objective()),
          () -> "it has an objective, but is " + status.label());
    }
    if (tally.missingValue.size > 0) {
      boolean needed =
          status == Status.OPTIMAL
              || status == Status.UNBOUNDED
              || Double.isFinite(claim.objective());
      require(
          !needed, () -> "the solution has no finite value for '" + tally.missingValue.name + "'");
      return;
    }
    judgeViolation();
    if (!proved) {
      judgeObjectives();
    }
    if (status == Status.OPTIMAL || status == Status.UNBOUNDED) {
      if (requireSmall(tally.violation, "is violated by")) {
        requireSmall(tally.originViolation, "is violated, measured from the origins, by");
      }
    }
    if (status == Status.OPTIMAL) {
      judgeOptimality();
    }
  }

  private void judgeCertificate() {
    if (tally.boundsCross) {
      return;
    }
    if (tally.rayFlaw.size > 0) {
      require(false, () -> "the certificate fails at '" + tally.rayFlaw.name + "'");
      return;
    }
    Sum margin = tally.margin;
    // With no margin, the rows leave a log variable no value but zero, where its cost is infinite.
    boolean noRoom =
        tally.logVanishes
            && (margin.size == 0
                || (margin.value() >= -2 * Rule.ROUNDING * margin.size
                    && tally.minWeight >= RayAudit.SIGNIFICANT * tally.maxWeight));
    require(
        margin.value() > dossier.rule().margin() * margin.size
            || (tally.logGrows && margin.value() >= 0)
            || noRoom,
        () ->
            "the certificate does not prove it "
                + claim.status().label()
                + ": its margin is "
                + show(margin.value()));
  }

  private void judgeViolation() {
    require(
        tally.activityError.size <= AGREEMENT,
        () ->
            "the activity written for '"
                + tally.activityError.name
                + "' is not that of the solution");
    if (!Double.isFinite(claim.violation()) && claim.status() != Status.OPTIMAL) {
      return;
    }
    double found = tally.violation.size;
    if (require(
        Math.abs(claim.violation() - found) <= slack(found),
        () -> "the violation is " + show(found) + ", not " + show(claim.violation()))) {
      require(
          tally.worstConfirmed || claim.leastViolation() <= 0,
          () ->
              "the worst constraint is '"
                  + tally.violation.name
                  + "', not '"
                  + claim.worst()
                  + "'");
    }
  }

  /** A run that stopped early may give no objective, or a weaker bound than its prices prove. */
  private void judgeObjectives() {
    Measures measures = tally.measures();
    boolean optimal = claim.status() == Status.OPTIMAL;
    if (optimal || Double.isFinite(claim.objective())) {
      require(
          Double.isFinite(measures.objective())
              && Math.abs(claim.objective() - measures.objective())
                  <= AGREEMENT * (1 + tally.objective.size),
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
        tally.missingPrice.size == 0,
        () -> "there is no finite price for '" + tally.missingPrice.name + "'")) {
      double rounding = AGREEMENT * (1 + tally.objective.size + tally.gap.size);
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

  private void judgeOptimality() {
    if (tally.missingPrice.size == 0) {
      requireSmall(tally.stationarity, "is off stationarity by");
      if (requireSmallGap("the relative gap", tally.objective.value(), 0)
          && dossier.rule().fromOrigins()) {
        double fromOrigins =
            new Sum().add(1, tally.objective).add(-1, tally.objectiveAtOrigins).value();
        requireSmallGap(
            "measured from the origins, the relative gap", fromOrigins, tally.objectiveRounding);
      }
    }
  }

  private boolean requireSmallGap(String subject, double objective, double rounding) {
    double difference = tally.gap.value();
    // Even in twice the precision, large enough terms could hide a gap.
    double error = Rule.ROUNDING * Rule.ROUNDING * tally.gap.size;
    double far = tally.farSlope > Tally.SLIGHT * tally.minDescent ? tally.farGap : 0;
    double relative =
        (Math.abs(difference) + error + far - rounding)
            / (1 + Math.abs(objective) + Math.abs(objective - difference));
    double gap = Double.isNaN(relative) ? Double.POSITIVE_INFINITY : relative;
    return require(gap <= allowed(), () -> subject + " is " + show(gap) + ", over the tolerance");
  }

  /** The tolerance, and the last digits in which two computations of one measure may differ. */
  private double allowed() {
    return dossier.rule().tolerance() * (1 + 1e-9) + 1e-15;
  }

  private boolean requireSmall(Tally.Worst worst, String verb) {
    return require(
        worst.size <= allowed(),
        () -> "'" + worst.name + "' " + verb + " " + show(worst.size) + ", over the tolerance");
  }

  private boolean require(boolean holds, Supplier<String> otherwise) {
    if (!holds) {
      objections.add(() -> "scenario '" + claim.name() + "': " + otherwise.get());
    }
    return holds;
  }

  private String showSigned(double minimised) {
    return show(dossier.summary().maximises() ? -minimised : minimised);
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
