package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.harness.PlainTables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems whose longest columns are in pieces, against optima that are known in closed form. */
class SplitColumnsTest {
  private static final int SITES = 400;

  @TempDir Path temp;

  private Path fresh() throws IOException {
    return Files.createTempDirectory(temp, "run").resolve("files");
  }

  private static double weight(int site) {
    return (site % 3 == 0 ? -1 : 1) * (0.5 + site % 7 / 4.0);
  }

  private static double target(int site) {
    return 2 + Math.sin(site);
  }

  /**
   * Least squares in one unknown: minimise ½ (level − offset)² + ½ Σ miss², where weight · level +
   * miss = target + weight · offset.
   */
  private static PlainTables fit(double offset) {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,quadratic,linear,constant,lower,upper")
            .add("variables", "level", 1, -offset, offset * offset / 2, offset - 50, offset + 50)
            .add("constraints", "name,lower,upper")
            .add("coefficients", "constraint,variable,value");
    for (int i = 0; i < SITES; i++) {
      double side = target(i) + weight(i) * offset;
      tables
          .add("variables", "miss" + i, 1, 0, 0, -50, 50)
          .add("constraints", "site" + i, side, side)
          .add("coefficients", "site" + i, "level", weight(i))
          .add("coefficients", "site" + i, "miss" + i, 1);
    }
    return tables;
  }

