package org.dualsplit.internal.method.metric;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.ejml.simple.SimpleMatrix;

/** A small random problem, both as tables and as dense matrices that the solver had no part in. */
public final class RandomDenseProblem {
  /** What a general problem has besides rows that join subsystems. */
  public enum Extra {
    NOTHING,
    CROSS_TERMS,
    /** Variables of no weight, each tied down by an equality of its subsystem. */
    FLAT_VARIABLES,

    /** Cross terms, and so many more rows of one variable that its column is split. */
    LONG_COLUMN
  }

  /**
   * A constraint or the bounds of a variable, at one step.
   *
   * @param dual its multiplier at the planted optimum of a general problem
   */
  public record DenseRow(
      double[] values, double lower, double upper, double penalty, double dual) {}

  public final InMemoryTables tables = new InMemoryTables();
  public final int steps;
  public final SimpleMatrix hessian;
  public final double[] linear;

  /** By name and step, as "x@0". A variable's name gives its bounds. */
  public final Map<String, DenseRow> rows = new LinkedHashMap<>();

  private final Random random;

  private RandomDenseProblem(Random random, int variables, int steps) {
    this.random = random;
    this.steps = steps;
    hessian = new SimpleMatrix(variables * steps, variables * steps);
    linear = new double[variables * steps];
  }

  /** Subsystems of three variables, with equalities, a dependent one, ranges and a soft row. */
  public static RandomDenseProblem general(long seed, Extra extra) {
    Random random = new Random(seed);
    RandomDenseProblem specimen = new RandomDenseProblem(random, 3 * (2 + random.nextInt(4)), 1);
    specimen.plant(extra);
    return specimen;
  }

  private void plant(Extra extra) {
    int size = linear.length;
    double[] optimum = random.doubles(size, -1, 1).toArray();
    for (int j = 0; j < size; j++) {
      hessian.set(j, j, extra == Extra.FLAT_VARIABLES && j % 3 == 2 ? 0 : weight());
      if ((extra == Extra.CROSS_TERMS || extra == Extra.LONG_COLUMN) && j % 3 > 0) {
        double value =
            random.nextDouble(-0.6, 0.6) * Math.sqrt(hessian.get(j, j) * hessian.get(j - 1, j - 1));
        hessian.set(j, j - 1, value);
        hessian.set(j - 1, j, value);
        tables.add(Table.CROSS_TERMS, "x" + j, "x" + (j - 1), value);
      }
      rows.put("x" + j + "@0", range(unit(j), optimum[j]));
    }
    for (int s = 0; s < size / 3; s++) {
      int other = (s + 1 + random.nextInt(size / 3 - 1)) % (size / 3);
      double[] first = over(s, other);
      double[] second = over(s, (s + 1) % (size / 3));
      constrain("a" + s, s, equality(first, optimum));
      if (s % 2 == 1) {
        constrain("b" + s, s, equality(second, optimum));
      }
      if (s % 2 == 1 && random.nextBoolean()) {
        constrain(
            "sum" + s,
            s,
            equality(
                IntStream.range(0, size).mapToDouble(j -> first[j] + 2 * second[j]).toArray(),
                optimum));
      }
      double[] third = over(s, other);
      double at = dot(third, optimum);
      constrain(
          "c" + s, s, s == 1 ? new DenseRow(third, at - 2, at - 0.1, 5, 0.5) : range(third, at));
      if (extra == Extra.FLAT_VARIABLES) {
        constrain("tie" + s, s, equality(over(s, s), optimum));
      }
    }
    for (int i = 0; extra == Extra.LONG_COLUMN && i < ColumnPieces.MAX_WHOLE_LENGTH; i++) {
      double[] values = unit(0);
      values[0] = random.nextDouble(-1, 1);
      constrain(
          "long" + i,
          0,
          i % 50 == 0 ? equality(values, optimum) : range(values, dot(values, optimum)));
    }
    for (int j = 0; j < size; j++) {
      linear[j] = -dot(hessian.getRow(j).toArray2()[0], optimum);
      for (DenseRow row : rows.values()) {
        linear[j] -= row.dual() * row.values()[j];
      }
      DenseRow bounds = rows.get("x" + j + "@0");
      tables.add(
          Table.VARIABLES,
          "x" + j,
          "s" + j / 3,
          hessian.get(j, j),
          linear[j],
          0,
          0,
          bounds.lower(),
          bounds.upper());
    }
  }

