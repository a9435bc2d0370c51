package org.dualsplit.internal.prepare.load;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.partition.KeyedSparseMatrix;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/** The rows of some tables of one layout that were routed to a worker, and where each was read. */
record RoutedEntries(List<EntryRouter.EntryMessage> messages, int width) {
  /** Where an entry was read. */
  record Source(SourceLines lines, int row) {}

  /** Rows that have {@code width} values each. */
  static RoutedEntries of(Mailbox mailbox, int width, Table... tables) {
    return of(mailbox, width, false, tables);
  }

  /** Those of them that came by row, or the others. */
  static RoutedEntries of(Mailbox mailbox, int width, boolean byRow, Table... tables) {
    List<Table> wanted = List.of(tables);
    return new RoutedEntries(
        mailbox.received(EntryRouter.EntryMessage.class).stream()
            .filter(message -> wanted.contains(message.table()) && message.byRow() == byRow)
            .toList(),
        width);
  }

  KeyedSparseMatrix matrix(int lines) {
    return KeyedSparseMatrix.of(
        lines, width, messages.stream().map(EntryRouter.EntryMessage::triplets).toList());
  }

  /**
   * Gives the source of each entry of {@link #matrix}. It sorts the rows once more, so it is only
   * for reporting errors.
   */
  IntFunction<Source> sources(int lines) {
    List<KeyedSparseMatrix.Triplets> places = new ArrayList<>();
    for (EntryRouter.EntryMessage message : messages) {
      KeyedSparseMatrix.Triplets rows = message.triplets();
      double[][] place = {
        PrimitiveArrays.filledDoubles(rows.size(), places.size()),
        IntStream.range(0, rows.size()).asDoubleStream().toArray()
      };
      places.add(new KeyedSparseMatrix.Triplets(rows.line(), rows.code(), rows.keys(), place));
    }
    double[][] sorted = KeyedSparseMatrix.of(lines, 2, places).values();
    return entry ->
        new Source(messages.get((int) sorted[0][entry]).lines(), (int) sorted[1][entry]);
  }
}
