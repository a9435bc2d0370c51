package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/**
 * What a partition's variables and rows have for the sake of results, and no method reads.
 *
 * @param ofVariables by title, the cells of the user's columns, one for each variable; likewise
 *     {@code ofRows}
 * @param tree null unless the scenarios form one problem. Its base then has the user's columns.
 * @param variableRepairCosts by home variable, as {@code rowRepairCosts} are by own row: NaN for
 *     bounds that stay. Empty unless repairs are sought.
 */
public record ResultLabels(
    Map<String, PackedNames> ofVariables,
    Map<String, PackedNames> ofRows,
    @Nullable TreePart tree,
    double[] variableRepairCosts,
    double[] rowRepairCosts)
    implements Serializable {
  public static final ResultLabels NONE =
      new ResultLabels(Map.of(), Map.of(), null, new double[0], new double[0]);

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
    return cells == null || line >= cells.size() ? "" : cells.get(line);
  }

  /** NaN where the bounds of a home variable or own row stay. */
  public double repairCost(boolean ofRow, int line) {
    if (tree != null) {
      int cell = tree.blocks(ofRow).cellOf(line);
      LocalProblem base = tree.template().base();
      return cell == StageTemplate.ADDED
          ? Double.NaN
          : base.labels().repairCost(ofRow, cell / base.steps());
    }
    double[] costs = ofRow ? rowRepairCosts : variableRepairCosts;
    return line < costs.length ? costs[line] : Double.NaN;
  }
}
