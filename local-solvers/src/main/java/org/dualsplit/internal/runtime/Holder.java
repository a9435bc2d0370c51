package org.dualsplit.internal.runtime;

import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A field of a worker's state that one task fills and later tasks read. */
public final class Holder<T> implements Serializable {
  private static final long serialVersionUID = 1;

  private @Nullable T value;

  public T get() {
    return Objects.requireNonNull(value, "read before the task that fills it");
  }

  public T set(T newValue) {
    value = newValue;
    return newValue;
  }

  /** Null empties the holder. */
  public void setOrClear(@Nullable T newValue) {
    value = newValue;
  }

  public boolean isSet() {
    return value != null;
  }

  /** Returns the value and forgets it. */
  public T take() {
    T taken = get();
    value = null;
    return taken;
  }

  public void clear() {
    value = null;
  }

  /** The memory that the value holds, if it is set and reports any. */
  public long bytes() {
    return value instanceof SizedState sized ? sized.bytes() : 0;
  }
}
