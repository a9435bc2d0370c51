package org.dualsplit.internal.problem;

import java.io.Serializable;
import org.dualsplit.internal.problem.table.PackedNames;

/**
 * The constraints that one partition holds: its {@code own} rows, then private copies of the budget
 * rows of replicated subsystems, then from {@code firstGhost} the ghosts, which are the other rows
 * that its variables touch. A control problem's rows are those of {@link VariableRole}.
 *
 * @param subsystem the problem-wide id of the subsystem that the row belongs to; own rows of one
 *     subsystem are adjacent
 * @param kind {@link #GATHERED}, {@link #SUMMED} or {@link #BUDGET}, the same on every partition
 * @param equality true where lower equals upper in every scenario
 * @param penalty positive where the bounds are soft, else 0
 * @param defined by own row of a control problem, the home variable that it defines; else empty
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
}
