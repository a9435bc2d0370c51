package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One table, saved in the ways that people and spreadsheets save it. */
class SavedCsvTest {
  private static final String CLEAN =
      "name,linear,lower,upper\n007,1.5,-inf,2\nNA,-0.25,0,inf\ncafé,1200.125,,\n";
  private static final List<Map<Column, Object>> ROWS =
      List.of(
          Map.of(
              Column.NAME,
              "007",
              Column.LINEAR,
              1.5,
              Column.LOWER,
              Double.NEGATIVE_INFINITY,
              Column.UPPER,
              2.0),
          Map.of(
              Column.NAME,
              "NA",
              Column.LINEAR,
              -0.25,
              Column.LOWER,
              0.0,
              Column.UPPER,
              Double.POSITIVE_INFINITY),
          Map.of(Column.NAME, "café", Column.LINEAR, 1200.125));

  @TempDir Path folder;

  static Stream<Arguments> layouts() {
    String european = CLEAN.replace(',', ';').replace('.', ',');
    return Stream.of(
        arguments("clean", CLEAN),
        arguments("Windows line ends", CLEAN.replace("\n", "\r\n")),
        arguments("old Mac line ends", CLEAN.replace('\n', '\r')),
        arguments("doubled returns", CLEAN.replace("\n", "\r\r\n")),
        arguments("no last line end", CLEAN.strip()),
        arguments("DOS end of file", CLEAN + "\u001a"),
        arguments("semicolons", CLEAN.replace(',', ';')),
        arguments("tabs", CLEAN.replace(',', '\t')),
        arguments("bars", CLEAN.replace(',', '|')),
        arguments("decimal commas", european),
        arguments("decimal commas and tabs", european.replace(';', '\t')),
        arguments("quoted decimal commas", CLEAN.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
        arguments("thousands by comma", CLEAN.replace("1200.125", "\"1,200.125\"")),
        arguments("thousands by point", european.replace("1200", "1.200")),
        arguments("thousands by narrow space", european.replace("1200", "1\u202f200")),
        arguments("all quoted", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
        arguments("spaces round cells", CLEAN.replace(",", " , ")),
        arguments("spaces round quotes", CLEAN.replaceAll("[^,\n]+", " \"$0\" ")),
        arguments("header as typed", CLEAN.replace("name,linear", " Name\u00a0,LINEAR ")),
        arguments("title", "Costs, as of May\n\"draft \"\"2\"\"\",,,\n\n" + CLEAN),
        arguments("title that is a column's name", "Name\n" + CLEAN),
        arguments("code fence", "```csv\n" + CLEAN + "```\n"),
        arguments("separator line", "sep=;\n" + european),
        arguments("empty rows", "\n" + CLEAN.replace("\n", "\n\n,,,\n  \n")),
        arguments("empty columns", CLEAN.replaceAll("(?m)^(.+)$", ",$1,,")),
        arguments("short rows", CLEAN.replace(",,\n", "\n")),
        arguments("extra column", CLEAN.replace("\n", ",\"a; b,\nc\"\n")),
        arguments("infinity signs", CLEAN.replace("inf", "∞").replace('-', '−')),
        arguments("infinity spelt out", CLEAN.replace(",inf", ",+INFINITY").replace("inf", "Inf")),
        arguments("exponents", CLEAN.replace("1.5", "15E-01").replace("-0.25", "-.025e+1")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("layouts")
  void everyLayoutGivesTheCleanRows(String layout, String text) throws IOException {
    Reading reading = Reading.ofCsv(folder, Table.VARIABLES, text);
    assertThat(reading.faults).isEmpty();
    assertThat(reading.rows).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "UTF-32BE,true",
    "windows-1252,false"
  })
  void everyEncodingGivesTheCleanRowsPlainOrPacked(String charset, boolean marked)
      throws IOException {
    byte[] bytes = ((marked ? "\ufeff" : "") + CLEAN).getBytes(Charset.forName(charset));
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, bytes).rows).isEqualTo(ROWS);
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, Reading.gzip(bytes)).rows).isEqualTo(ROWS);
  }

  @Test
  void anotherCodePageKeepsNamesApartAndIsNotGuessedSilently() throws IOException {
    byte[] bytes = "name\nЃаз\nЌаз\nуголь\n".getBytes(Charset.forName("windows-1251"));
    Reading reading = Reading.ofCsv(folder, Table.VARIABLES, bytes);
    assertThat(reading.column(Column.NAME)).hasSize(3).doesNotHaveDuplicates();
    assertThat(reading.warnings).singleElement().asString().contains("line 2", "Windows-1252");
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, CLEAN).warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Variables.CSV",
        " variables .csv",
        "VARIABLES.csv.gz",
        "variables.tsv",
        "Variables/part-0.csv"
      })
  void fileNamesMayBeTypedLoosely(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), CLEAN);
    assertThat(Reading.of(folder, Table.VARIABLES).rows).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "name;linear/a;1,234|1.234",
        "name;linear/a;1,234/b;0,5|1.234",
        "name;linear/a;1.234/b;0.5|1.234",
        "name,linear/a,1.234|1.234",
        "name,linear/a,\"1,234\"/b,0.5|1234",
        "name;linear/a;1.234.567|1234567"
      })
  void theRestOfTheFileSettlesALoneMark(String text, double value) throws IOException {
    Reading reading = Reading.ofCsv(folder, Table.VARIABLES, text.replace('/', '\n'));
    assertThat(reading.faults).isEmpty();
    assertThat(reading.warnings).isEmpty();
    assertThat(reading.column(Column.LINEAR).get(0)).isEqualTo(value);
  }

  @Test
  void aLonePointAmongSemicolonsIsNotGuessedSilently() throws IOException {
    Reading reading =
        Reading.ofCsv(folder, Table.VARIABLES, "name;linear\na;7\nb;1.250\nc;2.500\n");
    assertThat(reading.column(Column.LINEAR)).containsExactly(7.0, 1.25, 2.5);
    assertThat(reading.warnings)
        .singleElement()
        .asString()
        .contains("line 3", "'1.250'", "decimal");
  }
}
