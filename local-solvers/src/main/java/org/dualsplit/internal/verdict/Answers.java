package org.dualsplit.internal.verdict;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Answer;
import org.dualsplit.internal.model.Conflict;
import org.dualsplit.internal.model.Point;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scenarios;

/** The best point, and any certificate, that a worker has of each scenario. */
public final class Answers implements Resident {
  private static final long serialVersionUID = 1;
  private static final double[] NONE = new double[0];

  private final TreeMap<Integer, Answer> byScenario = new TreeMap<>();
  private final HashMap<Key, Certificate> waiting = new HashMap<>();
  private long bytesEach;

  private record Key(int scenario, Proof proof) implements Serializable {}

  private record Certificate(double[] ray, List<Conflict> conflicts) implements Serializable {}

  public List<Answer> all() {
    return new ArrayList<>(byScenario.values());
  }

  /** Keeps the point that was last checked, for the given lanes. */
  public static void keep(Part part, int[] chosen) {
    Share share = part.share();
    Scenarios data = part.get(Scenarios.class);
    Check check = part.get(Check.class);
    Answers answers = part.get(Answers.class);
    int lanes = part.lanes();
    int rows = share.rows().own() * share.steps();
    double[][] values =
        extract(check.values, share.variables().count() * share.steps(), lanes, chosen, 1);
    double[][] prices = extract(check.multipliers, rows, lanes, chosen, -1);
    double[][] activities = extract(check.activity, rows, lanes, chosen, 1);
    for (int c = 0; c < chosen.length; c++) {
      int stride = data.shift == null ? share.steps() : 1;
      for (int cell = 0; cell < rows; cell += stride) {
        activities[c][cell] +=
            data.fixedActivity(cell * lanes + chosen[c], share.steps() * lanes, lanes);
      }
      int scenario = data.scenario(chosen[c]);
      answers.byScenario.put(
          scenario,
          new Answer(scenario, new Point(values[c], prices[c]), activities[c], NONE, NONE));
      answers.bytesEach = 8L * (values[c].length + 2L * rows);
    }
  }

  static double[][] extract(double[] panel, int rows, int lanes, int[] chosen, double factor) {
    double[][] vectors = new double[chosen.length][rows];
    for (int i = 0; i < rows; i++) {
      for (int c = 0; c < chosen.length; c++) {
        vectors[c][i] = factor * panel[i * lanes + chosen[c]];
      }
    }
    return vectors;
  }

  /** A value of the point kept for a scenario. */
  public double value(int scenario, int cell) {
    return Objects.requireNonNull(byScenario.get(scenario)).point().values()[cell];
  }

  /** Keeps a proof until its verdict is given. */
  void setAside(int scenario, Proof proof, double[] ray, List<Conflict> conflicts) {
    waiting.put(new Key(scenario, proof), new Certificate(ray, conflicts));
  }

  /** Sets aside a lane's crossed bounds, which prove it infeasible with no weight on any row. */
  public static void setAsideCrossed(Part part, int lane) {
    Scenarios data = part.get(Scenarios.class);
    double[] ray = new double[part.share().rows().own() * part.share().steps()];
    part.get(Answers.class)
        .setAside(data.scenario(lane), Proof.INFEASIBILITY, ray, data.crossed(lane));
  }

  /** Adds the proof that was set aside to a point that has been kept. */
  public void certify(int scenario, Proof proof) {
    Answer old = Objects.requireNonNull(byScenario.get(scenario));
    Certificate found = Objects.requireNonNull(waiting.remove(new Key(scenario, proof)));
    boolean ofRows = proof == Proof.INFEASIBILITY;
    byScenario.put(
        scenario,
        new Answer(
            scenario,
            old.point(),
            old.activities(),
            ofRows ? found.ray : NONE,
            ofRows ? NONE : found.ray,
            found.conflicts));
  }

  @Override
  public long bytes() {
    return bytesEach * byScenario.size();
  }
}
