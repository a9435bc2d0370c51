package org.dualsplit.internal.problem.table;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Some rows of one table, by column. A column that the source lacks is absent from the maps. Every
 * array has one element a row, and belongs to whoever receives the batch.
 *
 * @param origin the file or frame, as messages should name it
 * @param lines each row's place in the origin, counted from 1
 * @param numbers NaN stands for a blank cell; a cell that reads as NaN is a fault of the source
 * @param userColumns those of the user's own columns that were asked for, by the title asked for
 */
public record RowBatch(
    Table table,
    String origin,
    long[] lines,
    Map<Column, TextColumn> texts,
    Map<Column, double[]> numbers,
    Map<String, UserColumn> userColumns)
    implements Serializable {

  /** A text column: row i holds {@code names.get(codes[i])}, or is blank where the code is -1. */
  public record TextColumn(PackedNames names, int[] codes) implements Serializable {
    /** The same text in every row. */
    public static TextColumn constant(String text, int rows) {
      int[] codes = new int[rows];
      Arrays.fill(codes, text.isEmpty() ? -1 : 0);
      return new TextColumn(PackedNames.of(text.isEmpty() ? List.of() : List.of(text)), codes);
    }

    public static TextColumn of(int rows, IntFunction<String> cell) {
      NameIndex names = new NameIndex();
      int[] codes = new int[rows];
      for (int row = 0; row < rows; row++) {
        byte[] text = cell.apply(row).getBytes(StandardCharsets.UTF_8);
        codes[row] = text.length == 0 ? -1 : names.add(text, 0, text.length);
      }
      return new TextColumn(names.names(), codes);
    }

    /** A column whose names are only those of {@code all} that the codes use. */
    public static TextColumn compact(PackedNames all, int[] codes) {
      Int2IntOpenHashMap recoded = new Int2IntOpenHashMap(Math.min(codes.length, all.size()));
      PackedNamesBuilder used = new PackedNamesBuilder();
      int[] compact = new int[codes.length];
      for (int row = 0; row < codes.length; row++) {
        int code = codes[row];
        if (code < 0 || PackedNamesBuilder.length(all, code) == 0) {
          compact[row] = -1;
        } else {
          compact[row] = recoded.getOrDefault(code, used.size());
          if (compact[row] == used.size()) {
            recoded.put(code, used.size());
            used.add(all, code);
          }
        }
      }
      return new TextColumn(used.toNames(), compact);
    }

    /** The cell's text; empty where it is blank. */
    public String get(int row) {
      return codes[row] < 0 ? "" : names.get(codes[row]);
    }

    private TextColumn select(int[] rows) {
      return compact(names, PrimitiveArrays.select(codes, rows));
    }
  }

  /** See {@link TableField#storedType}. */
  public record UserColumn(String storedType, TextColumn cells) implements Serializable {}

  public int size() {
    return lines.length;
  }

  /** The cell's text; empty where it is blank or the column is absent. */
  public String text(Column column, int row) {
    TextColumn text = texts.get(column);
    return text == null ? "" : text.get(row);
  }

  /** The same for a column of the user's. */
  public String userText(String title, int row) {
    UserColumn column = userColumns.get(title);
    return column == null ? "" : column.cells.get(row);
  }

  /** The cell's number; {@code blank} where it is blank or the column is absent. */
  public double number(Column column, int row, double blank) {
    double[] values = numbers.get(column);
    return values == null || Double.isNaN(values[row]) ? blank : values[row];
  }

  /** A copy of some rows. */
  public RowBatch select(int[] rows) {
    Map<Column, TextColumn> someTexts = new EnumMap<>(Column.class);
    Map<Column, double[]> someNumbers = new EnumMap<>(Column.class);
    Map<String, UserColumn> someOfUser = new HashMap<>();
    texts.forEach((column, text) -> someTexts.put(column, text.select(rows)));
    numbers.forEach((column, all) -> someNumbers.put(column, PrimitiveArrays.select(all, rows)));
    userColumns.forEach(
        (title, own) ->
            someOfUser.put(title, new UserColumn(own.storedType, own.cells.select(rows))));
    return new RowBatch(
        table, origin, PrimitiveArrays.select(lines, rows), someTexts, someNumbers, someOfUser);
  }

  /** The rows that pass a test: this batch itself, if all do. */
  public RowBatch filter(IntPredicate test) {
    int[] rows = IntStream.range(0, size()).filter(test).toArray();
    return rows.length == size() ? this : select(rows);
  }

  /** These rows with one more column, or another in its place. */
  public RowBatch with(TableField field, TextColumn cells) {
    Map<Column, TextColumn> moreTexts = new EnumMap<>(Column.class);
    moreTexts.putAll(texts);
    Map<String, UserColumn> moreOfUser = new HashMap<>(userColumns);
    Column column = field.column();
    if (column == null) {
      moreOfUser.put(field.title(), new UserColumn(field.storedType(), cells));
    } else {
      moreTexts.put(column, cells);
    }
    return new RowBatch(table, origin, lines, moreTexts, numbers, moreOfUser);
  }

  public RowBatch with(Column column, TextColumn cells) {
    return with(new TableField(column.header(), column, ""), cells);
  }

  public RowBatch with(Column column, double[] values) {
    Map<Column, double[]> more = new EnumMap<>(Column.class);
    more.putAll(numbers);
    more.put(column, values);
    return new RowBatch(table, origin, lines, texts, more, userColumns);
  }

  /** The same rows, as those of another table. */
  public RowBatch as(Table other) {
    return new RowBatch(other, origin, lines, texts, numbers, userColumns);
  }

  /**
   * Leaves out the rows that are blank in every column of the table, as spreadsheets leave them.
   */
  public RowBatch withoutBlankRows() {
    int[][] codes = texts.values().stream().map(TextColumn::codes).toArray(int[][]::new);
    double[][] values = numbers.values().toArray(double[][]::new);
    return filter(
        row -> {
          for (int[] column : codes) {
            if (column[row] >= 0) {
              return true;
            }
          }
          return Stream.of(values).anyMatch(column -> !Double.isNaN(column[row]));
        });
  }
}
