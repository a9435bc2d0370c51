package org.dualsplit.internal.io.report;

import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.SolveStatus;

/** The sections of report.html that say why a scenario has no optimum. */
record ConflictSections(HtmlReport.FinishedRun run, ProblemSummary summary, Html page) {
  void write() {
    families();
    conflicts();
    proof();
  }

  private void families() {
    ConflictFamilies conflict = run.highlights().families();
    if (conflict.shown().isEmpty()) {
      return;
    }
    List<String> headings =
        new ArrayList<>(List.of("Family", "Kind", "Side", "#Bounds", "Example"));
    if (summary.control()) {
      headings.add("#Steps");
    }
    page.section(
            "Families in conflict",
            Html.count(conflict.bounds(), "bound")
                + " take part in scenario "
                + summary.scenarios().get(conflict.scenario())
                + ". A family is a name without its indices.")
        .table(
            headings,
            conflict.shown().stream()
                .map(
                    family ->
                        List.of(
                                family.name(),
                                family.example().kind(),
                                family.example().side(),
                                conflict.count(family),
                                family.example().name(),
                                family.steps())
                            .subList(0, headings.size()))
                .toList());
    if (conflict.others() > 0) {
      page.element("p", "The table leaves out " + Html.count(conflict.others(), "bound") + ".");
    }
  }

  private void conflicts() {
    List<ReportHighlights.ConflictingBound> bounds =
        run.highlights().merge(ReportHighlights.NONE).conflicts();
    if (bounds.isEmpty()) {
      return;
    }
    page.section(
            "Bounds in conflict",
            "These cannot all hold in scenario "
                + summary.scenarios().get(bounds.get(0).scenario())
                + ". Moving any one outwards by its change ends this conflict. The conflicts table"
                + " has them all.")
        .table(
            List.of("Name", "Kind", "Side", "#Change"),
            bounds.stream().map(ReportHighlights.ConflictingBound::cells).toList());
  }

  private void proof() {
    List<ReportHighlights.CertificateEntry> proof =
        run.highlights().merge(ReportHighlights.NONE).proof();
    if (proof.isEmpty()) {
      return;
    }
    int scenario = proof.get(0).scenario();
    boolean unbounded =
        run.outcomes().stream()
            .anyMatch(o -> o.scenario() == scenario && o.status() == SolveStatus.UNBOUNDED);
    page.section(
            unbounded ? "Variables that run away" : "Constraints in conflict",
            "The largest entries of the certificate for scenario "
                + summary.scenarios().get(scenario)
                + ".")
        .table(
            unbounded
                ? List.of("Variable", "Moves", "#Rate")
                : List.of("Constraint", "Side", "#Weight"),
            proof.stream()
                .map(
                    entry -> {
                      boolean positive = entry.value() > 0;
                      String way =
                          unbounded ? (positive ? "up" : "down") : positive ? "lower" : "upper";
                      return List.of(entry.name(), way, Html.number(entry.reach(), 3));
                    })
                .toList());
  }
}
