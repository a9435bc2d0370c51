package org.dualsplit.internal.driver.termination;

import org.dualsplit.internal.driver.termination.CertificateSums.Quantity;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;

/** The two kinds of certificate. Each asks more than {@code check} does. */
public enum CertificateKind {
  /** Weights on the rows under which no point within the variables' bounds can meet them. */
  INFEASIBILITY {
    @Override
    double[] source(TerminationWorkspace state) {
      return state.check().multipliers;
    }

    @Override
    double admit(CommonWorkerState worker, int row, int at, double value) {
      LoadedScenarios data = worker.scenarios();
      return worker.problem().rows().penalty()[row] > 0
          ? 0
          : -ScalarFunctions.admissible(value, data.rowLower[at], data.rowUpper[at]);
    }

    @Override
    void send(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox) {
      ProductsWithMagnitudes.sendMultipliers(worker, search.testedRay, mailbox);
    }

    @Override
    void receive(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox) {
      ProductsWithMagnitudes.multiplyTransposed(
          worker, search.testedRay, search.byVariable, mailbox);
    }

    @Override
    boolean mustCancel(CommonWorkerState worker, CertificateSearch search, boolean ofRow, int at) {
      if (ofRow) {
        return false;
      }
      LoadedScenarios data = worker.scenarios();
      double dualSlope = search.byVariable.value()[at];
      double bound = dualSlope > 0 ? data.upper[at] : data.lower[at];
      boolean soft =
          worker.problem().variables().penalty()[at / worker.lanes() / worker.problem().steps()]
              > 0;
      boolean slight = Math.abs(dualSlope) <= CertificateSums.NEAR * search.byVariable.size()[at];
      return soft || Double.isInfinite(bound) || (slight && Math.abs(bound) >= BoundRules.FAR);
    }

    @Override
    void test(CommonWorkerState worker, CertificateSearch search, CertificateSums sums) {
      LocalProblem problem = worker.problem();
      LoadedScenarios data = worker.scenarios();
      int lanes = worker.lanes();
      int width = problem.steps() * lanes;
      for (int at = 0; at < problem.rows().own() * width; at++) {
        double weight = Math.abs(search.testedRay[at]);
        if (weight != 0) {
          double term =
              -ScalarFunctions.support(-search.testedRay[at], data.rowLower[at], data.rowUpper[at]);
          sums.gain(
              at % lanes, term, Math.abs(term) + 2 * weight * data.fixedSize(at, width, lanes));
          sums.add(at % lanes, Quantity.ENTRIES, 1);
          double terms = search.check().terms[at];
          double bound = search.testedRay[at] > 0 ? data.rowLower[at] : data.rowUpper[at];
          sums.noteLength(at % lanes, weight, data.rowUpper[at] - data.rowLower[at], terms);
          sums.noteLength(at % lanes, weight, Math.abs(bound + data.shiftActivity(at)), terms);
          sums.add(at % lanes, Quantity.SLIGHT_ENTRIES, weight < MIN_LOG_SHARE ? 1 : 0);
        }
      }
      for (int at = 0; at < problem.variables().home() * width; at++) {
        double dualSlope = search.byVariable.value()[at];
        double size = search.byVariable.size()[at];
        if (mustCancel(worker, search, false, at)) {
          sums.leak(at % lanes, dualSlope, size);
        } else if (!CertificateSums.isZero(dualSlope, size)) {
          double bound = dualSlope > 0 ? data.upper[at] : data.lower[at];
          sums.gain(at % lanes, -dualSlope * bound, size * Math.abs(bound));
          sums.add(at % lanes, Quantity.VARIABLE_BOUNDS, 1);
          sums.noteLength(
              at % lanes,
              dualSlope,
              data.upper[at] - data.lower[at],
              Math.abs(search.check().values[at]));
          sums.add(at % lanes, Quantity.LOGS, drivesLogToZero(worker, search, at) ? 1 : 0);
          continue;
        }
        // What rounding leaves of a sum, times a large value, may be all of the margin.
        double[] point = search.feasiblePoints[at % lanes];
        sums.gain(at % lanes, 0, point.length > 0 ? size * Math.abs(point[at / lanes]) : 0);
      }
    }
  },

