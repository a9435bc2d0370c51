package org.dualsplit.internal.method.kkt;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.LaneElimination;
import org.dualsplit.internal.math.factor.SparseCholesky;
import org.dualsplit.internal.math.kernel.LaneKernels;
import org.dualsplit.internal.runtime.SizedState;

/**
 * The numbers of a {@link KktSystem}'s blocks of one kind, in groups of {@link LaneKernels#LANES}.
 * As there, a variable is a node with a negative pivot, and its unknown is −dx. A lane has a unit
 * diagonal and no coefficients where presolve has removed a variable or row.
 */
final class LaneSystem implements SizedState {
  private static final long serialVersionUID = 1;
  private static final int LANES = LaneKernels.LANES;

  private final LaneElimination elimination;

  /** The positions of the boundary in the factor of the rest. */
  private final int[] boundary;

  // By group; see LaneElimination.
  private final double[][] values;
  private final double[][] weights;
  private final double[][] panels;

  /** By group, node and lane: its place in a vector of variables and rows, or −1. */
  private final int[][] entities;

  /** By node, 1 for a row and −1 for a variable. */
  private final double[] signs;

  private final double[] product;

  /** The sum of the blocks' Schur complements, by column of the boundary from its diagonal down. */
  private final double[][] term;

  LaneSystem(LaneElimination elimination, int groups, int[] boundary) {
    this.elimination = elimination;
    this.boundary = boundary;
    term = new double[boundary.length][0];
    values = new double[groups][elimination.entries() * LANES];
    weights = new double[groups][elimination.firstHeld() * LANES];
    panels = new double[groups][elimination.size() * LANES];
    entities = new int[groups][elimination.firstHeld() * LANES];
    Arrays.stream(entities).forEach(group -> Arrays.fill(group, -1));
    signs =
        IntStream.range(0, elimination.size())
            .mapToDouble(node -> elimination.isNegative(node) ? -1 : 1)
            .toArray();
    product = new double[elimination.size() * LANES];
  }

  void addCoefficient(int block, int variable, int row, double value) {
    values[block / LANES][elimination.entryOf(variable, row) * LANES + block % LANES] += value;
  }

  void setEntity(int block, int node, int entity) {
    entities[block / LANES][node * LANES + block % LANES] = entity;
  }

  /**
   * Eliminates the blocks.
   *
   * @param diagonal that of H, then Δ
   * @param pivotScales by position; it adds theirs
   */
  void factor(SparseCholesky.FactorRule rule, double[] diagonal, double[] pivotScales) {
    double[] scales = new double[boundary.length];
    Arrays.setAll(term, k -> new double[boundary.length - k]);
    for (int g = 0; g < values.length; g++) {
      gather(entities[g], diagonal, 1, 1, weights[g]);
      elimination.factor(rule, values[g], weights[g], term, scales);
    }
    for (int k = 0; k < boundary.length; k++) {
      pivotScales[boundary[k]] += scales[k];
    }
  }

  /** Visits what the last factorisation left on the boundary, by column and row of the rest. */
  void forEachEntryOfTerm(SparseMatrix.EntryVisitor visitor) {
    for (int k = 0; k < term.length; k++) {
      for (int i = k; i < term.length; i++) {
        visitor.accept(
            Math.min(boundary[k], boundary[i]), Math.max(boundary[k], boundary[i]), term[k][i - k]);
      }
    }
  }

  private void gather(int[] entity, double[] vector, double ofRows, double absent, double[] panel) {
    for (int at = 0; at < entity.length; at++) {
      panel[at] = ofRows * signs[at / LANES] * (entity[at] < 0 ? absent : vector[entity[at]]);
    }
  }

  /** Begins a solve for (a, b), and adds to the right side of the rest. */
  void forward(double[] rightSide, double[] rest) {
    int firstHeld = elimination.firstHeld();
    for (int g = 0; g < values.length; g++) {
      double[] panel = panels[g];
      gather(entities[g], rightSide, -1, 0, panel);
      Arrays.fill(panel, firstHeld * LANES, panel.length, 0);
      elimination.forward(values[g], weights[g], panel);
      for (int k = 0; k < boundary.length; k++) {
        rest[boundary[k]] += LaneElimination.sum(panel, firstHeld + k);
      }
    }
  }

  /**
   * Ends the solve, given the solution of the rest.
   *
   * @param image receives the solution's image under the system without its diagonal
   * @param imageOfRest by position; it adds the boundary's part of that
   */
  void backward(double[] rest, double[] solution, double[] image, double[] imageOfRest) {
    int firstHeld = elimination.firstHeld();
    for (int g = 0; g < values.length; g++) {
      double[] panel = panels[g];
      for (int at = 0; at < boundary.length * LANES; at++) {
        panel[firstHeld * LANES + at] = rest[boundary[at / LANES]];
      }
      elimination.backward(values[g], weights[g], panel);
      Arrays.fill(product, 0);
      elimination.addProduct(values[g], panel, product);
      scatter(entities[g], panel, solution, image);
      for (int k = 0; k < boundary.length; k++) {
        imageOfRest[boundary[k]] -=
            signs[firstHeld + k] * LaneElimination.sum(product, firstHeld + k);
      }
    }
  }

  private void scatter(int[] entity, double[] panel, double[] solution, double[] image) {
    for (int at = 0; at < entity.length; at++) {
      if (entity[at] >= 0) {
        solution[entity[at]] = signs[at / LANES] * panel[at];
        image[entity[at]] = -signs[at / LANES] * product[at];
      }
    }
  }

  @Override
  public long bytes() {
    return (8L * elimination.entries() + 20L * elimination.size()) * LANES * values.length
        + 4L * boundary.length * boundary.length;
  }
}
