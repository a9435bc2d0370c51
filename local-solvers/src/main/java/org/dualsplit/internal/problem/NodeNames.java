package org.dualsplit.internal.problem;

import java.util.function.IntFunction;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/**
 * The names of variables and rows in a problem whose scenarios form a tree: {@code name@step@node}.
 * A general problem has no step, and the root no node. A backslash escapes itself and the at sign,
 * so different cells have different names. One that DualSplit added starts with an at sign.
 */
public final class NodeNames {
  /** The step of a general problem. */
  public static final int NO_STEP = -1;

  private NodeNames() {}

  /** All but the node's part. */
  public static String stem(String name, boolean isAdded, int step) {
    return (isAdded ? "@" : "") + escape(name) + (step == NO_STEP ? "" : "@" + step);
  }

  /** The node's part, from a name that is empty for the root. */
  public static String suffix(String node) {
    return node.isEmpty() ? "" : "@" + escape(node);
  }

  private static String escape(String text) {
    return text.replace("\\", "\\\\").replace("@", "\\@");
  }

  /** Rows of a result table with these names, as those of the one scenario. */
  public static RowBatch flatten(RowBatch batch) {
    IntFunction<String> name =
        row ->
            stem(
                    batch.text(Column.NAME, row),
                    batch.table() == Table.AUXILIARY,
                    (int) batch.number(Column.STEP, row, NO_STEP))
                + suffix(batch.text(Column.SCENARIO, row));
    return batch
        .with(Column.NAME, RowBatch.TextColumn.of(batch.size(), name))
        .with(Column.SCENARIO, RowBatch.TextColumn.constant(ScenarioTree.ALL, batch.size()));
  }
}
