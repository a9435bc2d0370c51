package org.dualsplit.internal.spark.frames;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A DataFrame reads as the Parquet that Spark writes from it. */
class FrameReaderTest {
  private static SparkSession spark;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.sql.session.timeZone", "Europe/Berlin")
            .getOrCreate();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  private static Dataset<Row> frame(String values) {
    return spark.sql("select * from values " + values + " as t(name, linear)").coalesce(1);
  }

  private static FrameRows read(Dataset<Row> frame) {
    return (FrameRows)
        FrameReader.read(
                Table.VARIABLES,
                new Header(Table.VARIABLES, List.of(), List.of("name", "linear"), Map.of()),
                frame,
                BadInputException.MAX_FAULTS)
            .first();
  }

  /** Lists the rows that it is given as name=linear. */
  private static RowBatchSink listing(List<String> rows) {
    return RowBatchSink.strict(
        batch -> {
          for (int row = 0; row < batch.size(); row++) {
            rows.add(batch.text(Column.NAME, row) + "=" + batch.number(Column.LINEAR, row, 0));
          }
        });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "('a', ' 1.5 '), ('b', '-inf'), ('c', ''), (null, null)|a=1.5;b=-Infinity;c=0.0",
        "(X'61', 1), (X'ff', 2), (X'fe', 3)|a=1.0;0xff=2.0;0xfe=3.0",
        "(timestamp'2024-10-27 02:30:00+02:00', 1), (timestamp'2024-10-27 02:30:00+01:00', 2)"
            + "|2024-10-27 00:30:00+00:00=1.0;2024-10-27 01:30:00+00:00=2.0",
        "(timestamp_ntz'2024-01-01 06:00', 1)|2024-01-01 06:00:00=1.0",
        "(date'2024-01-01', 1.25BD)|2024-01-01=1.25",
        "(0.1F, 1), (7F, 2)|0.1=1.0;7=2.0",
        "(true, true)|true=1.0"
      })
  void cellsReadAsInParquet(String values, String expected) {
    List<String> fromFrame = new ArrayList<>();
    List<String> fromFile = new ArrayList<>();
    read(frame(values)).replay(listing(fromFrame));
    frame(values).write().parquet(folder + "/variables");
    ProblemInputs.open(folder.toString(), false).read(Table.VARIABLES, 0, 1, listing(fromFile));
    assertThat(fromFrame).containsExactly(expected.split(";")).isEqualTo(fromFile);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"'few'|'few'", "double('nan')|'NaN'"})
  void aCellThatIsNoNumberIsLocated(String cell, String shown) {
    assertThat(read(frame("('a', " + cell + ")")).faults)
        .singleElement()
        .asString()
        .contains(
            "variables, partition 00000, line 1: linear is " + shown + ", which is not a number");
  }
}
