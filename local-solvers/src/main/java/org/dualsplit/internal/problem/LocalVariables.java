package org.dualsplit.internal.problem;

import java.io.Serializable;
import org.dualsplit.internal.problem.table.PackedNames;

/**
 * The variables that one partition holds: its {@code home} variables first, then replicas of whole
 * subsystems that live elsewhere. At each step a variable costs
 *
 * <pre>constant + linear x + ½ quadratic (x − reference)² − log ln x</pre>
 *
 * with {@code terminal} in place of {@code quadratic} at the last step. An absent bound is
 * infinite. Where {@code log} is positive, {@code lower} is at least 0.
 *
 * @param subsystem a problem-wide id; the variables of a subsystem are adjacent, in the same order
 *     on every partition that holds them
 * @param penalty positive where the bounds are soft, else 0
 * @param initial a state's or input's value before the first step; 0 for anything else
 * @param roles the ordinal of each one's {@link VariableRole}
 */
public record LocalVariables(
    int home,
    PackedNames names,
    long[] subsystem,
    double[] quadratic,
    double[] terminal,
    double[] reference,
    double[] linear,
    double[] constant,
    double[] log,
    double[] lower,
    double[] upper,
    double[] penalty,
    double[] initial,
    byte[] roles)
    implements Serializable {

  public int count() {
    return subsystem.length;
  }

  public VariableRole role(int variable) {
    return VariableRole.of(roles[variable]);
  }

  /** The variable whose name stands for this one in results: for a rate, its input. */
  public int shownAs(int variable) {
    boolean followsInput =
        role(variable) == VariableRole.RATE
            && variable > 0
            && role(variable - 1) == VariableRole.INPUT;
    return followsInput ? variable - 1 : variable;
  }
}
