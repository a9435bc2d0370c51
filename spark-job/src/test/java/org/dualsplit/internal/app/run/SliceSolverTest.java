package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInput;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.EngineCapacity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SliceSolverTest {
  /** An engine whose heap has room for the answer of one scenario. */
  private static Engine cramped(Engine engine) {
    return (Engine)
        Proxy.newProxyInstance(
            Engine.class.getClassLoader(),
            new Class<?>[] {Engine.class},
            (proxy, method, args) ->
                method.getName().equals("capacity")
                    ? new EngineCapacity(1, 1, 4000, 0)
                    : method.invoke(engine, args));
  }

  @Test
  void finishedSlicesAreNotSolvedAgain(@TempDir Path out) throws IOException {
    Path dispatch = CommandResult.EXAMPLES.resolve("dispatch");
    ProblemInput input = ProblemInputs.open(dispatch.toString(), false);
    OutputFolder folder = new OutputFolder(Location.of(out.toString()), "run.json", List.of());
    folder.startWork(false);
    RunProgress progress = new RunProgress();
    Interruption interruption = new Interruption();
    ProgressDisplay stopAtSecondSlice =
        new ProgressDisplay() {
          @Override
          public void status(String line) {
            if (line.equals("writing") && progress.outcomes.size() == 1) {
              interruption.request();
            }
          }

          @Override
          public void note(String line) {}
        };
    try (EngineProvider engines = new EngineProvider(EngineProvider.EngineKind.LOCAL, null);
        LoadedProblem loaded =
            ProblemLoader.load(engines.engine(stopAtSecondSlice), input, null, 10);
        SolverSession session =
            SolverSession.open(
                cramped(engines.engine(stopAtSecondSlice)), loaded, Settings.DEFAULT)) {
      SliceSolver slices =
          new SliceSolver(
              new SolveRun.RunContext(engines, stopAtSecondSlice, interruption, new RunCosts()),
              progress,
              new ResultTables(folder.work(), Format.CSV, loaded.summary(), Settings.DEFAULT),
              new RunIdentity(input.fingerprint(), 1, 1e-6, "csv"));
      assertThatThrownBy(() -> slices.solve(session, 1e9, 1e9))
          .isInstanceOf(CancellationException.class);
    }
    // No time is left, so only what the checkpoint holds can be optimal.
    CommandResult ran =
        CommandResult.solve(
            dispatch, out, "--resume --time-limit 0 --method paper --metric global");
    assertThat(ran.expect(1).err()).contains("scenarios finished: 2");
    ResultFolder saved = new ResultFolder(out);
    assertThat(saved.rows("results.csv"))
        .extracting(row -> row.getString("status"))
        .containsExactly("optimal", "optimal", "time_limit");
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name")).hasSize(12);
    assertThat(out.resolve("report.html")).content().contains("south_load");
    CommandResult.command("check", dispatch, out).expect(0);
  }
}
