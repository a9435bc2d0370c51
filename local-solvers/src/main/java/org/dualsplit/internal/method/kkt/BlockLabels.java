package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.math.kernel.LaneKernels;
import org.dualsplit.internal.util.PackedInts;

/**
 * Sorts a worker's variables and rows into blocks, such as scenarios, that meet only in shared or
 * long rows and columns. Blocks with the same pattern are of one kind. They are compared as they
 * were before presolve, since that removes different parts from each.
 *
 * @param block by column of the {@link KktPart} and then by row held; −1 outside the blocks
 * @param key the same way, its number in its block: the variables first, then the rows
 * @param kind by block
 * @param shapes by kind
 */
public record BlockLabels(int[] block, int[] key, int[] kind, List<BlockShape> shapes)
    implements Serializable {
  /** A variable with more coefficients than this ties blocks together, and is in none. */
  public static final int MAX_LENGTH = 300;

  static final BlockLabels NONE = new BlockLabels(new int[0], new int[0], new int[0], List.of());

  /**
   * A worker's columns before presolve.
   *
   * @param variableOrigin by home variable that is left, its column here; likewise {@code
   *     rowOrigin}
   */
  public record OriginalMatrix(
      SparseMatrix columns, int rows, int[] variableOrigin, int[] rowOrigin) {}

  /**
   * A block's sizes, and a hash of its pattern. Two patterns with one hash only waste some room.
   */
  record BlockShape(int variables, int rows, long hash) implements Serializable {}

  static BlockLabels of(KktPart part, OriginalMatrix original) {
    int variables = original.columns.lines();
    boolean[] ties = findTies(part, original);
    int[] block = findBlocks(original, ties);
    int blocks = Arrays.stream(block).max().orElse(-1) + 1;
    if (blocks < LaneKernels.LANES) {
      return NONE;
    }
    int[] key = new int[block.length];
    int[] keys = new int[blocks];
    number(block, 0, variables, key, keys);
    int[] variableKeys = keys.clone();
    number(block, variables, block.length, key, keys);
    long[] hash = new long[blocks];
    original.columns.forEachEntry(
        (j, row, value) -> {
          if (block[j] >= 0 && block[variables + row] >= 0) {
            hash[block[j]] += HashCommon.mix(PackedInts.pair(key[j], key[variables + row]));
          }
        });
    Map<BlockShape, Integer> kinds = new LinkedHashMap<>();
    int[] kind = new int[blocks];
    Arrays.setAll(
        kind,
        b ->
            kinds.computeIfAbsent(
                new BlockShape(variableKeys[b], keys[b] - variableKeys[b], hash[b]),
                shape -> kinds.size()));
    int columns = part.nodeOfVariable().length;
    BlockLabels labels =
        new BlockLabels(
            new int[columns + part.heldRows()],
            new int[columns + part.heldRows()],
            kind,
            List.copyOf(kinds.keySet()));
    Arrays.fill(labels.block, -1);
    for (int k = 0; k < part.home() + part.ownRows(); k++) {
      int row = k - part.home();
      int origin = row < 0 ? original.variableOrigin[k] : variables + original.rowOrigin[row];
      labels.block[row < 0 ? k : columns + row] = block[origin];
      labels.key[row < 0 ? k : columns + row] = key[origin];
    }
    return labels;
  }

  private static void number(int[] block, int from, int to, int[] key, int[] keysOfBlock) {
    for (int k = from; k < to; k++) {
      key[k] = block[k] < 0 ? -1 : keysOfBlock[block[k]]++;
    }
  }

  /** By original variable and then row: it is long, is shared, or has cross terms. */
  private static boolean[] findTies(KktPart part, OriginalMatrix original) {
    SparseMatrix columns = original.columns;
    int variables = columns.lines();
    boolean[] ties = new boolean[variables + original.rows];
    int[] rowLength = new int[original.rows];
    for (int j = 0; j < variables; j++) {
      ties[j] = columns.length(j) > MAX_LENGTH;
    }
    // Where there are more blocks than each has coefficients, this parts their rows from the ties.
    double longestRow = Math.sqrt(columns.entries());
    for (int e = 0; e < columns.entries(); e++) {
      ties[variables + columns.index()[e]] = ++rowLength[columns.index()[e]] > longestRow;
    }
    for (int j = 0; j < part.home(); j++) {
      int node = part.nodeOfVariable()[j];
      ties[original.variableOrigin[j]] |=
          node >= 0 && (part.sharedId()[node] >= 0 || part.cross().length(j) > 0);
    }
    for (int row = 0; row < original.rowOrigin.length; row++) {
      ties[variables + original.rowOrigin[row]] |=
          row >= part.ownRows() || part.sharedId()[row] >= 0;
    }
    return ties;
  }

  /** The connected components without the ties, of those that have a variable and a row. */
  private static int[] findBlocks(OriginalMatrix original, boolean[] ties) {
    int variables = original.columns.lines();
    UnionFind sets = new UnionFind(new long[original.rows]);
    int[] rowOfVariable = new int[variables];
    Arrays.fill(rowOfVariable, -1);
    original.columns.forEachEntry(
        (j, row, value) -> {
          if (!ties[j] && !ties[variables + row]) {
            rowOfVariable[j] = rowOfVariable[j] < 0 ? row : rowOfVariable[j];
            sets.union(rowOfVariable[j], row, 0);
          }
        });
    int[] root = sets.roots();
    int[] blockOfRoot = new int[root.length];
    Arrays.fill(blockOfRoot, -1);
    int[] block = new int[ties.length];
    for (int k = 0, blocks = 0; k < block.length; k++) {
      int row = k < variables ? rowOfVariable[k] : k - variables;
      if (k < variables && row >= 0 && blockOfRoot[root[row]] < 0) {
        blockOfRoot[root[row]] = blocks++;
      }
      block[k] = row < 0 ? -1 : blockOfRoot[root[row]];
    }
    return block;
  }
}
