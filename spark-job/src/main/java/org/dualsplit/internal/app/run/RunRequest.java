package org.dualsplit.internal.app.run;

import org.dualsplit.internal.io.ProblemInput;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.MaximisedTables;
import org.dualsplit.internal.problem.table.TableSource;

/**
 * What {@code solve} and {@code compare} are both asked.
 *
 * @param horizon the steps of a control problem
 */
public record RunRequest(
    String input,
    String out,
    Settings settings,
    int horizon,
    boolean relaxIntegers,
    boolean maximise,
    boolean overwrite) {
  /** The input's tables, as those of a minimisation. */
  TableSource minimised(ProblemInput opened) {
    return maximise ? new MaximisedTables(opened) : opened;
  }
}
