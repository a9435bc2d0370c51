package org.dualsplit.internal.method;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * The rows on which home variables of this partition meet those of another, or whose owner is
 * another. A factorisation across partitions leaves exactly these to the last.
 *
 * @param touched by row: a home variable has a coefficient in it
 * @param shared by row: an own row that another partition touches, or a ghost that this one does
 * @param id by row: its number on its owner · workers + owner
 */
public record PartitionBoundary(boolean[] touched, boolean[] shared, double[] id)
    implements SizedState {
  static void compute(Job<PreparedProblem> job) {
    job.then(PartitionBoundary::send).exchange().then(PartitionBoundary::receive);
  }

  private static void send(PreparedProblem fixed, Mailbox mailbox) {
    LocalProblem problem = fixed.problem.get();
    int rows = problem.rows().count();
    PartitionBoundary boundary = fixed.boundary;
    double[] marks = new double[rows];
    for (SparseMatrix columns : List.of(problem.current(), problem.lagged())) {
      for (int e = 0; e < columns.start()[problem.variables().home()]; e++) {
        boundary.touched[columns.index()[e]] = true;
        marks[columns.index()[e]] = 1;
      }
    }
    Arrays.setAll(boundary.id, row -> (double) row * mailbox.workers() + mailbox.self());

    fixed.matrix.halo().sendPartials(marks, 1, mailbox);
    fixed.matrix.halo().sendToGhosts(boundary.id, 1, mailbox);
  }

  private static void receive(PreparedProblem fixed, Mailbox mailbox) {
    PartitionBoundary boundary = fixed.boundary;
    LocalRows rows = fixed.problem.get().rows();
    double[] marks = new double[rows.count()];
    fixed.matrix.halo().addPartials(PieceTerm.PATTERN, marks, 1, mailbox);
    fixed.matrix.halo().receiveCopies(boundary.id, 1, mailbox);
    for (int row = 0; row < marks.length; row++) {
      boundary.shared[row] = row < rows.own() ? marks[row] > 0 : boundary.touched[row];
    }
  }

  @Override
  public long bytes() {
    return 10L * id.length;
  }
}
