package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A symbolic factor cut into pieces that different workers can hold. Whole subtrees of the
 * elimination tree come first, and need nothing from each other. The separators above them are cut
 * where the tree branches, and a large one again into panels of columns.
 *
 * @param place each node's position. A piece has the columns of adjacent positions.
 */
public record FactorSplit(int[] place, List<Piece> pieces) {
  /**
   * The columns from position {@code first} on, as a factor of its own whose nodes are in order.
   *
   * @param heldPositions the later positions in which they have rows
   * @param level 1 where no other piece updates this one, else 1 more than the highest that does
   */
  public record Piece(SymbolicFactor shape, int first, int[] heldPositions, int level)
      implements Serializable {
    /** The pattern of what the piece takes from later ones, over its held nodes. */
    public SparsityPattern complement() {
      SparsityPattern pattern = new SparsityPattern(heldPositions.length);
      for (int[] below : shape.below()) {
        // A supernode's held rows are among its parent's, so only the roots count.
        if (below.length > 0 && below[0] >= shape.firstHeld()) {
          pattern.addClique(
              Arrays.stream(below).map(row -> row - shape.firstHeld()).toArray(), below.length);
        }
      }
      return pattern;
    }
  }

  /** One piece. */
  public static FactorSplit whole(SymbolicFactor shape) {
    SymbolicFactor inOrder =
        new SymbolicFactor(
            PrimitiveArrays.range(shape.size()),
            shape.size(),
            shape.first(),
            shape.below(),
            shape.entries(),
            shape.flops());
    return new FactorSplit(shape.place(), List.of(new Piece(inOrder, 0, new int[0], 1)));
  }

  /** Pieces with about this share each of the entries and the flops, taken together. */
  public static FactorSplit of(SymbolicFactor shape, double share) {
    int count = shape.count();
    int[] supernodeAt = shape.supernodeAt();
    int[] parent = new int[count];
    double[] own = new double[count];
    double[] subtree = new double[count];
    int[] largeChildren = new int[count];
    for (int s = 0; s < count; s++) {
      int[] below = shape.below()[s];
      parent[s] = below.length == 0 ? -1 : supernodeAt[below[0]];
      own[s] = (entries(shape, s) / shape.entries() + flops(shape, s) / shape.flops()) / 2;
      subtree[s] += own[s];
      if (parent[s] >= 0) {
        subtree[parent[s]] += subtree[s];
        largeChildren[parent[s]] += subtree[s] > share ? 1 : 0;
      }
    }
    IntPredicate isLarge = s -> s < 0 || subtree[s] > share;
    int[] order =
        IntStream.concat(
                IntStream.range(0, count).filter(isLarge.negate()),
                IntStream.range(0, count).filter(isLarge))
            .toArray();
    int[] moved = new int[shape.size()];
    for (int k = 0, next = 0; k < count; k++) {
      for (int j = shape.first()[order[k]]; j < shape.first()[order[k] + 1]; j++) {
        moved[j] = next++;
      }
    }
    List<Piece> pieces = new ArrayList<>();
    int[] levelBelow = new int[shape.size()];
    double sum = 0;
    for (int k = 0, from = 0; k < count; k++) {
      int s = order[k];
      int next = k + 1 < count ? order[k + 1] : -1;
      sum += own[s];
      boolean ends =
          isLarge.test(s)
              ? next < 0 || sum >= share || parent[s] != next || largeChildren[next] > 1
              : isLarge.test(parent[s]) && (sum >= share || isLarge.test(next));
      if (ends) {
        pieces.add(piece(shape, Arrays.copyOfRange(order, from, k + 1), moved, levelBelow));
        from = k + 1;
        sum = 0;
      }
    }
    return new FactorSplit(PrimitiveArrays.select(moved, shape.place()), pieces);
  }

  private static double entries(SymbolicFactor shape, int s) {
    double width = shape.first()[s + 1] - shape.first()[s];
    return width * (width + shape.below()[s].length);
  }

  private static double flops(SymbolicFactor shape, int s) {
    return SymbolicFactor.flops(shape.first()[s + 1] - shape.first()[s], shape.below()[s].length);
  }

  /**
   * A supernode's rows are its ancestors, so they still ascend once they have moved.
   *
   * @param moved by position, its new one
   * @param levelBelow by new position, the highest level so far that updates it
   */
  private static Piece piece(
      SymbolicFactor shape, int[] supernodes, int[] moved, int[] levelBelow) {
    int start = moved[shape.first()[supernodes[0]]];
    int[] first = new int[supernodes.length + 1];
    BitSet rows = new BitSet();
    double entries = 0;
    double flops = 0;
    for (int k = 0; k < supernodes.length; k++) {
      int s = supernodes[k];
      first[k + 1] = first[k] + shape.first()[s + 1] - shape.first()[s];
      entries += entries(shape, s);
      flops += flops(shape, s);
      for (int row : shape.below()[s]) {
        rows.set(moved[row]);
      }
    }
    int columns = first[supernodes.length];
    rows.clear(0, start + columns);
    int[] held = rows.stream().toArray();
    IntUnaryOperator number =
        row -> row < start + columns ? row - start : columns + Arrays.binarySearch(held, row);
    int[][] below = new int[supernodes.length][];
    Arrays.setAll(
        below,
        k ->
            Arrays.stream(shape.below()[supernodes[k]])
                .map(row -> moved[row])
                .map(number)
                .toArray());
    int level = 1 + Arrays.stream(levelBelow, start, start + columns).max().orElse(0);
    for (int row : held) {
      levelBelow[row] = Math.max(levelBelow[row], level);
    }
    return new Piece(
        new SymbolicFactor(
            PrimitiveArrays.range(columns + held.length), columns, first, below, entries, flops),
        start,
        held,
        level);
  }
}
