package org.dualsplit.internal.io.csv;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.TableField;

/**
 * Reads a split of a CSV file: the records that start in one range of its bytes. It scans all that
 * comes before, since only that tells which line breaks lie inside quotes, and what line it is on.
 */
public final class CsvTableReader {

  private final CsvScanner scanner;
  private final CsvDialect dialect;
  private final FaultReporter reporter;
  private final List<TableField> fields;
  private final RowBatchBuilder rows;
  private final int[] positions;
  private final boolean guarded;
  private int[] untitled;

  private boolean warnedOfCodePage;
  private boolean warnedOfPoint;

  private CsvTableReader(FileSplit split, CsvScanner scanner, CsvDialect dialect) {
    this.scanner = scanner;
    this.dialect = dialect;
    reporter = split.reporter();
    fields = dialect.header().fields();
    rows =
        new RowBatchBuilder(
            split.table(), fields, reporter.origin(), split.completing(dialect.header()));
    positions = dialect.header().positions();
    untitled = dialect.header().untitled();
    guarded = split.table().isResult();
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
      new CsvTableReader(split, scanner, dialect).readRange(range.start(fileBytes), end);
    }
  }

  private void readRange(long from, long to) throws IOException {
    try {
      for (long start = 0; start < to && scanner.next(); start = scanner.offset()) {
        boolean isEmptyLine =
            scanner.from(scanner.cells()) == 0 && scanner.cells() != dialect.header().width();
        if (start >= from
            && scanner.line() > dialect.headerLine()
            && !isEmptyLine
            && !isCodeFence()) {
          readRow();
        }
      }
    } finally {
      rows.flush();
    }
  }

  /** Text pasted from a chat or a README ends with one. */
  private boolean isCodeFence() {
    return scanner.cells() == 1 && scanner.text(0).equals("```");
  }

  private void readRow() {
    int width = dialect.header().width();
    if (scanner.from(width) < scanner.from(scanner.cells())) {
      reporter.fault(
          scanner.line(),
          "the row%s has %s cells, the header %s; a cell that holds '%s' needs quotes"
              .formatted(ofRow(), scanner.cells(), width, dialect.delimiter()));
    }
    int row = rows.row(scanner.line()).size() - 1;
    for (int c = 0; c < positions.length; c++) {
      if (fields.get(c).isText()) {
        rows.setCode(c, row, code(c));
      } else {
        rows.setNumber(c, row, number(c));
      }
    }
    checkUntitledCells();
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

  private int code(int field) {
    int cell = positions[field];
    byte[] bytes = scanner.bytes();
    int to = scanner.to(cell);
    int from = guarded ? FormulaGuard.skip(bytes, scanner.from(cell), to) : scanner.from(cell);
    if (TextFile.isAscii(bytes, from, to)) {
      return rows.code(field, bytes, from, to);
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
    return rows.code(field, encoded, 0, encoded.length);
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
                    fields.get(c).title(),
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
