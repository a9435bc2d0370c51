package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The workers' parts of a linear scenario as one problem. Its entities are each worker's variables
 * in turn, and then each one's own rows.
 */
final class GatheredProblem implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * One worker's part. The id of a row that it holds is its number on its owner · workers + owner.
   */
  record GatheredPart(ExpandedProblem problem, int steps, int ownRows, double[] rowIds)
      implements Serializable {
    static GatheredPart of(CommonWorkerState worker) {
      int steps = worker.problem().steps();
      return new GatheredPart(
          new ExpandedProblem(worker, true),
          steps,
          worker.problem().rows().own() * steps,
          worker.boundary().id());
    }
  }

  /** By worker, and then the total. */
  private final int[] firstVariable;

  private final int[] firstRow;

  GatheredProblem(List<GatheredPart> parts) {
    firstVariable = new int[parts.size() + 1];
    firstRow = new int[parts.size() + 1];
    for (int p = 0; p < parts.size(); p++) {
      firstVariable[p + 1] = firstVariable[p] + parts.get(p).problem.variables();
      firstRow[p + 1] = firstRow[p] + parts.get(p).ownRows;
    }
  }

  SimplexMatrix matrix(List<GatheredPart> parts) {
    int workers = parts.size();
    SparseMatrix columns =
        SparseMatrix.of(
            firstVariable[workers],
            visitor -> {
              for (int p = 0; p < workers; p++) {
                visitColumns(parts, p, visitor);
              }
            });
    return SimplexMatrix.of(columns, firstRow[workers]);
  }

  /** Visits one worker's columns, with the other workers' pieces in place of the proxies. */
  private void visitColumns(List<GatheredPart> parts, int home, SparseMatrix.EntryVisitor visitor) {
    GatheredPart part = parts.get(home);
    int[] proxyStart = part.problem.pieces.proxyStart();
    part.problem.columns.forEachEntry(
        (j, cell, value) -> {
          int proxy = cell - part.problem.firstProxy;
          if (proxy >= 0) {
            int owner = PrimitiveArrays.rangeOf(proxyStart, proxy);
            ColumnPieces pieces = parts.get(owner).problem.pieces;
            int piece = pieces.pieceStart()[home] + proxy - proxyStart[owner];
            SparseMatrix entries = pieces.columns();
            for (int e = entries.start()[piece]; e < entries.start()[piece + 1]; e++) {
              if (entries.value()[e] != 0) {
                visitor.accept(
                    firstVariable[home] + j,
                    firstRow[owner] + entries.index()[e],
                    entries.value()[e]);
              }
            }
          } else if (value != 0) {
            long id = (long) part.rowIds[cell / part.steps];
            int row =
                firstRow[(int) (id % parts.size())]
                    + (int) (id / parts.size()) * part.steps
                    + cell % part.steps;
            visitor.accept(firstVariable[home] + j, row, value);
          }
        });
  }

  EntityData data(List<GatheredPart> parts) {
    int variables = firstVariable[parts.size()];
    EntityData data = new EntityData(variables + firstRow[parts.size()]);
    for (int p = 0; p < parts.size(); p++) {
      ExpandedProblem part = parts.get(p).problem;
      System.arraycopy(part.lower, 0, data.lower(), firstVariable[p], part.variables());
      System.arraycopy(part.upper, 0, data.upper(), firstVariable[p], part.variables());
      System.arraycopy(part.linear, 0, data.costs(), firstVariable[p], part.variables());
      System.arraycopy(
          part.rowLower, 0, data.lower(), variables + firstRow[p], parts.get(p).ownRows);
      System.arraycopy(
          part.rowUpper, 0, data.upper(), variables + firstRow[p], parts.get(p).ownRows);
    }
    return data;
  }

  /** A worker's part of a solution, in the units of its loaded scenario. */
  PrimalDualPoint pointOf(int worker, BasicSolution solution) {
    double[] scale = solution.matrix.scale();
    int variable = firstVariable[worker];
    int row = firstRow[worker];
    double[] values = new double[firstVariable[worker + 1] - variable];
    double[] prices = new double[firstRow[worker + 1] - row];
    Arrays.setAll(values, j -> solution.values[variable + j] * scale[variable + j]);
    Arrays.setAll(
        prices, i -> solution.prices[row + i] / scale[solution.matrix.variables() + row + i]);
    return new PrimalDualPoint(values, prices);
  }
}
