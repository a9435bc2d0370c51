package org.dualsplit.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.dualsplit.internal.checkpoint.Identity;
import org.dualsplit.internal.cli.Ran;
import org.dualsplit.internal.cli.Saved;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Input;
import org.dualsplit.internal.io.Inputs;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.solve.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlicesTest {
  /** A session with room for one scenario, as under a very small heap. */
  private static Session cramped(Session session) {
    return (Session)
        Proxy.newProxyInstance(
            Session.class.getClassLoader(),
            new Class<?>[] {Session.class},
            (proxy, method, args) ->
                method.getName().equals("sliceSize") ? 1 : method.invoke(session, args));
  }

  @Test
  void finishedSlicesAreNotSolvedAgain(@TempDir Path out) throws IOException {
    Path dispatch = Ran.EXAMPLES.resolve("dispatch");
    Input input = Inputs.open(dispatch.toString(), false);
    OutputFolder folder = new OutputFolder(Location.of(out.toString()), "run.json", List.of());
    folder.startWork(false);
    Ledger ledger = new Ledger();
    Interruption interruption = new Interruption();
    Display stopAtSecondSlice =
        new Display() {
          @Override
          public void status(String line) {
            if (line.equals("writing") && ledger.outcomes.size() == 1) {
              interruption.request();
            }
          }

          @Override
          public void note(String line) {}
        };
    try (Platform platform = new Platform(Platform.Kind.LOCAL, null);
        LoadedProblem problem = Loader.load(platform.engine(stopAtSecondSlice), input, null, 10);
        Session session =
            Session.open(platform.engine(stopAtSecondSlice), problem, Settings.DEFAULT)) {
      Slices slices =
          new Slices(
              new Solve.Context(platform, stopAtSecondSlice, interruption, new Tallies()),
              ledger,
              new ResultTables(folder.work(), Format.CSV, problem.summary()),
              new Identity(input.fingerprint(), 1, 1e-6, "csv"));
      assertThatThrownBy(() -> slices.solve(cramped(session), 1e9, 1e9))
          .isInstanceOf(CancellationException.class);
    }
    // No time is left, so only what the checkpoint holds can be optimal.
    Ran ran = Ran.solve(dispatch, out, "--resume --time-limit 0 --method paper --metric global");
    assertThat(ran.expect(1).err()).contains("scenarios finished: 2");
    Saved saved = new Saved(out);
    assertThat(saved.rows("results.csv"))
        .extracting(row -> row.getString("status"))
        .containsExactly("optimal", "optimal", "time_limit");
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name")).hasSize(12);
    assertThat(out.resolve("report.html")).content().contains("south_load");
    Ran.command("check", dispatch, out).expect(0);
  }
}
