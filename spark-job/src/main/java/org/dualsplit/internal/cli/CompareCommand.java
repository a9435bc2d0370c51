package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.dualsplit.internal.app.run.CompareRun;
import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.app.run.RunRequest;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "compare",
    description =
        "Counts the rounds that each metric needs to come within 0.5%% of the solution. The default method is quasi-newton; --method paper gives the paper's comparison.")
final class CompareCommand implements Callable<Integer> {
  private final PrintWriter out;
  private final Terminal terminal;

  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private EngineOptions engine = new EngineOptions();

  @Option(
      names = "--metrics",
      split = ",",
      paramLabel = "L",
      description = "Some of ${COMPLETION-CANDIDATES}. Default: all but auto.")
  private List<Settings.Metric> metrics = new ArrayList<>();

  CompareCommand(PrintWriter out, Terminal terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    RunRequest request =
        problem.request(
            Settings.DEFAULT.withAnswer(Settings.Crossover.OFF, false), Formulation.DEFAULT);
    List<Settings.Metric> chosen =
        metrics.isEmpty()
            ? List.copyOf(EnumSet.complementOf(EnumSet.of(Settings.Metric.AUTO)))
            : metrics.stream().distinct().toList();
    List<CompareRun.MetricResult> lines;
    try (EngineProvider engines =
        engine.providerForSolving(terminal, request.settings().partitions())) {
      lines = new CompareRun(request, engines, terminal).run(chosen);
    }
    terminal.clear();
    out.println("metric         rounds_mean  rounds_max  setup_seconds  solve_seconds");
    lines.forEach(line -> out.println(Terminal.plain(describe(line))));
    out.println(CompareRun.describeMethod(request.settings()));
    out.println("Results are in " + request.out() + "; report.html there draws the curves.");
    return lines.stream().allMatch(line -> line.note().isEmpty()) ? Main.SUCCESS : Main.NOT_OPTIMAL;
  }

  private static String describe(CompareRun.MetricResult line) {
    HtmlReport.MetricTrial trial = line.trial();
    String figures =
        String.format(
            Locale.ROOT,
            "%11.1f  %10d  %13.3f  %13.3f  ",
            trial.roundsMean(),
            trial.roundsMax(),
            trial.setupSeconds(),
            trial.solveSeconds());
    return "%-15s%s%s".formatted(trial.metric(), line.ran() ? figures : "", line.note()).strip();
  }
}
