package org.dualsplit.internal.io.report;

import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.io.report.PlanSummary.NameFamily;

/** The sections of report.html about the plan itself. */
final class PlanSections {
  private static final int MAX_ROWS = 15;

  private PlanSections() {}

  /** {@code sign} is −1 where the user maximises. */
  static void write(Html page, PlanSummary plan, String scenario, double sign) {
    if (plan.costs().isEmpty()) {
      return;
    }
    page.section(
            sign > 0 ? "Cost by family" : "Objective by family",
            "In scenario "
                + scenario
                + ". A family is the names that share their first --keep column, or else their leading word.")
        .table(
            List.of("Family", "#Members", "#Total", "Largest part", "#Its value", "#Its part"),
            rows(plan.costs(), sign, sign));
    if (!plan.binding().isEmpty()) {
      page.section(
              "Binding inequalities",
              "In scenario "
                  + scenario
                  + ". The worth is how much the objective would improve if each binding bound were loosened by 1% of itself, for as long as the prices hold.")
          .table(
              List.of(
                  "Family", "#Binding", "#Worth of 1% more", "Dearest", "#Its bound", "#Its price"),
              rows(plan.binding(), 1, sign));
    }
    if (plan.hasStart()) {
      long changed = plan.changes().stream().mapToLong(NameFamily::count).sum();
      page.section(
          "What changed",
          "Against the warm start: "
              + Html.count(changed, "value")
              + " in scenario "
              + scenario
              + ".");
      if (changed > 0) {
        page.table(
            List.of("Family", "#Changed", "#Total change", "Largest", "#Before", "#Now"),
            rows(plan.changes(), 1, 1));
      }
    }
  }

  private static List<List<String>> rows(
      List<NameFamily> families, double signOfSum, double signOfLast) {
    return PlanSummary.largest(families, MAX_ROWS).stream()
        .map(family -> row(family, signOfSum, signOfLast))
        .toList();
  }

  /** Where every member's part is 0, none is the largest. */
  private static List<String> row(NameFamily family, double signOfSum, double signOfLast) {
    PlanSummary.Example largest =
        family.largest().size() > 0
            ? family.largest()
            : new PlanSummary.Example("", 0, Double.NaN, Double.NaN);
    return List.of(
        family.name(),
        String.format(Locale.ROOT, "%,d", family.count()),
        Html.number(signOfSum * family.sum(), 8),
        largest.name(),
        Html.number(largest.first(), 6),
        Html.number(signOfLast * largest.second(), 6));
  }
}
