package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Any bytes give a problem or a message that names the file. -Dfuzz.trials=N runs longer. */
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  private static final int TRIALS = Integer.getInteger("fuzz.trials", 600);
  private static final String CSV =
      "Title\nname;subsystem;quadratic;linear;log;lower;upper\r\nx;s;2;-1,5;;-inf;1e3\n\"y\";é;1;1.234,5;1;0;∞\n";
  private static final String MPS =
      """
      NAME demo
      OBJSENSE
          MIN
      ROWS
       N  cost
       L  cap
       E  sum
      COLUMNS
          x         cost               1.5   cap                1D0
          y         sum                 -2
      RHS
          rhs       cap                  4   cost                 1
      RANGES
          rng       sum                  2
      BOUNDS
       UP bnd       x                    3
       FR bnd       y
      QUADOBJ
          x         x                    2
          x         y                    1
          y         y                    2
      ENDATA
      """;
  private static final List<String> TOKENS =
      List.of(
          "\"",
          ";",
          ",",
          "\n",
          "\r",
          " ",
          "\0",
          "-",
          "1e999",
          "NaN",
          "inf",
          "'MARKER'",
          "\nRHS\n",
          "\nOBJNAME x\n",
          "$",
          "\u00ff\u00ff\u00ff\u00ff\u0007",
          "\u00ff\u00fe");

  @TempDir Path folder;

  private static byte[] mutate(byte[] original, Random random) {
    StringBuilder bytes = new StringBuilder(new String(original, StandardCharsets.ISO_8859_1));
    for (int edits = 1 + random.nextInt(3); edits > 0 && !bytes.isEmpty(); edits--) {
      int at = random.nextInt(bytes.length());
      int end = Math.min(bytes.length(), at + 1 + random.nextInt(20));
      String token = TOKENS.get(random.nextInt(TOKENS.size()));
      switch (random.nextInt(8)) {
        case 0 -> bytes.delete(at, end);
        case 1 -> bytes.insert(random.nextInt(bytes.length()), bytes.substring(at, end));
        case 2 -> bytes.insert(at, token);
        case 3, 4 -> bytes.replace(at, Math.min(bytes.length(), at + token.length()), token);
        case 5 -> bytes.setCharAt(at, (char) random.nextInt(256));
        default -> bytes.setCharAt(at, (char) (bytes.charAt(at) ^ 1 << random.nextInt(8)));
      }
    }
    return bytes.toString().getBytes(StandardCharsets.ISO_8859_1);
  }

  private void fuzz(String name, byte[] original) throws IOException {
    fuzz(name, original, random -> mutate(original, random));
  }

  private void fuzz(String name, byte[] original, Function<Random, byte[]> variant)
      throws IOException {
    Files.writeString(folder.resolve("constraints.csv"), "name\n");
    Files.writeString(folder.resolve("coefficients.csv"), "constraint,variable,value\n");
    Path file = folder.resolve(name);
    String uri =
        (name.startsWith("variables")
                ? folder
                : name.startsWith("p.") ? folder.resolve("p.cor") : file)
            .toString();
    int refused = 0;
    try (Engine engine = new ThreadEngine(1)) {
      Files.write(file, original);
      load(engine, uri);
      for (int seed = 0; seed < TRIALS; seed++) {
        Files.write(file, variant.apply(new Random(seed * 7919L)));
        try {
          load(engine, uri);
        } catch (BadInputException refusal) {
          refused++;
          assertThat(refusal.getMessage())
              .as("seed %s", seed)
              .containsAnyOf(name, "variables", "p.cor", "p.tim", "p.sto")
              .doesNotContain("Exception")
              .hasSizeLessThan(10_000);
        } catch (RuntimeException | Error crash) {
          throw new AssertionError("seed " + seed, crash);
        }
      }
    }
    assertThat(refused).isBetween(TRIALS / 10, TRIALS - 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16"})
  void csv(String charset) throws IOException {
    fuzz("variables.csv", CSV.getBytes(Charset.forName(charset)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "xz", "zstd", "deflate"})
  void packedCsv(String codec) throws IOException {
    fuzz("variables.csv.gz", Reading.compress(codec, CSV.getBytes(StandardCharsets.UTF_8)));
  }

  /** Lines of random keywords, names and numbers reach states that small edits do not. */
  @Test
  void mpsOfRandomWords() throws IOException {
    String[] words =
        ("NAME ROWS COLUMNS RHS RANGES BOUNDS QUADOBJ QMATRIX QSECTION LAZYCONS USERCUTS OBJSENSE"
                + " OBJNAME MAX N L E UP FR BV SC x y cost cap $ $x * *SENSE:Max 'MARKER' 'INTORG' 1 -2 1e400 inf")
            .split(" ");
    fuzz(
        "problem.mps",
        MPS.getBytes(StandardCharsets.UTF_8),
        random -> {
          List<String> lines = new ArrayList<>(MPS.lines().toList());
          for (int count = 1 + random.nextInt(2); count > 0; count--) {
            String line =
                random
                    .ints(1 + random.nextInt(5), 0, words.length)
                    .mapToObj(i -> words[i])
                    .collect(Collectors.joining(" "));
            lines.add(random.nextInt(lines.size()), " ".repeat(random.nextInt(16) / 3 * 3) + line);
          }
          return String.join("\n", lines).getBytes(StandardCharsets.UTF_8);
        });
  }

  @Test
  void mps() throws IOException {
    fuzz("problem.mps", MPS.getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "UNCOMPRESSED,PARQUET_1_0",
    "UNCOMPRESSED,PARQUET_2_0",
    "SNAPPY,PARQUET_1_0",
    "ZSTD,PARQUET_2_0"
  })
  void parquet(CompressionCodecName codec, WriterVersion version) throws IOException {
    List<Consumer<Group>> rows =
        IntStream.range(0, 30)
            .<Consumer<Group>>mapToObj(
                i ->
                    group ->
                        group
                            .append("name", "v" + i)
                            .append("linear", i % 2 * 1.5)
                            .append("upper", i))
            .toList();
    Path file =
        ParquetTest.save(
            folder,
            "required binary name (STRING); optional double linear; optional int32 upper (DECIMAL(5,1));",
            codec,
            version,
            rows);
    fuzz("variables.parquet", Files.readAllBytes(file));
  }

  private static void load(Engine engine, String uri) {
    try (LoadedProblem loaded =
        ProblemLoader.load(engine, ProblemInputs.open(uri, false), null, 1)) {
      loaded.partition(2).close();
    }
  }

  @Test
  void lp() throws IOException {
    fuzz("problem.lp", LpFormatTest.SAMPLE.replace('|', '\n').getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({"p.cor,0", "p.tim,0", "p.sto,0", "p.sto,1", "p.sto,2"})
  void smps(String name, int form) throws IOException {
    SmpsTest.write(
        folder,
        SmpsTest.TIME,
        List.of(SmpsTest.INDEPENDENT, SmpsTest.BLOCKS, SmpsTest.SCENARIOS).get(form));
    fuzz(name, Files.readAllBytes(folder.resolve(name)));
  }
}
