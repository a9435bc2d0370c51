package org.dualsplit.internal.prepare.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;
import org.junit.jupiter.api.Test;

class LongColumnReadingTest {
  @Test
  void noReaderGathersALongColumn() {
    int rows = 8000;
    int readers = 8;
    InMemoryTables tables = new InMemoryTables().add(Table.VARIABLES, "level", null, 1);
    for (int i = 0; i < rows; i++) {
      tables.add(Table.CONSTRAINTS, "r" + i, null, i).add(Table.COEFFICIENTS, "r" + i, "level", 1);
    }
    try (Engine engine = new ThreadEngine(readers);
        LoadedProblem loaded = ProblemLoader.load(engine, tables, null, 1)) {
      List<Integer> held =
          ((ProblemPartitioner) loaded)
              .workers.run(
                  (state, mailbox) ->
                      state.shard.coefficients().entries()
                          + state.shard.byRow().values().entries());
      assertThat(held).allMatch(entries -> entries < 2 * rows / readers);
      try (Workers<LocalProblem> parts = loaded.partition(readers)) {
        assertThat(parts.<Integer>run((part, mailbox) -> part.rows().count()))
            .allMatch(count -> count < 2 * rows / readers);
      }
    }
  }
}
