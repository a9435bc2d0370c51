package org.dualsplit.internal.io.mps;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.dualsplit.internal.io.mps.RandomEntry.Realisation;
import org.dualsplit.internal.io.mps.StochasticFileParser.ListedScenario;
import org.dualsplit.internal.io.mps.StochasticFileParser.RandomBlock;
import org.dualsplit.internal.problem.Formulation;

/**
 * The nodes of an SMPS problem, depth first. Each keeps only which realisations it has, not their
 * numbers.
 */
public final class SmpsTree implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * @param parent −1 for the root, which is not listed
   */
  record SmpsNode(
      String name, int parent, int stage, double probability, List<Realisation> realisations)
      implements Serializable {}

  final List<SmpsNode> nodes = new ArrayList<>();

  /** What holds in every scenario. */
  private final List<Realisation> ofRoot = new ArrayList<>();

  private SmpsTree() {}

  static SmpsTree of(
      List<String> periods,
      List<RandomBlock> blocks,
      List<ListedScenario> scenarios,
      int samples,
      int seed) {
    SmpsLines.require(
        samples == 0 || periods.size() == 2,
        "--samples needs a problem of two stages, and this has " + periods.size());
    SmpsTree tree = new SmpsTree();
    List<List<List<Realisation>>> byStage = new ArrayList<>();
    for (int stage = 0; stage < periods.size(); stage++) {
      int known = stage;
      byStage.add(
          blocks.stream()
              .filter(block -> Math.min(block.stage, periods.size() - 1) == known)
              .map(block -> block.realisations)
              .toList());
    }
    for (List<Realisation> block : byStage.get(0)) {
      SmpsLines.require(
          block.size() == 1,
          "an entry of the first period is random, but that period is decided before anything is known");
      tree.ofRoot.addAll(block);
    }
    if (!scenarios.isEmpty()) {
      tree.ofRoot.add(onlyStage(scenarios.get(0).data(), 0));
    }
    if (samples > 0) {
      tree.draw(
          scenarios.isEmpty()
              ? byStage.get(1)
              : List.of(scenarios.stream().map(ListedScenario::data).toList()),
          samples,
          seed);
    } else if (scenarios.isEmpty()) {
      double count =
          byStage.stream().flatMap(List::stream).mapToDouble(List::size).reduce(1, (a, b) -> a * b);
      SmpsLines.require(
          count <= Formulation.MAX_SCENARIOS,
          String.format(
              Locale.ROOT,
              "there are %.3g scenarios, and at most %,d can be listed; draw some with --samples",
              count,
              Formulation.MAX_SCENARIOS));
      tree.addProducts(byStage, 1, -1);
    } else {
      tree.addPaths(periods, scenarios, 1, -1);
    }
    return tree;
  }

  private static Realisation onlyStage(Realisation all, int stage) {
    Map<RandomEntry, Double> values = new LinkedHashMap<>(all.values());
    values.keySet().removeIf(entry -> entry.stage() != stage);
    return new Realisation(all.probability(), values);
  }

  /** Each block's draws come in turn from one stream. */
  private void draw(List<List<Realisation>> blocks, int samples, int seed) {
    for (int sample = 1; sample <= samples; sample++) {
      nodes.add(
          new SmpsNode(
              Integer.toString(sample), -1, 1, 1.0 / samples, new ArrayList<>(blocks.size())));
    }
    Pcg64 random = new Pcg64(seed);
    for (List<Realisation> block : blocks) {
      double[] cumulative = block.stream().mapToDouble(Realisation::probability).toArray();
      Arrays.parallelPrefix(cumulative, Double::sum);
      double total = cumulative[cumulative.length - 1];
      SmpsLines.require(total > 0, "a block has no probability above 0, so it cannot be drawn");
      for (SmpsNode node : nodes) {
        double draw = random.nextDouble();
        int pick = 0;
        while (cumulative[pick] / total <= draw) {
          pick++;
        }
        node.realisations.add(block.get(pick));
      }
    }
  }

  /**
   * Gives a node one child for each combination of the next stage's blocks. A node's name is its
   * path, such as 2.1.3.
   */
  private void addProducts(List<List<List<Realisation>>> byStage, int stage, int parent) {
    if (stage == byStage.size()) {
      return;
    }
    List<List<Realisation>> blocks = byStage.get(stage);
    int count = blocks.stream().mapToInt(List::size).reduce(1, Math::multiplyExact);
    for (int child = 0; child < count; child++) {
      Realisation[] picks = new Realisation[blocks.size()];
      double probability = parent < 0 ? 1 : nodes.get(parent).probability;
      for (int b = picks.length - 1, rest = child; b >= 0; rest /= blocks.get(b--).size()) {
        picks[b] = blocks.get(b).get(rest % blocks.get(b).size());
        probability *= picks[b].probability();
      }
      nodes.add(
          new SmpsNode(
              (parent < 0 ? "" : nodes.get(parent).name + ".") + (child + 1),
              parent,
              stage,
              probability,
              List.of(picks)));
      addProducts(byStage, stage + 1, nodes.size() - 1);
    }
  }

  /**
   * Gives a node its children, from the scenarios that pass through it. A leaf has its scenario's
   * name, and another node that of its first scenario with the period.
   */
  private void addPaths(List<String> periods, List<ListedScenario> through, int stage, int parent) {
    if (stage == periods.size()) {
      return;
    }
    Map<String, List<ListedScenario>> byBranch = new LinkedHashMap<>();
    for (ListedScenario scenario : through) {
      ListedScenario branch = scenario;
      while (branch != null && branch.stage() > stage) {
        branch = branch.parent();
      }
      byBranch
          .computeIfAbsent(branch == null ? "" : branch.name(), unused -> new ArrayList<>())
          .add(scenario);
    }
    for (List<ListedScenario> together : byBranch.values()) {
      ListedScenario first = together.get(0);
      String name = first.name() + (stage + 1 == periods.size() ? "" : " " + periods.get(stage));
      nodes.add(
          new SmpsNode(
              name,
              parent,
              stage,
              together.stream().mapToDouble(each -> each.data().probability()).sum(),
              List.of(onlyStage(first.data(), stage))));
      addPaths(periods, together, stage + 1, nodes.size() - 1);
    }
  }

  /**
   * The entries of a node's own stage that differ from the core's; −1 is the root. They may have
   * been drawn at an earlier one.
   */
  Map<RandomEntry, Double> values(int node) {
    int stage = node < 0 ? 0 : nodes.get(node).stage;
    Map<RandomEntry, Double> values = new LinkedHashMap<>();
    List<Realisation> path = new ArrayList<>(ofRoot);
    for (int at = node; at >= 0; at = nodes.get(at).parent) {
      path.addAll(nodes.get(at).realisations);
    }
    path.forEach(
        realisation ->
            realisation
                .values()
                .forEach(
                    (entry, value) -> {
                      if (entry.stage() == stage) {
                        values.put(entry, value);
                      }
                    }));
    return values;
  }
}
