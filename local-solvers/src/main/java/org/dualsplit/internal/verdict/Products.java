package org.dualsplit.internal.verdict;

import java.io.Serializable;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.part.Halo;
import org.dualsplit.internal.part.Part;

/** Products with the problem's matrices, each beside the sum of its terms' sizes. */
final class Products {
  private Products() {}

  /** Panels of sums, by row or variable and step. */
  record Sums(double[] value, double[] size) implements Serializable {
    static Sums allocate(Part part, int lines) {
      int cells = lines * part.share().steps();
      return new Sums(part.panels().allocate(cells), part.panels().allocate(cells));
    }

    void release(Part part) {
      part.panels().release(value);
      part.panels().release(size);
    }
  }

  /** Starts A x. The owners finish it with {@link #addPartials} after an exchange. */
  static void sendActivities(Part part, double[] x, Sums out, Mail mail) {
    double[] sizes = absolute(part, x, part.share().variables().count() * part.share().steps());
    part.coupling().homeActivity(Bundles.Form.SIGNED, x, out.value, part.lanes());
    part.coupling().homeActivity(Bundles.Form.ABSOLUTE, sizes, out.size, part.lanes());
    part.panels().release(sizes);
    sendPartials(part, mail, out.value, out.size);
  }

  static void sendPartials(Part part, Mail mail, double[]... panels) {
    int width = part.share().steps() * part.lanes();
    for (int tag = 0; tag < panels.length; tag++) {
      part.coupling().halo().sendPartials(Halo.Over.ALL_ROWS, tag, panels[tag], width, mail);
    }
  }

  static void addPartials(Part part, Mail mail, double[]... panels) {
    int width = part.share().steps() * part.lanes();
    for (int tag = 0; tag < panels.length; tag++) {
      part.coupling().halo().addPartials(Halo.Over.ALL_ROWS, tag, panels[tag], width, mail);
    }
  }

  /** Aᵀy. It receives the ghosts of {@code y} first. */
  static void pull(Part part, double[] y, Sums out, Mail mail) {
    int steps = part.share().steps();
    part.coupling().halo().receiveCopies(y, steps * part.lanes(), mail);
    double[] sizes = absolute(part, y, part.share().rows().count() * steps);
    part.coupling().pull(Bundles.Form.SIGNED, y, out.value, part.lanes());
    part.coupling().pull(Bundles.Form.ABSOLUTE, sizes, out.size, part.lanes());
    part.panels().release(sizes);
  }

  /** H x on the home variables. */
  static void curvature(Part part, double[] x, Sums out) {
    Share share = part.share();
    Sparse cross = share.cross();
    int lanes = part.lanes();
    int width = share.steps() * lanes;
    for (int at = 0; at < share.variables().home() * width; at++) {
      int j = at / width;
      out.value[at] = share.quadratic(j, at % width / lanes) * x[at];
      out.size[at] = Math.abs(out.value[at]);
      for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
        double term = cross.value()[e] * x[cross.index()[e] * lanes + at % lanes];
        out.value[at] += term;
        out.size[at] += Math.abs(term);
      }
    }
  }

  /** A borrowed panel. */
  static double[] absolute(Part part, double[] panel, int rows) {
    double[] sizes = part.panels().allocate(rows);
    for (int i = 0, length = rows * part.lanes(); i < length; i++) {
      sizes[i] = Math.abs(panel[i]);
    }
    return sizes;
  }
}
