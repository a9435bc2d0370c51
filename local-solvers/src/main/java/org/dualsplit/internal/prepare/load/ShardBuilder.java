package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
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

  /** An entry given twice. Another worker may own its key's name, so the driver words the error. */
  record DuplicateEntry(Table table, String origin, long line, String name, long key)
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
      InputErrorCollector errors) {
    this.plan = plan;
    this.errors = errors;
    boolean control = plan.control();
    AttributeTable attributes = variables.attributes();
    shard =
        new ProblemShard(
            mailbox.self(),
            new ProblemShard.ProblemDimensions(
                control, plan.steps(), plan.scenarios().size(), plan.startOf()),
            new ProblemShard.EntityTable(
                attributes,
                variables.subsystems(),
                collect(
                    mailbox,
                    control ? Table.STATE_SCENARIOS : Table.VARIABLE_SCENARIOS,
                    attributes),
                collect(mailbox, Table.SOLUTION, attributes)),
            new ProblemShard.EntityTable(
                rows.attributes(),
                rows.subsystems(),
                collect(mailbox, Table.CONSTRAINT_SCENARIOS, rows.attributes()),
                minimising(collect(mailbox, Table.PRICES, rows.attributes()))),
            collect(mailbox, control ? Table.DYNAMICS : Table.COEFFICIENTS, attributes)
                .withoutZeros(),
            collect(mailbox, Table.CROSS_TERMS, attributes).withoutZeros());
  }

  ProblemShard shard() {
    return shard;
  }

  List<DuplicateEntry> duplicates() {
    return duplicates;
  }

  /** The name of a duplicate's key; empty if another worker owns that name. */
  String keyName(DuplicateEntry duplicate) {
    Namespace space = ReferenceSchema.of(duplicate.table()).keySpace();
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

  private KeyedSparseMatrix collect(Mailbox mailbox, Table table, AttributeTable attributes) {
    ReferenceSchema schema = ReferenceSchema.of(table);
    List<EntryRouter.EntryMessage> received =
        new ArrayList<>(mailbox.received(EntryRouter.EntryMessage.class));
    received.removeIf(entries -> entries.table() != table);
    List<KeyedSparseMatrix.Triplets> pieces =
        received.stream().map(EntryRouter.EntryMessage::triplets).toList();
    KeyedSparseMatrix keyed =
        KeyedSparseMatrix.of(attributes.size(), schema.numbers().size(), pieces);
    if (!schema.isWarmStart() && keyed.hasDuplicates()) {
      findDuplicates(received, keyed, attributes);
    }
    int lower = schema.numbers().indexOf(Column.LOWER);
    if (lower >= 0) {
      received.forEach(entries -> checkBounds(entries, lower, attributes));
    }
    return keyed;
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
          first.add(new DuplicateEntry(entries.table(), lines.origin(), lines.get(k), name, key));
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
              && attributes.get(Column.PENALTY, line, 0) == 0;
      if (fault != null && !infeasible) {
        String scenario = plan.scenarios().get((int) triplets.key(k));
        String subject =
            CellValidator.subject(entries.table(), scenario, attributes.names().get(line));
        errors.add(entries.lines(), k, subject + fault);
      }
    }
  }
}
