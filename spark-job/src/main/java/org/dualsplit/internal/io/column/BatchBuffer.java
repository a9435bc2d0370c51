package org.dualsplit.internal.io.column;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/** The columns of a batch while a reader fills them, in any order. */
public final class BatchBuffer {
  /** The most rows in a batch. */
  public static final int MAX_ROWS = 1 << 16;

  public final List<Column> columns;
  public final long[] lines;

  /** By position in {@link #columns}; empty for a column of the other kind. */
  public final int[][] codes;

  public final double[][] numbers;
  public final NameDictionary[] names;

  private final Table table;
  private final String origin;
  private final Map<Column, PackedNames> constantNames = new EnumMap<>(Column.class);
  private final Map<Column, Double> constantNumbers = new EnumMap<>(Column.class);

  /** For the rows of a file, with the columns that its path gives. */
  public BatchBuffer(FileSplit split, Header header, int capacity) {
    this(split.table(), split.reporter().origin(), header.columns(), capacity);
    header
        .constants()
        .forEach(
            (column, value) -> {
              try {
                if (column.isText()) {
                  constantNames.put(
                      column, PackedNames.of(value.isEmpty() ? List.of() : List.of(value)));
                } else {
                  constantNumbers.put(
                      column, NumberParser.parseText(value.getBytes(StandardCharsets.UTF_8)));
                }
              } catch (NumberFormatException e) {
                split
                    .headerReporter()
                    .fault(0, column.header() + " in the path: " + e.getMessage());
              }
            });
  }

  public BatchBuffer(Table table, String origin, List<Column> columns, int capacity) {
    this.table = table;
    this.origin = origin;
    this.columns = columns;
    lines = new long[capacity];
    codes = new int[columns.size()][];
    numbers = new double[columns.size()][];
    names = new NameDictionary[columns.size()];
    for (int c = 0; c < names.length; c++) {
      boolean text = columns.get(c).isText();
      codes[c] = new int[text ? capacity : 0];
      numbers[c] = new double[text ? 0 : capacity];
      names[c] = new NameDictionary();
    }
  }

  /** A new batch of some rows of another. */
  public static RowBatch copyRows(RowBatch batch, int[] rows) {
    Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
    Map<Column, double[]> values = new EnumMap<>(Column.class);
    for (Map.Entry<Column, RowBatch.TextColumn> entry : batch.texts().entrySet()) {
      RowBatch.TextColumn text = entry.getValue();
      int[] codes = IntStream.of(rows).map(row -> text.codes()[row]).toArray();
      texts.put(entry.getKey(), new RowBatch.TextColumn(text.names(), codes));
    }
    batch
        .numbers()
        .forEach(
            (column, all) ->
                values.put(column, IntStream.of(rows).mapToDouble(row -> all[row]).toArray()));
    long[] lines = IntStream.of(rows).mapToLong(row -> batch.lines()[row]).toArray();
    return new RowBatch(batch.table(), batch.origin(), lines, texts, values);
  }

  /** Makes a batch of the first rows, and empties the dictionaries. */
  public RowBatch drain(int size) {
    Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
    Map<Column, double[]> values = new EnumMap<>(Column.class);
    for (int c = 0; c < names.length; c++) {
      if (columns.get(c).isText()) {
        texts.put(
            columns.get(c),
            new RowBatch.TextColumn(names[c].drain(), Arrays.copyOf(codes[c], size)));
      } else {
        values.put(columns.get(c), Arrays.copyOf(numbers[c], size));
      }
    }
    constantNames.forEach(
        (column, name) -> {
          int[] same = new int[size];
          Arrays.fill(same, name.size() == 0 ? -1 : 0);
          texts.put(column, new RowBatch.TextColumn(name, same));
        });
    constantNumbers.forEach(
        (column, number) -> {
          double[] same = new double[size];
          Arrays.fill(same, number);
          values.put(column, same);
        });
    return new RowBatch(table, origin, Arrays.copyOf(lines, size), texts, values);
  }

  /** Drops rows in which every cell is blank, as spreadsheets leave them; gives the rows left. */
  public int dropBlankRows(int size) {
    int kept = 0;
    for (int row = 0; row < size; row++) {
      if (isBlank(row)) {
        continue;
      }
      if (kept < row) {
        move(row, kept);
      }
      kept++;
    }
    return kept;
  }

  public boolean isBlank(int row) {
    for (int c = 0; c < names.length; c++) {
      if (codes[c].length > 0 ? codes[c][row] >= 0 : !Double.isNaN(numbers[c][row])) {
        return false;
      }
    }
    return true;
  }

  private void move(int from, int to) {
    lines[to] = lines[from];
    for (int c = 0; c < names.length; c++) {
      if (codes[c].length > 0) {
        codes[c][to] = codes[c][from];
      } else {
        numbers[c][to] = numbers[c][from];
      }
    }
  }
}
