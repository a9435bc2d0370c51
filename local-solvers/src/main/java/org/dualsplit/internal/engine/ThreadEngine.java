package org.dualsplit.internal.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/** Workers as threads of this JVM. A lone worker runs on the caller's thread. */
public final class ThreadEngine implements Engine {

  /** About the time to wake a thread and wait for it. */
  private static final double SECONDS_PER_EXCHANGE = 5e-5;

  private final Capacity capacity;

  /** Uses every core and the whole heap. */
  public ThreadEngine() {
    this(Runtime.getRuntime().availableProcessors());
  }

  public ThreadEngine(int threads) {
    capacity =
        new Capacity(threads, Runtime.getRuntime().maxMemory() / threads, SECONDS_PER_EXCHANGE);
  }

  @Override
  public Capacity capacity() {
    return capacity;
  }

  @Override
  public <S extends Resident> Workers<S> start(int count, Task.Create<S> create) {
    return new Team<>(each(count, w -> create.create(new Mail(w, count, List.of()))));
  }

  @Override
  public void close() {
    // The threads are shared with other engines, and end when they have been idle for a while.
  }

  private <R> List<R> each(int count, IntFunction<R> work) {
    return Parallel.map(capacity.cores(), count, work);
  }

  private static List<List<Mail.Letter>> deliver(List<List<Mail.Letter>> sent, int count) {
    List<List<Mail.Letter>> inboxes = new ArrayList<>(count);
    for (int w = 0; w < count; w++) {
      inboxes.add(new ArrayList<>());
    }
    for (List<Mail.Letter> outbox : sent) {
      for (Mail.Letter letter : outbox) {
        inboxes.get(letter.to()).add(letter);
      }
    }
    return inboxes;
  }

  private final class Team<S extends Resident> implements Workers<S> {
    private final List<S> states;
    private final int count;
    private final List<List<Mail.Letter>> noMail;

    Team(List<S> states) {
      this.states = states;
      count = states.size();
      noMail = Collections.nCopies(count, List.of());
    }

    @Override
    public int count() {
      return count;
    }

    @Override
    public <R> List<R> run(List<Task.Stage<S>> stages, Task.Report<S, R> report) {
      List<List<Mail.Letter>> inboxes = exchange(stages);
      return each(count, w -> report.run(states.get(w), new Mail(w, count, inboxes.get(w))));
    }

    /** Runs the stages, and returns the messages for the task after them. */
    private List<List<Mail.Letter>> exchange(List<Task.Stage<S>> stages) {
      List<List<Mail.Letter>> inboxes = noMail;
      for (Task.Stage<S> stage : stages) {
        inboxes = deliver(send(stage, inboxes), count);
      }
      return inboxes;
    }

    private List<List<Mail.Letter>> send(Task.Stage<S> stage, List<List<Mail.Letter>> inboxes) {
      return each(
          count,
          w -> {
            Mail mail = new Mail(w, count, inboxes.get(w));
            stage.run(states.get(w), mail);
            return mail.sent();
          });
    }

    @Override
    public <T extends Resident> Workers<T> convert(Task.Report<S, T> convert) {
      List<T> converted = run(convert);
      close();
      return new Team<>(converted);
    }

    @Override
    public <T extends Resident> Workers<T> regroup(
        int size, Task.Stage<S> send, Task.Create<T> create) {
      List<List<Mail.Letter>> inboxes = deliver(send(send, noMail), size);
      close();
      return new Team<>(each(size, w -> create.create(new Mail(w, size, inboxes.get(w)))));
    }

    @Override
    public void close() {
      states.clear();
    }
  }
}
