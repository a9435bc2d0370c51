package org.dualsplit.internal.cli;

import org.dualsplit.internal.app.run.RunRequest;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.table.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that {@code solve} and {@code compare} share. */
final class ProblemOptions {
  @Parameters(
      paramLabel = "INPUT",
      description = "An MPS, QPS, LP or SMPS file, or a folder of tables.")
  private String input = "";

  @Option(names = "--out", required = true, paramLabel = "DIR", description = "The result folder.")
  private String out = "";

  @Option(names = "--overwrite", description = "Replace the result that is in DIR.")
  private boolean overwrite;

  @Option(
      names = "--tolerance",
      paramLabel = "EPS",
      description = "Relative accuracy of an optimum. Default: 1e-6.")
  private @Nullable String tolerance;

  @Option(
      names = "--max-rounds",
      paramLabel = "N",
      description = "Rounds allowed to each scenario. Default: ${DEFAULT-VALUE}.")
  private String maxRounds = Integer.toString(Settings.DEFAULT.maxRounds());

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "Time allowed to read, set up and solve the whole batch. Default: no limit.")
  private @Nullable String timeLimit;

  @Option(
      names = "--horizon",
      paramLabel = "N",
      description = "Steps of a control problem. Default: ${DEFAULT-VALUE}.")
  private int horizon = 10;

  @Option(
      names = "--start-step",
      paramLabel = "K",
      description =
          "The step of the table steps at which the horizon starts. Default: ${DEFAULT-VALUE}.")
  private String startStep = "0";

  @Option(names = "--relax-integers", description = "Treat integer variables as continuous.")
  private boolean relaxIntegers;

  @Option(
      names = {"--maximise", "--maximize"},
      description = "Maximise the objective.")
  private boolean maximise;

  @Option(
      names = "--two-stage",
      description = "Take one decision, the variables of stage 1, for all scenarios.")
  private boolean twoStage;

  @Option(
      names = "--risk-weight",
      paramLabel = "W",
      description =
          "Minimise (1 - W) mean + W CVaR of the scenarios' costs. Default: ${DEFAULT-VALUE}.")
  private String riskWeight = "0";

  @Option(
      names = "--risk-level",
      paramLabel = "A",
      description = "CVaR is the mean of the worst 1 - A of them. Default: ${DEFAULT-VALUE}.")
  private String riskLevel = "0.95";

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "Draw N scenarios of an SMPS problem. Default: list them all.")
  private @Nullable String samples;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of those draws. Default: ${DEFAULT-VALUE}.")
  private String seed = "1";

  @Option(
      names = "--method",
      paramLabel = "M",
      description = "The dual method: ${COMPLETION-CANDIDATES}.")
  private Settings.Method method = Settings.Method.AUTO;

  @Option(
      names = "--structure",
      paramLabel = "S",
      description = "The shape of the trace and condition metrics: ${COMPLETION-CANDIDATES}.")
  private Settings.Structure structure = Settings.Structure.AUTO;

  @Option(
      names = "--splitting",
      paramLabel = "S",
      description = "What the primal step keeps: auto, 1 (the equalities), 2 (the bounds).")
  private Settings.Splitting splitting = Settings.Splitting.AUTO;

  @Option(
      names = "--curvature",
      paramLabel = "C",
      description = "The matrix that the metric dominates: ${COMPLETION-CANDIDATES}.")
  private Settings.Curvature curvature = Settings.Curvature.AUTO;

  @Option(
      names = "--spread",
      paramLabel = "S",
      description = "What the workers divide: ${COMPLETION-CANDIDATES}.")
  private Settings.Spread spread = Settings.Spread.AUTO;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "The number of workers. Default: at most one a core.")
  private @Nullable String partitions;

  /** Adds these options to those of one command. */
  RunRequest request(Settings own, Formulation stated) {
    require(!input.isBlank() && !out.isBlank(), "INPUT and --out must not be empty");
    require(horizon >= 1, "horizon must be at least 1");
    Settings settings =
        own.withMethod(method, own.metric())
            .withForm(structure, splitting, curvature)
            .withLayout(spread, 0);
    settings = set(settings, "partitions", partitions);
    settings = set(settings, "tolerance", tolerance);
    settings = set(settings, "max-rounds", maxRounds);
    settings = set(settings, "time-limit", timeLimit);
    Formulation formulation =
        stated
            .withHorizon(horizon)
            .with("relax-integers", Boolean.toString(relaxIntegers))
            .with("maximise", Boolean.toString(maximise))
            .with("two-stage", Boolean.toString(twoStage))
            .with("risk-weight", riskWeight)
            .with("risk-level", riskLevel)
            .with("seed", seed)
            .with("start-step", startStep);
    return new RunRequest(
        input,
        out,
        settings,
        samples == null ? formulation : formulation.with("samples", samples),
        overwrite);
  }

  private static Settings set(Settings settings, String name, @Nullable String value) {
    return value == null ? settings : SettingsParser.set(settings, name, value);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
