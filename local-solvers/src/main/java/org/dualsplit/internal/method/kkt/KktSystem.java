package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.LowerColumns;
import org.dualsplit.internal.math.factor.OuterProducts;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.factor.SymmetricTerm;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's part of the system H dx + Aᵀ dy = a, A dx − Δ dy = b. Most variables are eliminated at
 * once, with W the inverse of their diagonal of H. The others, whose columns would fill the matrix
 * or which have cross terms, are kept as nodes with negative pivots:
 *
 * <pre>
 * [ A W Aᵀ + Δ   A_kept ] [  dy      ]   [ A W a − b ]
 * [ A_keptᵀ     −H_kept ] [ −dx_kept ] = [ a_kept    ]
 * </pre>
 *
 * The matrix is quasi-definite, so any order of elimination serves. It is the sum of the workers'
 * parts, and both rows and kept variables may be shared between them. {@link RepeatedBlocks} are
 * eliminated beforehand too, and have no positions in the factor. Vectors hold the home variables
 * and then the own rows.
 */
public final class KktSystem implements SparseCholesky.ColumnSource, SizedState {
  private static final long serialVersionUID = 1;

  /** Tells the partial sums of variables from those of rows. */
  private static final int VARIABLE_TAG = 1;

  private final DistributedFactor factor;
  private final List<LaneSystem> lanes;

  /** By node of the part, its position in the factor, or −1 where it is in lanes. */
  private final int[] place;

  // The home variables and the rows held that are not in lanes.
  private final int[] variables;
  private final int[] rows;

  private final int home;
  private final int ownRows;
  private final int heldRows;
  private final SparseMatrix cross;
  private final HaloExchange rowHalo;
  private final HaloExchange variableHalo;

  /** By variable, its position in the factor, or −1 where it is eliminated beforehand. */
  private final int[] placeOfVariable;

  /** By variable, with positions for rows. Those of an eliminated variable ascend. */
  private final SparseMatrix columns;

  /** The row at position p has terms rowStart[p] up to rowStart[p + 1] of A W Aᵀ. */
  private final int[] rowStart;

  // By term: its variable, and its entry in columns.
  private final int[] termVariable;
  private final int[] termEntry;

  /** By position, the kept variables' entries under the diagonal. */
  private final SparseMatrix keptEntries;

  /** Those, and what the lanes leave under the diagonal. */
  private SparseMatrix explicitEntries;

  /** W, by home variable; 0 for a kept one. */
  private final double[] weight;

  /** That of H, then Δ. */
  private double[] givenDiagonal = new double[0];

  // By position: what is added on the diagonal, and the scale that the lanes give its pivot.
  private final double[] diagonal;
  private final double[] pivotScales;

  // A dx over this worker's columns, by position and by row. A kept variable's position has its
  // Aᵀ dy over the lanes.
  private double[] activity = new double[0];
  private double[] activityByRow = activity;

  /** Aᵀ dy over the pieces of other workers' columns. */
  private final double[] slopesOfPieces;

  /**
   * By held node: its place in a vector, or −1 − its place among the pieces and then the rows held.
   */
  private final int[] entryOfHeld;

  /** The factor must have been analysed for the part's pattern. */
  public KktSystem(KktPart part, DistributedFactor factor) {
    this(part, RepeatedBlocks.NONE, factor);
  }

