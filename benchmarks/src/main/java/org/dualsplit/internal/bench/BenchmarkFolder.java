package org.dualsplit.internal.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.dualsplit.internal.harness.ChildProcess;

/** One benchmark's folder, and the real command line run in it. Scratch files go at the close. */
final class BenchmarkFolder implements AutoCloseable {
  /** The source tree, as {@code benchmarks/run} gives it. */
  static final Path ROOT = Path.of(System.getProperty("dualsplit.root", "."));

  static final Path JAR = ROOT.resolve("spark-job/target/dualsplit.jar");

  private static final Duration PATIENCE = Duration.ofHours(3);

  private final Path folder;
  private final Path scratch;
  private int runs;

  BenchmarkFolder(String name) throws IOException {
    folder = Files.createDirectories(ROOT.resolve("benchmarks/target").resolve(name));
    scratch = Files.createTempDirectory(folder, "scratch-");
  }

  /** A table to print and to write as NAME.csv; the columns are separated by spaces. */
  BenchmarkTable listing(String name, String title, String columns) {
    return new BenchmarkTable(folder.resolve(name + ".csv"), title, columns.split(" "));
  }

  /** A new path for scratch files. */
  Path fresh() {
    return scratch.resolve("run-" + ++runs);
  }

  Path generate(String problem) throws IOException, InterruptedException {
    return run(words("generate", problem)).require().folder();
  }

  TimedCommand solve(Path input, String options) throws IOException, InterruptedException {
    return run(words("solve", input, options));
  }

  /** True where {@code check} accepts every claim of a result. */
  boolean accepts(Path input, TimedCommand result) throws IOException, InterruptedException {
    return launch(words("check", input, result.folder()), fresh(), PATIENCE).status() == 0;
  }

  TimedCommand run(List<String> arguments) throws IOException, InterruptedException {
    return run(arguments, PATIENCE);
  }

  /** Runs a command that takes --out, and ends it once {@code most} has passed. */
  TimedCommand run(List<String> arguments, Duration most) throws IOException, InterruptedException {
    Path out = fresh();
    List<String> all = new ArrayList<>(arguments);
    all.addAll(words("--out", out));
    return launch(all, out, most);
  }

  private static TimedCommand launch(List<String> arguments, Path out, Duration most)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(words(ROOT.resolve("dualsplit")));
    command.addAll(arguments);
    return watch(
        ChildProcess.start(command, Map.of("SPARK_LOCAL_IP", "127.0.0.1"), Path.of(out + ".log")),
        out,
        most);
  }

  /** Waits for a command that writes to {@code out}, and closes it. */
  static TimedCommand watch(ChildProcess started, Path out, Duration most)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    try (ChildProcess child = started) {
      long peak = 0;
      while (!child.process().waitFor(100, TimeUnit.MILLISECONDS)
          && System.nanoTime() - start < most.toNanos()) {
        peak = Math.max(peak, peakBytes(child.process().toHandle()));
      }
      int status = child.process().isAlive() ? TimedCommand.KILLED : child.process().exitValue();
      return new TimedCommand(out, status, (System.nanoTime() - start) / 1e9, peak, child.output());
    }
  }

  /** The most memory that a process has had resident; 0 once it is gone, or off Linux. */
  private static long peakBytes(ProcessHandle process) {
    try (Stream<String> lines = Files.lines(Path.of("/proc/" + process.pid() + "/status"))) {
      return lines
          .filter(line -> line.startsWith("VmHWM:"))
          .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
          .sum();
    } catch (IOException | UncheckedIOException gone) {
      return 0;
    }
  }

  /** Each text is split at its spaces; a path stays whole. */
  static List<String> words(Object... parts) {
    return Stream.of(parts)
        .flatMap(
            part ->
                part instanceof String text
                    ? Stream.of(text.split(" "))
                    : Stream.of(part.toString()))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> paths = Files.walk(scratch)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
