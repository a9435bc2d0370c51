package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.LaneElimination;
import org.dualsplit.internal.math.factor.SparsityPattern;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.LaneKernels;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * The pattern that all blocks of one kind fit into: the union of what presolve left of each. Its
 * keys are those of {@link BlockLabels}, and then the boundary, which is the nodes outside the
 * blocks that they meet.
 */
final class BlockPattern implements SizedState {
  private static final long serialVersionUID = 1;

  /** Lanes gain less than this factor, so blocks that fill less of their union stay out of them. */
  private static final double MAX_PADDING = 4;

  /** The lanes of a larger factor (8 MB) leave the caches, and its supernodes are wide enough. */
  private static final double MAX_FACTOR_ENTRIES = 1 << 17;

  private final BlockLabels.BlockShape shape;
  private final Int2IntOpenHashMap keyOfBoundaryNode = new Int2IntOpenHashMap();

  /** The boundary's nodes, as the {@link KktPart} numbers them. */
  final IntArrayList boundary = new IntArrayList();

  /** The keys of the variables that are nodes in some block, and of those in the boundary. */
  private final BitSet kept = new BitSet();

  /** A variable's key and a row's, for each coefficient of any block. */
  private final LongOpenHashSet coefficients = new LongOpenHashSet();

  private long coefficientsOfBlocks;
  final int blocks;

  /** By key, its place in the order of elimination; −1 for one that no block has. */
  private int[] position = new int[0];

  private @Nullable LaneElimination elimination;

  BlockPattern(BlockLabels.BlockShape shape, int blocks) {
    this.blocks = blocks;
    this.shape = shape;
  }

  private int firstOfBoundary() {
    return shape.variables() + shape.rows();
  }

  int keyOfBoundary(int node, boolean isVariable) {
    int key = keyOfBoundaryNode.getOrDefault(node, -1);
    if (key < 0) {
      key = firstOfBoundary() + boundary.size();
      keyOfBoundaryNode.put(node, key);
      boundary.add(node);
      kept.set(key, isVariable);
    }
    return key;
  }

  void add(int variable, int row, boolean isKept) {
    coefficients.add(PackedInts.pair(variable, row));
    coefficientsOfBlocks++;
    if (isKept) {
      kept.set(variable);
    }
  }

  /** Orders the pattern, unless the blocks are too large or too unlike for lanes. */
  void order(Kernels kernels) {

    if (coefficients.isEmpty()
        || (double) coefficients.size() * blocks > MAX_PADDING * (double) coefficientsOfBlocks
        || termEntries() > (double) coefficientsOfBlocks) {
      return;
    }
    int keys = firstOfBoundary() + boundary.size();
    long[] pairs = coefficients.toLongArray();
    Arrays.sort(pairs);
    SparseMatrix columns =
        SparseMatrix.of(
            keys,
            visitor ->
                Arrays.stream(pairs)
                    .forEach(
                        pair -> visitor.accept(PackedInts.high(pair), PackedInts.low(pair), 1)));
    int[] held =
        IntStream.range(0, keys).map(key -> Math.max(-1, key - firstOfBoundary())).toArray();
    SymbolicFactor order =
        SymbolicFactor.of(
            graph(columns),
            held,
            new SymbolicFactor.FactorBudget(MAX_FACTOR_ENTRIES, Double.POSITIVE_INFINITY, 1, 1));
    if (order != null) {
      elimination = arrange(columns, PrimitiveArrays.inversePermutation(order.place()), kernels);
    }
  }

  private boolean isEliminatedFirst(int key) {
    return key < shape.variables() && !kept.get(key);
  }

  private SparsityPattern graph(SparseMatrix columns) {
    SparsityPattern graph = new SparsityPattern(columns.lines());
    for (int key = 0; key < columns.lines(); key++) {
      if (isEliminatedFirst(key)) {
        graph.addClique(columns.index(), columns.start()[key], columns.length(key));
      } else {
        for (int e = columns.start()[key]; e < columns.start()[key + 1]; e++) {
          graph.addEdge(key, columns.index()[e]);
        }
      }
    }
    return graph;
  }

  private LaneElimination arrange(SparseMatrix columns, int[] order, Kernels kernels) {
    boolean[] isUsed = new boolean[columns.lines()];
    columns.forEachEntry(
        (variable, row, value) -> {
          isUsed[variable] = true;
          isUsed[row] = true;
        });
    int[] leading =
        IntStream.range(0, order.length)
            .filter(key -> isUsed[key] && isEliminatedFirst(key))
            .toArray();
    int[] keyAt =
        IntStream.concat(
                Arrays.stream(leading),
                Arrays.stream(order).filter(key -> isUsed[key] && !isEliminatedFirst(key)))
            .toArray();
    position = new int[order.length];
    Arrays.fill(position, -1);
    boolean[] negative = new boolean[keyAt.length];
    for (int at = 0; at < keyAt.length; at++) {
      position[keyAt[at]] = at;
      negative[at] = keyAt[at] < shape.variables() || kept.get(keyAt[at]);
    }
    SparseMatrix upper =
        SparseMatrix.of(
            keyAt.length,
            visitor ->
                columns.forEachEntry(
                    (variable, row, value) ->
                        visitor.accept(
                            Math.max(position[variable], position[row]),
                            Math.min(position[variable], position[row]),
                            value)));
    return new LaneElimination(
        upper.transpose(keyAt.length - boundary.size()), negative, leading.length, kernels);
  }

  double termEntries() {
    return 0.5 * boundary.size() * (boundary.size() + 1);
  }

  boolean isOrdered() {
    return elimination != null;
  }

  LaneElimination elimination() {
    return Objects.requireNonNull(elimination);
  }

  int position(int key) {
    return position[key];
  }

  /** The groups of lanes that the blocks fill; the last may have empty lanes. */
  int groups() {
    return (blocks - 1) / LaneKernels.LANES + 1;
  }

  @Override
  public long bytes() {
    return 16L * coefficients.size()
        + 4L * position.length
        + (elimination == null ? 0 : elimination.bytes());
  }
}
