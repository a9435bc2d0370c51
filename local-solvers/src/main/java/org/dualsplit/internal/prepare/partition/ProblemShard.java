package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * The variables and rows of a validated problem whose names one worker owns, before partitioning. A
 * control problem indexes its rows like its variables; an input's row is unused.
 *
 * @param coefficients by variable, keyed by row id
 * @param cross by variable, keyed by variable id, both triangles
 * @param steps by variable, the numbers of the steps table, keyed by scenario
 * @param coefficientChanges by variable, keyed by row id: a value, and the scenario in which it
 *     holds. The coefficients have an entry for each, which may be zero.
 * @param byRow the coefficients of long columns in this worker's short rows, keyed by variable id.
 *     The two matrices by variable lack those.
 */
public record ProblemShard(
    int worker,
    ProblemDimensions dimensions,
    EntityTable variables,
    EntityTable rows,
    KeyedSparseMatrix coefficients,
    KeyedSparseMatrix cross,
    KeyedSparseMatrix steps,
    KeyedSparseMatrix coefficientChanges,
    CoefficientTable byRow)
    implements Serializable {
  /** Some coefficients and the changes to them. */
  public record CoefficientTable(KeyedSparseMatrix values, KeyedSparseMatrix changes)
      implements Serializable {}

  /**
   * True for a row of at most half the length of a column in it. A longer row ties the column to
   * others more than the column ties it.
   */
  public static boolean isShortRow(long rowLength, long columnLength) {
    return 2 * rowLength <= columnLength;
  }

  /** The key of the steps that hold in every scenario. It sorts last. */
  public static final long EVERY_SCENARIO = Integer.MAX_VALUE;

  /**
   * The facts about the whole problem that every worker needs.
   *
   * @param startOf for each scenario, the key of its warm start, or −1; empty without any
   * @param shift the steps that have passed since the warm start
   * @param firstStep the step of the table {@code steps} that is step 0
   */
  public record ProblemDimensions(
      boolean control,
      int steps,
      int scenarios,
      int[] startOf,
      int shift,
      int firstStep,
      int simulatedSteps,
      boolean hasLinearPenalties,
      RepairCosts repairCosts)
      implements Serializable {

    /** The steps that horizons cover. */
    public int span() {
      return steps + Math.max(0, simulatedSteps - 1);
    }
  }

  /** Where the costs of repairs come from. */
  public enum RepairCosts {
    NOT_NEEDED,
    WRITTEN,
    DEFAULT
  }

  /**
   * The shard's variables, or its rows.
   *
   * @param subsystems as the user named them, empty for none
   * @param changes the scenario table's numbers, keyed by scenario
   * @param starts a warm start's value, its step as users count it, and for a row its activity,
   *     keyed as in {@link ProblemDimensions#startOf}
   */
  public record EntityTable(
      AttributeTable attributes,
      PackedNames subsystems,
      KeyedSparseMatrix changes,
      KeyedSparseMatrix starts)
      implements Serializable {

    int size() {
      return attributes.size();
    }

    /**
     * True where some scenario gives a positive number in a column of a general problem's table.
     */
    boolean isChangedToPositive(Table table, Column column, int line) {
      for (int e = changes.from(line); e < changes.to(line); e++) {
        // The scenario and the name come before the numbers.
        if (changes.values()[table.columns().indexOf(column) - 2][e] > 0) {
          return true;
        }
      }
      return false;
    }

    boolean namesSubsystem(int line) {
      return PackedNamesBuilder.length(subsystems, line) > 0;
    }

    long bytes() {
      return attributes.bytes() + subsystems.bytes().length + changes.bytes() + starts.bytes();
    }
  }

  long id(int place) {
    return GlobalIds.of(worker, place);
  }

  boolean isRow(int row) {
    return !dimensions.control() || role(row).hasRow();
  }

  VariableRole role(int variable) {
    return variables.attributes().role(variable);
  }

  /** The second derivative of a variable's own cost, taken at 1 for a logarithm. */
  double curvature(int variable) {
    AttributeTable attributes = variables.attributes();
    return attributes.get(dimensions.control() ? Column.WEIGHT : Column.QUADRATIC, variable, 0)
        + attributes.get(Column.LOG, variable, 0);
  }

  long bytes() {
    return variables.bytes()
        + rows.bytes()
        + coefficients.bytes()
        + cross.bytes()
        + steps.bytes()
        + coefficientChanges.bytes()
        + byRow.values.bytes()
        + byRow.changes.bytes();
  }
}