  private static double leastSquares(IntToDoubleFunction weight) {
    double squares = IntStream.range(0, SITES).mapToDouble(i -> target(i) * target(i)).sum();
    double products =
        IntStream.range(0, SITES).mapToDouble(i -> target(i) * weight.applyAsDouble(i)).sum();
    double norm = 1 + IntStream.range(0, SITES).mapToDouble(weight).map(each -> each * each).sum();
    return (squares - products * products / norm) / 2;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--method interior",
        "--method pdhg",
        "--method quasi-newton --metric exact",
        "--method quasi-newton --metric block",
        "--method paper --metric jacobi",
        "--method paper --metric exact --splitting 1",
        "--engine spark"
      })
  void everyMethodFollowsAScenariosCoefficients(String options) throws IOException {
    PlainTables tables =
        fit(0)
            .add("coefficient_scenarios", "scenario,constraint,variable,value")
            .add("coefficient_scenarios", "plain", "site0", "level", weight(0));
    for (int i = 0; i < SITES; i += 5) {
      tables.add("coefficient_scenarios", "steep", "site" + i, "level", 3 * weight(i));
    }
    ResultFolder.assertNear(
        ResultFolder.solved(
                tables.write(fresh()), fresh(), "--spread subsystem --partitions 5", options)
            .objectives(),
        Map.of(
            "plain",
            leastSquares(SplitColumnsTest::weight),
            "steep",
            leastSquares(i -> (i % 5 == 0 ? 3 : 1) * weight(i))),
        1e-5);
  }

  @Test
  void anOffsetCostsNoDigits() throws IOException {
    ResultFolder.assertNear(
        ResultFolder.solved(fit(1 << 24).write(fresh()), fresh(), "--partitions 5").objectives(),
        Map.of("base", leastSquares(SplitColumnsTest::weight)),
        1e-6);
  }

  @Test
  void theCheckReadsEveryPiece() throws IOException {
    Path out = ResultFolder.solved(fit(0).write(fresh()), fresh(), "--partitions 5").folder();
    Path changed = fit(0).write(fresh());
    Path file = changed.resolve("coefficients.csv");
    String written = Files.readString(file);
    for (int site : new int[] {0, SITES / 2, SITES - 1}) {
      Files.writeString(
          file,
          written.replace("site" + site + ",level," + weight(site), "site" + site + ",level,9"));
      assertThat(CommandResult.command("check", changed, out).status()).isNotZero();
    }
  }

  /** A capacity that must cover every site's demand, and is too small for one of them. */
  private static PlainTables cover() {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,linear,lower,upper")
            .add("variables", "capacity", 1, 0, 10)
            .add("constraints", "name,lower")
            .add("coefficients", "constraint,variable,value");
    for (int i = 0; i < SITES; i++) {
      tables
          .add("variables", "hired" + i, 2, 0, 1)
          .add("constraints", "site" + i, i == 123 ? 30 : target(i))
          .add("coefficients", "site" + i, "capacity", 2)
          .add("coefficients", "site" + i, "hired" + i, 1);
    }
    return tables;
  }

  private ResultFolder infeasibleCover(String options) throws IOException {
    Path input = cover().write(fresh());
    ResultFolder saved = new ResultFolder(fresh());
    CommandResult.solve(input, saved.folder(), "--partitions 7", options).expect(1);
    CommandResult.command("check", input, saved.folder()).expect(0);
    return saved;
  }

  @Test
  void aConflictRunsThroughAPiece() throws IOException {
    ResultFolder saved = infeasibleCover("");
    assertThat(saved.rows("conflicts.csv"))
        .extracting(row -> row.getString("name"))
        .containsExactlyInAnyOrder("capacity", "hired123", "site123");
  }

  @Test
  void aRepairLoosensTheOneRowThatCannotBeMet() throws IOException {
    ResultFolder saved = infeasibleCover("--repair");
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "name"), Map.of("site123", 9.0), 1e-5);
  }

  /** The powers up to the ninth on [0, 1] are nearly collinear, and one of their sums is exact. */
  @Test
  void collinearFreeColumnsAreJoinedFromTheirPieces() throws IOException {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,linear,lower")
            .add("variables", "error", 1, 0)
            .add("constraints", "name,lower,upper")
            .add("coefficients", "constraint,variable,value");
    IntStream.range(0, 10).forEach(power -> tables.add("variables", "c" + power, 0, Double.NaN));
    for (int i = 1; i <= SITES; i++) {
      double x = (1 - Math.cos(Math.PI * i / (SITES + 1))) / 2;
      // The best fit of lower degree to a Chebyshev polynomial is zero, and misses it by 1.
      double y = Math.cos(10 * Math.acos(2 * x - 1)) + 3 * Math.pow(x, 9);
      for (int sign : new int[] {-1, 1}) {
        String row = (sign < 0 ? "below" : "above") + i;
        tables.add("constraints", row, sign * y, Double.NaN).add("coefficients", row, "error", 1);
        IntStream.range(0, 10)
            .forEach(
                power -> tables.add("coefficients", row, "c" + power, sign * Math.pow(x, power)));
      }
    }
    Path input = tables.write(fresh());
    double whole = ResultFolder.solved(input, fresh(), "--partitions 1").objectives().get("base");
    assertThat(whole).isCloseTo(1, within(1e-3));
    assertThat(ResultFolder.solved(input, fresh(), "--partitions 6").objectives().get("base"))
        .isCloseTo(whole, within(1e-6));
  }

  /**
   * With a price of 3 for a cost of 1, the order is the demand that two thirds of the scenarios do
   * not exceed.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {"--partitions 4", "--partitions 4 --method pdhg", "--partitions 3 --engine spark"})
  void aFirstStageOrderIsTheCriticalFractile(String options) throws IOException {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,stage,linear,lower")
            .add("variables", "order,1,1,0")
            .add("variables", "sold,2,-3,0")
            .add("constraints", "name,lower,upper")
            .add("constraints", "stock,0,")
            .add("coefficients", "constraint,variable,value")
            .add("coefficients", "stock,order,1")
            .add("coefficients", "stock,sold,-1")
            .add("variable_scenarios", "scenario,name,upper");
    IntStream.rangeClosed(1, SITES)
        .forEach(demand -> tables.add("variable_scenarios", "s" + demand, "sold", demand));
    int order = 2 * SITES / 3 + 1;
    double sold =
        IntStream.rangeClosed(1, SITES)
            .map(demand -> Math.min(demand, order))
            .average()
            .orElseThrow();
    ResultFolder.assertNear(
        ResultFolder.solved(tables.write(fresh()), fresh(), "--two-stage", options).objectives(),
        Map.of("all", order - 3 * sold),
        1e-5);
  }

  /**
   * Homes that all read the state of a plant, and one of its inputs. The plant has a second state,
   * which a home reads too.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--method auto", "--method interior", "--metric block"})
  void aHubIsSteeredAsOnOnePartition(String options) throws IOException {
    PlainTables tables =
        new PlainTables()
            .add("states", "name,subsystem,weight,initial")
            .add("states", "hub,plant,1,2")
            .add("states", "tank,plant,1,-1")
            .add("inputs", "name,subsystem,weight,lower,upper")
            .add("inputs", "pump,plant,5,-1,1")
            .add("dynamics", "state,source,value")
            .add("dynamics", "hub,hub,0.8")
            .add("dynamics", "hub,pump,0.5")
            .add("dynamics", "tank,tank,0.9");
    for (int i = 0; i < SITES; i++) {
      tables
          .add("states", "home" + i, i, 1, target(i))
          .add("inputs", "heat" + i, i, 0.2, -0.5, 0.5)
          .add("dynamics", "home" + i, "home" + i, 0.85)
          .add("dynamics", "home" + i, "heat" + i, 1)
          .add("dynamics", "home" + i, "hub", weight(i) / 10)
          .add("dynamics", "home" + i, i % 100 == 0 ? "tank" : "pump", 0.05);
    }
    Path input = tables.write(fresh());
    ResultFolder.solved(input, fresh(), "--horizon 3 --partitions 4", options);
    List<Map<String, Double>> paths = new ArrayList<>();
    for (String layout : List.of("--partitions 1", "--partitions 4 " + options)) {
      Path out = fresh();
      CommandResult.command(
              "simulate", input, "--out", out, "--horizon 3 --steps 2 --tolerance 1e-8", layout)
          .expect(0);
      paths.add(new ResultFolder(out).numbers("trajectory.csv", "value", "name", "step"));
    }
    ResultFolder.assertNear(paths.get(1), paths.get(0), 1e-4);
  }
}
