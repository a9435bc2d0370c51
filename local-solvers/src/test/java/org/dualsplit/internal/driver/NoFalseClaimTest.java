package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.dualsplit.internal.driver.PlantedProblem.Disguise;
import org.dualsplit.internal.prepare.partition.SerialisingEngine;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** However a problem is written and solved, its status is the planted one or a limit. */
class NoFalseClaimTest {
  private static final int SEEDS = Integer.getInteger("seeds", 40);
  private static final Set<SolveStatus> CLAIMS =
      EnumSet.of(SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED);

  private static final double TOLERANCE = 1e-6;

  /** Moving x₀ crosses a bound or changes the cost, unless none of its bounds and rows binds. */
  @Test
  void theErrorAdmitsThePlantedPointAndFewOthers() {
    int caught = 0;
    for (int seed = 0; seed < 200; seed++) {
      PlantedProblem planted =
          new PlantedProblem(SolveStatus.OPTIMAL, 7919L * seed, EnumSet.allOf(Disguise.class));
      assertTrue(planted.error(planted.writtenPoint(0), 1e-12) <= 1, "seed " + seed);
      caught += planted.error(planted.writtenPoint(0.01), TOLERANCE) > 1 ? 1 : 0;
    }
    assertTrue(caught > 150, caught + " moved points are caught");
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void everyClaimIsThePlantedOne(Settings.Method method) {
    List<String> falseClaims = new ArrayList<>();
    int unclaimed = 0;
    int counted = 0;
    boolean usesInterior = method == Settings.Method.AUTO || method == Settings.Method.INTERIOR;
    for (SolveStatus truth : CLAIMS) {
      for (int seed = 0; seed < SEEDS; seed++) {
        Random random = new Random(7919L * seed + truth.ordinal());
        long problemSeed = random.nextLong();
        Set<Disguise> disguises = EnumSet.allOf(Disguise.class);
        disguises.removeIf(disguise -> random.nextBoolean());
        PlantedProblem planted = new PlantedProblem(truth, problemSeed, disguises);
        DenseProblem.Solved solved = solve(planted, method, seed, disguises);
        SolveStatus status = solved.outcome().status();
        double error = status == SolveStatus.INFEASIBLE ? 0 : planted.error(solved.x(), TOLERANCE);
        // Terms that cancel to nine digits are beyond a first-order method's 2,000 rounds.
        if (usesInterior || !disguises.contains(Disguise.CANCELLING_TERMS)) {
          counted++;
          unclaimed += CLAIMS.contains(status) ? 0 : 1;
        }
        if (CLAIMS.contains(status) && (status != truth || !(error <= 1))) {
          falseClaims.add(
              "%s %d %s: %s, %.3g times the allowed error"
                  .formatted(truth, seed, disguises, status, error));
        }
      }
    }
    double share = (double) unclaimed / counted;
    System.out.printf("%s: %.1f%% end with no claim%n", method, 100 * share);
    assertEquals(List.of(), falseClaims);
    assertTrue(share < (usesInterior ? 0.05 : 0.7), "share with no claim: " + share);
  }

  /**
   * Rare seeds: a wrong active set under an offset, prices that run off, and a narrow proof beside
   * a ray.
   */
  @ParameterizedTest
  @CsvSource({
    "AUTO, OPTIMAL, 414, true, true",
    "AUTO, OPTIMAL, 1323, true, true",
    "AUTO, UNBOUNDED, 1081, true, false",
    "QUASI_NEWTON, OPTIMAL, 422, false, false",
    "AUTO, UNBOUNDED, 2249, false, true",
    "AUTO, UNBOUNDED, 4218, false, true"
  })
  void roundingDecidesNoClaim(
      Settings.Method method, SolveStatus truth, int seed, boolean mayShift, boolean mustClaim) {
    Random random = new Random(7919L * seed + truth.ordinal());
    long problemSeed = random.nextLong();
    Set<Disguise> disguises = EnumSet.allOf(Disguise.class);
    disguises.removeIf(
        disguise -> random.nextBoolean() || (disguise == Disguise.SHIFT && !mayShift));
    PlantedProblem planted = new PlantedProblem(truth, problemSeed, disguises);
    DenseProblem.Solved solved = solve(planted, method, seed, disguises);
    if (mustClaim || CLAIMS.contains(solved.outcome().status())) {
      assertEquals(truth, solved.outcome().status());
      assertTrue(planted.error(solved.x(), TOLERANCE) <= 1);
    }
  }

  @Test
  void unitsAloneNeverCostTheVerdict() {
    Set<Disguise> units = EnumSet.of(Disguise.COST_UNITS, Disguise.QUANTITY_UNITS);
    for (SolveStatus truth : CLAIMS) {
      for (int seed = 0; seed < SEEDS; seed++) {
        PlantedProblem planted = new PlantedProblem(truth, 7919L * seed, units);
        DenseProblem.Solved solved = solve(planted, Settings.Method.AUTO, seed, units);
        assertEquals(truth, solved.outcome().status(), "seed " + seed);
        // Small problems are right to rounding, far inside the tolerance.
        assertTrue(
            truth == SolveStatus.INFEASIBLE || planted.error(solved.x(), 1e-11) <= 1,
            truth + " " + seed);
      }
    }
  }

  private static DenseProblem.Solved solve(
      PlantedProblem planted, Settings.Method method, int seed, Set<Disguise> disguises) {
    Settings settings =
        Settings.DEFAULT
            .withMethod(method, Settings.Metric.AUTO)
            .withLayout(Settings.Spread.SUBSYSTEM, seed % 8 < 6 ? 1 : seed % 8 - 4)
            .withLimits(TOLERANCE, 2000, DenseProblem.INF);
    DenseProblem.Solved start = null;
    if (disguises.contains(Disguise.WARM_START)) {
      start =
          new PlantedProblem(SolveStatus.OPTIMAL, seed, disguises)
              .written.solve(Settings.DEFAULT.withLimits(1e-6, 200, DenseProblem.INF));
    }
    // Serialising at every step, as a cluster may, is slow, so it gets few problems.
    boolean serialising = seed % 40 == 6 && method == Settings.Method.AUTO;
    try (Engine engine =
        serialising ? new SerialisingEngine(new ThreadEngine(2)) : new ThreadEngine(2)) {
      return planted.written.solve(engine, settings, start);
    }
  }
}
