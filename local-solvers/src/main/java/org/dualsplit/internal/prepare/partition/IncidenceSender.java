package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Sends each row's owner one contact for each subsystem that has coefficients in the row: their
 * number, in which those of shared variables do not count, and the largest stiffness of their
 * variables.
 */
final class IncidenceSender {

  /** The indices of a contact's two values. */
  static final int ENTRIES = 0;

  static final int STIFFNESS = 1;

  /** Contacts are sent once there are this many, which bounds the buffers. Rule of thumb. */
  private static final int MAX_PER_MESSAGE = 1 << 16;

  private final long[] rowIds;

  /** By row, the last subsystem that touched it, and that contact. */
  private final long[] lastSubsystem;

  private final int[] lastContact;
  private final IntArrayList rows = new IntArrayList();
  private final LongArrayList subsystems = new LongArrayList();
  private final DoubleArrayList entries = new DoubleArrayList();
  private final DoubleArrayList stiffness = new DoubleArrayList();

  private IncidenceSender(long[] rowIds) {
    this.rowIds = rowIds;
    lastSubsystem = PrimitiveArrays.filledLongs(rowIds.length, GlobalIds.NONE);
    lastContact = new int[rowIds.length];
  }

  /**
   * Stiffness matters to the dual methods alone. A factor wants the smallest cut, which is often at
   * the stiffest columns, such as those that a node of a scenario tree has in all its children.
   */
  static void send(PartitionerState state, Mailbox mailbox, ProblemCounts counts) {
    double minCurvature = Double.isFinite(counts.minCurvature()) ? counts.minCurvature() : 1;
    KeyedSparseMatrix columns = state.shard.coefficients();
    long[] subsystem = state.subsystem;
    IncidenceSender contacts = new IncidenceSender(columns.keys());
    long current = GlobalIds.NONE;
    for (int j : PrimitiveArrays.sortedIndices(subsystem)) {
      if (subsystem[j] != current && contacts.rows.size() >= MAX_PER_MESSAGE) {
        contacts.flush(mailbox);
      }
      current = subsystem[j];
      contacts.addColumn(
          columns,
          j,
          current,
          state.shared[j] ? 0 : 1,
          counts.isMostlyLinear() ? 1 : stiffness(state.shard, j, minCurvature));
    }
    contacts.flush(mailbox);
  }

  /** ‖aⱼ‖² / hⱼ: the Lipschitz constant that variable j alone gives the dual gradient. */
  private static double stiffness(ProblemShard shard, int variable, double minCurvature) {
    KeyedSparseMatrix columns = shard.coefficients();
    double[] value = columns.values()[0];
    double norm = shard.role(variable).hasRow() ? 1 : 0;
    for (int e = columns.from(variable); e < columns.to(variable); e++) {
      norm += value[e] * value[e];
    }
    return Math.min(Double.MAX_VALUE, norm / Math.max(minCurvature, shard.curvature(variable)));
  }

  private void addColumn(
      KeyedSparseMatrix columns, int variable, long subsystem, int count, double columnStiffness) {
    int[] index = columns.index();
    for (int e = columns.from(variable), end = columns.to(variable); e < end; e++) {
      int row = index[e];
      if (lastSubsystem[row] != subsystem) {
        addContact(row, subsystem);
      }
      int contact = lastContact[row];
      entries.elements()[contact] += count;
      if (columnStiffness > stiffness.elements()[contact]) {
        stiffness.elements()[contact] = columnStiffness;
      }
    }
  }

  private void addContact(int row, long subsystem) {
    lastSubsystem[row] = subsystem;
    lastContact[row] = rows.size();
    rows.add(row);
    subsystems.add(subsystem);
    entries.add(0);
    stiffness.add(0);
  }

  private void flush(Mailbox mailbox) {
    int[] owners = new int[rows.size()];
    Arrays.setAll(owners, k -> GlobalIds.owner(rowIds[rows.getInt(k)]));
    int[][] owned = PrimitiveArrays.groups(owners, mailbox.workers());
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner].length > 0) {
        mailbox.send(owner, triplets(owned[owner]));
      }
    }
    rows.clear();
    subsystems.clear();
    entries.clear();
    stiffness.clear();
  }

  private KeyedSparseMatrix.Triplets triplets(int[] chosen) {
    int[] places = new int[chosen.length];
    int[] code = new int[chosen.length];
    LongArrayList keys = new LongArrayList();
    for (int k = 0, last = -1; k < chosen.length; k++) {
      long subsystem = subsystems.getLong(chosen[k]);
      if (k == 0 || subsystem != keys.getLong(last)) {
        keys.add(subsystem);
        last++;
      }
      places[k] = GlobalIds.localIndex(rowIds[rows.getInt(chosen[k])]);
      code[k] = last;
    }
    double[][] values = {
      PrimitiveArrays.select(entries.elements(), chosen),
      PrimitiveArrays.select(stiffness.elements(), chosen)
    };
    return new KeyedSparseMatrix.Triplets(places, code, keys.toLongArray(), values);
  }
}
