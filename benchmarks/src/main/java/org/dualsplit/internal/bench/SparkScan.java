package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.dualsplit.internal.harness.ChildProcess;

/**
 * Spark SQL's own scan of every column of a problem's Parquet tables: the least that reading them
 * on Spark could cost.
 */
final class SparkScan {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private SparkScan() {}

  /**
   * The first scan in a new JVM, timed like DualSplit's reading from when Spark has started; and
   * then a second.
   */
  record ScanSeconds(double first, double second) {}

  static ScanSeconds time(BenchmarkFolder bench, Path input)
      throws IOException, InterruptedException {
    Path log = bench.fresh();
    List<String> command =
        new ArrayList<>(
            BenchmarkFolder.words(Path.of(System.getProperty("java.home"), "bin", "java")));
    command.addAll(
        List.of(
            "@" + BenchmarkFolder.ROOT.resolve("conf/jvm.options"),
            "-XX:+UseParallelGC",
            "-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider",
            "-cp",
            System.getProperty("java.class.path"),
            SparkScan.class.getName(),
            input.toString()));
    double[] seconds =
        BenchmarkFolder.watch(
                ChildProcess.start(command, Map.of("SPARK_LOCAL_IP", "127.0.0.1"), log),
                log,
                PATIENCE)
            .numbersOfLastLine();
    return new ScanSeconds(seconds[0], seconds[1]);
  }

  public static void main(String[] args) throws IOException {
    SparkSession spark =
        SparkSession.builder().master("local[*]").config("spark.ui.enabled", false).getOrCreate();
    String line = scan(spark, Path.of(args[0])) + " " + scan(spark, Path.of(args[0]));
    spark.stop();
    System.out.println(line);
  }

  private static double scan(SparkSession spark, Path input) throws IOException {
    long start = System.nanoTime();
    try (Stream<Path> entries = Files.list(input)) {
      entries
          .filter(entry -> Files.isDirectory(entry) || entry.toString().endsWith(".parquet"))
          .forEach(
              table ->
                  spark
                      .read()
                      .parquet(table.toString())
                      .write()
                      .format("noop")
                      .mode("overwrite")
                      .save());
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
