package org.dualsplit.internal.problem.table;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column as a file or frame has it: one that DualSplit defines, or one of the user's own. The
 * cells of a user's column are carried as text.
 *
 * @param column null for a user's column
 * @param storedType how a user's column was stored, in the notation of its format; empty for text
 */
public record TableField(String title, @Nullable Column column, String storedType)
    implements Serializable {
  public static List<TableField> of(List<Column> columns) {
    return columns.stream().map(column -> new TableField(column.header(), column, "")).toList();
  }

  public static TableField ofUser(String title, String storedType) {
    return new TableField(title, null, storedType);
  }

  public boolean isText() {
    return column == null || column.isText();
  }

  /** Null where the batch lacks this column, or it holds numbers. */
  public RowBatch.@Nullable TextColumn textIn(RowBatch batch) {
    if (column != null) {
      return batch.texts().get(column);
    }
    RowBatch.UserColumn own = batch.userColumns().get(title);
    return own == null ? null : own.cells();
  }

  /** Null where the batch lacks this column, or it holds text. */
  public double @Nullable [] numbersIn(RowBatch batch) {
    return column == null ? null : batch.numbers().get(column);
  }
}
