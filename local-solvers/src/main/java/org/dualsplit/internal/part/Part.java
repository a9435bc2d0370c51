package org.dualsplit.internal.part;

import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Point;
import org.dualsplit.internal.model.Share;
import org.jspecify.annotations.Nullable;

/** The part of a worker's state that all methods share: its problem, and the current point. */
public final class Part implements Resident {
  private static final long serialVersionUID = 1;

  /** Below this many multiplications a round, compiling the vector kernels never pays. */
  private static final long LEAST_VECTOR_WORK = 100_000;

  // Fixed after set-up.
  private final Subproblem fixed;

  // Changed only between two solves.
  private Overrides overrides;
  private Map<Integer, Point> starts;

  // Replaced for each panel of scenarios, and changed by each round.
  private final Panels panels = new Panels();
  private final Holder<Scenarios> scenarios = new Holder<>();
  private final Holder<Iterate> iterate = new Holder<>();

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  public Part(Share share, double work) {
    fixed = new Subproblem(share, kernelsFor(work));
    overrides = share.overrides();
    starts = share.starts();
  }

  /** Completes the set-up that needs neighbours, and counts what kind of problem this is. */
  public static Traits setUp(Crew<Part> crew) {
    Job<Part> job = crew.job();
    Boundary.compute(job.select(part -> part.fixed));
    Subproblem.computeRowNorms(job.select(part -> part.fixed));
    return Traits.of(job);
  }

  public static Kernels kernelsFor(double work) {
    return work < LEAST_VECTOR_WORK ? Kernels.plain() : Kernels.fastest();
  }

  public Share share() {
    return fixed.share;
  }

  public Kernels kernels() {
    return fixed.kernels;
  }

  public Coupling coupling() {
    return fixed.coupling;
  }

  public Halo halo() {
    return fixed.coupling.halo();
  }

  public Boundary boundary() {
    return fixed.boundary.get();
  }

  /** By row held and step; 1 for an empty row. */
  public double[] squaredRowNorms() {
    return fixed.squaredRowNorms.get();
  }

  public Panels panels() {
    return panels;
  }

  public int lanes() {
    return panels.lanes();
  }

  /** What a variable's quadratic term lacks for its block of cross terms to be definite. */
  public double diagonalShift(int variable) {
    return fixed.diagonalShifts.length == 0 ? 0 : fixed.diagonalShifts[variable];
  }

  public void setDiagonalShift(int variable, double shift) {
    if (fixed.diagonalShifts.length == 0) {
      fixed.diagonalShifts = new double[share().variables().count()];
    }
    fixed.diagonalShifts[variable] = shift;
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
    starts = new HashMap<>(share().starts());
    starts.putAll(points);
  }

  /** The data of the panel that is being solved. */
  public Scenarios scenarios() {
    return scenarios.get();
  }

  void setScenarios(Scenarios loaded) {
    scenarios.set(loaded);
  }

  /** The point that a check would measure now, whichever method made it. */
  public Iterate iterate() {
    return iterate.get();
  }

  public void setIterate(Iterate point) {
    iterate.set(point);
  }

  @Override
  public long bytes() {
    return fixed.bytes() + panels.bytes();
  }
}
