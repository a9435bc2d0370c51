package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Decides which variables the workers share, and makes each one's {@link KktPart}. A coefficient
 * whose row and variable belong to different workers puts one of the two in the Schur complement.
 * Where that is the variable, the coefficient goes to the row's owner, and the row stays its own. A
 * variable whose column is in {@link ColumnPieces} is always shared, and its pieces are there
 * already.
 *
 * <pre>
 *               x (at home on worker 0)      Sharing x makes one node of the complement.
 * worker 1:  a  ·                            Sharing its rows would make four.
 *            b  ·
 * worker 2:  c  ·
 *            d  ·
 * </pre>
 */
public final class SharedColumns implements SizedState {
  private static final long serialVersionUID = 1;

  /**
   * What a worker tells an owner of rows, which it names by the owner's numbers.
   *
   * @param variables the shared variables that have {@code entries} in those rows. Row −1 − k is
   *     the proxy of the sender's piece k.
   * @param ghosts the rows that the sender still holds
   */
  private record SharedEntries(int[] variables, SparseMatrix entries, int[] ghosts)
      implements Serializable {}

  private final KktColumns whole;
  private final HaloExchange halo;
  private final int ownRows;

  /** By row held: what sharing one of its variables does for it, and its number on its owner. */
  private final double[] byRow;

  private final boolean[] shared;

  /** By row held, its number once the ghosts that are no longer needed are gone, or −1. */
  private final int[] rowNumber;

  /** By worker, the variables that it has pieces of. */
  private final int[][] exportedVariables;

  private SharedColumns(KktColumns whole) {
    this.whole = whole;
    halo =
        new HaloExchange(new GhostRouting(whole.routes().exports(), whole.routes().ghostStart()));
    ownRows = whole.ownRows();
    byRow = new double[2 * whole.heldRows()];
    shared = new boolean[whole.kept().length];
    rowNumber = new int[whole.heldRows()];
    exportedVariables = new int[whole.routes().exports().length][0];
  }

  /** Adds to a job the work that makes each worker's part from its columns. */
  public static <S> WorkerValue<KktPart> addTo(Job<S> job, Task.Report<S, KktColumns> columns) {
    WorkerValue<SharedColumns> sharing =
        job.make((state, mailbox) -> new SharedColumns(columns.run(state, mailbox)));
    job.select(sharing)
        .then(SharedColumns::countGhostEntries)
        .exchange()
        .then(SharedColumns::weighRows)
        .exchange()
        .then(SharedColumns::sendPieces)
        .exchange();
    return job.make((state, mailbox) -> sharing.take(mailbox).receivePieces(mailbox));
  }

