package org.dualsplit;

import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import java.util.Arrays;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.util.PackedInts;

/** The latest value of each number that has been changed since set-up. */
final class PendingChanges {
  private final int steps;

  // Each is keyed by a pair: a line or cell and a field, or a variable and a row.
  private final Long2DoubleOpenHashMap atEveryStep = new Long2DoubleOpenHashMap();
  private final Long2DoubleOpenHashMap atOneStep = new Long2DoubleOpenHashMap();
  private final Long2DoubleOpenHashMap coefficients = new Long2DoubleOpenHashMap();

  PendingChanges(int steps) {
    this.steps = steps;
  }

  /** Also undoes earlier changes to single steps of it. */
  void set(ScenarioOverrides.Field field, int line, double value) {
    atEveryStep.put(PackedInts.pair(line, field.ordinal()), value);
    for (int step = 0; !atOneStep.isEmpty() && step < steps; step++) {
      atOneStep.remove(PackedInts.pair(line * steps + step, field.ordinal()));
    }
  }

  void setStep(ScenarioOverrides.Field field, int cell, double value) {
    atOneStep.put(PackedInts.pair(cell, field.ordinal()), value);
  }

  void setCoefficient(int variable, int row, double value) {
    coefficients.put(PackedInts.pair(variable, row), value);
  }

  /** One scenario that makes all the changes. */
  ScenarioOverrides scenario() {
    long[] lines = atEveryStep.keySet().toLongArray();
    long[] cells = atOneStep.keySet().toLongArray();
    long[] entries = coefficients.keySet().toLongArray();
    return new ScenarioOverrides(
        new int[] {0, lines.length},
        fields(lines),
        targets(lines),
        values(atEveryStep, lines),
        new ScenarioOverrides.StepOverrides(
            new int[] {0, cells.length, cells.length},
            fields(cells),
            targets(cells),
            values(atOneStep, cells)),
        new ScenarioOverrides.CoefficientOverrides(
            new int[] {0, entries.length},
            targets(entries),
            Arrays.stream(entries).mapToInt(PackedInts::low).toArray(),
            values(coefficients, entries)),
        null);
  }

  private static byte[] fields(long[] keys) {
    byte[] fields = new byte[keys.length];
    for (int k = 0; k < keys.length; k++) {
      fields[k] = (byte) PackedInts.low(keys[k]);
    }
    return fields;
  }

  private static int[] targets(long[] keys) {
    return Arrays.stream(keys).mapToInt(PackedInts::high).toArray();
  }

  private static double[] values(Long2DoubleOpenHashMap changes, long[] keys) {
    return Arrays.stream(keys).mapToDouble(changes::get).toArray();
  }
}
