package org.dualsplit.internal.app.run;

import java.io.IOException;
import org.dualsplit.internal.app.check.CheckReport;
import org.dualsplit.internal.app.check.Checker;
import org.dualsplit.internal.io.ProblemInput;
import org.dualsplit.internal.io.ProblemInputs;

/** The {@code check} command. */
public final class CheckRun {
  private CheckRun() {}

  public static CheckReport run(
      String input, String result, EngineProvider engines, ProgressDisplay display)
      throws IOException {
    // A result for a problem with integers can only be that of its relaxation.
    ProblemInput problem = ProblemInputs.open(input, true);
    display.status("checking");
    return engines.runWithRestarts(display, engine -> Checker.check(engine, problem, result));
  }
}
