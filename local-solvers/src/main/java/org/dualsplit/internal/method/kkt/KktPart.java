package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * One worker's part of a {@link KktSystem}, once {@link SharedColumns} has sent the pieces of
 * shared variables' columns to the owners of their rows. The nodes are the own rows, the ghost rows
 * and the kept variables, in that order.
 *
 * @param columns those of the {@code home} variables, then the pieces of other workers' columns
 * @param nodeOfVariable by column; −1 for a variable that is eliminated beforehand
 * @param clique see {@link KktColumns}
 * @param sharedId by node, a problem-wide number where other workers have it too, else −1
 * @param rowHalo its ghosts are numbered from {@code ownRows}
 * @param variableHalo its ghosts are the pieces, numbered from 0
 */
public record KktPart(
    SparseMatrix columns,
    SparseMatrix cross,
    int home,
    int ownRows,
    int heldRows,
    int[] nodeOfVariable,
    int[] clique,
    long[] sharedId,
    HaloExchange rowHalo,
    HaloExchange variableHalo)
    implements SizedState {
  /** The part of a system that has no row or variable on another worker. */
  public static KktPart alone(KktColumns whole) {
    int[] nodes = numberKept(whole.kept(), 0, whole.heldRows());
    HaloExchange none = new HaloExchange(new GhostRouting(new int[0][], new int[1]));
    int size = Math.max(whole.heldRows(), Arrays.stream(nodes).max().orElse(-1) + 1);
    return new KktPart(
        whole.columns(),
        whole.cross(),
        nodes.length,
        whole.heldRows(),
        whole.heldRows(),
        nodes,
        whole.clique(),
        PrimitiveArrays.filledLongs(size, -1),
        none,
        none);
  }

  /** Gives nodes to the kept variables, and to so many more after them. */
  static int[] numberKept(boolean[] kept, int more, int firstNode) {
    int[] nodes = new int[kept.length + more];
    for (int j = 0, next = firstNode; j < nodes.length; j++) {
      nodes[j] = j >= kept.length || kept[j] ? next++ : -1;
    }
    return nodes;
  }

  KktPart withColumns(SparseMatrix fewer) {
    return new KktPart(
        fewer,
        cross,
        home,
        ownRows,
        heldRows,
        nodeOfVariable,
        clique,
        sharedId,
        rowHalo,
        variableHalo);
  }

  SparsityPattern pattern() {
    SparsityPattern pattern = new SparsityPattern(sharedId.length);
    int[] lastClique = new int[heldRows];
    int[] rows = new int[heldRows];
    for (int[] members : PrimitiveArrays.groups(clique, clique.length)) {
      int count = 0;
      for (int j : members) {
        for (int e = columns.start()[j]; nodeOfVariable[j] < 0 && e < columns.start()[j + 1]; e++) {
          int row = columns.index()[e];
          if (lastClique[row] != 1 + clique[j]) {
            lastClique[row] = 1 + clique[j];
            rows[count++] = row;
          }
        }
      }
      pattern.addClique(rows, count);
    }
    for (int j = clique.length; j < nodeOfVariable.length; j++) {
      if (nodeOfVariable[j] < 0) {
        pattern.addClique(columns.index(), columns.start()[j], columns.length(j));
      }
    }
    forEachKeptEntry((first, second, value) -> pattern.addEdge(first, second));
    return pattern;
  }

  /** Visits the entries off the diagonal that belong to kept variables, by their two nodes. */
  void forEachKeptEntry(SparseMatrix.EntryVisitor visitor) {
    for (int j = 0; j < nodeOfVariable.length; j++) {
      int node = nodeOfVariable[j];
      for (int e = columns.start()[j]; node >= 0 && e < columns.start()[j + 1]; e++) {
        visitor.accept(node, columns.index()[e], columns.value()[e]);
      }
    }
    for (int j = 0; j < home && cross.entries() > 0; j++) {
      for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
        if (cross.index()[e] < j) {
          visitor.accept(nodeOfVariable[j], nodeOfVariable[cross.index()[e]], -cross.value()[e]);
        }
      }
    }
  }

  @Override
  public long bytes() {
    return columns.bytes() + 4L * nodeOfVariable.length + 8L * sharedId.length;
  }
}
