package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.partition.AttributeTable;
import org.dualsplit.internal.problem.VariableRole;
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

  /** A control problem's variables, with a rate after each input that needs one. */
  SortedDefinitions withRates() {
    int[] inputs = IntStream.range(0, attributes.size()).filter(this::hasRate).toArray();
    if (inputs.length == 0) {
      return this;
    }
    AttributeTable ofInputs = attributes.select(inputs);
    // The suffix keeps the names distinct, and no text table can hold it.
    PackedNames names =
        PackedNames.of(
            IntStream.range(0, inputs.length)
                .mapToObj(k -> ofInputs.names().get(k) + "\0rate")
                .toList());
    AttributeTable rates =
        AttributeTable.of(
            names,
            Map.of(
                AttributeTable.ROLE, new double[] {VariableRole.RATE.ordinal()},
                Column.WEIGHT, ofInputs.cells(Column.RATE_WEIGHT),
                Column.LOWER, ofInputs.cells(Column.RATE_LOWER),
                Column.UPPER, ofInputs.cells(Column.RATE_UPPER)),
            ofInputs.userColumns());
    int[] order = new int[attributes.size() + inputs.length];
    for (int j = 0, rate = 0, at = 0; j < attributes.size(); j++) {
      order[at++] = j;
      if (rate < inputs.length && inputs[rate] == j) {
        order[at++] = attributes.size() + rate++;
      }
    }
    PackedNames allSubsystems =
        PackedNamesBuilder.concat(
            List.of(subsystems, PackedNamesBuilder.select(subsystems, inputs)));
    return new SortedDefinitions(
        AttributeTable.concat(List.of(attributes, rates)).select(order),
        PackedNamesBuilder.select(allSubsystems, order));
  }

  private boolean hasRate(int variable) {
    return attributes.get(Column.RATE_WEIGHT, variable, 0) > 0
        || Double.isFinite(attributes.get(Column.RATE_LOWER, variable, Double.NaN))
        || Double.isFinite(attributes.get(Column.RATE_UPPER, variable, Double.NaN));
  }

  /**
   * The rows of a control problem, indexed like the variables that they define. An input's is
   * unused.
   */
  SortedDefinitions definingRows() {
    double[] zeros = {0};
    int[] named =
        IntStream.range(0, attributes.size())
            .map(j -> attributes.role(j) == VariableRole.RATE ? j - 1 : j)
            .toArray();
    return new SortedDefinitions(
        new AttributeTable(
            PackedNamesBuilder.select(attributes.names(), named),
            new EnumMap<>(
                Map.of(
                    Column.LOWER,
                    zeros,
                    Column.UPPER,
                    zeros,
                    AttributeTable.ROLE,
                    attributes.cells(AttributeTable.ROLE))),
            attributes.userColumns()),
        PackedNames.blanks(attributes.size()));
  }

  /** The control problem's row that has a variable's name, or −1. */
  int rowNamedAfter(int variable) {
    if (variable < 0 || attributes.role(variable).hasRow()) {
      return variable;
    }
    return hasRate(variable) ? variable + 1 : -1;
  }
}
