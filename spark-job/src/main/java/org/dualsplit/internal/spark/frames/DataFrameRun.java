package org.dualsplit.internal.spark.frames;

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
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.FrameHeader;
import org.dualsplit.internal.prepare.load.LoaderState;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultColumns;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.MaximisedTables;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.dualsplit.internal.spark.engine.StoredReports;
import org.dualsplit.internal.spark.engine.WorkersLostException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A solved problem whose tables came from DataFrames, and whose answers are stored for Spark jobs.
 */
public final class DataFrameRun implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("org.dualsplit.spark.SparkSolver");
  private static final int MAX_ATTEMPTS = 3;

  /** Results of up to this many rows, some tens of megabytes, are kept on the driver. */
  private static final double MAX_ROWS_ON_DRIVER = 1e6;

  private final SparkSession spark;
  private final Settings settings;
  private ProblemSummary summary;
  private final List<ScenarioResult> outcomes = new ArrayList<>();
  private final List<StoredReports<WorkerResultRows>> slices = new ArrayList<>();

  private DataFrameRun(SparkSession spark, ProblemSummary summary, Settings settings) {
    this.spark = spark;
    this.settings = settings;
    this.summary = summary;
  }

  /** Starts again only after a loss that the engine cannot repair. */
  public static DataFrameRun run(
      SparkSession spark,
      Map<Table, Dataset<Row>> frames,
      Settings settings,
      boolean maximise,
      int horizon,
      int shift) {
    if (maximise) {
      MaximisedTables.requireGeneral(frames.keySet());
    }
    for (int attempt = 1; ; attempt++) {
      try (SparkEngine engine = SparkEngine.in(spark.sparkContext(), LOG::warn);
          LoadedProblem loaded =
              ProblemLoader.load(
                  read(spark, engine, frames, maximise),
                  Set.copyOf(frames.keySet()),
                  maximise,
                  horizon,
                  shift)) {
        DataFrameRun solve = new DataFrameRun(spark, loaded.summary(), settings);
        solve.solve(engine, loaded);
        return solve;
      } catch (WorkersLostException e) {
        if (attempt == MAX_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  private static Workers<LoaderState> read(
      SparkSession spark, SparkEngine engine, Map<Table, Dataset<Row>> frames, boolean maximise) {
    FrameRows headers = new FrameRows();
    List<FrameReader> readers = new ArrayList<>();
    frames.forEach(
        (table, frame) ->
            readers.add(
                new FrameReader(
                    table, FrameHeader.match(table, List.of(frame.columns()), headers))));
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
        mailbox -> {
          LoaderState intake = new LoaderState();
          if (mailbox.self() == 0) {
            headers.replay(intake);
          }
          RowBatchSink sink = maximise ? MaximisedTables.negating(intake) : intake;
          mailbox.received(FrameRows.class).forEach(reading -> reading.replay(sink));
          return intake;
        });
  }

  private void solve(SparkEngine engine, LoadedProblem loaded) {
    int scenarios = summary.scenarios().size();
    long start = System.nanoTime();
    try (SolverSession session = SolverSession.open(engine, loaded, settings)) {

      for (int from = 0, to; from < scenarios; from = to) {
        to = from + Math.min(session.sliceSize(), scenarios - from);
        double left = Math.max(0, settings.timeLimit() - (System.nanoTime() - start) / 1e9);
        outcomes.addAll(session.solve(from, to, left, check -> {}));
        slices.add(store(session));
      }
      summary = summary.withMoreWarnings(session.warnings());
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private StoredReports<WorkerResultRows> store(SolverSession session) {
    ProblemSummary known = summary;
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    double rows =
        (double) known.scenarios().size() * known.steps() * (known.variables() + known.rows());
    return session.collect(
        (worker, problem, answers) -> WorkerResultRows.of(known, problem, answers),
        new SolverSession.Destination<WorkerResultRows, StoredReports<WorkerResultRows>>() {
          @Override
          public <S extends SizedState> StoredReports<WorkerResultRows> take(
              Workers<S> workers, Task.Report<S, WorkerResultRows> task) {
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
    for (String name : ResultColumns.COLUMNS) {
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
    for (ScenarioResult outcome : outcomes) {
      Stream<Object> cells = Stream.of(ResultColumns.cells(summary, outcome));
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
    List<Column> columns = ResultRows.columns(table, summary, settings);
    JavaRDD<WorkerResultRows> all =
        slices.stream().map(StoredReports::reports).reduce(JavaRDD::union).orElseThrow();
    return spark.createDataFrame(
        all.flatMap(answers -> answers.rows(table, columns)), WorkerResultRows.schema(columns));
  }

  @Override
  public void close() {
    slices.forEach(StoredReports::close);
    slices.clear();
  }
}
