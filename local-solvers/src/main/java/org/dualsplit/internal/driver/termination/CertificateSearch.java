package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * Looks for certificates in the point that was last checked. Without a solution the iterates run
 * off along a ray, so the candidates are the point itself and its change since the last look. What
 * stays bounded shows in them as noise, which is cut away at several levels. A candidate that is
 * nearly a proof goes to {@link RayRefinement}.
 */
public final class CertificateSearch implements Serializable {
  private static final long serialVersionUID = 1;

  /** The sizes, against a candidate's largest entry, below which entries are dropped in turn. */
  private static final double[] NOISE_LEVELS = {0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3};

  /** A refinement may upset sums that were in order, and the next takes those in too. */
  private static final int MAX_REFINEMENTS = 3;

  /** The fraction of its terms that thinning may leave of a sum that should cancel. */
  private static final double THINNING_ERROR = 1e-12;

  /** What a search found for one lane, from the least to the most. */
  public enum Finding {
    /** A feasible point, or a dual bound, has shown that there is no such ray. */
    RULED_OUT,

    NOTHING,
    /** A ray that is nearly a proof. */
    SUSPICION,
    /** A proof whose margin is so small that a point within the tolerance may exist too. */
    NARROW_PROOF,
    PROOF;

    public boolean isSuspected() {
      return this == SUSPICION || isProof();
    }

    public boolean isProof() {
      return this == NARROW_PROOF || this == PROOF;
    }
  }

  /** The ray being tested, and its sums. */
  final double[] testedRay;

  final ProductsWithMagnitudes.SumsWithMagnitudes byRow;
  final ProductsWithMagnitudes.SumsWithMagnitudes byVariable;

  /** By lane, the values of a point within the tolerance; empty where none is known. */
  double[][] feasiblePoints = new double[0][];

  @Nullable RayRefinement refinement;
  final CommonWorkerState worker;
  private final TerminationWorkspace state;
  private final double[] rawRay;
  private final double[][] last = new double[2][];

  CertificateSearch(TerminationWorkspace state) {
    this.state = state;
    worker = state.worker;
    int rows = worker.problem().rows().count();
    int variables = worker.problem().variables().count();
    int steps = worker.problem().steps();
    byRow = ProductsWithMagnitudes.SumsWithMagnitudes.allocate(worker, rows);
    byVariable = ProductsWithMagnitudes.SumsWithMagnitudes.allocate(worker, variables);
    testedRay = worker.panels().allocate(Math.max(rows, variables) * steps);
    rawRay = worker.panels().allocate(Math.max(rows, variables) * steps);
    last[CertificateKind.INFEASIBILITY.ordinal()] = worker.panels().allocate(rows * steps);
    last[CertificateKind.UNBOUNDEDNESS.ordinal()] = worker.panels().allocate(variables * steps);
  }

  /** The check of the point that the candidates come from. */
  OptimalityCheck check() {
    return state.check();
  }

  /** What a search found, by lane. The proofs wait in the workers' {@link BestSolutions}. */
  public record SearchResult(Finding[] findings, boolean[] irreducible) {}

  /**
   * Searches the lanes in doubt. Those that are {@code feasible} have such a point kept.
   *
   * @param isIterate false for a point off the method's path, whose change is no candidate
   */
  public static SearchResult seek(
      WorkerGroup<TerminationWorkspace> states,
      CertificateKind kind,
      boolean[] doubted,
      boolean[] feasible,
      boolean isIterate) {
    WorkerGroup<CertificateSearch> workers = states.select(TerminationWorkspace::search);
    int lanes = doubted.length;
    SearchResult result = new SearchResult(new Finding[lanes], new boolean[lanes]);
    Arrays.fill(result.findings, Finding.NOTHING);
    IntPredicate open = k -> doubted[k] && !result.findings[k].isProof();
    for (boolean ofChange : new boolean[] {false, true}) {
      if (select(lanes, open).length == 0 || (ofChange && !isIterate)) {
        break;
      }
      double[] largest = new double[lanes];
      for (double[] some :
          workers
              .job()
              .report((search, mailbox) -> search.takeCandidate(kind, ofChange, feasible))) {
        Arrays.setAll(largest, k -> Math.max(largest[k], some[k]));
      }
      boolean gains = true;
      boolean logs = false;
      double lastKept = 0;
      double[] kept =
          Arrays.stream(largest).anyMatch(entry -> entry != 0)
              ? workers.job().sum((search, mailbox) -> search.countEntries(kind, largest))
              : new double[NOISE_LEVELS.length];
      for (int l = 0; l < NOISE_LEVELS.length; l++) {
        double level = NOISE_LEVELS[l];
        // Noise can outweigh a margin of zero, so a log term always gets the deepest cut.
        if (gains || (logs && level == NOISE_LEVELS[NOISE_LEVELS.length - 1])) {
          if (kept[l] == lastKept) {
            continue;
          }
          lastKept = kept[l];
          workers.defer((search, mailbox) -> search.dropNoise(kind, largest, level));
          CertificateSums sums = test(workers, kind);
          examine(workers, kind, sums, select(lanes, open), result);
          gains = select(lanes, open.and(sums::gains)).length > 0;
          logs =
              select(lanes, open.and(k -> sums.get(k, CertificateSums.Quantity.LOGS) > 0)).length
                  > 0;
          gains |= logs && kind == CertificateKind.UNBOUNDEDNESS;
        }
      }
    }
    return result;
  }

