package org.dualsplit;

import java.util.Arrays;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PackedInts;

/** The latest value of each number that has been changed since set-up. */
final class PendingChanges {
  private final LongIndex places = new LongIndex();
  private byte[] fields = new byte[8];
  private int[] targets = new int[8];
  private double[] values = new double[8];

  void set(ScenarioOverrides.Field field, int target, double value) {
    int place = places.add(PackedInts.pair(target, field.ordinal()));
    if (place == values.length) {
      fields = Arrays.copyOf(fields, 2 * place);
      targets = Arrays.copyOf(targets, 2 * place);
      values = Arrays.copyOf(values, 2 * place);
    }
    fields[place] = (byte) field.ordinal();
    targets[place] = target;
    values[place] = value;
  }

  /** One scenario that makes all the changes. */
  ScenarioOverrides scenario() {
    int count = places.size();
    return new ScenarioOverrides(
        new int[] {0, count},
        Arrays.copyOf(fields, count),
        Arrays.copyOf(targets, count),
        Arrays.copyOf(values, count));
  }
}
