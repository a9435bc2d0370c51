package org.dualsplit.internal.solve;

import java.util.Objects;
import org.dualsplit.internal.model.Diagnosis;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.verdict.Measure;
import org.dualsplit.internal.verdict.Rays;
import org.jspecify.annotations.Nullable;

/** How one scenario stands, across the methods that try it. */
final class Standing {
  final int scenario;
  int rounds;

  /** The measure of the point that the workers keep as the answer. */
  Measure best = Measure.unknown();

  boolean hasPoint;

  /** The rounds after which a point first met the tolerance; negative before that. */
  int withinToleranceAt = -1;

  /** True once some point has met the constraints on the strictest scale. */
  boolean isFeasible;

  /** The variables and rows whose own bounds contradict each other. */
  int crossedBounds;

  /** The most that the searches for each kind of ray have found. */
  Rays.Finding infeasibility = Rays.Finding.NOTHING;

  Rays.Finding descent = Rays.Finding.NOTHING;
  boolean irreducible;

  /** True once the interior method has searched for a descent to the end. */
  boolean soughtDescent;

  /** How many times the target the capped error may be. It rises as methods fail to lower that. */
  double leniency = 1;

  /** True once the linear cost is left out, to find the feasible point that a descent needs. */
  boolean costDropped;

  @Nullable Status status;

  Standing(int scenario) {
    this.scenario = scenario;
  }

  boolean isOpen() {
    return status == null;
  }

  /** True once a direction of endless descent is known; the verdict waits for a feasible point. */
  boolean hasDescent() {
    return descent.isProof();
  }

  Outcome outcome() {
    boolean proved = status == Status.INFEASIBLE || status == Status.UNBOUNDED;
    return new Outcome(
        scenario,
        Objects.requireNonNull(status),
        proved || costDropped ? Double.NaN : best.objective(),
        proved || costDropped ? Double.NaN : best.dualBound(),
        crossedBounds > 0 ? Double.NaN : best.violation(),
        crossedBounds > 0 ? "" : best.worst(),
        rounds,
        diagnosis());
  }

  private Diagnosis diagnosis() {
    if (status == Status.INFEASIBLE) {
      return irreducible ? Diagnosis.IRREDUCIBLE : Diagnosis.MAYBE_REDUCIBLE;
    }
    if (status == Status.OPTIMAL || status == Status.UNBOUNDED) {
      return Diagnosis.NONE;
    }
    if (!isFeasible && infeasibility != Rays.Finding.NOTHING) {
      return Diagnosis.MAYBE_INFEASIBLE;
    }
    return descent != Rays.Finding.NOTHING || (withinToleranceAt >= 0 && best.leaks())
        ? Diagnosis.MAYBE_UNBOUNDED
        : Diagnosis.NONE;
  }
}
