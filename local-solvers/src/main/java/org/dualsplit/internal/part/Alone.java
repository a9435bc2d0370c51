package org.dualsplit.internal.part;

import java.util.List;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.engine.Workers;

/** One worker that runs on the caller's thread, for solving inside another worker's task. */
public record Alone<S extends Resident>(S state) implements Workers<S> {
  @Override
  public int count() {
    return 1;
  }

  @Override
  public <R> List<R> run(List<Task.Stage<S>> stages, Task.Report<S, R> report) {
    Mail mail = new Mail(0, 1, List.of());
    for (Task.Stage<S> stage : stages) {
      stage.run(state, mail);
      mail = new Mail(0, 1, mail.sent());
    }
    return List.of(report.run(state, mail));
  }

  @Override
  public <T extends Resident> Workers<T> convert(Task.Report<S, T> convert) {
    return new Alone<>(run(convert).get(0));
  }

  @Override
  public <T extends Resident> Workers<T> regroup(
      int count, Task.Stage<S> send, Task.Create<T> create) {
    throw new UnsupportedOperationException("a worker inside a task cannot start others");
  }

  @Override
  public void close() {}
}
