package org.dualsplit.internal.io.report;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/**
 * One scenario's plan of a general problem, summed by family of names. Each worker sums its own
 * part, and the driver merges those. Signs are those of the minimised problem.
 *
 * @param costs by family of variables, and of soft constraints
 * @param binding the binding inequalities; the sum is what loosening each by 1% would save
 * @param changes the values that differ from the warm start's; the sum is of the distances
 */
record PlanSummary(
    int scenario,
    boolean hasStart,
    List<NameFamily> costs,
    List<NameFamily> binding,
    List<NameFamily> changes)
    implements Serializable {
  static final PlanSummary NONE =
      new PlanSummary(Integer.MAX_VALUE, false, List.of(), List.of(), List.of());

  /** Past so many families, the rest are counted as one, so that the size is bounded. */
  private static final int MAX_FAMILIES = 200;

  private static final String OTHERS = "(other names)";

  /** Values that differ by less than this fraction, or this amount, are shown as the same. */
  private static final double SAME = 1e-6;

  /**
   * A member of a family, with the two numbers that its table shows.
   *
   * @param size ranks the members
   */
  record Example(String name, double size, double first, double second) implements Serializable {}

  /** The members of one family: their number, their sum, and the largest. */
  record NameFamily(String name, long count, double sum, Example largest) implements Serializable {
    private NameFamily plus(NameFamily other) {
      Comparator<Example> order =
          Comparator.comparingDouble((Example each) -> -each.size).thenComparing(Example::name);
      return new NameFamily(
          name,
          count + other.count,
          sum + other.sum,
          BinaryOperator.minBy(order).apply(largest, other.largest));
    }
  }

  /** Sums a worker's members by family. */
  private static final class FamilySums {
    private final Map<String, NameFamily> families = new HashMap<>();
    private final ResultSchema schema;
    private final LocalProblem problem;

    FamilySums(ResultSchema schema, LocalProblem problem) {
      this.schema = schema;
      this.problem = problem;
    }

    /** The cell of the first column that the user keeps, or else the name's leading word. */
    private String familyOf(boolean ofRow, PackedNames names, int index) {
      List<TableField> kept = schema.kept(ofRow ? Table.PRICES : Table.SOLUTION);
      String cell = kept.isEmpty() ? "" : problem.labels().cell(kept.get(0).title(), ofRow, index);
      return cell.isEmpty() ? leadingWord(names, index) : cell;
    }

    void add(
        String prefix,
        boolean ofRow,
        int index,
        double amount,
        double size,
        double first,
        double second) {
      PackedNames names = ofRow ? problem.rows().names() : problem.variables().names();
      String word = prefix + familyOf(ofRow, names, index);
      String family = families.size() < MAX_FAMILIES || families.containsKey(word) ? word : OTHERS;
      NameFamily old = families.get(family);
      Example example =
          old == null || size > old.largest.size
              ? new Example(names.get(index), size, first, second)
              : old.largest;
      families.merge(family, new NameFamily(family, 1, amount, example), NameFamily::plus);
    }

    List<NameFamily> toList() {
      return List.copyOf(families.values());
    }
  }

  /** The first run of letters, which for a tuple lies in its first part. */
  static String leadingWord(PackedNames names, int index) {
    byte[] bytes = names.bytes();
    int from = names.start()[index];
    int end = names.start()[index + 1];
    while (from < end && !isLetter(bytes[from])) {
      from++;
    }
    int to = from;
    while (to < end && isLetter(bytes[to])) {
      to++;
    }
    return from == to ? "(numbers)" : new String(bytes, from, to - from, StandardCharsets.UTF_8);
  }

  /** Every character beyond ASCII counts as one, so none is cut in two. */
  private static boolean isLetter(byte unit) {
    return unit < 0 || Character.isLetter(unit);
  }

  static PlanSummary of(ResultSchema schema, LocalProblem problem, LocalSolution answer) {
    FamilySums costs = new FamilySums(schema, problem);
    FamilySums binding = new FamilySums(schema, problem);
    FamilySums changes = new FamilySums(schema, problem);
    sumVariables(problem, answer, costs, changes);
    sumRows(problem, answer, costs, binding);
    return new PlanSummary(
        answer.scenario(),
        problem.starts().containsKey(answer.scenario()),
        costs.toList(),
        binding.toList(),
        changes.toList());
  }

  private static void sumVariables(
      LocalProblem problem, LocalSolution answer, FamilySums costs, FamilySums changes) {
    LocalVariables variables = problem.variables();
    double[] values = answer.point().values();
    double[] linear =
        problem.overrides().byStep(variables.linear(), Field.LINEAR, answer.scenario(), 1);
    PrimalDualPoint start = problem.starts().get(answer.scenario());
    for (int j = 0; j < variables.home(); j++) {
      double x = values[j];
      // The two variables of a cross term each bear half of it.
      double cost =
          variables.constant()[j]
              + x * (linear[j] + problem.cross().dot(j, values, 1, 0) / 2)
              + variables.quadratic()[j] * Math.pow(x - variables.reference()[j], 2) / 2
              - (variables.log()[j] > 0 ? variables.log()[j] * Math.log(x) : 0);
      costs.add("", false, j, cost, Math.abs(cost), x, cost);
      double moved = start == null ? 0 : Math.abs(x - start.values()[j]);
      if (start != null && moved > SAME * (1 + Math.abs(x))) {
        changes.add("", false, j, moved, moved, start.values()[j], x);
      }
    }
  }

  private static void sumRows(
      LocalProblem problem, LocalSolution answer, FamilySums costs, FamilySums binding) {

    double[] lower =
        problem.overrides().byStep(problem.rows().lower(), Field.ROW_LOWER, answer.scenario(), 1);
    double[] upper =
        problem.overrides().byStep(problem.rows().upper(), Field.ROW_UPPER, answer.scenario(), 1);
    for (int i = 0; i < problem.rows().own(); i++) {
      double activity = answer.activities()[i];
      double price = answer.point().prices()[i];
      if (problem.rows().penalty()[i] > 0) {
        double excess = ScalarFunctions.excess(activity, lower[i], upper[i]);
        double cost = problem.rows().penalty()[i] * excess * excess / 2;
        costs.add("penalty on ", true, i, cost, cost, activity, cost);
      }
      double bound = price > 0 ? lower[i] : upper[i];
      double slack = price > 0 ? activity - bound : bound - activity;
      if (lower[i] < upper[i]
          && slack <= SAME * (1 + Math.abs(activity))
          && Math.abs(price) > Math.max(0, slack)) {
        binding.add("", true, i, Math.abs(price * bound) / 100, Math.abs(price), bound, price);
      }
    }
  }

  /** Of two scenarios, the first is kept. */
  PlanSummary merge(PlanSummary other) {
    if (scenario != other.scenario) {
      return scenario < other.scenario ? this : other;
    }
    return new PlanSummary(
        scenario,
        hasStart || other.hasStart,
        sum(costs, other.costs),
        sum(binding, other.binding),
        sum(changes, other.changes));
  }

  private static List<NameFamily> sum(List<NameFamily> some, List<NameFamily> others) {
    Map<String, NameFamily> byName = new HashMap<>();
    Stream.concat(some.stream(), others.stream())
        .forEach(family -> byName.merge(family.name, family, NameFamily::plus));
    return largest(List.copyOf(byName.values()), MAX_FAMILIES);
  }

  /** The families with the largest sums, and last one that counts all the rest. */
  static List<NameFamily> largest(List<NameFamily> families, int count) {
    List<NameFamily> sorted =
        families.stream()
            .sorted(
                Comparator.comparing((NameFamily family) -> family.name.equals(OTHERS))
                    .thenComparingDouble(family -> -Math.abs(family.sum))
                    .thenComparing(NameFamily::name))
            .toList();
    if (sorted.size() <= count) {
      return sorted;
    }
    List<NameFamily> kept = new ArrayList<>(sorted.subList(0, count - 1));
    NameFamily rest = sorted.stream().skip(count - 1L).reduce(NameFamily::plus).orElseThrow();
    kept.add(new NameFamily(OTHERS, rest.count, rest.sum, rest.largest));
    return List.copyOf(kept);
  }
}
