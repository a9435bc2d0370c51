package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import org.dualsplit.internal.cli.CommandResult;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The manual's two plants, as a spreadsheet saves them, from the command line. */
class SpreadsheetRunTest {
  @TempDir Path folder;

  private void save(String name, String charset, String text) throws IOException {
    Files.write(
        Files.createDirectories(folder.resolve("in")).resolve(name),
        text.getBytes(Charset.forName(charset)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void theResultIsTheCleanOneAndItsNamesStillMatch(String engine) throws IOException {
    save(
        "Variables.CSV",
        "UTF-16",
        "Plants\r\n\r\nName\tQuadratic\tLinear\tLower\tUpper\r\n=coal\t1,0\t2\t0\t6\r\ngaz é\t1\t4,0\t0\t∞\r\n");
    save("constraints.csv", "UTF-8", "\ufeffname;lower;note\r\"-demand\";10;\"a;b\"\r;;\r");
    save(
        "coefficients .csv",
        "windows-1252",
        "constraint, variable, value\n-demand, =coal, 1\n-demand, gaz é, 1");
    save(
        "Constraint Scenarios.csv",
        "UTF-8",
        "scenario,name,lower\n007,-demand,\n@night,-demand,4\n");
    Path in = folder.resolve("in");
    Path out = folder.resolve("out");
    CommandResult.solve(in, out, "--engine", engine).expect(0);
    assertThat(numbers(out, "results.csv", "objective"))
        .containsExactly(new double[] {54, 15}, within(1e-3));
    assertThat(numbers(out, "prices.csv", "price"))
        .containsExactly(new double[] {8, 5}, within(1e-3));
    assertThat(Files.readString(out.resolve("solution.csv")))
        .contains("'@night,'=coal,", "007,gaz é,");
    CommandResult.command("check", in, out).expect(0);

    Path again = folder.resolve("again");
    CommandResult.solve(in, again, "--engine local --warm-start", out).expect(0);
    assertThat(numbers(again, "results.csv", "rounds")).containsOnly(0);
  }

  private static double[] numbers(Path result, String file, String column) {
    return CsvRows.read(Location.of(result.resolve(file).toString())).stream()
        .sorted(Comparator.comparing(row -> row.get("scenario")))
        .mapToDouble(row -> Double.parseDouble(row.get(column)))
        .toArray();
  }
}
