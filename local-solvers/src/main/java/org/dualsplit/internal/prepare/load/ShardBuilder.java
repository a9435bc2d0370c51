package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntFunction;
import org.dualsplit.internal.prepare.partition.AttributeTable;
import org.dualsplit.internal.prepare.partition.GlobalIds;
import org.dualsplit.internal.prepare.partition.KeyedSparseMatrix;
import org.dualsplit.internal.prepare.partition.ProblemShard;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;

/**
 * Builds a worker's {@link ProblemShard} from the entries routed to it. It makes the checks that
 * need more than one row: duplicate entries, and a scenario's bounds against the base bounds.
 */
final class ShardBuilder implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * An entry given twice. Another worker may own its key's name, so the driver words the error. One
   * that came {@code byRow} has its row's name, and its variable for a key.
   */
  record DuplicateEntry(Table table, boolean byRow, String origin, long line, String name, long key)
      implements Serializable {}

  private final List<DuplicateEntry> duplicates = new ArrayList<>();
  private final LoadPlan plan;
  private final InputErrorCollector errors;
  private final ProblemShard shard;

  ShardBuilder(
      LoadPlan plan,
      SortedDefinitions variables,
      SortedDefinitions rows,
      Mailbox mailbox,
      InputErrorCollector errors,
      InputErrorCollector warnings) {
    this.plan = plan;
    this.errors = errors;
    boolean control = plan.control();
    AttributeTable attributes = variables.attributes();
    ProblemShard.CoefficientTable byVariable = collectCoefficients(mailbox, attributes, false);
    shard =
        new ProblemShard(
            mailbox.self(),
            plan.dimensions(),
            new ProblemShard.EntityTable(
                attributes,
                variables.subsystems(),
                control
                    ? collect(mailbox, attributes, Table.STATE_SCENARIOS, Table.INPUT_SCENARIOS)
                    : collect(mailbox, attributes, Table.VARIABLE_SCENARIOS),
                collect(mailbox, attributes, Table.SOLUTION)),
            new ProblemShard.EntityTable(
                rows.attributes(),
                rows.subsystems(),
                collect(mailbox, rows.attributes(), Table.CONSTRAINT_SCENARIOS),
                minimising(collect(mailbox, rows.attributes(), Table.PRICES))),
            byVariable.values(),
            collect(mailbox, attributes, Table.CROSS_TERMS).withoutZeros(),
            StepValidator.collect(mailbox, attributes, plan.dimensions(), errors, warnings),
            byVariable.changes(),
            collectCoefficients(mailbox, rows.attributes(), true));
  }

  ProblemShard shard() {
    return shard;
  }

  List<DuplicateEntry> duplicates() {
    return duplicates;
  }

  /** The name of a duplicate's key; empty if another worker owns that name. */
  String keyName(DuplicateEntry duplicate) {
    Namespace space =
        duplicate.byRow()
            ? Namespace.VARIABLE
            : ReferenceSchema.of(duplicate.table()).key().space();
    if (space == Namespace.SCENARIO) {
      return plan.scenarios().get((int) duplicate.key());
    }
    ProblemShard.EntityTable entityTable =
        space == Namespace.ROW ? shard.rows() : shard.variables();
    boolean known = GlobalIds.owner(duplicate.key()) == shard.worker();
    return known ? entityTable.attributes().names().get(GlobalIds.localIndex(duplicate.key())) : "";
  }

  /** Converts the prices of a maximisation to those of the minimisation that is solved. */
  private KeyedSparseMatrix minimising(KeyedSparseMatrix prices) {
    if (plan.maximises()) {
      double[] price = prices.values()[0];
      Arrays.setAll(price, e -> -price[e]);
    }
    return prices;
  }

  private ProblemShard.CoefficientTable collectCoefficients(
      Mailbox mailbox, AttributeTable attributes, boolean byRow) {
    KeyedSparseMatrix changes = collectCoefficientChanges(mailbox, attributes, byRow);
    return new ProblemShard.CoefficientTable(
        collect(mailbox, attributes, byRow, Table.COEFFICIENTS, Table.DYNAMICS, Table.OUTPUT_TERMS)
            .withoutZeros()
            .withPatternOf(changes),
        changes);
  }

  private KeyedSparseMatrix collect(Mailbox mailbox, AttributeTable attributes, Table... tables) {
    return collect(mailbox, attributes, false, tables);
  }

  /** The rows of tables that have the same layout, as one matrix. */
  private KeyedSparseMatrix collect(
      Mailbox mailbox, AttributeTable attributes, boolean byRow, Table... tables) {
    ReferenceSchema schema = ReferenceSchema.of(tables[0]);
    RoutedEntries routed = RoutedEntries.of(mailbox, schema.numbers().size(), byRow, tables);
    List<EntryRouter.EntryMessage> received = routed.messages();
    KeyedSparseMatrix keyed = routed.matrix(attributes.size());
    if (!schema.isWarmStart() && keyed.hasDuplicates()) {
      findDuplicates(received, keyed, attributes);
    }
    int lower = schema.numbers().indexOf(Column.LOWER);
    if (lower >= 0) {
      received.forEach(entries -> checkBounds(entries, lower, attributes));
    }
    return keyed;
  }

  /** Their values are the coefficient and the scenario, so a key repeats once for each scenario. */
  private KeyedSparseMatrix collectCoefficientChanges(
      Mailbox mailbox, AttributeTable attributes, boolean byRow) {
    RoutedEntries routed = RoutedEntries.of(mailbox, 2, byRow, Table.COEFFICIENT_SCENARIOS);
    KeyedSparseMatrix changes = routed.matrix(attributes.size());
    IntFunction<RoutedEntries.Source> sources = null;
    int[] lastEntry = new int[plan.scenarios().size()];
    Arrays.fill(lastEntry, -1);
    for (int j = 0, reported = 0; j < changes.lines(); j++) {
      for (int e = changes.from(j); e < changes.to(j); e++) {
        int scenario = (int) changes.values()[1][e];
        if (scenario < 0) {
          continue;
        }
        boolean repeated =
            lastEntry[scenario] >= changes.from(j)
                && changes.key(lastEntry[scenario]) == changes.key(e);
        if (repeated && reported++ < BadInputException.MAX_FAULTS) {
          sources = sources == null ? routed.sources(attributes.size()) : sources;
          RoutedEntries.Source source = sources.apply(e);
          duplicates.add(
              new DuplicateEntry(
                  Table.COEFFICIENT_SCENARIOS,
                  byRow,
                  source.lines().origin(),
                  source.lines().get(source.row()),
                  attributes.names().get(j),
                  changes.key(e)));
        }
        lastEntry[scenario] = e;
      }
    }
    return changes;
  }

  private void findDuplicates(
      List<EntryRouter.EntryMessage> received, KeyedSparseMatrix keyed, AttributeTable attributes) {
    Comparator<DuplicateEntry> byPlace =
        Comparator.comparing(DuplicateEntry::origin).thenComparingLong(DuplicateEntry::line);
    PriorityQueue<DuplicateEntry> first = new PriorityQueue<>(byPlace.reversed());
    BitSet seen = new BitSet();
    for (EntryRouter.EntryMessage entries : received) {
      KeyedSparseMatrix.Triplets triplets = entries.triplets();
      SourceLines lines = entries.lines();
      for (int k = 0; k < triplets.size(); k++) {
        int line = triplets.line()[k];
        long key = triplets.key(k);
        int entry = keyed.find(line, key);
        if (seen.get(entry)) {
          String name = attributes.names().get(line);
          first.add(
              new DuplicateEntry(
                  entries.table(), entries.byRow(), lines.origin(), lines.get(k), name, key));
        }
        seen.set(entry);
        // Twice as many as are shown, since a cross term is stored under both its variables.
        if (first.size() > 2 * BadInputException.MAX_FAULTS) {
          first.remove();
        }
      }
    }
    duplicates.addAll(first);
  }

  private void checkBounds(
      EntryRouter.EntryMessage entries, int lowerAt, AttributeTable attributes) {
    KeyedSparseMatrix.Triplets triplets = entries.triplets();
    for (int k = 0; k < triplets.size(); k++) {
      int line = triplets.line()[k];
      double lower = triplets.values()[lowerAt][k];
      double upper = triplets.values()[lowerAt + 1][k];
      if (Double.isNaN(lower) && Double.isNaN(upper)) {
        continue;
      }
      lower = Double.isNaN(lower) ? attributes.lower(line) : lower;
      upper = Double.isNaN(upper) ? attributes.upper(line) : upper;
      String fault = BoundRules.fault(lower, upper, attributes.get(Column.LOG, line, 0));
      // Hard bounds that merely cross make this scenario infeasible, and the others are still
      // solved.
      boolean infeasible =
          lower < Double.POSITIVE_INFINITY
              && upper > Double.NEGATIVE_INFINITY
              && !attributes.isSoft(line);
      if (fault != null && !infeasible) {
        String scenario = plan.scenarios().get((int) triplets.key(k));
        String subject =
            CellValidator.subject(entries.table(), scenario, attributes.names().get(line));
        errors.add(entries.lines(), k, subject + fault);
      }
    }
  }
}
