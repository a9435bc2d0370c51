package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "accuracy",
    description = "Solves each file of a folder, and compares with its expected.csv.")
final class AccuracyBenchmark implements Callable<Integer> {
  private static final double ALLOWED_ERROR = 1e-4;
  private static final Set<String> VERDICTS = Set.of("optimal", "infeasible", "unbounded");

  @Parameters(
      paramLabel = "DIR",
      description = "Its expected.csv has the columns file, status and objective.")
  private Path folder = Path.of("");

  @Option(
      names = "--seconds",
      description = "For each file, from the start of the command to its end.")
  private int seconds = 60;

  @Option(
      names = "--only",
      description = "A regular expression that the files' names must start with.")
  private String only = "";

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Record> files =
        TimedCommand.rows(folder.resolve("expected.csv")).stream()
            .filter(row -> row.getString("file").matches("(" + only + ").*"))
            .toList();
    List<String> marks = new ArrayList<>();
    try (BenchmarkFolder bench = new BenchmarkFolder("accuracy");
        BenchmarkTable listing =
            bench.listing(
                "accuracy",
                "Default options on " + folder,
                "file status expected error rounds seconds method mark")) {
      for (Record expected : files) {
        marks.add(solve(bench, expected, listing));
      }
      listing.note(
          "Of %s files, %s are right within %s s, %s are missed and %s are wrong."
              .formatted(
                  marks.size(),
                  Collections.frequency(marks, "right"),
                  seconds,
                  Collections.frequency(marks, "missed"),
                  Collections.frequency(marks, "wrong")));
      listing.note(
          "The error is |objective - expected| / max(1, |expected|); past 1e-4, `optimal` is wrong.");
    }
    return marks.contains("wrong") ? 1 : 0;
  }

  private String solve(BenchmarkFolder bench, Record expected, BenchmarkTable listing)
      throws IOException, InterruptedException {
    String file = expected.getString("file");
    TimedCommand run =
        bench.run(
            BenchmarkFolder.words("solve", folder.resolve(file), "--time-limit " + seconds),
            Duration.ofSeconds(seconds + 5L));
    String status = run.verdict();
    Double optimum = expected.getDouble("objective");
    Double objective = run.finished() ? run.results().get(0).getDouble("objective") : null;
    double error =
        optimum == null || objective == null
            ? Double.NaN
            : Math.abs(objective - optimum) / Math.max(1, Math.abs(optimum));
    boolean agrees = status.equals(expected.getString("status")) && !(error > ALLOWED_ERROR);
    String mark =
        agrees
            ? run.wallSeconds() <= seconds ? "right" : "missed"
            : VERDICTS.contains(status) ? "wrong" : "missed";
    listing.add(
        file,
        status,
        expected.getString("status"),
        error,
        run.meanRounds(),
        run.wallSeconds(),
        run.choice("method"),
        mark);
    return mark;
  }
}
