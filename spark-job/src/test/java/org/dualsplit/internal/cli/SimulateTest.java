package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.dualsplit.internal.app.run.InterruptedRun;
import org.dualsplit.internal.harness.PlainTables;
import org.dualsplit.internal.problem.Formulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The closed loop, against one that the test writes with {@code solve}. */
class SimulateTest {
  private static final int STEPS = 5;
  private static final int ROOMS = 3;
  private static final double SURPRISE = 0.7;
  @TempDir Path temp;

  private Path fresh() throws IOException {
    return Files.createTempDirectory(temp, "run").resolve("files");
  }

  private ResultFolder simulated(Path input, int status, Object... options) throws IOException {
    Path out = fresh();
    CommandResult.command(
            Stream.concat(Stream.of("simulate", input, "--out", out), Stream.of(options)).toArray())
        .expect(status);
    return new ResultFolder(out);
  }

  private static double forecast(int room, int step) {
    return Math.sin(room + 0.9 * step) / 2;
  }

  /**
   * A ring of rooms. The forecast is renumbered from {@code first}, and {@code now} has the states
   * and last inputs.
   */
  private static PlainTables rooms(int first, Map<String, Double> now) {
    PlainTables tables =
        new PlainTables()
            .add("states", "name,subsystem,weight,initial")
            .add("inputs", "name,subsystem,weight,lower,upper,rate_weight,previous")
            .add("dynamics", "state,source,value")
            .add("outputs", "name,upper")
            .add("outputs", "power", 1.5)
            .add("output_terms", "output,source,value")
            .add("steps", "name,step,reference,disturbance");
    for (int r = 0; r < ROOMS; r++) {
      tables
          .add("states", "air" + r, r, 1, now.getOrDefault("air" + r, -1.0 * r))
          .add("inputs", "heat" + r, r, 0.1, 0, 1, 0.3, now.getOrDefault("heat" + r, 0.2))
          .add("dynamics", "air" + r, "air" + r, 0.7)
          .add("dynamics", "air" + r, "air" + (r + 1) % ROOMS, 0.1)
          .add("dynamics", "air" + r, "heat" + r, 1)
          .add("output_terms", "power", "heat" + r, 1);
      for (int step = first + 1; step < 12; step++) {
        tables.add("steps", "air" + r, step - first, 2 + step % 3, forecast(r, step));
      }
    }
    return tables;
  }

  /** In the scenario "draught", room 1 is hit at step 2 by what the controller does not foresee. */
  private Path roomsWithADraught() throws IOException {
    return rooms(0, Map.of())
        .add("state_scenarios", "scenario,name,initial")
        .add("state_scenarios", "calm,air0,0")
        .add("state_scenarios", "draught,air0,0")
        .add("actual", "scenario,name,step,disturbance")
        .add("actual", "draught", "air1", 2, forecast(1, 2) - SURPRISE)
        .write(fresh());
  }

  private Map<String, Double> loopOfSolves(String scenario, double surprise) throws IOException {
    Map<String, Double> path = new TreeMap<>();
    Map<String, Double> now = new HashMap<>();
    for (int step = 0; step < STEPS; step++) {
      Map<String, Double> plan =
          ResultFolder.solved(rooms(step, now).write(fresh()), fresh(), "--horizon 4")
              .numbers("solution.csv", "value", "name", "step");
      for (int r = 0; r < ROOMS; r++) {
        now.put("heat" + r, plan.get("heat" + r + "/0"));
        now.put("air" + r, plan.get("air" + r + "/1") - (r == 1 && step == 1 ? surprise : 0));
        path.put(scenario + "/heat" + r + "/" + step, now.get("heat" + r));
        path.put(scenario + "/air" + r + "/" + (step + 1), now.get("air" + r));
      }
      path.put(scenario + "/power/" + (step + 1), plan.get("power/1"));
    }
    return path;
  }

