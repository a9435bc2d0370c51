package org.dualsplit.internal.method.presolve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.method.kkt.BlockLabels;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * One partition's part of a presolved and equilibrated scenario, as the interior method and PDHG
 * see it. No variable is fixed and no row is free. The rows held are the own rows, the ghosts and
 * the proxies. Entities are the variables and then the own rows.
 */
public final class ScaledProblem implements SizedState {
  private static final long serialVersionUID = 1;

  public final int variables;
  public final int ownRows;
  public final int heldRows;

  /** By variable. A column's rows are in no particular order, and it may store zeros. */
  public final SparseMatrix columns;

  public final SparseMatrix cross;
  public final HaloExchange halo;

  public final GhostRouting routes;
  public final FreeColumnBasis freeColumns = new FreeColumnBasis();

  // By entity.
  public final double[] lower;
  public final double[] upper;

  // By variable; see ExpandedProblem.
  public final double[] linear;
  public final double[] quadratic;
  public final double[] logs;
  public final double[] proximal;

  /** By own row: 1 / penalty, or 0 for a hard row. */
  public final double[] softness;

  /** A variable here times its scale is the user's. So is a row's multiplier. */
  final double[] columnScale;

  final double[] rowScale;

  private final Postsolve postsolve;
  private final int[] variableOrigin;
  private final int[] rowOrigin;

  /**
   * Takes what presolve left, with scales of 1.
   *
   * @param rows the rows that stay, own ones first
   * @param fixed by own row, the sum of its fixed terms
   */
  ScaledProblem(Presolve presolve, int[] rows, double[] fixed, GhostRouting routes) {
    ExpandedProblem whole = presolve.problem;
    this.routes = routes;
    halo = new HaloExchange(routes);
    postsolve = presolve.postsolve;
    rowOrigin = rows;
    variableOrigin =
        IntStream.range(0, whole.variables()).filter(j -> !presolve.removedVariable[j]).toArray();
    variables = variableOrigin.length;
    ownRows = fixed.length;
    heldRows = rows.length;
    columns = whole.columns.submatrix(variableOrigin, rows, whole.rows());
    cross = whole.cross.submatrix(variableOrigin, variableOrigin, whole.variables());
    lower = Arrays.copyOf(PrimitiveArrays.select(whole.lower, variableOrigin), variables + ownRows);
    upper = Arrays.copyOf(PrimitiveArrays.select(whole.upper, variableOrigin), variables + ownRows);
    softness = new double[ownRows];
    for (int i = 0; i < ownRows; i++) {
      lower[variables + i] = whole.rowLower[rows[i]] - fixed[i];
      upper[variables + i] = whole.rowUpper[rows[i]] - fixed[i];
      softness[i] = whole.softness[rows[i]];
    }
    linear = PrimitiveArrays.select(presolve.cost, variableOrigin);
    quadratic = PrimitiveArrays.select(whole.quadratic, variableOrigin);
    logs = PrimitiveArrays.select(whole.logs, variableOrigin);
    proximal = PrimitiveArrays.select(whole.proximal, variableOrigin);
    columnScale = PrimitiveArrays.filledDoubles(variables, 1);
    rowScale = PrimitiveArrays.filledDoubles(heldRows, 1);
  }

  /** True for a variable with no bound and no curvature. */
  public boolean isFree(int j) {
    return lower[j] == Double.NEGATIVE_INFINITY
        && upper[j] == Double.POSITIVE_INFINITY
        && quadratic[j] + logs[j] == 0;
  }

  public BlockLabels.OriginalMatrix original() {
    return new BlockLabels.OriginalMatrix(
        postsolve.problem.columns, postsolve.problem.rows(), variableOrigin, rowOrigin);
  }

  /** A held row's place among those of the partition's problem, by row and step. */
  int rowOrigin(int row) {
    return rowOrigin[row];
  }

  /**
   * Writes the variables and own rows' multipliers of a user's point, as far as presolve kept them.
   */
  public void scale(
      PrimalDualPoint point, @Nullable VariableShift shift, double[] values, double[] multipliers) {
    for (int j = 0; j < variables; j++) {
      int at = variableOrigin[j];
      double value = point.values()[at] - (shift == null ? 0 : shift.values[at]);
      values[j] = Double.isFinite(value) ? value / columnScale[j] : values[j];
    }
    for (int i = 0; i < ownRows; i++) {
      multipliers[i] =
          rowOrigin[i] < point.prices().length && Double.isFinite(point.prices()[rowOrigin[i]])
              ? -point.prices()[rowOrigin[i]] / rowScale[i]
              : 0;
    }
  }

  public int entities() {
    return variables + ownRows;
  }

  /** Sends the owners this partition's part of A x, which {@link #receiveActivity} completes. */
  public void sendActivity(double[] values, double[] activity, Mailbox mailbox) {
    Arrays.fill(activity, 0);
    for (int j = 0; j < variables; j++) {
      columns.addLine(j, values[j], activity);
    }
    halo.sendPartials(activity, 1, mailbox);
  }

  public void receiveActivity(double[] activity, Mailbox mailbox) {
    halo.addPartials(PieceTerm.SIGNED, activity, 1, mailbox);
  }

  /** The point of the user's problem that follows these arrays. */
  public UserPoint userPoint(double[] values, double[] multipliers) {
    return new UserPoint(values, multipliers);
  }

  /** A method's point, unscaled, within its bounds and postsolved. */
  public final class UserPoint implements Iterate {
    private static final long serialVersionUID = 1;

    private final double[] scaledValues;
    private final double[] scaledMultipliers;
    private final double[] values;
    private final double[] multipliers = new double[postsolve.problem.rows()];

    private UserPoint(double[] scaledValues, double[] scaledMultipliers) {
      this.scaledValues = scaledValues;
      this.scaledMultipliers = scaledMultipliers;

      // Replicas have no value here, and nothing may read one.
      values = PrimitiveArrays.filledDoubles(postsolve.problem.heldVariables, Double.NaN);
    }

    private boolean isStale = true;

    /** Few points are checked, so postsolve waits until one is read. */
    public void noteChange() {
      isStale = true;
    }

    private void update() {
      if (!isStale) {
        return;
      }
      isStale = false;
      ExpandedProblem whole = postsolve.problem;
      postsolve.begin(values, multipliers);
      for (int j = 0; j < variables; j++) {
        int at = variableOrigin[j];
        values[at] =
            ScalarFunctions.clip(
                scaledValues[j] * columnScale[j], whole.lower[at], whole.upper[at]);
      }
      freeColumns
          .recovered()
          .forEach((j, value) -> values[variableOrigin[j]] = value * columnScale[j]);
      for (int i = 0; i < heldRows; i++) {
        multipliers[rowOrigin[i]] = scaledMultipliers[i] * rowScale[i];
      }
      postsolve.complete(values, multipliers);
    }

    @Override
    public double[] values(CommonWorkerState worker) {
      update();
      return values;
    }

    @Override
    public void multipliers(CommonWorkerState worker, double[] out) {
      update();
      System.arraycopy(
          multipliers, 0, out, 0, worker.problem().rows().own() * worker.problem().steps());
    }
  }

  @Override
  public long bytes() {
    return postsolve.problem.bytes()
        + columns.bytes()
        + cross.bytes()
        + routes.pieces().bytes()
        + 68L * variables
        + 44L * heldRows;
  }
}
