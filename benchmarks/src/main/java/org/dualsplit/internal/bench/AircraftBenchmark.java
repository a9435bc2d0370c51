package org.dualsplit.internal.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.dualsplit.internal.cli.Main;
import org.dualsplit.internal.io.ProblemInputs;

/** Tables 1 and 2: the aircraft's manoeuvre of 100 closed-loop steps. */
final class AircraftBenchmark {
  private static final int MAX_ROUNDS = 1_000_000;

  private static final double OSQP_SECONDS = 300;
  private static final Path MANOEUVRE = BenchmarkFolder.ROOT.resolve("examples/aircraft");
  private static final int STEPS = 100;

  /** As many runs again warm the JVM up. */
  private static final int RUNS = 15;

  private record MethodVariant(
      String metric, int splitting, String curvature, double paperMean, int paperMost) {}

  private static final List<MethodVariant> VARIANTS =
      List.of(
          new MethodVariant("condition", 1, "kkt", 23.5, 128),
          new MethodVariant("condition", 1, "hessian", 20.0, 105),
          new MethodVariant("global", 1, "kkt", 1835.9, 12_686),
          new MethodVariant("global", 1, "hessian", 1850.1, 12_783),
          new MethodVariant("exact", 2, "hessian", 21.7, 102),
          new MethodVariant("global", 2, "hessian", 50_845, 308_210));

  private final BenchmarkFolder bench;
  private final Path input;
  private final UnpartitionedProblem whole;

  AircraftBenchmark(BenchmarkFolder bench) throws IOException, InterruptedException {
    this.bench = bench;
    input = bench.generate("aircraft");
    whole =
        UnpartitionedProblem.solved(ProblemInputs.open(input.toString(), false), Integer.MAX_VALUE);
  }

  void rounds() throws IOException, InterruptedException {
    try (BenchmarkTable table =
        bench.listing(
            "table1",
            "Table 1: rounds on the aircraft",
            "method splitting parameters mean max paper_mean paper_max reached")) {
      for (MethodVariant variant : VARIANTS) {
        String options =
            "--method paper --splitting %s --curvature %s --max-rounds %s"
                .formatted(variant.splitting(), variant.curvature(), MAX_ROUNDS);
        RoundCounts counted = RoundCounts.of(bench, input, variant.metric(), options);
        table.add(
            "paper",
            variant.splitting(),
            variant.metric() + " " + variant.curvature(),
            counted.mean(),
            (long) counted.max(),
            variant.paperMean(),
            variant.paperMost(),
            counted.reached());
      }
      admm(table, 0.3, 3129.5, 15_037);
      admm(table, 3, 457.3, 2179);
      admm(table, 30, 556.7, 4194);
      RoundCounts auto = RoundCounts.of(bench, input, "auto", "");
      table.add(
          "auto",
          2,
          "auto",
          auto.mean(),
          (long) auto.max(),
          Double.NaN,
          Double.NaN,
          auto.reached());
    }
  }

  private void admm(BenchmarkTable table, double rho, double paperMean, int paperMost)
      throws IOException {
    AdmmBaseline admm = new AdmmBaseline(whole.flat(0), rho);
    int[] counts = new int[whole.optima().size()];
    Arrays.setAll(
        counts,
        s ->
            admm.iterations(
                whole.flat(s),
                x -> UnpartitionedProblem.isNear(x, whole.optima().get(s)),
                MAX_ROUNDS));
    IntSummaryStatistics all = Arrays.stream(counts).summaryStatistics();
    table.add(
        "ADMM",
        1,
        "rho " + rho,
        all.getAverage(),
        all.getMax(),
        paperMean,
        paperMost,
        Arrays.stream(counts).filter(count -> count < MAX_ROUNDS).count());
  }

  void times() throws IOException, InterruptedException {
    try (BenchmarkTable table =
        bench.listing(
            "table2",
            "Table 2: milliseconds for one aircraft solve",
            "solver tolerance mean_ms paper_mean_ms paper_max_ms")) {
      Map<String, Double> exact = trajectory(simulate("--method interior"));
      time(table, exact, "--method paper --metric condition --splitting 1", 0.083, 0.212);
      time(table, exact, "--method paper --metric exact --splitting 2", 0.079, 0.232);
      time(table, exact, "--method auto", Double.NaN, Double.NaN);
      double[] osqp = PeerRunner.install(bench, OSQP_SECONDS).timeOsqpOnScenarios(input);
      table.add("OSQP", osqp[1], osqp[0], Double.NaN, Double.NaN);
      addPublished(table, "FORCES", 0.347, 0.592);
      addPublished(table, "CVXGEN", 0.639, 0.760);
      addPublished(table, "MPT toolbox, N = 3 and no tracking", 0.22, 0.31);
      addPublished(table, "qpOASES, warm", 0.189, 5.8);
      addPublished(table, "qpOASES, cold", 4.7, 6.0);
      addPublished(table, "DuQuad", 27_200, 56_500);
      addPublished(table, "FiOrdOs", 38.4, 58.2);
      addPublished(table, "MOSEK", 4.6, 8.1);
      table.note(
          "Ours is a step of `simulate` in a warm JVM, at the loosest tolerance that keeps the");
      table.note("trajectory within 0.5%. The paper's are C, on its own 2.9 GHz core, stopped by");
      table.note("knowing the optimum. Its other solvers were not run here.");
    }
  }

  private static void addPublished(BenchmarkTable table, String solver, double mean, double max)
      throws IOException {
    table.add(solver, Double.NaN, Double.NaN, mean, max);
  }

  private void time(
      BenchmarkTable table,
      Map<String, Double> exact,
      String options,
      double paperMean,
      double paperMost)
      throws IOException {
    double tolerance =
        DoubleStream.of(1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6)
            .filter(each -> isNear(trajectory(simulate(options + " --tolerance " + each)), exact))
            .findFirst()
            .orElseThrow();
    double[] seconds = new double[RUNS];
    for (int run = -RUNS; run < RUNS; run++) {
      seconds[Math.floorMod(run, RUNS)] =
          simulate(options + " --tolerance " + tolerance).number("solve_seconds");
    }
    Arrays.sort(seconds);
    table.add(options, tolerance, 1000 * seconds[RUNS / 2] / STEPS, paperMean, paperMost);
  }

  /** In this JVM, so that later runs are warm. */
  private TimedCommand simulate(String options) {
    Path out = bench.fresh();
    StringWriter said = new StringWriter();
    PrintWriter both = new PrintWriter(said);
    int status =
        Main.run(
            both,
            both,
            BenchmarkFolder.words(
                    "simulate",
                    MANOEUVRE,
                    "--steps",
                    STEPS,
                    "--max-rounds",
                    MAX_ROUNDS,
                    options,
                    "--out",
                    out)
                .toArray(String[]::new));
    return new TimedCommand(out, status, Double.NaN, 0, said.toString()).require();
  }

  private static Map<String, Double> trajectory(TimedCommand run) {
    Map<String, Double> values = new TreeMap<>();
    TimedCommand.rows(run.folder().resolve("trajectory.csv"))
        .forEach(
            row ->
                values.put(
                    row.getString("name") + " " + row.getString("step"), row.getDouble("value")));
    return values;
  }

  private static boolean isNear(Map<String, Double> path, Map<String, Double> exact) {
    return UnpartitionedProblem.isNear(
        path.values().stream().mapToDouble(Double::doubleValue).toArray(),
        exact.values().stream().mapToDouble(Double::doubleValue).toArray());
  }
}
