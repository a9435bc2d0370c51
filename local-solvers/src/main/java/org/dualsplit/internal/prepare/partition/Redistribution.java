package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PackedInts;

/** Works out which partitions need each variable and row, and sends them there. */
final class Redistribution implements Serializable {
  private static final long serialVersionUID = 1;

  /** Limits a message's entries, of some 20 bytes each, to stay far below Spark's limit of 2 GB. */
  private static final int MAX_PER_MESSAGE = 1 << 24;

  /** A variable's or row's name and attributes count as this many entries: a rough estimate. */
  private static final int ENTRIES_PER_ITEM = 8;

  private final RoutingTable subsystems;
  private final long[] home;
  private final long[] rank;
  private final int[] ofVariable;
  private final int[] ofRow;
  private final int[] rowOwner;
  private final int[][] variablesFor;
  private PartitionSets rowHolders;

  static void addTo(Job<PartitionerState> job, int parts, boolean replicates) {
    job.shuffle()
        .then(
            (state, mailbox) ->
                state.redistribution = new Redistribution(state, mailbox, parts, replicates));
    if (parts == 1) {
      job.then((state, mailbox) -> state.redistribution().listVariables(mailbox));
      return;
    }
    job.shuffle()
        .then(
            (state, mailbox) -> {
              PartitionSets replicas = PartitionSets.requested(state.subsystem.length, mailbox);
              state.redistribution().subsystems.publish(mailbox, "replicas", replicas);
            })
        .shuffle()
        .then(
            (state, mailbox) -> {
              state.redistribution().listVariables(mailbox);
              state.redistribution().requestRows(state.shard, mailbox);
            })
        .shuffle()
        .then(
            (state, mailbox) ->
                state.redistribution().rowHolders =
                    PartitionSets.requested(state.kind.length, mailbox));
  }

  /**
   * Finds each row's owner, and asks for replicas of the subsystems that it must gather. A row that
   * has a shared variable from elsewhere, or a subsystem with a split column, is summed instead.
   */
  private Redistribution(PartitionerState state, Mailbox mailbox, int parts, boolean replicates) {
    SubsystemIncidence incidence = state.incidence();
    state.incidence = null;
    subsystems = incidence.subsystems;
    home = subsystems.published(mailbox, SubsystemPlacement.HOME);
    rank = subsystems.published(mailbox, SubsystemPlacement.RANK);
    ofVariable = subsystems.indices(state.subsystem);
    ofRow = subsystems.indices(state.rowSubsystem);
    rowOwner = new int[ofRow.length];
    variablesFor = new int[parts][];
    rowHolders = PartitionSets.of(ofRow.length, List.of());
    PartitionSets.CopyRequests replicas = new PartitionSets.CopyRequests(mailbox.workers());
    boolean control = state.shard.dimensions().control();
    for (int row = 0; row < ofRow.length; row++) {
      // A row of shared variables alone is dealt out, or their homes would hold whole columns.
      boolean isOfSharedAlone =
          !control && state.shard.byRow().values().length(row) > 0 && incidence.span(row) == 0;
      rowOwner[row] =
          isOfSharedAlone ? byName(state, row, parts) : ofRow[row] < 0 ? 0 : (int) home[ofRow[row]];
      boolean isSpread = false;
      boolean sharesVariable = false;
      for (int e = incidence.contacts.from(row); e < incidence.contacts.to(row); e++) {
        boolean isElsewhere = home[incidence.subsystemOf(e)] != rowOwner[row];
        isSpread |= isElsewhere && !incidence.isShared(e);
        sharesVariable |=
            isElsewhere
                && (incidence.isShared(e)
                    || incidence.splitVariables[incidence.subsystemOf(e)] > 0);
      }
      // Wide rows are dealt out, as one subsystem may be the main one of them all.
      if (state.kind[row] == LocalRows.SUMMED && isSpread && !control) {
        rowOwner[row] = byName(state, row, parts);
      }
      state.kind[row] =
          sharesVariable || (isSpread && !replicates) ? LocalRows.SUMMED : state.kind[row];
      for (int e = incidence.contacts.from(row);
          state.kind[row] != LocalRows.SUMMED && e < incidence.contacts.to(row);
          e++) {
        if (home[incidence.subsystemOf(e)] != rowOwner[row]) {
          replicas.add(incidence.contacts.key(e), rowOwner[row]);
        }
      }
    }
    replicas.send(mailbox);
  }

  private static int byName(PartitionerState state, int row, int parts) {
    return NameIndex.hash(state.shard.rows().attributes().names(), row) % parts;
  }

  private void listVariables(Mailbox mailbox) {
    PartitionSets replicas = subsystems.publishedSets(mailbox, "replicas");
    IntArrayList[] lists = newLists();
    for (int j = 0; j < ofVariable.length; j++) {
      lists[(int) home[ofVariable[j]]].add(j);
      for (int e = replicas.from(ofVariable[j]); e < replicas.to(ofVariable[j]); e++) {
        lists[replicas.part(e)].add(j);
      }
    }
    Arrays.setAll(variablesFor, part -> lists[part].toIntArray());
  }

  private void requestRows(ProblemShard shard, Mailbox mailbox) {
    KeyedSparseMatrix columns = shard.coefficients();
    int[] requestedFor = new int[columns.keys().length];
    Arrays.fill(requestedFor, -1);
    PartitionSets.CopyRequests rows = new PartitionSets.CopyRequests(mailbox.workers());
    for (int part = 0; part < variablesFor.length; part++) {
      for (int j : variablesFor[part]) {
        if (shard.role(j).hasRow()) {
          rows.add(shard.id(j), part);
        }
        for (int e = columns.from(j); e < columns.to(j); e++) {
          if (requestedFor[columns.index()[e]] != part) {
            requestedFor[columns.index()[e]] = part;
            rows.add(columns.key(e), part);
          }
        }
      }
    }
    rows.send(mailbox);
  }

