package org.dualsplit.internal.prepare.partition;

import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Lays a control problem's coefficients out as the rows of {@link VariableRole}. Index t of the
 * horizon holds input(t) and rate(t), but state(t + 1) and output(t + 1).
 *
 * @param terms by variable, its values in the dynamics and output terms
 * @param rowOf by variable, the row that defines it; −1 for an input
 * @param rowRoles by row, the ordinal of the role of the variable that it defines
 */
record ControlMatrices(SparseMatrix terms, LocalVariables variables, int[] rowOf, byte[] rowRoles) {
  /** The coefficients within one index. */
  SparseMatrix current() {
    return matrix(false);
  }

  /** The coefficients on the index before. */
  SparseMatrix lagged() {
    return matrix(true);
  }

  private SparseMatrix matrix(boolean lagged) {
    SparseMatrix matrix = SparseMatrix.of(variables.count(), visitor -> visit(lagged, visitor));
    SparseIndexSorter.sort(matrix.start(), matrix.index(), matrix.value());
    return matrix;
  }

  private void visit(boolean lagged, SparseMatrix.EntryVisitor visitor) {
    for (int j = 0; j < variables.count(); j++) {
      VariableRole role = variables.role(j);
      for (int e = terms.start()[j]; e < terms.start()[j + 1]; e++) {
        boolean dynamics = rowRoles[terms.index()[e]] == VariableRole.STATE.ordinal();
        if (lagged == (dynamics && role == VariableRole.STATE)) {
          visitor.accept(j, terms.index()[e], dynamics ? -terms.value()[e] : terms.value()[e]);
        }
      }
      if (role.hasRow() && !lagged) {
        visitor.accept(j, rowOf[j], role == VariableRole.STATE ? 1 : -1);
      }
      if (j + 1 < variables.count() && variables.role(j + 1) == VariableRole.RATE) {
        visitor.accept(j, rowOf[j + 1], lagged ? -1 : 1);
      }
    }
  }
}
