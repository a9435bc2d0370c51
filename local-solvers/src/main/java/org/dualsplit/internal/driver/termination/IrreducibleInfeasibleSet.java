package org.dualsplit.internal.driver.termination;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Thins a proof of infeasibility to an irreducible set of bounds, on the driver. The weighted
 * bounds of rows and variables cancel in every variable, and the set is irreducible exactly where
 * they can do so in only one way (Gleeson and Ryan, 1990). Simplex pivots drop one bound after
 * another, never lowering the margin, until that is so.
 */
final class IrreducibleInfeasibleSet {
  /** Up to these sizes the dense tableau takes well under a second. */
  private static final int MAX_ROWS = 300;

  private static final int MAX_VARIABLES = 1000;

  /** The tableau starts with entries near 1, so one this small is rounding error. */
  static final double MIN_PIVOT = 1e-10;

  /** Each pass about halves the spread of the entries' exponents. */
  private static final int SCALING_PASSES = 6;

  /** A row of the proof, by a problem-wide number, and what it adds to the margin. */
  private record WeightedRow(long id, double weight, double gain) implements Serializable {}

  /**
   * A variable's coefficients, with the signs of the rows' weights.
   *
   * @param bound the signed weight of its bound, which cancels their weighted sum; 0 where they
   *     cancel by themselves
   */
  private record Equation(long[] rows, double[] terms, double bound, double gain)
      implements Serializable {}

  private record Support(List<WeightedRow> rows, List<Equation> equations)
      implements Serializable {}

  /** A line for each variable, then the gains. A column for each row, then for each bound. */
  private final double[][] tableau;

  /** By column, its weight, in the scaled units. */
  private final double[] weight;

  /** By line, its basic column, or −1. */
  private final int[] basic;

  private final boolean[] inBasis;

  private IrreducibleInfeasibleSet(List<WeightedRow> rows, List<Equation> equations) {
    Map<Long, Integer> columnOf = new HashMap<>();
    rows.forEach(row -> columnOf.put(row.id, columnOf.size()));
    int lines = equations.size();
    int columns = rows.size() + (int) equations.stream().filter(each -> each.bound != 0).count();
    tableau = new double[lines + 1][columns];
    weight = new double[columns];
    basic = new int[lines];
    Arrays.fill(basic, -1);
    inBasis = new boolean[columns];
    for (int line = 0; line < lines; line++) {
      Equation equation = equations.get(line);
      for (int e = 0; e < equation.rows.length; e++) {
        tableau[line][Objects.requireNonNull(columnOf.get(equation.rows[e]))] += equation.terms[e];
      }
    }
    for (int column = 0; column < rows.size(); column++) {
      weight[column] = rows.get(column).weight;
      tableau[lines][column] = rows.get(column).gain / weight[column];
    }
    double[] lineScales = equilibrate(rows.size());
    for (int line = 0, column = rows.size(); line < lines; line++) {
      Equation equation = equations.get(line);
      if (equation.bound != 0) {
        weight[column] = Math.abs(equation.bound) * lineScales[line];
        tableau[line][column] = Math.signum(equation.bound);
        tableau[lines][column] = equation.gain / weight[column];
        pivot(line, column++);
      }
    }
    for (int column = 0; column < rows.size(); column++) {
      enterBasis(column);
    }
  }

  /**
   * Reduces the candidate certificates in those of the lanes that are small enough, and returns
   * those lanes.
   */
  static int[] reduceCertificates(
      WorkerGroup<CertificateSearch> workers, CertificateSums sums, int[] proved) {
    int[] lanes =
        IntStream.of(proved)
            .filter(k -> sums.get(k, CertificateSums.Quantity.ENTRIES) <= MAX_ROWS)
            .filter(
                k ->
                    sums.get(k, CertificateSums.Quantity.VARIABLES) <= MAX_VARIABLES
                        || sums.get(k, CertificateSums.Quantity.ENTRIES) == 1)
            .toArray();
    for (int lane : lanes) {
      // The bounds that one row presses on are all needed.
      if (sums.get(lane, CertificateSums.Quantity.ENTRIES) > 1) {
        reduceCertificates(workers, lane, sums.gains(lane));
      }
    }
    return lanes;
  }

  private static void reduceCertificates(
      WorkerGroup<CertificateSearch> workers, int lane, boolean byMargin) {
    List<Support> parts =
        workers.job().report((search, mailbox) -> support(search, lane, byMargin));
    List<WeightedRow> rows = parts.stream().flatMap(part -> part.rows.stream()).toList();
    double[] kept =
        new IrreducibleInfeasibleSet(
                rows, parts.stream().flatMap(part -> part.equations.stream()).toList())
            .keptShares(rows.size());
    double largest =
        IntStream.range(0, kept.length)
            .mapToDouble(i -> kept[i] * rows.get(i).weight)
            .max()
            .orElseThrow();
    HashMap<Long, Double> factors = new HashMap<>();
    for (int i = 0; i < kept.length; i++) {
      factors.put(rows.get(i).id, kept[i] / largest);
    }
    workers.defer(
        (search, mailbox) -> {
          CommonWorkerState worker = search.worker;
          double[] ray = search.testedRay;
          for (int cell = 0;
              cell < worker.problem().rows().own() * worker.problem().steps();
              cell++) {
            ray[cell * worker.lanes() + lane] *= factors.getOrDefault(id(worker, cell), 0.0);
          }
        });
  }

  private static long id(CommonWorkerState worker, int cell) {
    int steps = worker.problem().steps();
    return (long) worker.boundary().id()[cell / steps] * steps + cell % steps;
  }

