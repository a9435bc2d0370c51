package org.dualsplit.internal.part;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;

/**
 * A change of variables x = s + d, so that an offset costs no digits. It rewrites the loaded {@link
 * Scenarios} in terms of d, which is all that the methods see, and keeps what turns d back into x.
 */
public final class Shift implements Serializable {
  private static final long serialVersionUID = 1;

  /** A smaller offset costs at most three digits, and is not worth the extra jobs. */
  public static final double MIN_OFFSET = 1e3;

  /**
   * The shift of a home variable or replica. Both must get the same, unless replicas are unused.
   */
  public interface Rule extends Serializable {
    double at(Part part, int cell, int lane);
  }

  /** s, by variable and step. */
  public final double[] values;

  /** The costs and bounds as written. */
  public final double[] linear;

  public final double[] reference;
  public final double[] lower;
  public final double[] upper;

  /** A s and the initial states' terms, by own row and step. */
  public final double[] activity;

  /** The sum of the sizes of those terms. */
  public final double[] size;

  private Shift(Part part, Rule rule) {
    Scenarios data = part.get(Scenarios.class);
    int lanes = part.lanes();
    int cells = part.share().variables().count() * part.share().steps();
    values = part.panels().allocate(cells);
    for (int at = 0; at < cells * lanes; at++) {
      // A log term is tied to zero.
      boolean movable = part.share().variables().log()[at / lanes / part.share().steps()] == 0;
      double shift = movable ? rule.at(part, at / lanes, at % lanes) : 0;
      values[at] = Math.abs(shift) > MIN_OFFSET && Double.isFinite(shift) ? shift : 0;
    }
    linear = copy(part, data.linear, cells);
    reference = copy(part, data.reference, cells);
    lower = copy(part, data.lower, cells);
    upper = copy(part, data.upper, cells);
    activity = part.panels().allocate(part.share().rows().count() * part.share().steps());
    size = part.panels().allocate(part.share().rows().count() * part.share().steps());
  }

  private static double[] copy(Part part, double[] panel, int cells) {
    double[] copy = part.panels().allocate(cells);
    System.arraycopy(panel, 0, copy, 0, cells * part.lanes());
    return copy;
  }

  /**
   * Shifts freshly loaded scenarios to their origins. A weak quadratic cost can put its origin far
   * from any feasible point; where the rows show that, only the bounds decide the shift.
   */
  public static void toOrigins(Crew crew) {
    double[] byBounds =
        infeasibility(crew, (part, cell, lane) -> candidate(part, cell, lane, false));
    double[] byCosts = infeasibility(crew, (part, cell, lane) -> candidate(part, cell, lane, true));
    apply(
        crew,
        (part, cell, lane) ->
            candidate(part, cell, lane, byCosts[lane] <= byBounds[lane] + Math.log(MIN_OFFSET)));
  }

  /** With cross terms, the minimum of a variable's own cost says nothing of where it ends. */
  private static double candidate(Part part, int cell, int lane, boolean byCost) {
    Scenarios data = part.get(Scenarios.class);
    int at = cell * part.lanes() + lane;
    return byCost && part.share().cross().length(cell / part.share().steps()) == 0
        ? data.origin(part.share(), cell, at)
        : Scalar.clip(0, data.lower[at], data.upper[at]);
  }

  /** By lane, Σ ln(1 + excess) over the rows, at the point that the rule gives. */
  private static double[] infeasibility(Crew crew, Rule rule) {
    return crew.job()
        .then((part, mail) -> sendTrial(part, rule, mail))
        .exchange()
        .sum(Shift::measureTrial);
  }

  private static void sendTrial(Part part, Rule rule, Mail mail) {
    int lanes = part.lanes();
    int width = part.share().steps() * lanes;
    double[] point = new double[part.share().variables().count() * width];
    Arrays.setAll(point, at -> rule.at(part, at / lanes, at % lanes));
    double[] sums = new double[part.share().rows().count() * width];
    part.coupling().homeActivity(Bundles.Form.SIGNED, point, sums, lanes);
    part.coupling().halo().sendPartials(sums, width, mail);
    part.get(Scenarios.class).pendingSums = sums;
  }

  private static double[] measureTrial(Part part, Mail mail) {
    Scenarios data = part.get(Scenarios.class);
    int lanes = part.lanes();
    int width = part.share().steps() * lanes;
    double[] sums = data.takePendingSums();
    part.coupling().halo().addPartials(sums, width, mail);
    double[] total = new double[lanes];
    for (int at = 0; at < part.share().rows().own() * width; at++) {
      total[at % lanes] +=
          Math.log1p(Math.abs(Scalar.excess(sums[at], data.rowLower[at], data.rowUpper[at])));
    }
    return total;
  }

  /** Shifts freshly loaded scenarios, in one job. */
  public static void apply(Crew crew, Rule rule) {
    crew.job()
        .then(
            (part, mail) -> {
              Shift shift = new Shift(part, rule);
              part.get(Scenarios.class).shift = shift;
              shift.moveVariables(part);
              shift.sendRowSums(part, mail);
            })
        .exchange()
        .then(
            (part, mail) ->
                Objects.requireNonNull(part.get(Scenarios.class).shift).moveRows(part, mail))
        .run();
  }

