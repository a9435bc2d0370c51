package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Holder;

/**
 * What a worker holds while a {@link MetricBuilder} runs. It is dropped once the metric is built.
 */
public final class MetricWorkspace implements Serializable {
  private static final long serialVersionUID = 1;

  final DualProblem dual;

  // Each builder uses only a few of these.
  final Holder<RowGroups> groups = new Holder<>();
  final Holder<double[]> rowSums = new Holder<>();
  final Holder<ClosedFormBlocks> closedForm = new Holder<>();
  final Holder<ExactFactor> exact = new Holder<>();
  final Holder<SubsystemColumns> columns = new Holder<>();
  final Holder<OptimisedMetric.LocalFits> fitted = new Holder<>();
  final Holder<LanczosScaling> lanczos = new Holder<>();

  MetricWorkspace(DualProblem dual) {
    this.dual = dual;
  }

  CommonWorkerState worker() {
    return dual.worker();
  }

  LocalProblem problem() {
    return worker().problem();
  }

  Kernels kernels() {
    return worker().kernels();
  }

  DualisedRows rows() {
    return dual.rows();
  }

  /** The exchange of values of the dual rows. */
  HaloExchange halo() {
    return rows().matrix().halo();
  }

  /** P in Q = A P Aᵀ. */
  InverseHessian curvature() {
    return dual.relaxation().curvature();
  }

  FactoredMetric metric() {
    return dual.metric();
  }

  /** The result of a builder. */
  FactoredMetric setMetric(FactoredMetric metric) {
    return dual.metric.set(metric);
  }
}
