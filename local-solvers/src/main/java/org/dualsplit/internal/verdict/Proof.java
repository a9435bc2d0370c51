package org.dualsplit.internal.verdict;

import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.load.Bounds;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.part.Scenarios;
import org.dualsplit.internal.verdict.Tally.Sum;

/** The two kinds of certificate. Each asks more than {@code check} does. */
public enum Proof {
  /** Weights on the rows under which no point within the variables' bounds can meet them. */
  INFEASIBILITY {
    @Override
    double[] source(Part part) {
      return part.get(Check.class).multipliers;
    }

    @Override
    double admit(Part part, int row, int at, double value) {
      Scenarios data = part.get(Scenarios.class);
      return part.share().rows().penalty()[row] > 0
          ? 0
          : -Scalar.admissible(value, data.rowLower[at], data.rowUpper[at]);
    }

    @Override
    void send(Part part, Rays rays, Mail mail) {
      part.coupling().halo().sendCopies(rays.trial, part.share().steps() * part.lanes(), mail);
    }

    @Override
    void receive(Part part, Rays rays, Mail mail) {
      Products.pull(part, rays.trial, rays.byVariable, mail);
    }

    @Override
    boolean mustCancel(Part part, Rays rays, boolean ofRow, int at) {
      if (ofRow) {
        return false;
      }
      Scenarios data = part.get(Scenarios.class);
      double pull = rays.byVariable.value()[at];
      double bound = pull > 0 ? data.upper[at] : data.lower[at];
      boolean soft =
          part.share().variables().penalty()[at / part.lanes() / part.share().steps()] > 0;
      boolean slight = Math.abs(pull) <= Tally.NEAR * rays.byVariable.size()[at];
      return soft || Double.isInfinite(bound) || (slight && Math.abs(bound) >= Bounds.FAR);
    }

    @Override
    void test(Part part, Rays rays, Tally tally) {
      Share share = part.share();
      Scenarios data = part.get(Scenarios.class);
      int lanes = part.lanes();
      int width = share.steps() * lanes;
      for (int at = 0; at < share.rows().own() * width; at++) {
        double weight = Math.abs(rays.trial[at]);
        if (weight != 0) {
          double term = -Scalar.support(-rays.trial[at], data.rowLower[at], data.rowUpper[at]);
          tally.gain(
              at % lanes, term, Math.abs(term) + 2 * weight * data.fixedSize(at, width, lanes));
          tally.add(at % lanes, Sum.ENTRIES, 1);
          tally.add(at % lanes, Sum.SLIGHT_ENTRIES, weight < MIN_LOG_SHARE ? 1 : 0);
        }
      }
      for (int at = 0; at < share.variables().home() * width; at++) {
        double pull = rays.byVariable.value()[at];
        double size = rays.byVariable.size()[at];
        tally.add(at % lanes, Sum.VARIABLES, size > 0 ? 1 : 0);
        if (mustCancel(part, rays, false, at)) {
          tally.leak(at % lanes, pull, size);
        } else if (!Tally.isZero(pull, size)) {
          double bound = pull > 0 ? data.upper[at] : data.lower[at];
          tally.gain(at % lanes, -pull * bound, size * Math.abs(bound));
          tally.add(at % lanes, Sum.LOGS, drivesLogToZero(part, rays, at) ? 1 : 0);
        }
      }
    }
  },

  /** A direction in which the cost falls for ever, meeting no bound and no curvature. */
  UNBOUNDEDNESS {
    @Override
    double[] source(Part part) {
      return part.get(Iterate.class).values(part);
    }

    @Override
    double admit(Part part, int variable, int at, double value) {
      Share share = part.share();
      Scenarios data = part.get(Scenarios.class);
      boolean curved =
          share.quadratic(variable, at / part.lanes() % share.steps()) > 0
              && share.cross().length(variable) == 0;
      return curved || Double.isFinite(value > 0 ? data.upper[at] : data.lower[at]) ? 0 : value;
    }

    @Override
    void send(Part part, Rays rays, Mail mail) {
      Products.sendActivities(part, rays.trial, rays.byRow, mail);
    }

    @Override
    void receive(Part part, Rays rays, Mail mail) {
      Products.addPartials(part, mail, rays.byRow.value(), rays.byRow.size());
      Products.curvature(part, rays.trial, rays.byVariable);
    }

    @Override
    boolean mustCancel(Part part, Rays rays, boolean ofRow, int at) {
      Scenarios data = part.get(Scenarios.class);
      return !ofRow
          || Double.isFinite(rays.byRow.value()[at] > 0 ? data.rowUpper[at] : data.rowLower[at]);
    }

    @Override
    void test(Part part, Rays rays, Tally tally) {
      Share share = part.share();
      double[] linear = part.get(Scenarios.class).writtenLinear();
      int lanes = part.lanes();
      int width = share.steps() * lanes;
      for (int at = 0; at < share.rows().own() * width; at++) {
        if (mustCancel(part, rays, true, at)) {
          tally.leak(at % lanes, rays.byRow.value()[at], rays.byRow.size()[at]);
        }
      }
      for (int at = 0; at < share.variables().home() * width; at++) {
        double fall = -linear[at] * rays.trial[at];
        tally.leak(at % lanes, rays.byVariable.value()[at], rays.byVariable.size()[at]);
        tally.gain(at % lanes, fall, Math.abs(fall));
        tally.add(
            at % lanes, Sum.LOGS, share.variables().log()[at / width] * rays.trial[at] > 0 ? 1 : 0);
      }
    }
  };

  /**
   * A proof with no margin bounds a log variable by rounding error over its weight in the ray. No
   * weight may be below this share of the largest, nor cancel to it: twice what {@code check} asks.
   */
  private static final double MIN_LOG_SHARE = 1e-3;

  /** The panel whose growth, or change, may be such a ray. */
  abstract double[] source(Part part);

  /** A ray's entry for an entry of the source: 0 where it would break a rule by itself. */
  abstract double admit(Part part, int line, int at, double value);

  /** Starts the sums over the ray on trial, which {@link #receive} completes after an exchange. */
  abstract void send(Part part, Rays rays, Mail mail);

  abstract void receive(Part part, Rays rays, Mail mail);

  /** True where the sum of a row or variable has a sign that the proof cannot allow. */
  abstract boolean mustCancel(Part part, Rays rays, boolean ofRow, int at);

  abstract void test(Part part, Rays rays, Tally tally);

  /** The panel entries of the own rows or home variables. */
  int length(Part part) {
    Share share = part.share();
    return (this == INFEASIBILITY ? share.rows().own() : share.variables().home())
        * share.steps()
        * part.lanes();
  }

  /** True where weights on the rows press a variable with a log term against zero. */
  static boolean drivesLogToZero(Part part, Rays rays, int at) {
    return part.share().variables().log()[at / part.lanes() / part.share().steps()] > 0
        && part.get(Scenarios.class).lower[at] == 0
        && rays.byVariable.value()[at] < -MIN_LOG_SHARE * rays.byVariable.size()[at];
  }
}
