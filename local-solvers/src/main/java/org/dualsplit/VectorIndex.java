package org.dualsplit;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Where the variables, or the rows, of a problem stand in its vectors, which are by step. */
final class VectorIndex {
  private final String noun;
  private final int steps;
  private final IntFunction<VariableRole> roles;
  private final Map<String, Integer> lines = new HashMap<>();

  VectorIndex(String noun, PackedNames names, int steps, IntFunction<VariableRole> roles) {
    this.noun = noun;
    this.steps = steps;
    this.roles = roles;
    for (int line = 0; line < names.size(); line++) {
      lines.put(names.get(line), line);
    }
  }

  int line(String name) {
    Integer line = lines.get(name);
    if (line == null) {
      throw new BadInputException("unknown " + noun + " '" + name + "'");
    }
    return line;
  }

  /** The place of a name's step, counted as users do. */
  int cell(String name, int step) {
    int line = line(name);
    int first = roles.apply(line).firstStep();
    if (step < first || step >= first + steps) {
      throw new BadInputException(
          "'" + name + "' has steps " + first + " to " + (first + steps - 1) + ", not " + step);
    }
    return line * steps + step - first;
  }

  /**
   * Another problem's vector in the order of this one, with NaN for what it lacks, once {@code
   * shift} steps have passed.
   */
  double[] match(VectorIndex other, double[] vector, int shift) {
    double[] matched = PrimitiveArrays.filledDoubles(lines.size() * steps, Double.NaN);
    int shared = Math.min(steps, other.steps - shift);
    lines.forEach(
        (name, line) -> {
          Integer from = other.lines.get(name);
          if (from != null && shared > 0) {
            System.arraycopy(vector, from * other.steps + shift, matched, line * steps, shared);
          }
        });
    if (shift > 0) {
      PrimalDualPoint.extendToHorizon(matched, steps);
    }
    return matched;
  }

  VariableRole role(int line) {
    return roles.apply(line);
  }
}
