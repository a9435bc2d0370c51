package org.dualsplit.internal.frames;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.dualsplit.internal.cluster.Shelf;
import org.dualsplit.internal.cluster.SparkEngine;
import org.dualsplit.internal.cluster.WorkersLostException;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.io.Titles;
import org.dualsplit.internal.load.Intake;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.result.ResultRows;
import org.dualsplit.internal.run.Verdicts;
import org.dualsplit.internal.solve.Session;
import org.dualsplit.internal.solve.Sessions;
import org.dualsplit.internal.table.BadInputException;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Table;

/** A solved problem whose tables came from DataFrames, and whose answers wait in Spark's cache. */
public final class FrameSolve implements AutoCloseable {
  private static final int MOST_ATTEMPTS = 3;

  private final SparkSession spark;
  private final SparkEngine engine;
  private Summary summary;
  private final List<Outcome> outcomes = new ArrayList<>();
  private final List<JavaRDD<Answers>> slices = new ArrayList<>();

  private FrameSolve(SparkSession spark, SparkEngine engine, Summary summary) {
    this.spark = spark;
    this.engine = engine;
    this.summary = summary;
  }

  /** There is no folder for checkpoints here, so lost workers mean a new start. */
  public static FrameSolve run(
      SparkSession spark, Map<Table, Dataset<Row>> frames, Settings settings, int horizon) {
    for (int attempt = 1; ; attempt++) {
      SparkEngine engine = SparkEngine.in(spark.sparkContext());
      try (LoadedProblem problem =
          Loader.load(read(spark, engine, frames), Set.copyOf(frames.keySet()), false, horizon)) {
        FrameSolve solve = new FrameSolve(spark, engine, problem.summary());
        solve.solve(problem, settings);
        return solve;
      } catch (RuntimeException | Error e) {
        engine.close();
        if (!(e instanceof WorkersLostException) || attempt == MOST_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  private static Workers<Intake> read(
      SparkSession spark, SparkEngine engine, Map<Table, Dataset<Row>> frames) {
    Reading headers = new Reading();
    List<FrameReader> readers = new ArrayList<>();
    frames.forEach(
        (table, frame) ->
            readers.add(
                new FrameReader(table, Titles.match(table, List.of(frame.columns()), headers))));
    if (!headers.faults.isEmpty()) {
      throw new BadInputException(headers.faults);
    }
    JavaRDD<Serializable> readings =
        JavaSparkContext.fromSparkContext(spark.sparkContext()).emptyRDD();
    for (FrameReader reader : readers) {
      readings = readings.union(reader.read(Objects.requireNonNull(frames.get(reader.table()))));
    }
    return engine.startFrom(
        readings,
        mail -> {
          Intake intake = new Intake();
          if (mail.self() == 0) {
            headers.replay(intake);
          }
          mail.received(Reading.class).forEach(reading -> reading.replay(intake));
          return intake;
        });
  }

  private void solve(LoadedProblem problem, Settings settings) {
    Summary known = summary;
    int scenarios = known.scenarios().size();
    try (Session session = Sessions.open(engine, problem, settings)) {
      summary = known.withMoreWarnings(session.warnings());
      long start = System.nanoTime();
      for (int from = 0, to; from < scenarios; from = to) {
        to = from + Math.min(session.sliceSize(), scenarios - from);
        double left = Math.max(0, settings.timeLimit() - (System.nanoTime() - start) / 1e9);
        outcomes.addAll(session.solve(from, to, left, check -> {}));
        Shelf<Answers> shelf = engine.shelf(session.workers());
        session.collect(
            (worker, share, answers) -> {
              shelf.put(worker, Answers.of(known, share, answers));
              return worker;
            });
        slices.add(shelf.items());
      }
    }
  }

  public List<String> warnings() {
    return summary.warnings();
  }

  public Dataset<Row> results() {
    StructType schema = new StructType();
    for (String name : Verdicts.COLUMNS) {
      schema =
          schema.add(
              name,
              switch (name) {
                case "scenario", "status", "worst_constraint" -> DataTypes.StringType;
                case "rounds" -> DataTypes.IntegerType;
                default -> DataTypes.DoubleType;
              });
    }
    List<Row> rows = new ArrayList<>();
    for (Outcome outcome : outcomes) {
      Stream<Object> cells = Stream.of(Verdicts.cells(summary, outcome));
      rows.add(RowFactory.create(cells.map(cell -> isBlank(cell) ? null : cell).toArray()));
    }
    return spark.createDataFrame(rows, schema);
  }

  private static boolean isBlank(Object cell) {
    return cell.equals("") || cell.equals(Double.NaN);
  }

  /** The solution, the prices or the certificate. */
  public Dataset<Row> table(Table table) {
    List<Column> columns = ResultRows.columns(table, summary);
    JavaRDD<Answers> all = slices.stream().reduce(JavaRDD::union).orElseThrow();
    return spark.createDataFrame(
        all.flatMap(answers -> answers.rows(table, columns)), Answers.schema(columns));
  }

  @Override
  public void close() {
    engine.close();
  }
}
