package org.dualsplit.internal.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "paper",
    description = "Tables 1 to 3 of Giselsson and Boyd (2015), beside the paper's figures.")
final class PaperBenchmark implements Callable<Integer> {
  @Option(
      names = "--tables",
      split = ",",
      description = "Of 1, 2 and 3, and 4 for the cluster metric on Table 3's networks.")
  private List<Integer> tables = new ArrayList<>(List.of(1, 2, 3, 4));

  @Option(names = "--sizes", split = ",", description = "The networks' subsystems.")
  private List<Integer> sizes = new ArrayList<>(List.of(500, 2000, 8000));

  @Option(names = "--starts", description = "For each network; the paper has 200.")
  private int starts = 8;

  @Option(
      names = "--newton-starts",
      description = "How many of them Newton-CG gets, up to 2,000 subsystems.")
  private int newtonStarts = 2;

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("paper")) {
      if (tables.contains(1) || tables.contains(2)) {
        AircraftBenchmark aircraft = new AircraftBenchmark(bench);
        if (tables.contains(1)) {
          aircraft.rounds();
        }
        if (tables.contains(2)) {
          aircraft.times();
        }
      }
      NetworkBenchmark networks = new NetworkBenchmark(bench, sizes, starts);
      if (tables.contains(3)) {
        networks.ofThePaper(Math.min(starts, newtonStarts));
      }
      if (tables.contains(4)) {
        networks.ofClusters();
      }
    }
    return 0;
  }
}
