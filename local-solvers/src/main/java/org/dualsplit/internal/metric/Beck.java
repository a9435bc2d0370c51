package org.dualsplit.internal.metric;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.linalg.Symmetric;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.normal.Elements;
import org.dualsplit.internal.primal.DualRows;
import org.ejml.data.DMatrixRMaj;

/**
 * (30) to (32): subsystem j offers ‖A_j‖₂² / λmin(H_j), where A_j is its columns over the whole
 * horizon, and each subsystem's rows take the sum of the offers of those that touch them.
 */
final class Beck implements Recipe {
  /** Past this many columns, ‖A_j‖₂² is bounded by ‖A_j‖₁ ‖A_j‖∞ rather than computed. */
  private static final int WIDEST_EXACT = 1000;

  @Override
  public Built build(Site site) {
    site.relax();
    site.crew().job().then(Beck::offer).exchange().then(Beck::sum).run();
    return new Built("beck", false, false, "a step for each subsystem, as in (30)-(32)");
  }

  private static void offer(MetricWorkspace workspace, Mail mail) {
    DualRows dual = workspace.rows();
    Share share = dual.share();
    int steps = share.steps();
    long[] subsystem = share.variables().subsystem();
    double[] give = largestInverses(workspace.curvature());
    double[] offers = workspace.rowSums.set(new double[share.rows().count()]);
    double[] scratch = new double[dual.held()];
    for (int first = 0, end = 0; first < share.variables().home(); first = end) {
      while (end < share.variables().home() && subsystem[end] == subsystem[first]) {
        end++;
      }
      List<Entries> columns =
          IntStream.range(first * steps, end * steps).mapToObj(j -> Entries.of(share, j)).toList();
      double offer =
          Arrays.stream(give, first * steps, end * steps).max().orElse(0)
              * (columns.size() > WIDEST_EXACT
                  ? boundOnNorm(columns, scratch)
                  : squaredNorm(columns, scratch));
      Set<List<Long>> served = new HashSet<>();
      columns.stream()
          .flatMapToInt(column -> Arrays.stream(column.cells()))
          .map(cell -> cell / steps)
          .distinct()
          .filter(row -> served.add(List.of(share.rows().subsystem()[row], owner(share, row))))
          .forEach(row -> offers[row] += offer);
    }
    dual.coupling().halo().sendPartials(offers, 1, mail);
  }

  /** The partition that a ghost is from, or −1 for any other row. */
  private static long owner(Share share, int row) {
    int[] start = share.routes().ghostStart();
    return Arrays.stream(start).filter(first -> first <= row).count() - 1;
  }

  private static void sum(MetricWorkspace workspace, Mail mail) {
    DualRows dual = workspace.rows();
    Rows rows = dual.share().rows();
    double[] offers = workspace.rowSums.take();
    dual.coupling().halo().addPartials(offers, 1, mail);
    Map<Long, Double> totals = new HashMap<>();
    for (int row = 0; row < rows.own(); row++) {
      totals.merge(rows.subsystem()[row], offers[row], Double::sum);
    }
    double[] diagonal =
        IntStream.range(0, dual.own())
            .mapToDouble(i -> totals.getOrDefault(rows.subsystem()[i / dual.share().steps()], 0.0))
            .map(total -> total > 0 ? total : 1)
            .toArray();
    workspace.setMetric(new FactoredMetric(diagonal, null));
  }

  /** By variable and step, the largest eigenvalue of the block of H⁻¹, or M11, that it lies in. */
  private static double[] largestInverses(Curvature curvature) {
    double[] give = curvature.weight().clone();
    for (Curvature.Block block : curvature.blocks()) {
      if (block.rank() > 0) {
        double largest =
            Symmetric.squaredNorm(
                DMatrixRMaj.wrap(block.rank(), block.variables().length, block.root()));
        Arrays.stream(block.variables()).forEach(j -> give[j] = largest);
      }
    }
    return give;
  }

  /** A column of A at one step. */
  private record Entries(int[] cells, double[] values) {
    static Entries of(Share share, int variable) {
      IntArrayList cells = new IntArrayList();
      DoubleArrayList values = new DoubleArrayList();
      Elements.forEachEntry(
          share,
          variable,
          (cell, value) -> {
            cells.add(cell);
            values.add(value);
          });
      return new Entries(cells.toIntArray(), values.toDoubleArray());
    }

    void clear(double[] dense) {
      Arrays.stream(cells).forEach(cell -> dense[cell] = 0);
    }
  }

  /** {@code scratch} is zero before and after. */
  private static double squaredNorm(List<Entries> columns, double[] scratch) {
    DMatrixRMaj gram = new DMatrixRMaj(columns.size(), columns.size());
    for (int a = 0; a < columns.size(); a++) {
      Entries column = columns.get(a);
      for (int e = 0; e < column.cells().length; e++) {
        scratch[column.cells()[e]] += column.values()[e];
      }
      for (int b = 0; b <= a; b++) {
        Entries other = columns.get(b);
        double dot = 0;
        for (int e = 0; e < other.cells().length; e++) {
          dot += other.values()[e] * scratch[other.cells()[e]];
        }
        gram.set(a, b, dot);
        gram.set(b, a, dot);
      }
      column.clear(scratch);
    }
    return Symmetric.largestEigenvalue(gram);
  }

  private static double boundOnNorm(List<Entries> columns, double[] scratch) {
    double ofColumns = 0;
    double ofRows = 0;
    for (Entries column : columns) {
      ofColumns = Math.max(ofColumns, Arrays.stream(column.values()).map(Math::abs).sum());
      for (int e = 0; e < column.cells().length; e++) {
        scratch[column.cells()[e]] += Math.abs(column.values()[e]);
        ofRows = Math.max(ofRows, scratch[column.cells()[e]]);
      }
    }
    columns.forEach(column -> column.clear(scratch));
    return ofColumns * ofRows;
  }
}