  /** A proof with no margin must keep a log term, so there the gain is the weight on those. */
  private static Support support(CertificateSearch search, int lane, boolean byMargin) {
    CommonWorkerState worker = search.worker;
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();

    int lanes = worker.lanes();
    Support support = new Support(new ArrayList<>(), new ArrayList<>());
    for (int cell = 0, at = lane;
        cell < problem.rows().own() * problem.steps();
        cell++, at += lanes) {
      if (search.testedRay[at] != 0) {
        double gain =
            -ScalarFunctions.support(-search.testedRay[at], data.rowLower[at], data.rowUpper[at]);
        support.rows.add(
            new WeightedRow(id(worker, cell), Math.abs(search.testedRay[at]), byMargin ? gain : 0));
      }
    }
    for (int cell = 0, at = lane;
        cell < problem.variables().home() * problem.steps();
        cell++, at += lanes) {
      double size = search.byVariable.size()[at];
      if (size > 0) {
        double dualSlope =
            CertificateSums.isZero(search.byVariable.value()[at], size)
                ? 0
                : search.byVariable.value()[at];
        double gain =
            byMargin
                ? -ScalarFunctions.support(dualSlope, data.lower[at], data.upper[at])
                : CertificateKind.drivesLogToZero(worker, search, at) ? -dualSlope : 0;
        LongArrayList rows = new LongArrayList();
        DoubleArrayList terms = new DoubleArrayList();
        ElementIterator.forEachEntry(
            problem,
            cell,
            (row, coefficient) -> {
              if (search.testedRay[row * lanes + lane] != 0) {
                rows.add(id(worker, row));
                terms.add(coefficient * Math.signum(search.testedRay[row * lanes + lane]));
              }
            });
        support.equations.add(
            new Equation(rows.toLongArray(), terms.toDoubleArray(), -dualSlope, gain));
      }
    }
    return support;
  }

  /**
   * Scales lines and columns by Ruiz's method, so that units do not matter. Returns the lines'
   * scales.
   */
  private double[] equilibrate(int columns) {
    double[] scales = PrimitiveArrays.filledDoubles(basic.length, 1);
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
      double[] largest = new double[columns];
      for (int line = 0; line < basic.length; line++) {
        double[] entries = tableau[line];
        double scale =
            1 / Math.sqrt(Arrays.stream(entries, 0, columns).map(Math::abs).max().orElseThrow());
        scales[line] *= scale;
        for (int column = 0; column < columns; column++) {
          entries[column] *= scale;
          largest[column] = Math.max(largest[column], Math.abs(entries[column]));
        }
      }
      for (int column = 0; column < columns; column++) {
        double size = largest[column] > 0 ? Math.sqrt(largest[column]) : 1;
        weight[column] *= size;
        for (double[] entries : tableau) {
          entries[column] /= size;
        }
      }
    }
    return scales;
  }

  private void enterBasis(int column) {
    int best = -1;
    double largest = MIN_PIVOT;
    for (int line = 0; line < basic.length; line++) {
      if (basic[line] < 0 && Math.abs(tableau[line][column]) > largest) {
        largest = Math.abs(tableau[line][column]);
        best = line;
      }
    }
    if (best >= 0) {
      pivot(best, column);
    }
  }

  private void pivot(int line, int column) {
    double[] source = tableau[line];
    double pivot = source[column];
    Arrays.setAll(source, c -> source[c] / pivot);
    for (int other = 0; other < tableau.length; other++) {
      if (other != line && tableau[other][column] != 0) {
        Kernels.scalar().add(source.length, -tableau[other][column], source, 0, tableau[other], 0);
      }
    }
    if (basic[line] >= 0) {
      inBasis[basic[line]] = false;
    }
    basic[line] = column;
    inBasis[column] = true;
  }

  /** For each row, the multiple of its weight that the irreducible proof has. */
  private double[] keptShares(int rows) {
    double[] before = Arrays.copyOf(weight, rows);
    reduce();
    double least = MIN_PIVOT * Arrays.stream(weight).max().orElseThrow();
    return IntStream.range(0, rows)
        .mapToDouble(i -> weight[i] > least ? weight[i] / before[i] : 0)
        .toArray();
  }

  /** Each column outside the basis is one way to cancel. This leaves one. */
  private void reduce() {
    int[] free = IntStream.range(0, weight.length).filter(c -> !inBasis[c]).toArray();
    for (int f = 0; f + 1 < free.length; f++) {
      int column = free[f];
      double sign = tableau[basic.length][column] > 0 ? 1 : -1;
      double step = sign > 0 ? Double.POSITIVE_INFINITY : weight[column];
      int blocking = -1;
      for (int line = 0; line < basic.length; line++) {
        double rate = sign * tableau[line][column];
        if (basic[line] >= 0 && rate > MIN_PIVOT && weight[basic[line]] / rate < step) {
          step = weight[basic[line]] / rate;
          blocking = line;
        }
      }
      if (Double.isInfinite(step)) {
        // Nothing stops this column, so it is a proof by itself.
        Arrays.fill(weight, 0);
        move(column, 1);
        break;
      }
      move(column, sign * step);
      if (blocking >= 0) {
        weight[basic[blocking]] = 0;
        pivot(blocking, column);
      }
    }
  }

  private void move(int column, double step) {
    weight[column] += step;
    for (int line = 0; line < basic.length; line++) {
      if (basic[line] >= 0) {
        weight[basic[line]] = Math.max(0, weight[basic[line]] - step * tableau[line][column]);
      }
    }
  }
}
