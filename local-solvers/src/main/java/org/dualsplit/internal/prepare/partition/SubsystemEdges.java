package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.graph.StiffnessGraph;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * One worker's edges in the graph of the subsystems that gathered rows link.
 *
 * @param ids the nodes that they join, ascending, with their {@code weight} and their number of
 *     {@code members}; 0 where another worker gives those
 * @param first the place of an edge's end among those, as is {@code second}
 * @param counts the edges that each stands for; see {@link GraphContraction}
 * @param ownedWeight that of all the nodes that the worker owns
 */
record SubsystemEdges(
    long[] ids,
    long[] weight,
    long[] members,
    int[] first,
    int[] second,
    double[] stiffness,
    int[] counts,
    long ownedWeight)
    implements Serializable {
  /**
   * Visits each link of a row here, by the indices of its ends in {@link
   * SubsystemIncidence#subsystems}, with its stiffness.
   */
  static void forEachLink(PartitionerState state, SparseMatrix.EntryVisitor visitor) {
    SubsystemIncidence incidence = state.incidence();
    KeyedSparseMatrix contacts = incidence.contacts;
    int[] ofRow = incidence.subsystems.indices(state.rowSubsystem);
    for (int row = 0; row < ofRow.length; row++) {
      boolean gathered = state.kind[row] == LocalRows.GATHERED;
      for (int e = contacts.from(row); gathered && e < contacts.to(row); e++) {
        if (incidence.subsystemOf(e) != ofRow[row] && !incidence.isShared(e)) {
          visitor.accept(
              ofRow[row],
              incidence.subsystemOf(e),
              contacts.values()[IncidenceSender.STIFFNESS][e]);
        }
      }
    }
  }

  /** The edges of the rows here, or none unless they are {@code wanted}. */
  static SubsystemEdges of(PartitionerState state, boolean wanted) {
    SubsystemIncidence incidence = state.incidence();
    StiffnessGraph edges = new StiffnessGraph();
    if (wanted) {
      forEachLink(state, (first, second, stiffness) -> edges.add(first, second, stiffness, 1));
    }
    int[] first = edges.first();
    int[] second = edges.second();
    BitSet linked = new BitSet();
    IntStream.concat(Arrays.stream(first), Arrays.stream(second)).forEach(linked::set);
    int[] ends = linked.stream().toArray();
    int[] place = new int[linked.length()];
    IntStream.range(0, ends.length).forEach(k -> place[ends[k]] = k);
    return new SubsystemEdges(
        Arrays.stream(ends).mapToLong(incidence.subsystems::id).toArray(),
        PrimitiveArrays.select(incidence.weight, ends),
        PrimitiveArrays.filledLongs(ends.length, 1),
        PrimitiveArrays.select(place, first),
        PrimitiveArrays.select(place, second),
        edges.stiffness(),
        edges.counts(),
        Arrays.stream(incidence.ownedWeight).sum());
  }
}
