package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Progress;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.Alone;

/**
 * Each worker holds the whole problem and is the driver of its own scenarios. Nothing is exchanged.
 */
final class ScenarioSession extends WorkerSession {
  /** Coefficients times rounds in one worker's task. More would delay progress and checkpoints. */
  private static final double WORK_A_WAVE = 1e11;

  /** The most checks that a worker keeps for the history, so that its report stays small. */
  private static final int MOST_CHECKS = 1000;

  private final Set<Choice> choices = new LinkedHashSet<>();
  private final int waveSize;
  private final List<String> warnings;

  private record Wave(
      List<Outcome> outcomes, long rounds, List<Progress> checks, List<Choice> choices)
      implements Serializable {}

  ScenarioSession(Workers<WorkerState> workers, Plan plan) {
    super(workers, plan);
    UUID factorKey = UUID.randomUUID();
    SetUp first = crew.job().report((state, mail) -> setUp(state, plan, factorKey)).get(0);
    choices.addAll(first.choices);
    warnings = first.warnings;
    waveSize =
        plan.workers()
            * crew.job()
                .report((state, mail) -> state.ownSolver.get().scenariosIn(WORK_A_WAVE))
                .get(0);
  }

  private record SetUp(List<Choice> choices, List<String> warnings) implements Serializable {}

  private static SetUp setUp(WorkerState state, Plan plan, UUID factorKey) {
    state.dual.problem.sharedFactorKey.set(factorKey);
    Solver solver = state.ownSolver.set(new Solver(Crew.of(new Alone<>(state)), plan));
    // Only the first factor is shared: a later one may be needed by one worker alone.
    state.dual.problem.sharedFactorKey.clear();
    return new SetUp(solver.choices(), solver.warnings());
  }

  @Override
  List<Choice> solverChoices() {
    return List.copyOf(choices);
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  void warmed() {
    crew.defer((state, mail) -> state.ownSolver.get().expectWarmStarts());
  }

  @Override
  List<Outcome> run(int from, int to, Watch watch, boolean approach) {

    List<Outcome> outcomes = new ArrayList<>();
    while (outcomes.size() < to - from) {
      int first = from + outcomes.size();
      int count = PrimitiveArrays.evenChunkSize(to - first, waveSize);
      double began = watch.seconds();
      double seconds = watch.secondsLeft();
      List<Wave> waves =
          crew.job()
              .report((state, mail) -> solveShare(state, mail, first, count, seconds, approach));
      if (Double.isFinite(seconds)) {
        // A time limit would stop a repeat of this job at another round.
        crew.checkpoint();
      }
      for (Wave wave : waves) {
        outcomes.addAll(wave.outcomes());
        choices.addAll(wave.choices());
      }
      Wave longest = Collections.max(waves, Comparator.comparingLong(Wave::rounds));
      for (Progress check : longest.checks()) {
        // A worker's last check is reported from its results, unless it measures a distance.
        if (approach || check.round() < longest.rounds()) {
          watch.relay(check, began, longest.outcomes().size());
        }
      }
      watch.count(longest.rounds());
      watch.finished(outcomes.subList(first - from, outcomes.size()));
    }
    return outcomes;
  }

  private static Wave solveShare(
      WorkerState state, Mail mail, int first, int count, double seconds, boolean approach) {
    int from = first + (int) ((long) count * mail.self() / mail.workers());
    int to = first + (int) ((long) count * (mail.self() + 1) / mail.workers());
    Crew<WorkerState> alone = Crew.of(new Alone<>(state));
    List<Progress> checks = new ArrayList<>();
    Watch watch =
        new Watch(
            seconds,
            to - from,
            check -> {
              if (checks.size() < MOST_CHECKS) {
                checks.add(check);
              }
            });
    Solver solver = state.ownSolver.get();
    List<Outcome> outcomes = solver.run(alone, from, to, watch, approach);
    alone.flush();
    return new Wave(outcomes, watch.rounds(), checks, solver.choices());
  }
}
