package org.dualsplit.internal.verdict;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.model.Conflict;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Part;
import org.jspecify.annotations.Nullable;

/**
 * Looks for certificates in the point that was last checked. Without a solution the iterates run
 * off along a ray, so the candidates are the point itself and its change since the last look. What
 * stays bounded shows in them as noise, which is cut away at several levels. A candidate that is
 * nearly a proof goes to {@link RayRefinement}.
 */
public final class Rays implements Serializable {
  private static final long serialVersionUID = 1;

  /** The sizes, against a candidate's largest entry, below which entries are dropped in turn. */
  private static final double[] NOISE_LEVELS = {0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3};

  /** A refinement may upset sums that were in order, and the next takes those in too. */
  private static final int MAX_REFINEMENTS = 3;

  /** What a search found for one lane, from the least to the most. */
  public enum Finding {
    NOTHING,
    /** A ray that is nearly a proof. */
    SUSPICION,
    /** A proof whose margin is so small that a point within the tolerance may exist too. */
    NARROW_PROOF,
    PROOF;

    public boolean isProof() {
      return this == NARROW_PROOF || this == PROOF;
    }
  }

  /** The ray being tested, and its sums. */
  final double[] trial;

  final Products.Sums byRow;
  final Products.Sums byVariable;
  @Nullable RayRefinement refinement;
  final Part part;
  private final TerminationState state;
  private final double[] candidate;
  private final double[][] last = new double[2][];

  Rays(TerminationState state) {
    this.state = state;
    part = state.part;
    int rows = part.share().rows().count();
    int variables = part.share().variables().count();
    int steps = part.share().steps();
    byRow = Products.Sums.allocate(part, rows);
    byVariable = Products.Sums.allocate(part, variables);
    trial = part.panels().allocate(Math.max(rows, variables) * steps);
    candidate = part.panels().allocate(Math.max(rows, variables) * steps);
    last[Proof.INFEASIBILITY.ordinal()] = part.panels().allocate(rows * steps);
    last[Proof.UNBOUNDEDNESS.ordinal()] = part.panels().allocate(variables * steps);
  }

  /** What a search found, by lane. The proofs wait in the workers' {@link Answers}. */
  public record Search(Finding[] findings, boolean[] irreducible) {}

  /** Searches the lanes in doubt. */
  public static Search seek(Crew<TerminationState> states, Proof proof, boolean[] doubted) {
    Crew<Rays> crew = states.select(TerminationState::rays);
    int lanes = doubted.length;
    Search search = new Search(new Finding[lanes], new boolean[lanes]);
    Arrays.fill(search.findings, Finding.NOTHING);
    IntPredicate open = k -> doubted[k] && !search.findings[k].isProof();
    for (boolean ofChange : new boolean[] {false, true}) {
      if (select(lanes, open).length == 0) {
        break;
      }
      double[] largest = new double[lanes];
      for (double[] some : crew.job().report((rays, mail) -> rays.propose(proof, ofChange))) {
        Arrays.setAll(largest, k -> Math.max(largest[k], some[k]));
      }
      boolean gains = true;
      boolean logs = false;
      for (double level : NOISE_LEVELS) {
        // Noise can outweigh a margin of zero, so a log term always gets the deepest cut.
        if (gains || (logs && level == NOISE_LEVELS[NOISE_LEVELS.length - 1])) {
          crew.defer((rays, mail) -> rays.cut(proof, largest, level));
          Tally tally = test(crew, proof);
          examine(crew, proof, tally, select(lanes, open), search);
          gains = select(lanes, open.and(tally::gains)).length > 0;
          logs = select(lanes, open.and(k -> tally.get(k, Tally.Sum.LOGS) > 0)).length > 0;
          gains |= logs && proof == Proof.UNBOUNDEDNESS;
        }
      }
    }
    return search;
  }

  private static int[] select(int lanes, IntPredicate chosen) {
    return IntStream.range(0, lanes).filter(chosen).toArray();
  }

  private static void examine(
      Crew<Rays> crew, Proof proof, Tally first, int[] lanes, Search search) {
    Tally tally = refine(crew, proof, first, lanes);
    for (int k : lanes) {
      if (tally.proves(k, proof)) {
        boolean narrow = tally.gains(k) && !tally.gainsClearly(k);
        search.findings[k] = narrow ? Finding.NARROW_PROOF : Finding.PROOF;
      } else if (first.nearlyProves(k) && first.gains(k)) {
        search.findings[k] = Finding.SUSPICION;
      }
    }
    int[] proved = setAside(crew, proof, tally, lanes);
    if (proof == Proof.INFEASIBILITY && proved.length > 0) {
      int[] thinned = IrreducibleSet.thin(crew, tally, proved);
      if (thinned.length > 0) {
        // What is left of a dropped bound is rounding error, and must not be listed as a conflict.
        multiply(crew.job(), proof).run();
        RayRefinement.run(
            crew,
            proof,
            thinned,
            PrimitiveArrays.filledDoubles(tally.lanes(), IrreducibleSet.MIN_PIVOT));
        for (int k :
            setAside(crew, proof, refine(crew, proof, test(crew, proof), thinned), thinned)) {
          search.irreducible[k] = true;
        }
      }
    }
  }

