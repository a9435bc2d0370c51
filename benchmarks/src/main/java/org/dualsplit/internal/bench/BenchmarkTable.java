package org.dualsplit.internal.bench;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.io.CsvOutput;

/** A table of results. Its file is written anew with each row, so an interrupted run leaves it. */
final class BenchmarkTable implements AutoCloseable {
  private final Path file;
  private final String title;
  private final List<Object[]> rows = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  BenchmarkTable(Path file, String title, String[] columns) {
    this.file = file;
    this.title = title;
    rows.add(columns);
  }

  /** NaN stands for no figure. */
  void add(Object... cells) throws IOException {
    if (cells.length != rows.get(0).length) {
      throw new IllegalArgumentException("a row of " + file + " has " + cells.length + " cells");
    }
    rows.add(cells);
    try (CsvOutput csv = new CsvOutput(Files.newOutputStream(file))) {
      rows.forEach(csv::row);
    }
    System.err.println(
        "... " + Stream.of(cells).map(BenchmarkTable::text).collect(Collectors.joining("  ")));
  }

  void note(String line) {
    notes.add(line);
  }

  private static String text(Object cell) {
    if (cell instanceof Double number) {
      if (!Double.isFinite(number)) {
        return number.isNaN() ? "-" : number.toString();
      }
      double size = Math.abs(number);
      return size > 0 && (size < 1e-3 || size >= 1e9)
          ? String.format(Locale.ROOT, "%.1e", number)
          : new BigDecimal(number)
              .round(new MathContext(size < 10 ? 3 : size < 100 ? 4 : 5))
              .stripTrailingZeros()
              .toPlainString();
    }
    return cell.toString();
  }

  /** Prints the table, in Markdown. */
  @Override
  public void close() {
    int[] widths = new int[rows.get(0).length];
    rows.forEach(row -> Arrays.setAll(widths, c -> Math.max(widths[c], text(row[c]).length())));
    List<Object[]> lines = new ArrayList<>(rows);
    lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toArray());
    System.out.println("\n" + title + "\n");
    for (Object[] line : lines) {
      System.out.println(
          IntStream.range(0, widths.length)
              .mapToObj(c -> text(line[c]) + " ".repeat(widths[c] - text(line[c]).length()))
              .collect(Collectors.joining(" | ", "| ", " |")));
    }
    System.out.println();
    notes.forEach(System.out::println);
    System.out.println("Written to " + file);
  }
}
