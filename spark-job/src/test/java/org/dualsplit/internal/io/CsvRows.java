package org.dualsplit.internal.io;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.cli.ResultFolder;

/** Reads a CSV file with none of the product's code. */
final class CsvRows {
  private CsvRows() {}

  /** Each row's cells by their headers, with spreadsheet guards undone. */
  static List<Map<String, String>> read(Location file) {
    Path path = Path.of(file.toString());
    return new ResultFolder(path.getParent())
        .rows(path.getFileName().toString()).stream()
            .map(
                row -> {
                  Map<String, String> cells = new HashMap<>(row.toFieldMap());
                  cells.replaceAll(
                      (title, cell) ->
                          cell == null ? "" : cell.replaceFirst("^'(?=[' ]*[-=+@\\t\\r\\n])", ""));
                  return cells;
                })
            .toList();
  }
}
