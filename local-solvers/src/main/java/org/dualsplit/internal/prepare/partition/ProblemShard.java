package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;

/**
 * The variables and rows of a validated problem whose names one worker owns, before partitioning. A
 * control problem indexes its rows like its variables; an input's row is unused.
 *
 * @param coefficients by variable, keyed by row id
 * @param cross by variable, keyed by variable id, both triangles
 * @param steps by variable, the numbers of the steps table, keyed by scenario
 * @param coefficientChanges by variable, keyed by row id: a value, and the scenario in which it
 *     holds. The coefficients have an entry for each, which may be zero.
 */
public record ProblemShard(
    int worker,
    ProblemDimensions dimensions,
    EntityTable variables,
    EntityTable rows,
    KeyedSparseMatrix coefficients,
    KeyedSparseMatrix cross,
    KeyedSparseMatrix steps,
    KeyedSparseMatrix coefficientChanges)
    implements Serializable {
  /** The key of the steps that hold in every scenario. It sorts last. */
  public static final long EVERY_SCENARIO = Integer.MAX_VALUE;

  /**
   * The facts about the whole problem that every worker needs.
   *
   * @param startOf for each scenario, the key of its warm start; empty without one
   * @param shift the steps that have passed since the warm start
   */
  public record ProblemDimensions(
      boolean control, int steps, int scenarios, int[] startOf, int shift)
      implements Serializable {}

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
        + coefficientChanges.bytes();
  }
}
