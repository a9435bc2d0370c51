package org.dualsplit.internal.partition;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** Tells each row's owner which subsystems touch the row, with how many entries and how stiffly. */
final class Contacts {
  static final int ENTRIES = 0;
  static final int STIFFNESS = 1;

  private static final int MOST_PER_LETTER = 1 << 16;

  private final long[] rowIds;

  /** By row, the last subsystem that touched it, and that contact. */
  private final long[] lastSubsystem;

  private final int[] lastContact;
  private final IntArrayList rows = new IntArrayList();
  private final LongArrayList subsystems = new LongArrayList();
  private final DoubleArrayList entries = new DoubleArrayList();
  private final DoubleArrayList stiffness = new DoubleArrayList();

  private Contacts(long[] rowIds) {
    this.rowIds = rowIds;
    lastSubsystem = PrimitiveArrays.filledLongs(rowIds.length, Ids.NONE);
    lastContact = new int[rowIds.length];
  }

  /** {@code floor} stands in for a curvature of zero. */
  static void send(Stock stock, Mail mail, double floor) {
    Relation columns = stock.holding.coefficients();
    long[] subsystem = stock.subsystem;
    Contacts contacts = new Contacts(columns.keys());
    long current = Ids.NONE;
    for (int j :
        PrimitiveArrays.sortedIndices(
            subsystem.length, (a, b) -> Long.compare(subsystem[a], subsystem[b]))) {
      if (subsystem[j] != current && contacts.rows.size() >= MOST_PER_LETTER) {
        contacts.flush(mail);
      }
      current = subsystem[j];
      contacts.addColumn(columns, j, current, stiffness(stock.holding, j, floor));
    }
    contacts.flush(mail);
  }

  /** A variable's squared column norm over its curvature. */
  private static double stiffness(Holding holding, int variable, double floor) {
    Relation columns = holding.coefficients();
    double[] value = columns.values()[0];
    double norm = holding.variables().sheet().isState(variable) ? 1 : 0;
    for (int e = columns.from(variable); e < columns.to(variable); e++) {
      norm += value[e] * value[e];
    }
    return Math.min(Double.MAX_VALUE, norm / Math.max(floor, holding.curvature(variable)));
  }

  private void addColumn(Relation columns, int variable, long subsystem, double columnStiffness) {
    int[] index = columns.index();
    for (int e = columns.from(variable), end = columns.to(variable); e < end; e++) {
      int row = index[e];
      if (lastSubsystem[row] != subsystem) {
        open(row, subsystem);
      }
      int contact = lastContact[row];
      entries.elements()[contact]++;
      if (columnStiffness > stiffness.elements()[contact]) {
        stiffness.elements()[contact] = columnStiffness;
      }
    }
  }

  private void open(int row, long subsystem) {
    lastSubsystem[row] = subsystem;
    lastContact[row] = rows.size();
    rows.add(row);
    subsystems.add(subsystem);
    entries.add(0);
    stiffness.add(0);
  }

  private void flush(Mail mail) {
    int[] owners = new int[rows.size()];
    Arrays.setAll(owners, k -> Ids.owner(rowIds[rows.getInt(k)]));
    int[][] owned = PrimitiveArrays.groups(owners, mail.workers());
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner].length > 0) {
        mail.send(owner, piece(owned[owner]));
      }
    }
    rows.clear();
    subsystems.clear();
    entries.clear();
    stiffness.clear();
  }

  private Relation.Piece piece(int[] chosen) {
    int[] places = new int[chosen.length];
    int[] code = new int[chosen.length];
    LongArrayList keys = new LongArrayList();
    for (int k = 0, last = -1; k < chosen.length; k++) {
      long subsystem = subsystems.getLong(chosen[k]);
      if (k == 0 || subsystem != keys.getLong(last)) {
        keys.add(subsystem);
        last++;
      }
      places[k] = Ids.place(rowIds[rows.getInt(chosen[k])]);
      code[k] = last;
    }
    double[][] values = {
      PrimitiveArrays.select(entries.elements(), chosen),
      PrimitiveArrays.select(stiffness.elements(), chosen)
    };
    return new Relation.Piece(places, code, keys.toLongArray(), values);
  }
}
