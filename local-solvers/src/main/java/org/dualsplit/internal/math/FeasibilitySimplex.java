package org.dualsplit.internal.math;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Finds an irreducible conflict among bounds on rows and variables by the dual simplex method.
 *
 * <p>Row i is the equation aᵢᵀx − sᵢ = 0, with its bounds on the slack sᵢ. A line of the tableau
 * gives one basic variable in terms of the nonbasic ones. If it is out of bounds and every nonbasic
 * variable in the line is at the bound that helps most, those bounds conflict. The nonbasic
 * variables are independent, so the rest can be met without any one of them.
 *
 * <p>A known proof of infeasibility guides the search, and need not be accurate. A row joins the
 * tableau only when those in it are met and it has the largest weighted violation, so the tableau
 * grows with the conflict and not with the problem.
 */
public final class FeasibilitySimplex {
  /** Twice the 300 rows that are promised, as some rows join and are then not needed. */
  private static final int MAX_ROWS = 600;

  /** Guards against cycling. A row takes a few iterations. */
  private static final int MAX_ITERATIONS = 15 * MAX_ROWS;

  /**
   * A sum that cancels to this fraction of its terms is rounding error. At 1e-12, real weights of
   * Netlib's refinery are lost.
   */
  private static final double ROUNDING = 1e-14;

  /** Violations count above these fractions of their terms, so a clear conflict is found first. */
  private static final double[] TOLERANCES = {1e-8, 3e-14};

  /** The least pivot, as a fraction of the largest that could be taken. */
  private static final double PIVOT_THRESHOLD = 1e-2;

  /** A pivot that cancels to this fraction of its terms has lost half its digits. */
  private static final double WEAK_PIVOT = 1e-8;

  private static final int SCALING_PASSES = 10;

  /**
   * The bounds of a row or variable.
   *
   * @param weight in the known proof: positive on the lower bound, negative on the upper
   */
  public record Bounds(double lower, double upper, double weight) implements Serializable {}

  public record SparseRow(Bounds bounds, int[] variables, double[] coefficients) {}

  /**
   * An irreducible conflict.
   *
   * @param weights by row, positive on the lower bound; the largest has size 1
   * @param bounds how many bounds of rows and variables take part
   */
  public record Proof(double[] weights, int bounds) {}

  /** The slack of row i is variable {@code firstSlack + i}, and the last entry of that row. */
  private final int firstSlack;

  private final int[][] index;
  private final double[][] entry;

  // By variable. All but scale itself are in the scaled units: written value = scale · value.
  private final double[] scale;
  private final double[] lower;
  private final double[] upper;
  private final double[] weight;
  private final double[] value;
  private final double[] reducedCost;

  /** By variable, the line in which it is basic, or −1. */
  private final int[] lineOf;

  /** The rows in the tableau, and their variables. */
  private final IntArrayList joinedRows = new IntArrayList();

  private final IntArrayList joinedVariables = new IntArrayList();
  private final boolean[] joined;

  /** By line, its basic variable and its row of the inverse basis, over the joined rows. */
  private final int[] basic;

  private final double[][] inverse;

  /** By variable, the tableau's line that was last computed, and the sizes of its terms. */
  private final double[] line;

  private final double[] lineSize;

  private int iterations;

