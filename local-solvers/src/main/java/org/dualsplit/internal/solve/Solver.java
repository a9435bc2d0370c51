package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualsplit.internal.dual.DualMethod;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Panels;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.part.Start;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.primal.Convexity;
import org.dualsplit.internal.verdict.Measure;

/**
 * Takes scenarios through the methods, a panel at a time. Whatever one method leaves open goes to
 * the other, and last to the dual method again, which then runs until a limit.
 */
final class Solver implements Serializable {
  private static final long serialVersionUID = 1;

  /** Fewer scenarios than this run faster one by one than in a padded panel. */
  private static final int LEAST_PANEL = 3;

  private final Plan plan;
  private final Traits traits;
  private final InteriorOption interior;
  private final DualOption dual;
  private final List<String> warnings;
  private boolean warm;

  Solver(Crew<WorkerState> crew, Plan plan) {
    this.plan = plan;
    traits = Part.setUp(crew.select(state -> state.part));
    warnings = traits.crossed() == 0 ? List.of() : requireConvexity(crew, plan);
    interior = new InteriorOption(crew, plan, traits);
    dual = new DualOption(plan, traits);
    if (!interior.goesFirst()) {
      dual.prepare(crew);
    }
    warm = crew.job().report((state, mail) -> state.part.hasStarts()).contains(true);
  }

  private static List<String> requireConvexity(Crew<WorkerState> crew, Plan plan) {
    return crew
        .job()
        .report(
            (state, mail) -> Convexity.require(state.part, plan.maximises(), plan.mostEntries()))
        .stream()
        .filter(adjustment -> adjustment.shift() > 0)
        .max(Comparator.comparingDouble(Convexity.Adjustment::shift))
        .map(largest -> List.of(largest.warning()))
        .orElse(List.of());
  }

  List<String> warnings() {
    return warnings;
  }

  List<Choice> choices() {
    return Stream.concat(interior.choices().stream(), dual.choices().stream()).toList();
  }

  /**
   * About how many scenarios take as long as so many coefficients' worth of rounds; at least a
   * panel.
   */
  int scenariosIn(double work) {
    double rounds =
        interior.goesFirst()
            ? SelectionTuning.TYPICAL_INTERIOR_STEPS
                * (SelectionTuning.ROUNDS_PER_INTERIOR_STEP + interior.roundsAFactor())
            : SelectionTuning.TYPICAL_ROUNDS;
    int panel = interior.goesFirst() ? 1 : plan.width();
    return panel
        * (int) Scalar.clip(work / (rounds * Math.max(1, plan.entries()) * panel), 1, 1 << 16);
  }

  void expectWarmStarts() {
    warm = true;
  }

  List<Outcome> run(Crew<WorkerState> crew, int from, int to, Watch watch, boolean approach) {
    dual.followScenarios(crew);
    Referee referee = new Referee(crew, plan.settings(), watch, traits.mayBeUnbounded());
    List<Standing> all = new ArrayList<>(to - from);
    for (int scenario = from; scenario < to; scenario++) {
      all.add(new Standing(scenario));
    }
    boolean skims =
        !approach
            && !interior.goesFirst()
            && dual.isOnTrial()
            && all.size() > plan.width()
            && plan.settings().maxRounds() > SelectionTuning.EXACT_METRIC_TRIAL_ROUNDS;
    for (List<Standing> panel : panels(skims ? skim(referee, all) : all)) {
      if (approach) {
        approach(referee, panel);
      } else {
        solve(referee, panel);
      }
    }
    List<Outcome> outcomes = new ArrayList<>(all.size());
    all.forEach(standing -> outcomes.add(standing.outcome()));
    return outcomes;
  }

  private List<List<Standing>> panels(List<Standing> scenarios) {
    List<List<Standing>> panels = new ArrayList<>();
    for (int first = 0, end; first < scenarios.size(); first = end) {
      int left = scenarios.size() - first;
      int even = Panels.widthFor(PrimitiveArrays.evenChunkSize(left, plan.width()));
      end = first + (left < LEAST_PANEL ? 1 : Math.min(left, even));
      panels.add(scenarios.subList(first, end));
    }
    return panels;
  }

