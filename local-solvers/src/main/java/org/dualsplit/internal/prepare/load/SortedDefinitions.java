package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.dualsplit.internal.prepare.partition.AttributeTable;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;

/** The variables or the constraints that one worker owns, sorted by name in natural order. */
record SortedDefinitions(AttributeTable attributes, PackedNames subsystems)
    implements Serializable {
  /** Sorts the definitions, and reports and drops each repeat of a name. */
  static SortedDefinitions of(List<DefinitionRows> pieces, InputErrorCollector errors) {
    AttributeTable all =
        AttributeTable.concat(pieces.stream().map(DefinitionRows::attributes).toList());
    int[] start = new int[pieces.size() + 1];
    for (int p = 0; p < pieces.size(); p++) {
      start[p + 1] = start[p] + pieces.get(p).attributes().size();
    }
    int[] sorted = NaturalOrder.sort(all.names());
    int kept = 0;
    int first = -1;
    for (int i : sorted) {
      if (first < 0 || !PackedNamesBuilder.same(all.names(), first, i)) {
        sorted[kept++] = i;
        first = i;
        continue;
      }
      int p = pieceOf(start, i);
      int q = pieceOf(start, first);
      SourceLines earlier = pieces.get(q).lines();
      errors.add(
          pieces.get(p).lines(),
          i - start[p],
          String.format(
              Locale.ROOT,
              "the name '%s' is repeated; it is also in %s, line %d",
              all.names().get(i),
              earlier.origin(),
              earlier.get(first - start[q])));
    }
    int[] order = kept == sorted.length ? sorted : Arrays.copyOf(sorted, kept);
    PackedNames subsystems =
        PackedNamesBuilder.concat(pieces.stream().map(DefinitionRows::subsystems).toList());
    return new SortedDefinitions(all.select(order), PackedNamesBuilder.select(subsystems, order));
  }

  /** No piece is empty, so the starts are distinct. */
  private static int pieceOf(int[] start, int row) {
    int report = Arrays.binarySearch(start, row);
    return report >= 0 ? report : -report - 2;
  }

  /**
   * The dynamics rows of a control problem, indexed like its variables. An input's row is unused.
   */
  SortedDefinitions dynamicsRows() {
    double[] zeros = {0};
    return new SortedDefinitions(
        new AttributeTable(
            attributes.names(), new EnumMap<>(Map.of(Column.LOWER, zeros, Column.UPPER, zeros))),
        new PackedNames(new byte[0], new int[attributes.size() + 1]));
  }
}