  public FeasibilitySimplex(List<SparseRow> rows, List<Bounds> variables) {
    firstSlack = variables.size();
    int count = firstSlack + rows.size();
    index = new int[rows.size()][];
    entry = new double[rows.size()][];
    scale = geometricScales(rows, firstSlack);
    for (int i = 0; i < rows.size(); i++) {
      SparseRow row = rows.get(i);
      int length = row.variables.length;
      index[i] = Arrays.copyOf(row.variables, length + 1);
      entry[i] = new double[length + 1];
      for (int e = 0; e < length; e++) {
        entry[i][e] = row.coefficients[e] * scale[index[i][e]] / scale[firstSlack + i];
      }
      index[i][length] = firstSlack + i;
      entry[i][length] = -1;
    }
    lower = new double[count];
    upper = new double[count];
    weight = new double[count];
    value = new double[count];
    reducedCost = new double[count];
    // The costs only keep the pivots from cycling. They are random, so that ratios do not tie.
    Random random = new Random(0);
    for (int j = 0; j < count; j++) {
      Bounds bounds = j < firstSlack ? variables.get(j) : rows.get(j - firstSlack).bounds;
      lower[j] = bounds.lower / scale[j];
      upper[j] = bounds.upper / scale[j];
      weight[j] = bounds.weight * scale[j];
      double pressed = weight[j] > 0 ? lower[j] : upper[j];
      boolean atBound = j < firstSlack && weight[j] != 0 && Double.isFinite(pressed);
      value[j] = atBound ? pressed : Math.max(lower[j], Math.min(upper[j], 0));
      reducedCost[j] = atBound ? weight[j] * random.nextDouble(1, 2) : 0;
    }
    lineOf = new int[count];
    Arrays.fill(lineOf, -1);
    joined = new boolean[count];
    basic = new int[Math.min(MAX_ROWS, rows.size())];
    inverse = new double[basic.length][];
    line = new double[count];
    lineSize = new double[count];
  }

