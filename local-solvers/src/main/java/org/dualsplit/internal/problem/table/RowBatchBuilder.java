package org.dualsplit.internal.problem.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Turns rows, given cell by cell, into batches of bounded size. */
public final class RowBatchBuilder {

  /** The rows of a batch, which bounds the memory of reading. */
  private static final int MAX_ROWS = 1 << 16;

  private final Table table;
  private final String origin;
  private final List<Column> columns;
  private final Consumer<RowBatch> out;
  private final List<Map<String, Integer>> dictionaries = new ArrayList<>();
  private final int[][] codes = new int[Column.values().length][0];
  private final double[][] numbers = new double[Column.values().length][0];
  private long[] lines = new long[0];
  private int size;

  public RowBatchBuilder(Table table, String origin, List<Column> columns, Consumer<RowBatch> out) {
    this.table = table;
    this.origin = origin;
    this.columns = columns;
    this.out = out;
    for (int c = 0; c < codes.length; c++) {
      dictionaries.add(new LinkedHashMap<>());
    }
  }

  /** Starts a row of blank cells. */
  public RowBatchBuilder row(long line) {
    if (size == MAX_ROWS) {
      flush();
    }
    if (size == lines.length) {
      lines = Arrays.copyOf(lines, Math.max(16, 2 * size));
    }
    for (Column column : columns) {
      int c = column.ordinal();
      if (column.isText()) {
        codes[c] = size < codes[c].length ? codes[c] : Arrays.copyOf(codes[c], lines.length);
        codes[c][size] = -1;
      } else {
        numbers[c] =
            size < numbers[c].length ? numbers[c] : Arrays.copyOf(numbers[c], lines.length);
        numbers[c][size] = Double.NaN;
      }
    }
    lines[size++] = line;
    return this;
  }

  public RowBatchBuilder set(Column column, String text) {
    if (!text.isEmpty()) {
      Map<String, Integer> dictionary = dictionaries.get(column.ordinal());
      codes[column.ordinal()][size - 1] = dictionary.computeIfAbsent(text, t -> dictionary.size());
    }
    return this;
  }

  public RowBatchBuilder set(Column column, double number) {
    numbers[column.ordinal()][size - 1] = number;
    return this;
  }

  /** Emits the rows that are left. Call it after the last row. */
  public void flush() {
    if (size == 0) {
      return;
    }
    Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
    Map<Column, double[]> values = new EnumMap<>(Column.class);
    for (Column column : columns) {
      int c = column.ordinal();
      if (column.isText()) {
        PackedNames names = PackedNames.of(new ArrayList<>(dictionaries.get(c).keySet()));
        texts.put(column, new RowBatch.TextColumn(names, Arrays.copyOf(codes[c], size)));
        dictionaries.get(c).clear();
      } else {
        values.put(column, Arrays.copyOf(numbers[c], size));
      }
    }
    out.accept(new RowBatch(table, origin, Arrays.copyOf(lines, size), texts, values));
    size = 0;
  }
}
