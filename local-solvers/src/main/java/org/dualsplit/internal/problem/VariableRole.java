package org.dualsplit.internal.problem;

import java.util.Locale;

/**
 * What a variable stands for. In a control problem all but the inputs are defined by an equality
 * row, which is stored once for all steps:
 *
 * <pre>
 * state    state(t + 1) − Σ value · source(t)                     = disturbance(t + 1)
 * output   Σ value · state(t) + Σ value · input(t − 1) − output(t) = 0
 * rate     input(t) − input(t − 1) − rate(t)                      = 0
 * </pre>
 *
 * The last two are signed so that the row's price is that of the variable's bounds.
 */
public enum VariableRole {
  /** A variable of a general problem. */
  GENERAL,
  STATE,
  INPUT,
  OUTPUT,
  /**
   * The change of an input whose rate has a cost or a bound. It directly follows that input in
   * every order of variables. Users never see it: they see its row, which has the input's name.
   */
  RATE,

  /** A variable that DualSplit adds to state a cost with linear constraints. */
  AUXILIARY;

  private static final VariableRole[] ALL = values();

  public static VariableRole of(int ordinal) {
    return ALL[ordinal];
  }

  /** The number that users give to its first step. */
  public int firstStep() {
    return this == STATE || this == OUTPUT ? 1 : 0;
  }

  public boolean hasRow() {
    return this == STATE || isDerived();
  }

  /** True for those that only read the states and inputs. */
  public boolean isDerived() {
    return this == OUTPUT || this == RATE;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
