package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.dualsplit.internal.io.CsvOutput;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "stochastic",
    description = "Public two-stage problems, against HiGHS and Clarabel.")
final class StochasticBenchmark implements Callable<Integer> {
  private static final List<String> PEERS = List.of("highs-simplex", "clarabel", "highs-interior");

  @Parameters(
      paramLabel = "DIR",
      description = "SMPS files, each named CASE.cor.gz, CASE.tim.gz and CASE.sto.gz.")
  private Path folder = Path.of("");

  @Option(
      names = "--cases",
      split = ",",
      description = "The cases to run. CASE:N draws N of its scenarios.")
  private List<String> chosen =
      new ArrayList<>(List.of("stormG2_1000", "ssn:1000", "20term:1000", "env_8232", "rand1_2000"));

  @Mixin private PeerComparison.ComparisonOptions options = new PeerComparison.ComparisonOptions();

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("stochastic");
        PeerComparison comparison = new PeerComparison(bench, options, 0)) {
      for (String name : chosen) {
        List<String> parts = List.of(name.split(":", 2));
        Path core = folder.resolve(parts.get(0) + ".cor.gz");
        boolean draws = parts.size() > 1;
        Path flat =
            writeFlat(
                core,
                draws ? Formulation.DEFAULT.with("samples", parts.get(1)) : Formulation.DEFAULT,
                bench.fresh());
        comparison.compare(
            new PeerComparison.ComparedProblem(
                name, core, flat, 1, draws ? "--samples " + parts.get(1) : "", PEERS, Double.NaN));
      }
      return comparison.exitStatus();
    }
  }

  /**
   * Writes all the scenarios as one linear problem, whose variables and rows have numbers for
   * names.
   */
  static Path writeFlat(Path core, Formulation formulation, Path out) throws IOException {
    LocalProblem problem;
    try (Engine engine = new ThreadEngine();
        LoadedProblem loaded =
            ProblemLoader.load(
                engine,
                DistributedTables.of(ProblemInputs.open(core.toString(), formulation), null),
                formulation);
        Workers<LocalProblem> whole = loaded.partition(1)) {
      problem = whole.run((part, mailbox) -> part).get(0);
    }
    Files.createDirectories(out);
    try (CsvOutput variables = new CsvOutput(Files.newOutputStream(out.resolve("variables.csv")));
        CsvOutput rows = new CsvOutput(Files.newOutputStream(out.resolve("constraints.csv")));
        CsvOutput coefficients =
            new CsvOutput(Files.newOutputStream(out.resolve("coefficients.csv")))) {
      LocalVariables columns = problem.variables();
      variables.row("name", "linear", "constant", "lower", "upper");
      for (int j = 0; j < columns.count(); j++) {
        variables.row(
            j, columns.linear()[j], columns.constant()[j], columns.lower()[j], columns.upper()[j]);
      }
      rows.row("name", "lower", "upper");
      for (int i = 0; i < problem.rows().count(); i++) {
        rows.row(i, problem.rows().lower()[i], problem.rows().upper()[i]);
      }
      coefficients.row("variable", "constraint", "value");
      problem.current().forEachEntry(coefficients::row);
    }
    return out;
  }
}
