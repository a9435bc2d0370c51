package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What is written reads back to the same names and bits. */
class RoundTripTest {
  private static final int[] LETTERS =
      "ab01 ,;\t|\"'=+-@\r\n\u001a\u00a0é∞\ufeff😀".codePoints().toArray();

  @TempDir Path folder;

  private static String name(Random random) {
    int[] letters =
        random.ints(1 + random.nextInt(5), 0, LETTERS.length).map(i -> LETTERS[i]).toArray();
    return new String(letters, 0, letters.length);
  }

  private static double number(Random random) {
    return switch (random.nextInt(5)) {
      case 0 -> Double.longBitsToDouble(random.nextLong());
      case 1 -> random.nextInt(20_000) / 1000.0;
      case 2 -> random.nextLong() >> random.nextInt(64);
      case 3 -> (random.nextInt(3) - 1) / 0.0;
      default -> random.nextGaussian();
    };
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void randomTablesReadBack(Format format) {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      InMemoryTables tables = new InMemoryTables(Table.PRICES, Table.CONSTRAINTS);
      // The last table spans several batches, row groups and readers.
      for (int row = 0; row < (seed < 39 ? seed : 140_000); row++) {
        tables.add(
            Table.PRICES, name(random), name(random), row % 7, number(random), number(random));
        if (seed < 39) {
          tables.add(
              Table.CONSTRAINTS, name(random), seed % 2 == 0 ? null : name(random), number(random));
        }
      }
      for (Table table : tables.tables()) {
        Reading.save(tables, table, folder.resolve(table.fileName() + format.ending()), format);
        String uri = folder.toString();
        Reading read =
            Reading.of(
                table == Table.PRICES
                    ? ProblemInputs.openResult(uri, Formulation.DEFAULT)
                    : ProblemInputs.open(uri, false),
                table,
                2);
        assertThat(read.faults).isEmpty();
        assertThat(read.warnings).isEmpty();
        assertThat(read.rows).as("seed %s", seed).isEqualTo(Reading.of(tables, table, 1).rows);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "=1+1|'=1+1",
        "+a|'+a",
        "-a|'-a",
        "@a|'@a",
        "'=a|''=a",
        "'a|'a",
        "` =a`|' =a",
        "a;=b|\"a;=b\""
      })
  void noNameInAResultCanBecomeAFormula(String name, String cell) throws IOException {
    Path solution = folder.resolve("solution.csv");
    Reading.save(
        new InMemoryTables().add(Table.SOLUTION, name, name, null, -1),
        Table.SOLUTION,
        solution,
        Format.CSV);
    assertThat(Files.readAllLines(solution)).last().isEqualTo(cell + "," + cell + ",,-1,");

    Location results = Location.of(folder + "/results.csv");
    try (CsvOutput csv = new CsvOutput(results.create())) {
      csv.row("scenario", "objective");
      csv.row(name, -2.5);
    }
    assertThat(Files.readAllLines(folder.resolve("results.csv"))).last().isEqualTo(cell + ",-2.5");
    assertThat(CsvRows.read(results))
        .containsExactly(Map.of("scenario", name, "objective", "-2.5"));
  }

  @Test
  void decimalsAreRoundedAsTheJdkRoundsThem() {
    Random random = new Random(1);
    for (int trial = 0; trial < 50_000; trial++) {
      BigDecimal exact =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(30) - 5);
      String text = trial % 2 == 0 ? exact.toPlainString() : exact.toString();
      byte[] bytes = text.getBytes(StandardCharsets.US_ASCII);
      assertEquals(
          Double.parseDouble(text), NumberParser.PLAIN.parse(bytes, 0, bytes.length), text);
    }
  }
}
