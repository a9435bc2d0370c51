package org.dualsplit.internal.partition;

import java.io.Serializable;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;

/**
 * The variables and rows of a valid problem that one worker owns by name. A control problem numbers
 * its rows as its variables, and those of inputs go unused.
 *
 * @param coefficients by variable, keyed by row id
 * @param cross by variable, keyed by variable id, both triangles
 */
public record Holding(
    int worker, Outline outline, Side variables, Side rows, Relation coefficients, Relation cross)
    implements Serializable {

  /**
   * What is the same on all workers.
   *
   * @param startOf for each scenario, the key of its warm start; empty without one
   */
  public record Outline(boolean control, int steps, int scenarios, int[] startOf)
      implements Serializable {}

  /**
   * Variables or rows.
   *
   * @param subsystems as the user named them, empty for none
   * @param changes keyed by scenario, with the numbers of the scenario table
   * @param starts keyed as the outline says, with a value and the step as users count it
   */
  public record Side(Sheet sheet, Names subsystems, Relation changes, Relation starts)
      implements Serializable {

    int size() {
      return sheet.size();
    }

    boolean namesSubsystem(int line) {
      return NameList.length(subsystems, line) > 0;
    }

    long bytes() {
      return sheet.bytes() + subsystems.bytes().length + changes.bytes() + starts.bytes();
    }
  }

  long id(int place) {
    return Ids.of(worker, place);
  }

  boolean isRow(int row) {
    return !outline.control() || variables.sheet().isState(row);
  }

  /** The second derivative of a variable's own cost, taken at 1 for a logarithm. */
  double curvature(int variable) {
    Sheet sheet = variables.sheet();
    return sheet.get(outline.control() ? Column.WEIGHT : Column.QUADRATIC, variable, 0)
        + sheet.get(Column.LOG, variable, 0);
  }

  long bytes() {
    return variables.bytes() + rows.bytes() + coefficients.bytes() + cross.bytes();
  }
}
