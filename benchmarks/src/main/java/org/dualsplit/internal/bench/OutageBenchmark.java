package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.harness.PlainTables;
import org.dualsplit.internal.harness.PlainTables.PlainRow;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "outages", description = "Line outages as one batch, against one command for each.")
final class OutageBenchmark implements Callable<Integer> {

  /**
   * The batch is run this often, spread among the separate commands, so that both meet the same
   * load.
   */
  private static final int BATCH_RUNS = 3;

  @Parameters(
      paramLabel = "DIR",
      description =
          "CSV tables of a DC power flow, in which each constraint line* ties a flow to variables"
              + " angle*.")
  private Path grid = Path.of("");

  @Option(names = "--outages", description = "The lines taken out, evenly spaced among all.")
  private int outages = 200;

  @Override
  public Integer call() throws Exception {
    List<PlainRow> coefficients = PlainTables.read(grid, "coefficients");
    Map<String, List<PlainRow>> byLine =
        coefficients.stream()
            .filter(
                row ->
                    row.text("constraint").startsWith("line")
                        && row.text("variable").startsWith("angle"))
            .collect(
                Collectors.groupingBy(
                    row -> row.text("constraint"), LinkedHashMap::new, Collectors.toList()));
    if (outages < 1 || outages > byLine.size()) {
      throw new IllegalArgumentException(grid + " has " + byLine.size() + " lines to take out");
    }
    List<List<PlainRow>> all = List.copyOf(byLine.values());
    List<List<PlainRow>> lines =
        IntStream.range(0, outages)
            .mapToObj(k -> all.get((int) ((long) k * all.size() / outages)))
            .toList();
    try (BenchmarkFolder bench = new BenchmarkFolder("outages");
        BenchmarkTable table =
            bench.listing(
                "outages",
                "Whole commands, in seconds",
                "outages statuses batch separate batch_over_separate disagreements checked")) {
      PlainTables scenarios =
          without(List.of(), coefficients)
              .add("coefficient_scenarios", "scenario,constraint,variable,value");
      lines.stream()
          .flatMap(List::stream)
          .forEach(
              row ->
                  scenarios.add(
                      "coefficient_scenarios",
                      row.text("constraint"),
                      row.text("constraint"),
                      row.text("variable"),
                      0));
      Path input = write(scenarios, bench.fresh());
      List<TimedCommand> batches = new ArrayList<>();
      double separate = 0;
      int disagreements = 0;
      for (int k = 0; k < outages; k++) {
        if (k * BATCH_RUNS >= batches.size() * outages) {
          batches.add(bench.solve(input, "").require());
        }
        TimedCommand alone =
            bench.solve(write(without(lines.get(k), coefficients), bench.fresh()), "").require();
        separate += alone.wallSeconds();
        disagreements += agree(alone.results().get(0), batches.get(0).results().get(k)) ? 0 : 1;
      }
      double batch =
          batches.stream()
              .mapToDouble(TimedCommand::wallSeconds)
              .sorted()
              .toArray()[batches.size() / 2];
      boolean checked = bench.accepts(input, batches.get(0));
      table.add(
          outages,
          batches.get(0).verdict(),
          batch,
          separate,
          batch / separate,
          disagreements,
          checked ? "yes" : "no");
      return checked && disagreements == 0 ? 0 : 1;
    }
  }

  private static PlainTables without(List<PlainRow> removed, List<PlainRow> coefficients) {
    PlainTables tables = new PlainTables().add("coefficients", "constraint,variable,value");
    coefficients.stream()
        .filter(row -> !removed.contains(row))
        .forEach(
            row ->
                tables.add(
                    "coefficients",
                    row.text("constraint"),
                    row.text("variable"),
                    row.text("value")));
    return tables;
  }

  private Path write(PlainTables tables, Path folder) throws IOException {
    tables.write(folder);
    for (String file : List.of("variables.csv", "constraints.csv")) {
      Files.copy(grid.resolve(file), folder.resolve(file));
    }
    return folder;
  }

  private static boolean agree(Record alone, Record inBatch) {
    double objective = alone.getValue("objective", 0.0);
    return alone.getString("status").equals(inBatch.getString("status"))
        && Math.abs(objective - inBatch.getValue("objective", 0.0))
            <= SolverTiming.OBJECTIVE_AGREEMENT * (1 + Math.abs(objective));
  }
}
