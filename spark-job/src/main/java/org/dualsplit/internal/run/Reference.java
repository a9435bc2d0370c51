package org.dualsplit.internal.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import org.dualsplit.internal.checkpoint.Points;
import org.dualsplit.internal.checkpoint.StoredFile;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.io.Input;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.solve.Session;

/**
 * An accurate solution to measure other solves against. Its points are files in the work folder.
 *
 * @param usable the scenarios that have one
 */
record Reference(Summary summary, BitSet usable, List<Saved> saved) {
  private static final double TOLERANCE = 1e-9;

  /** A reference that stalls short of its tolerance still serves if it is this accurate. */
  private static final double USABLE_ERROR = 1e-7;

  /** The points of scenarios {@code from} to {@code to}. */
  record Saved(int from, int to, List<StoredFile> files) {}

  static Reference solve(
      Engine engine, Input input, Request request, OutputFolder folder, Display display)
      throws IOException {
    Settings settings =
        Settings.DEFAULT.withLimits(
            TOLERANCE, Settings.DEFAULT.maxRounds(), request.settings().timeLimit());
    display.status("solving to high accuracy");
    try (LoadedProblem problem = Loader.load(engine, input, null, request.horizon());
        Session session = Session.open(engine, problem, settings)) {
      folder.startWork(false);
      Reference reference = new Reference(problem.summary(), new BitSet(), new ArrayList<>());
      reference.summary().warnings().forEach(warning -> display.note("warning: " + warning));
      int scenarios = reference.summary().scenarios().size();
      Clock clock = new Clock();
      for (int from = 0, to; from < scenarios; from = to) {
        to = from + Math.min(session.sliceSize(), scenarios - from);
        double left = Math.max(0, settings.timeLimit() - clock.seconds());
        Session.Monitor monitor = check -> display.status("reference: " + Slices.describe(check));
        for (Outcome outcome : session.solve(from, to, left, monitor)) {
          reference.usable().set(outcome.scenario(), isAccurate(outcome));
        }
        String name = "reference-" + UUID.randomUUID();
        reference.saved().add(new Saved(from, to, Points.save(session, folder.work(), name)));
      }
      return reference;
    }
  }

  private static boolean isAccurate(Outcome outcome) {
    return outcome.status() == Status.OPTIMAL
        || (outcome.relativeGap() <= USABLE_ERROR && outcome.violation() <= USABLE_ERROR);
  }

  List<StoredFile> files(int from, int to) {
    return saved.stream()
        .filter(slice -> slice.from() < to && slice.to() > from)
        .flatMap(slice -> slice.files().stream())
        .toList();
  }
}
