package org.dualsplit.internal.io.csv;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import org.dualsplit.internal.io.column.BatchBuffer;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.column.NameDictionary;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.problem.table.RowBatch;

/**
 * Reads a split of a CSV file: the records that start in one range of its bytes. It scans all that
 * comes before, since only that tells which line breaks lie inside quotes, and what line it is on.
 */
public final class CsvTableReader {

  private static final int MAX_NAME_BYTES = 1 << 24;

  private final CsvScanner scanner;
  private final CsvDialect dialect;
  private final FaultReporter reporter;
  private final BatchBuffer buffer;
  private final int[] positions;
  private final boolean guarded;
  private int[] untitled;
  private int size;
  private boolean full;
  private boolean warnedOfCodePage;
  private boolean warnedOfPoint;

  private CsvTableReader(FileSplit split, CsvScanner scanner, CsvDialect dialect, int capacity) {
    this.scanner = scanner;
    this.dialect = dialect;
    reporter = split.reporter();
    buffer = new BatchBuffer(split, dialect.header(), capacity);
    positions = buffer.columns.stream().mapToInt(dialect.header()::position).toArray();
    untitled = dialect.header().untitled();
    guarded = FormulaGuard.appliesTo(split.table());
  }

  /** Reads from a file that has {@code fileBytes} bytes as stored. */
  public static void read(TextFile text, long fileBytes, FileSplit offered) throws IOException {
    // A file that cannot be split goes to the reader that has its middle.
    if (!text.plain() && offered.range().start(1) == offered.range().end(1)) {
      return;
    }
    FileSplit split = text.plain() ? offered : offered.wholeFile();
    FileSplit.PieceRange range = split.range();
    byte[] sample = text.bytes().readNBytes(CsvDialect.SAMPLE_BYTES);
    CsvDialect dialect = CsvDialect.of(split, sample);
    dialect.header().report(dialect.headerLine(), split.headerReporter());
    if (dialect.header().isComplete()) {
      CsvScanner scanner =
          dialect.scanner(new SequenceInputStream(new ByteArrayInputStream(sample), text.bytes()));
      long end = range.to() == range.count() ? Long.MAX_VALUE : range.end(fileBytes);
      new CsvTableReader(split, scanner, dialect, Math.min(BatchBuffer.MAX_ROWS, sample.length))
          .readRange(range.start(fileBytes), end, split.out());
    }
  }

  private void readRange(long from, long to, Consumer<RowBatch> out) throws IOException {
    try {
      for (long start = 0; start < to && scanner.next(); start = scanner.offset()) {
        if (start >= from && scanner.line() > dialect.headerLine() && !isCodeFence()) {
          readRow();
          if (full) {
            flush(out);
          }
        }
      }
    } finally {
      flush(out);
    }
  }

  /** Text pasted from a chat or a README ends with one. */
  private boolean isCodeFence() {
    return scanner.cells() == 1 && scanner.text(0).equals("```");
  }

  private void flush(Consumer<RowBatch> out) {
    int rows = size;
    size = 0;
    full = false;
    if (rows > 0) {
      out.accept(buffer.drain(rows));
    }
  }

  private void readRow() {
    int width = dialect.header().width();
    if (scanner.from(width) < scanner.from(scanner.cells())) {
      reporter.fault(
          scanner.line(),
          "the row%s has %s cells, the header %s; a cell that holds '%s' needs quotes"
              .formatted(ofRow(), scanner.cells(), width, dialect.delimiter()));
    }
    for (int c = 0; c < positions.length; c++) {
      if (buffer.codes[c].length > 0) {
        buffer.codes[c][size] = code(buffer.names[c], positions[c]);
        full |= buffer.names[c].byteCount() > MAX_NAME_BYTES;
      } else {
        buffer.numbers[c][size] = number(c);
      }
    }
    checkUntitledCells();
    // Where the path gives columns, a row of blank cells still has their values.
    if (!buffer.isBlank(size)
        || (scanner.cells() == width && !dialect.header().constants().isEmpty())) {
      buffer.lines[size++] = scanner.line();
      full |= size == buffer.lines.length;
    }
  }

  private void checkUntitledCells() {
    for (int cell : untitled) {
      if (scanner.from(cell) < scanner.to(cell)) {
        reporter.warn(
            scanner.line(),
            "column %s has no header, so it is ignored; here it holds %s"
                .formatted(cell + 1, FaultReporter.quote(scanner.text(cell))));
        untitled = new int[0];
        return;
      }
    }
  }

  private int code(NameDictionary names, int cell) {
    byte[] bytes = scanner.bytes();
    int to = scanner.to(cell);
    int from = guarded ? FormulaGuard.skip(bytes, scanner.from(cell), to) : scanner.from(cell);
    if (TextFile.isAscii(bytes, from, to)) {
      return names.code(bytes, from, to);
    }
    String name = TextFile.decode(bytes, from, to);
    byte[] encoded = name.getBytes(StandardCharsets.UTF_8);
    if (!warnedOfCodePage && encoded.length != to - from) {
      warnedOfCodePage = true;
      reporter.warn(
          scanner.line(),
          "not UTF-8, so read as Windows-1252; if %s looks wrong, save the file as UTF-8"
              .formatted(FaultReporter.quote(name)));
    }
    return names.code(encoded, 0, encoded.length);
  }

  private double number(int c) {
    int cell = positions[c];
    if (dialect.pointIsDoubtful()
        && !warnedOfPoint
        && NumberParser.hasLonePoint(scanner.text(cell))) {
      warnedOfPoint = true;
      reporter.warn(
          scanner.line(),
          "the point in %s is read as decimal; if it separates thousands, save the file without it"
              .formatted(FaultReporter.quote(scanner.text(cell))));
    }
    try {
      return dialect.numbers().parse(scanner.bytes(), scanner.from(cell), scanner.to(cell));
    } catch (NumberFormatException e) {
      if (!reporter.isFull()) {
        reporter.fault(
            scanner.line(),
            "%s%s: %s %s"
                .formatted(
                    buffer.columns.get(c).header(),
                    ofRow(),
                    FaultReporter.quote(scanner.text(cell)),
                    e.getMessage()));
      }
      return Double.NaN;
    }
  }

  private String ofRow() {
    return positions.length == 0 ? "" : FaultReporter.ofRow(scanner.text(positions[0]));
  }
}
