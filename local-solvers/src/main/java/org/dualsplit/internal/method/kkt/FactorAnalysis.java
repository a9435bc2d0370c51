package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's part in ordering a {@link KktSystem}. Each worker eliminates the nodes that it alone
 * has. What is left, the Schur complement, is sparse where subsystems are small, and a {@link
 * ComplementPlanner} orders it from the cliques that the workers send.
 *
 * <pre>
 * worker 0:  a b | x y        a and b are eliminated, and leave the clique {x, y}
 * worker 1:  c   | y z        c leaves {y, z}; the complement has no entry (x, z)
 * </pre>
 */
public final class FactorAnalysis implements SizedState {
  private static final long serialVersionUID = 1;

  /** The worker that plans the complement, and holds it unless it is split. */
  static final int HOLDER = 0;

  /**
   * A shared node that meets this many components is in a border, which any good order leaves to
   * the last. One that meets fewer is shared only because a cut fell there. Rule of thumb.
   */
  private static final int MIN_TOUCHES_IN_BORDER = 16;

  /** A cut through more of the nodes than this is no separator, however small its cliques are. */
  private static final double MAX_SEPARATOR_FRACTION = 0.1;

  /**
   * Ordering takes as long as this many flops of factoring, for each edge of the matrix's graph.
   */
  public static final double ORDERING_FLOPS_PER_EDGE = 1e4;

  /** What a formed column takes in indices, beside its entries, counted in numbers. */
  private static final double INDEX_ENTRIES_PER_COLUMN = 8;

  /** A small problem can have a large factor. One this dear repays compiling the vector kernels. */
  private static final double MIN_VECTOR_FLOPS = 3e8;

  /** How the work is divided between the workers' own nodes and the complement. */
  public enum Elimination {
    /** Each worker eliminates all that it alone has. */
    OWN_NODES,
    /**
     * The same, but a component whose cut would leave a costly clique is ordered with the
     * complement. A cut that suits the exchange of duals can be a poor separator.
     */
    WELL_SEPARATED,
    /** As {@link #OWN_NODES}, but the complement is never formed, and is solved iteratively. */
    ITERATIVE
  }

  /** For each of a worker's shared nodes, its id and the components that it meets there. */
  private record Touches(long[] ids, int[] counts, int privateNodes) implements Serializable {}

  private record BorderNodes(boolean[] inBorder, boolean isCutPoor) implements Serializable {}

  private final long[] sharedId;
  private final boolean[] negative;
  private final Kernels kernels;
  private final SparsityPattern pattern;
  private final List<BlockPattern> lanes;
  private final int nodesInLanes;

  /** By node, the blocks in lanes that meet it. */
  private final int[] blocksMet;

  /** By node, its number among the held ones, or −1. */
  private int[] held = new int[0];

  /** Between two stages of the analysis, on a worker that shares a node. */
  private SparsityPattern.@Nullable Components components;

  private @Nullable SparsityPattern termPattern;

  private final List<Front.FrontPlan> fronts = new ArrayList<>();
  private ComplementRouting routing = ComplementRouting.NONE;
  private SumTree tree = SumTree.NONE;

  // On the holder alone.
  private int border;
  private FactorCost.ComplementSummary summary = FactorCost.ComplementSummary.NONE;
  private @Nullable ComplementIteration iteration;

  public FactorAnalysis(KktPart part, Kernels kernels) {
    this(part, RepeatedBlocks.NONE, kernels);
  }

  /** Its nodes are those of the part that are not in lanes. */
  public FactorAnalysis(KktPart part, RepeatedBlocks blocks, Kernels kernels) {
    this.kernels = kernels;
    int[] nodes = blocks.otherNodes(part);
    pattern = blocks.patternOfRest(part, nodes);
    sharedId = PrimitiveArrays.select(part.sharedId(), nodes);
    negative = new boolean[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      negative[k] = nodes[k] >= part.heldRows();
    }
    lanes = blocks.patterns();
    blocksMet = new int[nodes.length];
    lanes.forEach(
        kind ->
            kind.boundary.forEach(
                node -> blocksMet[Arrays.binarySearch(nodes, node)] += kind.blocks));
    nodesInLanes = part.sharedId().length - nodes.length;
  }

  /** Runs the job and orders the matrix. No factor is allocated yet. */
  public static FactorCost analyse(
      Job<FactorAnalysis> job,
      Elimination elimination,
      SymbolicFactor.FactorBudget budget,
      FactorResources resources) {
    return WorkerCost.total(
        job.then(FactorAnalysis::sendTouches)
            .exchange()
            .then(FactorAnalysis::findBorder)
            .exchange()
            .then((analysis, mailbox) -> analysis.sendHeldNodes(elimination, budget, mailbox))
            .exchange()
            .then(
                (analysis, mailbox) ->
                    analysis.planComplement(elimination, budget, resources, mailbox))
            .exchange()
            .report(
                (analysis, mailbox) ->
                    analysis.orderFronts(elimination, budget, resources, mailbox)),
        resources);
  }

