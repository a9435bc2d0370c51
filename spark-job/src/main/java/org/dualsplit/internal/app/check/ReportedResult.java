package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.io.CsvRows;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;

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
      Location file, ProblemSummary summary, Discrepancies discrepancies) {
    Map<String, Integer> unclaimed = new LinkedHashMap<>();
    summary.scenarios().forEach(name -> unclaimed.put(name, unclaimed.size()));
    double sign = summary.maximises() ? -1 : 1;
    List<ReportedResult> claims = new ArrayList<>();
    for (Map<String, String> row : CsvRows.read(file)) {
      String name = cell(row, "scenario");
      Integer scenario = unclaimed.remove(name);
      if (scenario == null) {
        discrepancies.add(
            () -> "results.csv: scenario '" + name + "' is repeated, or not in the problem");
      } else {
        claims.add(
            new ReportedResult(
                scenario,
                name,
                status(cell(row, "status")),
                sign * number(row, "objective"),
                sign * number(row, "dual_bound"),
                number(row, "violation"),
                cell(row, "worst_constraint")));
      }
    }
    unclaimed
        .keySet()
        .forEach(
            name -> discrepancies.add(() -> "results.csv: scenario '" + name + "' is missing"));
    return claims;
  }

  private static String cell(Map<String, String> row, String column) {
    String cell = row.get(column);
    if (cell == null) {
      throw new BadInputException("results.csv: column '" + column + "' is missing");
    }
    return cell;
  }

  private static SolveStatus status(String label) {
    return Stream.of(SolveStatus.values())
        .filter(status -> status.label().equals(label))
        .findAny()
        .orElseThrow(() -> new BadInputException("results.csv: '" + label + "' is not a status"));
  }

  private static double number(Map<String, String> row, String column) {
    String cell = cell(row, column);
    try {
      return cell.isEmpty() ? Double.NaN : Double.parseDouble(cell.replace("inf", "Infinity"));
    } catch (NumberFormatException e) {
      throw new BadInputException("results.csv: " + column + " '" + cell + "' is not a number");
    }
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
