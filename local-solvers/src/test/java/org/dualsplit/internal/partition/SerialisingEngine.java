package org.dualsplit.internal.partition;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import org.dualsplit.internal.engine.Capacity;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.engine.Workers;

/**
 * Threads that share nothing: every task, state, message and report is serialised, as on a cluster.
 */
public record SerialisingEngine(Engine threads) implements Engine {
  private static final class Box<S extends Resident> implements Resident {
    private static final long serialVersionUID = 1;
    private S state;

    Box(S state) {
      this.state = state;
    }

    <R> R run(Task.Report<S, R> task, Mail mail) {
      state = copy(state);
      Mail copied = copy(mail);
      R result = copy(copy(task).run(state, copied));
      copied.sent().forEach(message -> mail.send(message.to(), message.payload()));
      return result;
    }

    @Override
    public long bytes() {
      return state.bytes();
    }
  }

  private record Boxes<S extends Resident>(Workers<Box<S>> boxes) implements Workers<S> {
    @Override
    public int count() {
      return boxes.count();
    }

    @Override
    public <R> List<R> run(List<Task.Stage<S>> stages, Task.Report<S, R> report) {
      return boxes.run(
          stages.stream().map(Boxes::boxed).toList(), (box, mail) -> box.run(report, mail));
    }

    @Override
    public <T extends Resident> Workers<T> convert(Task.Report<S, T> convert) {
      return new Boxes<>(boxes.convert((box, mail) -> new Box<>(box.run(convert, mail))));
    }

    @Override
    public <T extends Resident> Workers<T> regroup(
        int count, Task.Stage<S> send, Task.Create<T> create) {
      return new Boxes<>(
          boxes.regroup(count, boxed(send), mail -> new Box<>(copy(create).create(copy(mail)))));
    }

    @Override
    public void close() {
      boxes.close();
    }

    private static <S extends Resident> Task.Stage<Box<S>> boxed(Task.Stage<S> stage) {
      Task.Report<S, Boolean> task =
          (state, mail) -> {
            stage.run(state, mail);
            return true;
          };
      return (box, mail) -> box.run(task, mail);
    }
  }

  @Override
  public Capacity capacity() {
    return threads.capacity();
  }

  @Override
  public <S extends Resident> Workers<S> start(int count, Task.Create<S> create) {
    Task.Create<S> shipped = copy(create);
    return new Boxes<>(threads.start(count, mail -> new Box<>(shipped.create(mail))));
  }

  @Override
  public void close() {
    threads.close();
  }

  private static Mail copy(Mail mail) {
    return new Mail(mail.self(), mail.workers(), copy(mail.received()));
  }

  @SuppressWarnings("unchecked")
  private static <T> T copy(T value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
      out.flush();
      return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
