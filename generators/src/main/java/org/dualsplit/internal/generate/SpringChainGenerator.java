package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;

/**
 * Unit masses joined by unit springs between two walls, to be brought to rest by a bounded force on
 * every third mass. The steps are those of the symplectic Euler method, with light damping. The
 * constants and ranges are arbitrary, and define the problem.
 */
record SpringChainGenerator(int masses, CounterBasedRandom random) implements Serializable {
  private static final String POSITION = "position";
  private static final String VELOCITY = "velocity";
  private static final double TIME_STEP = 0.25;
  private static final double VELOCITY_KEPT = 0.995;

  GeneratedProblem tables(int scenarios) {
    return new InitialStateScenarios(List.of(POSITION, VELOCITY), masses, this::initial)
        .addTo(
            UnitRows.control(masses, 2L * masses, masses / 3, 9L * masses, this::mass), scenarios);
  }

  private double initial(int scenario, String kind, int mass) {
    double max = kind.equals(POSITION) ? 1 : 0.5;
    return random.fork(kind).fork(scenario).uniform(mass, -max, max);
  }

  private void mass(int mass, UnitRows rows) {
    String own = "mass" + mass;
    String position = POSITION + mass;
    String velocity = VELOCITY + mass;
    rows.state(position, own, new UnitRows.StateCost(1, 0, -4, 4, 0), initial(0, POSITION, mass));
    rows.state(velocity, own, UnitRows.StateCost.unbounded(0.1), initial(0, VELOCITY, mass));
    rows.dynamics(velocity, position, -2 * TIME_STEP);
    rows.dynamics(position, position, 1 - 2 * TIME_STEP * TIME_STEP);
    addVelocityTerm(mass, velocity, VELOCITY_KEPT, rows);
    if (mass > 0) {
      addVelocityTerm(mass, POSITION + (mass - 1), TIME_STEP, rows);
    }
    if (mass + 1 < masses) {
      addVelocityTerm(mass, POSITION + (mass + 1), TIME_STEP, rows);
    }
    if (mass % 3 == 0) {
      rows.input("force" + mass, own, 0.1, -0.5, 0.5);
      addVelocityTerm(mass, "force" + mass, TIME_STEP, rows);
    }
  }

  /** The position moves by the new velocity, so it takes each of that velocity's terms too. */
  private static void addVelocityTerm(int mass, String source, double value, UnitRows rows) {
    rows.dynamics(VELOCITY + mass, source, value);
    rows.dynamics(POSITION + mass, source, TIME_STEP * value);
  }
}
