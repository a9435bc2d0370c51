package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver knows of a valid problem. Counts are for one step.
 *
 * @param control false for a control problem in two stages, which is solved as a general one
 * @param scenarios their names, in the order that results list them
 * @param entries the coefficients that are not zero
 * @param tree null unless the user's scenarios form one problem, which is then the only scenario
 */
public record ProblemSummary(
    boolean control,
    boolean maximises,
    int steps,
    long variables,
    long rows,
    long entries,
    long crossTerms,
    long subsystems,
    List<String> scenarios,
    List<String> warnings,
    ResultSchema schema,
    @Nullable ScenarioTree tree)
    implements Serializable {

  public ProblemSummary withMoreWarnings(List<String> more) {
    return new ProblemSummary(
        control,
        maximises,
        steps,
        variables,
        rows,
        entries,
        crossTerms,
        subsystems,
        scenarios,
        Stream.concat(warnings.stream(), more.stream()).toList(),
        schema,
        tree);
  }

  /** A cost, price or reduced cost of the minimised problem, with the user's sign. */
  public double signed(double minimised) {
    return maximises ? 0 - minimised : minimised;
  }
}
