package org.dualsplit.internal.spark.frames;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF2;
import org.dualsplit.internal.io.FrameHeader;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.prepare.keyed.KeyedRows;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.solve.KeyedSolver;
import org.jspecify.annotations.Nullable;

/**
 * Solves one key's problem as a SQL function, which is how Spark Connect can run it. The first
 * argument is JSON with the {@code options} and each table's {@code titles}. The second has each
 * table's rows, and the answer those of the results, all as arrays of texts. With null in place of
 * the rows, the answer describes the results, or has the {@code error} that every key would meet.
 */
public final class KeyFunction implements UDF2<String, String, String> {
  private static final long serialVersionUID = 1;
  private static final JsonMapper JSON = new JsonMapper();

  /** The first argument, parsed. */
  private static final class KeyRequest {
    final FrameRows ofHeaders = new FrameRows(BadInputException.MAX_FAULTS);
    final Map<Table, Header> headers = new EnumMap<>(Table.class);
    final ResultSchema schema;
    Settings settings = Settings.DEFAULT;
    Formulation formulation = Formulation.DEFAULT;

    KeyRequest(JsonNode request) {
      for (Map.Entry<String, JsonNode> option : request.path("options").properties()) {
        if (Formulation.hasOption(option.getKey())) {
          formulation = formulation.with(option.getKey(), option.getValue().asText());
        } else {
          settings = SettingsParser.set(settings, option.getKey(), option.getValue().asText());
        }
      }
      UserColumnTypes types = new UserColumnTypes();
      for (Map.Entry<String, JsonNode> frame : request.path("titles").properties()) {
        Table table = Table.ofFrame(frame.getKey());
        List<String> titles = new ArrayList<>();
        frame.getValue().forEach(title -> titles.add(title.asText()));
        if (table.isResult() || formulation.inputTables().contains(table)) {
          Header header = FrameHeader.match(table, formulation, titles, ofHeaders);
          headers.put(table, header);
          new RowBatchBuilder(table, header.fields(), "", types::observe).row(1).flush();
        }
      }
      if (!ofHeaders.faults.isEmpty()) {
        throw new BadInputException(ofHeaders.faults);
      }
      ProblemLoader.requireFitting(listing(), formulation);
      schema =
          ResultSchema.of(headers.containsKey(Table.STATES), formulation, types)
              .requireColumnsOf(formulation);
    }

    DistributedTables.TableListing listing() {
      return DistributedTables.TableListing.of(headers.keySet());
    }

    /** The caller adds the keys. */
    List<TableField> fields(Table table) {
      List<TableField> all = schema.fields(table, settings);
      return all.subList(schema.keys().size(), all.size());
    }
  }

  @Override
  public String call(String request, @Nullable String rows) throws JsonProcessingException {
    try {
      KeyRequest parsed = new KeyRequest(JSON.readTree(request));
      return (rows == null ? describe(parsed) : solve(parsed, JSON.readTree(rows))).toString();
    } catch (BadInputException e) {
      return JSON.createObjectNode().put("error", e.getMessage()).toString();
    }
  }

  /** Each column is its title and its SQL type, which is null for one of the user's. */
  private static ObjectNode describe(KeyRequest request) {
    ObjectNode layout = JSON.createObjectNode();
    ArrayNode warnings = layout.putArray("warnings");
    request.ofHeaders.warnings.forEach(warning -> warnings.add(warning.toString()));
    ObjectNode tables = layout.putObject("tables");
    for (Table table : request.schema.tables()) {
      ArrayNode columns = tables.putArray(table.fileName());
      for (TableField field : request.fields(table)) {
        Column column = field.column();
        columns
            .addArray()
            .add(field.title())
            .add(
                column == null
                    ? null
                    : column.isText() ? "string" : column.isWhole() ? "int" : "double");
      }
    }
    return layout;
  }

  private static ObjectNode solve(KeyRequest request, JsonNode tables) {
    FrameRows read = new FrameRows(BadInputException.MAX_FAULTS);
    request.headers.forEach(
        (table, header) -> {
          int[] positions = header.positions();
          List<Row> rows = new ArrayList<>();
          tables
              .path(table.fileName())
              .forEach(
                  cells ->
                      rows.add(
                          RowFactory.create(
                              Arrays.stream(positions)
                                  .mapToObj(position -> cells.path(position).textValue())
                                  .toArray())));
          new FrameReader(table, header.fields(), BadInputException.MAX_FAULTS)
              .read(table.fileName(), rows.iterator())
              .replay(read);
        });
    ObjectNode answer = JSON.createObjectNode();
    KeyedSolver.solveOne(
        new KeyedRows.KeyTables(request.listing(), read.batches, read.faults),
        request.formulation,
        request.settings,
        batch -> {
          List<TableField> fields = request.fields(batch.table());
          ArrayNode rows = answer.withArray("/" + batch.table().fileName());
          for (int row = 0; row < batch.size(); row++) {
            ArrayNode cells = rows.addArray();
            for (TableField field : fields) {
              cells.add(Objects.toString(ResultFrames.cell(batch, row, field), null));
            }
          }
        });
    return answer;
  }
}
