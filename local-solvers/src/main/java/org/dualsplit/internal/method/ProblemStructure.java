package org.dualsplit.internal.method;

import java.io.Serializable;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.Job;

/**
 * What kind of problem this is, counted over all partitions and one step.
 *
 * @param coefficients those that act within a step, and the {@code lagged} ones
 * @param linearVariables variables with neither a quadratic nor a log term, aside from outputs and
 *     rates, which only follow the others
 * @param pricedOrBounded those of them with a bound or a cost, which make a problem behave like a
 *     linear program
 * @param withCrossTerms variables with cross terms
 * @param equalities hard equality rows, budgets aside
 * @param inequalities the other rows, budgets aside
 * @param curved the variables and rows that have a quadratic term or a penalty
 */
public record ProblemStructure(
    int steps,
    long variables,
    long linearVariables,
    long pricedOrBounded,
    long logs,
    long withCrossTerms,
    long equalities,
    long inequalities,
    long budgets,
    long summed,
    long curved,
    long coefficients,
    long lagged)
    implements Serializable {

  public static ProblemStructure of(Job<CommonWorkerState> job) {
    return job.report((worker, mailbox) -> count(worker.problem())).stream()
        .reduce(ProblemStructure::plus)
        .orElseThrow();
  }

  private ProblemStructure plus(ProblemStructure other) {
    return new ProblemStructure(
        steps,
        variables + other.variables,
        linearVariables + other.linearVariables,
        pricedOrBounded + other.pricedOrBounded,
        logs + other.logs,
        withCrossTerms + other.withCrossTerms,
        equalities + other.equalities,
        inequalities + other.inequalities,
        budgets + other.budgets,
        summed + other.summed,
        curved + other.curved,
        coefficients + other.coefficients,
        lagged + other.lagged);
  }

  private static ProblemStructure count(LocalProblem problem) {
    LocalVariables variables = problem.variables();
    int home = variables.home();
    int flat = 0;
    int pricedOrBounded = 0;
    int logs = 0;
    int crossed = 0;
    int curved = 0;
    for (int j = 0; j < home; j++) {
      double least = Math.min(variables.quadratic()[j], problem.quadratic(j, problem.steps() - 1));
      if (least + variables.log()[j] == 0 && !variables.role(j).isDerived()) {
        flat++;
        boolean bounded =
            Double.isFinite(variables.lower()[j]) || Double.isFinite(variables.upper()[j]);
        pricedOrBounded +=
            variables.linear()[j] != 0 || (bounded && variables.penalty()[j] == 0) ? 1 : 0;
      }

      logs += variables.log()[j] > 0 ? 1 : 0;
      curved +=
          variables.quadratic()[j]
                      + problem.quadratic(j, problem.steps() - 1)
                      + variables.penalty()[j]
                  > 0
              ? 1
              : 0;
      crossed += problem.cross().length(j) > 0 ? 1 : 0;
    }
    LocalRows rows = problem.rows();
    int equalities = 0;
    int budgets = 0;
    int summed = 0;
    for (int row = 0; row < rows.own(); row++) {
      boolean budget = rows.kind()[row] == LocalRows.BUDGET;
      budgets += budget ? 1 : 0;
      curved += rows.penalty()[row] > 0 ? 1 : 0;
      equalities += !budget && rows.equality()[row] && rows.penalty()[row] == 0 ? 1 : 0;
      summed += rows.kind()[row] == LocalRows.SUMMED ? 1 : 0;
    }
    long lagged = problem.lagged().start()[home];
    ColumnPieces pieces = problem.routes().pieces();
    return new ProblemStructure(
        problem.steps(),
        home,
        flat,
        pricedOrBounded,
        logs,
        crossed,
        equalities,
        rows.own() - equalities - budgets,
        budgets,
        summed,
        curved,
        problem.current().start()[home] + lagged + pieces.columns().entries() - pieces.proxies(),
        lagged);
  }

  /** The variables and rows, over all steps. */
  public long entities() {
    return steps * (variables + equalities + inequalities + budgets);
  }

  public boolean isLinear() {
    return curved + logs + withCrossTerms == 0;
  }

  /** True where the dual function has so many kinks that the dual methods are slow. */
  public boolean isMostlyLinear() {
    return 4 * pricedOrBounded >= variables && pricedOrBounded > 0;
  }

  /** False where a positive diagonal Hessian rules it out. */
  public boolean mayBeUnbounded() {
    return linearVariables + logs + withCrossTerms > 0;
  }
}
