package org.dualsplit.internal.io;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import org.dualsplit.internal.io.csv.FormulaGuard;

/** Writes CSV in UTF-8, with numbers that read back to the same bits. */
public final class CsvWriter implements AutoCloseable {
  private final OutputStream out;
  private final byte[] buffer = new byte[1 << 16];
  private int length;
  private boolean inRow;

  public CsvWriter(OutputStream out) {
    this.out = out;
  }

  /** Writes numbers as numbers, NaN as a blank, and all else as text that is never a formula. */
  public void row(Object... cells) {
    for (Object cell : cells) {
      if (cell instanceof Number number) {
        number(number.doubleValue());
      } else {
        byte[] bytes = cell.toString().getBytes(StandardCharsets.UTF_8);
        text(bytes, 0, bytes.length, true);
      }
    }
    endRow();
  }

  void text(byte[] bytes, int from, int to, boolean guard) {
    startCell();
    boolean quoted = from < to && (bytes[from] == ' ' || bytes[to - 1] == ' ');
    for (int i = from; i < to; i++) {
      byte b = bytes[i];
      quoted |= b == ',' || b == '"' || b == ';' || (b >= 0 && b < ' ');
    }
    if (quoted) {
      put('"');
    }
    if (guard && FormulaGuard.isNeeded(bytes, from, to)) {
      put('\'');
    }
    for (int i = from; i < to; i++) {
      if (bytes[i] == '"') {
        put('"');
      }
      put(bytes[i]);
    }
    if (quoted) {
      put('"');
    }
  }

  void number(double value) {
    startCell();
    if (Double.isNaN(value)) {
      return;
    }
    String text;
    if (Double.isInfinite(value)) {
      text = value > 0 ? "inf" : "-inf";
    } else if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      text = Long.toString((long) value);
    } else {
      text = NumberOutput.toString(value, true);
    }
    for (int i = 0; i < text.length(); i++) {
      put(text.charAt(i));
    }
  }

  void endRow() {
    put('\n');
    inRow = false;
  }

  private void startCell() {
    if (inRow) {
      put(',');
    }
    inRow = true;
  }

  private void put(int b) {
    if (length == buffer.length) {
      length = 0;
      try {
        out.write(buffer);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    buffer[length++] = (byte) b;
  }

  @Override
  public void close() {
    int rest = length;
    length = 0;
    try (out) {
      if (rest > 0) {
        out.write(buffer, 0, rest);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
