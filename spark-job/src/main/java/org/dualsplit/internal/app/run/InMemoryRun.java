package org.dualsplit.internal.app.run;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.FrameHeader;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultColumns;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;

/**
 * Solves a small problem from JSON to JSON, as files and the report would take several times as
 * long as the solve.
 *
 * <p>It answers only where {@link SolveRun} would give the same tables and have nothing to say. So
 * the wording of faults, warnings and progress stays in one place.
 */
public final class InMemoryRun {
  /** The most rows of an answer. Parquet is faster than JSON for more. */
  private static final double MAX_RESULT_ROWS = 20_000;

  /** A longer solve should show its progress. */
  private static final double MAX_SECONDS = 1;

  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .build();

  private InMemoryRun() {}

  /**
   * The result tables, or nothing where the caller must use {@link SolveRun}.
   *
   * @param request an object with {@code options}, {@code tables} and, for a warm start, {@code
   *     start}. Tables, in it and in the answer, are objects from header to cells
   */
  public static Optional<String> solve(String request) throws JsonProcessingException {
    try {
      Optional<ObjectNode> answer = solve(JSON.readTree(request));
      return answer.isEmpty()
          ? Optional.empty()
          : Optional.of(JSON.writeValueAsString(answer.get()));
    } catch (BadInputException leftToTheCommand) {
      return Optional.empty();
    }
  }

  private static Optional<ObjectNode> solve(JsonNode request) {
    Settings settings = Settings.DEFAULT;
    int horizon = 10;
    for (Map.Entry<String, JsonNode> option : request.path("options").properties()) {
      String value = option.getValue().asText();
      if (option.getKey().equals("horizon")) {
        horizon = SettingsParser.whole("horizon", value, ProblemLoader.MAX_STEPS);
      } else {
        settings = SettingsParser.set(settings, option.getKey(), value);
      }
    }
    InMemoryTables tables = read(request.path("tables"));
    InMemoryTables start = request.has("start") ? read(request.path("start")) : null;
    try (Engine engine = new ThreadEngine();
        LoadedProblem loaded = ProblemLoader.load(engine, tables, start, horizon)) {
      ProblemSummary summary = loaded.summary();
      int scenarios = summary.scenarios().size();
      double rows = (double) scenarios * summary.steps() * (summary.variables() + summary.rows());
      if (rows > MAX_RESULT_ROWS || !summary.warnings().isEmpty()) {
        return Optional.empty();
      }
      try (SolverSession session = SolverSession.open(engine, loaded, settings)) {
        if (session.sliceSize() < scenarios || !session.warnings().isEmpty()) {
          return Optional.empty();
        }
        double seconds = Math.min(settings.timeLimit(), MAX_SECONDS);
        List<ScenarioResult> outcomes = session.solve(0, scenarios, seconds, check -> {});
        return outcomes.stream().anyMatch(each -> each.status() == SolveStatus.TIME_LIMIT)
                || !session.warnings().isEmpty()
            ? Optional.empty()
            : Optional.of(write(summary, settings, outcomes, resultRows(summary, session)));
      }
    }
  }

  private static InMemoryTables read(JsonNode frames) {
    Table[] present =
        Stream.of(Table.values()).filter(each -> frames.has(each.fileName())).toArray(Table[]::new);
    InMemoryTables tables = new InMemoryTables(present);
    for (Table table : present) {
      JsonNode frame = frames.path(table.fileName());
      List<String> titles = frame.properties().stream().map(Map.Entry::getKey).toList();
      Map<Column, Integer> positions =
          FrameHeader.match(table, titles, RowBatchSink.strict(tables::add));
      RowBatchBuilder rows =
          new RowBatchBuilder(
              table, table.fileName(), List.copyOf(positions.keySet()), tables::add);
      for (int r = 0; r < frame.path(titles.get(0)).size(); r++) {
        rows.row(r + 1L);
        for (Map.Entry<Column, Integer> at : positions.entrySet()) {
          set(rows, at.getKey(), frame.path(titles.get(at.getValue())).path(r));
        }
      }
      rows.flush();
    }
    return tables;
  }

  private static void set(RowBatchBuilder rows, Column column, JsonNode cell) {
    if (column.isText() && cell.isTextual()) {
      rows.set(column, cell.asText());
    } else if (!column.isText() && cell.isNumber() && !Double.isNaN(cell.asDouble())) {
      rows.set(column, cell.asDouble());
    } else if (!cell.isNull()) {
      throw new BadInputException(column.header() + " is " + cell);
    }
  }

  private static List<RowBatch> resultRows(ProblemSummary summary, SolverSession session) {
    List<List<RowBatch>> byWorker =
        session.collect(
            (worker, problem, answers) -> {
              List<RowBatch> batches = new ArrayList<>();
              for (Table table : Table.RESULTS) {
                answers.forEach(
                    answer -> ResultRows.write(table, summary, problem, answer, batches::add));
              }
              return batches;
            });
    return byWorker.stream().flatMap(List::stream).toList();
  }

  private static ObjectNode write(
      ProblemSummary summary,
      Settings settings,
      List<ScenarioResult> outcomes,
      List<RowBatch> batches) {
    ObjectNode tables = JSON.createObjectNode();
    ObjectNode results = tables.putObject("results");
    List<ArrayNode> columns = ResultColumns.COLUMNS.stream().map(results::putArray).toList();
    for (ScenarioResult outcome : outcomes) {
      Object[] cells = ResultColumns.cells(summary, outcome);
      for (int c = 0; c < cells.length; c++) {
        columns.get(c).addPOJO(cells[c].equals("") ? null : cells[c]);
      }
    }
    for (Table table : Table.RESULTS) {
      ObjectNode frame = tables.putObject(table.fileName());
      for (Column column : ResultRows.columns(table, summary, settings)) {
        ArrayNode cells = frame.putArray(column.header());
        batches.stream()
            .filter(batch -> batch.table() == table)
            .forEach(batch -> append(batch, column, cells));
      }
    }
    return tables;
  }

  private static void append(RowBatch batch, Column column, ArrayNode cells) {
    for (int r = 0; r < batch.size(); r++) {
      if (column.isText()) {
        cells.add(batch.text(column, r));
      } else if (column == Column.STEP) {
        cells.add((int) batch.number(column, r, 0));
      } else {
        cells.add(batch.number(column, r, Double.NaN));
      }
    }
  }
}
