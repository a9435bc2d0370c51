package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The names and numeric attributes, such as costs and bounds, of some variables or constraints.
 *
 * @param columns NaN stands for a blank cell; an absent column is blank throughout, and one of a
 *     single number holds that in every row
 * @param userColumns by title, a cell for each row; an absent column is blank throughout
 */
public record AttributeTable(
    PackedNames names, Map<Column, double[]> columns, Map<String, PackedNames> userColumns)
    implements Serializable {
  /** The column that holds the ordinal of a {@link VariableRole}. No table of a problem has it. */
  public static final Column ROLE = Column.KIND;

  private static final double[] BLANK = {Double.NaN};

  /** A table that stores each constant column as one number. */
  public static AttributeTable of(
      PackedNames names, Map<Column, double[]> columns, Map<String, PackedNames> userColumns) {
    Map<Column, double[]> kept = new EnumMap<>(columns);
    for (Map.Entry<Column, double[]> column : kept.entrySet()) {
      double[] values = column.getValue();
      if (values.length > 1
          && Arrays.equals(values, 1, values.length, values, 0, values.length - 1)) {
        column.setValue(new double[] {values[0]});
      }
    }
    return new AttributeTable(names, kept, userColumns);
  }

  public static AttributeTable concat(List<AttributeTable> tables) {
    if (tables.size() == 1) {
      return tables.get(0);
    }
    PackedNames names =
        PackedNamesBuilder.concat(tables.stream().map(AttributeTable::names).toList());
    Map<Column, double[]> columns = new EnumMap<>(Column.class);
    for (AttributeTable attributes : tables) {
      for (Column column : attributes.columns.keySet()) {
        if (!columns.containsKey(column)) {
          columns.put(column, concat(tables, column, names.size()));
        }
      }
    }
    return new AttributeTable(names, columns, concatUserColumns(tables));
  }

  static Map<String, PackedNames> concatUserColumns(List<AttributeTable> tables) {
    Map<String, PackedNames> all = new HashMap<>();
    for (AttributeTable table : tables) {
      for (String title : table.userColumns.keySet()) {
        all.computeIfAbsent(
            title,
            unused ->
                PackedNamesBuilder.concat(
                    tables.stream().map(each -> each.userCells(title)).toList()));
      }
    }
    return all;
  }

  private PackedNames userCells(String title) {
    PackedNames cells = userColumns.get(title);
    return cells == null ? PackedNames.blanks(size()) : cells;
  }

  /** Some rows of each of the user's columns. */
  public static Map<String, PackedNames> select(Map<String, PackedNames> userColumns, int[] rows) {
    Map<String, PackedNames> selected = new HashMap<>();
    userColumns.forEach(
        (title, cells) -> selected.put(title, PackedNamesBuilder.select(cells, rows)));
    return selected;
  }

  private static double[] concat(List<AttributeTable> tables, Column column, int size) {
    double[] first = tables.get(0).cells(column);
    boolean uniform = first.length == 1;
    for (AttributeTable attributes : tables) {
      uniform = uniform && Arrays.equals(first, attributes.cells(column));
    }
    if (uniform) {
      return first;
    }
    double[] all = new double[size];
    int at = 0;
    for (AttributeTable attributes : tables) {
      double[] cells = attributes.cells(column);
      if (cells.length == 1) {
        Arrays.fill(all, at, at + attributes.size(), cells[0]);
      } else {
        System.arraycopy(cells, 0, all, at, attributes.size());
      }
      at += attributes.size();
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

  /** A variable's role, or that of the variable that a row defines. */
  public VariableRole role(int row) {
    return VariableRole.of((int) get(ROLE, row, 0));
  }

  public AttributeTable select(int[] rows) {
    if (PrimitiveArrays.isRange(rows, size())) {
      return this;
    }
    Map<Column, double[]> selected = new EnumMap<>(Column.class);
    columns.forEach(
        (column, values) ->
            selected.put(
                column, values.length == 1 ? values : PrimitiveArrays.select(values, rows)));
    return new AttributeTable(
        PackedNamesBuilder.select(names, rows), selected, select(userColumns, rows));
  }

  public long bytes() {
    long bytes = names.bytes().length + 4L * size();
    for (double[] values : columns.values()) {
      bytes += 8L * values.length;
    }
    for (PackedNames cells : userColumns.values()) {
      bytes += cells.bytes().length + 4L * size();
    }
    return bytes;
  }

  /** True where the base tables make the bounds soft. */
  public boolean isSoft(int row) {
    return get(Column.PENALTY, row, 0) != 0 || get(Column.LINEAR_PENALTY, row, 0) != 0;
  }
}
