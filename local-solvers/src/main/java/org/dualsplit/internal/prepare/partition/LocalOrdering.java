package org.dualsplit.internal.prepare.partition;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Orders the variables or the rows that a partition received in several messages, and gathers their
 * attributes in that order.
 */
final class LocalOrdering {
  /** Items are ordered by group, then by their subsystem's rank, then by name. */
  @FunctionalInterface
  interface Grouping {
    int group(int message, int item);
  }

  final List<EntityBlock> messages;

  /** For each message and item in it, the item's index in the local problem. */
  final int[][] position;

  private final int[] order;
  private final int[] groupStart;
  private final double[] zeros;

  LocalOrdering(List<EntityBlock> messages, int groups, Grouping grouping) {
    this.messages = messages;
    long[] keys = new long[messages.stream().mapToInt(EntityBlock::size).sum()];
    int[] group = new int[keys.length];
    groupStart = new int[groups + 1];
    for (int m = 0, at = 0; m < messages.size(); m++) {
      EntityBlock block = messages.get(m);
      for (int k = 0; k < block.size(); k++, at++) {
        group[at] = grouping.group(m, k);
        // States precede the rest.
        keys[at] =
            block.rank()[k] << 1 | (block.attributes().role(k) == VariableRole.STATE ? 0 : 1);
        groupStart[group[at] + 1]++;
      }
    }
    PrimitiveArrays.prefixSum(groupStart);
    // Messages arrive in name order, and both sorts are stable.
    order = new int[keys.length];
    int[] next = groupStart.clone();
    for (int item : PrimitiveArrays.sortedIndices(keys)) {
      order[next[group[item]]++] = item;
    }
    int[] all = PrimitiveArrays.inversePermutation(order);
    position = new int[messages.size()][];
    for (int m = 0, at = 0; m < position.length; at += position[m++].length) {
      position[m] = Arrays.copyOfRange(all, at, at + messages.get(m).size());
    }
    zeros = new double[order.length];
  }

  int size() {
    return order.length;
  }

  int start(int group) {
    return groupStart[group];
  }

  PackedNames names() {
    return PackedNamesBuilder.select(
        PackedNamesBuilder.concat(
            messages.stream().map(entities -> entities.attributes().names()).toList()),
        order);
  }

  Map<String, PackedNames> userColumns() {
    return AttributeTable.select(
        AttributeTable.concatUserColumns(messages.stream().map(EntityBlock::attributes).toList()),
        order);
  }

  long[] longs(Function<EntityBlock, long[]> which) {
    long[] values = new long[size()];
    for (int m = 0; m < position.length; m++) {
      long[] given = which.apply(messages.get(m));
      for (int k = 0; k < given.length; k++) {
        values[position[m][k]] = given[k];
      }
    }
    return values;
  }

  /** The ordinal of each item's {@link VariableRole}. */
  byte[] roles() {
    double[] ordinals = column(AttributeTable.ROLE, 0);
    byte[] roles = new byte[size()];
    for (int i = 0; i < roles.length; i++) {
      roles[i] = (byte) ordinals[i];
    }
    return roles;
  }

  /** A column with its blanks filled. Columns of zeros share one array. */
  double[] column(Column column, double blank) {
    return column(column, blank == 0 ? zeros : PrimitiveArrays.filledDoubles(size(), blank));
  }

  /**
   * The same with a default for each item. Returns {@code blanks} itself if no cell differs from
   * it.
   */
  double[] column(Column column, double[] blanks) {
    double[] values = blanks;
    for (int m = 0; m < position.length; m++) {
      double[] cells = messages.get(m).attributes().cells(column);
      int[] places = position[m];
      int stride = cells.length == 1 ? 0 : 1;
      boolean blank = stride == 0 && Double.isNaN(cells[0]);
      for (int k = 0; !blank && k < places.length; k++) {
        double cell = cells[stride * k];
        if (!Double.isNaN(cell) && cell != blanks[places[k]]) {
          values = values == blanks ? blanks.clone() : values;
          values[places[k]] = cell;
        }
      }
    }
    return values;
  }

  /** Joins one matrix from each message, with keys numbered by {@code index}. */
  SparseMatrix matrix(List<KeyedSparseMatrix> matrices, LongIndex index) {
    int[] start = new int[size() + 1];
    for (int m = 0; m < position.length; m++) {
      for (int k = 0; k < position[m].length; k++) {
        start[position[m][k] + 1] = matrices.get(m).length(k);
      }
    }
    PrimitiveArrays.prefixSum(start);
    int[] indices = new int[start[size()]];
    double[] values = new double[indices.length];
    for (int m = 0; m < position.length; m++) {
      KeyedSparseMatrix keyed = matrices.get(m);
      int[] local = index.find(keyed.keys());
      double[] value = keyed.values()[0];
      for (int k = 0; k < position[m].length; k++) {
        for (int e = keyed.from(k), at = start[position[m][k]]; e < keyed.to(k); e++, at++) {
          indices[at] = local[keyed.index()[e]];
          values[at] = value[e];
        }
      }
    }
    SparseIndexSorter.sort(start, indices, values);
    return new SparseMatrix(start, indices, values);
  }
}
