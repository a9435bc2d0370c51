package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A stock that is bought before three days' demands, each 1 or 3, are known. Buying later costs
 * more.
 */
class SmpsTest {
  static final String CORE =
      "NAME s/ROWS/ N cost/ L room/ G day1/ G day2/COLUMNS/ early cost 1 room 1/ early day1 1 day2 1/ first cost 3 day1 1/ first day2 1/ second cost 8 day2 1/RHS/ rhs room 2 day1 1/ rhs day2 1/ENDATA";
  static final String TIME = "TIME s/PERIODS/ early cost T1/ first day1 T2/ second day2 T3/ENDATA";
  static final String INDEPENDENT =
      "STOCH s/INDEP DISCRETE/ rhs day1 1 T2 0.5/ rhs day1 3 T2 0.5/ rhs day2 2 0.75/ rhs day2 6 0.25/ENDATA";
  static final String BLOCKS =
      "STOCH s/BLOCKS DISCRETE ADD/ BL a T2 0.5/ rhs day1 0/ BL a T2 0.5/ rhs day1 2/BLOCKS DISCRETE MULTIPLY/ BL b T3 0.75/ rhs day2 2/ second cost 1/ BL b T3 0.25/ rhs day2 6/ENDATA";
  static final String SCENARIOS =
      "STOCH s/SCENARIOS/ SC a ROOT 0.375 T1/ rhs day2 2/ UP bnd early 7/ SC b ROOT 0.375 T2/ rhs day1 3 day2 2/ SC c a 0.125 T3/ rhs day2 6/ SC d b 0.125 T3/ rhs day2 6/ENDATA";

  @TempDir Path folder;

  static Path write(Path folder, String time, String stochastic) throws IOException {
    Files.writeString(folder.resolve("p.tim"), time.replace('/', '\n'));
    Files.writeString(folder.resolve("p.sto"), stochastic.replace('/', '\n'));
    return Files.writeString(folder.resolve("p.cor"), CORE.replace('/', '\n'));
  }

  /**
   * It buys 2 early, then what day 1 lacks, and waits for day 2, since 8/4 is below 3: 2 + 3/2 + 8
   * (4 + 3)/8.
   */
  @ParameterizedTest
  @CsvSource({"0,1", "1,3", "2,2", "2,9"})
  void eachFormOfOneTreeHasItsOptimum(int form, int partitions) throws IOException {
    Path core = write(folder, TIME, List.of(INDEPENDENT, BLOCKS, SCENARIOS).get(form));
    ResultFolder saved =
        ResultFolder.solved(core, folder.resolve("out"), "--partitions", partitions);
    assertThat(saved.objectives()).containsEntry("all", 10.5);
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name"))
        .hasSize(7)
        .containsEntry("null/early", 2.0);
    assertThat(saved.numbers("scenario_costs.csv", "cost", "scenario").values())
        .containsExactlyInAnyOrder(2.0, 34.0, 5.0, 29.0);
  }

  /** numpy.random.default_rng(7).random(6) is 0.625, 0.897, 0.776, 0.225, 0.300 and 0.874. */
  @Test
  void samplesAreThoseOfNumPy() throws IOException {
    Path core =
        write(
            folder,
            "TIME/PERIODS/ early room T1/ first day1 T2/ENDATA",
            "STOCH/INDEP DISCRETE/ rhs day1 3 0.25/ rhs day1 4 0.5/ rhs day1 5 0.25/ENDATA");
    ResultFolder saved = ResultFolder.solved(core, folder.resolve("out"), "--samples 6 --seed 7");
    assertThat(saved.numbers("scenario_costs.csv", "cost", "scenario").values())
        .containsExactly(8.0, 11.0, 11.0, 5.0, 8.0, 11.0);
  }

  @Test
  void aCoreFileAloneIsAnMpsFileButNeedsBothOthersOrNeither() throws IOException {
    Path core = write(folder, TIME, INDEPENDENT);
    Files.delete(folder.resolve("p.tim"));
    assertThat(CommandResult.solve(core, folder.resolve("out")).expect(2).err())
        .contains("time file (.tim) is missing");
    Files.delete(folder.resolve("p.sto"));
    assertThat(ResultFolder.solved(core, folder.resolve("out")).objectives())
        .containsEntry("base", 1.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "INDEP NORMAL||line 2: section 'INDEP NORMAL' is not supported",
        "INDEP/ rhs day9 1 1||line 3: row 'day9' is not in the core file",
        "INDEP/ frist day1 1 1||line 3: 'frist' is neither a column",
        "INDEP/ second day1 1 1||of a later period",
        "INDEP/ rhs day1 1 T7 1||period 'T7' is not in the time file",
        "INDEP/ rhs room 1 0.5/ rhs room 2 0.5||first period is random",
        "SCENARIOS/ SC a b 1 T2||the parent 'b' is neither",
        "INDEP/ rhs day1 1 1|--samples 5|needs a problem of two stages"
      })
  void aBadFileGetsItsLineAndCause(String lines, String options, String message)
      throws IOException {
    Path core = write(folder, TIME, "STOCH/" + lines + "/ENDATA");
    assertThat(
            CommandResult.solve(core, folder.resolve("out"), Objects.toString(options, ""))
                .expect(2)
                .err())
        .contains("p.sto", message);
  }

  @Test
  void tooManyScenariosAreRefusedWithoutSamples() throws IOException {
    String outcomes =
        Stream.of("rhs day1", "rhs day2", "first cost")
            .map(entry -> ("/ " + entry + " 1 0.005").repeat(200))
            .collect(Collectors.joining());
    Path core = write(folder, TIME, "STOCH/INDEP" + outcomes + "/ENDATA");
    assertThat(CommandResult.solve(core, folder.resolve("out")).expect(2).err())
        .contains("8.00e+06 scenarios", "--samples");
  }
}
