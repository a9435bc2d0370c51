package org.dualsplit.internal.prepare.keyed;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.NameRangePartitioner;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * Tables that are grouped by key, with one shuffle. The keys are cut, in natural order, into ranges
 * of about as many rows, and a slice is one range for each worker. So what has been done is always
 * "all keys up to this one". A large key is not shuffled, but read again to be spread as usual.
 */
public final class KeyedProblems implements AutoCloseable {
  /** The rows of a range, which take some seconds to solve. A key with more is large. */
  private static final long MAX_ROWS_PER_RANGE = 500_000;

  /** Roughly the heap that solving takes for a row of the tables. */
  private static final long BYTES_TO_SOLVE_A_ROW = 1000;

  /** A range's size is then off by a few per cent. */
  private static final int SAMPLES_PER_RANGE = 256;

  private final KeyColumns columns;
  private final DistributedTables tables;
  private final ResultSchema schema;
  private final List<String> warnings;
  private final NameRangePartitioner ranges;
  private final PackedNames large;
  private final Workers<KeyedRows> workers;

  private KeyedProblems(
      Workers<KeyedReader> readers,
      DistributedTables tables,
      Formulation formulation,
      long maxRows,
      int count) {
    this.tables = tables;
    columns = new KeyColumns(formulation.keys());
    List<KeyedReader.KeyedReading> readings = readers.read((reader, mailbox) -> reader.reading());
    List<InputError> faults =
        readings.stream().flatMap(reading -> reading.faults().stream()).toList();
    if (!faults.isEmpty()) {
      throw new BadInputException(faults);
    }
    UserColumnTypes types = new UserColumnTypes();
    readings.forEach(reading -> types.addAll(reading.types()));
    schema =
        ResultSchema.of(tables.listing().tables().contains(Table.STATES), formulation, types)
            .requireColumnsOf(formulation);
    if (readings.stream().noneMatch(KeyedReader.KeyedReading::hasKeys)) {
      throw new BadInputException("--by needs a table that has all of its columns");
    }
    warnings =
        readings.stream()
            .flatMap(reading -> reading.warnings().stream())
            .map(InputError::toString)
            .distinct()
            .toList();
    long rows = readings.stream().mapToLong(KeyedReader.KeyedReading::rows).sum();
    long stride = Math.max(1, Math.min(maxRows, rows / count) / SAMPLES_PER_RANGE);
    List<NameRangePartitioner.NameSample> samples =
        readers.read((reader, mailbox) -> reader.sample(stride));
    PackedNames sampled =
        PackedNamesBuilder.concat(
            samples.stream().map(NameRangePartitioner.NameSample::names).toList());
    NameIndex distinct = new NameIndex();
    int[] keyOf = distinct.addAll(sampled, PrimitiveArrays.range(sampled.size()));
    int[][] byKey = PrimitiveArrays.groups(keyOf, distinct.size());
    IntPredicate isLarge = key -> byKey[key].length * stride > maxRows;
    large =
        PackedNamesBuilder.select(
            distinct.names(), IntStream.range(0, byKey.length).filter(isLarge).toArray());
    PackedNames small =
        PackedNamesBuilder.select(
            sampled,
            IntStream.range(0, keyOf.length).filter(k -> !isLarge.test(keyOf[k])).toArray());
    int slices = (int) (1 + small.size() * stride / count / maxRows);
    ranges =
        NameRangePartitioner.of(
            List.of(new NameRangePartitioner.NameSample(small, stride)), slices * count);
    workers = shuffle(readers, columns, tables.listing(), ranges, large, count);
  }

  private static Workers<KeyedRows> shuffle(
      Workers<KeyedReader> readers,
      KeyColumns columns,
      DistributedTables.TableListing listing,
      NameRangePartitioner ranges,
      PackedNames large,
      int count) {
    return readers.regroup(
        count,
        (reader, mailbox) -> reader.send(ranges, large, count, mailbox),
        mailbox -> new KeyedRows(columns, listing, ranges, mailbox));
  }

  /**
   * Reads the tables, and groups them on so many workers.
   *
   * @param after the last key of those to leave out; null for none
   * @throws BadInputException for faults that are in no one key's rows
   */
  public static KeyedProblems group(
      Engine engine,
      DistributedTables tables,
      Formulation formulation,
      int count,
      @Nullable String after) {
    ProblemLoader.requireFitting(tables.listing(), formulation);
    KeyColumns columns = new KeyColumns(formulation.keys());
    int steps = tables.listing().tables().contains(Table.STATES) ? formulation.horizon() : 1;
    long maxRows =
        Math.max(
            1,
            Math.min(MAX_ROWS_PER_RANGE, engine.capacity().bytesPerCore() / BYTES_TO_SOLVE_A_ROW)
                / steps);
    try (Workers<KeyedReader> readers =
        tables.read(
            engine,
            rows -> {
              KeyedReader reader = new KeyedReader(columns, after);
              rows.accept(reader);
              return reader;
            })) {
      return new KeyedProblems(readers, tables, formulation, maxRows, count);
    }
  }

  public KeyColumns columns() {
    return columns;
  }

  public ResultSchema schema() {
    return schema;
  }

  public List<String> warnings() {
    return warnings;
  }

  public Workers<KeyedRows> workers() {
    return workers;
  }

  public int slices() {
    return 1 + ranges.last().size() / workers.count();
  }

  /** No key of this slice or an earlier one comes after it. Null for the last slice. */
  public @Nullable String lastKey(int slice) {
    return slice + 1 < slices() ? ranges.last().get((slice + 1) * workers.count() - 1) : null;
  }

  public List<String> largeKeys(int slice) {
    int[] range = ranges.rangesOf(large);
    return Arrays.stream(NaturalOrder.sort(large))
        .filter(key -> range[key] / workers.count() == slice)
        .mapToObj(large::get)
        .toList();
  }

  /** The tables of a large key, which are read anew. */
  public DistributedTables tablesOf(String key) {
    return ofOneKey(tables, columns, key);
  }

  public static DistributedTables ofOneKey(DistributedTables all, KeyColumns columns, String key) {
    return new DistributedTables() {
      @Override
      public TableListing listing() {
        return all.listing();
      }

      @Override
      public <S extends SizedState> Workers<S> read(Engine engine, RowReading<S> reading) {
        return all.read(engine, filtered(reading, columns, key));
      }
    };
  }

  private static <S> DistributedTables.RowReading<S> filtered(
      DistributedTables.RowReading<S> reading, KeyColumns columns, String key) {
    return rows -> reading.read(sink -> columns.readOne(key, rows, sink));
  }

  @Override
  public void close() {
    workers.close();
  }
}
