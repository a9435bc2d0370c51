package org.dualsplit.internal.method;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/** The part of a worker's state that all methods share: its problem, and the current point. */
public final class CommonWorkerState implements SizedState {
  private static final long serialVersionUID = 1;

  /** Below this many multiplications a round, compiling the vector kernels never pays. */
  private static final long MIN_VECTOR_WORK = 100_000;

  // Fixed after set-up.
  private final PreparedProblem fixed;

  /**
   * The problem as it was written, where scenarios change coefficients. The methods then have a
   * copy.
   */
  private final @Nullable Persisted<LocalProblem> written;

  // Changed only between two solves.
  private ScenarioOverrides overrides;
  private Map<Integer, PrimalDualPoint> starts;

  // Replaced for each panel of scenarios, and changed by each round.
  private final ScenarioPanelPool panels = new ScenarioPanelPool();
  private final Holder<LoadedScenarios> scenarios = new Holder<>();
  private final Holder<Iterate> iterate = new Holder<>();

  /** {@code work} is the whole problem's multiplications a round, over all scenarios. */
  public CommonWorkerState(Persisted<LocalProblem> source, double work) {
    LocalProblem problem = source.get();
    boolean varies = !problem.overrides().coefficients().isEmpty();
    written = varies ? source : null;
    fixed =
        new PreparedProblem(
            varies ? Persisted.of(problem.withOwnCoefficients()) : source, kernelsFor(work));
    overrides = problem.overrides();
    starts = problem.starts();
  }

  /** Completes the set-up that needs neighbours, and counts what kind of problem this is. */
  public static ProblemStructure setUp(WorkerGroup<CommonWorkerState> workers) {
    Job<CommonWorkerState> job = workers.job();
    PartitionBoundary.compute(job.select(worker -> worker.fixed));
    PreparedProblem.computeRowNorms(job.select(worker -> worker.fixed));
    return ProblemStructure.of(job);
  }

  public static Kernels kernelsFor(double work) {
    return work < MIN_VECTOR_WORK ? Kernels.scalar() : Kernels.fastest();
  }

  public LocalProblem problem() {
    return fixed.problem.get();
  }

  public Kernels kernels() {
    return fixed.kernels;
  }

  public ConstraintMatrix matrix() {
    return fixed.matrix;
  }

  public HaloExchange halo() {
    return fixed.matrix.halo();
  }

  public PartitionBoundary boundary() {
    return fixed.boundary;
  }

  /** By row held and step; 1 for an empty row. */
  public double[] squaredRowNorms() {
    return fixed.squaredRowNorms;
  }

  public ScenarioPanelPool panels() {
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
      fixed.diagonalShifts = new double[problem().variables().count()];
    }
    fixed.diagonalShifts[variable] = shift;
  }

  public ScenarioOverrides overrides() {
    return overrides;
  }

  public void replaceScenarios(ScenarioOverrides replacement) {
    overrides = replacement;
  }

  /** True where this partition has coefficients that differ between scenarios. */
  public boolean hasVaryingCoefficients() {
    return written != null;
  }

  /**
   * The scenarios, counted from {@code from}, whose coefficients here are not those of the one
   * before.
   */
  public BitSet coefficientChanges(int from, int to) {
    BitSet changes = new BitSet();
    for (int scenario = from + 1; hasVaryingCoefficients() && scenario < to; scenario++) {
      changes.set(scenario - from, !overrides.coefficients().agree(scenario - 1, scenario));
    }
    return changes;
  }

  /** Gives the matrix the coefficients of a scenario. They hold until the next call. */
  public void loadCoefficients(int scenario) {
    if (written != null) {
      fixed.matrix.overwrite(written.get().withCoefficientsOf(overrides.coefficients(), scenario));
    }
  }

  public @Nullable PrimalDualPoint start(int scenario) {
    return starts.get(scenario);
  }

  public Map<Integer, PrimalDualPoint> starts() {
    return starts;
  }

  public boolean hasStarts() {
    return !starts.isEmpty();
  }

  public void startFrom(Map<Integer, PrimalDualPoint> points) {
    starts = new HashMap<>(problem().starts());
    starts.putAll(points);
  }

  /** The data of the panel that is being solved. */
  public LoadedScenarios scenarios() {
    return scenarios.get();
  }

  void setScenarios(LoadedScenarios loaded) {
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
    return fixed.bytes()
        + panels.bytes()
        + (written != null ? 8L * problem().current().entries() : 0);
  }
}
