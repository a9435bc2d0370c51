package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CancellationException;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;

/** Makes a run that a signal stopped, at a known round. */
public final class InterruptedRun {
  private InterruptedRun() {}

  public static void solve(String input, String out, Settings settings, int round) {
    Interruption interruption = new Interruption();
    ProgressDisplay display =
        new ProgressDisplay() {
          @Override
          public void status(String line) {
            if (line.startsWith("round ") && Integer.parseInt(line.split("[ ,]")[1]) >= round) {
              interruption.request();
            }
          }

          @Override
          public void note(String line) {}
        };
    try (EngineProvider engines = new EngineProvider(EngineProvider.EngineKind.LOCAL, null)) {
      RunRequest request = new RunRequest(input, out, settings, Formulation.DEFAULT, false);
      FolderRun.SolveOptions options = new FolderRun.SolveOptions(null, null, false, 1e9);
      assertThatThrownBy(
              () ->
                  SolveRun.run(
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
