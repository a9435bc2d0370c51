package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.jspecify.annotations.Nullable;

/**
 * The data of the scenarios being solved, as panels over variables or rows and steps. Initial
 * states are folded into the bounds of the first step's rows. Under a {@link VariableShift}, all of
 * it is in shifted variables.
 */
public final class LoadedScenarios implements Serializable {
  private static final long serialVersionUID = 1;
  private static final ScenarioOverrides.Field[] FIELDS = ScenarioOverrides.Field.values();

  public final double[] linear;
  public final double[] reference;
  public final double[] lower;
  public final double[] upper;
  public final double[] rowLower;
  public final double[] rowUpper;

  /** What the initial states add to the own rows' first step; empty for a general problem. */
  public final double[] initialActivity;

  /** The sum of the sizes of those terms. */
  public final double[] initialActivitySize;

  /** Null unless some scenario of the panel has a large offset. */
  public @Nullable VariableShift shift;

  /** The states' initial values, with one step; empty for a general problem. */
  public final double[] initial;

  /** Row sums that wait for an exchange. */
  double[] pendingSums = new double[0];

  private final HashMap<Integer, List<Conflict>> crossed = new HashMap<>();

  /** True where every home variable has its least cost at zero, as in most control problems. */
  private boolean centred;

  private final int steps;
  private int[] scenarioOf;

  private LoadedScenarios(CommonWorkerState worker, int[] scenarios, boolean control) {
    scenarioOf = scenarios;
    steps = worker.problem().steps();
    ScenarioPanelPool panels = worker.panels();
    panels.reset(scenarios.length);
    LocalVariables variables = worker.problem().variables();
    LocalRows rows = worker.problem().rows();
    linear = broadcastToPanel(panels, variables.linear());
    reference = broadcastToPanel(panels, variables.reference());
    lower = broadcastToPanel(panels, variables.lower());
    upper = broadcastToPanel(panels, variables.upper());
    rowLower = broadcastToPanel(panels, rows.lower());
    rowUpper = broadcastToPanel(panels, rows.upper());
    initialActivity = control ? panels.allocate(rows.count()) : new double[0];
    initialActivitySize = control ? panels.allocate(rows.count()) : initialActivity;
    initial = control ? panels.allocate(variables.count()) : initialActivity;
    Arrays.setAll(
        initial,
        at ->
            at < variables.count() * scenarios.length
                ? variables.initial()[at / scenarios.length]
                : 0);
    for (int k = 0; k < scenarios.length; k++) {
      applyOverrides(worker.overrides(), k);
    }
    if (control) {
      sumInitial(worker);
    }
    separateCrossedBounds(worker, false, variables.count(), variables.home());
    separateCrossedBounds(worker, true, rows.firstGhost(), rows.own());
    centred = allCentred(variables.home() * steps * scenarios.length);
  }

  private void applyOverrides(ScenarioOverrides overrides, int lane) {
    int scenario = scenarioOf[lane];
    int lanes = scenarioOf.length;
    for (int e = overrides.start()[scenario]; e < overrides.start()[scenario + 1]; e++) {
      if (FIELDS[overrides.field()[e]].isCurvature()) {
        continue;
      }
      double[] panel = panel(overrides.field()[e]);
      int cells = panel == initial ? 1 : steps;
      for (int t = 0; t < cells; t++) {
        panel[(overrides.target()[e] * cells + t) * lanes + lane] = overrides.value()[e];
      }
    }
    ScenarioOverrides.StepOverrides single = overrides.steps();
    for (int group : single.groups(scenario)) {
      for (int e = single.start()[group]; e < single.start()[group + 1]; e++) {
        panel(single.field()[e])[single.cell()[e] * lanes + lane] = single.value()[e];
      }
    }
  }

  private double[] panel(byte field) {
    return switch (FIELDS[field]) {
      case LINEAR -> linear;
      case LOWER -> lower;
      case UPPER -> upper;
      case REFERENCE -> reference;
      case INITIAL -> initial;
      case ROW_LOWER -> rowLower;
      case ROW_UPPER -> rowUpper;
      default -> throw new IllegalArgumentException(FIELDS[field] + " has no panel");
    };
  }

