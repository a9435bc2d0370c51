package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableFolderTest {
  @TempDir Path folder;

  private void save(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private ProblemInput open() {
    return ProblemInputs.open(folder.toString(), false);
  }

  @Test
  void partsAreReadOnceAndMarkersAreNot() throws IOException {
    save("variables/part-0.csv", "name,linear\na,1\n");
    save("variables/part-1.csv", "linear;name\n2;b\n");
    save("variables/0.part", "name\nc\n");
    Files.write(
        folder.resolve("variables/000000_0"),
        Reading.gzip("name\nd\n".getBytes(StandardCharsets.UTF_8)));
    Path parquet = folder.resolve("variables/000001_0");
    Reading.save(
        new InMemoryTables().add(Table.VARIABLES, "e"), Table.VARIABLES, parquet, Format.PARQUET);
    save("variables/_common_metadata", "schema");
    save("variables/_started_7", "");
    save("variables/_committed_7", "{\"added\":[\"part-0.csv\"],\"removed\":[\"gone.csv\"]}");
    save("variables/.DS_Store", "icons");
    save("variables/_SUCCESS", "");
    save("variables/.part-0.csv.crc", "crc");
    save("notes.txt", "anything");
    assertThat(open().tables()).containsExactly(Table.VARIABLES);
    for (int readers = 1; readers <= 5; readers++) {
      Reading reading = Reading.of(open(), Table.VARIABLES, readers);
      assertThat(reading.column(Column.NAME)).containsExactlyInAnyOrder("a", "b", "c", "d", "e");
      assertThat(reading.faults).isEmpty();
    }
  }

  @Test
  void readersShareALargeFileEvenWhereQuotesHoldLineBreaks() throws IOException {
    int count = 60_000;
    String note = ",\"" + "x,1\n".repeat(30) + "\"\r\n";
    save(
        "variables.csv",
        IntStream.range(0, count)
            .mapToObj(i -> "v" + i + "," + i + note)
            .collect(Collectors.joining("", "name,linear,note\n", "")));
    Reading shared = Reading.of(open(), Table.VARIABLES, 3);
    assertThat(shared.column(Column.LINEAR))
        .isEqualTo(IntStream.range(0, count).asDoubleStream().boxed().toList());
    assertThat(shared.lines.get(count - 1)).isEqualTo(2 + 31L * (count - 1));
    Reading last = new Reading();
    open().read(Table.VARIABLES, 2, 3, last);
    assertThat(last.rows.size()).isBetween(count / 4, count / 2);
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void twoReadersShareThreePartsEvenly(Format format) throws IOException {
    int count = 200_000;
    SplittableRandom random = new SplittableRandom(1);
    Files.createDirectories(folder.resolve("variables"));
    for (int part = 0; part < 3; part++) {
      InMemoryTables tables = new InMemoryTables();
      for (int row = 0; row < count; row++) {
        tables.add(
            Table.VARIABLES,
            part + "_" + row + "_" + new UUID(random.nextLong(), random.nextLong()));
      }
      Reading.save(tables, Table.VARIABLES, folder.resolve("variables/part-" + part), format);
    }
    Reading first = new Reading();
    Reading second = new Reading();
    open().read(Table.VARIABLES, 0, 2, first);
    open().read(Table.VARIABLES, 1, 2, second);
    assertThat(first.rows.size() + second.rows.size()).isEqualTo(3 * count);
    assertThat(first.rows.size()).isBetween(5 * count / 4, 7 * count / 4);
  }

  @Test
  void aMisspeltFileNameDrawsAWarning() throws IOException {
    save("variables.csv", "name\na\n");
    save("cross_term.csv", "first,second,value\n");
    assertThat(Reading.of(open(), Table.VARIABLES, 2).warnings)
        .singleElement()
        .asString()
        .contains("cross_term.csv", "cross_terms.csv");
  }

  @ParameterizedTest
  @CsvSource({
    "variables.csv variables.parquet,remove one",
    "variables/2024/part-0.csv,variables/2024: a folder within a table must be named COLUMN=VALUE",
    "variables/a=1/a=2/part-0.csv,the same column twice",
    "variables/0.parquet variables/_delta_log/0.json,Delta Lake",
    "variables.parquet/a=1/0.parquet variables.parquet/.hoodie/hoodie.properties,Hudi",
    "variables/data/0.parquet variables/metadata/v1.metadata.json,Iceberg",
    "variables/0.csv variables/_spark_metadata/0,Spark stream",
    "variables/0.csv variables/_temporary/0/1.csv,variables/_temporary: the table is unfinished",
    "variables/a=1/0.csv variables/.spark-staging-1/0.csv,unfinished",
    "variables/0.csv variables/_started_1,unfinished",
    "variables/_SUCCESS variables/1.csv._COPYING_,unfinished",
    "variables/_1.csv,variables/_1.csv: a hidden file",
    "variables/1.csv.bak,variables/1.csv.bak",
    "variables/1.csv.snappy,variables/1.csv.snappy: CSV must be plain",
    "variables/part-0.json,must be .csv",
    "notes.txt,holds no table"
  })
  void anUnclearFolderIsRefused(String files, String cause) throws IOException {
    for (String file : files.split(" ")) {
      save(file, "name\n");
    }
    assertThatThrownBy(this::open)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"part-1.csv", "part-1.parquet", "000001_0"})
  void aPartOfNoBytesIsRefusedByName(String name) throws IOException {
    save("variables/part-0.csv", "name\na\n");
    save("variables/" + name, "");
    assertThatThrownBy(this::open)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(name, "no bytes");
  }

  @Test
  void aPartThatIsNoTableIsRefusedByName() throws IOException {
    save("variables/000000_0", "a\1" + "2\n");
    assertThat(Reading.of(open(), Table.VARIABLES, 1).faults)
        .singleElement()
        .asString()
        .contains("variables/000000_0", "'name' is missing");
  }

  @Test
  void partsThatDatabricksHasReplacedAreNotRead() throws IOException {
    save("variables/old.csv", "name\na\n");
    save("variables/_committed_2", "{\"added\":[],\"removed\":[\"old.csv\"]}");
    assertThatThrownBy(this::open).hasMessageContainingAll("_committed_2", "Export the live rows");
  }

  @Test
  void leftoversBesideASuccessMarkerDrawAWarning() throws IOException {
    save("variables/0.csv", "name\na\n");
    save("variables/_SUCCESS", "");
    save("variables/_temporary/1.csv", "name\nb\n");
    Reading reading = Reading.of(open(), Table.VARIABLES, 1);
    assertThat(reading.column(Column.NAME)).containsExactly("a");
    assertThat(reading.warnings).singleElement().asString().contains("_temporary");
  }

  @Test
  void partitionFoldersGiveTheirColumns() throws IOException {
    save("variable_scenarios/Scenario=a%2Fb%3D50%+%C3%A9/upper=2.5/0.csv", "name\nx\n");
    save(
        "variable_scenarios/Scenario=007/upper=__HIVE_DEFAULT_PARTITION__/name=y/0.csv",
        "linear,lower\n,\n\n");
    Reading reading = Reading.of(open(), Table.VARIABLE_SCENARIOS, 2);
    assertThat(reading.faults).isEmpty();
    assertThat(reading.rows)
        .containsExactly(
            Map.of(Column.SCENARIO, "007", Column.NAME, "y"),
            Map.of(Column.SCENARIO, "a/b=50%+é", Column.NAME, "x", Column.UPPER, 2.5));
  }

  @Test
  void aPartitionIsCheckedLikeAnyColumn() throws IOException {
    save("variables/day=1/upper=high/0.csv", "name\nx\n");
    Reading reading = Reading.of(open(), Table.VARIABLES, 1);
    assertThat(reading.warnings).singleElement().asString().contains("'day'");
    assertThat(reading.faults).singleElement().asString().contains("upper in the path: 'high'");
  }

  @Test
  void onlySparksPartsEscapeQuotesWithBackslashes() throws IOException {
    save("variables/part-00000-1f-c000.csv", "name\n\"5\\\", b\\\\\"\n");
    save("variables/x.csv", "name\n\"C:\\\"\n");
    assertThat(Reading.of(open(), Table.VARIABLES, 1).column(Column.NAME))
        .containsExactly("5\", b\\", "C:\\");
  }

  @Test
  void anArchivedCopyBesideATableIsIgnoredWithAWarning() throws IOException {
    byte[] packed = Reading.compress("xz", "name\nold\n".getBytes(StandardCharsets.UTF_8));
    Files.write(folder.resolve("variables.csv.xz"), packed);
    assertThat(Reading.of(open(), Table.VARIABLES, 1).column(Column.NAME)).containsExactly("old");
    save("variables.tsv", "name\nnew\n");
    Reading reading = Reading.of(open(), Table.VARIABLES, 1);
    assertThat(reading.column(Column.NAME)).containsExactly("new");
    assertThat(reading.warnings).singleElement().asString().contains("variables.csv.xz");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,0.1,/b,0.2,4/Total,0.3,|a b|1",
        "a,1.004,/b,2.004,/TOTAL:,3.01,|a b|1",
        "a,5,/Sum,5,|a|1",
        "Grand Total,3,/a,1,/b,2,|a b|1",
        "a,1,/b,2,/North Total,3,/c,4,/d,5,/Subtotal,9,/Total,12,|a b c d|3",
        "a,0.1,/b,0.2,4/total,1,4/c,1.3,|a b total c|0"
      })
  void rowsOfTotalsAreLeftOutWithAWarning(String rows, String kept, int warnings)
      throws IOException {
    save("variables.csv", "name,linear,upper\n" + rows.replace('/', '\n'));
    Reading reading = Reading.of(open(), Table.VARIABLES, 1);
    assertThat(reading.column(Column.NAME)).containsExactly((Object[]) kept.split(" "));
    assertThat(reading.warnings).hasSize(warnings).allMatch(text -> text.contains("is left out"));
  }

  @Test
  void aTotalThatACoefficientUsesIsData() throws IOException {
    save("variables.csv", "name,upper\nx,1\ny,2\ntotal,3\n");
    save("constraints.csv", "name,upper\nnorth,1\nsouth,2\ntotal,3\n");
    save("coefficients.csv", "constraint,variable,value\ntotal,x,1\n");
    assertThat(Reading.of(open(), Table.CONSTRAINTS, 1).column(Column.NAME)).contains("total");
    assertThat(Reading.of(open(), Table.VARIABLES, 1).column(Column.NAME))
        .containsExactly("x", "y");
  }

  @Test
  void aTotalIsFoundInAFileThatReadersShare() throws IOException {
    int count = 500_000;
    save(
        "variables.csv",
        IntStream.range(0, count)
            .mapToObj(i -> "v" + i + ",2\n")
            .collect(Collectors.joining("", "name,linear\n", "Total,1e6\n")));
    assertThat(Reading.of(open(), Table.VARIABLES, 2).rows.size()).isEqualTo(count);
  }

  @Test
  void aPathThatIsNoProblemIsRefused() throws IOException {
    save("variables.csv", "name\n");
    assertThatThrownBy(() -> ProblemInputs.open(folder + "/variables.csv", false))
        .hasMessageContaining("name the folder");
    assertThatThrownBy(() -> ProblemInputs.open(folder + "/absent", false))
        .hasMessageContaining("no such file");
    assertThatThrownBy(() -> ProblemInputs.open("unheard:/of", false))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void oddPathsAreTakenLiterally() throws IOException {
    save("a b%20[c]*/variables.csv", "name\na\n");
    for (String prefix : List.of("", "file:", "file://")) {
      ProblemInput input = ProblemInputs.open(prefix + folder + "/a b%20[c]*", false);
      assertThat(Reading.of(input, Table.VARIABLES, 1).rows).hasSize(1);
    }
  }

  @Test
  void theFingerprintFollowsTheContent() throws IOException {
    save("variables.csv", "name\na\n");
    String first = open().fingerprint();
    save("variables.csv", "name\nb\n");
    assertThat(open().fingerprint()).isNotEqualTo(first);
    save("variables.csv", "name\na\n");
    assertThat(open().fingerprint()).isEqualTo(first);
  }
}
