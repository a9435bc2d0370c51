package org.dualsplit.internal.io.text;

import java.io.IOException;

/** A fault after which the rest of a file cannot be read. */
public final class MalformedFileException extends IOException {
  private static final long serialVersionUID = 1;

  private final long line;
  private final String reason;

  public MalformedFileException(long line, String reason) {
    super(reason);
    this.line = line;
    this.reason = reason;
  }

  public long line() {
    return line;
  }

  public String reason() {
    return reason;
  }
}
