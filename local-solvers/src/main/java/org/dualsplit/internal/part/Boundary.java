package org.dualsplit.internal.part;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;

/**
 * The rows on which home variables of this partition meet those of another, or whose owner is
 * another. A factorisation across partitions leaves exactly these to the last.
 *
 * @param touched by row: a home variable has a coefficient in it
 * @param shared by row: an own row that another partition touches, or a ghost that this one does
 * @param id by row: a problem-wide number
 */
public record Boundary(boolean[] touched, boolean[] shared, double[] id) implements Resident {
  static void compute(Job<Subproblem> job) {
    job.then(Boundary::send).exchange().then(Boundary::receive);
  }

  private static void send(Subproblem fixed, Mail mail) {
    Share share = fixed.share;
    int rows = share.rows().count();
    Boundary boundary = new Boundary(new boolean[rows], new boolean[rows], new double[rows]);
    double[] marks = new double[rows];
    for (Sparse columns : List.of(share.current(), share.lagged())) {
      for (int e = 0; e < columns.start()[share.variables().home()]; e++) {
        boundary.touched[columns.index()[e]] = true;
        marks[columns.index()[e]] = 1;
      }
    }
    Arrays.setAll(boundary.id, row -> (double) row * mail.workers() + mail.self());
    fixed.boundary.set(boundary);
    fixed.coupling.halo().sendPartials(marks, 1, mail);
    fixed.coupling.halo().sendCopies(boundary.id, 1, mail);
  }

  private static void receive(Subproblem fixed, Mail mail) {
    Boundary boundary = fixed.boundary.get();
    Rows rows = fixed.share.rows();
    double[] marks = new double[rows.count()];
    fixed.coupling.halo().addPartials(marks, 1, mail);
    fixed.coupling.halo().receiveCopies(boundary.id, 1, mail);
    for (int row = 0; row < marks.length; row++) {
      boundary.shared[row] = row < rows.own() ? marks[row] > 0 : boundary.touched[row];
    }
  }

  @Override
  public long bytes() {
    return 10L * id.length;
  }
}
