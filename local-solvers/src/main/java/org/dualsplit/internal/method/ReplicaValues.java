package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.Mailbox;

/**
 * Gives replicas the values of their home variables, in panels that have the same number of cells
 * for each variable.
 */
public final class ReplicaValues {
  /** By subsystem, panel and cell. */
  private record SubsystemValues(Map<Long, double[][]> cells) implements Serializable {}

  private ReplicaValues() {}

  /** Only the owner of a row has replicas of the subsystems in it. */
  public static void send(LocalProblem problem, double[][] panels, int cells, Mailbox mailbox) {
    int[] ghostStart = problem.routes().ghostStart();
    int[] owners = new int[problem.rows().count()];
    for (int owner = 0; owner < mailbox.workers(); owner++) {
      Arrays.fill(owners, ghostStart[owner], ghostStart[owner + 1], owner);
    }
    Map<Integer, Map<Long, double[][]>> byOwner = new TreeMap<>();
    long[] subsystem = problem.variables().subsystem();
    forEachSubsystem(
        subsystem,
        0,
        problem.variables().home(),
        (from, to) -> {
          for (SparseMatrix matrix : List.of(problem.current(), problem.lagged())) {
            for (int e = matrix.start()[from]; e < matrix.start()[to]; e++) {
              if (matrix.index()[e] >= ghostStart[0]
                  && matrix.index()[e] < problem.routes().firstProxy()) {
                byOwner
                    .computeIfAbsent(owners[matrix.index()[e]], unused -> new HashMap<>())
                    .computeIfAbsent(
                        subsystem[from],
                        unused ->
                            Stream.of(panels)
                                .map(panel -> Arrays.copyOfRange(panel, from * cells, to * cells))
                                .toArray(double[][]::new));
              }
            }
          }
        });
    byOwner.forEach((owner, values) -> mailbox.send(owner, new SubsystemValues(values)));
  }

  public static void receive(LocalProblem problem, double[][] panels, int cells, Mailbox mailbox) {
    Map<Long, double[][]> sent = new HashMap<>();
    mailbox.received(SubsystemValues.class).forEach(some -> sent.putAll(some.cells()));
    LocalVariables variables = problem.variables();
    forEachSubsystem(
        variables.subsystem(),
        variables.home(),
        variables.count(),
        (from, to) -> {
          double[][] values = Objects.requireNonNull(sent.get(variables.subsystem()[from]));
          for (int p = 0; p < panels.length; p++) {
            System.arraycopy(values[p], 0, panels[p], from * cells, (to - from) * cells);
          }
        });
  }

  private static void forEachSubsystem(
      long[] subsystem, int first, int end, BiConsumer<Integer, Integer> ofRange) {
    int to = first;
    while (to < end) {
      int from = to;
      while (to < end && subsystem[to] == subsystem[from]) {
        to++;
      }
      ofRange.accept(from, to);
    }
  }
}
