package org.dualsplit.internal.prepare.load;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Makes the tree of a problem whose scenarios form one, from its table of scenarios. */
final class ScenarioTreeReader {
  /** Probabilities whose sum is further from 1 were probably not rounded, but mistaken. */
  private static final double SUM_TOLERANCE = 1e-3;

  private final Map<String, Integer> numbers = new LinkedHashMap<>();
  private final IntArrayList parents = new IntArrayList();
  private final DoubleArrayList probabilities = new DoubleArrayList();

  /** Reads the table, if there is one, and reports the scenarios that only other tables have. */
  ScenarioTreeReader(List<LoadPlan.ReaderSummary> summaries, InputErrorCollector errors) {
    summaries.stream()
        .flatMap(summary -> summary.probabilities().stream())
        .filter(batch -> batch.size() > 0)
        .sorted(
            Comparator.comparing(RowBatch::origin, NaturalOrder::compare)
                .thenComparingLong(batch -> batch.lines()[0]))
        .forEach(batch -> IntStream.range(0, batch.size()).forEach(row -> add(batch, row, errors)));
    for (LoadPlan.ReaderSummary summary : summaries) {
      for (LoadPlan.ScenarioOccurrence used : summary.scenarios()) {
        if (!numbers.isEmpty() && !numbers.containsKey(used.scenario())) {
          errors.add(
              new InputError(
                  used.origin(),
                  used.line(),
                  "scenario '" + used.scenario() + "' is not in the table scenarios"));
        }
      }
    }
  }

  private void add(RowBatch batch, int row, InputErrorCollector errors) {
    String name = batch.text(Column.SCENARIO, row);
    double probability = batch.number(Column.PROBABILITY, row, Double.NaN);
    String fault =
        name.isEmpty()
            ? "the scenario is blank"
            : numbers.containsKey(name)
                ? "scenario '" + name + "' is repeated"
                : Double.isNaN(probability) ? "scenario '" + name + "' has no probability" : null;
    if (fault != null) {
      errors.add(new InputError(batch.origin(), batch.lines()[row], fault));
    }
    if (numbers.putIfAbsent(name, numbers.size()) == null) {
      parents.add(
          numbers
              .getOrDefault(batch.userText(ScenarioTree.PARENT, row), ScenarioTree.ROOT)
              .intValue());
      probabilities.add(probability);
    }
  }

  /** The scenarios of the table, in its order. */
  List<String> listed() {
    return List.copyOf(numbers.keySet());
  }

  /** {@code asWritten} leaves the probabilities unscaled. */
  ScenarioTree tree(
      List<String> scenarios,
      boolean asWritten,
      Formulation formulation,
      InputErrorCollector warnings) {
    int count = scenarios.size();
    double[] given =
        numbers.isEmpty()
            ? PrimitiveArrays.filledDoubles(count, 1.0 / count)
            : probabilities.toDoubleArray();
    double sum = asWritten ? 1 : Arrays.stream(given).sum();
    if (!(sum > 0)) {
      throw new BadInputException("scenarios: no probability is above 0");
    }
    if (Math.abs(sum - 1) > SUM_TOLERANCE) {
      warnings.add(
          new InputError(
              "scenarios",
              0,
              "the probabilities sum to "
                  + InputError.formatNumber(sum)
                  + ", and are scaled to sum to 1"));
    }
    int[] parent =
        numbers.isEmpty()
            ? IntStream.range(0, count).map(node -> ScenarioTree.ROOT).toArray()
            : parents.toIntArray();
    return new ScenarioTree(
        scenarios,
        parent,
        Arrays.stream(given).map(each -> each / sum).toArray(),
        formulation.riskWeight(),
        formulation.riskLevel());
  }
}
