package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.partition.Holding;
import org.dualsplit.internal.partition.Ids;
import org.dualsplit.internal.partition.Relation;
import org.dualsplit.internal.partition.Sheet;
import org.dualsplit.internal.table.BadInputException;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Table;

/** Files the rows that reached their owner, and makes the checks that need two tables. */
final class Filing implements Serializable {
  private static final long serialVersionUID = 1;

  /** A pair given twice. Another worker may hold the name of its key, so the driver words it. */
  record Repeat(Table table, String origin, long line, String name, long key)
      implements Serializable {}

  private final List<Repeat> repeats = new ArrayList<>();
  private final Survey survey;
  private final Faults faults;
  private final Holding holding;

  Filing(Survey survey, Catalog variables, Catalog rows, Mail mail, Faults faults) {
    this.survey = survey;
    this.faults = faults;
    boolean control = survey.control();
    Sheet sheet = variables.sheet();
    holding =
        new Holding(
            mail.self(),
            new Holding.Outline(
                control, survey.steps(), survey.scenarios().size(), survey.startOf()),
            new Holding.Side(
                sheet,
                variables.subsystems(),
                file(mail, control ? Table.STATE_SCENARIOS : Table.VARIABLE_SCENARIOS, sheet),
                file(mail, Table.SOLUTION, sheet)),
            new Holding.Side(
                rows.sheet(),
                rows.subsystems(),
                file(mail, Table.CONSTRAINT_SCENARIOS, rows.sheet()),
                minimising(file(mail, Table.PRICES, rows.sheet()))),
            file(mail, control ? Table.DYNAMICS : Table.COEFFICIENTS, sheet).withoutZeros(),
            file(mail, Table.CROSS_TERMS, sheet).withoutZeros());
  }

  Holding holding() {
    return holding;
  }

  List<Repeat> repeats() {
    return repeats;
  }

  /** The name that a repeat's key stands for; empty where another worker knows it. */
  String keyName(Repeat repeat) {
    Space space = Shape.of(repeat.table()).keySpace();
    if (space == Space.SCENARIO) {
      return survey.scenarios().get((int) repeat.key());
    }
    Holding.Side side = space == Space.ROW ? holding.rows() : holding.variables();
    boolean known = Ids.owner(repeat.key()) == holding.worker();
    return known ? side.sheet().names().get(Ids.place(repeat.key())) : "";
  }

  private Relation minimising(Relation prices) {
    if (survey.maximises()) {
      double[] price = prices.values()[0];
      Arrays.setAll(price, e -> -price[e]);
    }
    return prices;
  }

  private Relation file(Mail mail, Table table, Sheet sheet) {
    Shape shape = Shape.of(table);
    List<Forwarder.Entries> received = new ArrayList<>(mail.received(Forwarder.Entries.class));
    received.removeIf(entries -> entries.table() != table);
    List<Relation.Piece> pieces = received.stream().map(Forwarder.Entries::piece).toList();
    Relation relation = Relation.of(sheet.size(), shape.numbers().size(), pieces);
    if (!shape.isWarmStart() && relation.hasRepeats()) {
      findRepeats(received, relation, sheet);
    }
    int lower = shape.numbers().indexOf(Column.LOWER);
    if (lower >= 0) {
      received.forEach(entries -> checkBounds(entries, lower, sheet));
    }
    return relation;
  }

  private void findRepeats(List<Forwarder.Entries> received, Relation relation, Sheet sheet) {
    Comparator<Repeat> byPlace =
        Comparator.comparing(Repeat::origin).thenComparingLong(Repeat::line);
    PriorityQueue<Repeat> first = new PriorityQueue<>(byPlace.reversed());
    BitSet seen = new BitSet();
    for (Forwarder.Entries entries : received) {
      Relation.Piece piece = entries.piece();
      Lines lines = entries.lines();
      for (int k = 0; k < piece.size(); k++) {
        int line = piece.line()[k];
        long key = piece.key(k);
        int entry = relation.find(line, key);
        if (seen.get(entry)) {
          String name = sheet.names().get(line);
          first.add(new Repeat(entries.table(), lines.origin(), lines.get(k), name, key));
        }
        seen.set(entry);
        // Twice as many as are shown, since a cross term is filed under both its variables.
        if (first.size() > 2 * BadInputException.MOST_FAULTS) {
          first.remove();
        }
      }
    }
    repeats.addAll(first);
  }

  private void checkBounds(Forwarder.Entries entries, int lowerAt, Sheet sheet) {
    Relation.Piece piece = entries.piece();
    for (int k = 0; k < piece.size(); k++) {
      int line = piece.line()[k];
      double lower = piece.values()[lowerAt][k];
      double upper = piece.values()[lowerAt + 1][k];
      if (Double.isNaN(lower) && Double.isNaN(upper)) {
        continue;
      }
      lower = Double.isNaN(lower) ? sheet.lower(line) : lower;
      upper = Double.isNaN(upper) ? sheet.upper(line) : upper;
      String fault = Bounds.fault(lower, upper, sheet.get(Column.LOG, line, 0));
      // Hard bounds that merely cross make this scenario infeasible, and the others are still
      // solved.
      boolean infeasible =
          lower < Double.POSITIVE_INFINITY
              && upper > Double.NEGATIVE_INFINITY
              && sheet.get(Column.PENALTY, line, 0) == 0;
      if (fault != null && !infeasible) {
        String scenario = survey.scenarios().get((int) piece.key(k));
        String subject = Cells.subject(entries.table(), scenario, sheet.names().get(line));
        faults.add(entries.lines(), k, subject + fault);
      }
    }
  }
}
