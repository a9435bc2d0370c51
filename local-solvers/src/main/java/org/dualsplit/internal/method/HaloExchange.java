package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.runtime.Mailbox;

/**
 * Moves row values between a row's owner and the partitions that hold it as a ghost, in one message
 * for each pair of partitions. Each row has {@code width} numbers. A tag tells apart several panels
 * that are sent in one exchange.
 */
public final class HaloExchange implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * One list for all the pairs of partitions that share nothing, of which there can be millions.
   */
  private static final int[] NONE = new int[0];

  /** Which rows a sum is over. */
  public enum RowSet {
    /** The rows that no partition holds whole. */
    SUMMED_ROWS,
    ALL_ROWS
  }

  private record GhostValues(double[] numbers) implements Serializable {}

  private record PartialSums(int tag, double[] numbers) implements Serializable {}

  private final int[][] exports;
  private final int[][] ghosts;
  private final int[][] summedExports;
  private final int[][] summedGhosts;

  HaloExchange(LocalProblem problem) {
    this(problem.routes(), row -> problem.rows().kind()[row] == LocalRows.SUMMED);
  }

  /** For rows that are all summed. */
  public HaloExchange(GhostRouting routes) {
    this(routes, row -> true);
  }

  private HaloExchange(GhostRouting routes, IntPredicate isSummed) {
    exports =
        Arrays.stream(routes.exports())
            .map(list -> list.length == 0 ? NONE : list)
            .toArray(int[][]::new);
    int[] start = routes.ghostStart();
    ghosts = new int[exports.length][];
    Arrays.setAll(
        ghosts,
        q -> start[q] == start[q + 1] ? NONE : IntStream.range(start[q], start[q + 1]).toArray());
    summedExports = summed(exports, isSummed);
    summedGhosts = summed(ghosts, isSummed);
  }

  private static int[][] summed(int[][] lists, IntPredicate isSummed) {
    return Arrays.stream(lists)
        .map(
            list ->
                Arrays.stream(list).allMatch(isSummed)
                    ? list
                    : Arrays.stream(list).filter(isSummed).toArray())
        .toArray(int[][]::new);
  }

  private static double[] pack(double[] panel, int[] rows, int width) {
    double[] numbers = new double[rows.length * width];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(panel, rows[i] * width, numbers, i * width, width);
    }
    return numbers;
  }

  public void sendCopies(double[] panel, int width, Mailbox mailbox) {
    for (int q = 0; q < exports.length; q++) {
      if (exports[q].length > 0) {
        mailbox.send(q, new GhostValues(pack(panel, exports[q], width)));
      }
    }
  }

  public void receiveCopies(double[] panel, int width, Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof GhostValues copies) {
        double[] numbers = copies.numbers();
        System.arraycopy(numbers, 0, panel, ghosts[message.from()][0] * width, numbers.length);
      }
    }
  }

  /** Sends every ghost's strip to its owner, as the only panel of this exchange. */
  public void sendPartials(double[] panel, int width, Mailbox mailbox) {
    sendPartials(RowSet.ALL_ROWS, 0, panel, width, mailbox);
  }

  public void sendPartials(RowSet over, int tag, double[] panel, int width, Mailbox mailbox) {
    int[][] lists = over == RowSet.ALL_ROWS ? ghosts : summedGhosts;
    for (int q = 0; q < lists.length; q++) {
      if (lists[q].length > 0) {
        mailbox.send(q, new PartialSums(tag, pack(panel, lists[q], width)));
      }
    }
  }

  public void addPartials(double[] panel, int width, Mailbox mailbox) {
    addPartials(RowSet.ALL_ROWS, 0, panel, width, mailbox);
  }

  public void addPartials(RowSet over, int tag, double[] panel, int width, Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof PartialSums partials && partials.tag() == tag) {
        int[] rows = (over == RowSet.ALL_ROWS ? exports : summedExports)[message.from()];
        for (int i = 0; i < rows.length; i++) {
          for (int j = 0; j < width; j++) {
            panel[rows[i] * width + j] += partials.numbers()[i * width + j];
          }
        }
      }
    }
  }
}
