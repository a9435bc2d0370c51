package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the driver knows of a valid problem. Counts are for one step.
 *
 * @param scenarios their names, in the order that results list them
 * @param entries the coefficients that are not zero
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
    List<String> warnings)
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
        Stream.concat(warnings.stream(), more.stream()).toList());
  }
}