  /** Counts each ghost's entries of kept variables, and of the others. */
  private void countGhostEntries(Mailbox mailbox) {
    SparseMatrix columns = whole.columns();
    for (int j = 0; j < shared.length && ownRows < rowNumber.length; j++) {
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        int row = columns.index()[e];
        byRow[2 * row + (whole.kept()[j] ? 0 : 1)] += row < ownRows ? 0 : 1;
      }
    }
    halo.sendPartials(byRow, 2, mailbox);
  }

  /**
   * A row stays private only if all its k variables from elsewhere are shared, so each of them does
   * 1/k of that. One that is eliminated beforehand cannot be shared.
   */
  private void weighRows(Mailbox mailbox) {
    halo.addPartials(PieceTerm.SIGNED, byRow, 2, mailbox);
    for (int row = 0; row < ownRows; row++) {
      byRow[2 * row] = byRow[2 * row + 1] > 0 ? 0 : 1 / byRow[2 * row];
      byRow[2 * row + 1] = row;
    }
    halo.sendToGhosts(byRow, 2, mailbox);
  }

  /** A variable is shared where that spares the complement more than the one node that it adds. */
  private boolean sparesRows(int variable) {
    SparseMatrix columns = whole.columns();
    double spared = 0;
    for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
      spared += columns.index()[e] < ownRows ? 0 : byRow[2 * columns.index()[e]];
    }
    return spared > 1;
  }

  private int numberOnOwner(int ghost) {
    return (int) byRow[2 * ghost + 1];
  }

  private void sendPieces(Mailbox mailbox) {
    halo.receiveCopies(byRow, 2, mailbox);
    SparseMatrix columns = whole.columns();
    boolean[] needed = new boolean[rowNumber.length];
    for (int j = 0; j < shared.length && ownRows < rowNumber.length; j++) {
      shared[j] = whole.kept()[j] && (whole.routes().isSplit(columns, j) || sparesRows(j));
      for (int e = columns.start()[j]; !shared[j] && e < columns.start()[j + 1]; e++) {
        needed[columns.index()[e]] = true;
      }
    }
    for (int row = 0, next = 0; row < rowNumber.length; row++) {
      rowNumber[row] = row < ownRows || needed[row] ? next++ : -1;
    }
    SparseMatrix sharedByRow = columns.transpose(rowNumber.length, j -> shared[j]);
    int[] ghostStart = whole.routes().ghostStart();
    for (int owner = 0; owner < exportedVariables.length; owner++) {
      int firstProxy = whole.routes().firstProxy(owner);
      int[] rows =
          IntStream.concat(
                  IntStream.range(ghostStart[owner], ghostStart[owner + 1]),
                  IntStream.range(firstProxy, whole.routes().firstProxy(owner + 1)))
              .toArray();
      if (rows.length > 0) {
        int[] variables =
            Arrays.stream(rows)
                .flatMap(
                    row ->
                        Arrays.stream(
                            sharedByRow.index(),
                            sharedByRow.start()[row],
                            sharedByRow.start()[row + 1]))
                .sorted()
                .distinct()
                .toArray();
        SparseMatrix entries =
            SparseMatrix.of(
                variables.length,
                visitor -> {
                  for (int row : rows) {
                    for (int e = sharedByRow.start()[row]; e < sharedByRow.start()[row + 1]; e++) {
                      visitor.accept(
                          Arrays.binarySearch(variables, sharedByRow.index()[e]),
                          row < firstProxy ? numberOnOwner(row) : firstProxy - 1 - row,
                          sharedByRow.value()[e]);
                    }
                  }
                });
        int[] ghosts =
            Arrays.stream(rows).filter(row -> needed[row]).map(this::numberOnOwner).toArray();
        exportedVariables[owner] = variables;
        mailbox.send(owner, new SharedEntries(variables, entries, ghosts));
      }
    }
  }

  private KktPart receivePieces(Mailbox mailbox) {
    int workers = exportedVariables.length;
    int[][] exportedRows = new int[workers][0];
    int[] pieceStart = new int[workers + 1];
    LongArrayList pieceIds = new LongArrayList();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof SharedEntries sent) {
        exportedRows[message.from()] = sent.ghosts;
        pieceStart[message.from() + 1] = sent.variables.length;
        Arrays.stream(sent.variables).forEach(j -> pieceIds.add(id(true, j, message.from())));
      }
    }
    PrimitiveArrays.prefixSum(pieceStart);
    LongArrayList ids = LongArrayList.wrap(PrimitiveArrays.filledLongs(ownRows, -1));
    Arrays.stream(exportedRows)
        .flatMapToInt(Arrays::stream)
        .forEach(row -> ids.set(row, id(false, row, mailbox.self())));
    int[] ghostStart = new int[workers + 1];
    ghostStart[0] = ownRows;
    for (int owner = 0, row = ownRows; owner < workers; owner++) {
      for (; row < whole.routes().ghostStart()[owner + 1]; row++) {
        if (rowNumber[row] >= 0) {
          ids.add(id(false, numberOnOwner(row), owner));
        }
      }
      ghostStart[owner + 1] = ids.size();
    }
    int heldRows = ids.size();
    for (int j = 0; j < shared.length; j++) {
      if (whole.kept()[j]) {
        ids.add(shared[j] ? id(true, j, mailbox.self()) : -1);
      }
    }
    ids.addAll(pieceIds);
    return new KktPart(
        columnsWith(mailbox.received(), pieceIds.size(), heldRows),
        whole.cross(),
        shared.length,
        ownRows,
        heldRows,
        KktPart.numberKept(whole.kept(), pieceIds.size(), heldRows),
        whole.clique(),
        ids.toLongArray(),
        new HaloExchange(new GhostRouting(exportedRows, ghostStart)),
        new HaloExchange(new GhostRouting(exportedVariables, pieceStart)));
  }

  private long id(boolean ofVariable, int number, int owner) {
    return 2 * ((long) number * exportedVariables.length + owner) + (ofVariable ? 1 : 0);
  }

  /** The home variables' columns without the pieces that were sent, then those received. */
  private SparseMatrix columnsWith(List<Mailbox.Message> received, int pieces, int heldRows) {
    SparseMatrix columns = whole.columns();
    if (pieces == 0
        && heldRows == rowNumber.length
        && Arrays.stream(exportedVariables).allMatch(sent -> sent.length == 0)) {
      return columns;
    }
    return SparseMatrix.of(
        shared.length + pieces,
        visitor -> {
          int j = 0;
          for (; j < shared.length; j++) {
            for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
              if (!shared[j] || columns.index()[e] < ownRows) {
                visitor.accept(j, rowNumber[columns.index()[e]], columns.value()[e]);
              }
            }
          }
          for (Mailbox.Message message : received) {
            if (message.payload() instanceof SharedEntries sent) {
              visitEntries(sent, message.from(), j, visitor);
              j += sent.variables.length;
            }
          }
        });
  }

  /** Visits what one worker sent as the columns from {@code first} on, with pieces for proxies. */
  private void visitEntries(
      SharedEntries sent, int home, int first, SparseMatrix.EntryVisitor visitor) {
    ColumnPieces held = whole.routes().pieces();
    SparseMatrix pieces = held.columns();
    sent.entries.forEachEntry(
        (k, row, value) -> {
          if (row >= 0) {
            visitor.accept(first + k, row, value);
            return;
          }
          int piece = held.pieceStart()[home] - 1 - row;
          for (int e = pieces.start()[piece]; e < pieces.start()[piece + 1]; e++) {
            visitor.accept(first + k, pieces.index()[e], value * pieces.value()[e]);
          }
        });
  }

  @Override
  public long bytes() {
    return 20L * rowNumber.length;
  }
}
