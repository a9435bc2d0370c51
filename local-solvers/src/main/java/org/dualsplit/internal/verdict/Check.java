package org.dualsplit.internal.verdict;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Norms;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.part.Scenarios;
import org.dualsplit.internal.part.Shift;
import org.dualsplit.internal.part.Transient;

/**
 * Measures the workers' {@link Iterate} against the problem as the user gave it, whichever method
 * and splitting made it. The numbers measured are those that an answer will hold.
 */
public final class Check implements Transient {
  private static final long serialVersionUID = 1;

  final Origins origins;
  final double[] multipliers;

  /** The values x that would be written, and x less the shift. */
  double[] values = new double[0];

  double[] shifted = values;

  /** The rows' sums over the shifted values. */
  final double[] activity;

  /** Σ|value · x| by row, and the same over distances from the origins, plain and capped. */
  final double[] size;

  final double[] originSize;
  final double[] cappedSize;

  private Check(Part part, Mail mail) {
    int rows = part.share().rows().count() * part.share().steps();
    multipliers = part.panels().allocate(rows);
    activity = part.panels().allocate(rows);
    size = part.panels().allocate(rows);
    originSize = part.panels().allocate(rows);
    cappedSize = part.panels().allocate(rows);
    origins = new Origins(part, mail);
    if (part.get(Scenarios.class).shift != null) {
      values = part.panels().allocate(part.share().variables().count() * part.share().steps());
      shifted = part.panels().allocate(part.share().variables().count() * part.share().steps());
    }
  }

  /** Forgets the last panel of scenarios. */
  public static void reset(Part part) {
    part.remove(Check.class);
    part.remove(Rays.class);
  }

  /** Runs as one job with one exchange, and returns a measure for each lane. */
  public static List<Measure> run(Crew crew, double tolerance) {
    List<List<Measure>> reports =
        crew.job()
            .then(
                (part, mail) ->
                    (part.has(Check.class)
                            ? part.get(Check.class)
                            : part.put(Check.class, new Check(part, mail)))
                        .send(part, mail))
            .exchange()
            .report((part, mail) -> part.get(Check.class).measure(part, tolerance, mail));
    return IntStream.range(0, reports.get(0).size())
        .mapToObj(k -> Measure.total(reports.stream().map(report -> report.get(k)).toList()))
        .toList();
  }

  private void send(Part part, Mail mail) {
    Scenarios data = part.get(Scenarios.class);
    int width = part.share().steps() * part.lanes();
    Iterate iterate = part.get(Iterate.class);
    iterate.multipliers(part, multipliers);
    for (int i = 0; i < part.share().rows().own() * width; i++) {
      multipliers[i] = Scalar.admissible(multipliers[i], data.rowLower[i], data.rowUpper[i]);
    }
    part.coupling().halo().sendCopies(multipliers, width, mail);
    double[] point = iterate.values(part);
    Shift shift = data.shift;
    if (shift == null) {
      values = point;
      shifted = point;
    } else {
      for (int at = 0; at < part.share().variables().count() * width; at++) {
        values[at] = shift.unshift(data, at, point[at]);
        shifted[at] = values[at] - shift.values[at];
      }
    }
    part.coupling().homeActivity(Bundles.Form.SIGNED, shifted, activity, part.lanes());
    sumSizes(part);
    Products.sendPartials(part, mail, activity, size, originSize, cappedSize);
  }

  /** A product is repeated only where its operand differs. */
  private void sumSizes(Part part) {
    Share share = part.share();
    int lanes = part.lanes();
    int length = share.rows().count() * share.steps() * lanes;
    double[] sizes = Products.absolute(part, values, share.variables().count() * share.steps());
    part.coupling().homeActivity(Bundles.Form.ABSOLUTE, sizes, size, lanes);
    if (origins.areZero) {
      System.arraycopy(size, 0, originSize, 0, length);
    } else {
      for (int at = 0; at < share.variables().home() * share.steps() * lanes; at++) {
        sizes[at] = Math.abs(shifted[at] - origins.values[at]);
      }
      part.coupling().homeActivity(Bundles.Form.ABSOLUTE, sizes, originSize, lanes);
    }
    boolean capped = false;
    for (int j = 0, at = 0; j < share.variables().home(); j++) {
      for (int t = 0; t < share.steps(); t++) {
        double quadratic = share.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          double scale = Audit.cap(share, j, quadratic, sizes[at]);
          capped |= scale < sizes[at];
          sizes[at] = scale;
        }
      }
    }
    if (capped) {
      part.coupling().homeActivity(Bundles.Form.ABSOLUTE, sizes, cappedSize, lanes);
    } else {
      System.arraycopy(originSize, 0, cappedSize, 0, length);
    }
    part.panels().release(sizes);
  }

  private List<Measure> measure(Part part, double tolerance, Mail mail) {
    Share share = part.share();
    Scenarios data = part.get(Scenarios.class);
    double[] norms = part.get(Norms.class).squared();
    int lanes = part.lanes();
    int steps = share.steps();
    Products.addPartials(part, mail, activity, size, originSize, cappedSize);
    origins.addPenalties(part, mail);
    Audit[] audits = new Audit[lanes];
    Arrays.setAll(audits, k -> new Audit(part, k, tolerance));
    for (int row = 0, at = 0; row < share.rows().own(); row++) {
      if (data.givenSize.length > 0) {
        part.kernels().add(lanes, 1, data.givenSize, row * lanes, size, at);
      }
      for (int t = 0; t < steps; t++) {
        double norm = Math.sqrt(norms[row * steps + t]);
        for (int k = 0; k < lanes; k++, at++) {
          audits[k].row(row, at, norm);
        }
      }
    }
    Products.Sums pulls = Products.Sums.allocate(part, share.variables().count());
    Products.pull(part, multipliers, pulls, mail);
    for (int j = 0, at = 0; j < share.variables().home(); j++) {
      for (int t = 0; t < steps; t++) {
        double quadratic = share.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          audits[k].variable(j, at, quadratic, pulls.value()[at], pulls.size()[at]);
        }
      }
    }
    pulls.release(part);
    return Stream.of(audits).map(Audit::finish).toList();
  }
}
