package org.dualsplit.internal.metric;

import java.io.Serializable;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Halo;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.primal.DualRows;

/** What a worker holds while a {@link Recipe} runs. It is dropped once the metric is built. */
public final class MetricWorkspace implements Serializable {
  private static final long serialVersionUID = 1;

  final DualProblem problem;

  // Each builder uses only a few of these.
  final Holder<Groups> groups = new Holder<>();
  final Holder<double[]> rowSums = new Holder<>();
  final Holder<ClosedForm> closedForm = new Holder<>();
  final Holder<Saddle> system = new Holder<>();
  final Holder<Slabs> columns = new Holder<>();
  final Holder<Patchwork.Fitted> fitted = new Holder<>();
  final Holder<Spectrum> lanczos = new Holder<>();

  MetricWorkspace(DualProblem problem) {
    this.problem = problem;
  }

  Part part() {
    return problem.part();
  }

  Share share() {
    return part().share();
  }

  Kernels kernels() {
    return part().kernels();
  }

  DualRows rows() {
    return problem.rows();
  }

  /** The exchange of values of the dual rows. */
  Halo halo() {
    return rows().coupling().halo();
  }

  /** P in Q = A P Aᵀ. */
  Curvature curvature() {
    return problem.relaxation().curvature();
  }

  FactoredMetric metric() {
    return problem.metric();
  }

  /** The result of a builder. */
  FactoredMetric setMetric(FactoredMetric metric) {
    return problem.metric.set(metric);
  }
}
