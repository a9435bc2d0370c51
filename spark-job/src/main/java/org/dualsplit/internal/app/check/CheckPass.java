package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.TableSource;

/**
 * The claims that are checked in one pass over a result's files.
 *
 * @param first true for the pass that objects to what is wrong with the files as a whole
 */
record CheckPass(
    ProblemSummary summary,
    TableSource result,
    List<ReportedResult> claims,
    VerificationSettings settings,
    boolean first)
    implements Serializable {
  VerificationRule rule(ReportedResult claim) {
    return settings.ruleFor(claim.scenario());
  }
}
