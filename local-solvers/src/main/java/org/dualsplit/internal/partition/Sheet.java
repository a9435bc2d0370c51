package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;

/**
 * Named rows of numbers: some variables or some constraints.
 *
 * @param columns NaN stands for a blank cell; an absent column is blank throughout, and one of a
 *     single number holds that in every row
 */
public record Sheet(Names names, Map<Column, double[]> columns) implements Serializable {
  private static final double[] BLANK = {Double.NaN};

  /** A sheet that keeps one number of each column whose cells are all the same. */
  public static Sheet of(Names names, Map<Column, double[]> columns) {
    Map<Column, double[]> kept = new EnumMap<>(columns);
    for (Map.Entry<Column, double[]> column : kept.entrySet()) {
      double[] values = column.getValue();
      if (values.length > 1
          && Arrays.equals(values, 1, values.length, values, 0, values.length - 1)) {
        column.setValue(new double[] {values[0]});
      }
    }
    return new Sheet(names, kept);
  }

  public static Sheet concat(List<Sheet> sheets) {
    if (sheets.size() == 1) {
      return sheets.get(0);
    }
    Names names = NameList.concat(sheets.stream().map(Sheet::names).toList());
    Map<Column, double[]> columns = new EnumMap<>(Column.class);
    for (Sheet sheet : sheets) {
      for (Column column : sheet.columns.keySet()) {
        if (!columns.containsKey(column)) {
          columns.put(column, concat(sheets, column, names.size()));
        }
      }
    }
    return new Sheet(names, columns);
  }

  private static double[] concat(List<Sheet> sheets, Column column, int size) {
    double[] first = sheets.get(0).cells(column);
    boolean uniform = first.length == 1;
    for (Sheet sheet : sheets) {
      uniform = uniform && Arrays.equals(first, sheet.cells(column));
    }
    if (uniform) {
      return first;
    }
    double[] all = new double[size];
    int at = 0;
    for (Sheet sheet : sheets) {
      double[] cells = sheet.cells(column);
      if (cells.length == 1) {
        Arrays.fill(all, at, at + sheet.size(), cells[0]);
      } else {
        System.arraycopy(cells, 0, all, at, sheet.size());
      }
      at += sheet.size();
    }
    return all;
  }

  /** A column's number for each row, or one for all rows. */
  public double[] cells(Column column) {
    return columns.getOrDefault(column, BLANK);
  }

  public int size() {
    return names.size();
  }

  public double get(Column column, int row, double blank) {
    double[] values = columns.get(column);
    double cell = values == null ? Double.NaN : values[values.length == 1 ? 0 : row];
    return Double.isNaN(cell) ? blank : cell;
  }

  public double lower(int row) {
    return get(Column.LOWER, row, Double.NEGATIVE_INFINITY);
  }

  public double upper(int row) {
    return get(Column.UPPER, row, Double.POSITIVE_INFINITY);
  }

  /** States, and nothing else, have an initial value. */
  public boolean isState(int row) {
    return !Double.isNaN(get(Column.INITIAL, row, Double.NaN));
  }

  public Sheet select(int[] rows) {
    if (PrimitiveArrays.isRange(rows, size())) {
      return this;
    }
    Map<Column, double[]> selected = new EnumMap<>(Column.class);
    columns.forEach(
        (column, values) ->
            selected.put(
                column, values.length == 1 ? values : PrimitiveArrays.select(values, rows)));
    return new Sheet(NameList.select(names, rows), selected);
  }

  public long bytes() {
    long bytes = names.bytes().length + 4L * size();
    for (double[] values : columns.values()) {
      bytes += 8L * values.length;
    }
    return bytes;
  }
}
