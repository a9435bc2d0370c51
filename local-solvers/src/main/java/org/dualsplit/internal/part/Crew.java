package org.dualsplit.internal.part;

import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.engine.Workers;

/** The driver's hold on its workers. Small chores wait for the next job rather than cost one. */
public final class Crew {
  private final Workers<Part> workers;
  private final List<Task.Stage<Part>> chores = new ArrayList<>();

  public Crew(Workers<Part> workers) {
    this.workers = workers;
  }

  public int count() {
    return workers.count();
  }

  /** Queues a task that sends nothing. It may receive what the last job's report sent. */
  public void defer(Task.Stage<Part> chore) {
    chores.add(chore);
  }

  /** Runs the tasks that are queued. */
  public void flush() {
    if (!chores.isEmpty()) {
      job().run();
    }
  }

  /** See {@link Workers#checkpoint}. */
  public void checkpoint() {
    flush();
    workers.checkpoint();
  }

  /** A new job, which the caller must run. */
  public Job job() {
    Job job = new Job(workers);
    chores.forEach(job::then);
    chores.clear();
    return job;
  }
}
