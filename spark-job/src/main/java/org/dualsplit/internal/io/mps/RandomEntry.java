package org.dualsplit.internal.io.mps;

import java.io.Serializable;
import java.util.Map;

/**
 * A number of the core file that the stochastic file changes.
 *
 * @param row empty for a cost or bound, as {@code column} is for a right side or range
 * @param stage that of the row, or else of the column
 */
record RandomEntry(EntryKind kind, String row, String column, int stage) implements Serializable {
  enum EntryKind {
    COEFFICIENT,
    COST,
    LOWER,
    UPPER,
    SIDE,
    RANGE
  }

  /** One outcome of some entries. Those that it leaves out are the core's. */
  record Realisation(double probability, Map<RandomEntry, Double> values) implements Serializable {}
}
