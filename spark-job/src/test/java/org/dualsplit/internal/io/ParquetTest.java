package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Files from other writers are read, and Spark reads ours. */
class ParquetTest {
  @TempDir Path folder;

  /** Writes variables.parquet with the library's own writer. */
  static Path save(
      Path folder,
      String fields,
      CompressionCodecName codec,
      WriterVersion version,
      List<Consumer<Group>> rows)
      throws IOException {
    Path file = folder.resolve("variables.parquet");
    Files.deleteIfExists(file);
    MessageType schema = MessageTypeParser.parseMessageType("message m {" + fields + "}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withType(schema)
            .withCompressionCodec(codec)
            .withWriterVersion(version)
            .withPageWriteChecksumEnabled(false)
            .build()) {
      for (Consumer<Group> row : rows) {
        Group group = new SimpleGroup(schema);
        row.accept(group);
        writer.write(group);
      }
    }
    return file;
  }

  /** One row is stored plainly and many in a dictionary; both must read alike. */
  private Reading readCell(String field, Object cell) throws IOException {
    String other = field.contains(" name") ? "linear" : "name";
    Consumer<Group> row =
        group -> {
          if (cell instanceof Integer value) {
            group.add(0, value.intValue());
          } else if (cell instanceof Long value) {
            group.add(0, value.longValue());
          } else if (cell instanceof Float value) {
            group.add(0, value.floatValue());
          } else if (cell instanceof Double value) {
            group.add(0, value.doubleValue());
          } else if (cell instanceof byte[] value) {
            group.add(0, Binary.fromConstantByteArray(value));
          } else if (cell instanceof String value) {
            group.add(0, value);
          }
          group.add(1, 1);
        };
    String fields = "optional " + field + "; required int32 " + other + ";";
    save(
        folder,
        fields,
        CompressionCodecName.SNAPPY,
        WriterVersion.PARQUET_1_0,
        Collections.nCopies(50, row));
    Reading many = Reading.of(folder, Table.VARIABLES);
    save(folder, fields, CompressionCodecName.SNAPPY, WriterVersion.PARQUET_1_0, List.of(row));
    Reading one = Reading.of(folder, Table.VARIABLES);
    assertThat(Set.copyOf(many.rows)).isEqualTo(Set.copyOf(one.rows));
    return one;
  }

