package org.dualsplit.internal.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the driver knows of a valid problem. Counts are for one step.
 *
 * @param scenarios their names, in the order that results list them
 * @param entries the coefficients that are not zero
 */
public record Summary(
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
  public Summary withMoreWarnings(List<String> more) {
    return new Summary(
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
