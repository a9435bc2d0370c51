package org.dualsplit.internal.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.table.Batch;
import org.dualsplit.internal.table.BatchSink;
import org.dualsplit.internal.table.Fault;
import org.dualsplit.internal.table.Table;

/**
 * A worker of the check. The rows of a result go from their reader to the directory of their name,
 * and on to the holder. Holders then swap prices and partial row sums, and measure what is at home.
 */
final class Inspector implements Resident {
  private static final long serialVersionUID = 1;

  private final Share share;
  private final ArrayList<Evidence> evidence = new ArrayList<>();
  private Directory variables = new Directory(List.of());
  private Directory rows = variables;
  private Objections objections = new Objections();

  /** One tally for each claim of the pass. */
  record Report(List<Tally> tallies, Objections objections) implements Serializable {}

  /** One border for each claim of the pass. */
  private record Borders(List<Evidence.Border> byClaim) implements Serializable {}

  Inspector(Share share) {
    this.share = share;
  }

  void announce(Mail mail) {
    Directory.announce(share.variables().names(), share.variables().home(), false, mail);
    Directory.announce(share.rows().names(), share.rows().own(), true, mail);
  }

  boolean register(Mail mail) {
    List<Directory.Listing> listings = mail.received(Directory.Listing.class);
    variables = new Directory(listings.stream().filter(listing -> !listing.ofRows()).toList());
    rows = new Directory(listings.stream().filter(Directory.Listing::ofRows).toList());
    return true;
  }

  void read(Dossier dossier, Mail mail) {
    objections = new Objections();
    Map<String, Integer> claims = new HashMap<>();
    dossier.summary().scenarios().forEach(name -> claims.put(name, -1));
    for (int c = 0; c < dossier.claims().size(); c++) {
      claims.put(dossier.claims().get(c).name(), c);
    }
    Objections ofFiles = dossier.first() ? objections : new Objections();
    BatchSink sink =
        new BatchSink() {
          @Override
          public void accept(Batch batch) {
            Entries entries =
                Entries.of(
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
                            }));
            dispatch(entries, mail);
          }

          @Override
          public void fault(Fault fault) {
            ofFiles.add(fault::toString);
          }

          @Override
          public void warn(Fault warning) {
            // Columns that a user added to a result claim nothing.
          }
        };
    dossier.result().tables().stream()
        .filter(table -> table != Table.CONFLICTS)
        .forEach(table -> dossier.result().read(table, mail.self(), mail.workers(), sink));
  }

  private void dispatch(Entries entries, Mail mail) {
    int[][] byDirectory =
        Directory.group(
            entries.size(),
            mail.workers(),
            row -> {
              if (entries.claim()[row] < 0) {
                return -1;
              }
              if (entries.target()[row] < 0) {
                objections.add(() -> entries.table().fileName() + ": a name is blank");
                return -1;
              }
              return Directory.workerFor(entries.names(), entries.target()[row], mail.workers());
            });
    for (int to = 0; to < byDirectory.length; to++) {
      if (byDirectory[to].length > 0) {
        mail.send(to, entries.named(byDirectory[to]));
      }
    }
  }

  void forward(Dossier dossier, Mail mail) {
    for (Entries entries : mail.received(Entries.class)) {
      int[] places = new int[entries.size()];
      int[][] byHolder =
          Directory.group(
              entries.size(),
              mail.workers(),
              row -> {
                Directory directory = entries.namesRow(row, dossier.claims()) ? rows : variables;
                int entry = directory.find(entries.names(), row);
                if (entry < 0) {
                  objections.add(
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
          mail.send(to, entries.placed(byHolder[to], row -> places[row]));
        }
      }
    }
  }

  void exchange(Dossier dossier, Mail mail) {
    evidence.clear();
    dossier.claims().forEach(claim -> evidence.add(new Evidence(share, claim.status())));
    for (Entries entries : mail.received(Entries.class)) {
      for (int row = 0; row < entries.size(); row++) {
        file(entries, row, dossier);
      }
    }
    for (int c = 0; c < evidence.size(); c++) {
      evidence.get(c).sum(new ScenarioData(share, dossier.claims().get(c).scenario()));
    }
    for (int to = 0; to < mail.workers(); to++) {
      int other = to;
      int[] ghostStart = share.routes().ghostStart();
      if (share.routes().exports()[to].length > 0 || ghostStart[to] < ghostStart[to + 1]) {
        mail.send(to, new Borders(evidence.stream().map(some -> some.borderFor(other)).toList()));
      }
    }
  }

  private void file(Entries entries, int row, Dossier dossier) {
    int target = entries.target()[row];
    boolean ofRow = entries.namesRow(row, dossier.claims());
    double given = entries.step()[row];
    double step =
        dossier.summary().control()
            ? given - (ofRow || share.variables().state()[target] ? 1 : 0)
            : 0;
    boolean inHorizon = step >= 0 && step < share.steps() && step == Math.rint(step);
    double sign = entries.table() == Table.PRICES && dossier.summary().maximises() ? -1 : 1;
    Evidence some = evidence.get(entries.claim()[row]);
    if (!inHorizon
        || !some.put(
            entries.table(),
            target * share.steps() + (int) step,
            sign * entries.value()[row],
            entries.activity()[row])) {
      objections.add(
          () ->
              "%s: '%s' in scenario '%s' %s"
                  .formatted(
                      entries.table().fileName(),
                      (ofRow ? share.rows().names() : share.variables().names()).get(target),
                      dossier.claims().get(entries.claim()[row]).name(),
                      inHorizon ? "is repeated" : "has no step within the horizon"));
    }
  }

  Report report(Dossier dossier, Mail mail) {
    List<Tally> tallies = new ArrayList<>();
    for (int c = 0; c < evidence.size(); c++) {
      for (Mail.Letter letter : mail.received()) {
        evidence.get(c).receive(letter.from(), ((Borders) letter.payload()).byClaim().get(c));
      }
      Claim claim = dossier.claims().get(c);
      ScenarioData data = new ScenarioData(share, claim.scenario());
      Tally tally = new PointAudit(data, evidence.get(c), dossier.rule(), claim).run();
      RayAudit rays = new RayAudit(data, evidence.get(c), dossier.rule(), tally);
      if (claim.status() == Status.INFEASIBLE) {
        rays.auditInfeasibility();
      } else if (claim.status() == Status.UNBOUNDED) {
        rays.auditUnboundedness();
      }
      tallies.add(tally);
    }
    evidence.clear();
    return new Report(tallies, objections);
  }

  @Override
  public long bytes() {
    long cells = (long) share.steps() * (share.variables().home() + 6L * share.rows().count());
    return share.bytes() + variables.bytes() + rows.bytes() + 16 * cells * evidence.size();
  }
}
