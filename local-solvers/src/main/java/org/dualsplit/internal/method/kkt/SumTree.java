package org.dualsplit.internal.method.kkt;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A worker's part of the tree between the workers' terms and the holder of a {@link
 * ComplementIteration}. Numbers by held node are summed on their way up, and cut on their way down,
 * so the holder hears from a few workers however many there are.
 *
 * @param parent the worker to which this one sends its own numbers
 * @param nodes those that it holds, at most one a level
 */
record SumTree(int parent, List<SumNode> nodes) implements SizedState {
  static final SumTree NONE = new SumTree(FactorAnalysis.HOLDER, List.of());

  /** Numbers by held node, or by position of a {@link SumNode}. */
  record HeldVector(double[] numbers) implements Serializable {}

  /** Asks for the strongest couplings, under these scales. */
  record CouplingRequest(double[] scale, double perRow) implements Serializable {}

  record FoundCouplings(StrongCouplings.CouplingList list, double perRow) implements Serializable {}

  /** See {@link ComplementTerm#variableColumns}. */
  record VariableColumns(int[] variables, double[][] columns) implements Serializable {}

  /**
   * Sums the numbers of some workers, or of nodes of the level below. The root's positions are
   * those of the complement.
   *
   * @param level counted from 1
   * @param positionsOf by the worker of each child, where its numbers lie among the {@code size}
   *     here
   */
  record SumNode(int level, int parent, int size, TreeMap<Integer, int[]> positionsOf)
      implements Serializable {
    private <T> void forEachReceived(Mailbox mailbox, Class<T> type, BiConsumer<T, int[]> visitor) {
      for (Mailbox.Message message : mailbox.received()) {
        if (type.isInstance(message.payload())) {
          visitor.accept(
              type.cast(message.payload()),
              Objects.requireNonNull(positionsOf.get(message.from())));
        }
      }
    }

    private static void add(double[] numbers, int[] positions, double[] sum) {
      for (int i = 0; i < positions.length; i++) {
        sum[positions[i]] += numbers[i];
      }
    }

    /** The sum of vectors, or of the right sides that the workers' fronts send. */
    double[] sumVectors(Mailbox mailbox) {
      double[] sum = new double[size];
      forEachReceived(
          mailbox, HeldVector.class, (part, positions) -> add(part.numbers, positions, sum));
      forEachReceived(
          mailbox,
          Front.HeldValues.class,
          (part, positions) -> add(part.numbers(), positions, sum));
      return sum;
    }

    StrongCouplings.CouplingList sumCouplings(int capacity, Mailbox mailbox) {
      StrongCouplings all = new StrongCouplings(capacity);
      forEachReceived(
          mailbox,
          FoundCouplings.class,
          (part, positions) -> {
            long[] keys = part.list.keys();
            for (int k = 0; k < keys.length; k++) {
              all.add(
                  positions[PackedInts.high(keys[k])],
                  positions[PackedInts.low(keys[k])],
                  part.list.values()[k]);
            }
          });
      return all.largestFirst();
    }

    VariableColumns sumColumns(Mailbox mailbox) {
      TreeMap<Integer, double[]> columns = new TreeMap<>();
      forEachReceived(
          mailbox,
          VariableColumns.class,
          (part, positions) -> {
            for (int v = 0; v < part.variables.length; v++) {
              add(
                  part.columns[v],
                  positions,
                  columns.computeIfAbsent(
                      positions[part.variables[v]], unused -> new double[size]));
            }
          });
      return new VariableColumns(
          columns.keySet().stream().mapToInt(Integer::intValue).toArray(),
          columns.values().toArray(double[][]::new));
    }

    void sendToChildren(
        double[] vector, Function<double[], Serializable> message, Mailbox mailbox) {
      positionsOf.forEach(
          (child, positions) ->
              mailbox.send(child, message.apply(PrimitiveArrays.select(vector, positions))));
    }

    /** Sends the parent one sum for each kind of message that came from the children. */
    private void passUp(Mailbox mailbox) {
      if (!mailbox.received(HeldVector.class).isEmpty()
          || !mailbox.received(Front.HeldValues.class).isEmpty()) {
        mailbox.send(parent, new HeldVector(sumVectors(mailbox)));
      }
      if (!mailbox.received(VariableColumns.class).isEmpty()) {
        mailbox.send(parent, sumColumns(mailbox));
      }
      mailbox.received(FoundCouplings.class).stream()
          .findFirst()
          .ifPresent(
              any ->
                  mailbox.send(
                      parent,
                      new FoundCouplings(
                          sumCouplings((int) Math.ceil(any.perRow * size), mailbox), any.perRow)));
    }

    private void passDown(Mailbox mailbox) {
      mailbox
          .received(HeldVector.class)
          .forEach(vector -> sendToChildren(vector.numbers, HeldVector::new, mailbox));
      mailbox
          .received(CouplingRequest.class)
          .forEach(
              request ->
                  sendToChildren(
                      request.scale, some -> new CouplingRequest(some, request.perRow), mailbox));
    }
  }

  /**
   * Adds the exchanges that take what the workers have just sent to the holder, through so many
   * levels.
   */
  static Job<DistributedFactor> addAscent(Job<DistributedFactor> job, int levels) {
    for (int next = 1; next <= levels; next++) {
      int level = next;
      job.exchange()
          .then((factor, mailbox) -> factor.tree.at(level).forEach(node -> node.passUp(mailbox)));
    }
    return job.exchange();
  }

  /** The same for what the holder has just sent to the workers. */
  static Job<DistributedFactor> addDescent(Job<DistributedFactor> job, int levels) {
    for (int next = levels; next >= 1; next--) {
      int level = next;
      job.exchange()
          .then((factor, mailbox) -> factor.tree.at(level).forEach(node -> node.passDown(mailbox)));
    }
    return job.exchange();
  }

  private Stream<SumNode> at(int level) {
    return nodes.stream().filter(node -> node.level == level);
  }

  /** The numbers that its nodes receive for one vector. */
  long received() {
    return nodes.stream()
        .flatMap(node -> node.positionsOf.values().stream())
        .mapToLong(positions -> positions.length)
        .sum();
  }

  @Override
  public long bytes() {
    return Integer.BYTES * received();
  }
}
