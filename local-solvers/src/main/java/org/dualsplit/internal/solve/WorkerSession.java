package org.dualsplit.internal.solve;

import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.verdict.Answers;

/** What both ways of spreading the work have in common. */
abstract class WorkerSession implements Session {
  final Plan plan;
  final Crew crew;
  private final Workers<Part> workers;

  WorkerSession(Workers<Part> workers, Plan plan) {
    this.workers = workers;
    this.plan = plan;
    crew = new Crew(workers);
    crew.defer((part, mail) -> part.put(Answers.class, new Answers()));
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
    crew.defer((part, mail) -> part.startFrom(starter.starts(mail.self(), part.share())));
    // The files that the starts come from may be gone by the time that a worker is rebuilt.
    crew.checkpoint();
    warmed();
  }

  @Override
  public void replaceScenarios(Overrides overrides) {
    crew.defer((part, mail) -> part.replaceScenarios(overrides));
  }

  @Override
  public List<Outcome> solve(int from, int to, double seconds, Monitor monitor) {
    crew.defer((part, mail) -> part.put(Answers.class, new Answers()));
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
        (part, mail) ->
            collector.collect(mail.self(), part.share(), part.get(Answers.class).all()));
  }

  @Override
  public void close() {
    workers.close();
  }
}