  private void sumInitial(CommonWorkerState worker) {
    double[] sizes = Arrays.stream(initial).map(Math::abs).toArray();
    worker
        .matrix()
        .initialActivity(
            BlockSparseMatrix.CoefficientForm.SIGNED, initial, initialActivity, worker.lanes());
    worker
        .matrix()
        .initialActivity(
            BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, initialActivitySize, worker.lanes());
  }

  /** Adds to a job the loading of a panel of scenarios, which replaces every earlier panel. */
  public static Job<CommonWorkerState> load(
      Job<CommonWorkerState> job, int[] scenarios, boolean control) {
    job.then(
        (worker, mailbox) -> worker.setScenarios(new LoadedScenarios(worker, scenarios, control)));
    if (!control) {
      return job;
    }
    return job.then((worker, mailbox) -> worker.scenarios().sendGiven(worker, mailbox))
        .exchange()
        .then((worker, mailbox) -> worker.scenarios().foldGiven(worker, mailbox));
  }

  private void sendGiven(CommonWorkerState worker, Mailbox mailbox) {
    worker
        .halo()
        .sendPartials(HaloExchange.RowSet.ALL_ROWS, 0, initialActivity, worker.lanes(), mailbox);
    worker
        .halo()
        .sendPartials(
            HaloExchange.RowSet.ALL_ROWS, 1, initialActivitySize, worker.lanes(), mailbox);
  }

  private void foldGiven(CommonWorkerState worker, Mailbox mailbox) {
    int lanes = worker.lanes();
    worker
        .halo()
        .addPartials(
            HaloExchange.RowSet.ALL_ROWS, 0, PieceTerm.SIGNED, initialActivity, lanes, mailbox);
    worker
        .halo()
        .addPartials(
            HaloExchange.RowSet.ALL_ROWS,
            1,
            PieceTerm.ABSOLUTE,
            initialActivitySize,
            lanes,
            mailbox);
    for (int row = 0; row < worker.problem().rows().own(); row++) {
      worker.kernels().add(lanes, -1, initialActivity, row * lanes, rowLower, row * steps * lanes);
      worker.kernels().add(lanes, -1, initialActivity, row * lanes, rowUpper, row * steps * lanes);
    }
  }

  private double[] broadcastToPanel(ScenarioPanelPool panels, double[] values) {
    double[] panel = panels.allocate(values.length * steps);
    int width = steps * panels.lanes();
    for (int i = 0; i < values.length; i++) {
      if (values[i] != 0) {
        Arrays.fill(panel, i * width, (i + 1) * width, values[i]);
      }
    }
    return panel;
  }

  /**
   * Gives every pair of bounds a value between them, so that the methods can run. Pairs that cross
   * by more than rounding are noted as conflicts.
   */
  private void separateCrossedBounds(CommonWorkerState worker, boolean ofRows, int held, int own) {
    double[] lows = ofRows ? rowLower : lower;
    double[] highs = ofRows ? rowUpper : upper;
    int lanes = worker.lanes();
    // A control problem's bounds can cross only at single steps, so without those one entry clears
    // a line.
    boolean uniform = initialActivity.length > 0 && worker.overrides().steps().value().length == 0;
    for (int line = 0; line < held; line++) {
      int at = line * steps * lanes;
      if (uniform && lows[at] <= highs[at]) {
        continue;
      }
      boolean log = !ofRows && worker.problem().variables().log()[line] > 0;
      for (int end = at + steps * lanes; at < end; at++) {
        boolean noRoom = log && highs[at] <= 0;
        if (lows[at] > highs[at] || noRoom) {
          if (line < own && (noRoom || BoundRules.cross(lows[at], highs[at]))) {
            noteCrossed(ofRows, at, lanes, lows[at] - highs[at], !noRoom || lows[at] > 0);
          }
          highs[at] = noRoom ? 1 : highs[at];
          lows[at] = highs[at];
        }
      }
    }
  }

