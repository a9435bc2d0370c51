package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.kkt.KktColumns;
import org.dualsplit.internal.method.kkt.KktPart;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.kkt.SharedColumns;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;

/** A worker's part of Q on the rows of the exact metric, as a {@link KktSystem} to be factored. */
final class ExactFactor implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A column stays a node where it is longer than this, and than {@link #LONG_COLUMN_RATIO} mean
   * rows. It would join all its rows, and the normal equations are the safer form for the rest.
   */
  private static final int MAX_ELIMINATED_LENGTH = 100;

  private static final int LONG_COLUMN_RATIO = 8;

  private final int[] rowNumber;
  private final Holder<SharedColumns> sharing = new Holder<>();
  private final Holder<KktPart> part = new Holder<>();
  private final Holder<FactorAnalysis> analysis = new Holder<>();
  final Holder<DistributedFactor> factor = new Holder<>();

  private ExactFactor(MetricWorkspace workspace, double maxLength) {
    LocalProblem problem = workspace.rows().problem();
    double[] group = workspace.groups.get().id();
    double[] weight = workspace.curvature().weight();
    int steps = problem.steps();
    rowNumber = KktColumns.numberRows(problem, row -> group[row] == RowGroups.IN_EXACT_FACTOR);
    IntPredicate isKept =
        j ->
            problem.current().length(j) + problem.lagged().length(j) > maxLength
                && Arrays.stream(weight, j * steps, (j + 1) * steps).allMatch(each -> each > 0);
    sharing.set(
        new SharedColumns(
            KktColumns.of(problem, rowNumber, isKept, workspace.curvature().blocks())));
  }

  /** Orders the rows that {@link RowGroups} has marked. */
  static FactorCost analyse(
      MetricBuilder.BuildContext context, SymbolicFactor.FactorBudget budget) {
    ProblemStructure structure = context.structure();
    double rows =
        Math.max(1, structure.equalities() + structure.inequalities() + structure.budgets());
    double maxLength =
        Math.max(MAX_ELIMINATED_LENGTH, LONG_COLUMN_RATIO * structure.coefficients() / rows);
    Job<MetricWorkspace> job =
        context
            .workers()
            .job()
            .then(
                (workspace, mailbox) -> workspace.exact.set(new ExactFactor(workspace, maxLength)));
    SharedColumns.addTo(job.select(workspace -> workspace.exact.get().sharing.get()));
    job.then(
        (workspace, mailbox) -> {
          ExactFactor exact = workspace.exact.get();
          exact.analysis.set(
              new FactorAnalysis(exact.part.set(exact.sharing.take().part()), workspace.kernels()));
        });
    return FactorAnalysis.analyse(
        job.select(workspace -> workspace.exact.get().analysis.get()),
        FactorAnalysis.Elimination.OWN_NODES,
        budget,
        context.resources());
  }

  /** Assembles Q, and runs {@link DistributedFactor#factorLocal}. */
  void factorLocal(MetricWorkspace workspace, FactorResources resources, Mailbox mailbox) {
    KktSystem system =
        new KktSystem(part.take(), factor.set(analysis.take().factor(resources, mailbox.self())));
    double[] weight = workspace.curvature().weight();
    int cells = workspace.problem().variables().home() * workspace.problem().steps();
    for (int j = 0; j < system.variables(); j++) {
      system.setVariableDiagonal(j, j < cells ? 1 / weight[j] : 1);
    }
    if (workspace.dual.sharedFactorKey.isSet()) {
      system.factor().cholesky().factorJointly(workspace.dual.sharedFactorKey.take());
    }
    system.factor().factorLocal(system, PivotPolicy.RESTORE, mailbox);
  }

  /** The metric with this factor, and a diagonal on the other own rows. */
  FactoredMetric metric(double[] diagonal) {
    return new FactoredMetric(diagonal, factor.get(), Arrays.copyOf(rowNumber, diagonal.length));
  }
}
