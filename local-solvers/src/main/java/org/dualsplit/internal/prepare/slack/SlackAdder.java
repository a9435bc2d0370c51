package org.dualsplit.internal.prepare.slack;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Adds slack variables to a partition, with no exchange:
 *
 * <pre>
 * a row          lower ≤ Σ value·x + below − above ≤ upper
 * a variable     lower ≤ x + below,  x − above ≤ upper   as two new rows, and x is free
 * </pre>
 *
 * New variables follow the home ones, and new rows the own ones. Replicas would need them too, so
 * they are dropped, and every row that is cut is summed. All partitions must do this, or none.
 */
final class SlackAdder {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** Above the ids of the subsystems that exist. */
  private static final long FIRST_ID = 1L << 62;

  /**
   * A new variable. It lets a bound of a row, or of a variable through the new {@code row}, be
   * passed.
   */
  static final class Slack implements Serializable {
    private static final long serialVersionUID = 1;

    final boolean ofRow;
    final int line;
    final boolean isAbove;
    final int row;
    final int variable;
    double linear;
    double quadratic;
    double upper = INFINITY;

    /** Its factor in the total, if that is limited. */
    double weight;

    Slack(boolean ofRow, int line, boolean isAbove, int row, int variable) {
      this.ofRow = ofRow;
      this.line = line;
      this.isAbove = isAbove;
      this.row = row;
      this.variable = variable;
    }
  }

  final List<Slack> slacks = new ArrayList<>();

  private final LocalProblem problem;
  private final LocalVariables variables;
  private final LocalRows rows;
  private final int self;
  private final int home;
  private final List<Slack> withNewRows = new ArrayList<>();

  /** By field and line: some scenario or step changes it. */
  private final Map<Field, BitSet> changed = new EnumMap<>(Field.class);

  private final BitSet loosenedRows = new BitSet();
  private final BitSet loosenedVariables = new BitSet();
  private double limit = Double.NaN;

  SlackAdder(LocalProblem problem, int self) {
    this.problem = problem;
    this.self = self;
    variables = problem.variables();
    rows = problem.rows();
    home = variables.home();
    problem
        .overrides()
        .rewritten(
            problem.steps(),
            (field, line) -> {
              changed.computeIfAbsent(field, unused -> new BitSet()).set(line);
              return -1;
            },
            variable -> false,
            row -> row);
  }

  boolean isChanged(Field field, int line) {
    return changed.getOrDefault(field, new BitSet()).get(line);
  }

  /**
   * Adds a slack for each bound of an own row or home variable that may be finite, and returns
   * those.
   */
  List<Slack> loosen(boolean ofRow, int line) {
    int first = slacks.size();
    (ofRow ? loosenedRows : loosenedVariables).set(line);
    for (boolean isAbove : new boolean[] {false, true}) {
      double[] bounds =
          ofRow
              ? (isAbove ? rows.upper() : rows.lower())
              : isAbove ? variables.upper() : variables.lower();
      if (Double.isFinite(bounds[line]) || isChanged(boundField(ofRow, isAbove), line)) {
        Slack slack =
            new Slack(
                ofRow,
                line,
                isAbove,
                ofRow ? line : rows.own() + withNewRows.size(),
                home + slacks.size());
        slacks.add(slack);
        if (!ofRow) {
          withNewRows.add(slack);
        }
      }
    }
    return List.copyOf(slacks.subList(first, slacks.size()));
  }

  static Field boundField(boolean ofRow, boolean isAbove) {
    return ofRow
        ? (isAbove ? Field.ROW_UPPER : Field.ROW_LOWER)
        : isAbove ? Field.UPPER : Field.LOWER;
  }

  /**
   * Limits the weighted sum of all partitions' slacks over all steps. A row holds for one step, so
   * partition 0 gains a running total: total(t) = total(t − 1) + Σ weight·slack(t), at most the
   * limit.
   */
  void limitTotal(double most) {
    limit = most;
  }

  private int totals(int partition) {
    return Double.isNaN(limit) || partition != 0 ? 0 : 1;
  }

  private int variableCount() {
    return home + slacks.size() + totals(self);
  }

  private int ownCount() {
    return rows.own() + withNewRows.size() + totals(self);
  }

  /** The total's row ends partition 0's own rows, and its ghosts elsewhere. */
  private int totalRow() {
    return self == 0
        ? ownCount() - 1
        : problem.routes().ghostStart()[1] - rows.firstGhost() + ownCount();
  }

  /** Where an own row or a ghost goes. */
  private int moved(int row) {
    int ghost = row - rows.firstGhost() + ownCount();
    return row < rows.own() ? row : ghost + (self > 0 && ghost >= totalRow() ? totals(0) : 0);
  }

