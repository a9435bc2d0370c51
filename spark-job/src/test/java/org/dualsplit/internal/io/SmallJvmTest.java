package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What reading costs, seen from a new JVM with a small heap. */
class SmallJvmTest {
  @TempDir Path folder;

  /** Loads each problem, and prints its size or why it is refused. */
  public static void main(String[] problems) {
    for (String uri : problems) {
      try (Engine engine = new ThreadEngine(1);
          LoadedProblem loaded =
              ProblemLoader.load(
                  engine, ProblemInputs.open(uri, false), null, Integer.getInteger("horizon", 1))) {
        System.out.println(loaded.summary().variables() + " variables");
      } catch (BadInputException refusal) {
        System.out.println(refusal.getMessage());
      }
    }
  }

  private String load(String option, List<Path> problems) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                option,
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName()));
    problems.forEach(problem -> command.add(problem.toString()));
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as(Files.readString(log)).isZero();
    return Files.readString(log);
  }

  /** A gzip file of the head and then many copies of the body, as one member each. */
  private Path bomb(String name, String head, String body, int copies) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    byte[] member = Reading.gzip(body.getBytes(StandardCharsets.UTF_8));
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(Reading.gzip(head.getBytes(StandardCharsets.UTF_8)));
      for (int copy = 0; copy < copies; copy++) {
        out.write(member);
      }
    }
    return name.contains("/") ? file.getParent() : file;
  }

  @Test
  void gigabytesOverALimitAreRefused() throws Exception {
    String mps = "ROWS\n L r\nCOLUMNS\n";
    int many = 1 << 20;
    Map<Path, String> refusals = new LinkedHashMap<>();
    refusals.put(
        bomb("line/variables.csv.gz", "name\n", "x".repeat(many), 4000),
        "variables.csv.gz, line 2: the line is longer than the limit of 1 MiB");
    refusals.put(
        bomb("cells/inputs.csv.gz", "name\n", ",".repeat(many), 4000),
        "inputs.csv.gz, line 2: the line is longer");
    refusals.put(
        bomb("quote/states.csv.gz", "name\n\"", "\n".repeat(many), 4000),
        "states.csv.gz, line 2: a quote opens here");
    refusals.put(
        bomb("rows/constraints.csv.gz", "name\n", "x\n".repeat(many), 2000),
        "constraints.csv.gz: unpacks to over 200 times");
    refusals.put(
        bomb("line.mps.gz", mps, "x".repeat(many), 4000),
        "line.mps.gz, line 4: the line is longer");
    refusals.put(
        bomb("entries.mps.gz", mps, " x r 1\n".repeat(many), 600),
        "entries.mps.gz: unpacks to over 200 times");
    refusals.put(
        bomb("members.mps.gz", mps, "", 50_000),
        "members.mps.gz, line 4: the file ends without ENDATA");
    assertThat(load("-Dhorizon=1", List.copyOf(refusals.keySet()))).contains(refusals.values());
  }

  @Test
  void aHugeHorizonIsRefused() throws Exception {
    Files.writeString(folder.resolve("states.csv"), "name\nx\n");
    assertThat(load("-Dhorizon=2000000000", List.of(folder))).contains("from 1 to 10000 steps");
  }

  @Test
  void aLocalQpsFileLoadsNeitherHadoopNorSparkNorALogger() throws Exception {
    Path file =
        Files.writeString(folder.resolve("p.qps"), "ROWS\n N c\nCOLUMNS\n x c 1.5e0\nENDATA\n");
    List<String> lines = load("-verbose:class", List.of(file)).lines().toList();
    assertThat(lines)
        .contains("1 variables")
        .noneMatch(line -> line.matches(".* org\\.apache\\.(hadoop|spark|logging).*"));
  }
}
