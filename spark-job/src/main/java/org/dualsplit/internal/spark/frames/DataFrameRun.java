package org.dualsplit.internal.spark.frames;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.prepare.keyed.KeyedProblems;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LoopSummary;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.solve.Answers;
import org.dualsplit.internal.solve.ClosedLoop;
import org.dualsplit.internal.solve.KeyedSolver;
import org.dualsplit.internal.spark.engine.SparkEngine;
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

  private final FrameTables tables;
  private final Settings settings;
  private final ResultSchema schema;
  private final ResultFrames stored;
  private final List<String> warnings;

  private DataFrameRun(
      FrameTables tables,
      Settings settings,
      ResultSchema schema,
      ResultFrames stored,
      List<String> warnings) {
    this.tables = tables;
    this.settings = settings;
    this.schema = schema;
    this.stored = stored;
    this.warnings = warnings;
  }

  /** Starts again only after a loss that the engine cannot repair. */
  public static DataFrameRun run(
      SparkSession spark,
      Map<Table, Dataset<Row>> frames,
      Settings settings,
      Formulation formulation) {
    Map<Table, Dataset<Row>> read = new EnumMap<>(frames);
    read.keySet()
        .removeIf(table -> !table.isResult() && !formulation.inputTables().contains(table));
    FrameTables tables = new FrameTables(spark, read, formulation);
    for (int attempt = 1; ; attempt++) {
      try (SparkEngine engine = SparkEngine.in(spark.sparkContext(), LOG::warn)) {
        return formulation.keys().isEmpty() || formulation.simulatedSteps() > 0
            ? solveWhole(engine, tables, settings)
            : solveByKey(engine, tables, settings);
      } catch (WorkersLostException e) {
        if (attempt == MAX_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  private static DataFrameRun solveWhole(
      SparkEngine engine, FrameTables tables, Settings settings) {
    try (LoadedProblem loaded = ProblemLoader.load(engine, tables, tables.formulation())) {
      ProblemSummary summary = loaded.summary();
      int steps = tables.formulation().simulatedSteps();
      double rows =
          (double) summary.scenarios().size()
              * Math.max(steps, summary.steps())
              * (summary.variables() + summary.rows());
      ResultFrames stored = new ResultFrames(tables.spark(), rows <= MAX_ROWS_ON_DRIVER);
      long start = System.nanoTime();
      try (SolverSession session =
          SolverSession.open(engine, loaded, steps > 0 ? ClosedLoop.fitting(settings) : settings)) {
        DoubleSupplier secondsLeft = () -> settings.timeLimit() - (System.nanoTime() - start) / 1e9;
        if (steps == 0) {
          stored.store(
              ResultRows.results(
                  summary,
                  Answers.solveAll(
                      session, summary, secondsLeft.getAsDouble(), stored, check -> {})));
        } else {
          ClosedLoop loop =
              new ClosedLoop(
                  session,
                  summary,
                  LoopSummary.start(summary.scenarios().size()),
                  (worker, problem) -> Map.of());
          while (loop.steps() < steps) {
            loop.step(secondsLeft.getAsDouble());
            if (loop.shouldStore() || loop.steps() == steps) {
              loop.store(stored);
            }
          }
        }
        return new DataFrameRun(
            tables,
            settings,
            summary.schema(),
            stored,
            summary.withMoreWarnings(session.warnings()).warnings());
      } catch (RuntimeException | Error e) {
        stored.close();
        throw e;
      }
    }
  }

  private static DataFrameRun solveByKey(
      SparkEngine engine, FrameTables tables, Settings settings) {
    long start = System.nanoTime();
    ResultFrames stored = new ResultFrames(tables.spark(), false);
    try (KeyedProblems problems =
        KeyedProblems.group(
            engine, tables, tables.formulation(), KeyedSolver.workers(engine, settings), null)) {
      KeyedSolver solver = new KeyedSolver(engine, problems, tables.formulation(), settings);
      for (int slice = 0; slice < problems.slices(); slice++) {
        solver.solve(slice, settings.timeLimit() - (System.nanoTime() - start) / 1e9, stored);
      }
      return new DataFrameRun(tables, settings, problems.schema(), stored, problems.warnings());
    } catch (RuntimeException | Error e) {
      stored.close();
      throw e;
    }
  }

  public List<String> warnings() {
    return warnings;
  }

  /** A table of the result. One that these options do not make has no rows. */
  public Dataset<Row> table(Table table) {
    boolean ofDriver =
        schema.keys().isEmpty() && (table == Table.RESULTS || table == Table.SCENARIO_COSTS);
    return stored.frame(table, schema.fields(table, settings), tables.nameType(table), !ofDriver);
  }

  @Override
  public void close() {
    stored.close();
  }
}
