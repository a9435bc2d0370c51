package org.dualsplit.internal.io.csv;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.table.Column;

/**
 * How one CSV file is laid out, inferred from its beginning so that all its readers agree.
 *
 * @param pointIsDoubtful true where semicolons hint that 1.234 could be a thousand and more
 */
record CsvDialect(
    char delimiter,
    boolean backslashEscapes,
    long headerLine,
    Header header,
    NumberParser numbers,
    boolean pointIsDoubtful) {
  /** How much of the file the dialect is inferred from. */
  static final int SAMPLE_BYTES = 1 << 18;

  private static final int MAX_TITLE_ROWS = 30;

  /** Spark's parts. Its writer escapes a quote with a backslash, where others double it. */
  private static final Pattern SPARK_PART =
      Pattern.compile("(?s).*/part-\\d+-[^/]*[-.]c\\d{3}\\.csv[^/]*");

  CsvScanner scanner(InputStream in) {
    return new CsvScanner(in, delimiter, backslashEscapes);
  }

  /** The row that names most of the table's columns, under any delimiter, is the header. */
  static CsvDialect of(FileSplit split, byte[] sample) throws IOException {
    boolean escapes = SPARK_PART.matcher(split.reporter().origin()).matches();
    CsvDialect best = null;
    int bestScore = 0;
    for (char delimiter : ",;\t|".toCharArray()) {
      CsvScanner scanner = new CsvScanner(new ByteArrayInputStream(sample), delimiter, escapes);
      for (int rows = 0; rows < MAX_TITLE_ROWS && advance(scanner); ) {
        if (scanner.from(scanner.cells()) == 0) {
          continue;
        }
        rows++;
        Header header = split.header(scanner.texts());
        int known = header.fields().size();
        int score =
            known == 0 ? Math.min(header.width(), 2) : 2 + known + (header.isComplete() ? 100 : 0);
        if (score > bestScore) {
          bestScore = score;
          best =
              new CsvDialect(delimiter, escapes, scanner.line(), header, NumberParser.PLAIN, false);
        }
        if (known > 1 && header.isComplete() && known == header.width()) {
          return Objects.requireNonNull(best).withNumberFormatOf(sample);
        }
      }
    }
    if (best == null) {
      String required =
          split.table().required().stream().map(Column::header).collect(Collectors.joining(","));
      throw new MalformedFileException(
          0, "no header found; the table needs at least the line " + required);
    }
    return best.withNumberFormatOf(sample);
  }

  /** The sample may end inside a quote; a real fault there is met again when the rows are read. */
  private static boolean advance(CsvScanner scanner) throws IOException {
    try {
      return scanner.next();
    } catch (MalformedFileException e) {
      return false;
    }
  }

  private CsvDialect withNumberFormatOf(byte[] sample) throws IOException {
    boolean point = false;
    boolean comma = false;
    int[] numeric =
        header.fields().stream()
            .filter(field -> !field.isText())
            .mapToInt(header::position)
            .toArray();
    CsvScanner scanner = scanner(new ByteArrayInputStream(sample));
    while (advance(scanner) && (scanner.offset() < SAMPLE_BYTES)) {
      for (int cell : scanner.line() > headerLine ? numeric : new int[0]) {
        for (int i = scanner.from(cell); i < scanner.to(cell); i++) {
          byte mark = scanner.bytes()[i];
          if (mark == '.' && !point) {
            point = NumberParser.showsDecimalMark(scanner.text(cell), '.');
          } else if (mark == ',' && !comma) {
            comma = NumberParser.showsDecimalMark(scanner.text(cell), ',');
          }
        }
      }
    }
    return new CsvDialect(
        delimiter,
        backslashEscapes,
        headerLine,
        header,
        NumberParser.of(delimiter, point, comma),
        delimiter == ';' && !point && !comma);
  }
}
