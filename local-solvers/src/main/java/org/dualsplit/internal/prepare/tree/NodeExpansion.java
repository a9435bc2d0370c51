package org.dualsplit.internal.prepare.tree;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.NodeData;
import org.dualsplit.internal.problem.NodeNames;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.TreePart;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Makes the variables, rows and coefficients of the nodes that a partition holds. With a risk
 * weight W and level A, it adds those of Rockafellar and Uryasev (2000):
 *
 * <pre>
 * cost      W threshold + W Σ probability excess / (1 − A)
 * tail      the scenario's cost, less the root's − threshold − excess ≤ 0,  excess ≥ 0
 * </pre>
 */
final class NodeExpansion {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final TreePart part;
  private final StageTemplate template;
  private final ScenarioTree tree;
  private final LocalProblem base;
  private final LongIndex subsystems = new LongIndex();
  private final boolean[] shared;

  /** Sees a term of a local row or variable in some node's copy of a variable. */
  interface NodeTermVisitor {
    void visit(int line, int node, int cell, double value);
  }

  NodeExpansion(TreePart part) {
    this.part = part;
    template = part.template();
    tree = part.tree();
    base = template.base();
    subsystems.addAll(base.variables().subsystem());
    subsystems.addAll(base.rows().subsystem());
    shared = sharedVariables(template);
  }

  /**
   * By cell: the first-stage variables of later rows. Each is a subsystem of its own, unless cross
   * terms tie it.
   */
  static boolean[] sharedVariables(StageTemplate template) {
    LocalProblem base = template.base();
    boolean[] shared = new boolean[template.variables().stage().length];
    StageTemplate.visitCoefficients(
        base,
        base.current(),
        (cell, row, value) ->
            shared[cell] |=
                template.variables().stage()[cell] == 0
                    && template.rows().stage()[row] > 0
                    && base.cross().length(cell / base.steps()) == 0);
    return shared;
  }

  /** True where cross terms join two stages, so that all nodes are one subsystem. */
  static boolean hasJoinedStages(StageTemplate template) {
    SparseMatrix cross = template.base().cross();
    int[] stage = template.variables().stage();
    return IntStream.range(0, cross.lines())
        .anyMatch(
            j ->
                IntStream.range(cross.start()[j], cross.start()[j + 1])
                    .anyMatch(e -> stage[cross.index()[e]] != stage[j]));
  }

  private long subsystem(boolean ofRow, int node, int cell) {
    int count = subsystems.size();
    long own;
    if (cell == StageTemplate.ADDED) {
      own = count;
    } else if (!ofRow && shared[cell]) {
      own = count + 1L + cell;
    } else {
      own =
          subsystems.find(
              (ofRow ? base.rows().subsystem() : base.variables().subsystem())
                  [cell / base.steps()]);
    }
    return (node + 1L) * (count + 1L + shared.length) + own;
  }

  private long[] subsystems(boolean ofRows) {
    TreePart.NodeBlocks blocks = part.blocks(ofRows);
    long[] ids = new long[blocks.lines()];
    for (int block = hasJoinedStages(template) ? blocks.count() : 0;
        block < blocks.count();
        block++) {
      int line = blocks.start()[block];
      for (int cell : blocks.cells()[block]) {
        ids[line++] = subsystem(ofRows, blocks.node(block), cell);
      }
    }
    return ids;
  }

  private PackedNames names(boolean ofRows) {
    TreePart.NodeBlocks blocks = part.blocks(ofRows);
    Map<int[], byte[][]> stems = new IdentityHashMap<>();
    byte[][] suffixes = new byte[blocks.count()][];
    int[] start = new int[blocks.lines() + 1];
    for (int block = 0, line = 0; block < blocks.count(); block++) {
      boolean atRoot = block == 0;
      suffixes[block] =
          NodeNames.suffix(tree.name(blocks.node(block))).getBytes(StandardCharsets.UTF_8);
      for (byte[] stem :
          stems.computeIfAbsent(
              blocks.cells()[block],
              cells ->
                  Arrays.stream(cells)
                      .mapToObj(cell -> stem(ofRows, cell, atRoot))
                      .toArray(byte[][]::new))) {
        start[line + 1] =
            PrimitiveArrays.grownLength(
                0, (long) start[line] + stem.length + suffixes[block].length);
        line++;
      }
    }
    ByteBuffer bytes = ByteBuffer.allocate(start[blocks.lines()]);
    for (int block = 0; block < blocks.count(); block++) {
      for (byte[] stem : Objects.requireNonNull(stems.get(blocks.cells()[block]))) {
        bytes.put(stem).put(suffixes[block]);
      }
    }
    return new PackedNames(bytes.array(), start);
  }

