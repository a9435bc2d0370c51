package org.dualsplit.internal.metric;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.part.Traits;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The {@link ClosedForm} of a control problem with a group for each subsystem and step. All steps
 * share one small block, which is inverted outright, so set-up and rounds cost little. It gives up
 * only the links between steps, which are weak where the dynamics forget quickly.
 */
final class StepBlocks {
  /** For a control problem under splitting 2, with no summed rows. */
  static final Recipe RECIPE = StepBlocks::build;

  /** The mean squared norm of a state's column of the dynamics, below which they forget quickly. */
  private static final double MOST_MEMORY = 0.1;

  private final Share share;
  private final double[] group;
  private final Sparse blocks;

  /** Only the own rows' lines have entries. */
  private StepBlocks(Share share, double[] group) {
    this.share = share;
    this.group = group;
    int own = share.rows().own();
    int[] start = new int[own + 1];
    IntArrayList index = new IntArrayList();
    for (int first = 0, end = 0; first < own; first = end) {
      while (end < own && group[end] == group[first]) {
        end++;
      }
      for (int row = first; row < end; row++) {
        for (int other = first; other < end; other++) {
          index.add(other);
        }
        start[row + 1] = index.size();
      }
    }
    blocks = new Sparse(start, index.toIntArray(), new double[index.size()]);
  }

  /** True where the dynamics forget quickly, and dense blocks are no larger than they are. */
  static boolean suit(Recipe.Site site) {
    Traits traits = site.traits();
    if (traits.summed() > 0 || site.settings().splitting() == Settings.Splitting.EQUALITIES) {
      return false;
    }
    double[] sums =
        site.crew()
            .job()
            .sum(
                (workspace, mail) ->
                    new double[] {
                      memory(workspace.share()), blockEntries(workspace.share().rows())
                    });
    return sums[0] < MOST_MEMORY * traits.equalities() && sums[1] <= 2.0 * traits.coefficients();
  }

  private static double memory(Share share) {
    double norm = norm(share.lagged().value(), 0, share.lagged().start()[share.variables().home()]);
    return norm * norm;
  }

  private static double blockEntries(Rows rows) {
    double entries = 0;
    for (int row = 0, first = 0; row < rows.own(); row++) {
      first = rows.subsystem()[row] == rows.subsystem()[first] ? first : row;
      entries += 2.0 * (row - first) + 1;
    }
    return entries;
  }

  private static Recipe.Built build(Recipe.Site site) {
    Groups.form(site.crew(), (workspace, rows) -> Groups.bySubsystem(rows));
    site.relax();
    site.crew().defer((workspace, mail) -> workspace.setMetric(metric(workspace)));
    return new Recipe.Built("block", false, false, "a block for each subsystem and step");
  }

  private static FactoredMetric metric(MetricWorkspace workspace) {
    Share share = workspace.share();
    StepBlocks form = new StepBlocks(share, workspace.groups.get().id());
    double[] weight = workspace.curvature().weight();
    for (int j = 0; j < share.variables().count(); j++) {
      // Only the last step's weight can differ from the first's.
      int first = j * share.steps();
      form.addColumn(j, Math.max(weight[first], weight[first + share.steps() - 1]));
    }
    form.invert();
    return FactoredMetric.ofInverse(form.blocks, share.steps(), workspace.kernels());
  }

  private void addColumn(int variable, double weight) {
    double total = normSum(share.current(), variable) + normSum(share.lagged(), variable);
    addPieces(share.current(), variable, weight * total);
    addPieces(share.lagged(), variable, weight * total);
  }

  /** A subsystem's rows are adjacent, so a column's part in it is one run of entries. */
  private int pieceEnd(Sparse columns, int from, int last) {
    int end = from + 1;
    while (end < last && group[columns.index()[end]] == group[columns.index()[from]]) {
      end++;
    }
    return end;
  }

  private static double norm(double[] values, int from, int end) {
    double sum = 0;
    for (int e = from; e < end; e++) {
      sum += values[e] * values[e];
    }
    return Math.sqrt(sum);
  }

  private double normSum(Sparse columns, int variable) {
    double sum = 0;
    for (int e = columns.start()[variable], last = columns.start()[variable + 1]; e < last; ) {
      int end = pieceEnd(columns, e, last);
      sum += norm(columns.value(), e, end);
      e = end;
    }
    return sum;
  }

  private void addPieces(Sparse columns, int variable, double weight) {
    for (int e = columns.start()[variable], last = columns.start()[variable + 1]; e < last; ) {
      int end = pieceEnd(columns, e, last);
      double norm = norm(columns.value(), e, end);
      if (columns.index()[e] < blocks.lines() && norm > 0) {
        addLowerTriangle(columns.index(), columns.value(), e, end, weight / norm);
      }
      e = end;
    }
  }

  private void addLowerTriangle(int[] rows, double[] values, int from, int end, double weight) {
    double[] sums = blocks.value();
    int first = blocks.index()[blocks.start()[rows[from]]];
    for (int e = from; e < end; e++) {
      int line = blocks.start()[rows[e]] - first;
      double factor = weight * values[e];
      for (int f = from; f <= e; f++) {
        sums[line + rows[f]] += factor * values[f];
      }
    }
  }

  private void invert() {
    DMatrixRMaj block = new DMatrixRMaj(0, 0);
    for (int first = 0, size; first < blocks.lines(); first += size) {
      size = blocks.length(first);
      int at = blocks.start()[first];
      block.reshape(size, size);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double entry = blocks.value()[at + i * size + j];
          // The margin keeps a block definite that rounding has left barely so.
          block.data[i * size + j] = i == j ? (1 + 1e-9) * entry : entry;
          block.data[j * size + i] = block.data[i * size + j];
        }
      }
      if (!CommonOps_DDRM.invertSPD(block, block)) {
        // Only an overflow gets here, and the first round then reports it.
        block.fill(Double.NaN);
      }
      System.arraycopy(block.data, 0, blocks.value(), at, size * size);
    }
  }
}
