package org.dualsplit.internal.part;

import java.io.Serializable;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Variables;

/**
 * What kind of problem this is, counted over all partitions and one step.
 *
 * @param coefficients those that act within a step, and the {@code lagged} ones
 * @param flat variables with neither a quadratic nor a log term
 * @param crossed variables with cross terms
 * @param equalities hard equality rows, budgets aside
 * @param inequalities the other rows, budgets aside
 */
public record Traits(
    int steps,
    long variables,
    long flat,
    long logs,
    long crossed,
    long equalities,
    long inequalities,
    long budgets,
    long summed,
    long coefficients,
    long lagged)
    implements Serializable {

  public static Traits of(Job<Part> job) {
    return job.report((part, mail) -> count(part.share())).stream()
        .reduce(Traits::plus)
        .orElseThrow();
  }

  private Traits plus(Traits other) {
    return new Traits(
        steps,
        variables + other.variables,
        flat + other.flat,
        logs + other.logs,
        crossed + other.crossed,
        equalities + other.equalities,
        inequalities + other.inequalities,
        budgets + other.budgets,
        summed + other.summed,
        coefficients + other.coefficients,
        lagged + other.lagged);
  }

  private static Traits count(Share share) {
    Variables variables = share.variables();
    int home = variables.home();
    int flat = 0;
    int logs = 0;
    int crossed = 0;
    for (int j = 0; j < home; j++) {
      double least = Math.min(variables.quadratic()[j], share.quadratic(j, share.steps() - 1));
      flat += least + variables.log()[j] == 0 ? 1 : 0;
      logs += variables.log()[j] > 0 ? 1 : 0;
      crossed += share.cross().length(j) > 0 ? 1 : 0;
    }
    Rows rows = share.rows();
    int equalities = 0;
    int budgets = 0;
    int summed = 0;
    for (int row = 0; row < rows.own(); row++) {
      boolean budget = rows.kind()[row] == Rows.BUDGET;
      budgets += budget ? 1 : 0;
      equalities += !budget && rows.equality()[row] && rows.penalty()[row] == 0 ? 1 : 0;
      summed += rows.kind()[row] == Rows.SUMMED ? 1 : 0;
    }
    long lagged = share.lagged().start()[home];
    return new Traits(
        share.steps(),
        home,
        flat,
        logs,
        crossed,
        equalities,
        rows.own() - equalities - budgets,
        budgets,
        summed,
        share.current().start()[home] + lagged,
        lagged);
  }

  /** False where a positive diagonal Hessian rules it out. */
  public boolean mayBeUnbounded() {
    return flat + logs + crossed > 0;
  }
}
