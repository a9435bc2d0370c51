package org.dualsplit.internal.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** CSV tables with no quotes, written and read with none of the product's code. */
public final class PlainTables {
  private final Map<String, StringBuilder> texts = new LinkedHashMap<>();

  /** One row that was read. */
  public record PlainRow(Map<String, Integer> columns, List<String> cells) {
    /** Empty where the table has no such column. */
    public String text(String column) {
      int place = columns.getOrDefault(column, cells.size());
      return place < cells.size() ? cells.get(place) : "";
    }

    public double number(String column, double blank) {
      String text = text(column);
      return text.isEmpty() ? blank : Double.parseDouble(text);
    }
  }

  /** Adds a row, of which a table's first is its header. NaN is a blank. */
  public PlainTables add(String table, Object... cells) {
    StringBuilder text = texts.computeIfAbsent(table, unused -> new StringBuilder());
    for (int c = 0; c < cells.length; c++) {
      text.append(c == 0 ? "" : ",").append(cells[c].equals(Double.NaN) ? "" : cells[c]);
    }
    text.append('\n');
    return this;
  }

  /** Returns the folder. */
  public Path write(Path folder) throws IOException {
    Files.createDirectories(folder);
    for (Map.Entry<String, StringBuilder> table : texts.entrySet()) {
      Files.writeString(folder.resolve(table.getKey() + ".csv"), table.getValue());
    }
    return folder;
  }

  /** No rows where the folder has no such table. */
  public static List<PlainRow> read(Path folder, String table) throws IOException {
    Path file = folder.resolve(table + ".csv");
    Map<String, Integer> columns = new HashMap<>();
    List<PlainRow> rows = new ArrayList<>();
    for (String line : Files.exists(file) ? Files.readAllLines(file) : List.<String>of()) {
      List<String> cells = List.of(line.split(",", -1));
      if (columns.isEmpty()) {
        cells.forEach(title -> columns.put(title, columns.size()));
      } else {
        rows.add(new PlainRow(columns, cells));
      }
    }
    return rows;
  }
}
