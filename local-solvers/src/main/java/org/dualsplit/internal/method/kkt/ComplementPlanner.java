package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.FactorSplit;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.SumPlanner.SumLevel;
import org.dualsplit.internal.method.kkt.SumPlanner.TermPattern;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.IndexedHeap;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * Orders the Schur complement from the patterns of the workers' terms, and lays it out: in one
 * piece or several, and with a tree of sums before them or none. It runs on one worker, and handles
 * no values.
 */
final class ComplementPlanner {
  /** More pieces balance the owners better, but each level of them is an exchange. */
  private static final int PIECES_PER_OWNER = 4;

  /** Sending a number to another executor, with its serialisation. Only the order matters. */
  static final double SECONDS_PER_ENTRY_SENT = 2e-8;

  /** The solves for each factorisation, as in an interior step. */
  private static final int SOLVES_PER_FACTOR = 6;

  /** The share of a heap that pieces should fill. The rest is for own nodes and messages. */
  private static final double HEAP_SHARE = 0.5;

  /**
   * A worker's held nodes.
   *
   * @param ids −1 for a node that no other worker has
   * @param pattern that of the worker's term; empty where the complement is not to be formed
   */
  record HeldNodes(long[] ids, boolean[] negative, SparsityPattern pattern)
      implements Serializable {}

  /**
   * A front of the complement that a worker is to hold.
   *
   * @param term the pattern of its term where that is to be formed, else of size 0
   */
  record AssignedFront(Front.FrontPlan plan, SparsityPattern term) implements Serializable {}

  /**
   * The answer to a worker: the positions of its held nodes, and its fronts or its part of an
   * iteration.
   */
  record Assignment(
      int[] positions, ComplementRouting routing, List<AssignedFront> fronts, SumTree tree)
      implements Serializable {}

  /**
   * With more partitions, messages between all pairs of them cost more than the stage that they
   * save.
   */
  private static final int MAX_COPIES = 16;

  private final FactorResources resources;
  private final Map<Integer, HeldNodes> parts = new TreeMap<>();

  /** By worker, the complement's node for each of its held nodes. */
  private final int[][] nodesOf;

  private final List<List<AssignedFront>> frontsOf = new ArrayList<>();
  private final boolean[] negative;
  private final int shared;