  /**
   * A linear penalty that a scenario changes is dropped, as is a penalty of a row that is loosened.
   */
  LocalProblem build() {
    int count = variableCount();
    SparseMatrix current =
        SparseMatrix.of(
            count,
            entries -> {
              copyColumns(problem.current(), entries);
              for (Slack slack : slacks) {
                entries.accept(slack.variable, slack.row, slack.isAbove ? -1 : 1);
                if (!slack.ofRow) {
                  entries.accept(slack.line, slack.row, 1);
                }
                if (totals(0) > 0) {
                  entries.accept(slack.variable, totalRow(), slack.weight);
                }
              }
              IntStream.range(0, totals(self))
                  .forEach(one -> entries.accept(count - 1, totalRow(), -1));
            });
    SparseIndexSorter.sort(current.start(), current.index(), current.value());
    SparseMatrix lagged =
        SparseMatrix.of(
            count,
            entries -> {
              copyColumns(problem.lagged(), entries);
              IntStream.range(0, problem.steps() > 1 ? totals(self) : 0)
                  .forEach(one -> entries.accept(count - 1, totalRow(), 1));
            });
    int[] crossStart = new int[count + 1];
    Arrays.setAll(crossStart, j -> problem.cross().start()[Math.min(j, home)]);
    Map<Integer, PrimalDualPoint> starts = new HashMap<>();
    problem
        .starts()
        .forEach(
            (scenario, point) ->
                starts.put(
                    scenario,
                    new PrimalDualPoint(
                        padded(point.values(), home, count),
                        padded(point.prices(), rows.own(), ownCount()))));
    GhostRouting routes = routes();
    return new LocalProblem(
        problem.steps(),
        newVariables(),
        newRows(routes),
        current,
        lagged,
        new SparseMatrix(crossStart, problem.cross().index(), problem.cross().value()),
        routes,
        overrides(),
        starts,
        problem.labels());
  }

  private void copyColumns(SparseMatrix matrix, SparseMatrix.EntryVisitor entries) {
    for (int j = 0; j < home; j++) {
      for (int e = matrix.start()[j]; e < matrix.start()[j + 1]; e++) {
        entries.accept(j, moved(matrix.index()[e]), matrix.value()[e]);
      }
    }
  }

  private double[] padded(double[] byCell, int kept, int lines) {
    double[] all = PrimitiveArrays.filledDoubles(lines * problem.steps(), Double.NaN);
    System.arraycopy(byCell, 0, all, 0, kept * problem.steps());
    return all;
  }

  private ScenarioOverrides overrides() {
    Map<Long, Integer> rowOfBound = new HashMap<>();
    withNewRows.forEach(
        slack ->
            rowOfBound.put(
                PackedInts.pair(slack.line, boundField(false, slack.isAbove).ordinal()),
                slack.row));
    return problem
        .overrides()
        .rewritten(
            problem.steps(),
            new ScenarioOverrides.ChangeRewrite() {
              @Override
              public int line(Field field, int line) {
                if (!field.isOfRow()) {
                  return line < home
                      ? rowOfBound.getOrDefault(PackedInts.pair(line, field.ordinal()), line)
                      : -1;
                }
                boolean isCopy = line >= rows.own() && line < rows.firstGhost();
                return isCopy
                        || field == Field.ROW_LINEAR_PENALTY
                        || (field == Field.ROW_PENALTY && loosenedRows.get(line))
                    ? -1
                    : moved(line);
              }

              @Override
              public Field field(Field field, int line) {
                return !field.isOfRow()
                        && rowOfBound.containsKey(PackedInts.pair(line, field.ordinal()))
                    ? boundField(true, field == Field.UPPER)
                    : field;
              }
            },
            variable -> variable < home,
            this::moved);
  }

  /** Says that a ghost is loosened by its owner, so that its penalty goes here too. */
  void noteLoosenedGhost(int row) {
    loosenedRows.set(row);
  }

  private String name(Slack slack) {
    return (slack.ofRow ? rows.names() : variables.names()).get(slack.line)
        + (slack.ofRow ? " (row " : " (")
        + (slack.isAbove ? "above)" : "below)");
  }

  private PackedNames extended(PackedNames names, int kept, List<Slack> more) {
    List<String> added =
        Stream.concat(more.stream().map(this::name), Stream.of("(total)").limit(totals(self)))
            .toList();
    return PackedNamesBuilder.concat(
        List.of(
            PackedNamesBuilder.select(names, PrimitiveArrays.range(kept)), PackedNames.of(added)));
  }

  /** A problem may be rewritten twice, so ids follow the line and not the slack's number. */
  private long newSubsystem(int variable) {
    return FIRST_ID + PackedInts.pair(self, variable);
  }

