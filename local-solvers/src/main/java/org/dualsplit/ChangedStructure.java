package org.dualsplit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * Derives, from a whole general problem, the one to set up after changes that its set-up cannot
 * serve.
 */
final class ChangedStructure {
  private ChangedStructure() {}

  /** True where the problem has room for another value of this entry. */
  static boolean admits(LocalProblem problem, int variable, int row) {
    return !problem.overrides().coefficients().isEmpty()
        && problem.rows().kind()[row] != LocalRows.BUDGET
        && has(problem.current(), variable, row);
  }

  private static boolean has(SparseMatrix columns, int variable, int row) {
    return Arrays.binarySearch(
            columns.index(), columns.start()[variable], columns.start()[variable + 1], row)
        >= 0;
  }

  /** The problem with these rows as its equalities, and room for the changed coefficients. */
  static LocalProblem of(LocalProblem problem, boolean[] equality, ScenarioOverrides changes) {
    LocalRows rows = problem.rows();
    byte[] kind = rows.kind().clone();
    for (int row : changes.coefficients().row()) {
      kind[row] = kind[row] == LocalRows.BUDGET ? LocalRows.GATHERED : kind[row];
    }
    return new LocalProblem(
        problem.steps(),
        problem.variables(),
        new LocalRows(
            rows.own(),
            rows.firstGhost(),
            rows.names(),
            rows.subsystem(),
            kind,
            equality.clone(),
            rows.lower(),
            rows.upper(),
            rows.penalty()),
        withEntries(problem.current(), changes.coefficients()),
        problem.lagged(),
        problem.cross(),
        problem.routes(),
        changes,
        problem.starts(),
        problem.labels());
  }

  /** The matrix with a zero in each changed place that it lacks. */
  private static SparseMatrix withEntries(
      SparseMatrix columns, ScenarioOverrides.CoefficientOverrides changes) {
    int[] variable = changes.variable();
    int[] added =
        IntStream.range(0, variable.length)
            .filter(c -> !has(columns, variable[c], changes.row()[c]))
            .toArray();
    int[] start = new int[columns.lines() + 1];
    Arrays.setAll(start, j -> j == 0 ? 0 : columns.length(j - 1));
    Arrays.stream(added).forEach(c -> start[variable[c] + 1]++);
    PrimitiveArrays.prefixSum(start);
    int[] index = new int[start[columns.lines()]];
    double[] value = new double[index.length];
    int[] next = new int[columns.lines()];
    for (int j = 0; j < next.length; j++) {
      System.arraycopy(columns.index(), columns.start()[j], index, start[j], columns.length(j));
      System.arraycopy(columns.value(), columns.start()[j], value, start[j], columns.length(j));
      next[j] = start[j] + columns.length(j);
    }
    for (int c : added) {
      index[next[variable[c]]++] = changes.row()[c];
    }
    SparseIndexSorter.sort(start, index, value);
    return new SparseMatrix(start, index, value);
  }
}
