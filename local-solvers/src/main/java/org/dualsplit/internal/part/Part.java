package org.dualsplit.internal.part;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Point;
import org.dualsplit.internal.model.Share;
import org.jspecify.annotations.Nullable;

/**
 * A worker's state while solving: its share, and whatever each later step attaches to it, found by
 * class. That keeps the steps from knowing of those that follow them.
 */
public final class Part implements Resident {
  private static final long serialVersionUID = 1;

  /** Below this many multiplications a round, compiling the vector kernels never pays. */
  private static final long LEAST_VECTOR_WORK = 100_000;

  private final Share share;
  private final Kernels kernels;
  private final Coupling coupling;
  private final Panels panels = new Panels();
  private final Map<Class<?>, Resident> attached = new HashMap<>();
  private double[] diagonalShifts = new double[0];
  private Overrides overrides;
  private Map<Integer, Point> starts;

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  public Part(Share share, double work) {
    this.share = share;
    kernels = kernelsFor(work);
    coupling = new Coupling(share, kernels);
    overrides = share.overrides();
    starts = share.starts();
  }

  public static Kernels kernelsFor(double work) {
    return work < LEAST_VECTOR_WORK ? Kernels.plain() : Kernels.fastest();
  }

  public Share share() {
    return share;
  }

  public Kernels kernels() {
    return kernels;
  }

  public Coupling coupling() {
    return coupling;
  }

  public Panels panels() {
    return panels;
  }

  public int lanes() {
    return panels.lanes();
  }

  /** What a variable's quadratic term lacks for its block of cross terms to be definite. */
  public double diagonalShift(int variable) {
    return diagonalShifts.length == 0 ? 0 : diagonalShifts[variable];
  }

  public void setDiagonalShift(int variable, double shift) {
    if (diagonalShifts.length == 0) {
      diagonalShifts = new double[share.variables().count()];
    }
    diagonalShifts[variable] = shift;
  }

  public Overrides overrides() {
    return overrides;
  }

  public void replaceScenarios(Overrides replacement) {
    overrides = replacement;
  }

  public @Nullable Point start(int scenario) {
    return starts.get(scenario);
  }

  public boolean hasStarts() {
    return !starts.isEmpty();
  }

  public void startFrom(Map<Integer, Point> points) {
    starts = new HashMap<>(share.starts());
    starts.putAll(points);
  }

  public <T extends Resident> T get(Class<T> type) {
    return type.cast(Objects.requireNonNull(attached.get(type), type::getName));
  }

  public boolean has(Class<?> type) {
    return attached.containsKey(type);
  }

  public <T extends Resident> T put(Class<T> type, T value) {
    attached.put(type, value);
    return value;
  }

  public void remove(Class<?> type) {
    attached.remove(type);
  }

  @Override
  public long bytes() {
    long bytes = share.bytes() + coupling.bytes() + panels.bytes();
    for (Resident resident : attached.values()) {
      bytes += resident.bytes();
    }
    return bytes;
  }
}
