package org.dualsplit.internal.app.check;

import java.io.Serializable;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/**
 * Tests that a repair is allowed, and least. With prices y that are no larger than the costs of the
 * bounds that they press on, no repair costs less than Σ y·bound − Σ max (Aᵀy)·x over the bounds of
 * x.
 */
final class RepairCheck implements Serializable {
  private static final long serialVersionUID = 1;

  private final DoubleDoubleSum cost = new DoubleDoubleSum();
  private final DoubleDoubleSum least = new DoubleDoubleSum();
  private final MeasuredTotals.Worst forbidden = new MeasuredTotals.Worst();

  /** By how much a price passes what its bound allows. */
  private final MeasuredTotals.Worst excess = new MeasuredTotals.Worst();

  private double largestPrice;

  /** Adds one worker's part, from the data as they were written. */
  void measure(ScenarioData data, ReportedSolution reported) {
    ResultLabels labels = data.problem.labels();
    for (Conflict change : reported.repairs) {
      int line = change.cell() / data.steps;
      double each = labels.repairCost(change.ofRow(), line);
      forbidden.offer(
          each > 0 && change.change() >= 0 ? 0 : 1,
          change.ofRow() ? data.rows.names() : data.variables.names(),
          line);
      cost.add(each, change.change());
    }
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      int i = cell / data.steps;
      double price = reported.repairPrices[cell];
      largestPrice = Math.max(largestPrice, Math.abs(price));
      double bound =
          data.rows.penalty()[i] > 0
              ? Double.NaN
              : price > 0 ? data.rowLower[cell] : data.rowUpper[cell];
      addTerm(
          price,
          bound,
          reported.activity.values()[cell],
          labels.repairCost(true, i),
          data.rows.names(),
          i);
    }
    for (int j = 0; j < data.variables.home(); j++) {
      least.add(-data.initial[j], data.columnTimes(j, -1, reported.ofRepair));
      for (int step = 0; step < data.steps; step++) {
        int cell = j * data.steps + step;
        DoubleDoubleSum sum = data.columnTimes(j, step, reported.ofRepair);
        largestPrice = Math.max(largestPrice, sum.size);
        double bound =
            data.variables.penalty()[j] > 0
                ? Double.NaN
                : sum.value() > 0 ? data.upper[cell] : data.lower[cell];
        // No repair takes a variable with a log term below 0.
        boolean stays = data.variables.log()[j] > 0 && bound == 0;
        addTerm(
            -sum.value(),
            bound,
            reported.values[cell],
            stays ? Double.NaN : labels.repairCost(false, j),
            data.variables.names(),
            data.variables.shownAs(j));
      }
    }
  }

  /** A price on no bound must be noise, and then counts at the plan's value. */
  private void addTerm(
      double price, double bound, double planned, double repairCost, PackedNames names, int line) {
    double allowed =
        !Double.isFinite(bound) ? 0 : repairCost > 0 ? repairCost : Double.POSITIVE_INFINITY;
    excess.offer(Math.abs(price) - allowed, names, line);
    least.add(price, Double.isFinite(bound) ? bound : planned);
  }

  void add(RepairCheck other) {
    cost.add(1, other.cost);
    least.add(1, other.least);
    forbidden.add(other.forbidden);
    excess.add(other.excess);
    largestPrice = Math.max(largestPrice, other.largestPrice);
  }

  /** What is wrong, from the sums of all workers; null if nothing is. */
  @Nullable String objection(double tolerance) {
    if (forbidden.size > 0) {
      return "the repair moves a bound of '"
          + forbidden.name
          + "' that must stay, or moves it inwards";
    }
    if (excess.size > tolerance * largestPrice) {
      return "the repair's prices prove nothing, as that at '" + excess.name + "' is too large";
    }
    return cost.value() - least.value() <= tolerance * (cost.value() + tolerance * least.size) * 2
        ? null
        : "the repair costs "
            + ResultVerifier.show(cost.value())
            + ", but its prices prove only "
            + ResultVerifier.show(least.value());
  }
}
