package org.dualsplit.internal.prepare.tree;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.TreePart;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * A partition's light scenarios, as a problem of their own: each has its full costs, and the first
 * stage is fixed. Within the whole problem they weigh too little to be solved accurately, or
 * nothing.
 */
public final class RecourseProblem {
  private final TreePart whole;
  private final TreePart light;
  private final LocalSolution answer;
  private final LocalProblem problem;

  /** {@code answer} is the optimum of the partition that {@code whole} describes. */
  public RecourseProblem(TreePart whole, LocalSolution answer) {
    this.whole = whole;
    this.answer = answer;
    ScenarioTree tree = whole.tree();
    StageTemplate template = whole.template();
    ScenarioTree unweighted =
        new ScenarioTree(
            tree.names(), tree.parent(), PrimitiveArrays.filledDoubles(tree.size(), 1), 0, 0);
    light =
        new TreePart(
            template, unweighted, lightBlocks(template.variables()), lightBlocks(template.rows()));
    NodeExpansion nodes = new NodeExpansion(light);
    LocalVariables variables = nodes.variables();
    // Stages that cross terms join are on one partition.
    nodes.visitCrossTerms(
        (line, node, cell, value) ->
            variables.linear()[line] +=
                node == ScenarioTree.ROOT
                    ? value * answer.point().values()[whole.variable(node, cell)]
                    : 0);
    SparseMatrix columns =
        SparseMatrix.of(
            variables.count(),
            entries ->
                nodes.visitCoefficients(
                    (row, node, cell, value) -> {
                      if (node != ScenarioTree.ROOT) {
                        entries.accept(light.variable(node, cell), row, value);
                      }
                    }));
    SparseIndexSorter.sort(columns.start(), columns.index(), columns.value());
    LocalRows rows = nodes.rows();
    fixFirstStage(rows, columns);
    problem =
        new LocalProblem(
            1,
            variables,
            rows,
            columns,
            SparseMatrix.empty(variables.count()),
            nodes.crossTerms(),
            new GhostRouting(new int[1][0], new int[] {rows.count(), rows.count()}),
            ScenarioOverrides.none(1),
            Map.of(),
            ResultLabels.NONE);
  }

  private TreePart.NodeBlocks lightBlocks(StageTemplate.StageCells all) {
    int[][] cells = new int[whole.rows().count()][];
    Arrays.setAll(
        cells,
        block -> whole.tree().isLight(whole.rows().node(block)) ? all.byStage()[1] : new int[0]);
    return TreePart.NodeBlocks.of(whole.rows().firstNode(), cells, all.stage().length);
  }

  /** The line of the whole partition that one of this problem is. */
  private int inWhole(boolean ofRow, int line) {
    int block = light.blocks(ofRow).blockOf(line);
    return whole.blocks(ofRow).start()[block] + line - light.blocks(ofRow).start()[block];
  }

  /**
   * Takes the first stage's terms out of the rows. It meets them only to the tolerance, so a hard
   * bound is moved to admit the point at hand.
   */
  private void fixFirstStage(LocalRows rows, SparseMatrix columns) {
    double[] sums = new double[rows.count()];
    for (int j = 0; j < columns.lines(); j++) {
      columns.addLine(j, answer.point().values()[inWhole(false, j)], sums);
    }
    for (int row = 0; row < sums.length; row++) {
      boolean isHard = rows.penalty()[row] == 0;
      double fixed = answer.activities()[inWhole(true, row)] - sums[row];
      double lower = rows.lower()[row] - fixed;
      double upper = rows.upper()[row] - fixed;
      rows.lower()[row] =
          !isHard ? lower : rows.equality()[row] ? sums[row] : Math.min(lower, sums[row]);
      rows.upper()[row] =
          !isHard ? upper : rows.equality()[row] ? sums[row] : Math.max(upper, sums[row]);
    }
  }

  public boolean isEmpty() {
    return problem.variables().count() == 0;
  }

  public LoadedProblem loadOn(Engine engine) {
    ResultSchema schema = ResultSchema.of(false, Formulation.DEFAULT, new UserColumnTypes());
    return LoadedProblem.whole(
        engine,
        new ProblemSummary(
            false,
            false,
            1,
            problem.variables().count(),
            problem.rows().count(),
            problem.current().entries(),
            problem.cross().entries() / 2,
            1,
            List.of(ScenarioTree.ALL),
            List.of(),
            schema,
            null),
        problem);
  }

  /** The whole partition's point, with these values for the light scenarios. */
  public PrimalDualPoint merge(double[] values) {
    double[] all = answer.point().values().clone();
    IntStream.range(0, values.length).forEach(j -> all[inWhole(false, j)] = values[j]);
    return new PrimalDualPoint(all, answer.point().prices());
  }
}
