package org.dualsplit.internal.io;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Leaves out the rows of totals that spreadsheets and pandas add to a table. Such a row has a name
 * like "Total", holds the sums of other rows, and is used by no coefficient: the last test keeps a
 * real constraint named "total". Files are read again only once such a name has been met.
 */
final class TotalRows {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?iu)((.+ )?(grand|sub-?)?totals?|totals? .+|sum|all|summe|gesamt|(gesamt)?ergebnis"
              + "|totale|totaal|somme|suma|soma|итого|合计|合計):?");

  /** A sheet may show its numbers rounded, so a sum need only be this near, relatively. */
  private static final double SUM_TOLERANCE = 0.005;

  private final TableFolder folder;
  private final Table table;
  private final TableFile file;
  private @Nullable Set<String> totals;

  TotalRows(TableFolder folder, Table table, TableFile file) {
    this.folder = folder;
    this.table = table;
    this.file = file;
  }

  /** The batch without its rows of totals, each of which draws a warning. */
  RowBatch removeFrom(RowBatch batch, FaultReporter reporter) {
    // In other tables a row of totals refers to an unknown name, and is refused for that.
    if (!table.definesNames()
        || !hasLabel(Objects.requireNonNull(batch.texts().get(Column.NAME)).names())) {
      return batch;
    }
    if (totals == null) {
      totals = findTotals();
    }
    IntStream.Builder kept = IntStream.builder();
    for (int row = 0; row < batch.size(); row++) {
      String name = batch.text(Column.NAME, row);
      if (totals.contains(name)) {
        reporter.warn(
            batch.lines()[row],
            "the row %s is left out, as it sums other rows; rename it if it is data"
                .formatted(FaultReporter.quote(name)));
      } else {
        kept.add(row);
      }
    }
    return totals.isEmpty() ? batch : batch.select(kept.build().toArray());
  }

  private static boolean hasLabel(PackedNames names) {
    for (int i = 0; i < names.size(); i++) {
      if (mayBeLabel(names.bytes(), names.start()[i], names.start()[i + 1])
          && LABEL.matcher(names.get(i)).matches()) {
        return true;
      }
    }
    return false;
  }

  /** Spares the pattern most names: in a label, no digit or underscore precedes the first space. */
  private static boolean mayBeLabel(byte[] bytes, int from, int to) {
    boolean plainWord = true;
    for (int i = from; i < to; i++) {
      if (bytes[i] == ' ') {
        return true;
      }
      plainWord &= bytes[i] != '_' && (bytes[i] < '0' || bytes[i] > '9');
    }
    return plainWord;
  }

  private Set<String> findTotals() {
    Sums all = new Sums();
    Sums sinceLabel = new Sums();
    Set<String> found = new HashSet<>();
    Map<String, double[]> labelled = new HashMap<>();
    scan(
        table,
        List.of(file),
        batch -> {
          for (int row = 0; row < batch.size(); row++) {
            String name = batch.text(Column.NAME, row);
            double[] numbers = numbersOf(batch, row);
            if (LABEL.matcher(name).matches()) {
              labelled.put(name, numbers);
              if (sinceLabel.match(numbers) || all.match(numbers)) {
                found.add(name);
              }
              sinceLabel.clear();
            } else {
              all.add(numbers);
              sinceLabel.add(numbers);
            }
          }
        });
    // A total may also stand above the rows that it sums.
    labelled.values().removeIf(numbers -> !all.match(numbers));
    found.addAll(labelled.keySet());
    folder.files().forEach((other, files) -> removeUsed(found, other, files));
    return found;
  }

  private void removeUsed(Set<String> names, Table other, List<TableFile> files) {
    if (names.isEmpty() || other.required().contains(Column.NAME)) {
      return;
    }
    scan(
        other,
        files,
        batch ->
            batch
                .texts()
                .forEach(
                    (column, text) -> {
                      if ((column == Column.CONSTRAINT) == (table == Table.CONSTRAINTS)) {
                        for (int i = 0; i < text.names().size(); i++) {
                          names.remove(text.names().get(i));
                        }
                      }
                    }));
  }

  /** Faults are left to the readers that load these files. */
  private static void scan(Table table, List<TableFile> files, Consumer<RowBatch> out) {
    files.forEach(
        file ->
            file.read(
                table,
                List.of(),
                FileSplit.PieceRange.WHOLE,
                FaultReporter.silent(file.origin()),
                out));
  }

  /** By the column's ordinal; 0 where the cell is blank or infinite. */
  private static double[] numbersOf(RowBatch batch, int row) {
    double[] numbers = new double[Column.values().length];
    batch
        .numbers()
        .forEach(
            (column, values) ->
                numbers[column.ordinal()] = Double.isFinite(values[row]) ? values[row] : 0);
    return numbers;
  }

  /** Running sums of each column. */
  private static final class Sums {
    private final double[] sums = new double[Column.values().length];
    private final long[] terms = new long[sums.length];

    void add(double[] numbers) {
      for (int c = 0; c < sums.length; c++) {
        sums[c] += numbers[c];
        terms[c] += numbers[c] == 0 ? 0 : 1;
      }
    }

    void clear() {
      Arrays.fill(sums, 0);
      Arrays.fill(terms, 0);
    }

    private boolean isSum(double[] numbers, int c) {
      return Math.abs(numbers[c] - sums[c]) <= SUM_TOLERANCE * Math.abs(numbers[c]);
    }

    /** True where one number is the sum of several, or every number given is its column's sum. */
    boolean match(double[] numbers) {
      if (Stream.of(Column.LINEAR, Column.QUADRATIC, Column.LOG)
          .mapToInt(Column::ordinal)
          .anyMatch(c -> numbers[c] != 0 && !isSum(numbers, c))) {
        // It has a cost of its own.
        return false;
      }
      int given = 0;
      int equal = 0;
      for (int c = 0; c < sums.length; c++) {
        if (numbers[c] != 0) {
          given++;
          if (isSum(numbers, c)) {
            equal++;
            if (terms[c] > 1) {
              return true;
            }
          }
        }
      }
      return given > 0 && equal == given;
    }
  }
}
