package org.dualsplit.internal.part;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;

/**
 * Moves row values between a row's owner and the partitions that hold it as a ghost, in one message
 * for each pair of partitions. Each row has {@code width} numbers. A tag tells apart several panels
 * that are sent in one exchange.
 */
public final class Halo implements Serializable {
  private static final long serialVersionUID = 1;

  /** Which rows a sum is over. */
  public enum Over {
    /** The rows that no partition holds whole. */
    SUMMED_ROWS,
    ALL_ROWS
  }

  private record Copies(double[] numbers) implements Serializable {}

  private record Partials(int tag, double[] numbers) implements Serializable {}

  private final int[][] exports;
  private final int[][] ghosts;
  private final int[][] summedExports;
  private final int[][] summedGhosts;

  Halo(Share share) {
    exports = share.routes().exports();
    int[] start = share.routes().ghostStart();
    ghosts = new int[exports.length][];
    Arrays.setAll(ghosts, q -> IntStream.range(start[q], start[q + 1]).toArray());
    summedExports = summed(exports, share.rows());
    summedGhosts = summed(ghosts, share.rows());
  }

  private static int[][] summed(int[][] lists, Rows rows) {
    return Arrays.stream(lists)
        .map(list -> Arrays.stream(list).filter(row -> rows.kind()[row] == Rows.SUMMED).toArray())
        .toArray(int[][]::new);
  }

  private static double[] pack(double[] panel, int[] rows, int width) {
    double[] numbers = new double[rows.length * width];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(panel, rows[i] * width, numbers, i * width, width);
    }
    return numbers;
  }

  public void sendCopies(double[] panel, int width, Mail mail) {
    for (int q = 0; q < exports.length; q++) {
      if (exports[q].length > 0) {
        mail.send(q, new Copies(pack(panel, exports[q], width)));
      }
    }
  }

  public void receiveCopies(double[] panel, int width, Mail mail) {
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Copies copies) {
        double[] numbers = copies.numbers();
        System.arraycopy(numbers, 0, panel, ghosts[letter.from()][0] * width, numbers.length);
      }
    }
  }

  /** Sends every ghost's strip to its owner, as the only panel of this exchange. */
  public void sendPartials(double[] panel, int width, Mail mail) {
    sendPartials(Over.ALL_ROWS, 0, panel, width, mail);
  }

  public void sendPartials(Over over, int tag, double[] panel, int width, Mail mail) {
    int[][] lists = over == Over.ALL_ROWS ? ghosts : summedGhosts;
    for (int q = 0; q < lists.length; q++) {
      if (lists[q].length > 0) {
        mail.send(q, new Partials(tag, pack(panel, lists[q], width)));
      }
    }
  }

  public void addPartials(double[] panel, int width, Mail mail) {
    addPartials(Over.ALL_ROWS, 0, panel, width, mail);
  }

  public void addPartials(Over over, int tag, double[] panel, int width, Mail mail) {
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof Partials partials && partials.tag() == tag) {
        int[] rows = (over == Over.ALL_ROWS ? exports : summedExports)[letter.from()];
        for (int i = 0; i < rows.length; i++) {
          for (int j = 0; j < width; j++) {
            panel[rows[i] * width + j] += partials.numbers()[i * width + j];
          }
        }
      }
    }
  }
}
