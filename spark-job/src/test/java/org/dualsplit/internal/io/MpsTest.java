package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MpsTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final String TWO = "NAME/ROWS/ N c/COLUMNS/ x c -3/ y c -3/";

  @TempDir Path folder;

  /** A slash stands for a line break. */
  private ProblemInput read(String text, boolean relax) throws IOException {
    Path file = Files.writeString(folder.resolve("p.mps"), text.replace('/', '\n'));
    return ProblemInputs.open(file.toString(), relax);
  }

  private Reading table(String text, Table table) throws IOException {
    return Reading.of(read(text, false), table, 2);
  }

  private static List<Object> bounds(Reading reading) {
    return List.of(reading.column(Column.LOWER).get(0), reading.column(Column.UPPER).get(0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "QUADOBJ/ x x 2/ x y 1/ y y 2",
        "QUADOBJ/ y y 2/ y x 1/ x x 2",
        "QUADOBJ/ x x 2 y 1/ y y 2",
        "QUADOBJ/ x x 2/ x y 1/ y x 1/ y y 2",
        "QUADOBJ $ half/ x x 2 $ x y 5/$ y y 9/ x y 1 $note/ y y 2",
        "QMATRIX/ y x 1/ x x 2/ y y 2/ x y 1",
        "QSECTION c/ x x 2/ x y 1/ y y 2",
        "QSECTION/ x x 2/ x y 1/ y x 1/ y y 2"
      })
  void everyQuadraticSectionGivesTheSameHessian(String section) throws IOException {
    String text = TWO + section + "/ENDATA";
    assertThat(table(text, Table.VARIABLES).column(Column.QUADRATIC)).containsExactly(2.0, 2.0);
    assertThat(table(text, Table.VARIABLES).column(Column.LINEAR)).containsExactly(-3.0, -3.0);
    assertThat(table(text, Table.CROSS_TERMS).rows)
        .singleElement()
        .satisfies(row -> assertThat(row.values()).containsExactlyInAnyOrder("x", "y", 1.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"OBJSENSE MAX", "OBJSENSE/    MAX", "OBJSENSE/MAXIMIZE", "objsense/ max"})
  void maximisingNegatesTheCostsAndTheConstantIsMinusTheRightSide(String sense) throws IOException {
    ProblemInput input =
        read(
            "NAME/" + sense + "/ROWS/ N c/COLUMNS/ x c 2/RHS/ r c -5/QUADOBJ/ x x -2/ENDATA",
            false);
    assertThat(input.maximises()).isTrue();
    assertThat(Reading.of(input, Table.VARIABLES, 1).rows.get(0))
        .containsAllEntriesOf(
            Map.of(Column.QUADRATIC, 2.0, Column.LINEAR, -2.0, Column.CONSTANT, -5.0));
  }

  @ParameterizedTest
  @CsvSource({
    "L,RHS/ s r 4,-Infinity,4",
    "G,RHS/ r 4,4,Infinity",
    "E,RHS,0,0",
    "L,RHS/ r 1e20,-Infinity,Infinity",
    "L,RHS/ r 4/RANGES/ r -3,1,4",
    "G,RHS/ r 4/RANGES/ s r -3,4,7",
    "E,RANGES/ r 3/RHS/ r 4,4,7",
    "E,RHS/ r 4/RANGES/ r -3,1,4",
    "E,RHS/ r 4/RANGES/ r -1e30,-Infinity,4",
    "G,RHS/ r 1.5D+1,15,Infinity",
    "E,RHS/ first r 4/ second r 5,4,4"
  })
  void rowsTakeTheirSidesAndRanges(String type, String sections, double lower, double upper)
      throws IOException {
    String text =
        "ROWS/ N c/ N spare/ " + type + " r/COLUMNS/ x r 1 spare 9/" + sections + "/ENDATA";
    assertThat(table(text, Table.CONSTRAINTS).rows)
        .containsExactly(Map.of(Column.NAME, "r", Column.LOWER, lower, Column.UPPER, upper));
  }

  @ParameterizedTest
  @CsvSource({
    "UP b x 4,0,4",
    "UP x 4,0,4",
    "LO b x -1,-1,Infinity",
    "FX b x 2,2,2",
    "FR b x,-Infinity,Infinity",
    "FR x,-Infinity,Infinity",
    "FR x 0,-Infinity,Infinity",
    "MI b x/ UP b x 3,-Infinity,3",
    "PL b x,0,Infinity",
    "UP b x 1e20,0,Infinity",
    "LO b x -1e30,-Infinity,Infinity",
    "UP b x Inf,0,Infinity",
    "UP b x -1/ LO b x -2,-2,-1"
  })
  void variablesTakeTheirBounds(String entries, double lower, double upper) throws IOException {
    Reading variables = table(TWO + "BOUNDS/ " + entries + "/ENDATA", Table.VARIABLES);
    assertThat(bounds(variables)).containsExactly(lower, upper);
    assertThat(variables.warnings).isEmpty();
  }

  @Test
  void aNegativeUpperBoundAloneFreesTheLowerOneWithAWarning() throws IOException {
    Reading variables = table(TWO + "BOUNDS/ UP b x -1/ENDATA", Table.VARIABLES);
    assertThat(bounds(variables)).containsExactly(-INF, -1.0);
    assertThat(variables.warnings).singleElement().asString().contains("line 8", "'x'");
  }

  @ParameterizedTest
  @CsvSource({
    "*SENSE:Maximize/NAME,true,is maximised",
    "NAME/* sense: max,true,is maximised",
    "*SENSE:Maximize/NAME/OBJSENSE/ MIN,false,is ignored",
    "*SENSE:Minimize/NAME/OBJSENSE/ MAX,true,",
    "*SENSE:Minimize/NAME,false,",
    "* Max problem is converted into Min one/*OBJSENSE MAX/NAME,false,"
  })
  void aCommentMayStateTheSense(String head, boolean maximises, String warning) throws IOException {
    ProblemInput input = read(head + "/ROWS/ N c/COLUMNS/ x c 2/ENDATA", false);
    Reading variables = Reading.of(input, Table.VARIABLES, 1);
    assertThat(input.maximises()).isEqualTo(maximises);
    assertThat(variables.column(Column.LINEAR)).containsExactly(maximises ? -2.0 : 2.0);
    assertThat(variables.warnings)
        .hasSize(warning == null ? 0 : 1)
        .allMatch(text -> text.contains(warning));
  }

  @Test
  void aColumnFirstNamedAfterColumnsIsAVariableWithAWarning() throws IOException {
    Reading variables = table(TWO + "BOUNDS/ UP b z 4/QUADOBJ/ w w 1/ENDATA", Table.VARIABLES);
    assertThat(variables.column(Column.NAME)).containsExactly("x", "y", "z", "w");
    assertThat(variables.column(Column.UPPER)).containsExactly(INF, INF, 4.0, INF);
    assertThat(variables.warnings).hasSize(2).first().asString().contains("line 8", "'z'");
  }

  @Test
  void bothTrianglesUnderQuadobjDrawAWarning() throws IOException {
    assertThat(table(TWO + "QUADOBJ/ x y 1/ y x 1/ENDATA", Table.VARIABLES).warnings)
        .singleElement()
        .asString()
        .contains("both triangles");
  }

  @Test
  void aDollarStartsACommentUnlessItStartsAName() throws IOException {
    String text =
        "$made by hand/ROWS/ N c $ cost/ L $r/COLUMNS/ $x $r 2 $ c 7/RHS/ $s $r 4 $note/BOUNDS/ UP $b $x 3 $ cap/ENDATA";
    assertThat(table(text, Table.COEFFICIENTS).rows)
        .containsExactly(Map.of(Column.CONSTRAINT, "$r", Column.VARIABLE, "$x", Column.VALUE, 2.0));
    assertThat(table(text, Table.VARIABLES).column(Column.LINEAR)).containsOnlyNulls();
    assertThat(bounds(table(text, Table.VARIABLES))).containsExactly(0.0, 3.0);
    assertThat(bounds(table(text, Table.CONSTRAINTS))).containsExactly(-INF, 4.0);
  }

  @Test
  void aSpaceInTheNameOfASetDoesNotMakeANewVariable() throws IOException {
    Reading variables = table(TWO + "BOUNDS/ FR MY SET    x/ENDATA", Table.VARIABLES);
    assertThat(variables.column(Column.LOWER)).containsExactly(-INF, 0.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"OBJNAME $c", "OBJNAME/ $c"})
  void theObjectivesNameMayStartWithADollar(String head) throws IOException {
    String text = head + "/ROWS/ N b/ N $c/COLUMNS/ x b 1 $c 2/ENDATA";
    assertThat(table(text, Table.VARIABLES).column(Column.LINEAR)).containsExactly(2.0);
  }

  @Test
  void lazyConstraintsHoldAndUserCutsAreLeftOut() throws IOException {
    String text =
        "ROWS/ N c/USERCUTS/ L cut/LAZYCONS/ G lazy/COLUMNS/ x lazy 1 cut 1/RHS/ r lazy 2 cut 1/ENDATA";
    assertThat(table(text, Table.CONSTRAINTS).rows)
        .containsExactly(Map.of(Column.NAME, "lazy", Column.LOWER, 2.0, Column.UPPER, INF));
    assertThat(table(text, Table.VARIABLES).warnings)
        .singleElement()
        .asString()
        .contains("USERCUTS");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "` y c 5/ENDATA`|-3|Infinity|the entry of 'y' in 'c' is given twice",
        "BOUNDS/ UP one x 4/ UP two y 2/ENDATA|-3|2|they are read as one",
        "BOUNDS/ UP one y 4/ UP two y 2/ENDATA|-3|4|a bound of 'y' is given twice",
        "SOS/ENDATA|-3|Infinity|SOS is ignored"
      })
  void whatHighsReadsIsReadWithAWarning(String ending, double cost, double upper, String warning)
      throws IOException {
    Reading variables = table(TWO + ending, Table.VARIABLES);
    assertThat(variables.rows.get(1))
        .containsEntry(Column.LINEAR, cost)
        .containsEntry(Column.UPPER, upper);
    assertThat(variables.warnings).anyMatch(text -> text.contains(warning));
  }

  @Test
  void aFileWithNoVariablesIsSolved() throws IOException {
    Path file = Files.writeString(folder.resolve("p.mps"), "ROWS\n N c\n L r\nCOLUMNS\nENDATA");
    assertThat(CommandResult.solve(file, folder.resolve("out")).expect(0).err())
        .contains("no variables");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "xz", "zstd", "deflate"})
  void compressionIsRecognisedByContent(String codec) throws IOException {
    byte[] text = (TWO + "ENDATA").replace('/', '\n').getBytes(StandardCharsets.UTF_8);
    Path file = Files.write(folder.resolve("p"), Reading.compress(codec, text));
    assertThat(Reading.of(file, Table.VARIABLES).column(Column.NAME)).containsExactly("x", "y");
  }

  @Test
  void dataAfterTheEndDrawAWarning() throws IOException {
    assertThat(table(TWO + "ENDATA/QUADOBJ/ x x 1", Table.VARIABLES).warnings)
        .containsExactly("p.mps, line 8: all that follows ENDATA is ignored");
    assertThat(table(TWO + "ENDATA//* a comment/\u001a", Table.VARIABLES).warnings).isEmpty();
  }

  @Test
  void namesMayHoldSpacesInFixedFormat() throws IOException {
    String text =
        """
        NAME          TWO WORDS
        ROWS
         N  THE COST
         L  ROW 1
        COLUMNS
            VAR 1     THE COST           1.5   ROW 1               2.
        RHS
                      ROW 1               4.
        BOUNDS
         UP MY SET    VAR 1               3.
        ENDATA
        """;
    assertThat(table(text, Table.COEFFICIENTS).rows)
        .containsExactly(
            Map.of(Column.CONSTRAINT, "ROW 1", Column.VARIABLE, "VAR 1", Column.VALUE, 2.0));
    assertThat(bounds(table(text, Table.CONSTRAINTS))).containsExactly(-INF, 4.0);
    assertThat(bounds(table(text, Table.VARIABLES))).containsExactly(0.0, 3.0);
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '`',
      value = {
        "m 'MARKER' 'INTORG'/ x c 1/ m 'MARKER' 'INTEND',0,1",
        "m 'MARKER' 'INTORG'/ x c 1/ m 'MARKER' 'INTEND'/BOUNDS/ LO b x 0,0,Infinity",
        "m 'MARKER' 'INTORG'/ x c 1/ m 'MARKER' 'INTEND'/BOUNDS/ UP b x 4,0,4",
        "x c 1/BOUNDS/ BV b x,0,1",
        "x c 1/BOUNDS/ UI b x 5,0,5",
        "x c 1/BOUNDS/ LO b x 2/ SC b x 5,0,5"
      })
  void integersAreRefusedUnlessRelaxed(String columns, double lower, double upper)
      throws IOException {
    String text = "ROWS/ N c/COLUMNS/ " + columns + "/ENDATA";
    assertThatThrownBy(() -> read(text, false)).hasMessageContainingAll("'x'", "--relax-integers");
    Reading relaxed = Reading.of(read(text, true), Table.VARIABLES, 1);
    assertThat(bounds(relaxed)).containsExactly(lower, upper);
    assertThat(relaxed.warnings).filteredOn(warning -> warning.contains("continuous")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "QMATRIX/ x y 1/ y x 2/ENDATA|line 8: QMATRIX is not symmetric",
        "QMATRIX/ x y 1/ENDATA|line 8: QMATRIX is not symmetric",
        "QUADOBJ/ x y 1/ y x 2/ENDATA|line 8: QUADOBJ is not symmetric",
        "` z r 1/ENDATA`|line 7: row 'r' is not in ROWS",
        "` z c NaN/ENDATA`|line 7: 'NaN' is not a number",
        "INDICATORS/ENDATA|section 'INDICATORS' is not supported",
        "BONDS/ENDATA|'BONDS' is not a section",
        "BOUNDS/ XX b x 1/ENDATA|needs a type of bound",
        "SOS/ S1 s/ENDATA|line 8: section 'SOS' is not supported",
        "QCMATRIX r/ENDATA|is not supported",
        "RHS|ends without ENDATA"
      })
  void aFaultNamesItsLineAndCause(String ending, String fault) {
    assertThatThrownBy(() -> read(TWO + ending, false))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("p.mps")
        .hasMessageContaining(fault);
  }

  @Test
  void randomProblemsReadBackInFreeAndFixedFormat() throws IOException {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      boolean fixed = random.nextBoolean();
      String layout =
          fixed
              ? "    %-8s  %-8s  %12s\n"
              : random.nextBoolean() ? " %s %s %s\n" : "\t%s\t%s\t%s\n";
      String gap = fixed ? " " : "_a_long_name_";
      int rows = 1 + random.nextInt(5);
      StringBuilder text = new StringBuilder("* seed " + seed + "\nNAME\nROWS\n");
      IntStream.range(0, rows).forEach(i -> text.append(" E  r" + gap + i + "\n"));
      text.append("COLUMNS\n");
      List<Map<Column, Object>> entries = new ArrayList<>();
      for (int cell = 0; cell < 6 * rows; cell += 1 + random.nextInt(3)) {
        String variable = "x" + gap + cell / rows;
        String row = "r" + gap + cell % rows;
        String value = (random.nextInt(1999) - 999) + "e" + (random.nextInt(9) - 4);
        text.append(
            layout.formatted(variable, row, value.replace('e', "eEdD".charAt(random.nextInt(4)))));
        text.append(random.nextInt(5) == 0 ? "* a comment\n\n" : "");
        entries.add(
            Map.of(
                Column.CONSTRAINT,
                row,
                Column.VARIABLE,
                variable,
                Column.VALUE,
                Double.valueOf(value)));
      }
      String saved = (text + "ENDATA\n").replace("\n", List.of("\n", "\r\n", "\r").get(seed % 3));
      assertThat(table(saved, Table.COEFFICIENTS).rows).as(saved).isEqualTo(entries);
    }
  }
}
