package org.dualsplit.internal.partition;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.packed.NameIndex;
import org.dualsplit.internal.packed.PackedInts;

/** Works out which partitions need each variable and row, and sends them there. */
final class Shipping implements Serializable {
  private static final long serialVersionUID = 1;

  /** Entries of some 20 bytes, a line counting as 8, so that no letter nears 2 GB. */
  private static final int MOST_PER_LETTER = 1 << 24;

  private static final int ENTRIES_PER_LINE = 8;

  private final Directory subsystems;
  private final long[] home;
  private final long[] rank;
  private final int[] ofVariable;
  private final int[] ofRow;
  private final int[] rowOwner;
  private final int[][] variablesFor;
  private PartSets rowHolders;

  static void addTo(Job<Stock> script, int parts) {
    script.shuffle().then((stock, mail) -> stock.redistribution = new Shipping(stock, mail, parts));
    if (parts == 1) {
      script.then((stock, mail) -> stock.redistribution().listVariables(mail));
      return;
    }
    script
        .shuffle()
        .then(
            (stock, mail) -> {
              PartSets replicas = PartSets.requested(stock.subsystem.length, mail);
              stock.redistribution().subsystems.publish(mail, "replicas", replicas);
            })
        .shuffle()
        .then(
            (stock, mail) -> {
              stock.redistribution().listVariables(mail);
              stock.redistribution().requestRows(stock.holding, mail);
            })
        .shuffle()
        .then(
            (stock, mail) ->
                stock.redistribution().rowHolders = PartSets.requested(stock.kind.length, mail));
  }

  /** Finds each row's owner, and asks for replicas of the subsystems that it must gather. */
  private Shipping(Stock stock, Mail mail, int parts) {
    Coupling coupling = stock.incidence();
    stock.incidence = null;
    subsystems = coupling.subsystems;
    home = subsystems.published(mail, Placement.HOME);
    rank = subsystems.published(mail, Placement.RANK);
    ofVariable = subsystems.indices(stock.subsystem);
    ofRow = subsystems.indices(stock.rowSubsystem);
    rowOwner = new int[ofRow.length];
    variablesFor = new int[parts][];
    rowHolders = PartSets.of(ofRow.length, List.of());
    PartSets.Requests replicas = new PartSets.Requests(mail.workers());
    for (int row = 0; row < ofRow.length; row++) {
      boolean summed = stock.kind[row] == Rows.SUMMED;
      if (summed && !stock.holding.outline().control()) {
        rowOwner[row] = NameIndex.hash(stock.holding.rows().sheet().names(), row) % parts;
      } else if (ofRow[row] >= 0) {
        rowOwner[row] = (int) home[ofRow[row]];
      }
      for (int e = coupling.contacts.from(row); !summed && e < coupling.contacts.to(row); e++) {
        if (home[coupling.subsystemOf(e)] != rowOwner[row]) {
          replicas.add(coupling.contacts.key(e), rowOwner[row]);
        }
      }
    }
    replicas.send(mail);
  }

  private void listVariables(Mail mail) {
    PartSets replicas = subsystems.publishedSets(mail, "replicas");
    IntArrayList[] lists = newLists();
    for (int j = 0; j < ofVariable.length; j++) {
      lists[(int) home[ofVariable[j]]].add(j);
      for (int e = replicas.from(ofVariable[j]); e < replicas.to(ofVariable[j]); e++) {
        lists[replicas.part(e)].add(j);
      }
    }
    Arrays.setAll(variablesFor, part -> lists[part].toIntArray());
  }

  private void requestRows(Holding holding, Mail mail) {
    Relation columns = holding.coefficients();
    int[] requestedFor = new int[columns.keys().length];
    Arrays.fill(requestedFor, -1);
    PartSets.Requests rows = new PartSets.Requests(mail.workers());
    for (int part = 0; part < variablesFor.length; part++) {
      for (int j : variablesFor[part]) {
        if (holding.variables().sheet().isState(j)) {
          rows.add(holding.id(j), part);
        }
        for (int e = columns.from(j); e < columns.to(j); e++) {
          if (requestedFor[columns.index()[e]] != part) {
            requestedFor[columns.index()[e]] = part;
            rows.add(columns.key(e), part);
          }
        }
      }
    }
    rows.send(mail);
  }

