package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleIterator;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * Presolves and scales the loaded scenario on the workers. Each presolves its own rows. The owner
 * of a shared row then hears the range of the others' terms, and tells them whether the row stays.
 */
public final class ScaledProblemBuilder implements SizedState {
  private static final long serialVersionUID = 1;

  /** The problem that a method wants solved, from the loaded scenario. */
  @FunctionalInterface
  public interface ProblemSource extends Serializable {
    ExpandedProblem of(CommonWorkerState worker);
  }

  /**
   * A {@link RowActivity} for each ghost that the receiver owns, and then for each proxy of its
   * pieces.
   */
  private record GhostActivities(double[] numbers) implements Serializable {}

  /** For each of those, whether it stays. A piece stays with any of its rows. */
  private record RowsThatStay(boolean[] stays) implements Serializable {}

  private final CommonWorkerState worker;
  private final Holder<ScaledProblem> scaled = new Holder<>();

  /**
   * The own rows that stay.
   *
   * @param fixed the sum of each one's fixed terms
   * @param exports by partition, those among them that it holds. It keeps one in which only fixed
   *     terms are left, as postsolve needs the multiplier.
   * @param pieces by partition, the pieces of its variables that stay
   */
  private record OwnRows(IntArrayList rows, DoubleArrayList fixed, int[][] exports, int[][] pieces)
      implements Serializable {}

  /** What the problem was built from, if it may serve again. */
  private record Origin(int scenario, ScenarioOverrides overrides, int revision)
      implements Serializable {}

  private @Nullable Origin origin;

  public ScaledProblemBuilder(CommonWorkerState worker) {
    this.worker = worker;
  }

  public ScaledProblem problem() {
    return scaled.get();
  }

  /** Marks the problem as that of the loaded scenario, as written. */
  public void keep() {
    origin =
        new Origin(worker.scenarios().scenario(0), worker.overrides(), worker.matrix().revision());
  }

  /** True where that problem is still here, and its scenario is loaded and unchanged. */
  @SuppressWarnings("ReferenceEquality") // Overrides are replaced, never changed.
  public boolean isKept() {
    return origin != null
        && origin.scenario == worker.scenarios().scenario(0)
        && origin.overrides == worker.overrides()
        && origin.revision == worker.matrix().revision();
  }

  /**
   * A held row's problem-wide number, which for a proxy is its piece's. The row of a soft bound is
   * its worker's alone.
   */
  long rowId(int row, int self) {
    GhostRouting routes = problem().routes;
    if (row >= routes.firstProxy()) {
      return routes.pieces().idOfProxy(row - routes.firstProxy(), self);
    }
    int steps = worker.problem().steps();
    int cell = problem().rowOrigin(row);
    return cell < worker.problem().rows().count() * steps
        ? (long) worker.boundary().id()[cell / steps] * steps + cell % steps
        : Long.MAX_VALUE - cell;
  }

  /** The rows at each step that are ghosts or proxies from one partition. */
  private int[] rowsFrom(int owner) {
    GhostRouting routes = worker.problem().routes();
    int steps = worker.problem().steps();
    return IntStream.concat(
            IntStream.range(
                routes.ghostStart()[owner] * steps, routes.ghostStart()[owner + 1] * steps),
            IntStream.range(routes.firstProxy(owner) * steps, routes.firstProxy(owner + 1) * steps))
        .toArray();
  }

  /** Adds the work to a job. */
  public static void build(Job<ScaledProblemBuilder> job, ProblemSource source) {
    WorkerValue<Presolve> reduced =
        job.make((builder, mailbox) -> builder.presolve(source, mailbox));
    WorkerValue<OwnRows> own =
        job.exchange()
            .make((builder, mailbox) -> builder.chooseOwnRows(reduced.get(mailbox), mailbox));
    WorkerValue<RuizScaling> scaling =
        job.exchange()
            .make(
                (builder, mailbox) ->
                    new RuizScaling(
                        builder.compact(reduced.take(mailbox), own.take(mailbox), mailbox)));
    RuizScaling.compute(job.select(scaling));
    job.then((builder, mailbox) -> scaling.take(mailbox).apply());
  }

  private Presolve presolve(ProblemSource source, Mailbox mailbox) {
    scaled.clear();
    origin = null;
    Presolve reduced = new Presolve(source.of(worker));
    RowActivity activity = new RowActivity();
    for (int q = 0; q < mailbox.workers(); q++) {
      DoubleArrayList numbers = new DoubleArrayList();
      for (int row : rowsFrom(q)) {
        activity.measure(reduced, row).writeTo(numbers);
      }
      if (!numbers.isEmpty()) {
        mailbox.send(q, new GhostActivities(numbers.toDoubleArray()));
      }
    }
    return reduced;
  }