  public KktSystem(KktPart whole, RepeatedBlocks blocks, DistributedFactor factor) {
    this.factor = factor;
    int positions = factor.shape().size();
    place =
        RepeatedBlocks.spread(
            factor.shape().place(), blocks.otherNodes(whole), whole.sharedId().length);
    lanes = blocks.load(whole, place);
    KktPart part = blocks.rest(whole);
    variables = IntStream.range(0, part.home()).filter(j -> !blocks.has(j)).toArray();
    rows = IntStream.range(0, part.heldRows()).filter(row -> place[row] >= 0).toArray();
    home = part.home();
    ownRows = part.ownRows();
    heldRows = part.heldRows();
    cross = part.cross();
    rowHalo = part.rowHalo();
    variableHalo = part.variableHalo();
    placeOfVariable =
        Arrays.stream(part.nodeOfVariable()).map(node -> node < 0 ? -1 : place[node]).toArray();
    SparseMatrix given = part.columns();
    int[] position = new int[given.entries()];
    Arrays.setAll(position, e -> place[given.index()[e]]);
    columns =
        new SparseMatrix(given.start(), position, Arrays.copyOf(given.value(), position.length));
    SparseMatrix byPosition = columns.transpose(positions, j -> placeOfVariable[j] < 0);
    rowStart = byPosition.start();
    termVariable = byPosition.index();
    termEntry = new int[termVariable.length];
    int[] next = given.start().clone();
    for (int p = 0; p < positions; p++) {
      for (int term = rowStart[p]; term < rowStart[p + 1]; term++) {
        int e = next[termVariable[term]]++;
        termEntry[term] = e;
        position[e] = p;
        columns.value()[e] = byPosition.value()[term];
      }
    }
    keptEntries =
        SparseMatrix.of(
            positions,
            lower ->
                part.forEachKeptEntry(
                    (first, second, value) ->
                        lower.accept(
                            Math.min(place[first], place[second]),
                            Math.max(place[first], place[second]),
                            value)));
    weight = new double[home];
    diagonal = new double[positions];
    pivotScales = new double[lanes.isEmpty() ? 0 : positions];
    explicitEntries = keptEntries;
    slopesOfPieces = new double[placeOfVariable.length - home];
    entryOfHeld = new int[factor.shape().held()];
    for (int e = 0, firstHeld = factor.shape().firstHeld();
        entryOfHeld.length > 0 && e < placeOfVariable.length + heldRows;
        e++) {
      int row = e - placeOfVariable.length;
      int at = (row < 0 ? placeOfVariable[e] : place[row]) - firstHeld;
      if (at >= 0) {
        entryOfHeld[at] = e < home ? e : row >= 0 && row < ownRows ? home + row : home - 1 - e;
      }
    }
  }

  public DistributedFactor factor() {
    return factor;
  }

  /**
   * Takes H's diagonal and then Δ, for the next factor. An infinite entry fixes an eliminated
   * variable.
   */
  public void setDiagonal(double[] entries) {
    givenDiagonal = entries;
  }

  /** Eliminates all that has no position in the factor. */
  void prepare(SparseCholesky.FactorRule rule) {
    Arrays.fill(diagonal, 0);
    for (int j : variables) {
      if (placeOfVariable[j] >= 0) {
        diagonal[placeOfVariable[j]] = -givenDiagonal[j];
      } else {
        weight[j] = 1 / givenDiagonal[j];
      }
    }
    for (int row : rows) {
      diagonal[place[row]] = row < ownRows ? givenDiagonal[home + row] : 0;
    }
    if (!lanes.isEmpty()) {
      eliminateLanes(rule);
    }
  }

  private void eliminateLanes(SparseCholesky.FactorRule rule) {
    Arrays.setAll(pivotScales, position -> Math.abs(diagonal[position]));
    for (LaneSystem kind : lanes) {
      kind.factor(rule, givenDiagonal, pivotScales);
      kind.forEachEntryOfTerm((column, row, value) -> diagonal[row] += row == column ? value : 0);
    }
    explicitEntries =
        SparseMatrix.of(
            diagonal.length,
            visitor -> {
              keptEntries.forEachEntry(visitor);
              lanes.forEach(
                  kind ->
                      kind.forEachEntryOfTerm(
                          (column, row, value) -> {
                            if (row > column) {
                              visitor.accept(column, row, value);
                            }
                          }));
            });
  }

  @Override
  public double pivotScale(int position) {
    return pivotScales.length == 0 ? 0 : pivotScales[position];
  }

