package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.app.run.Interruption;
import org.dualsplit.internal.app.run.RunRequest;
import org.dualsplit.internal.app.run.SolveRun;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "solve", description = "Solves every scenario of a problem and writes the results.")
final class SolveCommand implements Callable<Integer> {
  private final PrintWriter out;
  private final Terminal terminal;
  private final Interruption interruption;

  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private EngineOptions engine = new EngineOptions();

  @Option(
      names = "--metric",
      paramLabel = "L",
      completionCandidates = OptionValues.Metrics.class,
      description = "The metric: ${COMPLETION-CANDIDATES}.")
  private Settings.Metric metric = Settings.Metric.AUTO;

  @Option(
      names = "--format",
      paramLabel = "F",
      completionCandidates = OptionValues.Formats.class,
      description = "csv or parquet. Default: that of the input.")
  private @Nullable Format format;

  @Option(
      names = "--warm-start",
      paramLabel = "DIR",
      description = "Start from an earlier result, matched by name.")
  private @Nullable String warmStart;

  @Option(
      names = "--shift",
      paramLabel = "N",
      description = "The steps that have passed since the warm start. Default: 0.")
  private String shift = "0";

  @Option(
      names = "--crossover",
      paramLabel = "C",
      completionCandidates = OptionValues.Crossovers.class,
      description = "End a linear problem at a vertex: ${COMPLETION-CANDIDATES}.")
  private Settings.Crossover crossover = Settings.Crossover.AUTO;

  @Option(names = "--reduced-costs", description = "Add the column reduced_cost to the solution.")
  private boolean reducedCosts;

  @Option(names = "--resume", description = "Go on from the checkpoint of an interrupted run.")
  private boolean resume;

  @Option(
      names = "--checkpoint-seconds",
      paramLabel = "SECONDS",
      description = "The least time between checkpoints. Default: 10.")
  private double checkpointSeconds = 10;

  SolveCommand(PrintWriter out, Terminal terminal, Interruption interruption) {
    this.out = out;
    this.terminal = terminal;
    this.interruption = interruption;
  }

  @Override
  public Integer call() throws IOException {
    ProblemOptions.require(checkpointSeconds >= 0, "--checkpoint-seconds must not be negative");
    int passed = SettingsParser.shift(shift);
    ProblemOptions.require(passed == 0 || warmStart != null, "--shift needs --warm-start");
    RunRequest request =
        problem.request(
            Settings.DEFAULT
                .withMethod(Settings.Method.AUTO, metric)
                .withAnswer(crossover, reducedCosts));
    SolveRun.SolveOptions options =
        new SolveRun.SolveOptions(format, warmStart, passed, resume, checkpointSeconds);
    SolveRun.SolveReport result;
    try (EngineProvider engines =
        engine.providerForSolving(terminal, request.settings().partitions())) {
      result = new SolveRun(request, options, engines, terminal, interruption).run();
    }
    terminal.clear();
    RunSummary.lines(result, request).forEach(line -> out.println(Terminal.plain(line)));
    boolean optimal =
        result.outcomes().stream().allMatch(each -> each.status() == SolveStatus.OPTIMAL);
    return optimal ? Main.SUCCESS : Main.NOT_OPTIMAL;
  }
}
