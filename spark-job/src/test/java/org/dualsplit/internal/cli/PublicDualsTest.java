package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.io.CsvOutput;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The duals of the public linear programs, in which each equation becomes a free variable. {@code
 * -Dshared.large} adds the larger ones.
 */
@Tag("shared-data")
class PublicDualsTest {
  private static final int MAX_COEFFICIENTS = 12_000;
  private static final double INF = Double.POSITIVE_INFINITY;

  @TempDir Path temp;

  static Stream<Path> feasiblePrograms() {
    ResultFolder data = new ResultFolder(Path.of(System.getProperty("shared.data"), "linear"));
    return data.rows("expected.csv").stream()
        .filter(row -> row.getString("status").equals("optimal"))
        .filter(
            row ->
                row.getInt("coefficients") <= MAX_COEFFICIENTS
                    || System.getProperty("shared.large") != null)
        .map(row -> data.folder().resolve(row.getString("file")));
  }

  private CsvOutput table(String name, Object... header) throws IOException {
    CsvOutput table = new CsvOutput(Files.newOutputStream(temp.resolve("in/" + name + ".csv")));
    table.row(header);
    return table;
  }

  /** Writes the multipliers of a pair of bounds, and returns their names. */
  private static List<String> multipliers(
      CsvOutput variables, String name, double lower, double upper) {
    if (lower == upper) {
      variables.row(name, lower, 0, -INF, INF);
      return List.of(name);
    }
    List<String> names = new ArrayList<>();
    if (lower > -INF) {
      variables.row("lower " + name, lower, 0, 0, INF);
      names.add("lower " + name);
    }
    if (upper < INF) {
      variables.row("upper " + name, upper, 0, -INF, 0);
      names.add("upper " + name);
    }
    return names;
  }

  /** To be maximised. A bound of zero needs no multiplier, and makes its row an inequality. */
  private void writeDual(TableSource primal) throws IOException {
    Files.createDirectories(temp.resolve("in"));
    try (CsvOutput variables = table("variables", "name", "linear", "constant", "lower", "upper");
        CsvOutput rows = table("constraints", "name", "lower", "upper");
        CsvOutput coefficients = table("coefficients", "constraint", "variable", "value")) {
      Map<String, List<String>> ofRows = new HashMap<>();
      PublicVerticesTest.forEachRow(
          primal,
          Table.CONSTRAINTS,
          (batch, i) -> {
            String name = batch.text(Column.NAME, i);
            ofRows.put(
                name,
                multipliers(
                    variables,
                    "row " + name,
                    batch.number(Column.LOWER, i, -INF),
                    batch.number(Column.UPPER, i, INF)));
          });
      double[] constant = {0};
      PublicVerticesTest.forEachRow(
          primal,
          Table.VARIABLES,
          (batch, j) -> {
            String name = "column " + batch.text(Column.NAME, j);
            double cost = batch.number(Column.LINEAR, j, 0);
            double lower = batch.number(Column.LOWER, j, -INF);
            double upper = batch.number(Column.UPPER, j, INF);
            constant[0] += batch.number(Column.CONSTANT, j, 0);
            rows.row(name, lower == 0 ? -INF : cost, upper == 0 ? INF : cost);
            multipliers(variables, name, lower == 0 ? -INF : lower, upper == 0 ? INF : upper)
                .forEach(multiplier -> coefficients.row(name, multiplier, 1));
          });
      variables.row("constant", 0, constant[0], 0, 0);
      PublicVerticesTest.forEachRow(
          primal,
          Table.COEFFICIENTS,
          (batch, e) ->
              ofRows
                  .get(batch.text(Column.CONSTRAINT, e))
                  .forEach(
                      multiplier ->
                          coefficients.row(
                              "column " + batch.text(Column.VARIABLE, e),
                              multiplier,
                              batch.number(Column.VALUE, e, 0))));
    }
  }

  /**
   * Both results are checked. The listed optima would not do, as some have only five right digits.
   */
  @ParameterizedTest
  @MethodSource("feasiblePrograms")
  void theDualHasTheSameOptimum(Path file) throws IOException {
    double optimum =
        ResultFolder.solved(file, temp.resolve("primal"), "--relax-integers")
            .objectives()
            .get("base");
    TableSource primal = ProblemInputs.open(file.toString(), true);
    writeDual(primal);
    double found =
        ResultFolder.solved(temp.resolve("in"), temp.resolve("out"), "--maximise")
            .objectives()
            .get("base");
    assertThat(primal.maximises() ? -found : found)
        .isCloseTo(optimum, within(2e-6 * (1 + Math.abs(optimum))));
  }
}
