package org.dualsplit.internal.partition;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.packed.LineSorter;
import org.dualsplit.internal.packed.LongIndex;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;

/** The order of the variables or the rows that reached a partition in several letters. */
final class Layout {
  /** Lines are ordered by group, then by their subsystem's rank, then by name. */
  @FunctionalInterface
  interface Grouping {
    int group(int letter, int line);
  }

  final List<Cargo> letters;

  /** For each letter and line, its place in the share. */
  final int[][] position;

  private final int[] order;
  private final int[] groupStart;
  private final double[] zeros;

  Layout(List<Cargo> letters, int groups, Grouping grouping) {
    this.letters = letters;
    long[] rank = PrimitiveArrays.concat(letters.stream().map(Cargo::rank).toList());
    int[] group = new int[rank.length];
    boolean[] state = new boolean[rank.length];
    groupStart = new int[groups + 1];
    for (int l = 0, at = 0; l < letters.size(); l++) {
      for (int k = 0; k < letters.get(l).size(); k++, at++) {
        group[at] = grouping.group(l, k);
        state[at] = letters.get(l).sheet().isState(k);
        groupStart[group[at] + 1]++;
      }
    }
    PrimitiveArrays.prefixSum(groupStart);
    // Letters arrive in the order of their names, and the sort is stable. States precede inputs.
    order =
        PrimitiveArrays.sortedIndices(
            rank.length,
            (a, b) -> {
              if (group[a] != group[b]) {
                return group[a] - group[b];
              }
              return rank[a] != rank[b]
                  ? Long.compare(rank[a], rank[b])
                  : Boolean.compare(state[b], state[a]);
            });
    int[] all = PrimitiveArrays.inversePermutation(order);
    position = new int[letters.size()][];
    for (int l = 0, at = 0; l < position.length; at += position[l++].length) {
      position[l] = Arrays.copyOfRange(all, at, at + letters.get(l).size());
    }
    zeros = new double[order.length];
  }

  int size() {
    return order.length;
  }

  int start(int group) {
    return groupStart[group];
  }

  Names names() {
    return NameList.select(
        NameList.concat(letters.stream().map(cargo -> cargo.sheet().names()).toList()), order);
  }

  long[] longs(Function<Cargo, long[]> which) {
    long[] values = new long[size()];
    for (int l = 0; l < position.length; l++) {
      long[] given = which.apply(letters.get(l));
      for (int k = 0; k < given.length; k++) {
        values[position[l][k]] = given[k];
      }
    }
    return values;
  }

  /** A column with its blanks filled. Columns of zeros share one array. */
  double[] column(Column column, double blank) {
    return column(column, blank == 0 ? zeros : PrimitiveArrays.filledDoubles(size(), blank));
  }

  /** The same with a value for each blank; {@code blanks} itself where the column adds nothing. */
  double[] column(Column column, double[] blanks) {
    double[] values = blanks;
    for (int l = 0; l < position.length; l++) {
      double[] cells = letters.get(l).sheet().cells(column);
      int[] places = position[l];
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

  /** One relation a letter as a matrix by line, with keys numbered by {@code index}. */
  Sparse matrix(List<Relation> relations, LongIndex index, double factor) {
    int[] start = new int[size() + 1];
    for (int l = 0; l < position.length; l++) {
      for (int k = 0; k < position[l].length; k++) {
        start[position[l][k] + 1] = relations.get(l).length(k);
      }
    }
    PrimitiveArrays.prefixSum(start);
    int[] indices = new int[start[size()]];
    double[] values = new double[indices.length];
    for (int l = 0; l < position.length; l++) {
      Relation relation = relations.get(l);
      int[] local = index.find(relation.keys());
      double[] value = relation.values()[0];
      for (int k = 0; k < position[l].length; k++) {
        for (int e = relation.from(k), at = start[position[l][k]]; e < relation.to(k); e++, at++) {
          indices[at] = local[relation.index()[e]];
          values[at] = factor * value[e];
        }
      }
    }
    LineSorter.sort(start, indices, values);
    return new Sparse(start, indices, values);
  }
}