  void sendToPartitions(PartitionerState state, Mailbox mailbox) {
    ProblemShard shard = state.shard;
    IntArrayList[] rowsFor = newLists();
    for (int row = 0; row < rowOwner.length; row++) {
      if (shard.isRow(row)) {
        rowsFor[rowOwner[row]].add(row);
      }
      for (int e = rowHolders.from(row); e < rowHolders.to(row); e++) {
        if (rowHolders.part(e) != rowOwner[row]) {
          rowsFor[rowHolders.part(e)].add(row);
        }
      }
    }
    KeyedSparseMatrix columns = shard.coefficients();
    KeyedSparseMatrix cross = shard.cross();
    for (int part = 0; part < rowsFor.length; part++) {
      if (mailbox.self() == 0) {
        mailbox.send(part, shard.dimensions());
      }
      for (int[] some :
          splitIntoMessages(
              variablesFor[part],
              shard.variables(),
              columns,
              cross,
              shard.steps(),
              shard.coefficientChanges())) {
        EntityBlock entities =
            entities(shard, shard.variables(), some, ofVariable, j -> (int) home[ofVariable[j]]);
        mailbox.send(
            part,
            new EntityBlock.VariableMessage(
                entities,
                columns.select(some),
                cross.select(some),
                shard.steps().select(some),
                shard.coefficientChanges().select(some)));
      }
      for (int[] some : splitIntoMessages(rowsFor[part].toIntArray(), shard.rows())) {
        mailbox.send(part, rows(state, some, part));
      }
      int owner = part;
      KeyedSparseMatrix byRow = shard.byRow().values();
      int[] withPieces =
          rowsFor[part]
              .intStream()
              .filter(row -> rowOwner[row] == owner && byRow.length(row) > 0)
              .toArray();
      for (int[] some :
          splitIntoMessages(withPieces, shard.rows(), byRow, shard.byRow().changes())) {
        mailbox.send(part, state.splitVariables.message(shard, some, subsystems, home));
      }
    }
  }

  private EntityBlock.RowMessage rows(PartitionerState state, int[] rows, int part) {
    byte[] kind = new byte[rows.length];
    boolean[] equality = new boolean[rows.length];
    LongArrayList holders = new LongArrayList();
    for (int k = 0; k < rows.length; k++) {
      int row = rows[k];
      kind[k] = state.kind[row];
      equality[k] = isEquality(state.shard, row);
      boolean exported = rowOwner[row] == part && kind[k] != LocalRows.BUDGET;
      for (int e = rowHolders.from(row); exported && e < rowHolders.to(row); e++) {
        if (rowHolders.part(e) != part) {
          holders.add(PackedInts.pair(k, rowHolders.part(e)));
        }
      }
    }
    EntityBlock entities =
        entities(state.shard, state.shard.rows(), rows, ofRow, row -> rowOwner[row]);
    return new EntityBlock.RowMessage(
        entities, kind, equality, PartitionSets.of(rows.length, List.of(holders.toLongArray())));
  }

  /** Whether a row's bounds are equal in every scenario. */
  private static boolean isEquality(ProblemShard shard, int row) {
    AttributeTable attributes = shard.rows().attributes();
    KeyedSparseMatrix changes = shard.rows().changes();
    for (int e = changes.from(row); e < changes.to(row); e++) {
      double lower = changes.values()[0][e];
      double upper = changes.values()[1][e];
      if ((Double.isNaN(lower) ? attributes.lower(row) : lower)
          != (Double.isNaN(upper) ? attributes.upper(row) : upper)) {
        return false;
      }
    }
    return changes.length(row) == shard.dimensions().scenarios()
        || attributes.lower(row) == attributes.upper(row);
  }

  private EntityBlock entities(
      ProblemShard shard,
      ProblemShard.EntityTable entityTable,
      int[] items,
      int[] subsystemOf,
      IntUnaryOperator homeOf) {
    long[] ids = new long[items.length];
    long[] subsystem = new long[items.length];
    long[] ranks = new long[items.length];
    long[] homes = new long[items.length];
    for (int k = 0; k < items.length; k++) {
      ids[k] = shard.id(items[k]);
      homes[k] = homeOf.applyAsInt(items[k]);
      if (subsystemOf[items[k]] >= 0) {
        subsystem[k] = subsystems.id(subsystemOf[items[k]]);
        ranks[k] = rank[subsystemOf[items[k]]];
      }
    }
    return new EntityBlock(
        entityTable.attributes().select(items),
        ids,
        subsystem,
        ranks,
        homes,
        entityTable.changes().select(items),
        entityTable.starts().select(items));
  }

  /** Splits a list of variables or rows into runs that each fit one message. */
  private static List<int[]> splitIntoMessages(
      int[] items, ProblemShard.EntityTable entityTable, KeyedSparseMatrix... matrices) {
    List<int[]> runs = new ArrayList<>();
    long size = 0;
    for (int from = 0, k = 0; k < items.length; k++) {
      size +=
          ENTRIES_PER_ITEM
              + entityTable.changes().length(items[k])
              + entityTable.starts().length(items[k]);
      for (KeyedSparseMatrix matrix : matrices) {
        size += matrix.length(items[k]);
      }
      if (size >= MAX_PER_MESSAGE || k + 1 == items.length) {
        runs.add(Arrays.copyOfRange(items, from, k + 1));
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
