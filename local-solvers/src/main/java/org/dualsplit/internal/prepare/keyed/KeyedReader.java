package org.dualsplit.internal.prepare.keyed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.NameRangePartitioner;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/** What one worker has read, before the rows go to the workers of their keys. */
final class KeyedReader extends FaultMatcher implements SizedState {
  private static final long serialVersionUID = 1;

  /** A rough size of a row of any table. */
  static final long BYTES_PER_ROW = 48;

  private final KeyColumns columns;
  private final @Nullable String after;
  private final UserColumnTypes types = new UserColumnTypes();
  private final List<KeyedBatch> keyed = new ArrayList<>();
  private final List<RowBatch> shared = new ArrayList<>();
  private boolean hasKeys;
  private long rows;

  /** Rows with the key of each, and the faults by row. */
  record KeyedBatch(RowBatch rows, RowBatch.TextColumn keys, Map<Integer, List<InputError>> faults)
      implements Serializable {
    KeyedBatch select(int[] chosen) {
      if (chosen.length == rows.size()) {
        return this;
      }
      Map<Integer, List<InputError>> kept = new HashMap<>();
      faults.forEach(
          (row, own) -> {
            int place = Arrays.binarySearch(chosen, row);
            if (place >= 0) {
              kept.put(place, own);
            }
          });
      NameIndex used = new NameIndex();
      int[] recoded = new int[keys.names().size()];
      Arrays.fill(recoded, -1);
      int[] codes = PrimitiveArrays.select(keys.codes(), chosen);
      for (int k = 0; k < codes.length; k++) {
        recoded[codes[k]] =
            recoded[codes[k]] < 0 ? used.add(keys.names(), codes[k]) : recoded[codes[k]];
        codes[k] = recoded[codes[k]];
      }
      return new KeyedBatch(
          rows.select(chosen), new RowBatch.TextColumn(used.names(), codes), kept);
    }
  }

  /** What the driver is told. Faults are those of no one key. */
  record KeyedReading(
      long rows,
      boolean hasKeys,
      UserColumnTypes types,
      List<InputError> faults,
      List<InputError> warnings)
      implements Serializable {}

  /** Keys up to {@code after} are left out. */
  KeyedReader(KeyColumns columns, @Nullable String after) {
    this.columns = columns;
    this.after = after;
  }

  @Override
  public void accept(RowBatch batch) {
    types.observe(batch);
    if (!columns.in(batch).equals(columns)) {
      shared.add(batch);
      return;
    }
    hasKeys |= !batch.table().isResult();
    KeyedBatch all =
        new KeyedBatch(columns.without(batch), columns.keysOf(batch), takeFaults(batch));
    if (after != null) {
      int[] isLater =
          new NameRangePartitioner(PackedNames.of(List.of(after))).rangesOf(all.keys.names());
      int[] codes = all.keys.codes();
      all =
          all.select(
              IntStream.range(0, codes.length).filter(row -> isLater[codes[row]] > 0).toArray());
    }
    keyed.add(all);
    rows += all.rows.size();
  }

  KeyedReading reading() {
    return new KeyedReading(rows, hasKeys, types, otherFaults(), warnings);
  }

  /** The key of every so many rows. */
  NameRangePartitioner.NameSample sample(long stride) {
    PackedNamesBuilder sample = new PackedNamesBuilder();
    long next = stride / 2;
    for (KeyedBatch batch : keyed) {
      for (; next < batch.rows.size(); next += stride) {
        sample.add(batch.keys.names(), batch.keys.codes()[(int) next]);
      }
      next -= batch.rows.size();
    }
    return new NameRangePartitioner.NameSample(sample.toNames(), stride);
  }

  /**
   * Range r goes to worker r mod {@code workers}. Large keys go nowhere, and rows with no whole key
   * everywhere.
   */
  void send(NameRangePartitioner ranges, PackedNames large, int workers, Mailbox mailbox) {
    NameIndex leftOut = new NameIndex(large);
    for (KeyedBatch batch : keyed) {
      int[] range = ranges.rangesOf(batch.keys.names());
      int[] placeInLarge = leftOut.findAll(batch.keys.names());
      int[][] owned =
          PrimitiveArrays.groups(
              Arrays.stream(batch.keys.codes())
                  .map(key -> placeInLarge[key] < 0 ? range[key] % workers : -1)
                  .toArray(),
              workers);
      for (int to = 0; to < workers; to++) {
        if (owned[to].length > 0) {
          mailbox.send(to, batch.select(owned[to]));
        }
      }
    }
    shared.forEach(batch -> IntStream.range(0, workers).forEach(to -> mailbox.send(to, batch)));
  }

  @Override
  public long bytes() {
    return BYTES_PER_ROW * rows;
  }
}
