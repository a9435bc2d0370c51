package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files in LP format. A bar stands for a line break. */
class LpFormatTest {
  static final String SAMPLE =
      "\\ a comment|Maximize| gain: 3x + 2 y[a,-1] - 1e1 + [ - 2 x ^2 + 2 x * z - 2 z * z ] / 2|Subject To| end: x + y[a,-1] <= 4| -2 <= x - z + x <= 9.5|Bounds| z free| -inf <= y[a,-1] <= 3|Generals|End|";

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("p.lp"), text.replace("|", "\r\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "min x st x >= 2 end#2",
        "MINIMIZE|obj:|Subject To|c: x + y = 1|End#0",
        "min|obj: +2 x|+3 y +5|s.t.|c0:|+1 x|+1 y|>= 1.5|bounds|+0 <= x <= +1|end#8.5",
        "max|obj: x + x - -y|such that|x =< 2|3 >= y|y => -1|END#7",
        "min|x|st|c: 0 >= -1|c: x >= 1|bounds|x >= -Infinity|end#1",
        "max|bounds1 + st1|st|r: -1 <= bounds1 - st1 <= 1|bounds|st1 = 3|end#7",
        "min|- b - g + s|st|c: g <= 2.5|bounds|2 <= s <= 4|binaries|b|general|g|semi-continuous|s|sos|end#-3.5",
        "min|-4 x - 4 y + [ x^2 + x*y + y*x + 3 y ^ 2 ]|st|bounds|y <= 0|end#-4",
        "min|7|st|end#7"
      })
  void aFileHasItsOptimum(String text, double optimum) throws IOException {
    ResultFolder.assertNear(
        ResultFolder.solved(file(text), folder.resolve("out"), "--relax-integers").objectives(),
        Map.of("base", optimum),
        1e-9);
  }

  /** With z = x / 2 and y = 4 − x, the gain is x − 0.75 x² − 2 for x of at least 1. */
  @Test
  void namesAndSignsAreTheFiles() throws IOException {
    ResultFolder saved = ResultFolder.solved(file(SAMPLE), folder.resolve("out"));
    ResultFolder.assertNear(
        saved.numbers("solution.csv", "value", "name"),
        Map.of("x", 1.0, "y[a,-1]", 3.0, "z", 0.5),
        1e-9);
    ResultFolder.assertNear(
        saved.numbers("prices.csv", "price", "name"), Map.of("end", 1.5, "row 2", 0.0), 1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      value = {
        "min|x|st|c: x y >= 1|end#line 4: expected a sign, <=, >= or =, not 'y'",
        "min|x|st|c: x >= y|end#line 4: expected a number, not 'y'",
        "min|x|st|c: x >= 1 + y|end#line 4: expected the end of the constraint",
        "min|x|st|c: x >= 1#ends without End",
        "min|x|st|c: [ x ^ 2 ] <= 1|end#line 4: constraint 'c' is not supported",
        "min|x|st|c: b = 1 -> x >= 1|end#line 4: constraint 'c' is not supported",
        "min|x|st|1 <= x >= 0|end#must point the same way",
        "min|x|st|sos|s1: S1:: x:1|end#line 4: section 'sos' is not supported",
        "min|x|st|general|x|end#line 5: variable 'x' is an integer",
        "max: 3x + 2y;|c1: x <= 4;#lp_solve"
      })
  void aBadFileGetsItsLineAndCause(String text, String message) throws IOException {
    assertThat(CommandResult.solve(file(text), folder.resolve("out")).expect(2).err())
        .contains("p.lp", message);
  }
}
