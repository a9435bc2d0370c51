package org.dualsplit.internal.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.normal.Curvature;
import org.dualsplit.internal.normal.Element;
import org.dualsplit.internal.normal.Elements;
import org.dualsplit.internal.primal.DualRows;

/** A worker's home columns of G, cut into the local problems of (33). */
final class Slabs implements Serializable {
  private static final long serialVersionUID = 1;

  /** By row held: its number on its owner · workers + its owner. */
  private final double[] address;

  private final int workers;

  private Slabs(DualRows rows, Mail mail) {
    workers = mail.workers();
    address = new double[rows.share().rows().count()];
    Arrays.setAll(address, row -> (double) row * workers + mail.self());
    rows.coupling().halo().sendCopies(address, 1, mail);
  }

  /** Adds to a job the exchange that tells each worker where its ghosts live. */
  static Job<MetricWorkspace> attach(Job<MetricWorkspace> job) {
    return job.then((workspace, mail) -> workspace.columns.set(new Slabs(workspace.rows(), mail)))
        .exchange()
        .then(
            (workspace, mail) ->
                workspace.halo().receiveCopies(workspace.columns.get().address, 1, mail));
  }

  /**
   * Visits the columns of each subsystem. A control problem's cost is separable in time too, so its
   * subsystems are cut further into stages: a step's inputs, with the states that they act beside.
   */
  void forEachLocal(MetricWorkspace workspace, Consumer<List<Slab>> visitor) {
    Share share = workspace.rows().share();
    Variables variables = share.variables();
    Curvature curvature = workspace.curvature();
    Elements elements = new Elements(share);
    Map<Long, List<Slab>> ofBlocks = new TreeMap<>();
    if (!curvature.blocks().isEmpty()) {
      elements.forEach(
          new Curvature(new double[0], curvature.blocks()),
          j -> j < variables.home(),
          element -> add(workspace, element, ofBlocks, variables.subsystem()[element.variable]));
    }
    Map<Long, List<Slab>> stages = new TreeMap<>();
    long[] open = {-1};
    elements.forEach(
        new Curvature(curvature.weight(), List.of()),
        j -> j < variables.home(),
        element -> {
          long subsystem = variables.subsystem()[element.variable];
          if (subsystem != open[0]) {
            stages.values().forEach(visitor);
            stages.clear();
            Optional.ofNullable(ofBlocks.remove(subsystem))
                .ifPresent(slabs -> stages.put(0L, slabs));
            open[0] = subsystem;
          }
          int step = element.rows[0] % share.steps();
          add(workspace, element, stages, variables.state()[element.variable] ? step + 1 : step);
        });
    stages.values().forEach(visitor);
    ofBlocks.values().forEach(visitor);
  }

  private void add(
      MetricWorkspace workspace, Element element, Map<Long, List<Slab>> lists, long key) {
    double[] columns = Arrays.copyOf(element.columns, element.height * element.width);
    if (Arrays.stream(columns).allMatch(value -> value == 0)) {
      return;
    }
    int steps = workspace.share().steps();
    double[] id = workspace.groups.get().id();
    Slab slab = new Slab(new long[element.height], new double[element.height], columns);
    for (int i = 0; i < element.height; i++) {
      long row = (long) address[element.rows[i] / steps];
      slab.cells()[i] = (row / workers * steps + element.rows[i] % steps) * workers + row % workers;
      slab.groups()[i] = id[element.rows[i] / steps];
    }
    lists.computeIfAbsent(key, unused -> new ArrayList<>()).add(slab);
  }

  /**
   * Some columns of G = A P^½, dense on the rows that they touch, under problem-wide numbers.
   *
   * @param cells for each row at one step: its number on its owner · workers + its owner
   * @param groups for each row, as {@link Groups#id}
   * @param columns one after another
   */
  record Slab(long[] cells, double[] groups, double[] columns) implements Serializable {
    int width() {
      return columns.length / cells.length;
    }
  }
}
