package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AircraftTest {
  private static double[] path(String state) {
    return GeneratedRows.rows(Generators.aircraft(100, 1), Table.STATE_SCENARIOS).stream()
        .filter(row -> row.text(Column.NAME).equals(state))
        .mapToDouble(row -> row.number(Column.INITIAL))
        .toArray();
  }

  @Test
  void theAircraftPitchesUpAndLevelsOffAtItsLimitOfAttack() {
    double[] pitch = path("pitch");
    assertThat(pitch[50]).isCloseTo(10, within(0.1));
    assertThat(pitch[99]).isCloseTo(0, within(0.1));
    assertThat(DoubleStream.of(path("attack")).map(Math::abs).max().orElseThrow())
        .isCloseTo(0.5, within(0.01));
  }

  @Tag("shared-data")
  @ParameterizedTest
  @EnumSource(names = {"STATES", "INPUTS", "DYNAMICS", "STATE_SCENARIOS"})
  void theTablesAreThoseOfThePapersClosedLoop(Table table) throws IOException {
    List<String> lines =
        Files.readAllLines(
            Path.of(
                System.getProperty("shared.data"),
                "control",
                "aircraft",
                table.fileName() + ".csv"));
    String[] headers = lines.get(0).toUpperCase(Locale.ROOT).split(",");
    List<GeneratedRows.GeneratedRow> rows = GeneratedRows.rows(Generators.aircraft(100, 7), table);
    assertThat(rows).hasSize(lines.size() - 1);
    for (int r = 0; r < rows.size(); r++) {
      String[] cells = lines.get(r + 1).split(",", -1);
      for (int c = 0; c < cells.length; c++) {
        Column column = Column.valueOf(headers[c]);
        if (column.isText()) {
          assertThat(rows.get(r).text(column)).isEqualTo(cells[c]);
        } else {
          double expected = cells[c].isEmpty() ? Double.NaN : Double.parseDouble(cells[c]);
          assertEquals(expected, rows.get(r).number(column), 1e-5, lines.get(r + 1));
        }
      }
    }
  }
}
