package org.dualsplit.internal.problem.table;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Turns rows, given cell by cell, into batches of bounded size. A field is addressed by its column,
 * or by its place in the list given to the constructor.
 */
public final class RowBatchBuilder {
  /**
   * The rows of a batch, and the bytes of one column's names, which bound the memory of reading.
   */
  public static final int MAX_ROWS = 1 << 16;

  private static final int MAX_NAME_BYTES = 1 << 24;

  private final Table table;
  private final String origin;
  private final List<TableField> fields;
  private final Consumer<RowBatch> out;
  private final int[] fieldOf = new int[Column.COUNT];

  // By field. Each has either names and codes, or numbers.
  private final NameIndex[] names;
  private final int[][] codes;
  private final double[][] numbers;
  private final boolean[] isText;

  private long[] lines = new long[0];
  private int size;
  private boolean hasLongNames;

  public RowBatchBuilder(Table table, String origin, List<Column> columns, Consumer<RowBatch> out) {
    this(table, TableField.of(columns), origin, out);
  }

  public RowBatchBuilder(
      Table table, List<TableField> fields, String origin, Consumer<RowBatch> out) {
    this.table = table;
    this.origin = origin;
    this.fields = fields;
    this.out = out;
    names = new NameIndex[fields.size()];
    codes = new int[names.length][0];
    numbers = new double[names.length][0];
    isText = new boolean[names.length];
    Arrays.fill(fieldOf, -1);
    for (int field = 0; field < names.length; field++) {
      names[field] = new NameIndex();
      isText[field] = fields.get(field).isText();
      Column column = fields.get(field).column();
      if (column != null) {
        fieldOf[column.ordinal()] = field;
      }
    }
  }

  /** Starts a row of blank cells. */
  public RowBatchBuilder row(long line) {
    return rows(line, 1);
  }

  /** Starts up to {@link #MAX_ROWS} rows of blank cells, which will be in one batch. */
  public RowBatchBuilder rows(long firstLine, int count) {
    if (size + count > MAX_ROWS || hasLongNames) {
      flush();
    }
    if (size + count > lines.length) {
      lines = Arrays.copyOf(lines, Math.max(size + count, Math.max(16, 2 * size)));
      for (int field = 0; field < names.length; field++) {
        codes[field] = Arrays.copyOf(codes[field], isText[field] ? lines.length : 0);
        numbers[field] = Arrays.copyOf(numbers[field], isText[field] ? 0 : lines.length);
      }
    }
    for (int k = 0; k < count; k++, size++) {
      lines[size] = firstLine + k;
      for (int field = 0; field < names.length; field++) {
        if (isText[field]) {
          codes[field][size] = -1;
        } else {
          numbers[field][size] = Double.NaN;
        }
      }
    }
    return this;
  }

  public List<TableField> fields() {
    return fields;
  }

  /** The rows that have not been emitted. */
  public int size() {
    return size;
  }

  /** Sets a cell of the last row. */
  public RowBatchBuilder set(Column column, String text) {
    return set(fieldOf[column.ordinal()], text);
  }

  public RowBatchBuilder set(int field, String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    setCode(field, size - 1, code(field, bytes, 0, bytes.length));
    return this;
  }

  public RowBatchBuilder set(Column column, double number) {
    setNumber(fieldOf[column.ordinal()], size - 1, number);
    return this;
  }

  /** The code of a name in UTF-8, or −1 for an empty one. It holds until the batch is emitted. */
  public int code(int field, byte[] bytes, int from, int to) {
    int code = from == to ? -1 : names[field].add(bytes, from, to);
    hasLongNames |= names[field].nameBytes() > MAX_NAME_BYTES;
    return code;
  }

  public void setCode(int field, int row, int code) {
    codes[field][row] = code;
  }

  public void setNumber(int field, int row, double number) {
    numbers[field][row] = number;
  }

  /** A cell of a text field; empty where it is blank. */
  public String text(int field, int row) {
    return codes[field][row] < 0 ? "" : names[field].get(codes[field][row]);
  }

  /** Emits the rows that are left. Call it after the last row. */
  public void flush() {
    if (size == 0) {
      return;
    }
    Map<Column, RowBatch.TextColumn> texts = new EnumMap<>(Column.class);
    Map<Column, double[]> values = new EnumMap<>(Column.class);
    Map<String, RowBatch.UserColumn> ofUser = new HashMap<>();
    for (int field = 0; field < names.length; field++) {
      TableField described = fields.get(field);
      Column column = described.column();
      if (column == null) {
        ofUser.put(
            described.title(), new RowBatch.UserColumn(described.storedType(), takeText(field)));
      } else if (isText[field]) {
        texts.put(column, takeText(field));
      } else {
        values.put(column, Arrays.copyOf(numbers[field], size));
      }
    }
    RowBatch batch = new RowBatch(table, origin, Arrays.copyOf(lines, size), texts, values, ofUser);
    size = 0;
    hasLongNames = false;
    out.accept(batch);
  }

  private RowBatch.TextColumn takeText(int field) {
    PackedNames taken = names[field].names();
    names[field] = NameIndex.withRoomFor(taken);
    return new RowBatch.TextColumn(taken, Arrays.copyOf(codes[field], size));
  }
}
