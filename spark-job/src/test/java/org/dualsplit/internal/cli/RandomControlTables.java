package org.dualsplit.internal.cli;

import java.util.Random;
import java.util.Set;
import org.dualsplit.internal.harness.PlainTables;

/** A ring of rooms with heaters, which uses the chosen optional tables and has bounds that bind. */
final class RandomControlTables {
  static final int HORIZON = 5;

  private static final double BLANK = Double.NaN;

  enum Feature {
    STEPS,
    RATES,
    OUTPUTS,
    SUBSYSTEMS
  }

  private final Random random = new Random(7);
  private final PlainTables tables = new PlainTables();
  private final Set<Feature> features;
  private final int rooms;

  private RandomControlTables(Set<Feature> features, int rooms) {
    this.features = features;
    this.rooms = rooms;
  }

  /** Its scenarios are "cold" and "mild". */
  static PlainTables of(Set<Feature> features, int rooms) {
    RandomControlTables problem = new RandomControlTables(features, rooms);
    problem.addRooms();
    if (features.contains(Feature.OUTPUTS)) {
      problem.addOutputs();
    }
    if (features.contains(Feature.STEPS)) {
      problem.addSteps();
    }
    return problem.tables;
  }

  private double near(double value) {
    return value * (0.8 + 0.4 * random.nextDouble());
  }

  private String subsystem(int room) {
    return features.contains(Feature.SUBSYSTEMS) ? "room" + room : "";
  }

  private void addRooms() {
    tables
        .add(
            "states", "name,subsystem,weight,terminal_weight,reference,lower,upper,penalty,initial")
        .add(
            "inputs",
            "name,subsystem,weight,reference,lower,upper,linear,rate_weight,rate_lower,rate_upper,previous")
        .add("dynamics", "state,source,value")
        .add("state_scenarios", "scenario,name,initial,reference")
        .add("state_scenarios", "cold", "air0", -1, 2.5)
        .add("state_scenarios", "mild", "air1", 0.5, BLANK);
    boolean rates = features.contains(Feature.RATES);
    for (int r = 0; r < rooms; r++) {
      tables
          .add(
              "states",
              "air" + r,
              subsystem(r),
              near(1),
              near(2),
              near(2),
              near(0.8),
              3,
              near(3),
              near(0.2))
          .add(
              "states",
              "wall" + r,
              subsystem(r),
              near(0.3),
              BLANK,
              0,
              -5,
              near(0.9),
              BLANK,
              near(0.1))
          .add("dynamics", "air" + r, "air" + r, near(0.6))
          .add("dynamics", "air" + r, "wall" + r, near(0.1))
          .add("dynamics", "air" + r, "heat" + r, near(0.7))
          .add("dynamics", "wall" + r, "wall" + r, near(0.5))
          .add("dynamics", "wall" + r, "air" + r, near(0.2))
          .add("dynamics", "wall" + r, "air" + (r + 1) % rooms, near(0.05))
          // Of every four inputs, one has a rate weight, one rate bounds, one both and one neither.
          .add(
              "inputs",
              "heat" + r,
              subsystem(r),
              near(0.3),
              0.1,
              -1,
              near(1.2),
              rates ? near(0.2) : BLANK,
              rates && r % 2 == 0 ? near(1) : BLANK,
              rates && r % 4 < 2 ? near(-0.3) : BLANK,
              rates && r % 4 < 2 ? near(0.4) : BLANK,
              rates ? near(0.1) : BLANK);
    }
    if (rates) {
      tables
          .add("input_scenarios", "scenario,name,previous,reference")
          .add("input_scenarios", "cold", "heat0", 0.6, 0.4)
          .add("input_scenarios", "mild", "heat1", -0.2, BLANK);
    }
  }

  private void addOutputs() {
    tables
        .add("outputs", "name,subsystem,weight,reference,lower,upper,penalty")
        .add("output_terms", "output,source,value")
        .add("outputs", "supply", "", BLANK, BLANK, BLANK, 0.6 * rooms, BLANK)
        .add("outputs", "mean", "", 2, 1.5, 1.1, BLANK, 4)
        .add("outputs", "step", "", BLANK, BLANK, -0.05, 0.05, 6)
        .add("output_terms", "step", "air0", 1)
        .add("output_terms", "step", "air" + rooms / 2, -1);
    for (int r = 0; r < rooms; r++) {
      tables
          .add("output_terms", "supply", "heat" + r, near(1))
          .add("output_terms", "mean", "air" + r, 1.0 / rooms);
      if (r % 3 == 0) {
        tables
            .add(
                "outputs",
                "felt" + r,
                r % 2 == 0 ? subsystem(r) : "",
                near(0.5),
                2,
                BLANK,
                near(1.2),
                BLANK)
            .add("output_terms", "felt" + r, "air" + r, 0.7)
            .add("output_terms", "felt" + r, "wall" + r, 0.3)
            .add("output_terms", "felt" + r, "heat" + r, 0.2);
      }
    }
  }

  /** The forecast runs past the horizon, and its layers overlap. */
  private void addSteps() {
    tables.add("steps", "scenario,name,step,reference,lower,upper,linear,disturbance");
    for (int t = 1; t <= HORIZON + 2; t++) {
      for (int r = 0; r < rooms; r++) {
        tables
            .add(
                "steps",
                "",
                "air" + r,
                t,
                t % 2 == 0 ? near(1.5) : BLANK,
                t == 3 ? near(1.3) : BLANK,
                BLANK,
                BLANK,
                near(-0.1))
            .add(
                "steps",
                "",
                "heat" + r,
                t - 1,
                t == 2 ? 0.5 : BLANK,
                BLANK,
                t == 4 ? near(0.5) : BLANK,
                near(0.1 * t),
                BLANK);
      }
      tables
          .add(
              "steps",
              "cold",
              "air0",
              t,
              t == 4 ? 3 : BLANK,
              BLANK,
              BLANK,
              BLANK,
              t > 2 ? near(-0.4) : BLANK)
          .add(
              "steps",
              "mild",
              "heat1",
              t - 1,
              BLANK,
              BLANK,
              t == 4 ? Double.POSITIVE_INFINITY : BLANK,
              t == 1 ? -0.3 : BLANK,
              BLANK)
          .add("steps", "mild", "wall2", t, BLANK, BLANK, t == 5 ? 0.3 : BLANK, BLANK, 0.02);
      if (features.contains(Feature.OUTPUTS)) {
        tables
            .add("steps", "", "mean", t, near(1.5), BLANK, BLANK, BLANK, BLANK)
            .add(
                "steps",
                "cold",
                "supply",
                t,
                BLANK,
                BLANK,
                t == 2 ? 0.3 * rooms : BLANK,
                BLANK,
                BLANK);
      }
    }
  }
}
