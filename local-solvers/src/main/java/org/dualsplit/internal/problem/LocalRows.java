package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The constraints that one partition holds: its {@code own} rows, then private copies of the budget
 * rows of replicated subsystems, then from {@code firstGhost} the ghosts, which are the other rows
 * that its variables touch, and last the proxies of {@link ColumnPieces}. A control problem's rows
 * are those of {@link VariableRole}.
 *
 * @param subsystem the problem-wide id of the subsystem that the row belongs to; own rows of one
 *     subsystem are adjacent
 * @param kind {@link #GATHERED}, {@link #SUMMED} or {@link #BUDGET}, the same on every partition
 * @param equality true where lower equals upper in every scenario
 * @param penalty positive where the bounds are soft, else 0
 * @param defined by own row of a control problem, the home variable that it defines, or −1; else
 *     empty
 */
public record LocalRows(
    int own,
    int firstGhost,
    PackedNames names,
    long[] subsystem,
    byte[] kind,
    boolean[] equality,
    double[] lower,
    double[] upper,
    double[] penalty,
    int[] defined)
    implements Serializable {

  /** The owner holds every variable of the row, at home or as a replica. */
  public static final byte GATHERED = 0;

  /**
   * Too wide to gather, or has a shared variable from elsewhere: each partition sends the owner the
   * sum over its home variables.
   */
  public static final byte SUMMED = 1;

  /**
   * A hard row within one subsystem of a general problem, owned by that subsystem's home. Its
   * variables are in no other budget row and have no log or cross term.
   */
  public static final byte BUDGET = 2;

  /** Rows that define no variable. */
  public LocalRows(
      int own,
      int firstGhost,
      PackedNames names,
      long[] subsystem,
      byte[] kind,
      boolean[] equality,
      double[] lower,
      double[] upper,
      double[] penalty) {
    this(own, firstGhost, names, subsystem, kind, equality, lower, upper, penalty, new int[0]);
  }

  public int count() {
    return kind.length;
  }

  /** Some of the rows, as ghosts for another partition. */
  public LocalRows select(int[] rows) {
    boolean[] equal = new boolean[rows.length];
    IntStream.range(0, rows.length).forEach(k -> equal[k] = equality[rows[k]]);
    return new LocalRows(
        0,
        0,
        PackedNamesBuilder.select(names, rows),
        PrimitiveArrays.select(subsystem, rows),
        PrimitiveArrays.select(kind, rows),
        equal,
        PrimitiveArrays.select(lower, rows),
        PrimitiveArrays.select(upper, rows),
        PrimitiveArrays.select(penalty, rows));
  }

  /** These rows, followed by more ghosts. */
  public LocalRows withGhosts(List<LocalRows> ghosts) {
    List<LocalRows> pieces = Stream.concat(Stream.of(this), ghosts.stream()).toList();
    int size = pieces.stream().mapToInt(LocalRows::count).sum();
    LocalRows all =
        new LocalRows(
            own,
            firstGhost,
            PackedNamesBuilder.concat(pieces.stream().map(LocalRows::names).toList()),
            new long[size],
            new byte[size],
            new boolean[size],
            new double[size],
            new double[size],
            new double[size],
            defined);
    int at = 0;
    for (LocalRows piece : pieces) {
      for (Function<LocalRows, Object> array :
          List.<Function<LocalRows, Object>>of(
              LocalRows::subsystem,
              LocalRows::kind,
              LocalRows::equality,
              LocalRows::lower,
              LocalRows::upper,
              LocalRows::penalty)) {
        System.arraycopy(array.apply(piece), 0, array.apply(all), at, piece.count());
      }
      at += piece.count();
    }
    return all;
  }
}
