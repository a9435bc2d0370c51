package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.Persisted;

/**
 * Moves row values between a row's owner and the partitions that hold it as a ghost, in one message
 * for each pair of partitions. It serves the proxies of {@link ColumnPieces} too. Each row has
 * {@code width} numbers. A tag tells apart several panels that are sent in one exchange.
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

  private record GhostValues(double[] numbers, double[] ofProxies) implements Serializable {}

  private record ProxyValues(double[] numbers) implements Serializable {}

  private record PartialSums(int tag, double[] numbers, double[] ofProxies)
      implements Serializable {}

  private static final double[] EMPTY = new double[0];

  private final Persisted<GhostRouting> routes;
  private final int[][] exports;
  private final int[][] ghosts;
  private final int[][] summedExports;
  private final int[][] summedGhosts;

  HaloExchange(Persisted<LocalProblem> problem) {
    this(() -> problem.get().routes(), isSummed(problem.get().rows().kind()));
  }

  /** For rows that are all summed. */
  public HaloExchange(GhostRouting routes) {
    this(Persisted.of(routes), row -> true);
  }

  private HaloExchange(Persisted<GhostRouting> routes, IntPredicate isSummed) {
    this.routes = routes;
    exports =
        Arrays.stream(routes.get().exports())
            .map(list -> list.length == 0 ? NONE : list)
            .toArray(int[][]::new);
    int[] start = routes.get().ghostStart();
    ghosts = new int[exports.length][];
    Arrays.setAll(
        ghosts,
        q -> start[q] == start[q + 1] ? NONE : IntStream.range(start[q], start[q + 1]).toArray());
    summedExports = summed(exports, isSummed);
    summedGhosts = summed(ghosts, isSummed);
  }

  private static IntPredicate isSummed(byte[] kind) {
    return row -> kind[row] == LocalRows.SUMMED;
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

  /** Sends multipliers: each ghost gets its row's, and each proxy its piece's sum. */
  public void sendCopies(double[] panel, int width, Mailbox mailbox) {
    send(panel, routes.get().pieces().sums(PieceTerm.SIGNED, panel, width), width, mailbox);
  }

  /** Sends numbers that the rows only carry, such as ids. Proxies get none. */
  public void sendToGhosts(double[] panel, int width, Mailbox mailbox) {
    send(panel, EMPTY, width, mailbox);
  }

  private void send(double[] panel, double[] byPiece, int width, Mailbox mailbox) {
    int[] pieceStart = routes.get().pieces().pieceStart();
    for (int q = 0; q < exports.length; q++) {
      double[] ofProxies =
          byPiece.length == 0 ? EMPTY : strips(byPiece, pieceStart[q], pieceStart[q + 1], width);
      if (exports[q].length + ofProxies.length > 0) {
        mailbox.send(q, new GhostValues(pack(panel, exports[q], width), ofProxies));
      }
    }
  }

  private static double[] strips(double[] panel, int from, int to, int width) {
    return from == to ? EMPTY : Arrays.copyOfRange(panel, from * width, to * width);
  }

  /** Receives what {@link #sendCopies} or {@link #sendToGhosts} sent. */
  public void receiveCopies(double[] panel, int width, Mailbox mailbox) {
    GhostRouting rows = routes.get();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof GhostValues copies) {
        copy(copies.numbers, panel, rows.ghostStart()[message.from()] * width);
        copy(copies.ofProxies, panel, rows.firstProxy(message.from()) * width);
      }
    }
  }

  private static void copy(double[] numbers, double[] panel, int at) {
    System.arraycopy(numbers, 0, panel, at, numbers.length);
  }

  /** Sends each proxy another sum over its piece. An exchange can have one, beside the copies. */
  public void sendToProxies(PieceTerm term, double[] panel, int width, Mailbox mailbox) {
    sendToProxies(routes.get().pieces().sums(term, panel, width), width, mailbox);
  }

  /** The same for any numbers. */
  public void sendToProxies(double[] byPiece, int width, Mailbox mailbox) {
    int[] pieceStart = routes.get().pieces().pieceStart();
    for (int q = 0; byPiece.length > 0 && q < exports.length; q++) {
      if (pieceStart[q] < pieceStart[q + 1]) {
        mailbox.send(q, new ProxyValues(strips(byPiece, pieceStart[q], pieceStart[q + 1], width)));
      }
    }
  }

  public void receiveAtProxies(double[] panel, int width, Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof ProxyValues values) {
        copy(values.numbers, panel, routes.get().firstProxy(message.from()) * width);
      }
    }
  }

  /** Sends every ghost's and proxy's strip to its owner, as the only panel of this exchange. */
  public void sendPartials(double[] panel, int width, Mailbox mailbox) {
    sendPartials(RowSet.ALL_ROWS, 0, panel, width, mailbox);
  }

  public void sendPartials(RowSet over, int tag, double[] panel, int width, Mailbox mailbox) {
    int[][] lists = over == RowSet.ALL_ROWS ? ghosts : summedGhosts;
    GhostRouting rows = routes.get();
    for (int q = 0; q < lists.length; q++) {
      double[] ofProxies = strips(panel, rows.firstProxy(q), rows.firstProxy(q + 1), width);
      if (lists[q].length + ofProxies.length > 0) {
        mailbox.send(q, new PartialSums(tag, pack(panel, lists[q], width), ofProxies));
      }
    }
  }

  /** Completes the only panel of this exchange, whose sums are of such terms. */
  public void addPartials(PieceTerm term, double[] panel, int width, Mailbox mailbox) {
    addPartials(RowSet.ALL_ROWS, 0, term, panel, width, mailbox);
  }

  public void addPartials(
      RowSet over, int tag, PieceTerm term, double[] panel, int width, Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof PartialSums partials && partials.tag() == tag) {
        int[] rows = (over == RowSet.ALL_ROWS ? exports : summedExports)[message.from()];
        for (int i = 0; i < rows.length; i++) {
          for (int j = 0; j < width; j++) {
            panel[rows[i] * width + j] += partials.numbers()[i * width + j];
          }
        }
        routes.get().pieces().addTerms(term, message.from(), partials.ofProxies, panel, width);
      }
    }
  }
}