  private byte[] stem(boolean ofRow, int cell, boolean atRoot) {
    VariableRole role = template.role(ofRow, cell);
    boolean isAdded = role == VariableRole.AUXILIARY || (role == VariableRole.RATE && !ofRow);
    return NodeNames.stem(template.name(ofRow, cell, atRoot), isAdded, template.step(ofRow, cell))
        .getBytes(StandardCharsets.UTF_8);
  }

  /**
   * An array that is made only once some element is not 0. Most columns of a linear problem are all
   * 0, and share one.
   */
  private static final class MostlyZeros {
    private final double[] zeros;
    private double[] values;

    MostlyZeros(double[] zeros) {
      this.zeros = zeros;
      values = zeros;
    }

    void set(int line, double value) {
      if (value != 0) {
        values = values == zeros ? new double[zeros.length] : values;
        values[line] = value;
      }
    }
  }

  LocalVariables variables() {
    TreePart.NodeBlocks blocks = part.variables();
    int count = blocks.lines();
    double[] zeros = new double[count];
    MostlyZeros quadratic = new MostlyZeros(zeros);
    MostlyZeros reference = new MostlyZeros(zeros);
    MostlyZeros constant = new MostlyZeros(zeros);
    MostlyZeros log = new MostlyZeros(zeros);
    MostlyZeros penalty = new MostlyZeros(zeros);
    MostlyZeros lower = new MostlyZeros(zeros);
    double[] linear = new double[count];
    double[] upper = PrimitiveArrays.filledDoubles(count, INFINITY);
    byte[] roles = new byte[count];
    for (int block = 0, line = 0; block < blocks.count(); block++) {
      int node = blocks.node(block);
      NodeData data = template.data(node);
      double weight = tree.weight(node);
      double probability = block == 0 ? 1 : tree.probability()[node];
      for (int cell : blocks.cells()[block]) {
        roles[line] = (byte) template.role(false, cell).ordinal();
        if (cell == StageTemplate.ADDED) {
          linear[line] =
              tree.riskWeight() * (block == 0 ? 1 : probability / (1 - tree.riskLevel()));
          lower.set(line++, block == 0 ? -INFINITY : 0);
          continue;
        }
        quadratic.set(line, weight * data.quadratic()[cell]);
        reference.set(line, data.reference()[cell]);
        linear[line] = weight * data.linear()[cell];
        // It is the same in every scenario, so it is left out of the tail.
        constant.set(line, probability * data.constant()[cell]);
        log.set(line, weight * data.log()[cell]);
        penalty.set(line, weight * data.penalty()[cell]);
        // With no weight, a soft bound costs nothing.
        boolean isFree = weight == 0 && data.penalty()[cell] > 0;
        lower.set(line, isFree ? -INFINITY : data.lower()[cell]);
        upper[line++] = isFree ? INFINITY : data.upper()[cell];
      }
    }
    return new LocalVariables(
        count,
        names(false),
        subsystems(false),
        quadratic.values,
        quadratic.values,
        reference.values,
        linear,
        constant.values,
        log.values,
        lower.values,
        upper,
        penalty.values,
        zeros,
        roles);
  }

  /** The own rows, as if no other partition had a variable in them. */
  LocalRows rows() {
    TreePart.NodeBlocks blocks = part.rows();
    int count = blocks.lines();
    byte[] kind = new byte[count];
    boolean[] equality = new boolean[count];
    double[] lower = PrimitiveArrays.filledDoubles(count, -INFINITY);
    double[] upper = new double[count];
    double[] penalty = new double[count];
    int[] defined = new int[base.rows().defined().length == 0 ? 0 : count];
    Arrays.fill(defined, -1);
    boolean[] isBudget = budgetRows();
    for (int block = 0; block < blocks.count(); block++) {
      int node = blocks.node(block);
      NodeData data = template.data(node);
      for (int line = blocks.start()[block]; line < blocks.start()[block + 1]; line++) {
        int cell = blocks.cells()[block][line - blocks.start()[block]];
        if (cell == StageTemplate.ADDED) {
          continue;
        }
        penalty[line] = tree.weight(node) * data.rowPenalty()[cell];
        boolean isFree = penalty[line] == 0 && data.rowPenalty()[cell] > 0;
        lower[line] = isFree ? -INFINITY : data.rowLower()[cell];
        upper[line] = isFree ? INFINITY : data.rowUpper()[cell];
        equality[line] = lower[line] == upper[line];
        kind[line] = isBudget[cell] ? LocalRows.BUDGET : LocalRows.GATHERED;
        int variable = defined.length == 0 ? -1 : base.rows().defined()[cell / base.steps()];
        if (variable >= 0) {
          defined[line] = part.variable(node, variable * base.steps() + cell % base.steps());
        }
      }
    }
    return new LocalRows(
        count,
        count,
        names(true),
        subsystems(true),
        kind,
        equality,
        lower,
        upper,
        penalty,
        defined);
  }

