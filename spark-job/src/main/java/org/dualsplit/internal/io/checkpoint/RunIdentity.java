package org.dualsplit.internal.io.checkpoint;

import java.util.Optional;

/**
 * What a run must share with the one that it resumes. Engine, method and partitions may differ.
 *
 * @param input the fingerprint of the input files
 * @param steps the horizon; 1 for a general problem
 * @param format that of the output parts
 */
public record RunIdentity(String input, int steps, double tolerance, String format) {
  Optional<String> differenceFrom(RunIdentity saved) {
    if (!input.equals(saved.input)) {
      return Optional.of(
          "it was made from other input, or with other options that state the problem or its columns");
    }
    if (steps != saved.steps) {
      return Optional.of("it was made with --horizon " + saved.steps);
    }
    if (tolerance != saved.tolerance) {
      return Optional.of("it was made with --tolerance " + saved.tolerance);
    }
    return format.equals(saved.format)
        ? Optional.empty()
        : Optional.of("it was made with --format " + saved.format);
  }
}
