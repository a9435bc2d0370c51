package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * The one pattern from which every node of a {@link ScenarioTree} is made: the base problem, whole,
 * with its cells divided into stages. A node is a copy of the cells of its stage. A cell is a
 * variable or row, times the steps, plus the step.
 *
 * @param base its scenarios are the nodes. A worker's copy has only the changes of its own.
 * @param root the numbers of the first stage: the scenarios' mean costs and tightest bounds
 * @param boundSource by cell, for its lower and then its upper bound at the root, the scenario that
 *     gives it; the root where all agree
 */
public record StageTemplate(
    LocalProblem base, StageCells variables, StageCells rows, NodeData root, int[] boundSource)
    implements Serializable {
  /** The cell of a variable or row that CVaR adds to a node. */
  public static final int ADDED = -1;

  /**
   * The variables or the rows.
   *
   * @param stage by cell, counted from 0
   * @param byStage the cells in the order in which a node holds them
   * @param position by cell, its place in that order
   */
  public record StageCells(int[] stage, int[][] byStage, int[] position) implements Serializable {}

  /**
   * A cell of the column {@code stage}, counted from 0; −1 unless it is blank or from 1 to {@code
   * most}.
   */
  public static int parseStage(String cell, int most) {
    if (cell.isEmpty()) {
      return 1;
    }
    int stage = cell.matches("\\d{1,6}([.,]0*)?") ? Integer.parseInt(cell.split("[.,]", -1)[0]) : 0;
    return stage <= most ? stage - 1 : -1;
  }

  /**
   * Visits the base's coefficients by cells, as (variable, row, value), with {@code current} in
   * place of its own.
   */
  public static void visitCoefficients(
      LocalProblem base, SparseMatrix current, SparseMatrix.EntryVisitor visitor) {
    int steps = base.steps();
    SparseMatrix lagged = base.lagged();
    for (int cell = 0; cell < base.variables().count() * steps; cell++) {
      int j = cell / steps;
      int step = cell % steps;
      for (int e = current.start()[j]; e < current.start()[j + 1]; e++) {
        visitor.accept(cell, current.index()[e] * steps + step, current.value()[e]);
      }
      for (int e = lagged.start()[j]; step + 1 < steps && e < lagged.start()[j + 1]; e++) {
        visitor.accept(cell, lagged.index()[e] * steps + step + 1, lagged.value()[e]);
      }
    }
  }

  public NodeData data(int node) {
    return node == ScenarioTree.ROOT ? root : NodeData.of(base, node);
  }

  /** The role of a variable, or of the one that a row defines. */
  public VariableRole role(boolean ofRow, int cell) {
    if (cell == ADDED) {
      return VariableRole.AUXILIARY;
    }
    return ofRow ? base.roleOfRow(cell / base.steps()) : base.variables().role(cell / base.steps());
  }

  /** The name that results give a cell. */
  public String name(boolean ofRow, int cell, boolean atRoot) {
    if (cell == ADDED) {
      return ofRow ? "tail" : atRoot ? "threshold" : "excess";
    }
    int line = cell / base.steps();
    return ofRow
        ? base.rows().names().get(line)
        : base.variables().names().get(base.variables().shownAs(line));
  }

  /** The step that results give a cell, or {@link NodeNames#NO_STEP}. */
  public int step(boolean ofRow, int cell) {
    VariableRole role = role(ofRow, cell);
    return cell == ADDED || base.rows().defined().length == 0
        ? NodeNames.NO_STEP
        : cell % base.steps() + role.firstStep();
  }

  /**
   * A copy with the changes and warm starts of nodes {@code from} to {@code to} alone. The root
   * starts as the first node does.
   */
  public StageTemplate only(int from, int to) {
    Map<Integer, PrimalDualPoint> starts = new HashMap<>();
    for (int node = from; node < to && !base.starts().isEmpty(); node++) {
      starts.computeIfAbsent(node, base.starts()::get);
    }
    if (!base.starts().isEmpty()) {
      starts.put(
          ScenarioTree.ROOT,
          Collections.min(base.starts().entrySet(), Map.Entry.comparingByKey()).getValue());
    }
    LocalProblem share =
        base.with(
            base.overrides()
                .select(
                    base.overrides().scenarios(), node -> node >= from && node < to ? node : -1),
            starts);
    return new StageTemplate(share, variables, rows, root, boundSource);
  }
}
