package org.dualsplit.internal.problem;

import java.util.Map;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.SizedState;

/**
 * One partition's part of a problem. Nothing in it changes once it is made, except in a copy from
 * {@link #withOwnCoefficients}. Coefficients are held once, not once a step; a general problem has
 * one step.
 *
 * @param current by variable, its column, with proxies for any {@link ColumnPieces}: the
 *     coefficient of its step t in a row's step t
 * @param lagged by variable: the coefficient of its step t − 1 in a row's step t, where step −1 is
 *     the initial value
 * @param cross by variable, the Hessian's entries off the diagonal, both triangles; they never join
 *     two subsystems
 * @param starts by scenario, a warm start where there is one
 */
public record LocalProblem(
    int steps,
    LocalVariables variables,
    LocalRows rows,
    SparseMatrix current,
    SparseMatrix lagged,
    SparseMatrix cross,
    GhostRouting routes,
    ScenarioOverrides overrides,
    Map<Integer, PrimalDualPoint> starts,
    ResultLabels labels)
    implements SizedState {

  /** A variable's own curvature at one step. */
  public double quadratic(int variable, int step) {
    return step == steps - 1 ? variables.terminal()[variable] : variables.quadratic()[variable];
  }

  /** The role of the variable that an own row defines. */
  public VariableRole roleOfRow(int row) {
    return rows.defined().length == 0 || rows.defined()[row] < 0
        ? VariableRole.GENERAL
        : variables.role(rows.defined()[row]);
  }

  /**
   * The problem with a scenario's quadratic terms, log terms and penalties as its own. Methods take
   * these from the problem alone.
   */
  public LocalProblem withCurvatureOf(int scenario) {
    if (!overrides.changesCurvature(scenario, scenario + 1)) {
      return this;
    }
    LocalVariables old = variables;
    double[] quadratic =
        overrides.byStep(old.quadratic(), ScenarioOverrides.Field.QUADRATIC, scenario, 1);
    LocalVariables curved =
        new LocalVariables(
            old.home(),
            old.names(),
            old.subsystem(),
            quadratic,
            quadratic,
            old.reference(),
            old.linear(),
            old.constant(),
            overrides.byStep(old.log(), ScenarioOverrides.Field.LOG, scenario, 1),
            old.lower(),
            old.upper(),
            old.penalty(),
            old.initial(),
            old.roles());
    LocalRows soft =
        new LocalRows(
            rows.own(),
            rows.firstGhost(),
            rows.names(),
            rows.subsystem(),
            rows.kind(),
            rows.equality(),
            rows.lower(),
            rows.upper(),
            overrides.byStep(rows.penalty(), ScenarioOverrides.Field.ROW_PENALTY, scenario, 1),
            rows.defined());
    return new LocalProblem(
        steps, curved, soft, current, lagged, cross, routes, overrides, starts, labels);
  }

  public LocalProblem with(
      ScenarioOverrides newOverrides, Map<Integer, PrimalDualPoint> newStarts) {
    return new LocalProblem(
        steps, variables, rows, current, lagged, cross, routes, newOverrides, newStarts, labels);
  }

  /**
   * A copy whose values of {@code current} and of the pieces its owner may overwrite with those of
   * a scenario.
   */
  public LocalProblem withOwnCoefficients() {
    return withCoefficients(current.withOwnValues(), routes.pieces().columns().withOwnValues());
  }

  /** The problem with a scenario's coefficients as its own. */
  public LocalProblem withCoefficientsOf(
      ScenarioOverrides.CoefficientOverrides changes, int scenario) {
    return withCoefficients(
        changes.applyTo(current, scenario),
        changes.applyToPieces(routes.pieces().columns(), scenario));
  }

  private LocalProblem withCoefficients(SparseMatrix columns, SparseMatrix pieces) {
    return new LocalProblem(
        steps,
        variables,
        rows,
        columns,
        lagged,
        cross,
        routes.withPieces(routes.pieces().withColumns(pieces)),
        overrides,
        starts,
        labels);
  }

  @Override
  public long bytes() {
    return 110L * variables.count()
        + 50L * rows.count()
        + current.bytes()
        + lagged.bytes()
        + cross.bytes()
        + routes.pieces().bytes()
        + overrides.bytes()
        + labels.bytes()
        + 8L * steps * starts.size() * (variables.count() + rows.own());
  }
}
