package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;

/**
 * The heating of a square of zones, in degrees Celsius. A zone's air exchanges heat with its slow
 * wall and with its neighbours' air, and one zone in four has a heater. Comfort bounds are soft.
 * The constants and ranges are arbitrary, and define the problem.
 */
record HeatGenerator(int side, CounterBasedRandom random) implements Serializable {
  private static final String AIR = "air";
  private static final String WALL = "wall";
  private static final UnitRows.StateCost COMFORT = new UnitRows.StateCost(1, 21, 19, 24, 100);

  // The part of a difference in temperature that passes in one step.
  private static final double AIR_TO_AIR = 0.08;
  private static final double WALL_TO_AIR = 0.1;
  private static final double AIR_TO_WALL = 0.01;
  private static final double AIR_LOSS = 0.005;
  private static final double WALL_LOSS = 0.001;

  GeneratedProblem tables(int scenarios) {
    int zones = side * side;
    return new InitialStateScenarios(List.of(AIR, WALL), zones, this::initial)
        .addTo(UnitRows.control(zones, 2L * zones, zones / 4, 8L * zones, this::zone), scenarios);
  }

  private double initial(int scenario, String kind, int zone) {
    return random.fork(kind).fork(scenario).normal(zone, kind.equals(AIR) ? 18.5 : 17, 1);
  }

  private void zone(int zone, UnitRows rows) {
    String own = "zone" + zone;
    String air = AIR + zone;
    String wall = WALL + zone;
    int row = zone / side;
    int column = zone % side;
    rows.state(air, own, COMFORT, initial(0, AIR, zone));
    rows.state(wall, own, UnitRows.StateCost.unbounded(0), initial(0, WALL, zone));
    double kept = 1 - AIR_LOSS - WALL_TO_AIR;
    for (int[] offset : new int[][] {{-1, 0}, {0, -1}, {0, 1}, {1, 0}}) {
      int r = row + offset[0];
      int c = column + offset[1];
      if (Math.min(r, c) >= 0 && Math.max(r, c) < side) {
        rows.dynamics(air, AIR + (r * side + c), AIR_TO_AIR);
        kept -= AIR_TO_AIR;
      }
    }
    rows.dynamics(air, air, kept);
    rows.dynamics(air, wall, WALL_TO_AIR);
    rows.dynamics(wall, air, AIR_TO_WALL);
    rows.dynamics(wall, wall, 1 - WALL_LOSS - AIR_TO_WALL);
    if (row % 2 == 0 && column % 2 == 0) {
      rows.input("heater" + zone, own, 0.05, 0, random.fork("heater").uniform(zone, 3, 6));
      rows.dynamics(air, "heater" + zone, 0.5);
    }
  }
}
