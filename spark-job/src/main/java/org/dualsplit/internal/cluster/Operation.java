package org.dualsplit.internal.cluster;

import java.io.Serializable;
import java.util.Objects;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.Task;
import org.jspecify.annotations.Nullable;

/**
 * What each worker of a set does between two exchanges.
 *
 * @param receivers the size of the set that the messages go to; 0 where they are dropped
 */
record Operation(int workers, int receivers, Body body) implements Serializable {
  /** The worker's state afterwards, and what the driver is told. */
  record Result(@Nullable Resident state, @Nullable Object report) {}

  /** The state is null in the operation that makes it. */
  interface Body extends Serializable {
    Result run(@Nullable Resident state, Mail mail);
  }

  static Operation create(int workers, Task.Create<? extends Resident> create) {
    return new Operation(workers, 0, (none, mail) -> new Result(create.create(mail), null));
  }

  static <S extends Resident> Operation send(int workers, Task.Stage<S> stage) {
    return new Operation(
        workers,
        workers,
        (state, mail) -> {
          stage.run(cast(state), mail);
          return new Result(state, null);
        });
  }

  /** A set's last operation, whose messages go to another set. */
  static <S extends Resident> Operation sendAndEnd(
      int workers, int receivers, Task.Stage<S> stage) {
    return new Operation(
        workers,
        receivers,
        (state, mail) -> {
          stage.run(cast(state), mail);
          return new Result(null, null);
        });
  }

  static <S extends Resident> Operation report(int workers, Task.Report<S, ?> report) {
    return new Operation(
        workers, 0, (state, mail) -> new Result(state, report.run(cast(state), mail)));
  }

  static <S extends Resident> Operation convert(
      int workers, Task.Report<S, ? extends Resident> convert) {
    return new Operation(
        workers, 0, (state, mail) -> new Result(convert.run(cast(state), mail), null));
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <S extends Resident> S cast(@Nullable Resident state) {
    return (S) Objects.requireNonNull(state);
  }
}
