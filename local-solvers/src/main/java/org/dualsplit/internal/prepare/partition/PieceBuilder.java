package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Makes a partition's {@link ColumnPieces} from coefficients that it has by row. In one exchange,
 * each home learns of the proxies that it needs.
 */
public final class PieceBuilder implements SizedState {
  private static final long serialVersionUID = 1;

  /**
   * Sees a coefficient in an own row. Its home knows the variable by a number that is not negative.
   */
  @FunctionalInterface
  public interface PieceVisitor {
    void visit(int home, long variable, boolean isLagged, int row, double value);
  }

  /** The pieces for one home by their keys, and the rows that are to be their proxies. */
  private record ProxyRequest(long[] keys, LocalRows proxies) implements Serializable {}

  /** By piece: twice its variable, plus 1 if lagged. The pieces of variables at home come last. */
  private final long[] keys;

  private final SparseMatrix columns;
  private final int[] pieceStart;
  private final TreeMap<Integer, ProxyRequest> requests = new TreeMap<>();

  /** The source runs several times. */
  public PieceBuilder(int self, int parts, Consumer<PieceVisitor> source) {
    LongIndex seen = new LongIndex();
    IntArrayList homes = new IntArrayList();
    source.accept(
        (home, variable, isLagged, row, value) -> {
          if (seen.add(key(variable, isLagged)) == homes.size()) {
            homes.add(home == self ? parts : home);
          }
        });
    long[] found = seen.keys();
    int[] order =
        PrimitiveArrays.sortedIndices(
            found.length,
            (a, b) ->
                homes.getInt(a) == homes.getInt(b)
                    ? Long.compare(found[a], found[b])
                    : Integer.compare(homes.getInt(a), homes.getInt(b)));
    int[] number = PrimitiveArrays.inversePermutation(order);
    keys = PrimitiveArrays.select(found, order);
    pieceStart = new int[parts + 1];
    homes.intStream().filter(home -> home < parts).forEach(home -> pieceStart[home + 1]++);
    PrimitiveArrays.prefixSum(pieceStart);
    columns =
        SparseMatrix.of(
            keys.length,
            entries ->
                source.accept(
                    (home, variable, isLagged, row, value) ->
                        entries.accept(number[seen.find(key(variable, isLagged))], row, value)));
    SparseIndexSorter.sort(columns.start(), columns.index(), columns.value());
  }

  private static long key(long variable, boolean isLagged) {
    return 2 * variable + (isLagged ? 1 : 0);
  }

  public void sendRequests(LocalRows rows, Mailbox mailbox) {
    for (int home = 0; home < mailbox.workers(); home++) {
      int from = pieceStart[home];
      int to = pieceStart[home + 1];
      if (from < to) {
        mailbox.send(
            home, new ProxyRequest(Arrays.copyOfRange(keys, from, to), proxies(rows, from, to)));
      }
    }
  }

  /**
   * A proxy bounds nothing, but tells the dual methods what they would read from the piece's rows.
   * It is an equality where one of them is a hard one. Its upper bound is their least ratio of a
   * bound to the coefficient, by which the size of the variable is guessed.
   */
  private LocalRows proxies(LocalRows rows, int from, int to) {
    int count = to - from;
    byte[] kind = new byte[count];
    Arrays.fill(kind, LocalRows.SUMMED);
    boolean[] equality = new boolean[count];
    double[] upper = PrimitiveArrays.filledDoubles(count, Double.POSITIVE_INFINITY);
    for (int k = 0; k < count; k++) {
      for (int e = columns.start()[from + k]; e < columns.start()[from + k + 1]; e++) {
        int row = columns.index()[e];
        equality[k] |= rows.equality()[row] && rows.penalty()[row] == 0;
        double bound = Double.isFinite(rows.upper()[row]) ? rows.upper()[row] : rows.lower()[row];
        upper[k] = bound == 0 ? upper[k] : Math.min(upper[k], Math.abs(bound / columns.value()[e]));
      }
    }
    return new LocalRows(
        0,
        0,
        PackedNames.of(Collections.nCopies(count, "")),
        new long[count],
        kind,
        equality,
        PrimitiveArrays.filledDoubles(count, Double.NEGATIVE_INFINITY),
        upper,
        new double[count]);
  }

  public void receiveRequests(Mailbox mailbox) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof ProxyRequest request) {
        requests.put(message.from(), request);
      }
    }
  }

  /** True where there is nothing to add. */
  boolean isEmpty() {
    return keys.length == 0 && requests.isEmpty();
  }

  /**
   * Gives the line under which a scenario changes a variable's coefficients: its own at home, else
   * its piece's.
   */
  LongToIntFunction linesOfChanges(LongToIntFunction localVariable) {
    LongIndex index = LongIndex.of(keys);
    return variable -> {
      int piece = index.find(key(variable, false));
      return piece < pieceStart[pieceStart.length - 1]
          ? -1 - piece
          : localVariable.applyAsInt(variable);
    };
  }

  /**
   * The problem with its pieces and proxies. The coefficients of variables at home join their
   * columns.
   */
  public LocalProblem addTo(LocalProblem problem, LongToIntFunction localVariable) {
    int[] proxyStart = new int[pieceStart.length];
    requests.forEach((owner, request) -> proxyStart[owner + 1] = request.keys.length);
    PrimitiveArrays.prefixSum(proxyStart);
    int count = pieceStart[pieceStart.length - 1];
    SparseMatrix pieces =
        new SparseMatrix(
            Arrays.copyOf(columns.start(), count + 1),
            Arrays.copyOf(columns.index(), columns.start()[count]),
            Arrays.copyOf(columns.value(), columns.start()[count]));
    return new LocalProblem(
        problem.steps(),
        problem.variables(),
        problem.rows().withGhosts(requests.values().stream().map(ProxyRequest::proxies).toList()),
        extended(problem.current(), false, problem.rows().count(), localVariable),
        extended(problem.lagged(), true, problem.rows().count(), localVariable),
        problem.cross(),
        problem.routes().withPieces(new ColumnPieces(pieces, pieceStart, proxyStart)),
        problem.overrides(),
        problem.starts(),
        problem.labels());
  }

  private SparseMatrix extended(
      SparseMatrix matrix, boolean isLagged, int firstProxy, LongToIntFunction localVariable) {
    long[] ofProxies =
        PrimitiveArrays.concat(requests.values().stream().map(ProxyRequest::keys).toList());
    LongPredicate fits = key -> key % 2 == key(0, isLagged);
    int[] proxies =
        IntStream.range(0, ofProxies.length).filter(k -> fits.test(ofProxies[k])).toArray();
    int[] atHome =
        IntStream.range(pieceStart[pieceStart.length - 1], keys.length)
            .filter(piece -> fits.test(keys[piece]))
            .toArray();
    if (proxies.length + atHome.length == 0) {
      return matrix;
    }
    SparseMatrix all =
        SparseMatrix.of(
            matrix.lines(),
            entries -> {
              matrix.forEachEntry(entries);
              for (int piece : atHome) {
                int variable = localVariable.applyAsInt(keys[piece] / 2);
                for (int e = columns.start()[piece]; e < columns.start()[piece + 1]; e++) {
                  entries.accept(variable, columns.index()[e], columns.value()[e]);
                }
              }
              for (int proxy : proxies) {
                entries.accept(
                    localVariable.applyAsInt(ofProxies[proxy] / 2), firstProxy + proxy, 1);
              }
            });
    SparseIndexSorter.sort(all.start(), all.index(), all.value());
    return all;
  }

  @Override
  public long bytes() {
    return columns.bytes() + 8L * keys.length;
  }
}
