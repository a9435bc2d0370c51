package org.dualsplit.internal.spark.engine;

import java.io.OutputStream;
import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * The data of one partition's workers, which Spark's cache holds. It is held here only while a task
 * runs, so that what Spark evicts can be collected.
 *
 * <p>States also refer to some of its arrays directly. So those are numbered in the order of their
 * serialisation: data that are read again take the arrays that are still on the heap, and a
 * checkpoint has their numbers in their place. There is then never a second copy.
 */
final class PersistedData {
  /** The cached record. The fields are transient, so that a block that Spark moves is empty. */
  static final class Block implements Serializable {
    private static final long serialVersionUID = 1;
    private final transient @Nullable List<?> byWorker;

    /** Only that knows the numbers of the arrays. */
    private final transient @Nullable PersistedData owner;

    private Block(PersistedData owner, @Nullable List<?> byWorker) {
      this.owner = owner;
      this.byWorker = byWorker;
    }

    private @Nullable List<?> dataOf(PersistedData asker) {
      return asker.equals(owner) ? byWorker : null;
    }
  }

  /** Stands in a checkpoint for an array, or with −1 for this object. */
  private record ArrayNumber(int number) implements Serializable {}

  /** A worker's way to its data. */
  private record Handle(PersistedData owner, int worker) implements Persisted<Object>, SizedState {
    @Override
    public Object get() {
      return Objects.requireNonNull(owner.held).get(worker);
    }

    @Override
    public long bytes() {
      return 0;
    }
  }

  private final List<WeakReference<Object>> arrays = new ArrayList<>();
  private SoftReference<@Nullable List<?>> recent = new SoftReference<>(null);
  private volatile @Nullable List<?> held;

  /** The tasks that use the data. */
  private int holders;

  private boolean awaitsCopy;

  /** Takes the data, and returns each worker's handle. */
  synchronized List<@Nullable SizedState> take(List<?> byWorker) {
    recent = new SoftReference<>(byWorker);
    held = byWorker;
    awaitsCopy = true;
    return IntStream.range(0, byWorker.size())
        .<@Nullable SizedState>mapToObj(worker -> new Handle(this, worker))
        .toList();
  }

  /**
   * Holds the data until this task ends: from the heap, the cache or else the copy on disk. False
   * where they are lost.
   */
  synchronized boolean load(PartitionRdd<Block> cache, DiskCopy copy, int partition) {
    List<?> data = recent.get();
    data = data == null ? cache.only(partition).dataOf(this) : data;
    data = data == null ? block(copy, partition).byWorker : data;
    if (data != null) {
      recent = new SoftReference<>(data);
      awaitsCopy = false;
      held = data;
      holders++;
      TaskCompletionListener release = task -> release();
      TaskContext.get().addTaskCompletionListener(release);
    }
    return data != null;
  }

  /** The record for Spark's cache. */
  synchronized Block block(DiskCopy copy, int partition) {
    List<?> known = recent.get();
    int[] next = {0};
    return new Block(
        this,
        known != null
            ? known
            : copy.read(
                partition, value -> BulkArray.isLong(value) ? surviving(next[0]++, value) : value));
  }

  private Object surviving(int number, Object fresh) {
    Object old = number < arrays.size() ? arrays.get(number).get() : null;
    if (number == arrays.size()) {
      arrays.add(new WeakReference<>(fresh));
    } else if (old == null) {
      arrays.set(number, new WeakReference<>(fresh));
    }
    return old == null ? fresh : old;
  }

  /** The same work, during which the data stay on the heap. */
  synchronized <R extends @Nullable Object> Supplier<R> holding(Supplier<R> work) {
    held = recent.get();
    holders++;
    return () -> {
      try {
        return work.get();
      } finally {
        release();
      }
    };
  }

  /** Holds the data for good, in place of a copy on disk. */
  synchronized void keepOnHeap() {
    holders++;
  }

  private synchronized void release() {
    held = --holders > 0 || awaitsCopy ? held : null;
  }

  /** Writes the copy that {@link #block} reads. */
  synchronized void write(OutputStream sink) {
    int[] next = {0};
    Serialization.write(
        Objects.requireNonNull(recent.get()),
        sink,
        value -> {
          if (BulkArray.isLong(value)) {
            surviving(next[0]++, value);
          }
          return value;
        });
  }

  /** Writes an object without what it shares with the data. */
  synchronized void writeApart(Object value, OutputStream sink) {
    Map<Object, Object> shared = new IdentityHashMap<>();
    shared.put(this, new ArrayNumber(-1));
    IntStream.range(0, arrays.size())
        .forEach(number -> shared.put(arrays.get(number).get(), new ArrayNumber(number)));
    Serialization.write(value, sink, part -> shared.getOrDefault(part, part));
  }

  /** Puts those parts back, as such an object is read. The data must be loaded. */
  synchronized Object resolve(Object part) {
    if (part instanceof ArrayNumber reference) {
      return reference.number < 0
          ? this
          : Objects.requireNonNull(arrays.get(reference.number).get());
    }
    return part;
  }
}
