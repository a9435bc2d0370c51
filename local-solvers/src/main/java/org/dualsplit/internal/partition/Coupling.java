package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** Which subsystems each row joins, and how much work each subsystem is. */
final class Coupling implements Serializable {
  private static final long serialVersionUID = 1;

  /** A row over more subsystems than this is summed. */
  private static final int WIDEST_GATHERED = 64;

  private static final int WIDEST_GATHERED_DYNAMICS = 256;

  /** So is a general row whose other subsystems weigh more than this. */
  private static final long HEAVIEST_GATHERED = 1 << 20;

  /**
   * If wide rows hold more than this fraction of all links, every linking row is summed. Rule of
   * thumb.
   */
  private static final double WIDE_FRACTION_TO_SUM_ALL = 0.75;

  /** By row, keyed by subsystem. A subsystem appears once for each worker that has some of it. */
  final Relation contacts;

  /** Every subsystem that a variable, row or contact here belongs to. */
  final Directory subsystems;

  /** For each key of the contacts, its index in {@link #subsystems}. */
  final int[] ofContact;

  /** By variable, the entries and variables of the subsystem that it leads; else 0. */
  long[] ledWeight = new long[0];

  /** The same for each of {@link #subsystems}. */
  long[] weight = new long[0];

  /**
   * Counts over one worker or all.
   *
   * @param links contacts of the rows that join subsystems
   * @param wideLinks those of them in rows that are too wide to gather
   */
  record Tally(long subsystems, long links, long wideLinks) implements Serializable {
    Tally plus(Tally other) {
      return new Tally(
          subsystems + other.subsystems, links + other.links, wideLinks + other.wideLinks);
    }

    /** Where wide rows dominate, gathering the few narrow ones gains nothing. */
    boolean sumsAll() {
      return wideLinks > WIDE_FRACTION_TO_SUM_ALL * links;
    }
  }

  static void addTo(Job<Stock> script, Census census) {
    double floor = Double.isFinite(census.leastCurvature()) ? census.leastCurvature() : 1;
    long ofEmptyRows = census.variables() > 0 ? Ids.of(0, 0) : Ids.NONE;
    script
        .then((stock, mail) -> Contacts.send(stock, mail, floor))
        .shuffle()
        .then((stock, mail) -> stock.incidence = new Coupling(stock, mail, ofEmptyRows))
        .shuffle()
        .then((stock, mail) -> stock.incidence().weigh(stock, mail))
        .shuffle()
        .then(
            (stock, mail) -> {
              Coupling coupling = stock.incidence();
              coupling.weight = coupling.subsystems.published(mail, "weight");
            });
  }

  private Coupling(Stock stock, Mail mail, long ofEmptyRows) {
    long[] ofRow = stock.rowSubsystem;
    contacts = Relation.of(ofRow.length, 2, mail.received(Relation.Piece.class));
    for (int row = 0; row < ofRow.length; row++) {
      if (stock.holding.outline().control()) {
        ofRow[row] = stock.subsystem[row];
      } else if (ofRow[row] == Ids.NONE) {
        ofRow[row] = contacts.length(row) == 0 ? ofEmptyRows : mainSubsystem(row);
      }
    }
    subsystems =
        new Directory(
            "subsystems",
            PrimitiveArrays.sortedDistinct(List.of(stock.subsystem, ofRow, contacts.keys())));
    ofContact = subsystems.indices(contacts.keys());
    long[] held = new long[subsystems.size()];
    int[] ofVariable = subsystems.indices(stock.subsystem);
    for (int j = 0; j < ofVariable.length; j++) {
      held[ofVariable[j]] += 1 + stock.holding.coefficients().length(j);
    }
    subsystems.open(mail);
    subsystems.push(mail, "held", held);
  }

  private void weigh(Stock stock, Mail mail) {
    subsystems.accept(mail);
    ledWeight = subsystems.fold(mail, "held", new long[stock.subsystem.length], Long::sum);
    subsystems.publish(mail, "weight", ledWeight);
  }

  /** The number of subsystems that touch a row. */
  int span(int row) {
    int span = 0;
    for (int e = contacts.from(row); e < contacts.to(row); e++) {
      span += isFirst(row, e) ? 1 : 0;
    }
    return span;
  }

  /** The subsystem with the most entries in a row. */
  long mainSubsystem(int row) {
    long main = Ids.NONE;
    double most = 0;
    double entries = 0;
    for (int e = contacts.from(row); e < contacts.to(row); e++) {
      entries = (isFirst(row, e) ? 0 : entries) + contacts.values()[Contacts.ENTRIES][e];
      if (entries > most) {
        most = entries;
        main = contacts.key(e);
      }
    }
    return main;
  }

  /** The index in {@link #subsystems} of a contact's subsystem. */
  int subsystemOf(int contact) {
    return ofContact[contacts.index()[contact]];
  }

  private boolean isFirst(int row, int contact) {
    return contact == contacts.from(row)
        || contacts.index()[contact] != contacts.index()[contact - 1];
  }

  Tally tally() {
    long links = 0;
    long wideLinks = 0;
    for (int row = 0; row < contacts.lines(); row++) {
      int span = span(row);
      links += span > 1 ? span : 0;
      wideLinks += span > WIDEST_GATHERED ? span : 0;
    }
    return new Tally(Arrays.stream(ledWeight).filter(led -> led > 0).count(), links, wideLinks);
  }

  /** Marks the rows that are too wide to gather. The number of partitions plays no part. */
  void markSummed(Stock stock, Tally total) {
    boolean control = stock.holding.outline().control();
    int widest = control ? WIDEST_GATHERED_DYNAMICS : total.sumsAll() ? 1 : WIDEST_GATHERED;
    for (int row = 0; row < contacts.lines(); row++) {
      long foreign = 0;
      for (int e = contacts.from(row); e < contacts.to(row); e++) {
        if (isFirst(row, e) && contacts.key(e) != stock.rowSubsystem[row]) {
          foreign += weight[subsystemOf(e)];
        }
      }
      if (span(row) > widest || (!control && foreign > HEAVIEST_GATHERED)) {
        stock.kind[row] = Rows.SUMMED;
      }
    }
  }
}
