package org.dualsplit.internal.prepare.keyed;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.NameRangePartitioner;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PrimitiveArrays;

/** The rows of the keys that one worker solves. Nothing in it changes. */
public final class KeyedRows implements SizedState {
  private static final long serialVersionUID = 1;

  private final KeyColumns columns;
  private final DistributedTables.TableListing listing;
  private final List<KeyedReader.KeyedBatch> batches;
  private final List<SharedBatch> shared;
  private final PackedNames keys;
  private final int[] order;
  private final int[] slice;

  /** A piece is the rows that one batch has of one key. */
  private final int[][] piecesOfKey;

  private final int[] batchOfPiece;
  private final List<int[]> rowsOfPiece = new ArrayList<>();

  /** Rows that hold for every key which agrees with them in the {@code present} columns. */
  private record SharedBatch(RowBatch rows, KeyColumns present, Map<String, int[]> byPart)
      implements Serializable {}

  /** The tables of one key, whole. */
  public record KeyTables(TableListing listing, List<RowBatch> batches, List<InputError> faults)
      implements DistributedTables {
    @Override
    public <S extends SizedState> Workers<S> read(Engine engine, RowReading<S> reading) {
      return engine.start(
          1,
          mailbox ->
              reading.read(
                  sink -> {
                    faults.forEach(sink::fault);
                    batches.forEach(sink::accept);
                  }));
    }

    /** Only the tables of the problem, or only those of a result. */
    public KeyTables only(boolean ofResult) {
      return new KeyTables(
          listing,
          batches.stream().filter(batch -> batch.table().isResult() == ofResult).toList(),
          faults);
    }
  }

  KeyedRows(
      KeyColumns columns,
      DistributedTables.TableListing listing,
      NameRangePartitioner ranges,
      Mailbox mailbox) {
    this.columns = columns;
    this.listing = listing;
    batches = mailbox.received(KeyedReader.KeyedBatch.class);
    shared = mailbox.received(RowBatch.class).stream().map(batch -> share(batch, columns)).toList();
    NameIndex index = new NameIndex();
    IntArrayList keyOf = new IntArrayList();
    IntArrayList batchOf = new IntArrayList();
    for (int b = 0; b < batches.size(); b++) {
      RowBatch.TextColumn own = batches.get(b).keys();
      int[][] byCode = PrimitiveArrays.groups(own.codes(), own.names().size());
      for (int code = 0; code < byCode.length; code++) {
        keyOf.add(index.add(own.names(), code));
        batchOf.add(b);
        rowsOfPiece.add(byCode[code]);
      }
    }
    keys = index.names();
    order = NaturalOrder.sort(keys);
    slice = Arrays.stream(ranges.rangesOf(keys)).map(range -> range / mailbox.workers()).toArray();
    piecesOfKey = PrimitiveArrays.groups(keyOf.toIntArray(), keys.size());
    batchOfPiece = batchOf.toIntArray();
  }

  private static SharedBatch share(RowBatch batch, KeyColumns columns) {
    KeyColumns present = columns.in(batch);
    RowBatch.TextColumn parts = present.keysOf(batch);
    int[][] rows = PrimitiveArrays.groups(parts.codes(), parts.names().size());
    Map<String, int[]> byPart = new HashMap<>();
    IntStream.range(0, rows.length)
        .forEach(code -> byPart.put(parts.names().get(code), rows[code]));
    return new SharedBatch(columns.without(batch), present, byPart);
  }

  /**
   * Visits this worker's keys of a slice, in order. {@code visitor} is told whether any table of
   * the problem has the key.
   */
  public void forEachKey(int wanted, KeyVisitor visitor) {
    for (int key : order) {
      if (slice[key] == wanted) {
        boolean isOfProblem =
            Arrays.stream(piecesOfKey[key])
                .anyMatch(piece -> !batches.get(batchOfPiece[piece]).rows().table().isResult());
        visitor.visit(keys.get(key), tablesOf(key), isOfProblem);
      }
    }
  }

  /** Sees one key. */
  @FunctionalInterface
  public interface KeyVisitor {
    void visit(String key, KeyTables tables, boolean isOfProblem);
  }

  private KeyTables tablesOf(int key) {
    List<RowBatch> own = new ArrayList<>();
    List<InputError> faults = new ArrayList<>();
    for (int piece : piecesOfKey[key]) {
      KeyedReader.KeyedBatch batch = batches.get(batchOfPiece[piece]);
      int[] rows = rowsOfPiece.get(piece);
      own.add(batch.rows().select(rows));
      for (int k = 0; k < rows.length && !batch.faults().isEmpty(); k++) {
        faults.addAll(batch.faults().getOrDefault(rows[k], List.of()));
      }
    }
    for (SharedBatch batch : shared) {
      int[] rows = batch.byPart.get(columns.part(keys.get(key), batch.present));
      if (rows != null) {
        own.add(batch.rows.select(rows));
      }
    }
    return new KeyTables(listing, own, faults);
  }

  @Override
  public long bytes() {
    return KeyedReader.BYTES_PER_ROW
        * (batches.stream().mapToLong(batch -> batch.rows().size()).sum()
            + shared.stream().mapToLong(batch -> batch.rows.size()).sum());
  }
}
