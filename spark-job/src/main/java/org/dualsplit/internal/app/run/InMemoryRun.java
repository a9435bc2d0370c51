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
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.FrameHeader;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ResultStore;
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
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.solve.Answers;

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
    Formulation formulation = Formulation.DEFAULT;
    for (Map.Entry<String, JsonNode> option : request.path("options").properties()) {
      String value = option.getValue().asText();
      if (Formulation.hasOption(option.getKey())) {
        formulation = formulation.with(option.getKey(), value);
      } else {
        settings = SettingsParser.set(settings, option.getKey(), value);
      }
    }
    if (formulation.repairs()
        || formulation.simulatedSteps() > 0
        || !formulation.kept().isEmpty()
        || !formulation.keys().isEmpty()
        || formulation.isTwoStage()) {
      // These have other tables, or columns of the user's whose types JSON would lose.
      return Optional.empty();
    }
    InMemoryTables tables = read(request.path("tables"));
    InMemoryTables start = request.has("start") ? read(request.path("start")) : null;
    try (Engine engine = new ThreadEngine();
        LoadedProblem loaded =
            ProblemLoader.load(
                engine,
                DistributedTables.of(tables, start),
                formulation.requireConsistent(start != null))) {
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
        List<RowBatch> batches = new ArrayList<>();
        List<ScenarioResult> outcomes =
            Answers.solveAll(
                session, summary, seconds, ResultStore.into(batches::add), check -> {});
        batches.addAll(ResultRows.results(summary, outcomes));
        return outcomes.stream().anyMatch(each -> each.status() == SolveStatus.TIME_LIMIT)
                || !session.warnings().isEmpty()
            ? Optional.empty()
            : Optional.of(write(summary.schema(), settings, batches));
      }
    }
  }

  private static InMemoryTables read(JsonNode frames) {
    Table[] present =
        Stream.of(Table.values())
            .filter(
                each ->
                    (each.isResult() || Formulation.DEFAULT.inputTables().contains(each))
                        && frames.has(each.fileName()))
            .toArray(Table[]::new);
    InMemoryTables tables = new InMemoryTables(present);
    for (Table table : present) {
      JsonNode frame = frames.path(table.fileName());
      List<String> titles = frame.properties().stream().map(Map.Entry::getKey).toList();
      Header header =
          FrameHeader.match(table, Formulation.DEFAULT, titles, RowBatchSink.strict(tables::add));
      if (header.fields().stream().anyMatch(field -> field.column() == null)) {
        throw new BadInputException("only the command reads the user's columns");
      }
      RowBatchBuilder rows =
          new RowBatchBuilder(table, header.fields(), table.fileName(), tables::add);
      for (int r = 0; r < frame.path(titles.get(0)).size(); r++) {
        rows.row(r + 1L);
        for (TableField field : rows.fields()) {
          set(
              rows,
              Objects.requireNonNull(field.column()),
              frame.path(titles.get(header.position(field))).path(r));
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

  private static ObjectNode write(ResultSchema schema, Settings settings, List<RowBatch> batches) {
    ObjectNode tables = JSON.createObjectNode();
    for (Table table : schema.tables()) {
      ObjectNode frame = tables.putObject(table.fileName());
      for (TableField field : schema.fields(table, settings)) {
        ArrayNode cells = frame.putArray(field.title());
        batches.stream()
            .filter(batch -> batch.table() == table)
            .forEach(batch -> append(batch, Objects.requireNonNull(field.column()), cells));
      }
    }
    return tables;
  }

  private static void append(RowBatch batch, Column column, ArrayNode cells) {
    for (int r = 0; r < batch.size(); r++) {
      if (column.isText()) {
        String text = batch.text(column, r);
        cells.add(text.isEmpty() ? null : text);
      } else if (column.isWhole()) {
        cells.add((int) batch.number(column, r, 0));
      } else {
        cells.add(batch.number(column, r, Double.NaN));
      }
    }
  }
}
