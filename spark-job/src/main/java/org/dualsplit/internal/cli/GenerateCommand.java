package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.app.run.GenerateRun;
import org.dualsplit.internal.generate.GeneratedProblem;
import org.dualsplit.internal.generate.Generators;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.problem.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "generate", description = "Writes a seeded test problem as a folder of tables.")
final class GenerateCommand implements Callable<Integer> {
  /** A kind of problem, with the options that do not apply to every kind. */
  enum GeneratorKind {
    NETWORK("--subsystems", "--degree", "--tight"),
    AIRCRAFT,
    BANDWIDTH("--subsystems", "--links"),
    MATCHING("--subsystems", "--items", "--choices"),
    ASSIGN("--subsystems", "--items"),
    SUPPLY("--subsystems", "--periods"),
    TRAFFIC("--subsystems", "--nodes"),
    WEEK("--subsystems", "--periods"),
    CAPACITY("--subsystems", "--plants", "--two-stage"),
    HEAT("--side"),
    SPRINGS("--subsystems");

    @Override
    public String toString() {
      return Settings.label(this);
    }

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> options;

    GeneratorKind(String... options) {
      this.options = List.of(options);
    }
  }

  private final PrintWriter out;
  private final Terminal terminal;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "KIND", description = "${COMPLETION-CANDIDATES}.")
  private GeneratorKind kind = GeneratorKind.NETWORK;

  @Option(names = "--out", required = true, paramLabel = "DIR", description = "The new folder.")
  private String folder = "";

  @Option(names = "--overwrite", description = "Replace the generated problem that is in DIR.")
  private boolean overwrite;

  @Option(
      names = "--subsystems",
      paramLabel = "N",
      description =
          "Nodes of a network, flows, users, products, buses, masses or the scenarios of"
              + " capacity. Default: ${DEFAULT-VALUE}.")
  private int subsystems = 500;

  @Option(
      names = "--scenarios",
      paramLabel = "K",
      description = "Default: 1, and 100 for the aircraft. For capacity, the same as --subsystems.")
  private @Nullable Integer scenarios;

  @Option(names = "--seed", paramLabel = "S", description = "Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(names = "--format", paramLabel = "F", description = "csv, the default, or parquet.")
  private Format format = Format.CSV;

  @Option(
      names = "--degree",
      paramLabel = "D",
      description = "network: a node's mean number of neighbours. Default: ${DEFAULT-VALUE}.")
  private double degree = 2.25;

  @Option(names = "--tight", description = "network: starts that make many bounds bind.")
  private boolean tight;

  @Option(
      names = "--links",
      paramLabel = "N",
      description = "bandwidth: the links. Default: in proportion to the flows.")
  private @Nullable Integer links;

  @Option(
      names = "--items",
      paramLabel = "N",
      description =
          "matching, assign: the items with budgets. Default: in proportion to the users.")
  private @Nullable Integer items;

  @Option(
      names = "--choices",
      paramLabel = "N",
      description = "matching: the items open to each user. Default: ${DEFAULT-VALUE}.")
  private int choices = 10;

  @Option(
      names = "--periods",
      paramLabel = "N",
      description = "supply: the weeks, by default 52. week: the hours, by default 168.")
  private @Nullable Integer periods;

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description = "traffic: the nodes. Default: so many that a third of the pairs have a flow.")
  private @Nullable Integer nodes;

  @Option(
      names = "--plants",
      paramLabel = "N",
      description =
          "capacity: the plants, with 13 variables a scenario each. Default: ${DEFAULT-VALUE}.")
  private int plants = 15;

  @Option(
      names = "--two-stage",
      description = "capacity: write scenario tables, for solve --two-stage --risk-weight 0.5.")
  private boolean twoStage;

  @Option(
      names = "--side",
      paramLabel = "N",
      description = "heat: the zones on a side of the square. Default: ${DEFAULT-VALUE}.")
  private int side = 30;

  @Mixin private EngineOptions engine = new EngineOptions();

  GenerateCommand(PrintWriter out, Terminal terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    ProblemOptions.require(!folder.isBlank(), "--out must not be empty");
    for (GeneratorKind other : GeneratorKind.values()) {
      for (String option : other.options) {
        ProblemOptions.require(
            kind.options.contains(option)
                || !spec.commandLine().getParseResult().hasMatchedOption(option),
            option + " does not apply to " + Settings.label(kind));
      }
    }
    int count = Objects.requireNonNullElse(scenarios, kind == GeneratorKind.AIRCRAFT ? 100 : 1);
    GeneratedProblem problem =
        switch (kind) {
          case NETWORK -> Generators.network(subsystems, count, seed, degree, tight);
          case AIRCRAFT -> Generators.aircraft(count, seed);
          case BANDWIDTH -> Generators.bandwidth(subsystems, links, count, seed);
          case MATCHING -> Generators.matching(subsystems, items, choices, count, seed);
          case ASSIGN -> Generators.assign(subsystems, items, count, seed);
          case SUPPLY ->
              Generators.supply(subsystems, Objects.requireNonNullElse(periods, 52), count, seed);
          case TRAFFIC -> Generators.traffic(subsystems, nodes, count, seed);
          case WEEK ->
              Generators.week(subsystems, Objects.requireNonNullElse(periods, 168), count, seed);
          case CAPACITY ->
              twoStage
                  ? Generators.capacityInTwoStages(plants, capacityScenarios(), seed)
                  : Generators.capacity(plants, capacityScenarios(), seed);
          case HEAT -> Generators.heat(side, count, seed);
          case SPRINGS -> Generators.springs(subsystems, count, seed);
        };
    try (EngineProvider engines = engine.provider(terminal)) {
      GenerateRun.run(problem, folder, format, overwrite, engines, terminal);
    }
    terminal.clear();
    out.println("The problem is in " + folder + ".");
    return Main.SUCCESS;
  }

  /** The scenarios of a flat two-stage problem are its subsystems, so either option counts them. */
  private int capacityScenarios() {
    ProblemOptions.require(
        scenarios == null
            || scenarios == subsystems
            || !spec.commandLine().getParseResult().hasMatchedOption("--subsystems"),
        "the subsystems of capacity are its scenarios; give --scenarios or --subsystems, not both");
    return Objects.requireNonNullElse(scenarios, subsystems);
  }
}
