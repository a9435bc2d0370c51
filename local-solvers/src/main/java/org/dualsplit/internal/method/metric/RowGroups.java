package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.graph.UnionFind;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.method.primal.ProximalRegularisation;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The blocks of L. Only hard equalities that one partition holds whole are grouped: for any other
 * row the prox must stay a clip.
 *
 * @param id by dual row held: a problem-wide number of its group, or {@link #UNGROUPED} or {@link
 *     #IN_EXACT_FACTOR}
 * @param size by dual row held, 1. A proxy is ungrouped, and has the 1-norm of its piece outside
 *     the exact factor: with that coefficient it adds to a column what the piece's rows would.
 */
record RowGroups(double[] id, double[] size) implements SizedState {

  /** A row that is in no group, on which L is diagonal. */
  static final int UNGROUPED = -1;

  /** A row that the exact factor covers, and the closed form must skip. */
  static final int IN_EXACT_FACTOR = -2;

  /** Numbers the groups of the own rows from 0, or marks them. */
  @FunctionalInterface
  interface GroupingRule extends Serializable {
    int[] groups(MetricWorkspace workspace, DualisedRows rows);
  }

  static WorkerValue<RowGroups> form(WorkerGroup<MetricWorkspace> workers, GroupingRule rule) {
    Job<MetricWorkspace> job = workers.job();
    WorkerValue<RowGroups> groups =
        job.make(
            (workspace, mailbox) -> {
              DualisedRows rows = workspace.rows();
              int[] own = rule.groups(workspace, rows);
              double[] id = new double[rows.problem().rows().count()];
              Arrays.setAll(
                  id,
                  row ->
                      row >= own.length
                          ? UNGROUPED
                          : own[row] < 0
                              ? own[row]
                              : (double) own[row] * mailbox.workers() + mailbox.self());
              rows.matrix().halo().sendToGhosts(id, 1, mailbox);
              rows.matrix()
                  .halo()
                  .sendToProxies(
                      (coefficient, group) -> group == IN_EXACT_FACTOR ? 0 : Math.abs(coefficient),
                      id,
                      1,
                      mailbox);
              return new RowGroups(id, PrimitiveArrays.filledDoubles(id.length, 1));
            });
    job.exchange()
        .then(
            (workspace, mailbox) -> {
              workspace.halo().receiveCopies(groups.get(mailbox).id, 1, mailbox);
              workspace.halo().receiveAtProxies(groups.get(mailbox).size, 1, mailbox);
            })
        .run();
    return groups;
  }

  static int[] ungrouped(DualisedRows rows) {
    int[] groups = new int[rows.problem().rows().own()];
    Arrays.fill(groups, UNGROUPED);
    return groups;
  }

  static int[] bySubsystem(DualisedRows dual) {
    LocalRows rows = dual.problem().rows();
    int[] groups = ungrouped(dual);
    for (int row = 0, group = -1, last = -1; row < groups.length; row++) {
      if (dual.isHardEquality(row) && rows.kind()[row] != LocalRows.SUMMED) {
        group += last < 0 || rows.subsystem()[row] != rows.subsystem()[last] ? 1 : 0;
        groups[row] = group;
        last = row;
      }
    }
    return groups;
  }

  /** Merges subsystems along the stiffest columns first, up to {@code most} rows over all steps. */
  static int[] clusters(MetricWorkspace workspace, DualisedRows dual, long most) {
    LocalProblem problem = dual.problem();
    int[] groups = bySubsystem(dual);
    long[] sizes = new long[Arrays.stream(groups).max().orElse(UNGROUPED) + 1];
    Arrays.stream(groups)
        .filter(group -> group >= 0)
        .forEach(group -> sizes[group] += problem.steps());
    double[] relativeWeight = new double[problem.variables().count()];
    Arrays.setAll(
        relativeWeight,
        j ->
            problem.variables().quadratic()[j]
                / ProximalRegularisation.squaredColumnNorm(workspace.worker(), j));
    UnionFind forest = new UnionFind(sizes);
    for (int j :
        PrimitiveArrays.sortedIndices(
            relativeWeight.length,
            (a, b) -> Double.compare(relativeWeight[a], relativeWeight[b]))) {
      int previous = UNGROUPED;
      for (SparseMatrix columns : List.of(problem.current(), problem.lagged())) {
        for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
          int group = columns.index()[e] < groups.length ? groups[columns.index()[e]] : UNGROUPED;
          if (group >= 0 && previous >= 0 && group != previous) {
            forest.union(previous, group, most);
          }
          previous = previous < 0 ? group : previous;
        }
      }
    }
    int[] roots = forest.roots();
    return Arrays.stream(groups).map(group -> group < 0 ? group : roots[group]).toArray();
  }

  /** True where a variable's column meets an equality, and does not lie within one group. */
  boolean cuts(MetricWorkspace workspace, int variable) {
    LocalProblem problem = workspace.rows().problem();
    double least = Double.POSITIVE_INFINITY;
    double most = UNGROUPED;
    for (SparseMatrix columns : List.of(problem.current(), problem.lagged())) {
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        least = Math.min(least, id[columns.index()[e]]);
        most = Math.max(most, id[columns.index()[e]]);
      }
    }
    return (least < most || most < 0) && meetsEquality(workspace, variable);
  }

  static boolean meetsEquality(MetricWorkspace workspace, int variable) {
    DualisedRows rows = workspace.rows();
    for (SparseMatrix columns : List.of(rows.problem().current(), rows.problem().lagged())) {
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        if (rows.isHardEquality(columns.index()[e])) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public long bytes() {
    return 16L * id.length;
  }
}