  /** Powers of 2 that bring the geometric mean of each row and each column near to 1. */
  private static double[] geometricScales(List<SparseRow> rows, int variables) {
    double[] exponent = new double[variables + rows.size()];
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
      double[] sum = new double[variables];
      int[] count = new int[variables];
      for (int i = 0; i < rows.size(); i++) {
        SparseRow row = rows.get(i);
        double mean = 0;
        for (int e = 0; e < row.variables.length; e++) {
          mean += Math.getExponent(row.coefficients[e]) + exponent[row.variables[e]];
        }
        mean /= Math.max(1, row.variables.length);
        exponent[variables + i] = mean;
        for (int e = 0; e < row.variables.length; e++) {
          sum[row.variables[e]] += mean - Math.getExponent(row.coefficients[e]);
          count[row.variables[e]]++;
        }
      }
      for (int j = 0; j < variables; j++) {
        exponent[j] = sum[j] / Math.max(1, count[j]);
      }
    }
    return Arrays.stream(exponent).map(each -> Math.scalb(1.0, (int) Math.round(each))).toArray();
  }

  /** Returns null where the bounds can be met, or a limit comes first. */
  public @Nullable Proof findConflict() {
    for (double tolerance : TOLERANCES) {
      Proof proof = findConflict(tolerance);
      if (proof != null) {
        return proof;
      }
    }
    return null;
  }

  /**
   * A line whose pivot would make the basis nearly singular waits until nothing else is violated.
   */
  private @Nullable Proof findConflict(double tolerance) {
    BitSet waiting = new BitSet();
    while (iterations++ < MAX_ITERATIONS) {
      int leaving = mostViolatedLine(tolerance, waiting);
      boolean forced = leaving < 0;
      if (forced) {
        int row = joinedRows.size() < MAX_ROWS ? mostViolatedRow(tolerance) : -1;
        if (row >= 0) {
          join(row);
          continue;
        }
        if (waiting.isEmpty()) {
          break;
        }
        leaving = waiting.nextSetBit(0);
      }
      int direction = value[basic[leaving]] < lower[basic[leaving]] ? 1 : -1;
      computeLine(leaving);
      int entering = ratioTest(direction);
      if (entering < 0) {
        return proof(direction);
      }
      if (forced || Math.abs(line[entering]) > WEAK_PIVOT * lineSize[entering]) {
        pivot(leaving, entering, direction);
        waiting.clear();
      } else {
        waiting.set(leaving);
      }
    }
    return null;
  }

  private double violation(int j, double at) {
    return Math.max(lower[j] - at, at - upper[j]);
  }

  /** Solves for the basic variables, and returns the size of each joined row's terms. */
  private double[] solveBasic() {
    int lines = joinedRows.size();
    double[] residual = new double[lines];
    double[] size = new double[lines];
    // The second pass is iterative refinement.
    for (int pass = 0; pass < 2; pass++) {
      for (int k = 0; k < lines; k++) {
        int i = joinedRows.getInt(k);
        double sum = 0;
        double terms = 0;
        for (int e = 0; e < index[i].length; e++) {
          double term = entry[i][e] * value[index[i][e]];
          sum += term;
          terms += Math.abs(term);
        }
        residual[k] = sum;
        size[k] = terms;
      }
      for (int p = 0; p < lines; p++) {
        double change = 0;
        for (int k = 0; k < lines; k++) {
          change += inverse[p][k] * residual[k];
        }
        value[basic[p]] -= change;
      }
    }
    return size;
  }

  /** Chooses by the steepest edge. Returns −1 if no line is violated but those that wait. */
  private int mostViolatedLine(double tolerance, BitSet waiting) {
    double[] size = solveBasic();
    int best = -1;
    double steepest = 0;
    for (int p = 0; p < size.length; p++) {
      double violation = violation(basic[p], value[basic[p]]);
      if (violation > 0 && !waiting.get(p)) {
        double terms = 0;
        double squares = 0;
        for (int k = 0; k < size.length; k++) {
          terms += Math.abs(inverse[p][k]) * size[k];
          squares += inverse[p][k] * inverse[p][k];
        }
        if (violation > tolerance * terms && violation / Math.sqrt(squares) > steepest) {
          steepest = violation / Math.sqrt(squares);
          best = p;
        }
      }
    }
    return best;
  }

  /** Among the rows that have not joined. Returns −1 if all are met. */
  private int mostViolatedRow(double tolerance) {
    int best = -1;
    double largest = 0;
    for (int i = 0; i < index.length; i++) {
      int slack = firstSlack + i;
      if (joined[slack]) {
        continue;
      }
      double activity = 0;
      double terms = 0;
      for (int e = 0; e < index[i].length - 1; e++) {
        double term = entry[i][e] * value[index[i][e]];
        activity += term;
        terms += Math.abs(term);
      }
      double violation = violation(slack, activity);
      if (violation > tolerance * terms && violation * Math.abs(weight[slack]) > largest) {
        largest = violation * Math.abs(weight[slack]);
        best = i;
      }
    }
    return best;
  }

  /** Adds a line to the tableau, in which the row's slack is basic. */
  private void join(int row) {
    int last = joinedRows.size();
    double[] added = new double[basic.length];
    for (int e = 0; e < index[row].length; e++) {
      int j = index[row][e];
      if (lineOf[j] >= 0) {
        addMultiple(entry[row][e], inverse[lineOf[j]], added);
      }
      if (!joined[j]) {
        joined[j] = true;
        joinedVariables.add(j);
      }
    }
    added[last] = -1;
    inverse[last] = added;
    basic[last] = firstSlack + row;
    lineOf[firstSlack + row] = last;
    joinedRows.add(row);
  }

  private void addMultiple(double factor, double[] source, double[] target) {
    for (int k = 0, lines = joinedRows.size(); k < lines; k++) {
      target[k] += factor * source[k];
    }
  }

  /** Sets {@link #line} to the sum of the joined rows under these multipliers. */
  private void combineRows(double[] multipliers, double[] sizes) {
    joinedVariables.forEach(j -> line[j] = lineSize[j] = 0);
    for (int k = 0; k < joinedRows.size(); k++) {
      int i = joinedRows.getInt(k);
      for (int e = 0; multipliers[k] != 0 && e < index[i].length; e++) {
        line[index[i][e]] += multipliers[k] * entry[i][e];
        lineSize[index[i][e]] += Math.abs(sizes[k] * entry[i][e]);
      }
    }
  }

  /**
   * Computes a line, with exact zeros in place of rounding error. Its multipliers y solve Bᵀy = eₚ.
   * Once refined, their error is about ε |B⁻ᵀ| |Bᵀ| |y|, entry by entry. That bound does not depend
   * on units, so it tells a small weight from none.
   */
  private void computeLine(int p) {
    int lines = joinedRows.size();
    double[] multipliers = inverse[p].clone();
    for (int pass = 0; pass < 2; pass++) {
      combineRows(multipliers, multipliers);
      for (int q = 0; q < lines; q++) {
        double residual = (q == p ? 1 : 0) - line[basic[q]];
        if (residual != 0) {
          addMultiple(residual, inverse[q], multipliers);
        }
      }
    }
    double[] sizes = new double[lines];
    for (int q = 0; q < lines; q++) {
      double terms = lineSize[basic[q]];
      for (int k = 0; terms != 0 && k < lines; k++) {
        sizes[k] += terms * Math.abs(inverse[q][k]);
      }
    }
    for (int k = 0; k < lines; k++) {
      inverse[p][k] = Math.abs(multipliers[k]) > ROUNDING * sizes[k] ? multipliers[k] : 0;
    }
    combineRows(inverse[p], sizes);
    joinedVariables.forEach(
        j -> line[j] = lineOf[j] < 0 && Math.abs(line[j]) > ROUNDING * lineSize[j] ? line[j] : 0);
    line[basic[p]] = 1;
  }

  /** True where moving a nonbasic variable within its bounds moves the basic one that way. */
  private boolean canHelp(int j, int direction) {
    return lineOf[j] < 0
        && line[j] != 0
        && (direction * line[j] < 0 ? value[j] < upper[j] : value[j] > lower[j]);
  }

  /** The dual step at which a variable's reduced cost reaches zero. */
  private double ratio(int j, int direction) {
    return Math.max(0, -direction * reducedCost[j] / line[j]);
  }

  /** Returns the variable to enter the basis, or −1 if none can help. */
  private int ratioTest(int direction) {
    int[] helpers = joinedVariables.intStream().filter(j -> canHelp(j, direction)).toArray();
    double largest = Arrays.stream(helpers).mapToDouble(j -> Math.abs(line[j])).max().orElse(0);
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int j : helpers) {
      double ratio = ratio(j, direction);
      if (Math.abs(line[j]) >= PIVOT_THRESHOLD * largest
          && (best < 0
              || ratio < least
              || (ratio == least && Math.abs(line[j]) > Math.abs(line[best])))) {
        least = ratio;
        best = j;
      }
    }
    return best;
  }

  private void pivot(int p, int entering, int direction) {
    double step = direction * ratio(entering, direction);
    joinedVariables.forEach(j -> reducedCost[j] += step * line[j]);
    reducedCost[entering] = 0;
    int lines = joinedRows.size();
    double[] column = new double[lines];
    for (int k = 0; k < lines; k++) {
      int i = joinedRows.getInt(k);
      for (int e = 0; e < index[i].length; e++) {
        for (int q = 0; index[i][e] == entering && q < lines; q++) {
          column[q] += inverse[q][k] * entry[i][e];
        }
      }
    }
    for (int k = 0; k < lines; k++) {
      inverse[p][k] /= line[entering];
    }
    for (int q = 0; q < lines; q++) {
      if (q != p && column[q] != 0) {
        addMultiple(-column[q], inverse[p], inverse[q]);
      }
    }
    int leaving = basic[p];
    value[leaving] = direction > 0 ? lower[leaving] : upper[leaving];
    lineOf[leaving] = -1;
    basic[p] = entering;
    lineOf[entering] = p;
  }

  private Proof proof(int direction) {
    double[] weights = new double[index.length];
    Arrays.setAll(weights, i -> direction * line[firstSlack + i] / scale[firstSlack + i]);
    double largest = Arrays.stream(weights).map(Math::abs).max().orElseThrow();
    return new Proof(
        Arrays.stream(weights).map(each -> each / largest).toArray(),
        (int) joinedVariables.intStream().filter(j -> line[j] != 0).count());
  }
}
