package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.dualsplit.internal.harness.PlainTables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Linear penalties, linear costs of states, and scenarios that change weights. */
class CostScenariosTest {
  @TempDir Path temp;

  private Path fresh() throws IOException {
    return Files.createTempDirectory(temp, "run").resolve("files");
  }

  /** The cost is −3x + linear·e + ½ penalty·e², with e = x − 2 and x at most 10. */
  @ParameterizedTest
  @CsvSource({"5,0,2,-6", "1,0,10,-22", "1,2,3,-7", "4,2,2,-6"})
  void anExcessCostsItsLinearAndSquaredPenalty(
      double linear, double penalty, double value, double cost) throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "variables",
            "name,linear,upper/x,-3,10",
            "constraints",
            "name,upper,linear_penalty,penalty/limit,2," + linear + "," + penalty,
            "coefficients",
            "constraint,variable,value/limit,x,1");
    ResultFolder saved = ResultFolder.solved(input, fresh());
    ResultFolder.assertNear(saved.objectives(), Map.of("base", cost), 1e-7);
    ResultFolder.assertNear(
        saved.numbers("solution.csv", "value", "name"), Map.of("x", value), 1e-6);
    ResultFolder.assertNear(
        saved.numbers("prices.csv", "activity", "name"), Map.of("limit", value), 1e-6);
  }

  /** A unit pumped at step 0 earns 1 at step 1 and 5 at step 2, and pays 10 a step above 1.5. */
  @Test
  void statesHaveLinearCostsAndPenalties() throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "states",
            "name,linear,terminal_linear,upper,linear_penalty/tank,-1,-5,1.5,10",
            "inputs",
            "name,lower,upper,linear/pump,0,1,2",
            "dynamics",
            "state,source,value/tank,tank,1/tank,pump,1");
    ResultFolder saved = ResultFolder.solved(input, fresh(), "--horizon 2");
    ResultFolder.assertNear(
        saved.numbers("solution.csv", "value", "name", "step"),
        Map.of("pump/0", 1.0, "pump/1", 0.5, "tank/1", 1.0, "tank/2", 1.5),
        1e-6);
    ResultFolder.assertNear(saved.objectives(), Map.of("base", 3 - 1 - 7.5), 1e-7);
  }

  /** Each row: the log weight, quadratic, penalty and linear penalty of tenant 0. */
  private static final double[][] WHAT_IFS = {
    {1, 0.1, 2, 0.5},
    {2, 0.1, 2, 0.5},
    {0, 0.1, 2, 0.5},
    {1, 3, 2, 0.5},
    {1, 0.1, 50, 0.5},
    {1, 0.1, 2, 9},
    {1, 0.1, 2, 0.5}
  };

  private static PlainTables tenants(double[] first) {
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,log,quadratic,lower")
            .add("constraints", "name,lower,upper,penalty,linear_penalty")
            .add("constraints", "pool,,6,,")
            .add("coefficients", "constraint,variable,value");
    for (int t = 0; t < 6; t++) {
      double[] own = t == 0 ? first : WHAT_IFS[0];
      tables
          .add("variables", "got" + t, own[0], own[1], 0)
          .add("constraints", "floor" + t, 2.0 / (t + 1), "", own[2], own[3])
          .add("coefficients", "floor" + t, "got" + t, 1)
          .add("coefficients", "pool", "got" + t, 1);
    }
    return tables;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--partitions 1",
        "--partitions 3 --spread subsystem",
        "--partitions 2 --spread scenario",
        "--partitions 2 --engine spark"
      })
  void eachWhatIfAgreesWithASolveOfItsOwn(String options) throws IOException {
    PlainTables batch =
        tenants(WHAT_IFS[0])
            .add("variable_scenarios", "scenario,name,log,quadratic")
            .add("constraint_scenarios", "scenario,name,penalty,linear_penalty");
    Map<String, Double> own = new TreeMap<>();
    for (int s = 0; s < WHAT_IFS.length; s++) {
      double[] change = WHAT_IFS[s];
      batch
          .add("variable_scenarios", "s" + s, "got0", change[0], change[1])
          .add("constraint_scenarios", "s" + s, "floor0", change[2], change[3]);
      own.put(
          "s" + s,
          ResultFolder.solved(tenants(change).write(fresh()), fresh()).objectives().get("base"));
    }
    assertThat(Set.copyOf(own.values())).hasSize(WHAT_IFS.length - 1);
    ResultFolder.assertNear(
        ResultFolder.solved(batch.write(fresh()), fresh(), options).objectives(), own, 1e-6);
  }

  @Test
  void aTenantWithNoWeightGetsNothing() throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "variables",
            "name,log,lower/a,1,0/b,1,0",
            "constraints",
            "name,upper/pool,4",
            "coefficients",
            "constraint,variable,value/pool,a,1/pool,b,1",
            "variable_scenarios",
            "scenario,name,log/none,a,0/triple,a,3");
    ResultFolder.assertNear(
        ResultFolder.solved(input, fresh()).numbers("solution.csv", "value", "scenario", "name"),
        Map.of("none/a", 0.0, "none/b", 4.0, "triple/a", 3.0, "triple/b", 1.0),
        1e-6);
  }
}
