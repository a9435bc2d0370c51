package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One problem for each key, and the user's columns in results. */
class ProblemsByKeyTest {
  @TempDir Path temp;

  /**
   * Shops buy what they need at a price, up to 10. The coefficients hold for all, and the prices
   * for a region.
   */
  private Path shops() throws IOException {
    return CsvFolders.write(
        temp,
        "variables",
        "Region,name,linear,upper,kind/north,buy,2,10,food/=south,buy,3,10,food",
        "constraints",
        "region,shop,name,lower/north,10,need,4/north,9,need,5/north,-1,need,11/north,bad,need,many/=south,9,need,6/=south,9,spare,/east,1,need,1/north,,need,1",
        "coefficients",
        "constraint,variable,value/need,buy,1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 1", "--partitions 5", "--engine spark --partitions 2"})
  void eachKeyHasItsOwnStatus(String options) throws IOException {
    Path input = shops();
    Path out = temp.resolve("out");
    assertThat(
            CommandResult.solve(input, out, "--by region,shop --keep kind", options)
                .expect(1)
                .out())
        .contains("7 problems", "4 optimal, 1 infeasible, 2 invalid");

    ResultFolder saved = new ResultFolder(out);
    assertThat(saved.rows("results.csv"))
        .extracting(
            row ->
                row.getString("region")
                    + " "
                    + row.getString("shop")
                    + " "
                    + row.getString("status")
                    + " "
                    + row.getString("objective"))
        .containsExactly(
            "'=south 9 optimal 18",
            "east 1 invalid null",
            "north null optimal 2",
            "north -1 infeasible null",
            "north 9 optimal 10",
            "north 10 optimal 8",
            "north bad invalid null");
    assertThat(out.resolve("results.csv"))
        .content()
        .contains(
            "unknown variable 'buy'",
            "constraints.csv, line 5: lower of 'need': 'many' is not a number");
    assertThat(Files.readAllLines(out.resolve("solution.csv")))
        .startsWith("region,shop,scenario,name,value,kind", "'=south,9,base,buy,6,food");
    assertThat(saved.record().get("counts").toString())
        .isEqualTo("{\"optimal\":4,\"infeasible\":1,\"invalid\":2}");
    assertThat(out.resolve("report.html")).content().contains("7 problems", "Not optimal");
    CommandResult.command("check", input, out).expect(0);

    Path warm = temp.resolve("warm");
    CommandResult.solve(input, warm, "--by region,shop --format parquet --warm-start", out)
        .expect(1);
    assertThat(new ResultFolder(warm).numbers("results.csv", "rounds", "region", "shop"))
        .containsEntry("north/9", 0.0)
        .containsEntry("'=south/9", 0.0);
    CommandResult.command("check", input, warm).expect(0);

    Files.writeString(
        out.resolve("solution.csv"),
        Files.readString(out.resolve("solution.csv"))
            .replace("north,9,base,buy,5", "north,9,base,buy,4"));
    assertThat(CommandResult.command("check", input, out).expect(1).out())
        .contains("region 'north', shop '9': scenario 'base'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "--by colour|'colour', which no table has",
        "--by region,shop|a table that has all of its columns",
        "--by region --keep size|'size', which neither",
        "--by name|has one of that name",
        "--by a,A|each once"
      })
  void aColumnThatCannotServeIsRefused(String options, String message) throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "variables",
            "region,name,kind/a,x,b",
            "constraints",
            "shop,name/1,r",
            "coefficients",
            "constraint,variable,value/r,x,1");
    assertThat(CommandResult.solve(input, temp.resolve("out"), options).expect(2).err())
        .contains(message);
    assertThat(temp.resolve("out")).doesNotExist();
  }

  @Test
  void keptColumnsFollowTheirNamesAndGiveTheReportItsFamilies() throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "variables",
            "name,linear,lower,site/x1,1,0,Oslo/x2,2,1,=Bern/x3,5,1,",
            "constraints",
            "name,lower,site,unit/r,4,Rome,t",
            "coefficients",
            "constraint,variable,value/r,x1,1/r,x2,1");
    ResultFolder saved =
        ResultFolder.solved(input, temp.resolve("out"), "--keep site,unit,linear --partitions 2");
    assertThat(Files.readAllLines(saved.folder().resolve("solution.csv")))
        .containsExactlyInAnyOrder(
            "scenario,name,value,site,linear",
            "base,x1,3,Oslo,1",
            "base,x2,1,'=Bern,2",
            "base,x3,1,,5");
    assertThat(Files.readAllLines(saved.folder().resolve("prices.csv")))
        .containsExactly("scenario,name,activity,price,site,unit", "base,r,4,1,Rome,t");
    assertThat(saved.folder().resolve("report.html"))
        .content()
        .contains("<td>Oslo</td>", "<td>Rome</td>");
    assertThat(saved.record().get("warnings")).isEmpty();
  }
}
