package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;

/** One row of results.csv, for the minimised objective. NaN stands for a blank. */
record ReportedResult(
    int scenario,
    String name,
    SolveStatus status,
    double objective,
    double dualBound,
    double violation,
    String worst)
    implements Serializable {

  /** The claims about the problem's scenarios, each of which must have exactly one. */
  static List<ReportedResult> read(
      TableSource result, ProblemSummary summary, Discrepancies discrepancies) {
    Map<String, Integer> unclaimed = new LinkedHashMap<>();
    summary.scenarios().forEach(name -> unclaimed.put(name, unclaimed.size()));
    double sign = summary.maximises() ? -1 : 1;
    List<ReportedResult> claims = new ArrayList<>();
    result.read(
        Table.RESULTS,
        0,
        1,
        RowBatchSink.strict(
            batch -> {
              for (int row = 0; row < batch.size(); row++) {
                String name = batch.text(Column.SCENARIO, row);
                Integer scenario = unclaimed.remove(name);
                if (scenario == null) {
                  discrepancies.add(
                      () ->
                          "results.csv: scenario '"
                              + name
                              + "' is repeated, or not in the problem");
                } else {
                  claims.add(
                      new ReportedResult(
                          scenario,
                          name,
                          status(batch.text(Column.STATUS, row)),
                          sign * batch.number(Column.OBJECTIVE, row, Double.NaN),
                          sign * batch.number(Column.DUAL_BOUND, row, Double.NaN),
                          batch.number(Column.VIOLATION, row, Double.NaN),
                          batch.text(Column.WORST_CONSTRAINT, row)));
                }
              }
            }));
    unclaimed
        .keySet()
        .forEach(
            name -> discrepancies.add(() -> "results.csv: scenario '" + name + "' is missing"));
    return claims;
  }

  private static SolveStatus status(String label) {
    return Stream.of(SolveStatus.values())
        .filter(status -> status != SolveStatus.INVALID && status.label().equals(label))
        .findAny()
        .orElseThrow(() -> new BadInputException("results.csv: '" + label + "' is not a status"));
  }

  /** True for an infeasible scenario that has the objective of a repaired plan. */
  boolean isRepaired(VerificationSettings settings) {
    return status == SolveStatus.INFEASIBLE
        && settings.formulation().repairs()
        && Double.isFinite(objective);
  }

  /** What is claimed of the repaired problem. */
  ReportedResult asOptimal() {
    return new ReportedResult(
        scenario, name, SolveStatus.OPTIMAL, objective, dualBound, violation, worst);
  }

  /** The least violation that still agrees with the one claimed, given rounding. */
  boolean namesWorst(double found) {
    return isViolated() && found >= (1 - ResultVerifier.RATIO_SPREAD) * violation;
  }

  /** False where the violation that is claimed could be all rounding. */
  boolean isViolated() {
    return violation > ResultVerifier.SUM_SPREAD;
  }
}
