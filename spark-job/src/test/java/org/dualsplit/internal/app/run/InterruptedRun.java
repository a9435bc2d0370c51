package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;

/** Makes a run that a signal stopped, at a known round. */
public final class InterruptedRun {
  private InterruptedRun() {}

  public static void solve(String input, String out, Settings settings, int round) {
    interrupt(
        new RunRequest(input, out, settings, Formulation.DEFAULT, false),
        "round ",
        round,
        SolveRun::run);
  }

  public static void simulate(String input, String out, Formulation formulation, int step) {
    interrupt(
        new RunRequest(input, out, slowly(), formulation, false), "step ", step, SimulateRun::run);
  }

  private interface FolderCommand {
    Object run(RunRequest request, FolderRun.SolveOptions options, FolderRun.RunContext context)
        throws IOException;
  }

  private static void interrupt(
      RunRequest request, String prefix, int count, FolderCommand command) {
    Interruption interruption = new Interruption();
    ProgressDisplay display =
        new ProgressDisplay() {
          @Override
          public void status(String line) {
            if (line.startsWith(prefix) && Integer.parseInt(line.split("[ ,]")[1]) >= count) {
              interruption.request();
            }
          }

          @Override
          public void note(String line) {}
        };
    try (EngineProvider engines = new EngineProvider(EngineProvider.EngineKind.LOCAL, null)) {
      FolderRun.SolveOptions options = new FolderRun.SolveOptions(null, null, false, 1e9);
      assertThatThrownBy(
              () ->
                  command.run(
                      request, options, new FolderRun.RunContext(engines, display, interruption)))
          .isInstanceOf(CancellationException.class);
    }
  }

  /** Settings under which a small network takes some hundred rounds. */
  public static Settings slowly() {
    return Settings.DEFAULT
        .withMethod(Settings.Method.AUTO, Settings.Metric.BLOCK)
        .withLayout(Settings.Spread.SUBSYSTEM, 2);
  }
}
