package org.dualsplit.internal.check;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.engine.Capacity;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.io.Inputs;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.table.TableSource;

/**
 * Tests a written result against its problem. It shares the readers and the partitioner with the
 * solver, and none of the arithmetic. The driver sees a few numbers for each scenario.
 */
public final class Checker {
  /** Heap for one number of a result, with its name, on its way from the file to its place. */
  private static final long BYTES_PER_CELL = 200;

  private Checker() {}

  public static Findings check(Engine engine, TableSource input, String resultUri) {
    TableSource result = Inputs.openResult(resultUri);
    Location folder = Location.of(resultUri);
    RunSettings settings = RunSettings.read(folder.child("run.json"));
    try (LoadedProblem problem = Loader.load(engine, input, null, settings.horizon())) {
      Summary summary = problem.summary();
      Objections objections = new Objections();
      List<Claim> claims = Claim.read(folder.child("results.csv"), summary, objections);
      Capacity capacity = engine.capacity();
      long cells = 1 + (summary.variables() + summary.rows()) * summary.steps();
      long fitting = capacity.cores() * capacity.bytesPerCore() / (BYTES_PER_CELL * cells);
      int slice = (int) Math.max(1, Math.min(claims.size(), fitting));
      try (Workers<Share> shares = problem.partition(capacity.cores());
          Workers<Inspector> inspectors = shares.convert((share, mail) -> new Inspector(share))) {
        inspectors.run(List.of(Inspector::announce), Inspector::register);
        for (int from = 0; from < claims.size(); from += slice) {
          List<Claim> some =
              List.copyOf(claims.subList(from, Math.min(claims.size(), from + slice)));
          inspect(
              inspectors,
              new Dossier(summary, result, some, settings.rule(), from == 0),
              objections);
        }
      }
      Map<Status, Integer> counts = new EnumMap<>(Status.class);
      claims.forEach(claim -> counts.merge(claim.status(), 1, Integer::sum));
      return objections.findings(counts, settings.rule().tolerance());
    }
  }

  private static void inspect(
      Workers<Inspector> inspectors, Dossier dossier, Objections objections) {
    List<Inspector.Report> reports =
        inspectors.run(
            List.of(
                (inspector, mail) -> inspector.read(dossier, mail),
                (inspector, mail) -> inspector.forward(dossier, mail),
                (inspector, mail) -> inspector.exchange(dossier, mail)),
            (inspector, mail) -> inspector.report(dossier, mail));
    reports.forEach(report -> objections.addAll(report.objections()));
    for (int c = 0; c < dossier.claims().size(); c++) {
      int claim = c;
      Tally total =
          reports.stream()
              .map(report -> report.tallies().get(claim))
              .reduce(Tally::add)
              .orElseThrow();
      new Judge(dossier.claims().get(c), total, dossier, objections).judge();
    }
  }
}
