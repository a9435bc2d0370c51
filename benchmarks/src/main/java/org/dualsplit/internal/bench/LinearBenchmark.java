package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "linear", description = "Every MPS and QPS file in a folder, against HiGHS.")
final class LinearBenchmark implements Callable<Integer> {
  private static final List<String> LINEAR = List.of("highs-simplex", "highs-interior");
  private static final List<String> QUADRATIC = List.of("highs-active-set", "clarabel");

  /** On easier problems a ratio would measure how long the JVM takes to compile. */
  private static final double MIN_PEER_SECONDS = 0.5;

  @Parameters(
      paramLabel = "DIR",
      description =
          "MPS and QPS files. An expected.csv there (file, status, objective) checks the optima,"
              + " and leaves out the files that have none.")
  private Path folder = Path.of("");

  @Option(
      names = "--cases",
      split = ",",
      description = "Run only the files whose names contain one of these.")
  private List<String> chosen = new ArrayList<>();

  @Mixin private PeerComparison.ComparisonOptions options = new PeerComparison.ComparisonOptions();

  @Override
  public Integer call() throws Exception {
    Map<String, Record> expected = expectations();
    List<PeerComparison.ComparedProblem> problems = new ArrayList<>();
    for (String file : files()) {
      Record known = expected.get(file);
      if (known == null || known.getString("status").equals("optimal")) {
        problems.add(
            new PeerComparison.ComparedProblem(
                file,
                folder.resolve(file),
                1,
                "--relax-integers",
                file.toLowerCase(Locale.ROOT).contains(".qps") ? QUADRATIC : LINEAR,
                known == null ? Double.NaN : known.getValue("objective", Double.NaN)));
      }
    }
    if (problems.isEmpty()) {
      throw new IllegalArgumentException(folder + " has no such MPS or QPS file with an optimum");
    }
    try (BenchmarkFolder bench = new BenchmarkFolder("linear");
        PeerComparison comparison = new PeerComparison(bench, options, MIN_PEER_SECONDS)) {
      for (PeerComparison.ComparedProblem problem : problems) {
        comparison.compare(problem);
      }
      return comparison.exitStatus();
    }
  }

  private List<String> files() throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .map(entry -> String.valueOf(entry.getFileName()))
          .filter(name -> name.matches("(?i).*\\.[mq]ps(\\.gz|\\.bz2)?"))
          .filter(name -> chosen.isEmpty() || chosen.stream().anyMatch(name::contains))
          .sorted()
          .toList();
    }
  }

  private Map<String, Record> expectations() throws IOException {
    Path table = folder.resolve("expected.csv");
    return Files.exists(table)
        ? TimedCommand.rows(table).stream()
            .collect(Collectors.toMap(row -> row.getString("file"), row -> row))
        : Map.of();
  }
}
