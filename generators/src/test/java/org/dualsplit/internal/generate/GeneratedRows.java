package org.dualsplit.internal.generate;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;

/** The rows of a generated table, in order, for tests to work on. */
final class GeneratedRows {
  private GeneratedRows() {}

  /** One row. */
  record GeneratedRow(RowBatch batch, int index) {
    String text(Column column) {
      return batch.text(column, index);
    }

    double number(Column column) {
      return batch.number(column, index, Double.NaN);
    }

    /** The number in a name such as x12. */
    int id(Column column) {
      return Integer.parseInt(text(column).replaceFirst("^\\D+", ""));
    }

    List<Object> cells() {
      return batch.table().columns().stream()
          .<Object>map(c -> c.isText() ? text(c) : number(c))
          .toList();
    }
  }

  static List<GeneratedRow> rows(GeneratedProblem problem, Table table) {
    return rows(problem, table, 1);
  }

  static List<GeneratedRow> rows(GeneratedProblem problem, Table table, int readers) {
    return IntStream.range(0, readers)
        .boxed()
        .flatMap(reader -> rowsOfReader(problem, table, reader, readers).stream())
        .toList();
  }

  static List<GeneratedRow> rowsOfReader(
      GeneratedProblem problem, Table table, int reader, int readers) {
    List<GeneratedRow> rows = new ArrayList<>();
    problem.read(
        table,
        reader,
        readers,
        RowBatchSink.strict(
            batch ->
                IntStream.range(0, batch.size())
                    .forEach(row -> rows.add(new GeneratedRow(batch, row)))));
    return rows;
  }
}
