package org.dualsplit.internal.driver;

import java.io.Serializable;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;

/**
 * Says when a lane's next check is due, and on which point. A check costs a few rounds, so it waits
 * until the method's residual has fallen by the factor by which the last check missed the target.
 */
final class CheckSchedule implements Serializable {
  private static final long serialVersionUID = 1;

  /** Before the first check, the error is taken to be this fraction of a cold start's. */
  private static final double ASSUMED_INITIAL_ERROR = 0.1;

  /**
   * Polishing removes the stationarity error, and makes the violation about this many times larger.
   */
  private static final double POLISHING_LOSS = 10;

  private final double target;
  private boolean mayPolish;
  private boolean polishes;
  private double dueResidual;

  /** The error of the method's own point for each unit of residual. */
  private double errorPerResidual;

  CheckSchedule(double target, boolean mayPolish) {
    this.target = target;
    this.mayPolish = mayPolish;
  }

  void begin(ScenarioState scenario, double residual) {
    double error = Math.min(scenario.leastError, ASSUMED_INITIAL_ERROR);
    dueResidual = residual * target / error;
  }

  boolean isDue(double residual) {
    return !(residual > dueResidual);
  }

  /** True where the polished point is expected to meet the target sooner. */
  boolean polishes() {
    return polishes;
  }

  void recordCheck(OptimalityMeasures measure, double residual, boolean polished) {
    double error = measure.error();
    if (polished) {
      mayPolish &= !polishes || error < errorPerResidual * residual;
      polishes &= mayPolish;
      error = polishes ? error : Math.min(error, errorPerResidual * residual);
    } else {
      errorPerResidual = error / residual;
      double expected = POLISHING_LOSS * measure.errorBesidesStationarity();
      polishes = mayPolish && expected < error;
      error = polishes ? expected : error;
    }
    dueResidual = residual * Math.min(0.7, target / error);
  }
}