  /** Numbers the held nodes in order, and returns them. */
  private int[] hold(IntPredicate isHeld) {
    int[] nodes = IntStream.range(0, sharedId.length).filter(isHeld).toArray();
    held = new int[sharedId.length];
    Arrays.fill(held, -1);
    for (int k = 0; k < nodes.length; k++) {
      held[nodes[k]] = k;
    }
    return nodes;
  }

  private void sendTouches(Mailbox mailbox) {
    int[] nodes = hold(node -> sharedId[node] >= 0);
    if (nodes.length > 0) {
      components = pattern.components(held);
      int[] counts = components.touches();
      Arrays.setAll(counts, k -> counts[k] + blocksMet[nodes[k]]);
      mailbox.send(
          HOLDER,
          new Touches(
              PrimitiveArrays.select(sharedId, nodes),
              counts,
              nodesInLanes + sharedId.length - nodes.length));
    }
  }

  private void findBorder(Mailbox mailbox) {
    Long2IntOpenHashMap total = new Long2IntOpenHashMap();
    for (Touches touches : mailbox.received(Touches.class)) {
      for (int k = 0; k < touches.ids.length; k++) {
        total.addTo(touches.ids[k], touches.counts[k]);
      }
    }
    border =
        (int) total.values().intStream().filter(count -> count >= MIN_TOUCHES_IN_BORDER).count();
    long nodes =
        total.size()
            + mailbox.received(Touches.class).stream().mapToLong(Touches::privateNodes).sum();
    boolean isCutPoor = total.size() - border > MAX_SEPARATOR_FRACTION * nodes;
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof Touches touches) {
        boolean[] inBorder = new boolean[touches.ids.length];
        for (int k = 0; k < inBorder.length; k++) {
          inBorder[k] = total.get(touches.ids[k]) >= MIN_TOUCHES_IN_BORDER;
        }
        mailbox.send(message.from(), new BorderNodes(inBorder, isCutPoor));
      }
    }
  }

  private void sendHeldNodes(
      Elimination elimination, SymbolicFactor.FactorBudget budget, Mailbox mailbox) {
    SparsityPattern.Components found = components;
    if (found == null) {
      return;
    }
    components = null;
    BorderNodes shared = mailbox.received(BorderNodes.class).get(0);
    boolean[] gathered = new boolean[sharedId.length];
    for (int root = 0;
        elimination == Elimination.WELL_SEPARATED && root < gathered.length;
        root++) {
      double cut = 0;
      for (int e = found.start()[root]; e < found.start()[root + 1]; e++) {
        cut += shared.inBorder[found.boundary()[e]] ? 0 : 1;
      }
      double cliqueFlops = budget.factorisations() * cut * cut * cut / 3;
      gathered[root] =
          shared.isCutPoor ? cut > 0 : cliqueFlops > ORDERING_FLOPS_PER_EDGE * found.length()[root];
    }
    int[] nodes = hold(node -> sharedId[node] >= 0 || gathered[found.root()[node]]);
    boolean[] signs = new boolean[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      signs[k] = negative[nodes[k]];
    }
    termPattern =
        elimination == Elimination.ITERATIVE
            ? new SparsityPattern(0)
            : pattern.complement(
                held, nodes.length == shared.inBorder.length ? found : pattern.components(held));
    mailbox.send(
        HOLDER,
        new ComplementPlanner.HeldNodes(
            PrimitiveArrays.select(sharedId, nodes), signs, termPattern));
  }

  private void planComplement(
      Elimination elimination,
      SymbolicFactor.FactorBudget budget,
      FactorResources resources,
      Mailbox mailbox) {
    if (mailbox.received(ComplementPlanner.HeldNodes.class).isEmpty()) {
      return;
    }
    ComplementPlanner planner = new ComplementPlanner(mailbox, resources);
    if (elimination == Elimination.ITERATIVE) {
      ComplementPlanner.PlannedIteration planned = planner.planIteration(border, mailbox);
      summary = planned.summary();
      iteration = new ComplementIteration(planned.root(), planner.negative(), kernels);
    } else {
      summary =
          Objects.requireNonNullElse(
              planner.planFactor(
                  budget.withEntriesUpTo(resources.entries()).withThreads(resources.threads()),
                  border,
                  mailbox),
              summary);
    }
  }

  /** Held nodes keep the complement's order, so that a column here is part of a column there. */
  private WorkerCost orderFronts(
      Elimination elimination,
      SymbolicFactor.FactorBudget given,
      FactorResources resources,
      Mailbox mailbox) {
    ComplementPlanner.Assignment assignment =
        mailbox.received(ComplementPlanner.Assignment.class).stream()
            .findFirst()
            .orElse(new ComplementPlanner.Assignment(new int[0], routing, List.of(), tree));
    int[] positions = assignment.positions();
    if (termPattern != null && positions.length == 0) {
      return WorkerCost.overBudget();
    }
    routing = assignment.routing();
    tree = assignment.tree();
    int[] sorted = Arrays.stream(positions).sorted().toArray();
    int[] rank =
        Arrays.stream(positions).map(position -> Arrays.binarySearch(sorted, position)).toArray();
    Arrays.setAll(held, node -> held[node] < 0 ? -1 : rank[held[node]]);
    SymbolicFactor.FactorBudget budget =
        given.withEntriesUpTo(resources.entriesPerHeap()).withThreads(resources.threadsPerWorker());
    SymbolicFactor shape = SymbolicFactor.of(pattern, held, budget);
    if (shape == null) {
      return WorkerCost.overBudget();
    }
    double products =
        shape.entriesInHeldRows()
            + pattern.length()
            + lanes.stream().mapToDouble(BlockPattern::termEntries).sum();
    SparsityPattern term = new SparsityPattern(0);
    // With a heap to itself, a worker forms its term so that the receiver is spared that work.
    // Others take the smaller form, since their terms together must fit where one worker's would.
    if (termPattern != null
        && elimination != Elimination.ITERATIVE
        && (resources.workers() == resources.heaps()
            || termPattern.maxEntries() + INDEX_ENTRIES_PER_COLUMN * rank.length <= products)) {
      term = new SparsityPattern(rank.length);
      term.addAll(termPattern, rank);
    }
    termPattern = null;
    List<ComplementPlanner.AssignedFront> all = new ArrayList<>(assignment.fronts());
    all.add(
        0,
        new ComplementPlanner.AssignedFront(
            new Front.FrontPlan(shape, negative, Front.NO_COLUMNS, sorted, 0), term));
    WorkerCost cost = new WorkerCost();
    cost.complement = summary;
    lanes.forEach(cost::addLanes);
    cost.addIteration((double) tree.received(), 0);
    if (iteration != null) {
      double borderEntries = 2.0 * summary.variables() * (summary.rows() + summary.variables());
      cost.addIteration(borderEntries, borderEntries * summary.variables());
    }
    for (ComplementPlanner.AssignedFront front : all) {
      Front.FrontPlan plan = front.plan();
      SymbolicFactor formed =
          front.term().size() == 0
              ? plan.shape()
              : plan.shape().withHeldColumns(front.term(), budget.maxEntries());
      if (formed == null) {
        return WorkerCost.overBudget();
      }
      Front.FrontPlan whole =
          new Front.FrontPlan(
              formed, plan.negative(), plan.first(), plan.heldPositions(), plan.stage());
      fronts.add(whole);
      cost.addFront(
          whole,
          plan.shape().entries(),
          plan.stage() > 0 && routing.copies() > 1 && mailbox.self() != HOLDER);
      double size =
          whole.formsTerm()
              ? formed.entries() - plan.shape().entries()
              : plan.stage() == 0 ? products : formed.entriesInHeldRows();
      if (plan.heldPositions().length > 0) {
        cost.addTerm(
            whole,
            size,
            elimination == Elimination.ITERATIVE
                ? List.of()
                : routing.termRecipients(
                    plan.heldPositions(), plan.stage(), mailbox.self(), resources),
            mailbox.self(),
            resources);
      }
    }
    return cost;
  }

  /** Orders a matrix that no other worker has a part of; null where it is over the budget. */
  public @Nullable DistributedFactor alone(double maxEntries) {
    SymbolicFactor shape = SymbolicFactor.of(pattern, maxEntries);
    return shape == null ? null : DistributedFactor.alone(shape, kernelsFor(shape), negative);
  }

  private Kernels kernelsFor(SymbolicFactor shape) {
    return shape.flops() > MIN_VECTOR_FLOPS ? Kernels.fastest() : kernels;
  }

  /** The factor that was analysed. Its values are allocated when it is first factored. */
  public DistributedFactor factor(FactorResources resources, int worker) {
    DistributedFactor factor =
        new DistributedFactor(
            fronts.stream()
                .map(plan -> new Front(plan, kernelsFor(plan.shape()), routing, worker, resources))
                .toList(),
            routing.groups().length,
            resources);
    factor.tree = tree;
    factor.iteration = iteration;
    return factor;
  }

  @Override
  public long bytes() {
    return 4L * pattern.length() + 20L * pattern.size();
  }
}
