package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * A random network x⁺ = A x + B u, with the sizes, ranges and spectral radius of the paper's
 * section 8.2. Only its graph is stored; each entry is computed from the seed when needed. States
 * and inputs are numbered through the whole network.
 *
 * @param nearStart subsystem i is coupled to near[nearStart[i]] up to nearStart[i + 1], itself too
 * @param firstState subsystem i has states firstState[i] to firstState[i + 1], and so for inputs
 * @param scale what the entries of A are multiplied by
 */
record RandomNetwork(
    int[] nearStart,
    int[] near,
    int[] firstState,
    int[] firstInput,
    double scale,
    CounterBasedRandom random)
    implements Serializable {
  private static final double SPECTRAL_RADIUS = 1.15;

  static RandomNetwork random(int subsystems, double degree, CounterBasedRandom random) {
    int[][] graph = RandomGeometricGraph.of(subsystems, degree, random.fork("graph"));
    int[] nearStart = starts(subsystems, i -> graph[i].length);
    int[] near = Arrays.stream(graph).flatMapToInt(Arrays::stream).toArray();
    int[] states = starts(subsystems, i -> 10 + random.fork("states").below(i, 11));
    int[] inputs = starts(subsystems, i -> 3 + random.fork("inputs").below(i, 2));
    double radius =
        SpectralRadius.of(new RandomNetwork(nearStart, near, states, inputs, 1, random));
    return new RandomNetwork(nearStart, near, states, inputs, SPECTRAL_RADIUS / radius, random);
  }

  private static int[] starts(int count, IntUnaryOperator size) {
    int[] start = new int[count + 1];
    for (int i = 0; i < count; i++) {
      start[i + 1] = start[i] + size.applyAsInt(i);
    }
    return start;
  }

  int subsystems() {
    return nearStart.length - 1;
  }

  int states() {
    return firstState[subsystems()];
  }

  int inputs() {
    return firstInput[subsystems()];
  }

  int statesOf(int subsystem) {
    return firstState[subsystem + 1] - firstState[subsystem];
  }

  int[] coupledTo(int subsystem) {
    return Arrays.copyOfRange(near, nearStart[subsystem], nearStart[subsystem + 1]);
  }

  /** The inputs of the subsystems that one is coupled to. */
  int[] inputsNear(int subsystem) {
    return gather(subsystem, firstInput);
  }

  int[] statesNear(int subsystem) {
    return gather(subsystem, firstState);
  }

  private int[] gather(int subsystem, int[] first) {
    int count = 0;
    for (int e = nearStart[subsystem]; e < nearStart[subsystem + 1]; e++) {
      count += first[near[e] + 1] - first[near[e]];
    }
    int[] members = new int[count];
    int at = 0;
    for (int e = nearStart[subsystem]; e < nearStart[subsystem + 1]; e++) {
      for (int member = first[near[e]]; member < first[near[e] + 1]; member++) {
        members[at++] = member;
      }
    }
    return members;
  }

  /** The entry of A for two states of coupled subsystems. */
  double stateEntry(int state, int source) {
    return scale * random.uniform((state + 1L) << 32 | source, -0.7, 1.3);
  }

  double inputEntry(int state, int input) {
    return random.uniform(~((state + 1L) << 32 | input), -1, 1);
  }

  /** Encodes an input as a negative number, for the next three methods, which take states too. */
  static int asVariable(int input) {
    return -1 - input;
  }

  double lower(int variable) {
    return GeneratedProblem.rounded(random.fork("lower").uniform(variable, -1, -0.4));
  }

  double upper(int variable) {
    return GeneratedProblem.rounded(random.fork("upper").uniform(variable, 0.4, 1));
  }

  double weight(int variable) {
    return Math.rint(random.fork("weight").uniform(variable, 1, 1e6));
  }
}
