package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.NodeData;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.TreeOutcome;
import org.dualsplit.internal.problem.TreePart;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * Works out what each scenario of a tree costs. The driver sees the first stage, and one number for
 * each node.
 */
final class ScenarioCosts {
  private ScenarioCosts() {}

  /**
   * One worker's part of the first stage, what the soft rows among it cost, and its nodes at fault.
   */
  private record RootPart(
      int[] cells, List<String> names, double[] values, double rowCost, int[] atFault)
      implements Serializable {
    static RootPart of(TreePart part, LocalSolution answer) {
      int[] cells = part.variables().cells()[0];
      int[] rows = part.rows().cells()[0];
      StageTemplate template = part.template();
      return new RootPart(
          cells,
          Arrays.stream(cells)
              .mapToObj(
                  cell ->
                      isDecision(template.role(false, cell))
                          ? template.name(false, cell, true)
                          : "")
              .toList(),
          Arrays.copyOf(answer.point().values(), cells.length),
          IntStream.range(0, rows.length)
              .mapToDouble(row -> template.root().rowCost(rows[row], answer.activities()[row]))
              .sum(),
          answer.conflicts().stream()
              .mapToInt(part::nodeOf)
              .filter(node -> node != ScenarioTree.ROOT)
              .distinct()
              .toArray());
    }

    private static boolean isDecision(VariableRole role) {
      return role == VariableRole.GENERAL || role == VariableRole.INPUT;
    }
  }

  private static TreePart partOf(LocalProblem problem) {
    return Objects.requireNonNull(problem.labels().tree());
  }

  static TreeOutcome measure(SolverSession session, ScenarioTree tree, boolean hasPlan) {
    List<RootPart> roots =
        session.collect((worker, problem, answers) -> RootPart.of(partOf(problem), answers.get(0)));
    int[] atFault =
        roots.stream()
            .flatMapToInt(root -> Arrays.stream(root.atFault))
            .distinct()
            .sorted()
            .toArray();
    if (!hasPlan) {
      return new TreeOutcome(tree, Map.of(), new double[0], atFault);
    }
    double[] byCell =
        new double
            [1 + roots.stream().flatMapToInt(root -> Arrays.stream(root.cells)).max().orElse(0)];
    Map<String, Double> decision = new HashMap<>();
    for (RootPart root : roots) {
      for (int k = 0; k < root.cells.length; k++) {
        if (root.cells[k] != StageTemplate.ADDED) {
          byCell[root.cells[k]] = root.values[k];
          decision.put(root.names.get(k), root.values[k]);
        }
      }
    }
    decision.remove("");
    double[] costs =
        session
            .collect(
                (worker, problem, answers) -> ownCosts(partOf(problem), answers.get(0), byCell))
            .stream()
            .flatMapToDouble(Arrays::stream)
            .toArray();
    double ofRootRows = roots.stream().mapToDouble(RootPart::rowCost).sum();
    Arrays.setAll(
        costs,
        node ->
            costs[node]
                + (tree.parent()[node] == ScenarioTree.ROOT
                    ? ofRootRows
                    : costs[tree.parent()[node]]));
    return new TreeOutcome(tree, decision, costs, atFault);
  }

  /**
   * What each node that a worker holds adds to its parent's cost. A child of the root has its own
   * costs of the first stage's variables.
   */
  private static double[] ownCosts(TreePart part, LocalSolution answer, double[] firstStage) {
    StageTemplate template = part.template();
    int[] stageOf = template.variables().stage();
    SparseMatrix cross = template.base().cross();
    double[] costs = new double[part.rows().count() - 1];
    for (int k = 0; k < costs.length; k++) {
      int node = part.rows().node(k + 1);
      int stage = part.tree().stage(node);
      NodeData data = template.data(node);
      IntToDoubleFunction value =
          cell ->
              stageOf[cell] == 0
                  ? firstStage[cell]
                  : answer.point()
                      .values()[part.variable(part.tree().ancestor(node, stageOf[cell]), cell)];
      for (int paid = stage == 1 ? 0 : stage; paid <= stage; paid++) {
        for (int cell : template.variables().byStage()[paid]) {
          double x = value.applyAsDouble(cell);
          costs[k] += data.cost(cell, x);
          int line = cell / template.base().steps();
          for (int e = cross.start()[line]; e < cross.start()[line + 1]; e++) {
            int other = cross.index()[e];
            // A term is paid once, by its later variable.
            boolean pays = stageOf[other] < paid || (stageOf[other] == paid && other < cell);
            costs[k] += pays ? cross.value()[e] * x * value.applyAsDouble(other) : 0;
          }
        }
      }
      for (int cell : template.rows().byStage()[stage]) {
        costs[k] += data.rowCost(cell, answer.activities()[part.row(node, cell)]);
      }
    }
    return costs;
  }

  /** The table scenario_costs, which lists the leaves. */
  static List<RowBatch> rows(ProblemSummary summary, TreeOutcome outcome) {
    ScenarioTree tree = outcome.tree();
    List<RowBatch> batches = new ArrayList<>();
    RowBatchBuilder rows = ResultRows.builder(Table.SCENARIO_COSTS, batches::add);
    for (int node = 0; node < outcome.costs().length; node++) {
      if (tree.isLeaf(node)) {
        rows.row(node + 1L)
            .set(Column.SCENARIO, tree.name(node))
            .set(Column.PROBABILITY, tree.probability()[node])
            .set(Column.COST, summary.signed(outcome.costs()[node]));
      }
    }
    rows.flush();
    return batches;
  }
}
