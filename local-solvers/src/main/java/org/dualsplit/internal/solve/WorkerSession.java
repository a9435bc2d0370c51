package org.dualsplit.internal.solve;

import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Overrides;

/** What both ways of spreading the work have in common. */
abstract class WorkerSession implements Session {
  final Plan plan;
  final Crew<WorkerState> crew;
  private final Workers<WorkerState> workers;

  WorkerSession(Workers<WorkerState> workers, Plan plan) {
    this.workers = workers;
    this.plan = plan;
    crew = Crew.of(workers);
  }

  abstract List<Choice> solverChoices();

  abstract List<Outcome> run(int from, int to, Watch watch, boolean approach);

  /** Says that some worker has warm starts. */
  abstract void warmed();

  @Override
  public List<Choice> choices() {
    return Stream.concat(plan.choices().stream(), solverChoices().stream()).toList();
  }

  @Override
  public int workers() {
    return plan.workers();
  }

  @Override
  public boolean byScenario() {
    return plan.byScenario();
  }

  @Override
  public int sliceSize() {
    return plan.sliceSize();
  }

  @Override
  public void startFrom(Starter starter) {
    crew.defer(
        (state, mail) -> state.part.startFrom(starter.starts(mail.self(), state.part.share())));
    // The files that the starts come from may be gone by the time that a worker is rebuilt.
    crew.checkpoint();
    warmed();
  }

  @Override
  public void replaceScenarios(Overrides overrides) {
    crew.defer((state, mail) -> state.part.replaceScenarios(overrides));
  }

  @Override
  public List<Outcome> solve(int from, int to, double seconds, Monitor monitor) {
    crew.defer((state, mail) -> state.termination.dropAnswers());
    return run(from, to, new Watch(seconds, to - from, monitor), false);
  }

  @Override
  public List<Outcome> approach(int from, int to, double seconds, Monitor monitor) {
    return run(from, to, new Watch(seconds, to - from, monitor), true);
  }

  @Override
  public <R, T> T collect(Collector<R> collector, Destination<R, T> destination) {
    crew.flush();
    return destination.take(
        workers,
        (state, mail) ->
            collector.collect(mail.self(), state.part.share(), state.termination.answers().all()));
  }

  @Override
  public void close() {
    workers.close();
  }
}