  private static int[] select(int lanes, IntPredicate chosen) {
    return IntStream.range(0, lanes).filter(chosen).toArray();
  }

  private static void examine(
      WorkerGroup<CertificateSearch> workers,
      CertificateKind kind,
      CertificateSums first,
      int[] lanes,
      SearchResult result) {
    CertificateSums sums = refine(workers, kind, first, lanes);
    for (int k : lanes) {
      if (sums.proves(k, kind)) {
        boolean narrow = sums.gains(k) && !sums.gainsClearly(k);
        result.findings[k] = narrow ? Finding.NARROW_PROOF : Finding.PROOF;
      } else if (first.nearlyProves(k) && first.gains(k)) {
        result.findings[k] = Finding.SUSPICION;
      }
    }
    int[] proved = storeCertificate(workers, kind, sums, lanes);
    if (kind == CertificateKind.INFEASIBILITY && proved.length > 0) {
      for (int k : thin(workers, sums, proved)) {
        result.irreducible[k] = true;
      }
    }
  }

  /**
   * Replaces stored proofs of infeasibility by irreducible ones, and returns the lanes of those.
   */
  private static int[] thin(
      WorkerGroup<CertificateSearch> workers, CertificateSums first, int[] proved) {
    CertificateKind kind = CertificateKind.INFEASIBILITY;
    int[] bounds = IrreducibleInfeasibleSet.thin(workers, first, proved);
    int[] thinned = select(bounds.length, k -> bounds[k] > 0);
    if (thinned.length == 0) {
      return thinned;
    }
    // What is left of a dropped bound is rounding error, and must not be listed as a conflict.
    multiply(workers.job(), kind).run();
    RayRefinement.run(
        workers, kind, thinned, PrimitiveArrays.filledDoubles(bounds.length, THINNING_ERROR));
    CertificateSums sums = refine(workers, kind, test(workers, kind), thinned);
    return IntStream.of(storeCertificate(workers, kind, sums, thinned))
        .filter(k -> sums.bounds(k) <= bounds[k])
        .toArray();
  }

  /** Refines those of the lanes that are nearly proofs, and returns the last test. */
  private static CertificateSums refine(
      WorkerGroup<CertificateSearch> workers,
      CertificateKind kind,
      CertificateSums first,
      int[] lanes) {
    CertificateSums sums = first;
    for (int pass = 0; pass < MAX_REFINEMENTS; pass++) {
      CertificateSums now = sums;
      boolean again = pass > 0;
      int[] near =
          IntStream.of(lanes)
              .filter(
                  k ->
                      now.nearlyProves(k)
                          && !now.proves(k, kind)
                          && (!again || now.get(k, CertificateSums.Quantity.LEAKS) > 0))
              .toArray();
      if (near.length == 0) {
        break;
      }

      double[] slight = new double[now.lanes()];
      Arrays.setAll(slight, k -> now.slight(k, again));
      RayRefinement.run(workers, kind, near, slight);
      sums = test(workers, kind);
    }
    workers.defer((search, mailbox) -> search.refinement = null);
    return sums;
  }

