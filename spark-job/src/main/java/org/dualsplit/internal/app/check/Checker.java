package org.dualsplit.internal.app.check;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.MaximisedTables;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.EngineCapacity;
import org.dualsplit.internal.runtime.Workers;

/**
 * Tests a written result against its problem. It shares the readers and the partitioner with the
 * solver, and none of the arithmetic. The driver sees a few numbers for each scenario.
 */
public final class Checker {
  /** Heap for one number of a result, with its name, on its way from the file to its place. */
  private static final long BYTES_PER_CELL = 250;

  private Checker() {}

  public static CheckReport check(Engine engine, TableSource input, String resultUri) {
    TableSource result = ProblemInputs.openResult(resultUri);
    Location folder = Location.of(resultUri);
    VerificationSettings settings = VerificationSettings.read(folder.child("run.json"));
    TableSource minimised = settings.maximise() ? new MaximisedTables(input) : input;
    try (LoadedProblem loaded = ProblemLoader.load(engine, minimised, null, settings.horizon())) {
      ProblemSummary summary = loaded.summary();
      Discrepancies discrepancies = new Discrepancies();
      List<ReportedResult> claims =
          ReportedResult.read(folder.child("results.csv"), summary, discrepancies);
      EngineCapacity capacity = engine.capacity();
      long cells = 1 + (summary.variables() + summary.rows()) * summary.steps();
      long fitting = capacity.cores() * capacity.bytesPerCore() / (BYTES_PER_CELL * cells);
      int slice = (int) Math.max(1, Math.min(claims.size(), fitting));
      try (Workers<LocalProblem> shares = loaded.partition(capacity.cores());
          Workers<CheckWorker> inspectors =
              shares.convert((problem, mailbox) -> new CheckWorker(problem))) {
        inspectors.run(List.of(CheckWorker::announce), CheckWorker::register);
        for (int from = 0; from < claims.size(); from += slice) {
          List<ReportedResult> some =
              List.copyOf(claims.subList(from, Math.min(claims.size(), from + slice)));
          inspect(
              inspectors, new CheckPass(summary, result, some, settings, from == 0), discrepancies);
        }
      }
      Map<SolveStatus, Integer> counts = new EnumMap<>(SolveStatus.class);
      claims.forEach(claim -> counts.merge(claim.status(), 1, Integer::sum));
      return discrepancies.findings(counts, settings.rule().tolerance());
    }
  }

  private static void inspect(
      Workers<CheckWorker> inspectors, CheckPass pass, Discrepancies discrepancies) {
    List<List<ScaleSurvey>> surveys =
        inspectors.run(
            List.of(
                (checker, mailbox) -> checker.read(pass, mailbox),
                (checker, mailbox) -> checker.forward(pass, mailbox),
                (checker, mailbox) -> checker.exchange(pass, mailbox)),
            (checker, mailbox) -> checker.survey(pass, mailbox));
    List<ScaleSurvey.Scales> scales =
        IntStream.range(0, pass.claims().size())
            .mapToObj(
                c ->
                    surveys.stream()
                        .map(some -> some.get(c))
                        .reduce(ScaleSurvey::add)
                        .orElseThrow()
                        .scales())
            .toList();
    List<CheckWorker.PassReport> reports =
        inspectors.run(List.of(), (checker, mailbox) -> checker.report(pass, scales));
    reports.forEach(report -> discrepancies.addAll(report.discrepancies()));
    for (int c = 0; c < pass.claims().size(); c++) {
      int claim = c;
      MeasuredTotals total =
          reports.stream()
              .map(report -> report.tallies().get(claim))
              .reduce(MeasuredTotals::add)
              .orElseThrow();
      new ResultVerifier(pass.claims().get(c), total, pass, discrepancies).verify();
    }
  }
}
