package org.dualsplit.internal.primal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Routes;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.part.Boundary;
import org.dualsplit.internal.part.Coupling;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scenarios;
import org.dualsplit.internal.table.Names;
import org.jspecify.annotations.Nullable;

/**
 * The rows that get a dual variable, as a local problem of their own. They are the problem's rows
 * less those that the primal step enforces, with a row added for each variable whose bounds it does
 * not enforce.
 *
 * @param origin by row: the problem's row, or −1 − j for the bounds of variable j
 * @param kept by row of the problem: the primal step enforces it
 */
public record DualRows(
    Share share, Coupling coupling, int[] origin, boolean[] kept, boolean unchanged)
    implements Resident {

  /** Splitting 2: bounds and budget rows stay in the primal step. */
  public static DualRows keepingBounds(Part part) {
    Rows rows = part.share().rows();
    boolean[] kept = new boolean[rows.count()];
    for (int row = 0; row < kept.length; row++) {
      kept[row] = rows.kind()[row] == Rows.BUDGET;
    }
    return of(part, kept, new int[0], false);
  }

  /** Splitting 1: the equalities within this partition stay in the primal step. */
  public static DualRows keepingEqualities(Part part) {
    Rows rows = part.share().rows();
    Boundary boundary = part.boundary();
    boolean[] kept = new boolean[rows.count()];
    for (int row = 0; row < rows.own(); row++) {
      kept[row] =
          rows.equality()[row]
              && rows.penalty()[row] == 0
              && boundary.touched()[row]
              && !boundary.shared()[row];
    }
    return of(part, kept, bounded(part, j -> true), true);
  }

  /** Under splitting 1, whether the scenarios now bound a variable that has no row here. */
  public boolean missesBounds(Part part) {
    int[] bounded = bounded(part, j -> true);
    for (int i = 0; i < bounded.length; i++) {
      if (i == origin.length || origin[i] != -1 - bounded[i]) {
        return true;
      }
    }
    return false;
  }

  /** Every row, with soft bounds as soft rows, over home variables alone. */
  public static DualRows withSoftBounds(Part part) {
    double[] penalty = part.share().variables().penalty();
    return of(
        part, new boolean[part.share().rows().count()], bounded(part, j -> penalty[j] > 0), true);
  }

  private static int[] bounded(Part part, IntPredicate chosen) {
    Variables variables = part.share().variables();
    Overrides overrides = part.overrides();
    boolean[] changed = new boolean[variables.count()];
    for (int e = 0; e < overrides.field().length; e++) {
      if (overrides.field()[e] == Overrides.Field.LOWER.ordinal()
          || overrides.field()[e] == Overrides.Field.UPPER.ordinal()) {
        changed[overrides.target()[e]] = true;
      }
    }
    return IntStream.range(0, variables.home())
        .filter(
            j ->
                changed[j]
                    || Double.isFinite(variables.lower()[j])
                    || Double.isFinite(variables.upper()[j]))
        .filter(chosen)
        .toArray();
  }

  private static DualRows of(Part part, boolean[] kept, int[] bounded, boolean homeOnly) {
    Share whole = part.share();
    Rows rows = whole.rows();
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
    if (bounded.length == 0
        && (alone || !homeOnly)
        && IntStream.range(0, kept.length).noneMatch(row -> kept[row])) {
      return new DualRows(whole, part.coupling(), origin, kept, true);
    }
    int[] before = new int[rows.count() + 1];
    before[0] = bounded.length;
    for (int row = 0; row < rows.count(); row++) {
      before[row + 1] = before[row] + (!kept[row] || exported[row] ? 1 : 0);
    }
    int columns = homeOnly ? whole.variables().home() : whole.variables().count();
    IntUnaryOperator renumber = row -> kept[row] ? -1 : before[row];
    Routes routes =
        new Routes(
            Arrays.stream(whole.routes().exports())
                .map(list -> Arrays.stream(list).map(row -> before[row]).toArray())
                .toArray(int[][]::new),
            Arrays.stream(whole.routes().ghostStart()).map(row -> before[row]).toArray());
    Share share =
        new Share(
            whole.steps(),
            whole.variables(),
            rows(
                whole,
                origin,
                kept,
                before,
                row -> homeOnly && (exported[row] || row >= rows.firstGhost())),
            withIdentity(whole.current().select(0, columns, renumber), bounded),
            whole.lagged().select(0, columns, renumber),
            whole.cross(),
            routes,
            whole.overrides(),
            Map.of());
    return new DualRows(share, new Coupling(share, part.kernels()), origin, kept, false);
  }

  private static Rows rows(
      Share whole, int[] origin, boolean[] kept, int[] before, IntPredicate summed) {
    Rows old = whole.rows();
    Variables variables = whole.variables();
    int count = origin.length;
    Rows rows =
        new Rows(
            before[old.own()],
            before[old.firstGhost()],
            Names.of(List.of()),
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
          row >= 0 && (summed.test(row) || old.kind()[row] == Rows.SUMMED)
              ? Rows.SUMMED
              : Rows.GATHERED;
      rows.equality()[i] = row >= 0 && old.equality()[row] && !kept[row];
      rows.lower()[i] = row < 0 ? variables.lower()[-1 - row] : old.lower()[row];
      rows.upper()[i] = row < 0 ? variables.upper()[-1 - row] : old.upper()[row];
      rows.penalty()[i] = row < 0 ? variables.penalty()[-1 - row] : old.penalty()[row];
    }
    return rows;
  }

  /** Gives the i-th bounded variable a 1 in row i. */
  private static Sparse withIdentity(Sparse columns, int[] bounded) {
    if (bounded.length == 0) {
      return columns;
    }
    int entries = columns.entries() + bounded.length;
    Sparse out = new Sparse(new int[columns.lines() + 1], new int[entries], new double[entries]);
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

  /** The problem's boundary, renumbered for these rows. */
  public Boundary boundary(Boundary whole) {
    Boundary boundary =
        new Boundary(
            new boolean[origin.length], new boolean[origin.length], new double[origin.length]);
    for (int i = 0; i < origin.length; i++) {
      boundary.touched()[i] = origin[i] < 0 || whole.touched()[origin[i]];
      boundary.shared()[i] = origin[i] >= 0 && whole.shared()[origin[i]];
      boundary.id()[i] = origin[i] < 0 ? -1 : whole.id()[origin[i]];
    }
    return boundary;
  }

  /** The own rows over all steps. */
  public int own() {
    return share.rows().own() * share.steps();
  }

  /** The rows held over all steps. */
  public int held() {
    return share.rows().count() * share.steps();
  }

  /** True for a hard equality, whose dual is free and whose part of the dual function is smooth. */
  public boolean isPlain(int row) {
    return share.rows().equality()[row] && share.rows().penalty()[row] == 0;
  }

  /** A panel over these rows, from those over the problem's rows and variables. */
  public double[] gather(
      Part part, double[] ofRows, double @Nullable [] ofVariables, double ofKept) {
    if (unchanged) {
      return ofRows;
    }
    int width = share.steps() * part.lanes();
    double[] panel = part.panels().allocate(held());
    for (int i = 0; i < share.rows().own(); i++) {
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

  public double[] lower(Part part) {
    Scenarios data = part.scenarios();
    return gather(part, data.rowLower, data.lower, Double.NEGATIVE_INFINITY);
  }

  public double[] upper(Part part) {
    Scenarios data = part.scenarios();
    return gather(part, data.rowUpper, data.upper, Double.POSITIVE_INFINITY);
  }

  /** Copies the duals of these rows to the problem's rows that are not kept. */
  public void scatter(double[] duals, double[] out, int lanes) {
    int width = share.steps() * lanes;
    for (int i = 0; i < share.rows().own(); i++) {
      if (origin[i] >= 0 && !kept[origin[i]]) {
        System.arraycopy(duals, i * width, out, origin[i] * width, width);
      }
    }
  }

  @Override
  public long bytes() {
    return unchanged ? 0 : coupling.bytes() + share.current().bytes() + share.lagged().bytes();
  }
}
