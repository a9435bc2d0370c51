package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.NodeNames;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker of the check. The rows of a result go from their reader to the directory of their name,
 * and on to the holder. Holders then swap prices and partial row sums, and measure what is at home.
 */
final class CheckWorker implements SizedState {
  private static final long serialVersionUID = 1;

  private final LocalProblem problem;
  private final ArrayList<ReportedSolution> evidence = new ArrayList<>();
  private NameDirectory variables = new NameDirectory(List.of());
  private NameDirectory rows = variables;
  private Discrepancies discrepancies = new Discrepancies();

  /** One tally for each claim of the pass. */
  record PassReport(List<MeasuredTotals> tallies, Discrepancies discrepancies)
      implements Serializable {}

  /** One border for each claim of the pass. */
  private record BoundaryMessage(List<ReportedSolution.BoundaryValues> byClaim)
      implements Serializable {}

  CheckWorker(LocalProblem problem) {
    this.problem = problem;
  }

  void announce(Mailbox mailbox) {
    NameDirectory.announce(problem.variables().names(), problem.variables().home(), false, mailbox);
    NameDirectory.announce(problem.rows().names(), problem.rows().own(), true, mailbox);
  }

  boolean register(Mailbox mailbox) {
    List<NameDirectory.NameLocations> listings =
        mailbox.received(NameDirectory.NameLocations.class);
    variables = new NameDirectory(listings.stream().filter(listing -> !listing.ofRows()).toList());
    rows =
        new NameDirectory(listings.stream().filter(NameDirectory.NameLocations::ofRows).toList());
    return true;
  }

  void read(CheckPass pass, Mailbox mailbox) {
    discrepancies = new Discrepancies();
    Map<String, Integer> claims = new HashMap<>();
    pass.summary().scenarios().forEach(name -> claims.put(name, -1));
    for (int c = 0; c < pass.claims().size(); c++) {
      claims.put(pass.claims().get(c).name(), c);
    }
    Discrepancies ofFiles = pass.first() ? discrepancies : new Discrepancies();
    RowBatchSink sink =
        new RowBatchSink() {
          @Override
          public void accept(RowBatch written) {
            for (RowBatch batch :
                ResultEntries.asOrdinaryTables(
                    pass.summary().tree() == null ? written : NodeNames.flatten(written))) {
              dispatch(
                  ResultEntries.of(
                      batch,
                      scenario ->
                          claims.computeIfAbsent(
                              scenario,
                              unknown -> {
                                ofFiles.add(
                                    () ->
                                        batch.origin()
                                            + ": scenario '"
                                            + unknown
                                            + "' is not in the problem");
                                return -1;
                              })),
                  mailbox);
            }
          }

          @Override
          public void fault(InputError fault) {
            ofFiles.add(fault::toString);
          }

          @Override
          public void warn(InputError warning) {
            // Columns that a user added to a result claim nothing.
          }
        };
    pass.result().tables().stream()
        .filter(
            List.of(
                    Table.SOLUTION,
                    Table.PRICES,
                    Table.CERTIFICATE,
                    Table.AUXILIARY,
                    Table.REPAIRS,
                    Table.REPAIR_PRICES)
                ::contains)
        .forEach(table -> pass.result().read(table, mailbox.self(), mailbox.workers(), sink));
  }

  private void dispatch(ResultEntries entries, Mailbox mailbox) {
    int[][] byDirectory =
        NameDirectory.group(
            entries.size(),
            mailbox.workers(),
            row -> {
              if (entries.claim()[row] < 0) {
                return -1;
              }
              if (entries.target()[row] < 0) {
                discrepancies.add(() -> entries.table().fileName() + ": a name is blank");
                return -1;
              }
              return NameDirectory.workerFor(
                  entries.names(), entries.target()[row], mailbox.workers());
            });
    for (int to = 0; to < byDirectory.length; to++) {
      if (byDirectory[to].length > 0) {
        mailbox.send(to, entries.named(byDirectory[to]));
      }
    }
  }

  void forward(CheckPass pass, Mailbox mailbox) {
    for (ResultEntries entries : mailbox.received(ResultEntries.class)) {
      int[] places = new int[entries.size()];
      int[][] byHolder =
          NameDirectory.group(
              entries.size(),
              mailbox.workers(),
              row -> {
                NameDirectory directory = entries.namesRow(row, pass.claims()) ? rows : variables;
                int entry = directory.find(entries.names(), row);
                if (entry < 0) {
                  discrepancies.add(
                      () ->
                          entries.table().fileName()
                              + ": '"
                              + entries.names().get(row)
                              + "' is not in the problem");
                  return -1;
                }
                places[row] = directory.place(entry);
                return directory.holder(entry);
              });
      for (int to = 0; to < byHolder.length; to++) {
        if (byHolder[to].length > 0) {
          mailbox.send(to, entries.placed(byHolder[to], row -> places[row]));
        }
      }
    }
  }

