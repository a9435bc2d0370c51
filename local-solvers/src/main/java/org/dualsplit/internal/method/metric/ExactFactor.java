package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.kkt.KktColumns;
import org.dualsplit.internal.method.kkt.KktPart;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.kkt.SharedColumns;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerValue;

/** A worker's part of Q on the rows of the exact metric, as a {@link KktSystem} to be factored. */
record ExactFactor(int[] rowNumber, KktPart part, FactorAnalysis analysis) implements Serializable {
  /**
   * A column stays a node where it is longer than this, and than {@link #LONG_COLUMN_RATIO} mean
   * rows. It would join all its rows, and the normal equations are the safer form for the rest.
   */
  private static final int MAX_ELIMINATED_LENGTH = 100;

  private static final int LONG_COLUMN_RATIO = 8;

  /** The factor, and the number that each row has in it. */
  record FactoredRows(int[] rowNumber, DistributedFactor factor) implements Serializable {
    /** The metric with this factor, and a diagonal on the other own rows. */
    FactoredMetric metric(double[] diagonal) {
      return new FactoredMetric(diagonal, factor, Arrays.copyOf(rowNumber, diagonal.length));
    }
  }

  /** Adds to a job the sharing of the columns, on the rows that the groups mark. */
  static WorkerValue<ExactFactor> addTo(
      Job<MetricWorkspace> job, WorkerValue<RowGroups> groups, ProblemStructure structure) {
    double rows =
        Math.max(1, structure.equalities() + structure.inequalities() + structure.budgets());
    double maxLength =
        Math.max(MAX_ELIMINATED_LENGTH, LONG_COLUMN_RATIO * structure.coefficients() / rows);
    WorkerValue<int[]> rowNumber =
        job.make(
            (workspace, mailbox) -> {
              double[] group = groups.get(mailbox).id();
              LocalProblem problem = workspace.rows().problem();
              return KktColumns.numberRows(
                  problem,
                  row ->
                      group[row] == RowGroups.IN_EXACT_FACTOR
                          || row >= problem.routes().firstProxy());
            });
    WorkerValue<KktPart> shared =
        SharedColumns.addTo(
            job, (workspace, mailbox) -> columns(workspace, rowNumber.get(mailbox), maxLength));
    return job.make(
        (workspace, mailbox) -> {
          KktPart part = shared.take(mailbox);
          return new ExactFactor(
              rowNumber.take(mailbox), part, new FactorAnalysis(part, workspace.kernels()));
        });
  }

  private static KktColumns columns(MetricWorkspace workspace, int[] rowNumber, double maxLength) {
    LocalProblem problem = workspace.rows().problem();
    double[] weight = workspace.curvature().weight();
    int steps = problem.steps();
    boolean[] isLong = new boolean[problem.variables().home()];
    for (int j = 0; j < isLong.length; j++) {
      isLong[j] =
          problem.current().length(j) + problem.lagged().length(j) > maxLength
              || problem.routes().isSplit(problem.current(), j)
              || problem.routes().isSplit(problem.lagged(), j);
    }
    IntPredicate isKept = cell -> weight[cell] > 0 && isLong[cell / steps];
    return KktColumns.of(problem, rowNumber, isKept, workspace.curvature().blocks());
  }

  /** Assembles Q, and runs {@link DistributedFactor#factorLocal}. */
  FactoredRows factorLocal(MetricWorkspace workspace, FactorResources resources, Mailbox mailbox) {
    KktSystem system = new KktSystem(part, analysis.factor(resources, mailbox.self()));
    double[] weight = workspace.curvature().weight();
    int cells = workspace.problem().variables().home() * workspace.problem().steps();
    double[] diagonal = new double[part.home() + part.ownRows()];
    for (int j = 0; j < part.home(); j++) {
      diagonal[j] = j < cells ? 1 / weight[j] : 1;
    }
    system.setDiagonal(diagonal);
    if (workspace.dual.sharedFactorKey != null) {
      system.factor().cholesky().factorJointly(workspace.dual.sharedFactorKey);
      workspace.dual.sharedFactorKey = null;
    }
    system.factor().factorLocal(system, PivotPolicy.RESTORE, mailbox);
    return new FactoredRows(rowNumber, system.factor());
  }
}
