package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CsvFaultsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "name,linear/a,1/b,NaN|line 3: linear of 'b': 'NaN' is not a number",
        "name,linear/a,#N/A|line 2: linear of 'a': '#N' is not a number",
        "name,linear/a,12%|line 2: linear of 'a': '12%' is not a number",
        "name,linear/a,1d|'1d' is not a number",
        "name,linear/a,0x10|'0x10' is not a number",
        "name,linear/a,\"1,234\"|line 2: linear of 'a': '1,234' is ambiguous",
        "name;linear/a;1.234/b;0,5|line 2: linear of 'a': '1.234' is ambiguous",
        "name,linear/a,1,5|line 2: the row of 'a' has 3 cells, the header 2",
        "name,linear/a,1/\"b,2/c,3|line 3: a quote opens here and is not closed",
        "title//name,linear/\"a/b\",1/c,x|line 6: linear of 'c'",
        "name,uper/a,1|line 1: column 'uper' looks like a misspelt 'upper'",
        "name,lowre/a,1|misspelt 'lower'",
        "name,Quadradic/a,1|misspelt 'quadratic'",
        "name,Upper Bound/a,1|misspelt 'upper'",
        "nme,linear/a,1|misspelt 'name'",
        "name,upper,UPPER/a,1,2|column 'upper' is there twice",
        "id,linear/a,1|column 'name' is missing; the header has 'id', 'linear'",
        "/|no header found",
        "PAR1/|the file is Parquet"
      })
  void aFaultNamesItsPlaceAndCause(String text, String fault) throws IOException {
    String content = text.replace('/', '\n');
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, content).faults)
        .anySatisfy(found -> assertThat(found).startsWith("variables.csv").contains(fault));
  }

  @Test
  void noColumnIsIgnoredSilently() throws IOException {
    Reading reading = Reading.ofCsv(folder, Table.VARIABLES, "name,upper,uper,power\na,1,2,3\n");
    assertThat(reading.faults).isEmpty();
    assertThat(reading.warnings).singleElement().asString().contains("'uper', 'power'");
  }

  @Test
  void dataUnderNoHeaderDrawAWarningButRowNumbersDoNot() throws IOException {
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, "name,linear,\na,1,\nb,1,5\n").warnings)
        .singleElement()
        .asString()
        .contains("line 3", "column 3", "'5'");
    assertThat(Reading.ofCsv(folder, Table.VARIABLES, ",name\n0,a\n").warnings).isEmpty();
  }

  @Test
  void theFirstTwentyFaultsAreListed() throws IOException {
    Reading reading = Reading.ofCsv(folder, Table.VARIABLES, "name,linear\n" + "a,x\n".repeat(50));
    assertThat(reading.faults).hasSize(20).last().asString().contains("line 21");
  }

  @ParameterizedTest
  @CsvSource({"gz,gzip", "bzip2,bzip2", "xz,xz", "zstd,zstd", "deflate,deflate"})
  void packedDataThatAreCutShortOrRunOnAreRefused(String codec, String name) throws IOException {
    byte[] packed = Reading.compress(codec, "name\na\nb\n".getBytes(StandardCharsets.UTF_8));
    for (int length = 4; length < packed.length + 4; length++) {
      byte[] file = Arrays.copyOf(packed, length);
      Arrays.fill(file, Math.min(length, packed.length), length, (byte) 'c');
      assertThat(Reading.ofCsv(folder, Table.VARIABLES, file).faults)
          .as("%s of %s bytes", length, packed.length)
          .isEqualTo(
              length == packed.length
                  ? List.of()
                  : List.of("variables.csv: the " + name + " data are damaged or cut short"));
    }
  }
}
