package org.dualsplit.internal.method.metric;

import java.util.Arrays;
import java.util.UUID;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.method.primal.LagrangianRelaxation;
import org.dualsplit.internal.method.primal.ProximalRegularisation;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * One worker's part of the dual problem (5): the rows that have a dual, the primal step that
 * minimises the Lagrangian, and the metric L. It is fixed after set-up, and serves every round and
 * scenario.
 */
public final class DualProblem implements SizedState {
  private static final long serialVersionUID = 1;

  /** Set on workers of one JVM that each hold the whole problem, and so can share one factor. */
  public @Nullable UUID sharedFactorKey;

  final Holder<LagrangianRelaxation> relaxation = new Holder<>();
  final Holder<FactoredMetric> metric = new Holder<>();
  private final Holder<DualisedRows> rows = new Holder<>();

  private final CommonWorkerState worker;

  private boolean keepsEqualities;

  /** The revision of the worker's matrix from which the rows were taken. */
  private int revision;

  /** The rows' coefficients when the metric was built; empty unless scenarios change them. */
  private double[] metricCoefficients = new double[0];

  private double[] metricPieces = metricCoefficients;

  public DualProblem(CommonWorkerState worker) {
    this.worker = worker;
  }

  /**
   * Chooses the dual rows by the splitting, and has a builder make the primal step and the metric.
   *
   * @param scenarios how many the metric will serve
   */
  public static MetricBuilder.MetricDescription setUp(
      WorkerGroup<DualProblem> workers,
      MetricBuilder builder,
      Settings settings,
      ProblemStructure structure,
      FactorResources resources,
      int scenarios) {
    boolean keepsEqualities = settings.splitting() == Settings.Splitting.EQUALITIES;
    workers.defer((problem, mailbox) -> problem.begin(keepsEqualities));
    ProximalRegularisation regularisation =
        ProximalRegularisation.of(workers.job().select(DualProblem::worker));
    return builder.build(
        new MetricBuilder.BuildContext(
            workers.select(MetricWorkspace::new),
            settings,
            structure,
            regularisation,
            resources,
            scenarios));
  }

  private void begin(boolean firstSplitting) {
    keepsEqualities = firstSplitting;
    metric.clear();
    rows.set(
        keepsEqualities
            ? DualisedRows.keepingEqualities(worker)
            : DualisedRows.keepingBounds(worker));
    revision = worker.matrix().revision();
    if (worker.hasVaryingCoefficients()) {
      metricCoefficients = rows().problem().current().value().clone();
      metricPieces = pieceValues().clone();
    }
  }

  /**
   * Takes up the worker's present coefficients. Returns false where they, or the scenarios' bounds,
   * need a new set-up. Splitting 1 has a dual for each bound and a factor of the equalities, so any
   * such change does.
   */
  public boolean adoptScenarios() {
    boolean changed = revision != worker.matrix().revision();
    if (keepsEqualities) {
      return !changed && !rows().missesBounds(worker);
    }
    if (changed) {
      revision = worker.matrix().revision();
      rows.set(DualisedRows.keepingBounds(worker));
    }
    return !changed
        || (Arrays.equals(metricPieces, pieceValues())
            && IntStream.range(0, worker.problem().variables().count())
                .allMatch(this::keepsMetricValid));
  }

  private double[] pieceValues() {
    return rows().problem().routes().pieces().columns().value();
  }

  /** Without cross terms a column adds a aᵀ / h to Q, so L ⪰ Q still holds where it is removed. */
  private boolean keepsMetricValid(int variable) {
    SparseMatrix columns = rows().problem().current();
    int from = columns.start()[variable];
    int to = columns.start()[variable + 1];
    return Arrays.equals(columns.value(), from, to, metricCoefficients, from, to)
        || (worker.problem().cross().length(variable) == 0
            && Arrays.stream(columns.value(), from, to).allMatch(value -> value == 0));
  }

  public CommonWorkerState worker() {
    return worker;
  }

  public DualisedRows rows() {
    return rows.get();
  }

  public LagrangianRelaxation relaxation() {
    return relaxation.get();
  }

  public FactoredMetric metric() {
    return metric.get();
  }

  @Override
  public long bytes() {
    return rows.bytes() + relaxation.bytes() + metric.bytes();
  }
}