  /** By cell: the base's budget rows that stay within one subsystem of one node. */
  private boolean[] budgetRows() {
    boolean[] isBudget = new boolean[template.rows().stage().length];
    for (int cell = 0; cell < isBudget.length; cell++) {
      isBudget[cell] = base.rows().kind()[cell / base.steps()] == LocalRows.BUDGET;
    }
    StageTemplate.visitCoefficients(
        base,
        base.current(),
        (cell, row, value) ->
            isBudget[row] &=
                !shared[cell]
                    && template.variables().stage()[cell] == template.rows().stage()[row]);
    return isBudget;
  }

  /** Visits the coefficients of the own rows. */
  void visitCoefficients(NodeTermVisitor visitor) {
    int[] ofVariable = template.variables().stage();
    int[] ofRow = template.rows().stage();
    for (int block = 0; block < part.rows().count(); block++) {
      if (part.rows().cells()[block].length == 0) {
        continue;
      }
      int node = part.rows().node(block);
      int stage = tree.stage(node);
      int[] path =
          IntStream.rangeClosed(0, stage).map(earlier -> tree.ancestor(node, earlier)).toArray();
      SparseMatrix current =
          block == 0
              ? base.current()
              : base.overrides().coefficients().applyTo(base.current(), node);
      StageTemplate.visitCoefficients(
          base,
          current,
          (cell, row, value) -> {
            if (ofRow[row] == stage && value != 0) {
              visitor.visit(part.row(node, row), path[ofVariable[cell]], cell, value);
            }
          });
      if (block > 0 && tree.hasTail()) {
        visitTail(node, visitor);
      }
    }
  }

  private void visitTail(int node, NodeTermVisitor visitor) {
    int row = part.row(node, StageTemplate.ADDED);
    double[] linear =
        base.overrides()
            .byStep(base.variables().linear(), ScenarioOverrides.Field.LINEAR, node, base.steps());
    for (int cell = 0; cell < linear.length; cell++) {
      boolean atRoot = template.variables().stage()[cell] == 0;
      double cost = linear[cell] - (atRoot ? template.root().linear()[cell] : 0);
      if (cost != 0) {
        visitor.visit(row, atRoot ? ScenarioTree.ROOT : node, cell, cost);
      }
    }
    visitor.visit(row, ScenarioTree.ROOT, StageTemplate.ADDED, -1);
    visitor.visit(row, node, StageTemplate.ADDED, -1);
  }

  /**
   * Visits each variable's cross terms with those of its own node and its ancestors, with that
   * node's weight.
   */
  void visitCrossTerms(NodeTermVisitor visitor) {
    SparseMatrix cross = base.cross();
    int[] stage = template.variables().stage();
    for (int line = 0; cross.entries() > 0 && line < part.variables().lines(); line++) {
      int node = part.variables().node(part.variables().blockOf(line));
      int cell = part.variables().cellOf(line);
      for (int e = cross.start()[cell]; tree.weight(node) > 0 && e < cross.start()[cell + 1]; e++) {
        int other = cross.index()[e];
        if (stage[other] <= stage[cell]) {
          visitor.visit(
              line, tree.ancestor(node, stage[other]), other, tree.weight(node) * cross.value()[e]);
        }
      }
    }
  }

  /** Both triangles of the cross terms among the variables held. */
  SparseMatrix crossTerms() {
    SparseMatrix cross =
        SparseMatrix.of(
            part.variables().lines(),
            entries ->
                visitCrossTerms(
                    (line, node, cell, value) -> {
                      int other = part.variable(node, cell);
                      if (other >= 0) {
                        entries.accept(line, other, value);
                      }
                      if (other >= 0
                          && part.variables().blockOf(other) != part.variables().blockOf(line)) {
                        entries.accept(other, line, value);
                      }
                    }));
    SparseIndexSorter.sort(cross.start(), cross.index(), cross.value());
    return cross;
  }

  /** The warm start of the one scenario, if the nodes have any. */
  Map<Integer, PrimalDualPoint> starts() {
    return base.starts().isEmpty()
        ? Map.of()
        : Map.of(0, new PrimalDualPoint(start(false), start(true)));
  }

  private double[] start(boolean ofRows) {
    TreePart.NodeBlocks blocks = part.blocks(ofRows);
    double[] start = new double[blocks.lines()];
    for (int block = 0, line = 0; block < blocks.count(); block++) {
      PrimalDualPoint point = base.starts().get(blocks.node(block));
      for (int cell : blocks.cells()[block]) {
        start[line++] =
            point == null || cell == StageTemplate.ADDED
                ? Double.NaN
                : (ofRows ? point.prices() : point.values())[cell];
      }
    }
    return start;
  }
}
