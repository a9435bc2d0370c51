package org.dualsplit.internal.io;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.dualsplit.internal.io.csv.FormulaGuard;

/** Writes rows of CSV in UTF-8, with numbers that read back to the same bits. */
public final class CsvOutput implements AutoCloseable {
  /**
   * The reader trims spaces outside quotes, and may take a semicolon or a tab for the separator.
   */
  private static final QuoteStrategy FOR_THE_READER =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int field, String value) {
          boolean quotes = value.startsWith(" ") || value.endsWith(" ");
          for (int i = 0; i < value.length(); i++) {
            quotes |= value.charAt(i) == ';' || value.charAt(i) < ' ';
          }
          return quotes;
        }
      };

  private final CsvWriter csv;

  public CsvOutput(OutputStream out) {
    csv =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(FOR_THE_READER)
            .build(out);
  }

  /** Writes numbers as numbers, NaN as a blank, and all else as text that is never a formula. */
  public void row(Object... cells) {
    asTheyAre(
        Stream.of(cells)
            .map(
                cell ->
                    cell instanceof Number number
                        ? number(number.doubleValue())
                        : guarded(cell.toString()))
            .toArray(String[]::new));
  }

  void asTheyAre(String[] cells) {
    csv.writeRecord(cells);
  }

  static String guarded(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return FormulaGuard.isNeeded(bytes, 0, bytes.length) ? "'" + text : text;
  }

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : value > 0 ? "inf" : "-inf";
    }
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : NumberOutput.toString(value, true);
  }

  @Override
  public void close() {
    try {
      csv.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