  private static CertificateSums test(
      WorkerGroup<CertificateSearch> workers, CertificateKind kind) {
    return new CertificateSums(
        multiply(workers.job(), kind)
            .sum(
                (search, mailbox) -> {
                  CertificateSums sums = CertificateSums.empty(search.worker.lanes());
                  kind.test(search.worker, search, sums);
                  return sums.sums();
                }));
  }

  /** Adds to a job the sums over the candidate ray. */
  static Job<CertificateSearch> multiply(Job<CertificateSearch> job, CertificateKind kind) {
    return job.then((search, mailbox) -> kind.send(search.worker, search, mailbox))
        .exchange()
        .then((search, mailbox) -> kind.receive(search.worker, search, mailbox));
  }

  /** Returns the candidate's largest entry by lane. */
  private double[] takeCandidate(CertificateKind kind, boolean ofChange, boolean[] feasible) {
    feasiblePoints = new double[feasible.length][];
    Arrays.setAll(
        feasiblePoints,
        k ->
            feasible[k]
                ? state.solutions().point(worker.scenarios().scenario(k)).values()
                : new double[0]);
    double[] source = kind.source(state);
    double[] before = last[kind.ordinal()];
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    double[] largest = new double[lanes];
    for (int at = 0, length = kind.length(worker); at < length; at++) {
      rawRay[at] =
          kind.admit(worker, at / width, at, ofChange ? source[at] - before[at] : source[at]);
      before[at] = ofChange ? source[at] : before[at];
      largest[at % lanes] = Math.max(largest[at % lanes], Math.abs(rawRay[at]));
    }
    return largest;
  }

  /** By level of noise, the candidate's entries that are above it. */
  private double[] countEntries(CertificateKind kind, double[] largest) {
    double[] kept = new double[NOISE_LEVELS.length];
    for (int at = 0, length = kind.length(worker); at < length; at++) {
      double size = Math.abs(rawRay[at] / largest[at % largest.length]);
      for (int l = 0; l < kept.length && size > NOISE_LEVELS[l]; l++) {
        kept[l]++;
      }
    }
    return kept;
  }

  /**
   * Scales the candidate so that its largest entry is 1, and drops entries at or below the level.
   */
  private void dropNoise(CertificateKind kind, double[] largest, double level) {
    Arrays.fill(testedRay, 0);
    for (int at = 0, length = kind.length(worker); at < length; at++) {
      double entry = rawRay[at] / largest[at % largest.length];
      testedRay[at] = Math.abs(entry) > level ? entry : 0;
    }
  }

  /** Has the proofs among these lanes kept, and returns their lanes. */
  private static int[] storeCertificate(
      WorkerGroup<CertificateSearch> workers,
      CertificateKind kind,
      CertificateSums sums,
      int[] lanes) {
    int[] proved = IntStream.of(lanes).filter(k -> sums.proves(k, kind)).toArray();
    for (int k : proved) {
      double margin = sums.gains(k) ? sums.get(k, CertificateSums.Quantity.MARGIN) : 0;
      workers.defer((search, mailbox) -> search.storeCertificate(kind, k, margin));
    }
    return proved;
  }

  private void storeCertificate(CertificateKind kind, int lane, double margin) {
    int lanes = worker.lanes();
    double[] ray =
        BestSolutions.extract(testedRay, kind.length(worker) / lanes, lanes, new int[] {lane}, 1)[
            0];
    List<Conflict> conflicts = new ArrayList<>();
    if (kind == CertificateKind.INFEASIBILITY) {
      for (int cell = 0; cell < ray.length; cell++) {
        if (ray[cell] != 0) {
          conflicts.add(new Conflict(true, cell, ray[cell] < 0, margin / Math.abs(ray[cell])));
        }
      }
      for (int cell = 0;
          cell < worker.problem().variables().home() * worker.problem().steps();
          cell++) {
        double dualSlope = byVariable.value()[cell * lanes + lane];
        // A rate's bound is listed as that of its row, which has the same side and change.
        boolean rate =
            worker.problem().variables().role(cell / worker.problem().steps()) == VariableRole.RATE;
        if (!rate && !CertificateSums.isZero(dualSlope, byVariable.size()[cell * lanes + lane])) {
          conflicts.add(new Conflict(false, cell, dualSlope > 0, margin / Math.abs(dualSlope)));
        }
      }
    }
    state.solutions().storeCertificate(worker.scenarios().scenario(lane), kind, ray, conflicts);
  }
}