  /** By row, the range of its terms on other partitions; null where it has none. */
  private @Nullable RowActivity[] activitiesElsewhere(ExpandedProblem problem, Mailbox mailbox) {
    @Nullable RowActivity[] elsewhere = new RowActivity[problem.rows()];
    IntFunction<RowActivity> of =
        row -> {
          RowActivity sum = Objects.requireNonNullElseGet(elsewhere[row], RowActivity::new);
          elsewhere[row] = sum;
          return sum;
        };
    RowActivity part = new RowActivity();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof GhostActivities activities) {
        DoubleIterator numbers = DoubleArrayList.wrap(activities.numbers).iterator();
        for (int row :
            worker.problem().routes().exportedCells(message.from(), worker.problem().steps())) {
          of.apply(row).add(1, part.readFrom(numbers));
        }
        List<RowActivity> ofProxies = new ArrayList<>();
        while (numbers.hasNext()) {
          ofProxies.add(new RowActivity().readFrom(numbers));
        }
        problem.pieces.forEachEntry(
            message.from(), (piece, row, value) -> of.apply(row).add(value, ofProxies.get(piece)));
      }
    }
    return elsewhere;
  }

  private OwnRows chooseOwnRows(Presolve reduced, Mailbox mailbox) {
    ExpandedProblem problem = reduced.problem;
    @Nullable RowActivity[] elsewhere = activitiesElsewhere(problem, mailbox);
    OwnRows own =
        new OwnRows(
            new IntArrayList(),
            new DoubleArrayList(),
            new int[mailbox.workers()][],
            new int[mailbox.workers()][]);
    int[] number = new int[problem.rows()];
    Arrays.fill(number, -1);
    RowActivity activity = new RowActivity();
    for (int row = 0; row < number.length; row++) {
      if (problem.isOwn(row) && !reduced.removedRow[row]) {
        activity.measure(reduced, row);
        RowActivity more = elsewhere[row];
        if (more != null) {
          activity.add(1, more);
        }
        if (!activity.isRedundant(problem.rowLower[row], problem.rowUpper[row])) {
          number[row] = own.rows.size();
          own.rows.add(row);
          own.fixed.add(activity.fixed);
        }
      }
    }
    for (int holder = 0; holder < mailbox.workers(); holder++) {
      int[] exported = worker.problem().routes().exportedCells(holder, worker.problem().steps());
      int firstPiece = problem.pieces.pieceStart()[holder];
      int endPiece = problem.pieces.pieceStart()[holder + 1];
      boolean[] stays = new boolean[exported.length + endPiece - firstPiece];
      IntStream.range(0, exported.length).forEach(k -> stays[k] = number[exported[k]] >= 0);
      problem.pieces.forEachEntry(
          holder, (piece, row, value) -> stays[exported.length + piece] |= number[row] >= 0);
      own.exports[holder] =
          Arrays.stream(exported).map(row -> number[row]).filter(row -> row >= 0).toArray();
      own.pieces[holder] =
          IntStream.range(firstPiece, endPiece)
              .filter(piece -> stays[exported.length + piece - firstPiece])
              .toArray();
      if (stays.length > 0) {
        mailbox.send(holder, new RowsThatStay(stays));
      }
    }
    return own;
  }

  private ScaledProblem compact(Presolve reduced, OwnRows own, Mailbox mailbox) {
    ExpandedProblem whole = reduced.problem;
    int[] pieceStart = new int[mailbox.workers() + 1];
    Arrays.setAll(pieceStart, next -> next == 0 ? 0 : own.pieces[next - 1].length);
    SparseMatrix pieces =
        whole
            .pieces
            .columns()
            .submatrix(
                Stream.of(own.pieces).flatMapToInt(Arrays::stream).toArray(),
                own.rows.toIntArray(),
                whole.rows());
    IntArrayList rows = own.rows;
    IntArrayList proxies = new IntArrayList();
    int[] ghostStart = new int[mailbox.workers() + 1];
    int[] proxyStart = new int[ghostStart.length];
    ghostStart[0] = rows.size();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof RowsThatStay answer) {
        int[] asked = rowsFrom(message.from());
        for (int k = 0; k < asked.length; k++) {
          if (answer.stays[k]) {
            (asked[k] < whole.firstProxy ? rows : proxies).add(asked[k]);
            (asked[k] < whole.firstProxy ? ghostStart : proxyStart)[message.from() + 1]++;
          }
        }
      }
    }
    rows.addAll(proxies);
    Stream.of(ghostStart, pieceStart, proxyStart).forEach(PrimitiveArrays::prefixSum);
    return scaled.set(
        new ScaledProblem(
            reduced,
            rows.toIntArray(),
            own.fixed.toDoubleArray(),
            new GhostRouting(
                own.exports, ghostStart, new ColumnPieces(pieces, pieceStart, proxyStart))));
  }

  @Override
  public long bytes() {
    return scaled.bytes();
  }
}