  private static Map<String, Double> trajectory(ResultFolder saved) {
    return saved.numbers("trajectory.csv", "value", "scenario", "name", "step");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--partitions 1",
        "--partitions 3",
        "--partitions 3 --method quasi-newton",
        "--partitions 2 --metric block",
        "--partitions 2 --engine spark"
      })
  void itFollowsALoopOfSolves(String options) throws IOException {
    Map<String, Double> expected = loopOfSolves("calm", 0);
    expected.putAll(loopOfSolves("draught", SURPRISE));
    ResultFolder saved = simulated(roomsWithADraught(), 0, "--horizon 4 --steps", STEPS, options);
    ResultFolder.assertNear(trajectory(saved), expected, 1e-5);
    assertThat(saved.numbers("results.csv", "objective", "scenario", "step")).hasSize(2 * STEPS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--partitions 1", "--partitions 3", "--partitions 2 --method quasi-newton"})
  void itResumesUnderAnyPartitioning(String options) throws IOException {
    Path input = roomsWithADraught();
    Path out = fresh();
    InterruptedRun.simulate(
        input.toString(),
        out.toString(),
        Formulation.DEFAULT.with("horizon", "4").with("steps", "" + STEPS),
        2);
    assertThat(
            CommandResult.command(
                    "simulate", input, "--out", out, "--resume --horizon 4 --steps", STEPS, options)
                .expect(0)
                .err())
        .contains("at step 3");
    ResultFolder resumed = new ResultFolder(out);
    ResultFolder.assertNear(
        trajectory(resumed), trajectory(simulated(input, 0, "--horizon 4 --steps", STEPS)), 1e-5);
    assertThat(resumed.numbers("results.csv", "objective", "scenario", "step")).hasSize(2 * STEPS);
  }

  @Test
  void aStartStepRenumbersTheForecast() throws IOException {
    ResultFolder.assertNear(
        ResultFolder.solved(
                rooms(0, Map.of()).write(fresh()), fresh(), "--horizon 4 --start-step 3")
            .numbers("solution.csv", "value", "name", "step"),
        ResultFolder.solved(rooms(3, Map.of()).write(fresh()), fresh(), "--horizon 4")
            .numbers("solution.csv", "value", "name", "step"),
        1e-9);
  }

  @ParameterizedTest
  @CsvSource({"--horizon 20,ends at step 11", "--horizon 4 --start-step 200,no row"})
  void aForecastThatMissesTheHorizonIsWarnedOf(String options, String warning) throws IOException {
    assertThat(
            CommandResult.solve(rooms(0, Map.of()).write(fresh()), fresh(), options)
                .expect(0)
                .err())
        .contains(warning);
  }

  /**
   * The tank must hold 1 and the pump gives at most 1. A leak of 3 at step 1 cannot be made up in
   * time.
   */
  @ParameterizedTest
  @CsvSource({"'',0.25", "--repair,1"})
  void aStepWithNoOptimumAppliesTheRepairOrTheLastPlan(String option, double pumped)
      throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "states",
            "name,lower,initial/tank,1,1",
            "inputs",
            "name,weight,reference,lower,upper/pump,1,0.25,0,1",
            "dynamics",
            "state,source,value/tank,tank,1/tank,pump,1",
            "actual",
            "name,step,disturbance/tank,1,-3");
    ResultFolder saved = simulated(input, 1, "--horizon 3 --steps 2", option);
    assertThat(saved.rows("results.csv"))
        .extracting(row -> row.getString("status"))
        .containsExactly("optimal", "infeasible");
    assertThat(trajectory(saved).get("base/pump/1")).isCloseTo(pumped, within(1e-6));
  }

  @Test
  void aGeneralProblemIsRefused() throws IOException {
    assertThat(
            CommandResult.command(
                    "simulate", CommandResult.EXAMPLES.resolve("links"), "--steps 2 --out", fresh())
                .expect(2)
                .err())
        .contains("control problem");
  }
}
