package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.method.kkt.ElementMatrix;
import org.dualsplit.internal.method.kkt.InverseHessian;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/** A worker's home columns of G, cut into the local problems of (33). */
final class SubsystemColumns implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * By row held: its number on its owner · workers + its owner. Pieces are numbered after the own
   * rows.
   */
  private final double[] address;

  private final int workers;
  private final RowGroups groups;

  private SubsystemColumns(DualisedRows rows, RowGroups groups, Mailbox mailbox) {
    this.groups = groups;
    workers = mailbox.workers();
    address = new double[rows.problem().rows().count()];
    Arrays.setAll(address, row -> (double) row * workers + mailbox.self());
    rows.matrix().halo().sendToGhosts(address, 1, mailbox);
    double[] ofPieces = new double[rows.problem().routes().pieces().count()];
    Arrays.setAll(
        ofPieces,
        piece -> ((double) rows.problem().rows().own() + piece) * workers + mailbox.self());
    rows.matrix().halo().sendToProxies(ofPieces, 1, mailbox);
  }

  /** Takes the groups, and tells each worker where its ghosts live. */
  static WorkerValue<SubsystemColumns> of(
      WorkerGroup<MetricWorkspace> workers, WorkerValue<RowGroups> groups) {
    Job<MetricWorkspace> job = workers.job();
    WorkerValue<SubsystemColumns> columns =
        job.make(
            (workspace, mailbox) ->
                new SubsystemColumns(workspace.rows(), groups.take(mailbox), mailbox));
    job.exchange()
        .then(
            (workspace, mailbox) -> {
              workspace.halo().receiveCopies(columns.get(mailbox).address, 1, mailbox);
              workspace.halo().receiveAtProxies(columns.get(mailbox).address, 1, mailbox);
            })
        .run();
    return columns;
  }

  /**
   * Visits the columns of each subsystem. A control problem's cost is separable in time too, so its
   * subsystems are cut further into stages: a step's inputs, with the states that they act beside.
   */
  void forEachLocal(MetricWorkspace workspace, Consumer<List<ColumnBlock>> visitor) {
    LocalProblem problem = workspace.rows().problem();
    LocalVariables variables = problem.variables();
    InverseHessian curvature = workspace.curvature();
    ElementIterator elements = new ElementIterator(problem);
    Map<Long, List<ColumnBlock>> ofBlocks = new TreeMap<>();
    if (!curvature.blocks().isEmpty()) {
      elements.forEach(
          new InverseHessian(new double[0], curvature.blocks()),
          j -> j < variables.home(),
          element -> add(workspace, element, ofBlocks, variables.subsystem()[element.variable]));
    }
    Map<Long, List<ColumnBlock>> stages = new TreeMap<>();
    long[] open = {-1};
    elements.forEach(
        new InverseHessian(curvature.weight(), List.of()),
        j -> j < variables.home(),
        element -> {
          long subsystem = variables.subsystem()[element.variable];
          if (subsystem != open[0]) {
            stages.values().forEach(visitor);
            stages.clear();
            Optional.ofNullable(ofBlocks.remove(subsystem))
                .ifPresent(columnBlocks -> stages.put(0L, columnBlocks));
            open[0] = subsystem;
          }
          int step = element.rows[0] % problem.steps();
          add(workspace, element, stages, step + variables.role(element.variable).firstStep());
        });
    stages.values().forEach(visitor);
    ofBlocks.values().forEach(visitor);
  }

  private void add(
      MetricWorkspace workspace,
      ElementMatrix element,
      Map<Long, List<ColumnBlock>> lists,
      long key) {
    int steps = workspace.problem().steps();
    double[] columns = new double[element.height * element.width];
    Arrays.setAll(
        columns,
        at -> element.columns[at] * groups.size()[element.rows[at % element.height] / steps]);
    if (Arrays.stream(columns).allMatch(value -> value == 0)) {
      return;
    }
    double[] id = groups.id();
    ColumnBlock block =
        new ColumnBlock(new long[element.height], new double[element.height], columns);
    for (int i = 0; i < element.height; i++) {
      long row = (long) address[element.rows[i] / steps];
      block.cells()[i] =
          (row / workers * steps + element.rows[i] % steps) * workers + row % workers;
      block.groups()[i] = id[element.rows[i] / steps];
    }
    lists.computeIfAbsent(key, unused -> new ArrayList<>()).add(block);
  }

  /**
   * Some columns of G = A P^½, dense on the rows that they touch, under problem-wide numbers.
   *
   * @param cells for each row at one step: its number on its owner · workers + its owner
   * @param groups for each row, as {@link RowGroups#id}
   * @param columns one after another
   */
  record ColumnBlock(long[] cells, double[] groups, double[] columns) implements Serializable {
    int width() {
      return columns.length / cells.length;
    }
  }
}
