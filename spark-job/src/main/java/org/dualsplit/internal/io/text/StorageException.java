package org.dualsplit.internal.io.text;

import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * The file system failed during a read. It is unchecked so that it passes through the decoding
 * libraries, whose own IOExceptions mean that the content is malformed.
 */
public final class StorageException extends UncheckedIOException {
  private static final long serialVersionUID = 1;

  public StorageException(String file, IOException cause) {
    super("cannot read " + file, cause);
  }

  /** Throws the storage failure that a library has wrapped in {@code thrown}, if there is one. */
  public static void rethrowFrom(Throwable thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof StorageException failure) {
        throw failure;
      }
    }
  }
}
