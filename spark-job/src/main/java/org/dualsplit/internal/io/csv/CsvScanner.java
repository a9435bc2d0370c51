package org.dualsplit.internal.io.csv;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.TextFile;

/**
 * Cuts bytes into records and cells. A cell is a range of {@link #bytes}, without its quotes or the
 * spaces round it, and lasts until the next record.
 */
public final class CsvScanner {
  private final InputStream in;
  private final byte delimiter;
  private final boolean backslashEscapes;
  private final boolean[] endsCell = new boolean[256];
  private final byte[] input = new byte[1 << 16];
  private int at;
  private int limit;
  private long consumed;
  private byte[] bytes = new byte[1 << 10];
  private int length;
  private int[] ends = new int[16];
  private int cells;
  private long line;
  private long nextLine = 1;

  /**
   * @param backslashEscapes true where a backslash escapes a quote or a backslash within quotes
   */
  public CsvScanner(InputStream in, char delimiter, boolean backslashEscapes) {
    this.backslashEscapes = backslashEscapes;
    this.in = in;
    this.delimiter = (byte) delimiter;
    endsCell[delimiter] = true;
    endsCell['\n'] = true;
    endsCell['\r'] = true;
  }

  /** Reads a record; false at the end of the file. */
  public boolean next() throws IOException {
    line = nextLine;
    length = 0;
    cells = 0;
    if (peek() < 0) {
      return false;
    }
    if (readPlainRecord()) {
      nextLine++;
      return true;
    }
    int end;
    do {
      readCell();
      end = take();
    } while (end == delimiter);
    if (end == '\r' && peek() == '\n') {
      at++;
    }
    nextLine++;
    return true;
  }

  /** Most records lie within the buffer, and have no quote or space. One loop reads those. */
  private boolean readPlainRecord() {
    int count = 0;
    for (int from = at, to = 0, stop = Math.min(limit, at + bytes.length); from < stop; from++) {
      byte next = input[from];
      if (next > '"' && next != delimiter) {
        bytes[to++] = next;
      } else if ((next != delimiter && next != '\n') || ++count == ends.length) {
        return false;
      } else {
        ends[count] = to;
        if (next == '\n') {
          cells = count;
          length = to;
          at = from + 1;
          return true;
        }
      }
    }
    return false;
  }

  private void readCell() throws IOException {
    int next = peek();
    while (isSpace(next)) {
      at++;
      next = peek();
    }
    if (next == '"') {
      at++;
      readQuoted();
    }
    int kept = length;
    while (peek() >= 0) {
      reserve(Math.min(limit - at, 256));
      int stop = Math.min(limit, at + 256);
      int from = at;
      int to = length;
      while (from < stop && !endsCell[input[from] & 0xff]) {
        bytes[to++] = input[from++];
      }
      at = from;
      length = to;
      if (from < stop) {
        break;
      }
    }
    while (length > kept && isSpace(bytes[length - 1])) {
      length--;
    }
    if (cells + 1 == ends.length) {
      ends = Arrays.copyOf(ends, 2 * ends.length);
    }
    ends[++cells] = length;
    reserve(0);
  }

  /** Control-Z counts: DOS programs end a file with it. */
  private boolean isSpace(int b) {
    return b == ' ' || b == 0x1a || (b == '\t' && delimiter != '\t');
  }

  private void readQuoted() throws IOException {
    while (true) {
      int next = take();
      if (next < 0 || length >= TextFile.MAX_LINE_BYTES) {
        throw new MalformedFileException(line, "a quote opens here and is not closed");
      }
      if (backslashEscapes && next == '\\' && (peek() == '"' || peek() == '\\')) {
        next = take();
      } else if (next == '"') {
        if (peek() != '"') {
          return;
        }
        at++;
      } else if (next == '\n' || (next == '\r' && peek() != '\n')) {
        nextLine++;
      }
      reserve(1);
      bytes[length++] = (byte) next;
    }
  }

  private void reserve(int more) throws MalformedFileException {
    if (length + cells > TextFile.MAX_LINE_BYTES + 1) {
      throw new MalformedFileException(line, "the line is longer than the limit of 1 MiB");
    }
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }

  private int peek() throws IOException {
    if (at == limit) {
      consumed += limit;
      at = 0;
      limit = in.readNBytes(input, 0, input.length);
    }
    return at < limit ? input[at] & 0xff : -1;
  }

  private int take() throws IOException {
    int next = peek();
    if (next >= 0) {
      at++;
    }
    return next;
  }

  /** Where the next record starts. */
  long offset() {
    return consumed + at;
  }

  /** The line on which the record starts. */
  long line() {
    return line;
  }

  public int cells() {
    return cells;
  }

  public byte[] bytes() {
    return bytes;
  }

  /** Cells past the end of a short record are empty. */
  public int from(int cell) {
    return ends[Math.min(cell, cells)];
  }

  public int to(int cell) {
    return from(cell + 1);
  }

  String text(int cell) {
    return TextFile.decode(bytes, from(cell), to(cell));
  }

  public List<String> texts() {
    return IntStream.range(0, cells).mapToObj(this::text).toList();
  }
}
