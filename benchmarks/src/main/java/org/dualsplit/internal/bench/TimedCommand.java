package org.dualsplit.internal.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.univocity.parsers.common.record.Record;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A command that has ended, and what it wrote. The figures of one that wrote nothing are NaN. */
record TimedCommand(Path folder, int status, double wallSeconds, long peakBytes, String output) {
  /** The status of a command that was ended for taking too long. */
  static final int KILLED = -1;

  static List<Record> rows(Path csv) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.setLineSeparatorDetectionEnabled(true);
    return new CsvParser(settings).parseAllRecords(csv.toFile(), "UTF-8");
  }

  /** Fails unless the command wrote its result. */
  TimedCommand require() {
    if (!finished()) {
      throw new IllegalStateException("dualsplit ended with status " + status + ":\n" + output);
    }
    return this;
  }

  /** What a helper program printed last. */
  double[] numbersOfLastLine() {
    if (status != 0) {
      throw new IllegalStateException("a program ended with status " + status + ":\n" + output);
    }
    String last = output.strip().lines().reduce((first, second) -> second).orElseThrow();
    return Stream.of(last.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  boolean finished() {
    return status == 0 || status == 1;
  }

  List<Record> results() {
    return finished() ? rows(folder.resolve("results.csv")) : List.of();
  }

  /** The scenarios' statuses, or why there are none. */
  String verdict() {
    return finished()
        ? results().stream()
            .map(row -> row.getString("status"))
            .distinct()
            .collect(Collectors.joining("+"))
        : status == KILLED ? "killed" : status == 2 ? "refused" : "failed";
  }

  double meanRounds() {
    return results().stream()
        .mapToDouble(row -> row.getDouble("rounds"))
        .average()
        .orElse(Double.NaN);
  }

  /** The number of that name, wherever it stands in run.json. */
  double number(String name) throws IOException {
    return record().findPath(name).asDouble(Double.NaN);
  }

  /** Set-up and solve, without start-up, reading and writing. */
  double seconds() throws IOException {
    return number("setup_seconds") + number("solve_seconds");
  }

  /** What ran for a setting, such as "metric". */
  String choice(String setting) throws IOException {
    for (JsonNode choice : record().path("choices")) {
      if (choice.path("setting").asText().equals(setting)) {
        return choice.path("value").asText();
      }
    }
    return "";
  }

  private JsonNode record() throws IOException {
    ObjectMapper json = new ObjectMapper();
    return finished()
        ? json.readTree(folder.resolve("run.json").toFile())
        : json.createObjectNode();
  }
}
