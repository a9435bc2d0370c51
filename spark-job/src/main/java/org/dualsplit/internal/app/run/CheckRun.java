package org.dualsplit.internal.app.run;

import java.io.IOException;
import org.dualsplit.internal.app.check.CheckReport;
import org.dualsplit.internal.app.check.Checker;

/** The {@code check} command. */
public final class CheckRun {
  private CheckRun() {}

  public static CheckReport run(
      String input, String result, EngineProvider engines, ProgressDisplay display)
      throws IOException {

    display.status("checking");
    return engines.runWithRestarts(display, engine -> Checker.check(engine, input, result));
  }
}
