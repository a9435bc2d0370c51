package org.dualsplit.internal.partition;

import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/** A worker's holding, and what the steps of partitioning have found out about it so far. */
public final class Stock implements Resident {
  private static final long serialVersionUID = 1;

  final Holding holding;

  /** The rows that the variables here touch, in the order of the coefficients' keys. */
  final Directory touchedRows;

  /** Each variable's subsystem. */
  final long[] subsystem;

  /** Each row's subsystem, or {@link Ids#NONE} while it has none. */
  final long[] rowSubsystem;

  /** Each row's kind, as {@link Rows} lists them. */
  final byte[] kind;

  // The state of each step of the pipeline, in their order. Each is null before its step, and again
  // once no later step reads it.
  @Nullable NamedSubsystems nameResolver;

  /** The variables that share a cross term with one here. */
  @Nullable Directory crossTermPartners;

  /** The subsystems that occur here, while a merge renumbers them. */
  @Nullable Directory mergingSubsystems;

  @Nullable BudgetVote rowSelection;
  @Nullable Coupling incidence;
  @Nullable Shipping redistribution;

  public Stock(Holding holding) {
    this.holding = holding;
    touchedRows = new Directory("rows", holding.coefficients().keys());
    subsystem = new long[holding.variables().size()];
    Arrays.setAll(subsystem, holding::id);
    rowSubsystem = PrimitiveArrays.filledLongs(holding.rows().size(), Ids.NONE);
    kind = new byte[rowSubsystem.length];
  }

  NamedSubsystems nameResolver() {
    return Objects.requireNonNull(nameResolver);
  }

  Directory crossTermPartners() {
    return Objects.requireNonNull(crossTermPartners);
  }

  Directory mergingSubsystems() {
    return Objects.requireNonNull(mergingSubsystems);
  }

  BudgetVote rowSelection() {
    return Objects.requireNonNull(rowSelection);
  }

  Coupling incidence() {
    return Objects.requireNonNull(incidence);
  }

  Shipping redistribution() {
    return Objects.requireNonNull(redistribution);
  }

  @Override
  public long bytes() {
    return holding.bytes() + 24L * subsystem.length + 40L * rowSubsystem.length;
  }
}
