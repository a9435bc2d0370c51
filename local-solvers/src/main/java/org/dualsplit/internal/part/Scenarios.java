package org.dualsplit.internal.part;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.load.Bounds;
import org.dualsplit.internal.model.Conflict;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Variables;
import org.jspecify.annotations.Nullable;

/**
 * The data of the scenarios being solved, as panels over variables or rows and steps. Initial
 * states are folded into the bounds of the first step's rows. Under a {@link Shift}, all of it is
 * in shifted variables.
 */
public final class Scenarios implements Transient {
  private static final long serialVersionUID = 1;
  private static final Overrides.Field[] FIELDS = Overrides.Field.values();

  public final double[] linear;
  public final double[] reference;
  public final double[] lower;
  public final double[] upper;
  public final double[] rowLower;
  public final double[] rowUpper;

  /** What the initial states add to the own rows' first step; empty for a general problem. */
  public final double[] given;

  /** The sum of the sizes of those terms. */
  public final double[] givenSize;

  /** Null unless some scenario of the panel has a large offset. */
  public @Nullable Shift shift;

  /** The states' initial values, with one step; empty for a general problem. */
  final double[] initial;

  /** Row sums that wait for an exchange. */
  double[] pendingSums = new double[0];

  private final HashMap<Integer, List<Conflict>> crossed = new HashMap<>();
  private final int steps;
  private int[] scenarioOf;

  private Scenarios(Part part, int[] scenarios, boolean control) {
    scenarioOf = scenarios;
    steps = part.share().steps();
    Panels panels = part.panels();
    panels.reset(scenarios.length);
    Variables variables = part.share().variables();
    Rows rows = part.share().rows();
    linear = spread(panels, variables.linear());
    reference = spread(panels, variables.reference());
    lower = spread(panels, variables.lower());
    upper = spread(panels, variables.upper());
    rowLower = spread(panels, rows.lower());
    rowUpper = spread(panels, rows.upper());
    given = control ? panels.allocate(rows.count()) : new double[0];
    givenSize = control ? panels.allocate(rows.count()) : given;
    initial = control ? panels.allocate(variables.count()) : given;
    Arrays.setAll(
        initial,
        at ->
            at < variables.count() * scenarios.length
                ? variables.initial()[at / scenarios.length]
                : 0);
    Overrides overrides = part.overrides();
    for (int k = 0; k < scenarios.length; k++) {
      for (int e = overrides.start()[scenarios[k]]; e < overrides.start()[scenarios[k] + 1]; e++) {
        double[] panel =
            switch (FIELDS[overrides.field()[e]]) {
              case LINEAR -> linear;
              case LOWER -> lower;
              case UPPER -> upper;
              case REFERENCE -> reference;
              case INITIAL -> initial;
              case ROW_LOWER -> rowLower;
              case ROW_UPPER -> rowUpper;
            };
        int cells = panel == initial ? 1 : steps;
        for (int t = 0; t < cells; t++) {
          panel[(overrides.target()[e] * cells + t) * scenarios.length + k] = overrides.value()[e];
        }
      }
    }
    if (control) {
      sumInitial(part);
    }
    uncross(part, false, variables.count(), variables.home());
    uncross(part, true, rows.firstGhost(), rows.own());
  }

  private void sumInitial(Part part) {
    double[] sizes = Arrays.stream(initial).map(Math::abs).toArray();
    part.coupling().initialActivity(Bundles.Form.SIGNED, initial, given, part.lanes());
    part.coupling().initialActivity(Bundles.Form.ABSOLUTE, sizes, givenSize, part.lanes());
  }

  /** Adds to a job the loading of a panel of scenarios, which replaces every earlier panel. */
  public static Job load(Job job, int[] scenarios, boolean control) {
    job.then((part, mail) -> part.put(Scenarios.class, new Scenarios(part, scenarios, control)));
    if (!control) {
      return job;
    }
    return job.then((part, mail) -> part.get(Scenarios.class).sendGiven(part, mail))
        .exchange()
        .then((part, mail) -> part.get(Scenarios.class).foldGiven(part, mail));
  }

  private void sendGiven(Part part, Mail mail) {
    part.coupling().halo().sendPartials(Halo.Over.ALL_ROWS, 0, given, part.lanes(), mail);
    part.coupling().halo().sendPartials(Halo.Over.ALL_ROWS, 1, givenSize, part.lanes(), mail);
  }

  private void foldGiven(Part part, Mail mail) {
    int lanes = part.lanes();
    part.coupling().halo().addPartials(Halo.Over.ALL_ROWS, 0, given, lanes, mail);
    part.coupling().halo().addPartials(Halo.Over.ALL_ROWS, 1, givenSize, lanes, mail);
    for (int row = 0; row < part.share().rows().own(); row++) {
      part.kernels().add(lanes, -1, given, row * lanes, rowLower, row * steps * lanes);
      part.kernels().add(lanes, -1, given, row * lanes, rowUpper, row * steps * lanes);
    }
  }

  private double[] spread(Panels panels, double[] values) {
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
  private void uncross(Part part, boolean ofRows, int held, int own) {
    double[] lows = ofRows ? rowLower : lower;
    double[] highs = ofRows ? rowUpper : upper;
    int lanes = part.lanes();
    for (int line = 0, at = 0; line < held; line++) {
      boolean log = !ofRows && part.share().variables().log()[line] > 0;
      for (int end = at + steps * lanes; at < end; at++) {
        boolean noRoom = log && highs[at] <= 0;
        if (lows[at] > highs[at] || noRoom) {
          if (line < own && (noRoom || Bounds.cross(lows[at], highs[at]))) {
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
  public double origin(Share share, int cell, int at) {
    double quadratic = share.quadratic(cell / steps, cell % steps);
    double free = quadratic > 0 ? writtenReference()[at] - writtenLinear()[at] / quadratic : 0;
    free = Double.isFinite(free) ? free : 0;
    return shift == null
        ? Scalar.clip(free, lower[at], upper[at])
        : Scalar.clip(free, shift.lower[at], shift.upper[at]);
  }

  /** True where some home variable's origin is far enough from zero to call for a shift. */
  public boolean hasOffsets(Part part) {
    int lanes = part.lanes();
    for (int cell = 0, at = 0; cell < part.share().variables().home() * steps; cell++) {
      for (int k = 0; k < lanes; k++, at++) {
        // The first test spares most variables the division.
        boolean atZero = linear[at] == 0 && reference[at] == 0 && lower[at] <= 0 && upper[at] >= 0;
        if (!atZero && Math.abs(origin(part.share(), cell, at)) > Shift.MIN_OFFSET) {
          return true;
        }
      }
    }
    return false;
  }

  /** What the initial states add at one place of a panel of rows. */
  double given(int at, int width, int lanes) {
    return firstStep(given, at, width, lanes);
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
    return shift == null ? given(at, width, lanes) : shift.activity[at];
  }

  /** The sum of the sizes of those terms. */
  public double fixedSize(int at, int width, int lanes) {
    return shift == null ? firstStep(givenSize, at, width, lanes) : shift.size[at];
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
  public static void narrow(Part part, int[] kept) {
    Scenarios scenarios = part.get(Scenarios.class);
    int[] old = scenarios.scenarioOf;
    scenarios.scenarioOf = Arrays.stream(kept).map(lane -> old[lane]).toArray();
    part.panels().narrow(kept);
  }
}