  void ship(Stock stock, Mail mail) {
    Holding holding = stock.holding;
    IntArrayList[] rowsFor = newLists();
    for (int row = 0; row < rowOwner.length; row++) {
      if (holding.isRow(row)) {
        rowsFor[rowOwner[row]].add(row);
      }
      for (int e = rowHolders.from(row); e < rowHolders.to(row); e++) {
        if (rowHolders.part(e) != rowOwner[row]) {
          rowsFor[rowHolders.part(e)].add(row);
        }
      }
    }
    Relation columns = holding.coefficients();
    Relation cross = holding.cross();
    for (int part = 0; part < rowsFor.length; part++) {
      if (mail.self() == 0) {
        mail.send(part, holding.outline());
      }
      for (int[] some : letters(variablesFor[part], holding.variables(), columns, cross)) {
        Cargo cargo =
            cargo(holding, holding.variables(), some, ofVariable, j -> (int) home[ofVariable[j]]);
        mail.send(part, new Cargo.OfVariables(cargo, columns.select(some), cross.select(some)));
      }
      for (int[] some : letters(rowsFor[part].toIntArray(), holding.rows())) {
        mail.send(part, rows(stock, some, part));
      }
    }
  }

  private Cargo.OfRows rows(Stock stock, int[] rows, int part) {
    byte[] kind = new byte[rows.length];
    boolean[] equality = new boolean[rows.length];
    LongArrayList holders = new LongArrayList();
    for (int k = 0; k < rows.length; k++) {
      int row = rows[k];
      kind[k] = stock.kind[row];
      equality[k] = isEquality(stock.holding, row);
      boolean exported = rowOwner[row] == part && kind[k] != Rows.BUDGET;
      for (int e = rowHolders.from(row); exported && e < rowHolders.to(row); e++) {
        if (rowHolders.part(e) != part) {
          holders.add(PackedInts.pair(k, rowHolders.part(e)));
        }
      }
    }
    Cargo cargo = cargo(stock.holding, stock.holding.rows(), rows, ofRow, row -> rowOwner[row]);
    return new Cargo.OfRows(
        cargo, kind, equality, PartSets.of(rows.length, List.of(holders.toLongArray())));
  }

  private static boolean isEquality(Holding holding, int row) {
    Sheet sheet = holding.rows().sheet();
    Relation changes = holding.rows().changes();
    for (int e = changes.from(row); e < changes.to(row); e++) {
      double lower = changes.values()[0][e];
      double upper = changes.values()[1][e];
      if ((Double.isNaN(lower) ? sheet.lower(row) : lower)
          != (Double.isNaN(upper) ? sheet.upper(row) : upper)) {
        return false;
      }
    }
    return changes.length(row) == holding.outline().scenarios()
        || sheet.lower(row) == sheet.upper(row);
  }

  private Cargo cargo(
      Holding holding, Holding.Side side, int[] lines, int[] subsystemOf, IntUnaryOperator homeOf) {
    long[] ids = new long[lines.length];
    long[] subsystem = new long[lines.length];
    long[] ranks = new long[lines.length];
    long[] homes = new long[lines.length];
    for (int k = 0; k < lines.length; k++) {
      ids[k] = holding.id(lines[k]);
      homes[k] = homeOf.applyAsInt(lines[k]);
      if (subsystemOf[lines[k]] >= 0) {
        subsystem[k] = subsystems.id(subsystemOf[lines[k]]);
        ranks[k] = rank[subsystemOf[lines[k]]];
      }
    }
    return new Cargo(
        side.sheet().select(lines),
        ids,
        subsystem,
        ranks,
        homes,
        side.changes().select(lines),
        side.starts().select(lines));
  }

  /** Cuts a list of lines into runs that each fit a letter. */
  private static List<int[]> letters(int[] lines, Holding.Side side, Relation... matrices) {
    List<int[]> runs = new ArrayList<>();
    long size = 0;
    for (int from = 0, k = 0; k < lines.length; k++) {
      size += ENTRIES_PER_LINE + side.changes().length(lines[k]) + side.starts().length(lines[k]);
      for (Relation matrix : matrices) {
        size += matrix.length(lines[k]);
      }
      if (size >= MOST_PER_LETTER || k + 1 == lines.length) {
        runs.add(Arrays.copyOfRange(lines, from, k + 1));
        from = k + 1;
        size = 0;
      }
    }
    return runs;
  }

  private IntArrayList[] newLists() {
    IntArrayList[] lists = new IntArrayList[variablesFor.length];
    Arrays.setAll(lists, part -> new IntArrayList());
    return lists;
  }
}