  private void noteCrossed(boolean ofRow, int at, int lanes, double change, boolean withLower) {
    List<Conflict> conflicts = crossed.computeIfAbsent(at % lanes, lane -> new ArrayList<>());
    if (withLower) {
      conflicts.add(new Conflict(ofRow, at / lanes, false, change));
    }
    conflicts.add(new Conflict(ofRow, at / lanes, true, change));
  }

  /** The bounds of a lane, as it was loaded, that contradict each other by themselves. */
  public List<Conflict> crossed(int lane) {
    return crossed.getOrDefault(lane, List.of());
  }

  private boolean allCentred(int length) {
    for (int at = 0; at < length; at++) {
      if (linear[at] != 0 || reference[at] != 0 || lower[at] > 0 || upper[at] < 0) {
        return false;
      }
    }
    return true;
  }

  /** Must follow any change of the costs or bounds that were loaded. */
  void noteChange() {
    centred = false;
  }

  /** True where the origins, and the costs there, are known to be zero. */
  public boolean isCentred() {
    return centred && shift == null;
  }

  public double[] writtenLinear() {
    return shift == null ? linear : shift.linear;
  }

  public double[] writtenReference() {
    return shift == null ? reference : shift.reference;
  }

  /**
   * The point within a variable's bounds that is nearest to the minimum of its own quadratic cost,
   * or to zero. It is not shifted.
   */
  public double origin(LocalProblem problem, int cell, int at) {
    double quadratic = problem.quadratic(cell / steps, cell % steps);
    double free = quadratic > 0 ? writtenReference()[at] - writtenLinear()[at] / quadratic : 0;
    free = Double.isFinite(free) ? free : 0;
    return shift == null
        ? ScalarFunctions.clip(free, lower[at], upper[at])
        : ScalarFunctions.clip(free, shift.lower[at], shift.upper[at]);
  }

  /** True where some home variable's origin is far enough from zero to call for a shift. */
  public boolean hasOffsets(CommonWorkerState worker) {
    int lanes = worker.lanes();
    for (int cell = 0, at = 0;
        !centred && cell < worker.problem().variables().home() * steps;
        cell++) {
      for (int k = 0; k < lanes; k++, at++) {
        if (Math.abs(origin(worker.problem(), cell, at)) > VariableShift.MIN_OFFSET) {
          return true;
        }
      }
    }
    return false;
  }

  /** What the initial states add at one place of a panel of rows. */
  double initialActivity(int at, int width, int lanes) {
    return firstStep(initialActivity, at, width, lanes);
  }

  private static double firstStep(double[] panel, int at, int width, int lanes) {
    return panel.length > 0 && at % width < lanes ? panel[at / width * lanes + at % width] : 0;
  }

  /** What the shift took out of a row's bounds. */
  public double shiftActivity(int at) {
    return shift == null ? 0 : shift.activity[at];
  }

  /** What the shift and the initial states together took out of a row's bounds. */
  public double fixedActivity(int at, int width, int lanes) {
    return shift == null ? initialActivity(at, width, lanes) : shift.activity[at];
  }

  /** The sum of the sizes of those terms. */
  public double fixedSize(int at, int width, int lanes) {
    return shift == null ? firstStep(initialActivitySize, at, width, lanes) : shift.size[at];
  }

  double[] takePendingSums() {
    double[] sums = pendingSums;
    pendingSums = new double[0];
    return sums;
  }

  public int scenario(int lane) {
    return scenarioOf[lane];
  }

  /** Drops every lane of every panel but those given. */
  public static void narrow(CommonWorkerState worker, int[] kept) {
    LoadedScenarios scenarios = worker.scenarios();
    int[] old = scenarios.scenarioOf;
    scenarios.scenarioOf = Arrays.stream(kept).map(lane -> old[lane]).toArray();
    worker.panels().narrow(kept);
  }
}