  ComplementPlanner(Mailbox mailbox, FactorResources resources) {
    this.resources = resources;
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof HeldNodes part) {
        parts.put(message.from(), part);
      }
    }
    LongIndex index =
        LongIndex.of(
            PrimitiveArrays.sortedDistinct(parts.values().stream().map(HeldNodes::ids).toList()));
    shared = index.size();
    nodesOf = new int[mailbox.workers()][0];
    int size = shared;
    for (Map.Entry<Integer, HeldNodes> part : parts.entrySet()) {
      int[] nodes = index.find(part.getValue().ids);
      for (int k = 0; k < nodes.length; k++) {
        nodes[k] = nodes[k] < 0 ? size++ : nodes[k];
      }
      nodesOf[part.getKey()] = nodes;
    }
    negative = new boolean[size];
    parts.forEach(
        (worker, part) -> {
          for (int k = 0; k < part.negative.length; k++) {
            negative[nodesOf[worker][k]] = part.negative[k];
          }
        });
    IntStream.range(0, nodesOf.length).forEach(worker -> frontsOf.add(new ArrayList<>()));
  }

  /** By node. */
  boolean[] negative() {
    return negative;
  }

  /** The root of the tree of a complement that is never formed, and what it is. */
  record PlannedIteration(SumTree.SumNode root, FactorCost.ComplementSummary summary) {}

  /** Answers the workers for a complement that is never formed, so that nodes are positions. */
  PlannedIteration planIteration(int border, Mailbox mailbox) {
    int[] place = PrimitiveArrays.range(negative.length);
    SumPlanner sums = new SumPlanner(terms(place), term -> term.positions().length, resources);
    List<SumTree> trees = sums.trees(negative.length);

    for (int worker = 0; worker < nodesOf.length; worker++) {
      int first = trees.get(worker).parent();
      ComplementRouting routing =
          new ComplementRouting(
              new int[] {0, negative.length}, new int[] {first}, new int[0], 0, 1);
      mailbox.send(worker, new Assignment(nodesOf[worker], routing, List.of(), trees.get(worker)));
    }
    List<SumTree.SumNode> ofHolder = trees.get(FactorAnalysis.HOLDER).nodes();
    return new PlannedIteration(
        ofHolder.get(ofHolder.size() - 1), summary(border, 0, sums.levels.size(), 0, 1));
  }

  /** Answers the workers, unless the factor is over the budget. */
  FactorCost.@Nullable ComplementSummary planFactor(
      SymbolicFactor.FactorBudget budget, int border, Mailbox mailbox) {
    SparsityPattern sum = new SparsityPattern(negative.length);
    parts.forEach((worker, part) -> sum.addAll(part.pattern, nodesOf[worker]));
    SymbolicFactor shape = SymbolicFactor.of(sum, budget);
    if (shape == null) {
      return null;
    }
    Layout layout = chooseLayout(shape);
    int[] place = layout.split.place();
    List<SumLevel> levels =
        new SumPlanner(
                terms(place),
                term -> Math.min(shape.entries(), term.pattern().maxEntries()),
                resources)
            .levels;
    for (int level = 0; level < levels.size(); level++) {
      int stage = level + 1;
      levels
          .get(level)
          .sums()
          .forEach((leader, term) -> frontsOf.get(leader).add(sumFront(term, place, stage)));
    }
    int[] groups = levels.stream().mapToInt(SumLevel::groups).toArray();
    List<FactorSplit.Piece> pieces = layout.split.pieces();
    int copies = pieces.size() == 1 && groups.length == 0 ? copiesOf(shape) : 1;
    int[] nodeAt = PrimitiveArrays.inversePermutation(place);
    int[] start = new int[pieces.size() + 1];
    for (int k = 0; k < pieces.size(); k++) {
      FactorSplit.Piece piece = pieces.get(k);
      start[k + 1] = piece.first() + piece.shape().firstHeld();
      boolean[] signs = new boolean[piece.shape().size()];
      for (int i = 0, columns = piece.shape().firstHeld(); i < signs.length; i++) {
        signs[i] =
            negative[nodeAt[i < columns ? piece.first() + i : piece.heldPositions()[i - columns]]];
      }
      SparsityPattern term = piece.complement();
      AssignedFront front =
          new AssignedFront(
              new Front.FrontPlan(
                  piece.shape(),
                  signs,
                  piece.first(),
                  piece.heldPositions(),
                  groups.length + piece.level()),
              term.maxEntries() <= piece.shape().entriesInHeldRows()
                  ? term
                  : new SparsityPattern(0));
      for (int copy = 0; copy < copies; copy++) {
        frontsOf.get(layout.owner[k] + resources.firstWorker(copy, copies)).add(front);
      }
    }
    int owners = (int) Arrays.stream(layout.owner).distinct().count();
    ComplementRouting routing =
        new ComplementRouting(start, layout.owner, groups, layout.levels(), copies);
    for (int worker = 0; worker < nodesOf.length; worker++) {
      mailbox.send(
          worker,
          new Assignment(
              PrimitiveArrays.select(place, nodesOf[worker]),
              routing,
              frontsOf.get(worker),
              SumTree.NONE));
    }
    return summary(border, owners, groups.length, layout.levels(), copies);
  }

  /**
   * Where each partition factors a small complement for itself, a solve needs one shuffle and not
   * two.
   */
  private int copiesOf(SymbolicFactor shape) {
    double seconds =
        shape.flops() / Settings.FLOPS_PER_SECOND
            + SECONDS_PER_ENTRY_SENT * shape.entries() * resources.workers();
    return resources.partitions() <= MAX_COPIES && seconds < resources.secondsPerExchange()
        ? resources.partitions()
        : 1;
  }

  private FactorCost.ComplementSummary summary(
      int border, int owners, int sumLevels, int levels, int copies) {
    int variables = (int) IntStream.range(0, shared).filter(node -> negative[node]).count();
    return new FactorCost.ComplementSummary(
        shared - variables,
        variables,
        negative.length - shared,
        border,
        owners,
        sumLevels,
        levels,
        copies);
  }

  /**
   * @param owner by piece
   * @param heapEntries those of the pieces in the fullest heap
   */
  private record Layout(FactorSplit split, int[] owner, double heapEntries) {
    int levels() {
      return split.pieces().stream().mapToInt(FactorSplit.Piece::level).max().orElse(0);
    }
  }

  /** The fastest of the layouts over 1, 2, 4, … heaps that fits, or else the last. */
  private Layout chooseLayout(SymbolicFactor shape) {
    Layout best =
        new Layout(FactorSplit.whole(shape), new int[] {FactorAnalysis.HOLDER}, shape.entries());
    double bestSeconds = seconds(shape, 1, 1);
    for (int owners = 1; owners < resources.heaps(); ) {
      owners = Math.min(2 * owners, resources.heaps());
      boolean fits = best.heapEntries <= HEAP_SHARE * resources.entriesPerHeap();
      if (!fits || seconds(shape, owners, 2) < bestSeconds) {
        Layout layout = splitOver(shape, owners);
        double seconds = seconds(shape, owners, layout.levels());
        if (!fits || seconds < bestSeconds) {
          best = layout;
          bestSeconds = seconds;
        }
      }
    }
    return best;
  }

  /** A rough time for a factorisation and its solves. An owner waits while a panel is factored. */
  private double seconds(SymbolicFactor shape, int owners, int levels) {
    double arithmetic = shape.flops() / (Settings.FLOPS_PER_SECOND * resources.threads());
    double exchanges = (1 + 2 * SOLVES_PER_FACTOR) * levels * resources.secondsPerExchange();
    return exchanges
        + (owners == 1
            ? arithmetic
            : 1.5 * arithmetic / owners + SECONDS_PER_ENTRY_SENT * shape.entries());
  }

  /** Each piece goes to the heap that holds least so far, which deals a row of panels in turn. */
  private Layout splitOver(SymbolicFactor shape, int owners) {
    FactorSplit split = FactorSplit.of(shape, 1.0 / (PIECES_PER_OWNER * owners));
    IndexedHeap emptiest = new IndexedHeap(owners);
    IntStream.range(0, owners).forEach(heap -> emptiest.put(heap, 0));
    double[] load = new double[owners];
    int[] owner = new int[split.pieces().size()];
    for (int k = 0; k < owner.length; k++) {
      int heap = emptiest.first();
      load[heap] += split.pieces().get(k).shape().entries();
      emptiest.put(heap, load[heap]);
      owner[k] = resources.firstWorker(heap, resources.heaps());
    }
    return new Layout(split, owner, Arrays.stream(load).max().orElse(0));
  }

  private Map<Integer, TermPattern> terms(int[] place) {
    Map<Integer, TermPattern> terms = new TreeMap<>();
    parts.forEach(
        (worker, part) ->
            terms.put(
                worker,
                new TermPattern(PrimitiveArrays.select(place, nodesOf[worker]), part.pattern)));
    return terms;
  }

  private AssignedFront sumFront(TermPattern sum, int[] place, int stage) {
    boolean[] signs = new boolean[sum.positions().length];
    for (int node = 0; node < negative.length; node++) {
      int k = negative[node] ? Arrays.binarySearch(sum.positions(), place[node]) : -1;
      if (k >= 0) {
        signs[k] = true;
      }
    }
    SymbolicFactor allHeld =
        new SymbolicFactor(PrimitiveArrays.range(signs.length), 0, new int[1], new int[0][], 0, 0);
    return new AssignedFront(
        new Front.FrontPlan(allHeld, signs, Front.NO_COLUMNS, sum.positions(), stage),
        sum.pattern());
  }
}
