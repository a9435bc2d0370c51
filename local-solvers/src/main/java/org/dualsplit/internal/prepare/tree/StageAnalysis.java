package org.dualsplit.internal.prepare.tree;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.NodeData;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.VariableRole;

/** Divides a base problem into stages, and merges what the scenarios say of the first. */
final class StageAnalysis {
  private final LocalProblem base;
  private final ScenarioTree tree;
  private final ScenarioOverrides changes;
  private final int steps;
  private final int[] ofVariable;
  private final int[] ofRow;

  private StageAnalysis(LocalProblem base, ScenarioTree tree) {
    this.base = base;
    this.tree = tree;
    changes = base.overrides();
    steps = base.steps();
    ofVariable = new int[base.variables().count() * steps];
    ofRow = new int[base.rows().count() * steps];
  }

  static StageTemplate template(LocalProblem base, ScenarioTree tree) {
    StageAnalysis analysis = new StageAnalysis(base, tree);
    analysis.stageVariables();
    analysis.stageRows();
    int stages = 1 + IntStream.range(0, tree.size()).map(tree::stage).max().orElse(0);
    int[] boundSource = new int[2 * analysis.ofVariable.length];
    Arrays.fill(boundSource, ScenarioTree.ROOT);
    return new StageTemplate(
        base,
        analysis.order(analysis.ofVariable, base.variables().subsystem(), stages),
        analysis.order(analysis.ofRow, base.rows().subsystem(), stages),
        analysis.mergeFirstStage(boundSource),
        boundSource);
  }

  private int written(boolean ofRows, int line) {
    return StageTemplate.parseStage(
        base.labels().cell(Formulation.STAGE, ofRows, line), Integer.MAX_VALUE);
  }

  /**
   * A control problem's first stage is the inputs of step 0, and their rates where all scenarios
   * agree on the previous input.
   */
  private void stageVariables() {
    BitSet startsApart = new BitSet();
    for (int e = 0; e < changes.field().length; e++) {
      if (changes.field()[e] == Field.INITIAL.ordinal()) {
        startsApart.set(changes.target()[e]);
      }
    }
    Arrays.setAll(
        ofVariable,
        cell ->
            switch (base.variables().role(cell / steps)) {
              case GENERAL -> written(false, cell);
              case INPUT -> cell % steps == 0 ? 0 : 1;
              case RATE -> cell % steps == 0 && !startsApart.get(cell / steps - 1) ? 0 : 1;
              case AUXILIARY -> 0;
              default -> 1;
            });
  }

  /**
   * A row is as late as its last variable, and is in every scenario if one changes it. Only SMPS
   * has deeper trees, and gives rows a stage.
   */
  private void stageRows() {
    if (base.labels().ofRows().containsKey(ScenarioTree.ROW_STAGE)) {
      Arrays.setAll(
          ofRow,
          row ->
              StageTemplate.parseStage(
                  base.labels().cell(ScenarioTree.ROW_STAGE, true, row), Integer.MAX_VALUE));
    }
    StageTemplate.visitCoefficients(
        base,
        base.current(),
        (variable, row, value) -> ofRow[row] = Math.max(ofRow[row], ofVariable[variable]));
    IntStream ofBounds =
        IntStream.range(0, changes.field().length)
            .filter(e -> Field.of(changes.field()[e]).isOfRow())
            .map(e -> changes.target()[e]);
    IntStream.concat(ofBounds, Arrays.stream(changes.coefficients().row()))
        .forEach(row -> ofRow[row] = Math.max(ofRow[row], 1));
    // A slack variable is as late as its row.
    StageTemplate.visitCoefficients(
        base,
        base.current(),
        (variable, row, value) -> {
          if (base.variables().role(variable / steps) == VariableRole.AUXILIARY) {
            ofVariable[variable] = ofRow[row];
          }
        });
  }

  /**
   * By subsystem, then step, then line: so a subsystem's cells are adjacent, and a rate follows its
   * input.
   */
  private StageTemplate.StageCells order(int[] stage, long[] subsystem, int stages) {
    IntArrayList[] lists = new IntArrayList[stages];
    Arrays.setAll(lists, unused -> new IntArrayList());
    int[] position = new int[stage.length];
    for (int from = 0, to = 0; from < subsystem.length; from = to) {
      while (to < subsystem.length && subsystem[to] == subsystem[from]) {
        to++;
      }
      for (int step = 0; step < steps; step++) {
        for (int cell = from * steps + step; cell < to * steps; cell += steps) {
          position[cell] = lists[stage[cell]].size();
          lists[stage[cell]].add(cell);
        }
      }
    }
    return new StageTemplate.StageCells(
        stage, Stream.of(lists).map(IntArrayList::toIntArray).toArray(int[][]::new), position);
  }

  private boolean changesFirstStage() {
    ScenarioOverrides.StepOverrides ofSteps = changes.steps();
    return IntStream.range(0, changes.field().length)
            .anyMatch(
                e ->
                    !Field.of(changes.field()[e]).isOfRow()
                        && ofVariable[changes.target()[e] * steps] == 0)
        || IntStream.range(0, ofSteps.start()[tree.size()])
            .anyMatch(
                e -> !Field.of(ofSteps.field()[e]).isOfRow() && ofVariable[ofSteps.cell()[e]] == 0);
  }

  /**
   * A first-stage variable has the mean of its costs, and must keep every scenario's bounds. Sums
   * are of differences from the first scenario, so a number on which all agree stays exact.
   */
  private NodeData mergeFirstStage(int[] boundSource) {
    NodeData root = NodeData.of(base, 0);
    if (!changesFirstStage()) {
      return root;
    }
    NodeData first = NodeData.of(base, 0);
    int[] cells =
        IntStream.range(0, ofVariable.length).filter(cell -> ofVariable[cell] == 0).toArray();
    double[] pull = new double[ofVariable.length];
    for (int node = 1; node < tree.size(); node++) {
      NodeData data = NodeData.of(base, node);
      double probability = tree.probability()[node];
      for (int cell : cells) {
        double shift = data.reference()[cell] - first.reference()[cell];
        pull[cell] += probability * data.quadratic()[cell] * shift;
        root.constant()[cell] += probability * data.quadratic()[cell] * shift * shift / 2;
        root.quadratic()[cell] += probability * (data.quadratic()[cell] - first.quadratic()[cell]);
        root.linear()[cell] += probability * (data.linear()[cell] - first.linear()[cell]);
        root.log()[cell] += probability * (data.log()[cell] - first.log()[cell]);
        tighten(root.lower(), cell, data.lower()[cell], node, boundSource, false);
        tighten(root.upper(), cell, data.upper()[cell], node, boundSource, true);
      }
    }
    for (int cell : cells) {
      double shift = pull[cell] == 0 ? 0 : pull[cell] / root.quadratic()[cell];
      root.reference()[cell] += shift;
      root.constant()[cell] -= pull[cell] * shift / 2;
    }
    return root;
  }

  private static void tighten(
      double[] bounds, int cell, double bound, int node, int[] boundSource, boolean isUpper) {
    int side = 2 * cell + (isUpper ? 1 : 0);
    if (isUpper ? bound < bounds[cell] : bound > bounds[cell]) {
      bounds[cell] = bound;
      boundSource[side] = node;
    } else if (bound != bounds[cell] && boundSource[side] == ScenarioTree.ROOT) {
      boundSource[side] = 0;
    }
  }
}
