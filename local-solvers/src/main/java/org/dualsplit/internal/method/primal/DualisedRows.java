package org.dualsplit.internal.method.primal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ConstraintMatrix;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.PartitionBoundary;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * The rows that get a dual variable, as a local problem of their own. They are the problem's rows
 * less those that the primal step enforces, with a row added for each variable whose bounds it does
 * not enforce.
 *
 * @param origin by row: the problem's row, or −1 − j for the bounds of variable j
 * @param kept by row of the problem: the primal step enforces it
 */
public record DualisedRows(
    LocalProblem problem, ConstraintMatrix matrix, int[] origin, boolean[] kept, boolean unchanged)
    implements SizedState {

  /** Splitting 2: bounds and budget rows stay in the primal step. */
  public static DualisedRows keepingBounds(CommonWorkerState worker) {
    LocalRows rows = worker.problem().rows();
    boolean[] kept = new boolean[rows.count()];
    for (int row = 0; row < kept.length; row++) {
      kept[row] = rows.kind()[row] == LocalRows.BUDGET;
    }
    return of(worker, kept, new int[0], false);
  }

  /** Splitting 1: the equalities within this partition stay in the primal step. */
  public static DualisedRows keepingEqualities(CommonWorkerState worker) {
    LocalRows rows = worker.problem().rows();
    PartitionBoundary boundary = worker.boundary();
    boolean[] kept = new boolean[rows.count()];
    for (int row = 0; row < rows.own(); row++) {
      kept[row] =
          rows.equality()[row]
              && rows.penalty()[row] == 0
              && boundary.touched()[row]
              && !boundary.shared()[row];
    }
    return of(worker, kept, bounded(worker), true);
  }

  /** Under splitting 1, whether the scenarios now bound a variable that has no row here. */
  public boolean missesBounds(CommonWorkerState worker) {
    int[] bounded = bounded(worker);
    for (int i = 0; i < bounded.length; i++) {
      if (i == origin.length || origin[i] != -1 - bounded[i]) {
        return true;
      }
    }
    return false;
  }

  private static int[] bounded(CommonWorkerState worker) {
    LocalVariables variables = worker.problem().variables();
    ScenarioOverrides overrides = worker.overrides();
    boolean[] changed = new boolean[variables.count()];
    for (int e = 0; e < overrides.field().length; e++) {
      if (isBound(overrides.field()[e])) {
        changed[overrides.target()[e]] = true;
      }
    }
    ScenarioOverrides.StepOverrides single = overrides.steps();
    for (int e = 0; e < single.field().length; e++) {
      if (isBound(single.field()[e])) {
        changed[single.cell()[e] / worker.problem().steps()] = true;
      }
    }
    return IntStream.range(0, variables.home())
        .filter(
            j ->
                changed[j]
                    || Double.isFinite(variables.lower()[j])
                    || Double.isFinite(variables.upper()[j]))
        .toArray();
  }

  private static boolean isBound(byte field) {
    return field == ScenarioOverrides.Field.LOWER.ordinal()
        || field == ScenarioOverrides.Field.UPPER.ordinal();
  }

  private static DualisedRows of(
      CommonWorkerState worker, boolean[] kept, int[] bounded, boolean homeOnly) {
    LocalProblem whole = worker.problem();
    LocalRows rows = whole.rows();
    boolean[] exported = new boolean[rows.count()];
    Arrays.stream(whole.routes().exports())
        .flatMapToInt(Arrays::stream)
        .forEach(row -> exported[row] = true);
    // A kept row that a neighbour holds as a ghost stays, empty and free, so that routes still
    // match.
    int[] origin =
        IntStream.concat(
                Arrays.stream(bounded).map(j -> -1 - j),
                IntStream.range(0, rows.count()).filter(row -> !kept[row] || exported[row]))
            .toArray();
    boolean alone = whole.routes().exports().length == 1;
    boolean sameRows =
        bounded.length == 0 && IntStream.range(0, kept.length).noneMatch(row -> kept[row]);
    if (sameRows && (alone || !homeOnly)) {
      return new DualisedRows(whole, worker.matrix(), origin, kept, true);
    }
    int[] before = new int[rows.count() + 1];
    before[0] = bounded.length;
    for (int row = 0; row < rows.count(); row++) {
      before[row + 1] = before[row] + (!kept[row] || exported[row] ? 1 : 0);
    }
    int columns = homeOnly ? whole.variables().home() : whole.variables().count();
    IntUnaryOperator renumber = row -> kept[row] ? -1 : before[row];
    GhostRouting routes =
        new GhostRouting(
            Arrays.stream(whole.routes().exports())
                .map(list -> Arrays.stream(list).map(row -> before[row]).toArray())
                .toArray(int[][]::new),
            Arrays.stream(whole.routes().ghostStart()).map(row -> before[row]).toArray(),
            whole.routes().pieces().overSteps(1, renumber));
    LocalProblem problem =
        new LocalProblem(
            whole.steps(),
            whole.variables(),
            rows(
                whole,
                origin,
                kept,
                before,
                row -> homeOnly && (exported[row] || row >= rows.firstGhost())),
            sameRows
                ? firstColumns(whole.current(), columns)
                : withIdentity(whole.current().select(0, columns, renumber), bounded),
            whole.lagged().select(0, columns, renumber),
            whole.cross(),
            routes,
            whole.overrides(),
            Map.of(),
            ResultLabels.NONE);
    return new DualisedRows(problem, worker.matrix().derive(problem), origin, kept, false);
  }

  private static LocalRows rows(
      LocalProblem whole, int[] origin, boolean[] kept, int[] before, IntPredicate summed) {
    LocalRows old = whole.rows();
    LocalVariables variables = whole.variables();
    int count = origin.length;
    LocalRows rows =
        new LocalRows(
            before[old.own()],
            before[old.firstGhost()],
            PackedNames.of(List.of()),
            new long[count],
            new byte[count],
            new boolean[count],
            new double[count],
            new double[count],
            new double[count]);
    for (int i = 0; i < count; i++) {
      int row = origin[i];
      rows.subsystem()[i] = row < 0 ? variables.subsystem()[-1 - row] : old.subsystem()[row];
      rows.kind()[i] =
          row >= 0 && (summed.test(row) || old.kind()[row] == LocalRows.SUMMED)
              ? LocalRows.SUMMED
              : LocalRows.GATHERED;
      rows.equality()[i] = row >= 0 && old.equality()[row] && !kept[row];
      rows.lower()[i] = row < 0 ? variables.lower()[-1 - row] : old.lower()[row];
      rows.upper()[i] = row < 0 ? variables.upper()[-1 - row] : old.upper()[row];
      rows.penalty()[i] = row < 0 ? variables.penalty()[-1 - row] : old.penalty()[row];
    }
    return rows;
  }

  /** Empties the later columns. The result shares the entries' arrays. */
  private static SparseMatrix firstColumns(SparseMatrix matrix, int columns) {
    int[] start = matrix.start().clone();
    Arrays.fill(start, columns, start.length, start[columns]);
    return new SparseMatrix(start, matrix.index(), matrix.value());
  }

  /** Gives the i-th bounded variable a 1 in row i. */
  private static SparseMatrix withIdentity(SparseMatrix columns, int[] bounded) {
    if (bounded.length == 0) {
      return columns;
    }
    int entries = columns.entries() + bounded.length;
    SparseMatrix out =
        new SparseMatrix(new int[columns.lines() + 1], new int[entries], new double[entries]);
    for (int j = 0, next = 0, at = 0; j < columns.lines(); j++) {
      if (next < bounded.length && bounded[next] == j) {
        out.index()[at] = next++;
        out.value()[at++] = 1;
      }
      System.arraycopy(columns.index(), columns.start()[j], out.index(), at, columns.length(j));
      System.arraycopy(columns.value(), columns.start()[j], out.value(), at, columns.length(j));
      at += columns.length(j);
      out.start()[j + 1] = at;
    }
    return out;
  }

  /** The own rows over all steps. */
  public int own() {
    return problem.rows().own() * problem.steps();
  }

  /** The rows held over all steps. */
  public int held() {
    return problem.rows().count() * problem.steps();
  }

  /** How many of the own rows are hard equalities. */
  public int hardEqualities() {
    return (int) IntStream.range(0, problem().rows().own()).filter(this::isHardEquality).count();
  }

  /** True for a hard equality, whose dual is free and whose part of the dual function is smooth. */
  public boolean isHardEquality(int row) {
    return problem.rows().equality()[row] && problem.rows().penalty()[row] == 0;
  }

  /** A panel over these rows, from those over the problem's rows and variables. */
  public double[] gather(
      CommonWorkerState worker, double[] ofRows, double @Nullable [] ofVariables, double ofKept) {
    if (unchanged) {
      return ofRows;
    }
    int width = problem.steps() * worker.lanes();
    double[] panel = worker.panels().allocate(held());
    for (int i = 0; i < problem.rows().own(); i++) {
      if (origin[i] >= 0 && kept[origin[i]]) {
        Arrays.fill(panel, i * width, (i + 1) * width, ofKept);
      } else if (origin[i] >= 0) {
        System.arraycopy(ofRows, origin[i] * width, panel, i * width, width);
      } else if (ofVariables != null) {
        System.arraycopy(ofVariables, (-1 - origin[i]) * width, panel, i * width, width);
      }
    }
    return panel;
  }

  public double[] lower(CommonWorkerState worker) {
    LoadedScenarios data = worker.scenarios();
    return gather(worker, data.rowLower, data.lower, Double.NEGATIVE_INFINITY);
  }

  public double[] upper(CommonWorkerState worker) {
    LoadedScenarios data = worker.scenarios();
    return gather(worker, data.rowUpper, data.upper, Double.POSITIVE_INFINITY);
  }

  /** Copies the duals of these rows to the problem's rows that are not kept. */
  public void scatter(double[] duals, double[] out, int lanes) {
    int width = problem.steps() * lanes;
    for (int i = 0; i < problem.rows().own(); i++) {
      if (origin[i] >= 0 && !kept[origin[i]]) {
        System.arraycopy(duals, i * width, out, origin[i] * width, width);
      }
    }
  }

  @Override
  public long bytes() {
    return unchanged
        ? 0
        : matrix.bytes()
            + problem.current().bytes()
            + problem.lagged().bytes()
            + problem.routes().pieces().bytes();
  }
}
