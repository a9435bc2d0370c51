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
import org.dualsplit.internal.cluster.SparkEngine;
import org.dualsplit.internal.cluster.StoredReports;
import org.dualsplit.internal.cluster.WorkersLostException;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.Task;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A solved problem whose tables came from DataFrames, and whose answers are stored for Spark jobs.
 */
public final class FrameSolve implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("org.dualsplit.spark.SparkSolver");
  private static final int MAX_ATTEMPTS = 3;

  /** Results of up to this many rows, some tens of megabytes, are kept on the driver. */
  private static final double MAX_ROWS_ON_DRIVER = 1e6;

  private final SparkSession spark;
  private Summary summary;
  private final List<Outcome> outcomes = new ArrayList<>();
  private final List<StoredReports<Answers>> slices = new ArrayList<>();

  private FrameSolve(SparkSession spark, Summary summary) {
    this.spark = spark;
    this.summary = summary;
  }

  /** Starts again only after a loss that the engine cannot repair. */
  public static FrameSolve run(
      SparkSession spark, Map<Table, Dataset<Row>> frames, Settings settings, int horizon) {
    for (int attempt = 1; ; attempt++) {
      try (SparkEngine engine = SparkEngine.in(spark.sparkContext(), LOG::warn);
          LoadedProblem problem =
              Loader.load(
                  read(spark, engine, frames), Set.copyOf(frames.keySet()), false, horizon)) {
        FrameSolve solve = new FrameSolve(spark, problem.summary());
        solve.solve(engine, problem, settings);
        return solve;
      } catch (WorkersLostException e) {
        if (attempt == MAX_ATTEMPTS) {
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

  private void solve(SparkEngine engine, LoadedProblem problem, Settings settings) {
    int scenarios = summary.scenarios().size();
    try (Session session = Sessions.open(engine, problem, settings)) {
      summary = summary.withMoreWarnings(session.warnings());
      long start = System.nanoTime();
      for (int from = 0, to; from < scenarios; from = to) {
        to = from + Math.min(session.sliceSize(), scenarios - from);
        double left = Math.max(0, settings.timeLimit() - (System.nanoTime() - start) / 1e9);
        outcomes.addAll(session.solve(from, to, left, check -> {}));
        slices.add(store(session));
      }
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private StoredReports<Answers> store(Session session) {
    Summary known = summary;
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    double rows =
        (double) known.scenarios().size() * known.steps() * (known.variables() + known.rows());
    return session.collect(
        (worker, share, answers) -> Answers.of(known, share, answers),
        new Session.Destination<Answers, StoredReports<Answers>>() {
          @Override
          public <S extends Resident> StoredReports<Answers> take(
              Workers<S> workers, Task.Report<S, Answers> task) {
            return rows <= MAX_ROWS_ON_DRIVER
                ? StoredReports.onDriver(context, workers, task)
                : StoredReports.onExecutors(context, workers, task);
          }
        });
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
    if (slices.isEmpty()) {
      throw new IllegalStateException("the result is closed");
    }
    List<Column> columns = ResultRows.columns(table, summary);
    JavaRDD<Answers> all =
        slices.stream().map(StoredReports::reports).reduce(JavaRDD::union).orElseThrow();
    return spark.createDataFrame(
        all.flatMap(answers -> answers.rows(table, columns)), Answers.schema(columns));
  }

  @Override
  public void close() {
    slices.forEach(StoredReports::close);
    slices.clear();
  }
}
