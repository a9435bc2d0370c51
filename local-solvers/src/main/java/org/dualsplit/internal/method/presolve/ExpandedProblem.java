package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.SizedState;

/**
 * One scenario of a partition's problem in the user's units, with a column for each home variable
 * at each step. The rows are those that the partition holds, and then a soft row for each variable
 * with soft bounds. Its arrays are copies, which a method and {@link Presolve} may change.
 */
public final class ExpandedProblem implements SizedState {
  private static final long serialVersionUID = 1;

  public final SparseMatrix columns;

  /** The pieces at each step. Their proxies are the rows from {@link #firstProxy}. */
  public final ColumnPieces pieces;

  public final int firstProxy;

  final SparseMatrix cross;

  // By variable. Its cost is linear x + ½ quadratic x² − log ln x.
  public final double[] lower;
  public final double[] upper;
  public final double[] linear;
  public final double[] quadratic;
  public final double[] logs;

  /** What a slightly indefinite Hessian lacks on its diagonal. */
  final double[] proximal;

  // By row. A ghost's are not known here, and are zero.
  public final double[] rowLower;
  public final double[] rowUpper;

  /** 1 / penalty, or 0 for a hard row. */
  public final double[] softness;

  /**
   * The variables held, replicas among them, and the own rows and all rows held: each times the
   * steps.
   */
  final int heldVariables;

  private final int ownRows;
  private final int firstSoftBound;
  private final int steps;
  private final boolean[] shared;

  /**
   * Reads the first lane of the loaded scenarios. Unless {@code withCost}, the variables cost
   * nothing.
   */
  public ExpandedProblem(CommonWorkerState worker, boolean withCost) {
    LocalProblem source = worker.problem();
    shared = worker.boundary().shared();
    LoadedScenarios data = worker.scenarios();
    steps = source.steps();
    heldVariables = source.variables().count() * steps;
    ownRows = source.rows().own() * steps;
    firstSoftBound = source.rows().count() * steps;
    int lanes = worker.lanes();
    int variables = source.variables().home() * steps;
    double[] penalty = source.variables().penalty();
    int rows = firstSoftBound;
    for (int j = 0; j < source.variables().home(); j++) {
      rows += penalty[j] > 0 ? steps : 0;
    }
    rowLower = new double[rows];
    rowUpper = new double[rows];
    softness = new double[rows];
    for (int i = 0; i < ownRows; i++) {
      double ofRow = source.rows().penalty()[i / steps];
      rowLower[i] = data.rowLower[i * lanes];
      rowUpper[i] = data.rowUpper[i * lanes];
      softness[i] = ofRow > 0 ? 1 / ofRow : 0;
    }
    lower = new double[variables];
    upper = new double[variables];
    linear = new double[variables];
    quadratic = new double[variables];
    logs = new double[variables];
    proximal = new double[variables];
    for (int j = 0, row = firstSoftBound; j < variables; j++) {
      int variable = j / steps;
      lower[j] = data.lower[j * lanes];
      upper[j] = data.upper[j * lanes];
      if (penalty[variable] > 0) {
        rowLower[row] = lower[j];
        rowUpper[row] = upper[j];
        softness[row++] = 1 / penalty[variable];
        lower[j] = Double.NEGATIVE_INFINITY;
        upper[j] = Double.POSITIVE_INFINITY;
      }
      if (withCost) {
        quadratic[j] = source.quadratic(variable, j % steps);
        logs[j] = source.variables().log()[variable];
        proximal[j] = worker.diagonalShift(variable);
        linear[j] = data.linear[j * lanes] - quadratic[j] * data.reference[j * lanes];
      }
    }
    pieces =
        steps == 1
            ? source.routes().pieces()
            : source.routes().pieces().overSteps(steps, cell -> cell);
    firstProxy = source.routes().firstProxy() * steps;
    columns = expandColumns(source, variables, rows > firstSoftBound);
    cross =
        withCost && source.cross().entries() > 0
            ? source.cross().firstLines(variables)
            : SparseMatrix.empty(variables);
  }

  private SparseMatrix expandColumns(LocalProblem source, int variables, boolean anySoft) {
    if (steps == 1 && !anySoft) {
      return source.current().firstLines(variables);
    }
    int[] start = new int[variables + 1];
    IntArrayList index = new IntArrayList();
    DoubleArrayList value = new DoubleArrayList();
    ElementIterator.CoefficientVisitor append =
        (row, coefficient) -> {
          index.add(row);
          value.add(coefficient);
        };
    for (int j = 0, softRow = firstSoftBound; j < variables; j++) {
      ElementIterator.forEachEntry(source, j, append);
      if (source.variables().penalty()[j / steps] > 0) {
        append.accept(softRow++, 1);
      }
      start[j + 1] = index.size();
    }
    return new SparseMatrix(start, index.toIntArray(), value.toDoubleArray());
  }

  public int variables() {
    return lower.length;
  }

  public int rows() {
    return rowLower.length;
  }

  public boolean isOwn(int row) {
    return row < ownRows || row >= firstSoftBound;
  }

  /** True for an own row that has no term on another partition. */
  boolean isLocal(int row) {
    return row >= firstSoftBound || (isOwn(row) && !shared[row / steps]);
  }

  /** The slope of the Lagrangian along a variable, less the multipliers of its bounds. */
  double slope(int j, double[] values, double[] multipliers) {
    return linear[j]
        + quadratic[j] * values[j]
        - (logs[j] > 0 ? logs[j] / Math.max(values[j], Double.MIN_NORMAL) : 0)
        + cross.dot(j, values, 1, 0)
        + columns.dot(j, multipliers, 1, 0);
  }

  @Override
  public long bytes() {
    return 56L * variables() + 24L * rows() + (steps > 1 ? columns.bytes() + pieces.bytes() : 0);
  }
}
