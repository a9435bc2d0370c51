package org.dualsplit.internal.generate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Draws an initial state for a network and proves it feasible for the default horizon, by
 * simulating inputs that keep every bound. If it finds none, it shrinks the state towards zero and
 * tries again. The constants are rules of thumb; changing one changes the problem for a seed.
 */
final class FeasibleInitialState {
  private static final int HORIZON = 10;
  private static final int MAX_SWEEPS = 40;

  /** After this many attempts all states shrink, not only those near a violated bound. */
  private static final int LOCAL_ATTEMPTS = 30;

  private static final double SHRINK = 0.8;

  /** Room for the rounding of the entries as they are written. */
  private static final double MARGIN = 0.002;

  /** Aiming inside a bound, not at it, ends the sweeps sooner. */
  private static final double OVERSHOOT = 0.02;

  private final RandomNetwork network;
  private final double[] lower;
  private final double[] upper;
  private final double[] inputs;
  private double[] states;

  private FeasibleInitialState(RandomNetwork network) {
    this.network = network;
    lower =
        IntStream.range(0, network.states()).mapToDouble(s -> network.lower(s) + MARGIN).toArray();
    upper =
        IntStream.range(0, network.states()).mapToDouble(s -> network.upper(s) - MARGIN).toArray();
    inputs = new double[network.inputs()];
    states = new double[0];
  }

  /**
   * Uniform in the box of the state bounds, or if tight in that box made 2 to 2.5 times as wide.
   */
  static double[] draw(RandomNetwork network, boolean tight, CounterBasedRandom random) {
    double width = tight ? random.uniform(-1, 2, 2.5) : 1;
    double[] start = new double[network.states()];
    Arrays.setAll(
        start,
        s ->
            GeneratedProblem.rounded(
                width * random.uniform(s, network.lower(s), network.upper(s))));
    FeasibleInitialState simulation = new FeasibleInitialState(network);
    for (int attempt = 0; ; attempt++) {
      BitSet toShrink = simulation.simulate(start, unused -> {});
      if (toShrink.isEmpty()) {
        return start;
      }
      if (attempt >= LOCAL_ATTEMPTS) {
        toShrink.set(0, start.length);
      }
      toShrink.stream().forEach(s -> start[s] = GeneratedProblem.rounded(SHRINK * start[s]));
    }
  }

  /** The inputs, step by step, that prove a start feasible; fewer than the horizon if none do. */
  static List<double[]> plan(RandomNetwork network, double[] start) {
    List<double[]> plan = new ArrayList<>();
    new FeasibleInitialState(network).simulate(start, inputs -> plan.add(inputs.clone()));
    return plan;
  }

  /** The states near the first bounds that could not be kept; none if all were. */
  private BitSet simulate(double[] start, Consumer<double[]> applied) {
    states = start;
    BitSet toShrink = new BitSet();
    for (int step = 0; step < HORIZON && toShrink.isEmpty(); step++) {
      stepWithoutInput();
      damp();
      for (int subsystem : restoreBounds()) {
        Arrays.stream(network.statesNear(subsystem)).forEach(toShrink::set);
      }
      if (toShrink.isEmpty()) {
        applied.accept(inputs);
      }
    }
    return toShrink;
  }

  /** One step with no input. */
  private void stepWithoutInput() {
    double[] next = new double[states.length];
    for (int i = 0; i < network.subsystems(); i++) {
      int[] sources = network.statesNear(i);
      for (int state = network.firstState()[i]; state < network.firstState()[i + 1]; state++) {
        double sum = 0;
        for (int source : sources) {
          sum += network.stateEntry(state, source) * states[source];
        }
        next[state] = sum;
      }
    }
    states = next;
    Arrays.fill(inputs, 0);
  }

  /** Sets each input in turn to minimise the states' norm, which damps unstable modes. */
  private void damp() {
    for (int i = 0; i < network.subsystems(); i++) {
      int[] reached = network.statesNear(i);
      for (int input = network.firstInput()[i]; input < network.firstInput()[i + 1]; input++) {
        double along = 0;
        double squares = 0;
        for (int state : reached) {
          double entry = network.inputEntry(state, input);
          along += entry * states[state];
          squares += entry * entry;
        }
        adjustInput(input, -along / squares, reached);
      }
    }
  }

  /** Projects the inputs on each broken bound in turn; gives the subsystems that still have one. */
  private int[] restoreBounds() {
    int[] violating = violatingSubsystems();
    for (int sweep = 0; sweep < MAX_SWEEPS && violating.length > 0; sweep++) {
      for (int i : violating) {
        for (int state = network.firstState()[i]; state < network.firstState()[i + 1]; state++) {
          if (shortfall(state) != 0) {
            move(i, state, shortfall(state) + Math.copySign(OVERSHOOT, shortfall(state)));
          }
        }
      }
      violating = violatingSubsystems();
    }
    return violating;
  }

  private int[] violatingSubsystems() {
    return IntStream.range(0, network.subsystems()).filter(this::violatesBound).toArray();
  }

  private boolean violatesBound(int subsystem) {
    for (int state = network.firstState()[subsystem];
        state < network.firstState()[subsystem + 1];
        state++) {
      if (shortfall(state) != 0) {
        return true;
      }
    }
    return false;
  }

  private double shortfall(int state) {
    double value = states[state];
    return value < lower[state]
        ? lower[state] - value
        : value > upper[state] ? upper[state] - value : 0;
  }

  private void move(int subsystem, int state, double distance) {
    double squares = 0;
    for (int input : network.inputsNear(subsystem)) {
      squares += network.inputEntry(state, input) * network.inputEntry(state, input);
    }
    for (int owner : network.coupledTo(subsystem)) {
      int[] reached = network.statesNear(owner);
      for (int input = network.firstInput()[owner];
          input < network.firstInput()[owner + 1];
          input++) {
        adjustInput(input, distance * network.inputEntry(state, input) / squares, reached);
      }
    }
  }

  private void adjustInput(int input, double wanted, int[] reached) {
    int variable = RandomNetwork.asVariable(input);
    double value =
        Math.max(
            network.lower(variable), Math.min(network.upper(variable), inputs[input] + wanted));
    double change = value - inputs[input];
    inputs[input] = value;
    for (int state : reached) {
      states[state] += change * network.inputEntry(state, input);
    }
  }
}
