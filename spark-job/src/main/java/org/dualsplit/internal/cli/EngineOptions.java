package org.dualsplit.internal.cli;

import org.dualsplit.internal.run.Display;
import org.dualsplit.internal.run.Platform;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command. */
final class EngineOptions {
  @Option(
      names = "--engine",
      paramLabel = "E",
      completionCandidates = Labels.Engines.class,
      description =
          "spark, or local for threads in this JVM. The default, auto, is spark under"
              + " spark-submit or with --master, and else local.")
  private Platform.Kind engine = Platform.Kind.AUTO;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master. Default: its own setting, or else all local cores.")
  private @Nullable String master;

  Platform platform(Display display) {
    return new Platform(engine, master).startEarly(display);
  }
}
