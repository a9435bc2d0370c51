package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.LaneKernels;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of a {@link KktPart} that are eliminated in lanes, before all else. Each kind is
 * ordered once, and leaves one dense term on its boundary. The rest of the part goes to the {@link
 * DistributedFactor}, in which the blocks have no nodes.
 */
public final class RepeatedBlocks implements SizedState {
  private static final long serialVersionUID = 1;

  public static final RepeatedBlocks NONE = new RepeatedBlocks(BlockLabels.NONE);

  private final BlockLabels labels;

  /** By kind; null where it is not in lanes. */
  private final @Nullable BlockPattern[] patternOfKind;

  /** By block, its number among those of its kind, or −1 where it is left out. */
  private final int[] member;

  /** Receives a coefficient of a block, with the keys of its variable and its row. */
  @FunctionalInterface
  private interface CoefficientOfBlock {
    void accept(
        BlockPattern pattern, int block, int column, int variableKey, int rowKey, double value);
  }

  private RepeatedBlocks(BlockLabels labels) {
    this.labels = labels;
    patternOfKind = new BlockPattern[labels.shapes().size()];
    member = new int[labels.kind().length];
  }

  public static RepeatedBlocks find(
      KktPart part, BlockLabels.OriginalMatrix original, Kernels kernels) {
    RepeatedBlocks found = new RepeatedBlocks(BlockLabels.of(part, original));
    if (found.member.length > 0) {
      found.chooseMembers(part);
      found.forEachCoefficient(
          part,
          (pattern, block, column, variable, row, value) ->
              pattern.add(variable, row, part.nodeOfVariable()[column] >= 0));
      found.patterns().forEach(pattern -> pattern.order(kernels));
      found.dropUnordered();
    }
    return found.patterns().isEmpty() ? NONE : found;
  }

  /** A variable outside the blocks that is no node would join the blocks of its rows. */
  private void chooseMembers(KktPart part) {
    int columns = part.nodeOfVariable().length;
    int[] block = labels.block();
    part.columns()
        .forEachEntry(
            (j, row, value) -> {
              if (block[j] < 0 && part.nodeOfVariable()[j] < 0 && block[columns + row] >= 0) {
                member[block[columns + row]] = -1;
              }
            });
    int[] count = new int[patternOfKind.length];
    Arrays.setAll(member, b -> member[b] < 0 ? -1 : count[labels.kind()[b]]++);
    for (int kind = 0; kind < count.length; kind++) {
      if (count[kind] >= LaneKernels.LANES) {
        patternOfKind[kind] = new BlockPattern(labels.shapes().get(kind), count[kind]);
      }
    }
  }

  /** Afterwards only what is in lanes has a block. */
  private void dropUnordered() {
    for (int kind = 0; kind < patternOfKind.length; kind++) {
      BlockPattern pattern = patternOfKind[kind];
      patternOfKind[kind] = pattern != null && pattern.isOrdered() ? pattern : null;
    }
    int[] block = labels.block();
    for (int k = 0; k < block.length; k++) {
      BlockPattern pattern = patternOf(block[k]);
      block[k] = pattern == null || pattern.position(labels.key()[k]) < 0 ? -1 : block[k];
    }
  }

  private @Nullable BlockPattern patternOf(int block) {
    return block < 0 || member[block] < 0 ? null : patternOfKind[labels.kind()[block]];
  }

  private void forEachCoefficient(KktPart part, CoefficientOfBlock visitor) {
    int columns = part.nodeOfVariable().length;
    int[] blockOf = labels.block();
    int[] key = labels.key();
    part.columns()
        .forEachEntry(
            (j, row, value) -> {
              int block = Math.max(blockOf[j], blockOf[columns + row]);
              BlockPattern pattern = patternOf(block);
              if (pattern != null) {
                visitor.accept(
                    pattern,
                    block,
                    j,
                    blockOf[j] < 0 ? pattern.keyOfBoundary(part.nodeOfVariable()[j], true) : key[j],
                    blockOf[columns + row] < 0
                        ? pattern.keyOfBoundary(row, false)
                        : key[columns + row],
                    value);
              }
            });
  }