  static Stream<Arguments> cells() {
    return Stream.of(
        arguments("double linear", 0.1, 0.1),
        arguments("float linear", 0.25f, 0.25),
        arguments("int32 linear (INTEGER(8,true))", -7, -7.0),
        arguments("int32 linear (INTEGER(32,false))", -1, 4294967295.0),
        arguments("int64 linear", 1L << 40, 0x1p40),
        arguments("int64 linear (INTEGER(64,false))", -1L, 0x1p64),
        arguments("int32 linear (DECIMAL(5,2))", -125, -1.25),
        arguments("int64 linear (DECIMAL(12,1))", 3L, 0.3),
        arguments("fixed_len_byte_array(2) linear (DECIMAL(4,1))", new byte[] {-1, -5}, -0.5),
        arguments("fixed_len_byte_array(2) linear (FLOAT16)", new byte[] {0, (byte) 0xbe}, -1.5),
        arguments("binary linear (STRING)", "-inf", Double.NEGATIVE_INFINITY),
        arguments("double linear", null, null),
        arguments("binary name (STRING)", "007", "007"),
        arguments("int32 name", 42, "42"),
        arguments("int64 name", Long.MAX_VALUE, "9223372036854775807"),
        arguments("double name", 42.0, "42"),
        arguments("int64 name (DECIMAL(12,2))", 4200L, "42"),
        arguments("double name", 0.95, "0.95"),
        arguments("float name", 0.1f, "0.1"),
        arguments("int64 name (TIMESTAMP(MILLIS,false))", 3_600_500L, "1970-01-01 01:00:00.5"),
        arguments("int64 name (TIMESTAMP(MICROS,true))", -60_000_000L, "1969-12-31 23:59:00+00:00"),
        arguments("int64 name (TIMESTAMP(NANOS,false))", 0L, "1970-01-01 00:00:00"),
        arguments("int32 name (TIME(MILLIS,false))", 60_000, "00:01:00"),
        arguments(
            "int96 name",
            new byte[] {0, 0, 0, 0, 0, 0, 0, 0, (byte) 0x8d, 0x3d, 0x25, 0},
            "1970-01-02 00:00:00+00:00"),
        arguments("binary name", new byte[] {-1, 1}, "0xff01"),
        arguments("int32 name (DATE)", 1, "1970-01-02"),
        arguments(
            "fixed_len_byte_array(16) name (UUID)",
            new byte[16],
            "00000000-0000-0000-0000-000000000000"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cells")
  void everyTypeGivesItsValue(String field, Object stored, Object value) throws IOException {
    Reading reading = readCell(field, stored);
    assertThat(reading.faults).isEmpty();
    assertThat(reading.column(field.contains(" name") ? Column.NAME : Column.LINEAR))
        .containsExactly(value);
  }

  static Stream<Arguments> badCells() {
    return Stream.of(
        arguments("double linear", Double.NaN, "line 1: linear of '1': NaN is not a number"),
        arguments("binary linear (STRING)", "few", "'few' is not a number"),
        arguments("double name", Double.NaN, "name: NaN is not a number"),
        arguments("int64 linear (TIMESTAMP(MILLIS,true))", 1L, "column 'linear' must hold numbers"),
        arguments("int32 linear (DATE)", 1, "column 'linear' must hold numbers"),
        arguments("double uper", 1.0, "misspelt 'upper'"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badCells")
  void aFaultNamesItsPlaceAndCause(String field, Object stored, String fault) throws IOException {
    assertThat(readCell(field, stored).faults)
        .singleElement()
        .asString()
        .startsWith("variables.parquet")
        .contains(fault);
  }

  @ParameterizedTest
  @EnumSource(names = {"UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "LZ4_RAW"})
  void everyCodecAndPageVersionIsRead(CompressionCodecName codec) throws IOException {
    List<Consumer<Group>> rows =
        IntStream.range(0, 25_000)
            .<Consumer<Group>>mapToObj(
                i -> group -> group.append("Name", "v" + i).append("linear", (long) i))
            .toList();
    for (WriterVersion version : WriterVersion.values()) {
      save(
          folder,
          "required binary Name; optional int64 linear; repeated double extra;",
          codec,
          version,
          rows);
      Reading reading = Reading.of(folder, Table.VARIABLES);
      assertThat(reading.faults).isEmpty();
      assertThat(reading.rows)
          .hasSize(rows.size())
          .last()
          .isEqualTo(Map.of(Column.NAME, "v24999", Column.LINEAR, 24_999.0));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "period[M],648,2024-01",
    "period[Q-DEC],-1,1969Q4",
    "period[Y-DEC],54,2024",
    "period[D],19723,2024-01-01",
    "period[W-SUN],2819,2024-01-01/2024-01-07",
    "period[h],25,1970-01-02 01:00",
    "timedelta64[s],90000,1 days 01:00:00"
  })
  void thePandasTypeOfAnIntegerGivesItsText(String type, long stored, String text)
      throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {required int64 name;}");
    String pandas = "{'columns': [{'field_name': 'name', 'numpy_type': '" + type + "'}]}";
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("variables.parquet")))
            .withType(schema)
            .withExtraMetaData(Map.of("pandas", pandas.replace('\'', '"')))
            .build()) {
      writer.write(new SimpleGroup(schema).append("name", stored));
    }
    assertThat(Reading.of(folder, Table.VARIABLES).column(Column.NAME)).containsExactly(text);
  }

  @Test
  void aFewBytesCannotStandForEndlessRows() throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {required int32 name;}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("variables.parquet")))
            .withType(schema)
            .withPageRowCountLimit(1 << 30)
            .withPageSize(1 << 30)
            .build()) {
      Group row = new SimpleGroup(schema).append("name", 1);
      for (int copy = 0; copy < 1_000_000; copy++) {
        writer.write(row);
      }
    }
    Reading reading = Reading.of(folder, Table.VARIABLES);
    assertThat(reading.faults).singleElement().asString().contains("limit of 1000 rows");
    assertThat(reading.rows).isEmpty();
  }

  @Test
  void sparkReadsOurFilesAndWeReadItsFolders() throws IOException {
    InMemoryTables tables =
        new InMemoryTables()
            .add(Table.PRICES, "s", "é", 3, null, -0.1)
            .add(Table.PRICES, "s", "b", null, 2.0, 5.0);
    Path ours = folder.resolve("prices.parquet");
    Reading.save(tables, Table.PRICES, ours, Format.PARQUET);
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.sql.warehouse.dir", folder + "/warehouse")
            .getOrCreate()) {
      assertThat(spark.read().parquet(ours.toString()).where("price < 9").collectAsList())
          .extracting(Row::toString)
          .containsExactly("[s,é,3,null,-0.1]", "[s,b,null,2.0,5.0]");
      spark
          .range(0, 2, 1, 3)
          .selectExpr("id as name", "cast(id / 4 as decimal(30, 9)) as linear")
          .write()
          .parquet(folder + "/variables.parquet");
    }
    assertThat(Reading.of(folder, Table.VARIABLES).rows)
        .containsExactly(
            Map.of(Column.NAME, "0", Column.LINEAR, 0.0),
            Map.of(Column.NAME, "1", Column.LINEAR, 0.25));
  }
}