  @Override
  public void addColumn(int position, double[] out, int at, int[] rowOf) {
    int[] start = columns.start();
    int[] index = columns.index();
    double[] value = columns.value();
    for (int term = rowStart[position]; term < rowStart[position + 1]; term++) {
      int j = termVariable[term];
      int first = termEntry[term];
      double multiple = weight[j] * value[first];
      for (int e = first, end = start[j + 1]; e < end; e++) {
        out[at + rowOf[index[e]]] += multiple * value[e];
      }
    }
    for (int e = explicitEntries.start()[position];
        e < explicitEntries.start()[position + 1];
        e++) {
      out[at + rowOf[explicitEntries.index()[e]]] += explicitEntries.value()[e];
    }
    out[at + rowOf[position]] += diagonal[position];
  }

  /**
   * This worker's term of the Schur complement without forming it, once its own nodes have been
   * eliminated. Held node k is row {@code number[k]} of the term.
   */
  SymmetricTerm unformedTerm(int[] number) {
    int firstHeld = factor.shape().firstHeld();
    double[] heldDiagonal = Arrays.copyOfRange(diagonal, firstHeld, diagonal.length);
    // Each eliminated variable's entries in held rows begin here.
    int[] firstEntry = Arrays.copyOfRange(columns.start(), 1, home + 1);
    for (int term = rowStart[firstHeld]; term < termVariable.length; term++) {
      firstEntry[termVariable[term]]--;
    }
    for (int j : variables) {
      if (firstEntry[j] + 1 == columns.start()[j + 1]) {
        double value = columns.value()[firstEntry[j]];
        heldDiagonal[columns.index()[firstEntry[j]] - firstHeld] += weight[j] * value * value;
      }
    }
    SparseMatrix explicit =
        SparseMatrix.of(
            number.length,
            visitor -> {
              for (int k = 0, p = firstHeld; k < number.length; k++, p++) {
                visitor.accept(k, number[k], heldDiagonal[k]);
                for (int e = explicitEntries.start()[p]; e < explicitEntries.start()[p + 1]; e++) {
                  visitor.accept(
                      k,
                      number[explicitEntries.index()[e] - firstHeld],
                      explicitEntries.value()[e]);
                }
              }
            });
    OuterProducts products =
        OuterProducts.of(
            visitor -> {
              for (int j : variables) {
                if (firstEntry[j] + 1 < columns.start()[j + 1]) {
                  visitor.block(columns.index(), firstEntry[j], columns.start()[j + 1]);
                  visitor.column(weight[j], columns.value(), firstEntry[j]);
                }
              }
              factor.cholesky().forEachHeldBlock(visitor);
            },
            position -> number[position - firstHeld]);
    return new SymmetricTerm(
        LowerColumns.of(explicit.index(), explicit.start()),
        explicit.value(),
        IntStream.range(0, number.length)
            .mapToDouble(k -> Math.max(Math.abs(heldDiagonal[k]), pivotScale(firstHeld + k)))
            .toArray(),
        products);
  }

  /** Begins a solve for (a, b); see {@link DistributedFactor#forward}. */
  public void forward(double[] rightSide, Mailbox mailbox) {
    double[] work = factor.zeroPanel(1);
    for (int row : rows) {
      work[place[row]] = row < ownRows ? -rightSide[home + row] : 0;
    }
    for (int j : variables) {
      if (placeOfVariable[j] >= 0) {
        work[placeOfVariable[j]] = rightSide[j];
      } else if (rightSide[j] != 0) {
        columns.addLine(j, weight[j] * rightSide[j], work);
      }
    }
    lanes.forEach(kind -> kind.forward(rightSide, work));
    factor.forward(mailbox);
  }

