package org.dualsplit.internal.bench;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code benchmarks/run}. */
@Command(
    name = "benchmarks/run",
    description = "Each benchmark prints its tables and writes them under benchmarks/target/NAME.",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      PaperBenchmark.class,
      AccuracyBenchmark.class,
      ScaleBenchmark.class,
      SpeedBenchmark.class,
      AllocationBenchmark.class,
      LinearBenchmark.class,
      StochasticBenchmark.class,
      WarmBenchmark.class,
      HomesBenchmark.class,
      RecedingHorizonBenchmark.class,
      OutageBenchmark.class,
      RooflineBenchmark.class,
      DefaultsBenchmark.class,
      TaskOverheadBenchmark.class
    })
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Benchmarks()).execute(arguments));
  }
}