  /** A chain of subsystems, each of two states and an input, over three steps. */
  public static RandomDenseProblem control(long seed) {
    Random random = new Random(seed);
    RandomDenseProblem specimen = new RandomDenseProblem(random, 3 * (2 + random.nextInt(3)), 3);
    specimen.link();
    return specimen;
  }

  private void link() {
    int count = linear.length / steps;
    for (int j = 0; j < count; j++) {
      double weight = weight();
      double terminal = j % 3 == 2 ? weight : weight();
      for (int t = 0; t < steps; t++) {
        hessian.set(j * steps + t, j * steps + t, t + 1 < steps ? weight : terminal);
        rows.put("x" + j + "@" + t, new DenseRow(unit(j * steps + t), -1, 1, 0, 0));
      }
      if (j % 3 == 2) {
        tables.add(Table.INPUTS, "x" + j, "s" + j / 3, weight, 0, -1, 1);
        continue;
      }
      tables.add(Table.STATES, "x" + j, "s" + j / 3, weight, terminal, 0, -1, 1, 0, 0.1);
      double[][] dynamics = new double[steps][];
      for (int t = 0; t < steps; t++) {
        dynamics[t] = unit(j * steps + t);
        rows.put("row x" + j + "@" + t, new DenseRow(dynamics[t], 0, 0, 0, 0));
      }
      for (int source = j / 3 * 3; source < Math.min(count, j / 3 * 3 + 6); source++) {
        double value = random.nextGaussian();
        tables.add(Table.DYNAMICS, "x" + j, "x" + source, value);
        for (int lag = source % 3 == 2 ? 0 : 1, t = lag; t < steps; t++) {
          dynamics[t][source * steps + t - lag] -= value;
        }
      }
    }
  }

  private double weight() {
    return Math.pow(10, random.nextDouble(-2, 2));
  }

  private double[] unit(int at) {
    double[] values = new double[linear.length];
    values[at] = 1;
    return values;
  }

  private double[] over(int subsystem, int other) {
    double scale = Math.pow(10, random.nextDouble(-1, 1));
    return IntStream.range(0, linear.length)
        .mapToDouble(
            j ->
                j / 3 == subsystem || j / 3 == other
                    ? scale * (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.2, 1)
                    : 0)
        .toArray();
  }

  private DenseRow equality(double[] values, double[] optimum) {
    return new DenseRow(
        values, dot(values, optimum), dot(values, optimum), 0, random.nextGaussian());
  }

  private DenseRow range(double[] values, double at) {
    return random.nextInt(3) == 0
        ? new DenseRow(values, at - 2, at, 0, random.nextDouble())
        : new DenseRow(values, at - 1, at + 1, 0, 0);
  }

  private void constrain(String name, int subsystem, DenseRow row) {
    rows.put("row " + name + "@0", row);
    tables.add(Table.CONSTRAINTS, name, "s" + subsystem, row.lower(), row.upper(), row.penalty());
    for (int j = 0; j < linear.length; j++) {
      if (row.values()[j] != 0) {
        tables.add(Table.COEFFICIENTS, name, "x" + j, row.values()[j]);
      }
    }
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }

  public SimpleMatrix matrix(List<DenseRow> chosen) {
    SimpleMatrix matrix = new SimpleMatrix(chosen.size(), linear.length);
    for (int i = 0; i < chosen.size(); i++) {
      matrix.setRow(i, 0, chosen.get(i).values());
    }
    return matrix;
  }

  /** M11 of (13), as N (NᵀH N)⁻¹Nᵀ for a basis N of the equalities' null space. */
  public SimpleMatrix inverseWithin(List<DenseRow> equalities) {
    if (equalities.isEmpty()) {
      return hessian.invert();
    }
    SimpleMatrix basis = matrix(equalities).svd().nullSpace();
    return basis.getNumCols() == 0
        ? hessian.scale(0)
        : basis.mult(basis.transpose().mult(hessian).mult(basis).invert()).mult(basis.transpose());
  }
}
