package org.dualsplit.internal.cli;

import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.app.run.ProgressDisplay;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command. */
final class EngineOptions {
  @Option(
      names = "--engine",
      paramLabel = "E",
      description =
          "spark, or local for threads in this JVM. The default, auto, is spark under"
              + " spark-submit or with --master, and else local.")
  private EngineProvider.EngineKind engine = EngineProvider.EngineKind.AUTO;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master. Default: its own setting, or else all local cores.")
  private @Nullable String master;

  EngineProvider provider(ProgressDisplay display) {
    return new EngineProvider(engine, master).startEarly(display);
  }

  /** {@code partitions} is 0 where the user gave none. */
  EngineProvider providerForSolving(ProgressDisplay display, int partitions) {
    return new EngineProvider(engine, master).forSolving(partitions).startEarly(display);
  }
}