  /** A direction in which the cost falls for ever, meeting no bound and no curvature. */
  UNBOUNDEDNESS {
    @Override
    double[] source(TerminationWorkspace state) {
      return state.worker.iterate().values(state.worker);
    }

    @Override
    double admit(CommonWorkerState worker, int variable, int at, double value) {
      LocalProblem problem = worker.problem();
      LoadedScenarios data = worker.scenarios();
      boolean curved =
          problem.quadratic(variable, at / worker.lanes() % problem.steps()) > 0
              && problem.cross().length(variable) == 0;
      return curved || Double.isFinite(value > 0 ? data.upper[at] : data.lower[at]) ? 0 : value;
    }

    @Override
    void send(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox) {
      ProductsWithMagnitudes.sendActivities(worker, search.testedRay, search.byRow, mailbox);
    }

    @Override
    void receive(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox) {
      ProductsWithMagnitudes.addPartials(worker, PieceTerm.SIGNED, search.byRow, mailbox);
      ProductsWithMagnitudes.curvature(worker, search.testedRay, search.byVariable);
    }

    @Override
    boolean mustCancel(CommonWorkerState worker, CertificateSearch search, boolean ofRow, int at) {
      LoadedScenarios data = worker.scenarios();
      return !ofRow
          || Double.isFinite(search.byRow.value()[at] > 0 ? data.rowUpper[at] : data.rowLower[at]);
    }

    @Override
    void test(CommonWorkerState worker, CertificateSearch search, CertificateSums sums) {
      LocalProblem problem = worker.problem();
      double[] linear = worker.scenarios().writtenLinear();
      int lanes = worker.lanes();
      int width = problem.steps() * lanes;
      for (int at = 0; at < problem.rows().own() * width; at++) {
        if (mustCancel(worker, search, true, at)) {
          sums.leak(at % lanes, search.byRow.value()[at], search.byRow.size()[at]);
        }
      }
      for (int at = 0; at < problem.variables().home() * width; at++) {
        double fall = -linear[at] * search.testedRay[at];
        sums.leak(at % lanes, search.byVariable.value()[at], search.byVariable.size()[at]);
        sums.gain(at % lanes, fall, Math.abs(fall));
        if (problem.variables().log()[at / width] > 0 && search.testedRay[at] > 0) {
          sums.add(at % lanes, Quantity.LOGS, 1);
          sums.add(
              at % lanes, Quantity.SLIGHT_ENTRIES, search.testedRay[at] < MIN_LOG_SHARE ? 1 : 0);
        }
      }
    }
  };

  /**
   * A proof with no margin bounds a log variable by rounding error over its weight in the ray. No
   * weight may be below this fraction of the largest, nor cancel to it: twice what {@code check}
   * asks.
   */
  private static final double MIN_LOG_SHARE = 1e-3;

  /** The panel whose growth, or change, may be such a ray. */
  abstract double[] source(TerminationWorkspace state);

  /** A ray's entry for an entry of the source: 0 where it would break a rule by itself. */
  abstract double admit(CommonWorkerState worker, int line, int at, double value);

  /** Starts the sums over the candidate ray, which {@link #receive} completes after an exchange. */
  abstract void send(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox);

  abstract void receive(CommonWorkerState worker, CertificateSearch search, Mailbox mailbox);

  /** True where the sum of a row or variable has a sign that the proof cannot allow. */
  abstract boolean mustCancel(
      CommonWorkerState worker, CertificateSearch search, boolean ofRow, int at);

  abstract void test(CommonWorkerState worker, CertificateSearch search, CertificateSums sums);

  /** The panel entries of the own rows or home variables. */
  int length(CommonWorkerState worker) {
    LocalProblem problem = worker.problem();
    return (this == INFEASIBILITY ? problem.rows().own() : problem.variables().home())
        * problem.steps()
        * worker.lanes();
  }

  /** True where weights on the rows press a variable with a log term against zero. */
  static boolean drivesLogToZero(CommonWorkerState worker, CertificateSearch search, int at) {
    return worker.problem().variables().log()[at / worker.lanes() / worker.problem().steps()] > 0
        && worker.scenarios().lower[at] == 0
        && search.byVariable.value()[at] < -MIN_LOG_SHARE * search.byVariable.size()[at];
  }
}
