package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.method.kkt.ComplementTerm;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A worker's term of the matrix that is factored at each step. Most variables are eliminated
 * beforehand, which leaves A W Aᵀ + Δ on the rows. The kept ones, whose columns would fill that
 * matrix or which have cross terms, are nodes of their own, with negative pivots.
 */
final class NormalEquations implements SparseCholesky.ColumnSource, SizedState {
  private static final long serialVersionUID = 1;

  private final DistributedFactor factor;
  private final int[] place;
  private final int[] nodeOfVariable;

  /** By variable, its entries in ascending order of position; empty for a kept one. */
  private final SparseMatrix sorted;

  /** The row at position p has terms rowStart[p] up to rowStart[p + 1]. */
  private final int[] rowStart;

  // By term: its variable, and its entry in sorted.
  private final int[] termVariable;
  private final int[] termEntry;

  /** By position, the kept variables' entries under the diagonal. */
  private final SparseMatrix keptEntries;

  /** W: the inverse of each eliminated variable's diagonal entry, and 0 for a kept one. */
  final double[] weight;

  /** By position, what is added on the diagonal. */
  private final double[] diagonal;

  NormalEquations(ScaledProblem problem, int[] nodeOfVariable, DistributedFactor factor) {
    this.factor = factor;
    this.nodeOfVariable = nodeOfVariable;
    place = factor.shape().place();
    int size = place.length;
    SparseMatrix columns = problem.columns;
    int[] start = new int[problem.variables + 1];
    int[] position = new int[columns.entries()];
    double[] value = new double[position.length];
    for (int j = 0, count = 0; j < problem.variables; j++) {
      for (int e = columns.start()[j]; !isKept(j) && e < columns.start()[j + 1]; e++) {
        position[count] = place[columns.index()[e]];
        value[count++] = columns.value()[e];
      }
      start[j + 1] = count;
    }
    SparseMatrix byPosition = new SparseMatrix(start, position, value).transpose(size);
    sorted = new SparseMatrix(start, position, value);
    rowStart = byPosition.start();
    termVariable = byPosition.index();
    termEntry = new int[termVariable.length];
    int[] next = start.clone();
    for (int p = 0; p < size; p++) {
      for (int term = rowStart[p]; term < rowStart[p + 1]; term++) {
        int e = next[termVariable[term]]++;
        termEntry[term] = e;
        position[e] = p;
        value[e] = byPosition.value()[term];
      }
    }
    keptEntries = keptEntries(problem);
    weight = new double[problem.variables];
    diagonal = new double[size];
  }

  /** Each variable's node, after those of the rows, or −1; empty where no variable is kept. */
  static int[] keptNodes(ScaledProblem problem, double maxColumnLength) {
    int[] nodes = new int[problem.variables];
    int next = problem.heldRows;
    for (int j = 0; j < nodes.length; j++) {
      boolean kept = problem.cross.length(j) > 0 || problem.columns.length(j) > maxColumnLength;
      nodes[j] = kept ? next++ : -1;
    }
    return next == problem.heldRows ? new int[0] : nodes;
  }

  static SparsityPattern pattern(ScaledProblem problem, int[] nodeOfVariable) {
    SparsityPattern pattern =
        new SparsityPattern(
            Math.max(problem.heldRows, Arrays.stream(nodeOfVariable).max().orElse(-1) + 1));
    SparseMatrix columns = problem.columns;
    for (int j = 0; j < problem.variables; j++) {
      if (nodeOfVariable.length == 0 || nodeOfVariable[j] < 0) {
        pattern.addClique(columns.index(), columns.start()[j], columns.length(j));
      }
    }
    forEachKeptEntry(
        problem, nodeOfVariable, (first, second, value) -> pattern.addEdge(first, second));
    return pattern;
  }

  private interface NodePairVisitor {
    void accept(int first, int second, double value);
  }

  private static void forEachKeptEntry(
      ScaledProblem problem, int[] nodeOfVariable, NodePairVisitor visitor) {
    SparseMatrix columns = problem.columns;
    SparseMatrix cross = problem.cross;
    for (int j = 0; j < nodeOfVariable.length; j++) {
      int node = nodeOfVariable[j];
      for (int e = columns.start()[j]; node >= 0 && e < columns.start()[j + 1]; e++) {
        visitor.accept(node, columns.index()[e], columns.value()[e]);
      }
      for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
        if (cross.index()[e] < j) {
          visitor.accept(node, nodeOfVariable[cross.index()[e]], -cross.value()[e]);
        }
      }
    }
  }

  private SparseMatrix keptEntries(ScaledProblem problem) {
    int[] start = new int[place.length + 1];
    forEachKeptEntry(
        problem,
        nodeOfVariable,
        (first, second, value) -> start[Math.min(place[first], place[second]) + 1]++);
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    SparseMatrix entries =
        new SparseMatrix(start, new int[start[place.length]], new double[start[place.length]]);
    forEachKeptEntry(
        problem,
        nodeOfVariable,
        (first, second, value) -> {
          int e = next[Math.min(place[first], place[second])]++;
          entries.index()[e] = Math.max(place[first], place[second]);
          entries.value()[e] = value;
        });
    return entries;
  }

  boolean isKept(int variable) {
    return nodeOfVariable.length > 0 && nodeOfVariable[variable] >= 0;
  }

  void setVariableDiagonal(int variable, double entry) {
    if (isKept(variable)) {
      diagonal[place[nodeOfVariable[variable]]] = -entry;
    } else {
      weight[variable] = 1 / entry;
    }
  }

  void setRowDiagonal(int ownRow, double entry) {
    diagonal[place[ownRow]] = entry;
  }

  /** A row's diagonal entry in this worker's term of A W Aᵀ. */
  double weightedSquare(int row) {
    int position = place[row];
    double sum = 0;
    for (int term = rowStart[position]; term < rowStart[position + 1]; term++) {
      double value = sorted.value()[termEntry[term]];
      sum += weight[termVariable[term]] * value * value;
    }
    return sum;
  }

  @Override
  public void addColumn(int position, double[] out, int at, int[] rowOf) {
    int[] start = sorted.start();
    int[] index = sorted.index();
    double[] value = sorted.value();
    for (int term = rowStart[position]; term < rowStart[position + 1]; term++) {
      int j = termVariable[term];
      int first = termEntry[term];
      double multiple = weight[j] * value[first];
      for (int e = first, end = start[j + 1]; e < end; e++) {
        out[at + rowOf[index[e]]] += multiple * value[e];
      }
    }
    for (int e = keptEntries.start()[position]; e < keptEntries.start()[position + 1]; e++) {
      out[at + rowOf[keptEntries.index()[e]]] += keptEntries.value()[e];
    }
    out[at + rowOf[position]] += diagonal[position];
  }

  DistributedFactor factor() {
    return factor;
  }

  /** This worker's term of the complement, once its own nodes have been eliminated. */
  ComplementTerm complementTerm() {
    return new ComplementTerm(factor, sorted, weight, diagonal);
  }

  @Override
  public long bytes() {
    return sorted.bytes()
        + keptEntries.bytes()
        + 8L * termEntry.length
        + 8L * weight.length
        + 12L * diagonal.length;
  }
}
