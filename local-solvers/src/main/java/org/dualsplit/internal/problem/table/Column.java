package org.dualsplit.internal.problem.table;

import java.util.Locale;

/** The columns of all tables. A column's header is its name in lower case. */
public enum Column {
  NAME(true),
  SUBSYSTEM(true),
  SCENARIO(true),
  CONSTRAINT(true),
  VARIABLE(true),
  FIRST(true),
  SECOND(true),
  STATE(true),
  SOURCE(true),
  OUTPUT(true),
  KIND(true),
  SIDE(true),
  QUADRATIC(false),
  LINEAR(false),
  CONSTANT(false),
  LOG(false),
  LOWER(false),
  UPPER(false),
  PENALTY(false),
  VALUE(false),
  WEIGHT(false),
  TERMINAL_WEIGHT(false),
  REFERENCE(false),
  INITIAL(false),
  RATE_WEIGHT(false),
  RATE_LOWER(false),
  RATE_UPPER(false),
  PREVIOUS(false),
  DISTURBANCE(false),
  STEP(false),
  ACTIVITY(false),
  PRICE(false),
  REDUCED_COST(false),
  CHANGE(false),
  LINEAR_PENALTY(false),
  TERMINAL_LINEAR(false),
  REPAIR_COST(false),
  BOUND(true),
  PROBABILITY(false),
  COST(false),
  CERTIFICATE(false),
  STATUS(true),
  OBJECTIVE(false),
  DUAL_BOUND(false),
  VIOLATION(false),
  WORST_CONSTRAINT(true),
  ROUNDS(false),
  MESSAGE(true);

  public static final int COUNT = values().length;

  private final boolean text;

  Column(boolean text) {
    this.text = text;
  }

  public boolean isText() {
    return text;
  }

  public String header() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** True for a number that is stored as an integer. */
  public boolean isWhole() {
    return this == STEP || this == ROUNDS;
  }
}
