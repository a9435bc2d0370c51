package org.dualsplit.internal.method.kkt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Plans the tree in which the workers' terms of the Schur complement are summed, for its factor or
 * its iteration.
 */
final class SumPlanner {
  /** How many terms a worker sums, above the level that sums those of each heap. Rule of thumb. */
  private static final int FAN_IN = 8;

  /** The pattern of a term, or of a sum of terms, over some ascending positions. */
  record TermPattern(int[] positions, SparsityPattern pattern) {
    static TermPattern sum(List<TermPattern> terms) {
      int[] all =
          terms.stream()
              .flatMapToInt(term -> Arrays.stream(term.positions))
              .sorted()
              .distinct()
              .toArray();
      SparsityPattern pattern = new SparsityPattern(all.length);
      for (TermPattern term : terms) {
        pattern.addAll(
            term.pattern,
            Arrays.stream(term.positions)
                .map(position -> Arrays.binarySearch(all, position))
                .toArray());
      }
      return new TermPattern(all, pattern);
    }
  }

  /** A level of sums over so many groups of workers, each by the worker that makes it. */
  record SumLevel(int groups, Map<Integer, TermPattern> sums) {}

  final List<SumLevel> levels = new ArrayList<>();
  private final Map<Integer, TermPattern> ofWorkers;
  private final FactorResources resources;

  /**
   * Plans levels of sums, first within each heap, for as long as each at least halves what is sent
   * on and so repays its exchange. In a single heap the pieces take all the terms, on all its
   * threads.
   */
  SumPlanner(
      Map<Integer, TermPattern> ofWorkers,
      ToDoubleFunction<TermPattern> size,
      FactorResources resources) {
    this.ofWorkers = ofWorkers;
    this.resources = resources;
    Map<Integer, TermPattern> terms = ofWorkers;
    for (int count = resources.workers(); count > 1; ) {
      count = count > resources.heaps() ? resources.heaps() : (count - 1) / FAN_IN + 1;
      if (count == 1) {
        break;
      }
      Map<Integer, List<TermPattern>> byLeader = new TreeMap<>();
      for (Map.Entry<Integer, TermPattern> term : terms.entrySet()) {
        byLeader
            .computeIfAbsent(
                ComplementRouting.leader(term.getKey(), count, resources),
                leader -> new ArrayList<>())
            .add(term.getValue());
      }
      Map<Integer, TermPattern> sums = new TreeMap<>();
      byLeader.forEach((leader, some) -> sums.put(leader, TermPattern.sum(some)));
      double before = terms.values().stream().mapToDouble(size).sum();
      double after = sums.values().stream().mapToDouble(size).sum();
      if (2 * after <= before
          && ComplementPlanner.SECONDS_PER_ENTRY_SENT * (before - after)
              > resources.secondsPerExchange()) {
        levels.add(new SumLevel(count, sums));
        terms = sums;
      }
    }
  }

  /** The worker that sums, at a level counted from 0, what another has from the level before. */
  private int parent(int worker, int level) {
    return level < levels.size()
        ? ComplementRouting.leader(worker, levels.get(level).groups, resources)
        : FactorAnalysis.HOLDER;
  }

  /**
   * Each worker's part of the tree of an iteration. The holder's last node is the root, which has
   * {@code size} positions.
   */
  List<SumTree> trees(int size) {
    List<SumTree> trees =
        IntStream.range(0, resources.workers())
            .mapToObj(worker -> new SumTree(parent(worker, 0), new ArrayList<>()))
            .toList();
    Map<Integer, TermPattern> children = ofWorkers;
    for (int level = 0; level <= levels.size(); level++) {
      Map<Integer, TermPattern> sums =
          level < levels.size()
              ? levels.get(level).sums
              : Map.of(
                  FactorAnalysis.HOLDER,
                  new TermPattern(PrimitiveArrays.range(size), new SparsityPattern(0)));
      for (Map.Entry<Integer, TermPattern> sum : sums.entrySet()) {
        int[] all = sum.getValue().positions;
        TreeMap<Integer, int[]> positionsOf = new TreeMap<>();
        for (Map.Entry<Integer, TermPattern> child : children.entrySet()) {
          if (parent(child.getKey(), level) == sum.getKey()) {
            positionsOf.put(
                child.getKey(),
                Arrays.stream(child.getValue().positions)
                    .sorted()
                    .map(position -> Arrays.binarySearch(all, position))
                    .toArray());
          }
        }
        trees
            .get(sum.getKey())
            .nodes()
            .add(
                new SumTree.SumNode(
                    level + 1, parent(sum.getKey(), level + 1), all.length, positionsOf));
      }
      children = sums;
    }
    return trees;
  }
}