  /**
   * Takes one step with the exact metric on panel after panel, while that solves most scenarios,
   * and returns the unsolved ones. Those are then packed into panels of their own, because a round
   * with a large factor costs about the same however few lanes it serves.
   */
  private List<Standing> skim(Referee referee, List<Standing> scenarios) {
    for (List<Standing> panel : panels(scenarios)) {
      Lanes lanes = start(referee, panel);
      if (lanes.liveCount() > 0) {
        DualMethod method = dual.start(referee.crew(), lanes.width());
        method.round(lanes.live());
        method.lastRound(lanes.live());
        lanes.countRounds(2);
        referee.watch().count(2);
        settle(referee, lanes);
      }
      if (2 * lanes.liveCount() > panel.size()) {
        break;
      }
    }
    return open(scenarios);
  }

  private static List<Standing> open(List<Standing> scenarios) {
    return scenarios.stream().filter(Standing::isOpen).toList();
  }

  private void solve(Referee referee, List<Standing> panel) {
    Crew<WorkerState> crew = referee.crew();
    if (!interior.goesFirst()) {
      if (!runDual(referee, start(referee, panel), true)) {
        dual.giveUpExact(crew);
        runDual(referee, start(referee, open(panel)), true);
      }
    } else if (warm) {
      start(referee, panel);
    }
    for (Standing standing : panel) {
      if (standing.isOpen()
          && (interior.goesFirst()
              || !standing.hasDescent()
              || interior.rescues(crew, Integer.MAX_VALUE))) {
        new InteriorRun(referee, standing, plan).run();
      }
      if (standing.isOpen() && plan.settings().method() == Settings.Method.INTERIOR) {
        standing.status = Status.NUMERICAL_ERROR;
        referee.watch().finished(List.of(standing.outcome()));
      } else if (standing.isOpen()) {
        dual.prepare(crew);
        if (!standing.hasDescent()) {
          runDual(referee, start(referee, List.of(standing)), false);
        }
        if (standing.isOpen()) {
          seekFeasiblePoint(referee, standing);
        }
      }
    }
  }

  /**
   * Iterates that run down a descent never settle on the rows, so this runs without the linear
   * cost.
   */
  private void seekFeasiblePoint(Referee referee, Standing standing) {
    standing.costDropped = true;
    Lanes lanes = Lanes.load(referee.crew(), List.of(standing), plan.control());
    referee
        .crew()
        .select(state -> state.part)
        .defer(
            (part, mail) -> {
              Arrays.fill(part.scenarios().linear, 0);
              part.setIterate(Start.cold(part));
            });
    runDual(referee, lanes, false);
  }

  /** Loads scenarios, and ends those whose bounds cross or whose warm start is already optimal. */
  private Lanes start(Referee referee, List<Standing> panel) {
    Lanes lanes = Lanes.load(referee.crew(), panel, plan.control());
    referee.crew().defer((state, mail) -> state.part.setIterate(new Start(state.part)));
    if (warm || panel.stream().anyMatch(standing -> standing.crossedBounds > 0)) {
      settle(referee, lanes);
    }
    return lanes;
  }

  /** Ends the lanes whose current point has a verdict. */
  private static void settle(Referee referee, Lanes lanes) {
    List<Measure> measures = referee.check(lanes.standings);
    referee.endCrossed(lanes.standings);
    Stream.of(lanes.standings).filter(Objects::nonNull).forEach(referee::judge);
    referee.report(lanes.standings, measures);
    lanes.dropEnded();
  }

  /** Returns false where it stopped early because the exact metric solved too few scenarios. */
  private boolean runDual(Referee referee, Lanes lanes, boolean mayHandOn) {
    int live = lanes.liveCount();
    if (live == 0) {
      return true;
    }
    DualRun run =
        new DualRun(
            referee,
            lanes,
            dual.start(referee.crew(), lanes.width()),
            dual.mayPolish(),
            rounds -> mayHandOn && interior.rescues(referee.crew(), rounds));
    if (mayHandOn && dual.isOnTrial() && live >= LEAST_PANEL) {
      run.run(SelectionTuning.EXACT_METRIC_TRIAL_ROUNDS);
      if (2 * lanes.liveCount() > live) {
        return false;
      }
    }
    run.run(Integer.MAX_VALUE);
    return true;
  }

  private void approach(Referee referee, List<Standing> panel) {
    Crew<WorkerState> crew = referee.crew();
    dual.prepare(crew);
    Lanes lanes = Lanes.loadUnshifted(crew, panel, plan.control());
    crew.defer((state, mail) -> Approach.start(state));
    Approach.run(referee, lanes, dual.start(crew, lanes.width()));
  }
}
