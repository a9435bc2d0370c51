package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/**
 * The types in which the user's own columns were found, gathered from the batches that are read.
 */
public final class UserColumnTypes implements Serializable {
  private static final long serialVersionUID = 1;

  private final EnumMap<Table, Map<String, String>> byTable = new EnumMap<>(Table.class);

  public void observe(RowBatch batch) {
    if (!batch.table().isResult()) {
      batch
          .userColumns()
          .forEach((title, column) -> put(batch.table(), title, column.storedType()));
    }
  }

  /** Adds what another reader has found. */
  public void addAll(UserColumnTypes other) {
    other.byTable.forEach(
        (table, types) -> types.forEach((title, type) -> put(table, title, type)));
  }

  private void put(Table table, String title, String type) {
    byTable
        .computeIfAbsent(table, unused -> new HashMap<>())
        .merge(title, type, UserColumnTypes::common);
  }

  /** Only text can hold the values of two types. */
  private static String common(String first, String second) {
    return first.equals(second) ? first : "";
  }

  /** Those of the titles that some of the tables have. */
  public List<TableField> fields(List<String> titles, List<Table> tables) {
    return titles.stream()
        .flatMap(
            title ->
                tables.stream()
                    .map(table -> byTable.getOrDefault(table, Map.of()).get(title))
                    .filter(Objects::nonNull)
                    .reduce(UserColumnTypes::common)
                    .map(type -> TableField.ofUser(title, type))
                    .stream())
        .toList();
  }
}
