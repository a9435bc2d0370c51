package org.dualsplit.internal.method.pdhg;

import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * The restarted primal-dual hybrid gradient method on one presolved scenario. It needs no factor,
 * and converges linearly on a linear program. The restart rules and the weight between primal and
 * dual steps follow Applegate et al. (2021), and so do their constants.
 */
public final class RestartedPdhg {
  /** It restarts once the residual has fallen to this fraction of that at the last restart. */
  private static final double SUFFICIENT_DECAY = 0.2;

  /** Or to this fraction, where it has begun to rise again. */
  private static final double NECESSARY_DECAY = 0.8;

  /** Or once this fraction of all the iterations has passed since the last restart. */
  private static final double MAX_SHARE_OF_ITERATIONS = 0.36;

  private final WorkerGroup<PdhgIterate> workers;
  private double weight;
  private int iterations;
  private int sinceRestart;
  private double firstResidual;
  private double lastResidual;

  /** Starts on the loaded scenario. */
  public RestartedPdhg(WorkerGroup<PdhgState> states) {
    workers = states.select(state -> state.point.get());
    Job<PdhgState> job = states.job().then((state, mailbox) -> state.point.clear());
    ScaledProblemBuilder.build(
        job.select(state -> state.builder), worker -> new ExpandedProblem(worker, true));
    double[] norms =
        job.then(
                (state, mailbox) ->
                    state.worker.setIterate(
                        state.point.set(new PdhgIterate(state.builder.problem())).userPoint))
            .select(state -> state.point.get())
            .then(PdhgIterate::sendRowNorms)
            .exchange()
            .sum(PdhgIterate::receiveRowNorms);
    weight = ratio(norms[0], norms[1], 1);
  }

  private static double ratio(double firstSquared, double secondSquared, double otherwise) {
    double ratio = Math.sqrt(firstSquared / secondSquared);
    return ratio > 0 && Double.isFinite(ratio) ? ratio : otherwise;
  }

  /** Takes so many iterations, restarts if that is due, and returns the fixed-point residual. */
  public double iterate(int count) {
    int left = count;
    if (sinceRestart == 0) {
      firstResidual = Math.sqrt(Math.abs(run(1)[0]));
      lastResidual = firstResidual;
      left--;
    }
    if (left == 0) {
      return lastResidual;
    }
    double[] sums = run(left);
    double residual = Math.sqrt(Math.abs(sums[0]));
    if (residual <= SUFFICIENT_DECAY * firstResidual
        || (residual <= NECESSARY_DECAY * firstResidual && residual > lastResidual)
        || sinceRestart >= MAX_SHARE_OF_ITERATIONS * iterations) {
      workers.defer((point, mailbox) -> point.restart());
      weight = Math.sqrt(weight * ratio(sums[2], sums[1], weight));
      sinceRestart = 0;
    }
    lastResidual = residual;
    return residual;
  }

  /** Runs iterations as one job, and measures the last. */
  private double[] run(int count) {
    Job<PdhgIterate> job = workers.job();
    double balance = weight;
    int last = sinceRestart + count - 1;
    for (int iteration = sinceRestart; iteration <= last; iteration++) {
      int k = iteration;
      job.then((point, mailbox) -> point.primalStep(k, balance, mailbox))
          .exchange()
          .then((point, mailbox) -> point.dualStep(balance, mailbox))
          .exchange()
          .then(PdhgIterate::receiveMultipliers);
      if (k < last) {
        job.then((point, mailbox) -> point.averageMultipliers(k));
      }
    }
    double[] sums = job.sum((point, mailbox) -> point.measure(last, balance));
    workers.defer((point, mailbox) -> point.averageMultipliers(last));
    sinceRestart += count;
    iterations += count;
    return sums;
  }

  /** Makes the latest point the one that a check measures. */
  public void publish() {
    workers.defer((point, mailbox) -> point.userPoint.noteChange());
  }
}