  void exchange(CheckPass pass, Mailbox mailbox) {
    evidence.clear();
    pass.claims()
        .forEach(
            claim ->
                evidence.add(
                    new ReportedSolution(
                        problem, claim.status(), claim.isRepaired(pass.settings()))));
    for (ResultEntries entries : mailbox.received(ResultEntries.class)) {
      for (int row = 0; row < entries.size(); row++) {
        file(entries, row, pass);
      }
    }
    int[] neighbours =
        IntStream.range(0, mailbox.workers()).filter(problem.routes()::isNeighbour).toArray();
    List<BoundaryMessage> messages =
        Arrays.stream(neighbours)
            .mapToObj(unused -> new BoundaryMessage(new ArrayList<>()))
            .toList();
    for (int c = 0; c < evidence.size(); c++) {
      ScenarioData data = data(pass, c);
      evidence.get(c).sum(data, pass.rule(pass.claims().get(c)));
      for (int k = 0; k < neighbours.length; k++) {
        messages
            .get(k)
            .byClaim
            .add(evidence.get(c).borderFor(neighbours[k], data.problem.routes()));
      }
    }
    IntStream.range(0, neighbours.length)
        .forEach(k -> mailbox.send(neighbours[k], messages.get(k)));
  }

  /** The data that a claim's point belongs to. */
  private ScenarioData data(CheckPass pass, int claim) {
    return new ScenarioData(problem, pass.claims().get(claim).scenario())
        .loosened(evidence.get(claim).repairs);
  }

  private void file(ResultEntries entries, int row, CheckPass pass) {
    int target = entries.target()[row];
    boolean ofRow = entries.namesRow(row, pass.claims());
    double given = entries.step()[row];
    VariableRole role = ofRow ? problem.roleOfRow(target) : problem.variables().role(target);
    double step = pass.summary().control() ? given - role.firstStep() : 0;
    boolean inHorizon = step >= 0 && step < problem.steps() && step == Math.rint(step);
    double sign = entries.table() == Table.PRICES && pass.summary().maximises() ? -1 : 1;
    ReportedSolution some = evidence.get(entries.claim()[row]);
    if (!inHorizon
        || !some.put(
            entries.table(),
            target * problem.steps() + (int) step,
            sign * entries.value()[row],
            entries.activity()[row])) {
      discrepancies.add(
          () ->
              "%s: '%s' in scenario '%s' %s"
                  .formatted(
                      entries.table().fileName(),
                      (ofRow ? problem.rows().names() : problem.variables().names()).get(target),
                      pass.claims().get(entries.claim()[row]).name(),
                      inHorizon ? "is repeated" : "has no step within the horizon"));
    }
  }

  List<ScaleSurvey> survey(CheckPass pass, Mailbox mailbox) {
    List<ScaleSurvey> surveys = new ArrayList<>();
    for (int c = 0; c < evidence.size(); c++) {
      ScenarioData data = data(pass, c);
      for (Mailbox.Message message : mailbox.received()) {
        evidence
            .get(c)
            .receive(
                message.from(),
                ((BoundaryMessage) message.payload()).byClaim().get(c),
                data.problem.routes());
      }
      surveys.add(new ScaleSurvey(data, evidence.get(c)));
    }
    return surveys;
  }

  /** Measures each claim, given the scales that all the workers' surveys show for it. */
  PassReport report(CheckPass pass, List<ScaleSurvey.Scales> scales) {
    List<MeasuredTotals> tallies = new ArrayList<>();
    for (int c = 0; c < evidence.size(); c++) {
      ReportedResult claim = pass.claims().get(c);
      VerificationRule rule = pass.rule(claim);
      ScenarioData data = data(pass, c);
      MeasuredTotals totals =
          rule.followsUnits()
              ? new CurrentRuleCheck(data, evidence.get(c), rule, claim, scales.get(c)).run()
              : new EarlierRuleCheck(data, evidence.get(c), rule, claim).run();
      ScenarioData written =
          claim.isRepaired(pass.settings()) ? new ScenarioData(problem, claim.scenario()) : data;
      if (written != data) {
        totals.repair.measure(written, evidence.get(c));
      }
      CertificateCheck rays = new CertificateCheck(written, evidence.get(c), rule, totals);
      if (claim.status() == SolveStatus.INFEASIBLE) {
        rays.checkInfeasibility();
      } else if (claim.status() == SolveStatus.UNBOUNDED) {
        rays.checkUnboundedness();
      }
      tallies.add(totals);
    }
    evidence.clear();
    return new PassReport(tallies, discrepancies);
  }

  @Override
  public long bytes() {
    long cells =
        (long) problem.steps() * (problem.variables().home() + 9L * problem.rows().count());
    return problem.bytes() + variables.bytes() + rows.bytes() + 16 * cells * evidence.size();
  }
}