  private void moveVariables(Part part) {
    Share share = part.share();
    Scenarios data = part.get(Scenarios.class);
    int lanes = part.lanes();
    for (int at = 0; at < share.variables().count() * share.steps() * lanes; at++) {
      int j = at / lanes / share.steps();
      CompensatedSum slope = crossProduct(share, j, lanes, at % lanes).add(linear[at]);
      if (values[at] != 0) {
        slope.addProduct(fromReference(at), share.quadratic(j, at / lanes % share.steps()));
        data.reference[at] = 0;
        data.lower[at] -= values[at];
        data.upper[at] -= values[at];
      }
      data.linear[at] = slope.value();
    }
  }

  private CompensatedSum fromReference(int at) {
    return new CompensatedSum().add(values[at]).add(-reference[at]);
  }

  private CompensatedSum crossProduct(Share share, int j, int lanes, int lane) {
    Sparse cross = share.cross();
    CompensatedSum sum = new CompensatedSum();
    for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
      sum.addProduct(cross.value()[e], values[cross.index()[e] * lanes + lane]);
    }
    return sum;
  }

  /** Adds what the shift took out of one variable's cost. */
  public void addCost(Share share, int cell, int lanes, int lane, CompensatedSum cost) {
    int at = cell * lanes + lane;
    if (values[at] != 0) {
      int j = cell / share.steps();
      CompensatedSum distance = fromReference(at);
      CompensatedSum half =
          new CompensatedSum().addProduct(distance, share.quadratic(j, cell % share.steps()) / 2);
      cost.addProduct(linear[at], values[at])
          .addProduct(half, distance.value())
          .addProduct(half, distance.remainder())
          .addProduct(crossProduct(share, j, lanes, lane), values[at] / 2);
    }
  }

  /** One worker's terms of the rows that another owns. They are added without rounding. */
  private record RowSums(CompensatedSum[] sums, double[] sizes) implements Serializable {}

  private void sendRowSums(Part part, Mail mail) {
    Share share = part.share();
    int width = share.steps() * part.lanes();
    RowSums all = rowSums(part);
    int[] start = share.routes().ghostStart();
    for (int owner = 0; owner + 1 < start.length; owner++) {
      int from = start[owner] * width;
      int to = start[owner + 1] * width;
      if (from < to) {
        mail.send(
            owner,
            new RowSums(
                Arrays.copyOfRange(all.sums, from, to), Arrays.copyOfRange(all.sizes, from, to)));
      }
    }
  }

  /** Over the home variables, and for the copies of budget rows over the replicas. */
  private RowSums rowSums(Part part) {
    Share share = part.share();
    Rows rows = share.rows();
    double[] initial = part.get(Scenarios.class).initial;
    int lanes = part.lanes();
    int width = share.steps() * lanes;
    RowSums all =
        new RowSums(new CompensatedSum[rows.count() * width], new double[rows.count() * width]);
    Arrays.setAll(all.sums, at -> new CompensatedSum());
    for (int j = 0; j < share.variables().count(); j++) {
      for (int lag = 0; lag <= lanes; lag += lanes) {
        Sparse columns = lag == 0 ? share.current() : share.lagged();
        for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
          int row = columns.index()[e];
          boolean counts =
              j < share.variables().home() || (row >= rows.own() && row < rows.firstGhost());
          for (int i = 0; counts && i < width; i++) {
            double value = i < lag ? initial[j * lanes + i] : values[j * width + i - lag];
            all.sums[row * width + i].addProduct(columns.value()[e], value);
            all.sizes[row * width + i] += Math.abs(columns.value()[e] * value);
          }
        }
      }
    }
    return all;
  }

  private void moveRows(Part part, Mail mail) {
    Share share = part.share();
    Scenarios data = part.get(Scenarios.class);
    int lanes = part.lanes();
    int width = share.steps() * lanes;
    RowSums all = rowSums(part);
    for (Mail.Letter letter : mail.received()) {
      if (letter.payload() instanceof RowSums some) {
        int[] rows = share.routes().exports()[letter.from()];
        for (int i = 0; i < rows.length * width; i++) {
          int at = rows[i / width] * width + i % width;
          all.sums[at].addProduct(some.sums[i], 1);
          all.sizes[at] += some.sizes[i];
        }
      }
    }
    for (int at = 0; at < share.rows().firstGhost() * width; at++) {
      // The sums hold the initial states' terms again, more accurately.
      double given = data.given(at, width, lanes);
      CompensatedSum sum = all.sums[at];
      data.rowLower[at] = data.rowLower[at] + given - sum.value() - sum.remainder();
      data.rowUpper[at] = data.rowUpper[at] + given - sum.value() - sum.remainder();
      activity[at] = sum.value();
      size[at] = all.sizes[at];
    }
  }

  /** The x for a d. One that is on a bound gives exactly the written bound. */
  public double unshift(Scenarios data, int at, double d) {
    if (d == data.lower[at] || d == data.upper[at]) {
      return d == data.lower[at] ? lower[at] : upper[at];
    }
    boolean within = d > data.lower[at] && d < data.upper[at];
    return within ? Scalar.clip(values[at] + d, lower[at], upper[at]) : values[at] + d;
  }
}
