package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Progress;
import org.dualsplit.internal.packed.Ints;
import org.dualsplit.internal.part.Alone;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Twins;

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

  ScenarioSession(Workers<Part> workers, Plan plan) {
    super(workers, plan);
    Twins twins = new Twins(UUID.randomUUID());
    SetUp first = crew.job().report((part, mail) -> setUp(part, plan, twins)).get(0);
    choices.addAll(first.choices);
    warnings = first.warnings;
    waveSize =
        plan.workers()
            * crew.job()
                .report((part, mail) -> part.get(Solver.class).scenariosIn(WORK_A_WAVE))
                .get(0);
  }

  private record SetUp(List<Choice> choices, List<String> warnings) implements Serializable {}

  private static SetUp setUp(Part part, Plan plan, Twins twins) {
    part.put(Twins.class, twins);
    Solver solver = part.put(Solver.class, new Solver(new Crew(new Alone<>(part)), plan));
    part.remove(Twins.class);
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
    crew.defer((part, mail) -> part.get(Solver.class).expectWarmStarts());
  }

  @Override
  List<Outcome> run(int from, int to, Watch watch, boolean approach) {

    List<Outcome> outcomes = new ArrayList<>();
    while (outcomes.size() < to - from) {
      int first = from + outcomes.size();
      int count = Ints.evenShare(to - first, waveSize);
      double began = watch.seconds();
      double seconds = watch.secondsLeft();
      List<Wave> waves =
          crew.job()
              .report((part, mail) -> solveShare(part, mail, first, count, seconds, approach));
      if (Double.isFinite(seconds)) {
        // A time limit would stop a second run of the wave at another round.
        crew.checkpoint();
      }
      for (Wave wave : waves) {
        outcomes.addAll(wave.outcomes());
        choices.addAll(wave.choices());
      }
      Wave longest = Collections.max(waves, Comparator.comparingLong(Wave::rounds));
      for (Progress check : longest.checks()) {
        // The outcomes stand for a worker's last check, but they hold no distance from the goal.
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
      Part part, Mail mail, int first, int count, double seconds, boolean approach) {
    int from = first + (int) ((long) count * mail.self() / mail.workers());
    int to = first + (int) ((long) count * (mail.self() + 1) / mail.workers());
    Crew alone = new Crew(new Alone<>(part));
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
    Solver solver = part.get(Solver.class);
    List<Outcome> outcomes = solver.run(alone, from, to, watch, approach);
    alone.job().run();
    return new Wave(outcomes, watch.rounds(), checks, solver.choices());
  }
}
