package org.dualsplit.internal.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkException;

/**
 * Runs the jobs of one lineage until they succeed. Spark retries a task by itself. Where the task
 * needs a state that is gone or half changed, the job fails, and that partition alone is rebuilt.
 */
final class Recovery {
  /** With Spark's own attempts at each task, a fault has had a dozen chances by then. */
  private static final int MAX_ATTEMPTS = 3;

  private record Health(String claim, boolean halfChanged) implements Serializable {}

  private final SparkEngine engine;
  private final Lineage lineage;
  private final List<String> executorIds;

  Recovery(SparkEngine engine, Lineage lineage) {
    this.engine = engine;
    this.lineage = lineage;
    executorIds = new ArrayList<>(engine.placement().place((partition, home) -> home));
  }

  /** The first exception of a type in a chain of causes. */
  static <E extends Throwable> Optional<E> cause(Throwable thrown, Class<E> type) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
        .filter(type::isInstance)
        .map(type::cast)
        .findFirst();
  }

  /** The job must be the same RDD at each call, so that Spark skips the stages that are done. */
  <T> T run(Supplier<T> job) {
    Set<Integer> lost = new TreeSet<>();
    for (int attempt = 1; ; attempt++) {
      try {
        if (!lost.isEmpty()) {
          lineage.rebuild(lost);
          engine.rebuilt(lost);
          lost.clear();
        }
        return engine.placement().runOnOwningExecutors(job);
      } catch (Exception e) {
        // Scala throws SparkException undeclared.
        if (e instanceof RuntimeException
            || !(e instanceof SparkException)
            || engine.isStopped()
            || isCancellation(e)) {
          throw unchecked(e);
        }
        boolean rebuilding = !lost.isEmpty();
        if (lost.addAll(findLost(e)) && rebuilding) {
          // A replay can need shuffle files that another partition has lost, which then joins it.
          attempt--;
        }
        giveUpIfFutile(e, !lost.isEmpty(), attempt);
      }
    }
  }

  /** Spark 3.5 has no type or code for this, only the words. */
  private static boolean isCancellation(Exception e) {
    return e.getCause() == null && firstLine(e).matches(".*\\bJob \\d+ cancelled.*");
  }

  private void giveUpIfFutile(Exception failure, boolean anyLost, int attempt) {
    Optional<TaskFailedException> own = cause(failure, TaskFailedException.class);
    if (own.isEmpty() && !anyLost) {
      // Such as a result over spark.driver.maxResultSize, or a cancelled job: it would recur.
      throw unchecked(failure);
    }
    if (attempt >= MAX_ATTEMPTS || (anyLost && !lineage.canRebuild())) {
      throw own.isPresent()
          ? own.get().original()
          : new WorkersLostException(firstLine(failure), failure);
    }
  }

  private Set<Integer> findLost(Exception failure) {
    Set<Integer> lost = new TreeSet<>();
    Optional<StateUnavailableException> named = cause(failure, StateUnavailableException.class);
    named.ifPresent(state -> lost.add(state.partition));
    String orphanedClaim = named.map(state -> state.claimedBy).orElse("");
    UUID id = lineage.id();
    List<Health> partitions;
    try {
      engine.awaitExecutors();
      partitions =
          engine
              .placement()
              .place(
                  (partition, claim) -> {
                    if (claim.equals(orphanedClaim)) {
                      StateStore.adopt(claim);
                    }
                    return new Health(
                        claim,
                        StateStore.holds(claim) && StateStore.get(id, partition).isHalfChanged());
                  });
    } catch (Exception e) {
      e.addSuppressed(failure);
      throw unchecked(e);
    }
    for (int p = 0; p < partitions.size(); p++) {
      Health health = partitions.get(p);
      if (!executorIds.set(p, health.claim()).equals(health.claim()) || health.halfChanged()) {
        lost.add(p);
      }
    }
    return lost;
  }

  private static RuntimeException unchecked(Exception e) {
    if (e instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    return e instanceof RuntimeException unchecked
        ? unchecked
        : new SparkJobException(firstLine(e), e);
  }

  private static String firstLine(Exception e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }
}