  /** Refines those of the lanes that are nearly proofs, and returns the last test. */
  private static Tally refine(Crew<Rays> crew, Proof proof, Tally first, int[] lanes) {
    Tally tally = first;
    for (int pass = 0; pass < MAX_REFINEMENTS; pass++) {
      Tally now = tally;
      boolean again = pass > 0;
      int[] near =
          IntStream.of(lanes)
              .filter(
                  k ->
                      now.nearlyProves(k)
                          && !now.proves(k, proof)
                          && (!again || now.get(k, Tally.Sum.LEAKS) > 0))
              .toArray();
      if (near.length == 0) {
        break;
      }
      // A proof with little or no margin is spoilt by slight sums of either sign.
      double[] slight = new double[now.lanes()];
      Arrays.setAll(slight, k -> !now.gains(k) ? Tally.NEAR : Tally.MAX_LEAK);
      RayRefinement.run(crew, proof, near, slight);
      tally = test(crew, proof);
    }
    crew.defer((rays, mail) -> rays.refinement = null);
    return tally;
  }

  private static Tally test(Crew<Rays> crew, Proof proof) {
    return new Tally(
        multiply(crew.job(), proof)
            .sum(
                (rays, mail) -> {
                  Tally tally = Tally.empty(rays.part.lanes());
                  proof.test(rays.part, rays, tally);
                  return tally.sums();
                }));
  }

  /** Adds to a job the sums over the candidate ray. */
  static Job<Rays> multiply(Job<Rays> job, Proof proof) {
    return job.then((rays, mail) -> proof.send(rays.part, rays, mail))
        .exchange()
        .then((rays, mail) -> proof.receive(rays.part, rays, mail));
  }

  /** Returns the candidate's largest entry by lane. */
  private double[] propose(Proof proof, boolean ofChange) {
    double[] source = proof.source(state);
    double[] before = last[proof.ordinal()];
    int lanes = part.lanes();
    int width = part.share().steps() * lanes;
    double[] largest = new double[lanes];
    for (int at = 0, length = proof.length(part); at < length; at++) {
      candidate[at] =
          proof.admit(part, at / width, at, ofChange ? source[at] - before[at] : source[at]);
      before[at] = ofChange ? source[at] : before[at];
      largest[at % lanes] = Math.max(largest[at % lanes], Math.abs(candidate[at]));
    }
    return largest;
  }

  /**
   * Scales the candidate so that its largest entry is 1, and drops entries at or below the level.
   */
  private void cut(Proof proof, double[] largest, double level) {
    Arrays.fill(trial, 0);
    for (int at = 0, length = proof.length(part); at < length; at++) {
      double entry = candidate[at] / largest[at % largest.length];
      trial[at] = Math.abs(entry) > level ? entry : 0;
    }
  }

  /** Has the proofs among these lanes kept, and returns their lanes. */
  private static int[] setAside(Crew<Rays> crew, Proof proof, Tally tally, int[] lanes) {
    int[] proved = IntStream.of(lanes).filter(k -> tally.proves(k, proof)).toArray();
    for (int k : proved) {
      double margin = tally.gains(k) ? tally.get(k, Tally.Sum.MARGIN) : 0;
      crew.defer((rays, mail) -> rays.setAside(proof, k, margin));
    }
    return proved;
  }

  private void setAside(Proof proof, int lane, double margin) {
    int lanes = part.lanes();
    double[] ray =
        Answers.extract(trial, proof.length(part) / lanes, lanes, new int[] {lane}, 1)[0];
    List<Conflict> conflicts = new ArrayList<>();
    if (proof == Proof.INFEASIBILITY) {
      for (int cell = 0; cell < ray.length; cell++) {
        if (ray[cell] != 0) {
          conflicts.add(new Conflict(true, cell, ray[cell] < 0, margin / Math.abs(ray[cell])));
        }
      }
      for (int cell = 0; cell < part.share().variables().home() * part.share().steps(); cell++) {
        double pull = byVariable.value()[cell * lanes + lane];
        if (!Tally.isZero(pull, byVariable.size()[cell * lanes + lane])) {
          conflicts.add(new Conflict(false, cell, pull > 0, margin / Math.abs(pull)));
        }
      }
    }
    state.answers().setAside(part.scenarios().scenario(lane), proof, ray, conflicts);
  }
}
