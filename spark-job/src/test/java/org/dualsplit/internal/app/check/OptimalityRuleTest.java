package org.dualsplit.internal.app.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The solver and {@code check} each judge one table of points, in several units. */
class OptimalityRuleTest {
  @TempDir Path temp;

  private record Units(double cost, double quantity) {
    double of(String column) {
      return Map.of(
              "quadratic", cost / quantity / quantity,
              "linear", cost / quantity,
              "price", cost / quantity,
              "log", cost,
              "constant", cost,
              "lower", quantity,
              "upper", quantity,
              "value", quantity)
          .getOrDefault(column, 1.0);
    }
  }

  private static void write(Path file, String header, String prefix, String rows, Units units)
      throws IOException {
    String[] columns = header.split(",");
    Stream<String> lines =
        Stream.of(rows.split(";"))
            .map(row -> (prefix + row).split(",", -1))
            .map(
                cells ->
                    IntStream.range(0, cells.length)
                        .mapToObj(c -> scaled(cells[c], units.of(columns[c])))
                        .collect(Collectors.joining(",")));
    Files.write(file, Stream.concat(Stream.of(header), lines).toList());
  }

  private static String scaled(String cell, double factor) {
    return factor == 1 || cell.isEmpty() ? cell : "" + factor * Double.parseDouble(cell);
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/optimality-cases.csv", delimiter = '|', numLinesToSkip = 1)
  void bothJudgeAlike(
      String name,
      String variables,
      String constraints,
      String coefficients,
      String values,
      String prices,
      String objection)
      throws IOException {
    Units plain = new Units(1, 1);
    for (Units units :
        List.of(plain, new Units(1e-12, 1e-8), new Units(1e-12, 1e8), new Units(1e8, 1e-8))) {
      Path in = Files.createTempDirectory(temp, "in");
      Path start = Files.createTempDirectory(temp, "start");
      Path out = Files.createTempDirectory(temp, "out");
      String header = "name,quadratic,linear,log,constant,lower,upper";
      write(in.resolve("variables.csv"), header, "", variables, units);
      write(in.resolve("constraints.csv"), "name,lower,upper", "", constraints, units);
      write(in.resolve("coefficients.csv"), "constraint,variable,value", "", coefficients, plain);
      write(start.resolve("solution.csv"), "scenario,name,value", "base,", values, units);
      write(start.resolve("prices.csv"), "scenario,name,price", "base,", prices, units);

      // With no time for a round, the solver can only judge its start.
      CommandResult.solve(in, out, "--time-limit 1e-9 --partitions 2 --warm-start", start);
      assertThat(new ResultFolder(out).rows("results.csv").get(0).getString("status"))
          .as(units.toString())
          .isEqualTo(objection == null ? "optimal" : "time_limit");

      Path results = out.resolve("results.csv");
      Files.writeString(results, Files.readString(results).replace("time_limit", "optimal"));
      CommandResult checked = CommandResult.command("check", in, out);
      assertThat(checked.status()).as(units + checked.out()).isEqualTo(objection == null ? 0 : 1);
      if (objection != null) {
        assertThat(checked.out() + checked.err()).as(units.toString()).contains(objection);
      }
    }
  }
}
