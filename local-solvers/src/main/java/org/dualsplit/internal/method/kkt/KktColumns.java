package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The columns of a worker's home variables, from which a {@link KktSystem} is made.
 *
 * @param columns by variable, over the own rows, the ghosts and the proxies. A column's rows are in
 *     no particular order.
 * @param cross by variable, the Hessian's entries off the diagonal
 * @param kept by variable: it is a node of the system. Those with cross terms or pieces must be.
 * @param clique by variable, a number that it shares with columns of nearly the same rows; or empty
 */
public record KktColumns(
    SparseMatrix columns, SparseMatrix cross, boolean[] kept, int[] clique, GhostRouting routes)
    implements Serializable {
  /** Columns that each make a clique of their own. */
  public KktColumns(SparseMatrix columns, SparseMatrix cross, boolean[] kept, GhostRouting routes) {
    this(columns, cross, kept, new int[0], routes);
  }

  /**
   * The columns of a problem's home variables at each step, and then those of A Z for each dense
   * block Z Zᵀ whose variables are at home.
   *
   * @param rowNumber see {@link #numberRows}
   * @param isKept by variable and step. A split column that is not kept must have no weight, and
   *     loses its pieces.
   */
  public static KktColumns of(
      LocalProblem problem,
      int[] rowNumber,
      IntPredicate isKept,
      List<InverseHessian.DenseBlock> blocks) {
    int steps = problem.steps();
    int home = problem.variables().home();
    int cells = home * steps;
    int room =
        Math.multiplyExact(steps, problem.current().start()[home] + problem.lagged().start()[home]);
    IntArrayList start = IntArrayList.of(0);
    IntArrayList index = new IntArrayList(room);
    DoubleArrayList value = new DoubleArrayList(room);
    int firstProxy = problem.routes().firstProxy() * steps;
    ElementIterator.CoefficientVisitor append =
        (row, coefficient) -> {
          int column = start.size() - 1;
          if (rowNumber[row] >= 0 && (row < firstProxy || column >= cells || isKept.test(column))) {
            index.add(rowNumber[row]);
            value.add(coefficient);
          }
        };
    for (int cell = 0; cell < cells; cell++) {
      ElementIterator.forEachEntry(problem, cell, append);
      start.add(index.size());
    }
    new ElementIterator(problem)
        .forEachBlock(
            blocks,
            j -> j < home,
            element -> {
              for (int c = 0; c < element.width; c++) {
                for (int i = 0; i < element.height; i++) {
                  append.accept(element.rows[i], element.columns[c * element.height + i]);
                }
                start.add(index.size());
              }
            });
    SparseMatrix columns = new SparseMatrix(start.toIntArray(), index.elements(), value.elements());
    GhostRouting routes = routes(problem, rowNumber);
    boolean[] kept = new boolean[columns.lines()];
    for (int column = 0; column < kept.length; column++) {
      kept[column] = column < cells ? isKept.test(column) : routes.isSplit(columns, column);
    }
    return new KktColumns(columns, SparseMatrix.empty(kept.length), kept, cliques(problem), routes);
  }

  /** A subsystem's dynamics are dense blocks. As cliques, their rows are ordered as one node. */
  private static int[] cliques(LocalProblem problem) {
    int steps = problem.steps();
    int home = problem.variables().home();
    int[] first = new int[home];
    new ElementIterator(problem)
        .forEachPattern(
            new InverseHessian(new double[0], List.of()),
            j -> j < home,
            element -> first[element.variable] = element.variable);
    Arrays.parallelPrefix(first, Math::max);
    return IntStream.range(0, home * steps)
        .map(cell -> first[cell / steps] * steps + cell % steps)
        .toArray();
  }

  /**
   * By row and step, its number among those that take part, or −1. A row's owner and the holders of
   * its ghosts must agree on whether it does. All proxies must, unless no row of a piece does.
   */
  public static int[] numberRows(LocalProblem problem, IntPredicate takesPart) {
    int[] number = new int[problem.rows().count() * problem.steps()];
    for (int cell = 0, next = 0; cell < number.length; cell++) {
      number[cell] = takesPart.test(cell / problem.steps()) ? next++ : -1;
    }
    return number;
  }

  private static GhostRouting routes(LocalProblem problem, int[] rowNumber) {
    int steps = problem.steps();
    int[][] exports =
        IntStream.range(0, problem.routes().exports().length)
            .mapToObj(
                holder ->
                    Arrays.stream(problem.routes().exportedCells(holder, steps))
                        .map(cell -> rowNumber[cell])
                        .filter(row -> row >= 0)
                        .toArray())
            .toArray(int[][]::new);
    int[] before = new int[rowNumber.length + 1];
    Arrays.setAll(before, cell -> cell > 0 && rowNumber[cell - 1] >= 0 ? 1 : 0);
    PrimitiveArrays.prefixSum(before);
    boolean hasProxies =
        problem.routes().pieces().proxies() == 0 || rowNumber[rowNumber.length - 1] >= 0;
    return new GhostRouting(
        exports,
        Arrays.stream(problem.routes().ghostStart()).map(row -> before[row * steps]).toArray(),
        hasProxies
            ? problem.routes().pieces().overSteps(steps, cell -> rowNumber[cell])
            : ColumnPieces.none(exports.length));
  }

  public KktColumns withCross(SparseMatrix terms) {
    return new KktColumns(columns, terms, kept, clique, routes);
  }

  int ownRows() {
    return routes.ghostStart()[0];
  }

  int heldRows() {
    return routes.heldRows();
  }
}
