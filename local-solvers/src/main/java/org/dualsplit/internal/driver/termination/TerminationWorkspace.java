package org.dualsplit.internal.driver.termination;

import java.util.Objects;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/** A worker's state for checking points, seeking certificates and keeping the best of both. */
public final class TerminationWorkspace implements SizedState {
  private static final long serialVersionUID = 1;

  final CommonWorkerState worker;

  /** Lasts for one call to solve. */
  private BestSolutions solutions;

  // Made when a panel of scenarios first needs them.
  private @Nullable OptimalityCheck check;
  private @Nullable CertificateSearch search;

  public TerminationWorkspace(CommonWorkerState worker, BestSolutions solutions) {
    this.worker = worker;
    this.solutions = solutions;
  }

  public BestSolutions solutions() {
    return solutions;
  }

  public void dropSolutions() {
    solutions = new BestSolutions();
  }

  /** Forgets the last panel of scenarios. */
  public void reset() {
    check = null;
    search = null;
  }

  /** Keeps the point that was last checked as the answer of the given lanes. */
  public void keepCheckedPoint(int[] lanes) {
    solutions.keep(worker, check(), lanes);
  }

  /** Sets aside a lane's crossed bounds, which prove it infeasible with no weight on any row. */
  public void storeCrossedBounds(int lane) {
    LoadedScenarios data = worker.scenarios();
    double[] ray = new double[worker.problem().rows().own() * worker.problem().steps()];
    solutions.storeCertificate(
        data.scenario(lane), CertificateKind.INFEASIBILITY, ray, data.crossed(lane));
  }

  /** The first check of a panel sends more than later ones. */
  OptimalityCheck beginCheck(boolean withReducedCosts, Mailbox mailbox) {
    if (check == null) {
      check = new OptimalityCheck(worker, withReducedCosts, mailbox);
    }
    return check;
  }

  OptimalityCheck check() {
    return Objects.requireNonNull(check);
  }

  CertificateSearch search() {
    if (search == null) {
      search = new CertificateSearch(this);
    }
    return search;
  }

  @Override
  public long bytes() {
    return solutions.bytes();
  }
}
