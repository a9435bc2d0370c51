package org.dualsplit.internal.prepare.partition;

import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A worker's state during partitioning: its shard, and what the steps of {@link ProblemPartitioner}
 * have computed about it.
 */
public final class PartitionerState implements SizedState {
  private static final long serialVersionUID = 1;

  final ProblemShard shard;

  /** The rows that the variables here touch, in the order of the coefficients' keys. */
  final RoutingTable touchedRows;

  /** Each variable's subsystem. */
  final long[] subsystem;

  /** By variable; see {@link SharedVariableFinder}. */
  final boolean[] shared;

  /** By variable: some of its coefficients are stored by row. */
  final boolean[] split;

  final SplitVariables splitVariables;

  /** Each row's subsystem, or {@link GlobalIds#NONE} while it has none. */
  final long[] rowSubsystem;

  /** Each row's kind, as {@code LocalRows} lists them. */
  final byte[] kind;

  // The state of each step of the pipeline, in their order. Each is null before its step, and again
  // once no later step reads it.
  @Nullable SubsystemNameResolver nameResolver;

  /** The variables that share a cross term with one here. */
  @Nullable RoutingTable crossTermPartners;

  /** The subsystems that occur here, while a merge renumbers them. */
  @Nullable RoutingTable mergingSubsystems;

  @Nullable DisjointRowSelector rowSelection;
  @Nullable SubsystemIncidence incidence;
  @Nullable GraphContraction contraction;

  /** By variable, those of the subsystem that it leads, while the subsystems are placed. */
  long[] home = new long[0];

  long[] rank = home;
  @Nullable Redistribution redistribution;

  public PartitionerState(ProblemShard shard) {
    this.shard = shard;
    touchedRows = new RoutingTable("rows", shard.coefficients().keys());
    subsystem = new long[shard.variables().size()];
    Arrays.setAll(subsystem, shard::id);
    shared = new boolean[subsystem.length];
    split = new boolean[subsystem.length];
    splitVariables = new SplitVariables(shard);
    rowSubsystem = PrimitiveArrays.filledLongs(shard.rows().size(), GlobalIds.NONE);
    kind = new byte[rowSubsystem.length];
  }

  SubsystemNameResolver nameResolver() {
    return Objects.requireNonNull(nameResolver);
  }

  RoutingTable crossTermPartners() {
    return Objects.requireNonNull(crossTermPartners);
  }

  RoutingTable mergingSubsystems() {
    return Objects.requireNonNull(mergingSubsystems);
  }

  DisjointRowSelector rowSelection() {
    return Objects.requireNonNull(rowSelection);
  }

  SubsystemIncidence incidence() {
    return Objects.requireNonNull(incidence);
  }

  GraphContraction contraction() {
    return Objects.requireNonNull(contraction);
  }

  Redistribution redistribution() {
    return Objects.requireNonNull(redistribution);
  }

  /** The shard, plus a rough allowance for each variable and row for the arrays of the steps. */
  @Override
  public long bytes() {
    return shard.bytes()
        + 24L * subsystem.length
        + 40L * rowSubsystem.length
        + (contraction == null ? 0 : contraction.bytes());
  }
}
