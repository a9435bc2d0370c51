package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.app.run.FolderRun;
import org.dualsplit.internal.app.run.Interruption;
import org.dualsplit.internal.app.run.KeyedRun;
import org.dualsplit.internal.app.run.RunRequest;
import org.dualsplit.internal.app.run.SimulateRun;
import org.dualsplit.internal.app.run.SolveRun;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "solve", description = "Solves every scenario of a problem and writes the results.")
sealed class SolveCommand implements Callable<Integer> permits SimulateCommand {
  private final PrintWriter out;
  private final Terminal terminal;
  private final Interruption interruption;

  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private EngineOptions engine = new EngineOptions();

  @Option(
      names = "--metric",
      paramLabel = "L",
      description = "The metric: ${COMPLETION-CANDIDATES}.")
  private Settings.Metric metric = Settings.Metric.AUTO;

  @Option(
      names = "--format",
      paramLabel = "F",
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
      description = "End a linear problem at a vertex: ${COMPLETION-CANDIDATES}.")
  private Settings.Crossover crossover = Settings.Crossover.AUTO;

  @Option(names = "--reduced-costs", description = "Add the column reduced_cost to the solution.")
  private boolean reducedCosts;

  @Option(
      names = "--keep",
      paramLabel = "COLUMN[,COLUMN...]",
      description =
          "Copy these columns of variables to the solution, and of constraints to the prices.")
  private @Nullable String keep;

  @Option(
      names = "--by",
      paramLabel = "COLUMN[,COLUMN...]",
      description = "Solve one independent problem for each value of these columns.")
  private @Nullable String by;

  @Option(
      names = "--repair",
      description =
          "Give an infeasible scenario the least loosening of bounds, and the best plan with it.")
  private boolean repair;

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

  /** The options of this command alone. */
  Formulation formulation() {
    return Formulation.DEFAULT;
  }

  @Override
  public Integer call() throws IOException {
    ProblemOptions.require(checkpointSeconds >= 0, "--checkpoint-seconds must not be negative");
    Formulation stated =
        formulation()
            .with("repair", Boolean.toString(repair))
            .with("shift", shift)
            .requireConsistent(warmStart != null);
    stated = keep == null ? stated : stated.with("keep", keep);
    stated = by == null ? stated : stated.with("by", by);
    RunRequest request =
        problem.request(
            Settings.DEFAULT
                .withMethod(Settings.Method.AUTO, metric)
                .withAnswer(crossover, reducedCosts),
            stated);
    FolderRun.SolveOptions options =
        new FolderRun.SolveOptions(format, warmStart, resume, checkpointSeconds);
    List<String> lines;
    boolean optimal;
    try (EngineProvider engines =
        engine.providerForSolving(terminal, request.settings().partitions())) {
      FolderRun.RunContext context = new FolderRun.RunContext(engines, terminal, interruption);
      if (stated.simulatedSteps() > 0) {
        SimulateRun.LoopReport result = SimulateRun.run(request, options, context);
        lines = RunSummary.lines(result, request);
        optimal = result.summary().allOptimal();
      } else if (by == null) {
        SolveRun.SolveReport result = SolveRun.run(request, options, context);
        lines = RunSummary.lines(result, request);
        optimal = result.outcomes().stream().allMatch(each -> each.status() == SolveStatus.OPTIMAL);
      } else {
        KeyedRun.KeyedReport result = KeyedRun.run(request, options, context);
        lines = RunSummary.lines(result, request);
        optimal = result.summary().allOptimal();
      }
    }
    terminal.clear();
    lines.forEach(line -> out.println(Terminal.plain(line)));
    return optimal ? Main.SUCCESS : Main.NOT_OPTIMAL;
  }
}
