package org.dualsplit.internal.problem.table;

import java.io.Serializable;
import java.util.Set;

/** Tables that several workers can read at once: files, a generator or rows held in memory. */
public interface TableSource extends Serializable {
  /** The tables present, empty ones too. */
  Set<Table> tables();

  /** Reads one part of a table. The parts of readers 0 to readers - 1 hold each row once. */
  void read(Table table, int reader, int readers, RowBatchSink sink);

  /** True where the user maximises: the tables then hold the negated costs. */
  default boolean maximises() {
    return false;
  }

  /** True where the source itself says whether to minimise or maximise. */
  default boolean statesSense() {
    return maximises();
  }

  /** True where the scenarios always form one problem. */
  default boolean isStochastic() {
    return false;
  }
}
