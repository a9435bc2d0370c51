package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A basis of A x = r, whose entities are the variables x and then the rows' activities r. Line i
 * gives one basic entity as a combination of the nonbasic ones. One more line gives the cost, and
 * so holds the reduced costs. All is in scaled units, in which no coefficient is much over 1.
 */
final class Tableau implements Serializable {
  private static final long serialVersionUID = 1;

  /** An entry this small is what rounding has left of a zero. */
  private static final double NEGLIGIBLE = 1e-13;

  private final SparseMatrix columns;

  /** By entity, a power of two: its written value over its value here. */
  final double[] scale;

  final double[][] lines;
  final double[] reducedCosts;

  /** The entity of each line, and of each column. */
  final int[] basic;

  final int[] nonbasic;

  /** The basis of all activities. */
  Tableau(SparseMatrix written, int rows) {
    int variables = written.lines();
    scale = scales(written, rows);
    columns =
        SparseMatrix.of(
            variables,
            visitor ->
                written.forEachEntry(
                    (j, row, value) ->
                        visitor.accept(j, row, value * scale[j] / scale[variables + row])));
    lines = new double[rows + 1][variables];
    columns.forEachEntry((j, row, value) -> lines[row][j] += value);
    reducedCosts = lines[rows];
    basic = IntStream.range(variables, variables + rows).toArray();
    nonbasic = PrimitiveArrays.range(variables);
  }

  /** A copy. */
  Tableau(Tableau other) {
    columns = other.columns;
    scale = other.scale;
    lines = Arrays.stream(other.lines).map(double[]::clone).toArray(double[][]::new);
    reducedCosts = lines[other.basic.length];
    basic = other.basic.clone();
    nonbasic = other.nonbasic.clone();
  }

  /** Takes the basis of another tableau of the same matrix. */
  void copyFrom(Tableau other) {
    for (int i = 0; i < lines.length; i++) {
      System.arraycopy(other.lines[i], 0, lines[i], 0, nonbasic.length);
    }
    System.arraycopy(other.basic, 0, basic, 0, basic.length);
    System.arraycopy(other.nonbasic, 0, nonbasic, 0, nonbasic.length);
  }

  /** Divides each row by its largest coefficient, and then each column. */
  private static double[] scales(SparseMatrix written, int rows) {
    int variables = written.lines();
    double[] largest = new double[variables + rows];
    written.forEachEntry(
        (j, row, value) ->
            largest[variables + row] = Math.max(largest[variables + row], Math.abs(value)));
    written.forEachEntry(
        (j, row, value) ->
            largest[j] =
                Math.max(largest[j], Math.abs(value) / powerOfTwo(largest[variables + row])));
    Arrays.setAll(
        largest, e -> e < variables ? 1 / powerOfTwo(largest[e]) : powerOfTwo(largest[e]));
    return largest;
  }

  private static double powerOfTwo(double size) {
    return size > 0 ? Math.scalb(1.0, Math.getExponent(size)) : 1;
  }

  /** Exchanges the entities of a line and a column. */
  void pivot(int line, int column) {
    double[] pivotLine = lines[line];
    double inverse = 1 / pivotLine[column];
    pivotLine[column] = -1;
    for (int j = 0; j < pivotLine.length; j++) {
      pivotLine[j] *= -inverse;
    }
    for (int i = 0; i < lines.length; i++) {
      double multiple = lines[i][column];
      if (i != line) {
        lines[i][column] = 0;
        if (i == basic.length || Math.abs(multiple) > NEGLIGIBLE) {
          add(multiple, pivotLine, lines[i]);
        }
      }
    }
    int leaving = basic[line];
    basic[line] = nonbasic[column];
    nonbasic[column] = leaving;
  }

  /** The compiler turns this loop into vector instructions. */
  private static void add(double multiple, double[] from, double[] to) {
    for (int j = 0; j < to.length; j++) {
      to[j] += multiple * from[j];
    }
  }

  /** Moves a nonbasic entity, and the basic ones with it. */
  void move(int column, double change, double[] values) {
    values[nonbasic[column]] += change;
    follow(column, change, values);
  }

  private void follow(int column, double change, double[] values) {
    for (int i = 0; change != 0 && i < basic.length; i++) {
      values[basic[i]] += lines[i][column] * change;
    }
  }

  /**
   * Corrects the basic values, whatever they are, so that A x = r. The residual comes from A
   * itself, so a second call removes the tableau's own rounding.
   */
  void solveForValues(double[] values) {
    int variables = nonbasic.length;
    double[] residual = new double[basic.length];
    for (int j = 0; j < variables; j++) {
      columns.addLine(j, -values[j], residual);
    }
    for (int entity : basic) {
      if (entity >= variables) {
        values[entity] = -residual[entity - variables];
      }
    }
    for (int j = 0; j < variables; j++) {
      int entity = nonbasic[j];
      if (entity >= variables) {
        follow(j, values[entity] + residual[entity - variables], values);
      }
    }
  }

  /**
   * Finds the reduced costs and the rows' prices. It corrects the prices that it is given, as
   * {@link #solveForValues} does the values.
   */
  void solveForPrices(double[] costs, double[] prices) {
    int variables = nonbasic.length;
    for (int j = 0; j < variables; j++) {
      reducedCosts[j] = pricedCost(nonbasic[j], costs, prices);
    }
    for (int i = 0; i < basic.length; i++) {
      double cost = pricedCost(basic[i], costs, prices);
      if (cost != 0) {
        add(cost, lines[i], reducedCosts);
      }
    }
    Arrays.fill(prices, 0);
    for (int j = 0; j < variables; j++) {
      if (nonbasic[j] >= variables) {
        prices[nonbasic[j] - variables] = reducedCosts[j];
      }
    }
  }

  /** Where A x = r, the cost c x is the same as (c − Aᵀy) x + y r. */
  private double pricedCost(int entity, double[] costs, double[] prices) {
    return entity < nonbasic.length
        ? costs[entity] - columns.dot(entity, prices, 1, 0)
        : prices[entity - nonbasic.length];
  }
}
