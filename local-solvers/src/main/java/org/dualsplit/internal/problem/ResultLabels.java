package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/**
 * What results say of a partition's variables and rows, beside their names.
 *
 * @param ofVariables by title, the cells of the user's columns, one for each variable; likewise
 *     {@code ofRows}
 * @param tree null unless the scenarios form one problem. Its base then has the user's columns.
 */
public record ResultLabels(
    Map<String, PackedNames> ofVariables, Map<String, PackedNames> ofRows, @Nullable TreePart tree)
    implements Serializable {
  public static final ResultLabels NONE = new ResultLabels(Map.of(), Map.of(), null);

  long bytes() {
    return Stream.concat(ofVariables.values().stream(), ofRows.values().stream())
            .mapToLong(cells -> cells.bytes().length + 4L * cells.size())
            .sum()
        + (tree == null ? 0 : tree.bytes());
  }

  /** A home variable's or own row's cell in a column of the user's; empty where it has none. */
  public String cell(String title, boolean ofRow, int line) {
    if (tree != null) {
      int cell = tree.blocks(ofRow).cellOf(line);
      LocalProblem base = tree.template().base();
      return cell == StageTemplate.ADDED
          ? ""
          : base.labels().cell(title, ofRow, cell / base.steps());
    }
    PackedNames cells = (ofRow ? ofRows : ofVariables).get(title);
    return cells == null ? "" : cells.get(line);
  }
}