  /**
   * Ends the solve. In the same pass over A it begins the solution's image under the system without
   * its diagonal, to which {@link #sendImage} and {@link #receiveImage} add the other workers'
   * terms.
   */
  public void backward(double[] rightSide, double[] solution, double[] image, Mailbox mailbox) {
    double[] work = factor.backward(mailbox);
    if (activity.length < diagonal.length) {
      activity = new double[diagonal.length];
      activityByRow = new double[heldRows];
    }
    Arrays.fill(activity, 0);
    lanes.forEach(kind -> kind.backward(work, solution, image, activity));
    for (int j : variables) {
      int at = placeOfVariable[j];
      double slope = columns.dot(j, work, 1, 0);
      double change = at >= 0 ? -work[at] : weight[j] * (rightSide[j] - slope);
      solution[j] = change;
      image[j] = at >= 0 ? slope + activity[at] : slope;
      columns.addLine(j, change, activity);
    }
    for (int j = 0; cross.entries() > 0 && j < home; j++) {
      image[j] += cross.dot(j, solution, 1, 0);
    }
    for (int j = home; j < placeOfVariable.length; j++) {
      slopesOfPieces[j - home] = columns.dot(j, work, 1, 0) + activity[placeOfVariable[j]];
      columns.addLine(j, -work[placeOfVariable[j]], activity);
    }
    for (int row : rows) {
      activityByRow[row] = activity[place[row]];
      if (row < ownRows) {
        solution[home + row] = work[place[row]];
        image[home + row] = activityByRow[row];
      }
    }
  }

  public void sendImage(Mailbox mailbox) {
    rowHalo.sendPartials(activityByRow, 1, mailbox);
    variableHalo.sendPartials(
        HaloExchange.RowSet.ALL_ROWS, VARIABLE_TAG, slopesOfPieces, 1, mailbox);
  }

  public void receiveImage(double[] image, Mailbox mailbox) {
    rowHalo.addPartials(PieceTerm.SIGNED, activityByRow, 1, mailbox);
    variableHalo.addPartials(
        HaloExchange.RowSet.ALL_ROWS, VARIABLE_TAG, PieceTerm.SIGNED, image, 1, mailbox);
    for (int k = 0; k < rows.length && rows[k] < ownRows; k++) {
      image[home + rows[k]] = activityByRow[rows[k]];
    }
  }

  /**
   * In place of that exchange: takes the held nodes out of the residual, and returns this worker's
   * terms of them.
   */
  public HeldResidual takeHeld(double[] residual) {
    double[][] terms = new double[2][entryOfHeld.length];
    for (int k = 0; k < entryOfHeld.length; k++) {
      int e = entryOfHeld[k];
      int row = -1 - e - slopesOfPieces.length;
      if (e >= 0) {
        terms[e < home ? 0 : 1][k] = residual[e];
        residual[e] = 0;
      } else {
        terms[row < 0 ? 0 : 1][k] = row < 0 ? -slopesOfPieces[-1 - e] : -activityByRow[row];
      }
    }
    return new HeldResidual(factor.heldPositions(), terms[0], terms[1]);
  }

  /** Puts back the sums of all workers' terms. */
  public void restoreHeld(HeldResidual sum, double[] residual) {
    for (int k = 0; k < entryOfHeld.length; k++) {
      if (entryOfHeld[k] >= 0) {
        residual[entryOfHeld[k]] =
            (entryOfHeld[k] < home ? sum.ofVariables : sum.ofRows)[factor.heldPositions()[k]];
      }
    }
  }

  /**
   * Terms of a residual, by node of the complement. Each is 0 in the array that is not of its kind.
   */
  public record HeldResidual(int[] positions, double[] ofVariables, double[] ofRows)
      implements Serializable {
    public static HeldResidual sum(List<HeldResidual> terms, int nodes) {
      HeldResidual sum = new HeldResidual(new int[0], new double[nodes], new double[nodes]);
      for (HeldResidual term : terms) {
        for (int k = 0; k < term.positions.length; k++) {
          sum.ofVariables[term.positions[k]] += term.ofVariables[k];
          sum.ofRows[term.positions[k]] += term.ofRows[k];
        }
      }
      return sum;
    }
  }

  /** Leaves out the factor, which outlives the system. */
  @Override
  public long bytes() {
    return lanes.stream().mapToLong(LaneSystem::bytes).sum()
        + columns.bytes()
        + keptEntries.bytes()
        + 8L * termEntry.length
        + 16L * home
        + 32L * diagonal.length;
  }
}
