package org.dualsplit.internal.generate;

import java.util.Arrays;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The spectral radius of a network's A, by power iteration. The entries have a positive mean, so
 * the leading eigenvector is concentrated where the graph is densest. A cheap iteration on the
 * graph finds those subsystems, and the iteration on A is restricted to them. The limits are rules
 * of thumb; changing one changes the problem for a seed.
 */
final class SpectralRadius {
  private static final int MAX_SUBSYSTEMS = 1000;
  private static final int GRAPH_STEPS = 40;
  private static final int MAX_STEPS = 400;
  private static final double TOLERANCE = 1e-9;

  private SpectralRadius() {}

  static double of(RandomNetwork network) {
    int[] local = new int[network.states()];
    Arrays.fill(local, -1);
    int[] kept = densest(network);
    int count = 0;
    for (int subsystem : kept) {
      for (int s = 0; s < network.statesOf(subsystem); s++) {
        local[network.firstState()[subsystem] + s] = count++;
      }
    }
    int[][] columns = new int[count][];
    double[][] values = new double[count][];
    for (int subsystem : kept) {
      int[] sources =
          Arrays.stream(network.statesNear(subsystem)).filter(s -> local[s] >= 0).toArray();
      int[] renumbered = Arrays.stream(sources).map(s -> local[s]).toArray();
      for (int s = 0; s < network.statesOf(subsystem); s++) {
        int state = network.firstState()[subsystem] + s;
        columns[local[state]] = renumbered;
        values[local[state]] =
            Arrays.stream(sources)
                .mapToDouble(source -> network.stateEntry(state, source))
                .toArray();
      }
    }
    double[] vector = PrimitiveArrays.filledDoubles(count, 1);
    double radius = 0;
    for (int step = 0; step < MAX_STEPS; step++) {
      double previous = radius;
      radius = advance(columns, values, vector);
      if (Math.abs(radius - previous) < TOLERANCE * radius) {
        break;
      }
    }
    return radius;
  }

  private static int[] densest(RandomNetwork network) {
    int count = network.subsystems();
    int[][] columns = new int[count][];
    double[][] values = new double[count][];
    for (int i = 0; i < count; i++) {
      columns[i] = network.coupledTo(i);
      values[i] = Arrays.stream(columns[i]).mapToDouble(network::statesOf).toArray();
    }
    double[] vector = PrimitiveArrays.filledDoubles(count, 1);
    for (int step = 0; step < GRAPH_STEPS; step++) {
      advance(columns, values, vector);
    }
    int[] largestFirst =
        PrimitiveArrays.sortedIndices(count, (a, b) -> Double.compare(vector[b], vector[a]));
    return Arrays.copyOf(largestFirst, Math.min(count, MAX_SUBSYSTEMS));
  }

  /** Replaces the vector by its image, normalised, and gives the image's length. */
  private static double advance(int[][] columns, double[][] values, double[] vector) {
    double[] image = new double[vector.length];
    double squares = 0;
    for (int i = 0; i < image.length; i++) {
      double sum = 0;
      for (int e = 0; e < columns[i].length; e++) {
        sum += values[i][e] * vector[columns[i][e]];
      }
      image[i] = sum;
      squares += sum * sum;
    }
    double length = Math.sqrt(squares);
    Arrays.setAll(vector, i -> image[i] / length);
    return length;
  }
}
