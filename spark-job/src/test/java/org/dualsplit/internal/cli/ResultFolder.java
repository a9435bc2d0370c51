package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.univocity.parsers.common.record.Record;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A result folder, read with none of the product's code. */
public record ResultFolder(Path folder) {
  /** Solves a problem whose scenarios must all be optimal, and has the result checked. */
  public static ResultFolder solved(Path input, Path out, Object... options) {
    CommandResult.solve(input, out, options).expect(0);
    CommandResult.command("check", input, out).expect(0);
    return new ResultFolder(out);
  }

  public List<Record> rows(String file) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.getFormat().setComment('\0');
    return new CsvParser(settings).parseAllRecords(folder.resolve(file).toFile(), "UTF-8");
  }

  /** A column of numbers, by the cells of the key columns joined with slashes. */
  public Map<String, Double> numbers(String file, String column, String... keys) {
    Map<String, Double> numbers = new TreeMap<>();
    for (Record row : rows(file)) {
      String key = Stream.of(keys).map(row::getString).collect(Collectors.joining("/"));
      assertThat(numbers).doesNotContainKey(key);
      numbers.put(key, row.getDouble(column));
    }
    return numbers;
  }

  public Map<String, Double> objectives() {
    return numbers("results.csv", "objective", "scenario");
  }

  public Map<String, Double> rounds() {
    return numbers("results.csv", "rounds", "scenario");
  }

  public JsonNode record() throws IOException {
    return new ObjectMapper().readTree(folder.resolve("run.json").toFile());
  }

  public List<String> names() throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    }
  }

  public boolean hasCheckpoint() throws IOException {
    ResultFolder work = new ResultFolder(folder.resolve("_dualsplit"));
    return Files.isDirectory(work.folder)
        && work.names().stream().anyMatch(name -> name.matches("checkpoint-\\d+"));
  }

  public void assertSameBits(ResultFolder other) {
    for (String file : List.of("results.csv", "solution.csv", "prices.csv")) {
      assertThat(folder.resolve(file)).hasSameBinaryContentAs(other.folder.resolve(file));
    }
  }

  /** Every number is within {@code error} of the expected one, relative to one plus its size. */
  public static void assertNear(
      Map<String, Double> actual, Map<String, Double> expected, double error) {
    assertThat(actual.keySet()).isNotEmpty().isEqualTo(expected.keySet());
    expected.forEach(
        (key, value) -> {
          if (value == null) {
            assertThat(actual.get(key)).as(key).isNull();
          } else {
            assertThat(actual.get(key))
                .as(key)
                .isCloseTo(value, within(error * (1 + Math.abs(value))));
          }
        });
  }
}
