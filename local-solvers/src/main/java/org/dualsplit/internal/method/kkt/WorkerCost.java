package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.LaneKernels;

/** What one worker's fronts add to a {@link FactorCost}. */
final class WorkerCost implements Serializable {
  private static final long serialVersionUID = 1;

  /** Set by the worker that planned the complement. */
  FactorCost.ComplementSummary complement = FactorCost.ComplementSummary.NONE;

  private double entries;
  private double ownFlops;
  private double complementFlops;

  /** The numbers that the worker stores for good. */
  private double stored;

  /** By stage and heap, the numbers in the terms that the worker sends. */
  private final TreeMap<Integer, double[]> sent = new TreeMap<>();

  static WorkerCost overBudget() {
    WorkerCost cost = new WorkerCost();
    cost.ownFlops = Double.POSITIVE_INFINITY;
    return cost;
  }

  /** Counts what solving the complement iteratively takes on this worker. */
  void addIteration(double numbers, double flops) {
    stored += numbers;
    complementFlops += flops;
  }

  void addLanes(BlockPattern kind) {
    double numbers =
        (double) kind.groups() * LaneKernels.LANES * kind.elimination().factorEntries();
    stored += numbers + kind.termEntries();
    entries += numbers;
    ownFlops += kind.blocks * kind.elimination().flops();
  }

  /**
   * Counts a front that has {@code factorEntries} without its held columns. A copy takes only room.
   */
  void addFront(Front.FrontPlan front, double factorEntries, boolean isCopy) {
    stored += front.shape().entries();
    if (isCopy) {
      return;
    }
    entries += factorEntries;
    if (front.stage() == 0) {
      ownFlops += front.shape().flops();
    } else {
      complementFlops += front.shape().flops();
    }
  }

  /**
   * Counts a front's term of so many numbers, in the sender's heap and in each other that gets it.
   */
  void addTerm(
      Front.FrontPlan front,
      double size,
      List<ComplementRouting.Recipient> recipients,
      int worker,
      FactorResources resources) {
    double[] share = new double[resources.heaps()];
    for (ComplementRouting.Recipient to : recipients) {
      // The columns of a triangle from k on hold ((n − k) / n)² of it.
      double left = 1 - (double) to.from() / front.heldPositions().length;
      double after = left - (double) to.positions().length / front.heldPositions().length;
      share[resources.heapOf(to.worker())] += front.formsTerm() ? left * left - after * after : 1;
    }
    share[resources.heapOf(worker)] = 1;
    double[] byHeap = sent.computeIfAbsent(front.stage(), stage -> new double[share.length]);
    Arrays.setAll(byHeap, heap -> byHeap[heap] + Math.min(1, share[heap]) * size);
  }

  /** The costs of all workers, in their order. Terms are freed at the end of each stage. */
  static FactorCost total(List<WorkerCost> workers, FactorResources resources) {
    double[] stored = new double[resources.heaps()];
    Map<Integer, double[]> sent = new TreeMap<>();
    for (int worker = 0; worker < workers.size(); worker++) {
      stored[resources.heapOf(worker)] += workers.get(worker).stored;
      workers
          .get(worker)
          .sent
          .forEach(
              (stage, byHeap) -> {
                double[] sum = sent.computeIfAbsent(stage, unused -> new double[stored.length]);
                Arrays.setAll(sum, heap -> sum[heap] + byHeap[heap]);
              });
    }
    double fullest =
        IntStream.range(0, stored.length)
            .mapToDouble(
                heap ->
                    stored[heap]
                        + sent.values().stream()
                            .mapToDouble(byHeap -> byHeap[heap])
                            .max()
                            .orElse(0))
            .max()
            .orElse(0);
    DoubleSummaryStatistics own =
        workers.stream().mapToDouble(cost -> cost.ownFlops).summaryStatistics();
    double complementFlops = workers.stream().mapToDouble(cost -> cost.complementFlops).sum();
    return new FactorCost(
        workers.stream().mapToDouble(cost -> cost.entries).sum(),
        own.getSum() + complementFlops,
        own.getMax() + complementFlops,
        fullest,
        workers.get(FactorAnalysis.HOLDER).complement);
  }
}