  private LocalVariables newVariables() {
    int count = variableCount();
    UnaryOperator<double[]> kept = old -> Arrays.copyOf(Arrays.copyOf(old, home), count);
    long[] subsystem = new long[count];
    Arrays.setAll(subsystem, j -> j < home ? variables.subsystem()[j] : newSubsystem(j));
    byte[] roles = Arrays.copyOf(variables.roles(), count);
    Arrays.fill(roles, home, count, (byte) VariableRole.AUXILIARY.ordinal());
    LocalVariables all =
        new LocalVariables(
            count,
            extended(variables.names(), home, slacks),
            subsystem,
            kept.apply(variables.quadratic()),
            kept.apply(variables.terminal()),
            kept.apply(variables.reference()),
            kept.apply(variables.linear()),
            kept.apply(variables.constant()),
            kept.apply(variables.log()),
            kept.apply(variables.lower()),
            kept.apply(variables.upper()),
            kept.apply(variables.penalty()),
            kept.apply(variables.initial()),
            roles);
    loosenedVariables.stream()
        .forEach(
            j -> {
              all.lower()[j] = all.log()[j] > 0 ? 0 : -INFINITY;
              all.upper()[j] = INFINITY;
              all.penalty()[j] = 0;
            });
    for (Slack slack : slacks) {
      all.linear()[slack.variable] = slack.linear;
      all.quadratic()[slack.variable] = slack.quadratic;
      all.terminal()[slack.variable] = slack.quadratic;
      all.upper()[slack.variable] = slack.upper;
    }
    Arrays.fill(all.upper(), count - totals(self), count, limit);
    return all;
  }

  private GhostRouting routes() {
    GhostRouting old = problem.routes();
    int[][] exports = old.exports().clone();
    for (int to = 1; totals(self) > 0 && to < exports.length; to++) {
      exports[to] =
          IntStream.concat(Arrays.stream(exports[to]), IntStream.of(totalRow())).toArray();
    }
    int[] ghostStart = new int[old.ghostStart().length];
    Arrays.setAll(
        ghostStart,
        part ->
            old.ghostStart()[part]
                - rows.firstGhost()
                + ownCount()
                + (self > 0 && part > 0 ? totals(0) : 0));
    return new GhostRouting(exports, ghostStart, old.pieces());
  }

  private LocalRows newRows(GhostRouting routes) {
    int own = ownCount();
    int count = routes.heldRows();
    int[] source = new int[count];
    Arrays.fill(source, -1);
    IntStream.concat(
            IntStream.range(0, rows.own()), IntStream.range(rows.firstGhost(), rows.count()))
        .forEach(row -> source[moved(row)] = row);
    PackedNames names =
        PackedNamesBuilder.concat(
            List.of(
                extended(rows.names(), rows.own(), withNewRows),
                PackedNamesBuilder.select(rows.names(), Arrays.copyOfRange(source, own, count))));
    int[] defined =
        Arrays.copyOf(rows.defined(), rows.defined().length + withNewRows.size() == 0 ? 0 : own);
    Arrays.fill(defined, rows.defined().length, defined.length, -1);
    LocalRows all =
        new LocalRows(
            own,
            own,
            names,
            new long[count],
            new byte[count],
            new boolean[count],
            new double[count],
            new double[count],
            new double[count],
            defined);
    for (int row = 0; row < count; row++) {
      int old = source[row];
      all.subsystem()[row] = old < 0 ? FIRST_ID - 1 : rows.subsystem()[old];
      all.kind()[row] =
          row >= own
              ? LocalRows.SUMMED
              : old < 0 || (loosenedRows.get(old) && rows.kind()[old] == LocalRows.BUDGET)
                  ? LocalRows.GATHERED
                  : rows.kind()[old];
      all.equality()[row] = old < 0 || rows.equality()[old];
      all.lower()[row] = old < 0 ? 0 : rows.lower()[old];
      all.upper()[row] = old < 0 ? 0 : rows.upper()[old];
      all.penalty()[row] = old < 0 || loosenedRows.get(old) ? 0 : rows.penalty()[old];
    }
    for (Slack slack : withNewRows) {
      all.subsystem()[slack.row] = newSubsystem(slack.variable);
      all.equality()[slack.row] = false;
      all.lower()[slack.row] = slack.isAbove ? -INFINITY : variables.lower()[slack.line];
      all.upper()[slack.row] = slack.isAbove ? variables.upper()[slack.line] : INFINITY;
      defined[slack.row] = slack.variable;
    }
    Stream.of(routes.exports())
        .flatMapToInt(Arrays::stream)
        .forEach(row -> all.kind()[row] = LocalRows.SUMMED);
    return all;
  }
}