  List<BlockPattern> patterns() {
    return Arrays.stream(patternOfKind)
        .filter(Objects::nonNull)
        .map(Objects::requireNonNull)
        .toList();
  }

  /** True for a column of the part, or for a row that is counted after those, that is in lanes. */
  boolean has(int index) {
    return index < labels.block().length && labels.block()[index] >= 0;
  }

  /** The part's nodes that are not in lanes, in ascending order. */
  int[] otherNodes(KktPart part) {
    int[] nodes = part.nodeOfVariable();
    return IntStream.concat(
            IntStream.range(0, part.heldRows()).filter(row -> !has(nodes.length + row)),
            IntStream.range(0, nodes.length)
                .filter(j -> nodes[j] >= 0 && !has(j))
                .map(j -> nodes[j]))
        .toArray();
  }

  /** The part without the coefficients that are in lanes. Its numbers stay. */
  KktPart rest(KktPart part) {
    int columns = part.nodeOfVariable().length;
    return member.length == 0
        ? part
        : part.withColumns(
            SparseMatrix.of(
                columns,
                visitor ->
                    part.columns()
                        .forEachEntry(
                            (j, row, value) -> {
                              if (!has(j) && !has(columns + row)) {
                                visitor.accept(j, row, value);
                              }
                            })));
  }

  /** What is left to order once the blocks are eliminated, on the {@link #otherNodes}. */
  SparsityPattern patternOfRest(KktPart part, int[] nodes) {
    SparsityPattern all = rest(part).pattern();
    if (member.length == 0) {
      return all;
    }
    patterns().forEach(kind -> all.addClique(kind.boundary.toIntArray(), kind.boundary.size()));
    SparsityPattern rest = new SparsityPattern(nodes.length);
    rest.addAll(all, spread(PrimitiveArrays.range(nodes.length), nodes, all.size()));
    return rest;
  }

  /**
   * By node of the part, what {@code numbers} gives for the other nodes, and −1 for those in lanes.
   */
  static int[] spread(int[] numbers, int[] otherNodes, int nodes) {
    int[] byNode = new int[nodes];
    Arrays.fill(byNode, -1);
    for (int k = 0; k < otherNodes.length; k++) {
      byNode[otherNodes[k]] = numbers[k];
    }
    return byNode;
  }

  /**
   * The lanes, with the coefficients of a part that has the pattern which they were found in.
   *
   * @param place by node of the part, its position in the factor of the rest
   */
  List<LaneSystem> load(KktPart part, int[] place) {
    if (member.length == 0) {
      return List.of();
    }
    LaneSystem[] systems = new LaneSystem[patternOfKind.length];
    for (int kind = 0; kind < systems.length; kind++) {
      BlockPattern pattern = patternOfKind[kind];
      if (pattern != null) {
        systems[kind] =
            new LaneSystem(
                pattern.elimination(),
                pattern.groups(),
                PrimitiveArrays.select(place, pattern.boundary.toIntArray()));
      }
    }
    forEachCoefficient(
        part,
        (pattern, block, column, variable, row, value) ->
            systems[labels.kind()[block]].addCoefficient(
                member[block], pattern.position(variable), pattern.position(row), value));
    for (int entity = 0; entity < part.home() + part.ownRows(); entity++) {
      int index =
          entity < part.home() ? entity : entity - part.home() + part.nodeOfVariable().length;
      int block = labels.block()[index];
      BlockPattern pattern = patternOf(block);
      if (pattern != null) {
        systems[labels.kind()[block]].setEntity(
            member[block], pattern.position(labels.key()[index]), entity);
      }
    }
    return Arrays.stream(systems).filter(Objects::nonNull).toList();
  }

  @Override
  public long bytes() {
    return 8L * (labels.block().length + member.length)
        + patterns().stream().mapToLong(BlockPattern::bytes).sum();
  }
}
