package org.dualsplit.internal.prepare.tree;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.prepare.partition.PieceBuilder;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.TreePart;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;
import org.jspecify.annotations.Nullable;

/**
 * Builds one partition of a tree. In one exchange, the home of each variable learns of the rows
 * that other partitions have it in, or of the pieces of a long column.
 */
final class TreePartitionBuilder implements SizedState {
  private static final long serialVersionUID = 1;

  private final TreePart part;
  private final int[] firstNode;
  private final int[] rootHome;
  private final LocalRows own;
  private final int[][] exports;
  private final List<@Nullable ForeignRows> ghosts;

  /** Null on a lone partition. */
  private @Nullable PieceBuilder pieces;

  /**
   * One partition's rows that have variables of another, and those coefficients: by place among the
   * rows, node and cell.
   */
  private record ForeignRows(LocalRows rows, int[] row, int[] node, int[] cell, double[] value)
      implements Serializable {}

  /** Partition p holds nodes firstNode[p] to firstNode[p + 1]. */
  TreePartitionBuilder(StageTemplate template, ScenarioTree tree, int[] firstNode, int self) {
    this.firstNode = firstNode;
    int parts = firstNode.length - 1;
    boolean[] shared = NodeExpansion.sharedVariables(template);
    int[] ofRoot = template.variables().byStage()[0];
    boolean isSpread = !NodeExpansion.hasJoinedStages(template);
    rootHome = new int[shared.length];
    Arrays.stream(ofRoot)
        .forEach(
            cell ->
                rootHome[cell] =
                    shared[cell] && isSpread ? template.variables().position()[cell] % parts : 0);
    int[] rootVariables =
        Stream.of(
                Arrays.stream(ofRoot).filter(cell -> !shared[cell] && self == 0),
                Arrays.stream(ofRoot).filter(cell -> shared[cell] && rootHome[cell] == self),
                IntStream.of(StageTemplate.ADDED).filter(cell -> tree.hasTail() && self == 0))
            .flatMapToInt(cells -> cells)
            .toArray();
    part =
        new TreePart(
            template,
            tree,
            blocks(template.variables(), rootVariables, tree, self),
            blocks(
                template.rows(),
                self == 0 ? template.rows().byStage()[0] : new int[0],
                tree,
                self));
    own = new NodeExpansion(part).rows();
    exports = new int[parts][0];
    ghosts = new ArrayList<>(Collections.nCopies(parts, null));
  }

  private TreePart.NodeBlocks blocks(
      StageTemplate.StageCells all, int[] ofRoot, ScenarioTree tree, int self) {
    int[][] byStage = all.byStage().clone();
    if (tree.hasTail()) {
      byStage[1] =
          IntStream.concat(Arrays.stream(byStage[1]), IntStream.of(StageTemplate.ADDED)).toArray();
    }
    int[][] cells = new int[firstNode[self + 1] - firstNode[self] + 1][];
    Arrays.setAll(
        cells, block -> block == 0 ? ofRoot : byStage[tree.stage(firstNode[self] + block - 1)]);
    return TreePart.NodeBlocks.of(firstNode[self], cells, all.stage().length);
  }

  private int home(int node, int cell) {
    if (node == ScenarioTree.ROOT) {
      return cell == StageTemplate.ADDED ? 0 : rootHome[cell];
    }
    return PrimitiveArrays.rangeOf(firstNode, node);
  }

  private static long key(int node, int cell) {
    return PackedInts.pair(node - ScenarioTree.ROOT, cell - StageTemplate.ADDED);
  }

  private int variableOf(long key) {
    return part.variable(
        PackedInts.high(key) + ScenarioTree.ROOT, PackedInts.low(key) + StageTemplate.ADDED);
  }

  void sendForeignRows(Mailbox mailbox) {
    IntArrayList homes = new IntArrayList();
    IntArrayList rows = new IntArrayList();
    IntArrayList nodes = new IntArrayList();
    IntArrayList cells = new IntArrayList();
    DoubleArrayList values = new DoubleArrayList();
    Long2IntOpenHashMap lengths = new Long2IntOpenHashMap();
    new NodeExpansion(part)
        .visitCoefficients(
            (row, node, cell, value) -> {
              if (part.variable(node, cell) < 0) {
                own.kind()[row] = LocalRows.SUMMED;
                homes.add(home(node, cell));
                rows.add(row);
                nodes.add(node);
                cells.add(cell);
                values.add(value);
                lengths.addTo(key(node, cell), 1);
              }
            });
    // A column is taken to be as long on every partition as it is here.
    int[] inPieces =
        IntStream.range(0, rows.size())
            .filter(
                k ->
                    (long) lengths.get(key(nodes.getInt(k), cells.getInt(k))) * exports.length
                        > ColumnPieces.MAX_WHOLE_LENGTH)
            .toArray();
    pieces =
        new PieceBuilder(
            mailbox.self(),
            exports.length,
            visitor -> {
              for (int k : inPieces) {
                visitor.visit(
                    homes.getInt(k),
                    key(nodes.getInt(k), cells.getInt(k)),
                    false,
                    rows.getInt(k),
                    values.getDouble(k));
              }
            });
    pieces.sendRequests(own, mailbox);
    Arrays.stream(inPieces).forEach(k -> homes.set(k, -1));
    int[][] byHome = PrimitiveArrays.groups(homes.toIntArray(), exports.length);
    for (int home = 0; home < byHome.length; home++) {
      int[] terms = byHome[home];
      int[] ofTerm = PrimitiveArrays.select(rows.elements(), terms);
      int[] exported =
          Arrays.stream(
                  PrimitiveArrays.sortedDistinct(
                      List.of(Arrays.stream(ofTerm).asLongStream().toArray())))
              .mapToInt(row -> (int) row)
              .toArray();
      exports[home] = exported;
      Arrays.setAll(ofTerm, k -> Arrays.binarySearch(exported, ofTerm[k]));
      if (terms.length > 0) {
        mailbox.send(
            home,
            new ForeignRows(
                own.select(exported),
                ofTerm,
                PrimitiveArrays.select(nodes.elements(), terms),
                PrimitiveArrays.select(cells.elements(), terms),
                PrimitiveArrays.select(values.elements(), terms)));
      }
    }
  }

  void receiveForeignRows(Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof ForeignRows foreign) {
        ghosts.set(message.from(), foreign);
      }
    }
    Objects.requireNonNull(pieces).receiveRequests(mailbox);
  }

  LocalProblem build() {
    int[] ghostStart = new int[exports.length + 1];
    ghostStart[0] = own.count();
    List<LocalRows> received = new ArrayList<>();
    for (int from = 0; from < exports.length; from++) {
      ForeignRows foreign = ghosts.get(from);
      ghostStart[from + 1] = ghostStart[from] + (foreign == null ? 0 : foreign.rows.count());
      if (foreign != null) {
        received.add(foreign.rows);
      }
    }
    NodeExpansion nodes = new NodeExpansion(part);
    int count = part.variables().lines();
    SparseMatrix columns =
        SparseMatrix.of(
            count,
            entries -> {
              nodes.visitCoefficients(
                  (row, node, cell, value) -> {
                    int variable = part.variable(node, cell);
                    if (variable >= 0) {
                      entries.accept(variable, row, value);
                    }
                  });
              for (int from = 0; from < exports.length; from++) {
                ForeignRows foreign = ghosts.get(from);
                for (int k = 0; foreign != null && k < foreign.row.length; k++) {
                  entries.accept(
                      part.variable(foreign.node[k], foreign.cell[k]),
                      ghostStart[from] + foreign.row[k],
                      foreign.value[k]);
                }
              }
            });
    SparseIndexSorter.sort(columns.start(), columns.index(), columns.value());
    LocalProblem problem =
        new LocalProblem(
            1,
            nodes.variables(),
            own.withGhosts(received),
            columns,
            SparseMatrix.empty(count),
            nodes.crossTerms(),
            new GhostRouting(exports, ghostStart),
            ScenarioOverrides.none(1),
            nodes.starts(),
            new ResultLabels(Map.of(), Map.of(), part, new double[0], new double[0]));
    return pieces == null ? problem : pieces.addTo(problem, this::variableOf);
  }

  @Override
  public long bytes() {
    return 60L * own.count() + SizedState.bytesOf(pieces);
  }
}
