package org.dualsplit.internal.problem.table;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tables held in memory and filled row by row. Reading changes nothing, so it can be repeated. */
public final class InMemoryTables implements TableSource {
  private static final long serialVersionUID = 1;

  private final Map<Table, List<RowBatch>> batches = new EnumMap<>(Table.class);
  private final Map<Table, Long> sizes = new EnumMap<>(Table.class);
  private final transient Map<Table, RowBatchBuilder> builders = new EnumMap<>(Table.class);
  private boolean maximises;

  /** Starts with these tables, empty. Others appear with their first row. */
  public InMemoryTables(Table... tables) {
    for (Table table : tables) {
      batches.put(table, new ArrayList<>());
    }
  }

  /**
   * Adds a row. The cells, strings and numbers, follow {@link Table#columns}; null, NaN and those
   * left out at the end are blank.
   */
  public InMemoryTables add(Table table, @Nullable Object... cells) {
    List<RowBatch> filled = batches.computeIfAbsent(table, unused -> new ArrayList<>());
    RowBatchBuilder row =
        builders
            .computeIfAbsent(
                table, t -> new RowBatchBuilder(t, t.fileName(), t.columns(), filled::add))
            .row(sizes.merge(table, 1L, Long::sum));
    for (int c = 0; c < cells.length; c++) {
      Column column = table.columns().get(c);
      Object cell = cells[c];
      if (cell != null && column.isText()) {
        row.set(column, cell.toString());
      } else if (cell != null) {
        row.set(column, ((Number) cell).doubleValue());
      }
    }
    return this;
  }

  /** Adds rows as they are. */
  public InMemoryTables add(RowBatch batch) {
    batches.computeIfAbsent(batch.table(), unused -> new ArrayList<>()).add(batch);
    return this;
  }

  /** Marks the costs as the negation of what the user maximises. */
  public InMemoryTables maximising() {
    maximises = true;
    return this;
  }

  @Override
  public boolean maximises() {
    return maximises;
  }

  @Override
  public Set<Table> tables() {
    return Set.copyOf(batches.keySet());
  }

  @Override
  public void read(Table table, int reader, int readers, RowBatchSink sink) {
    flush();
    List<RowBatch> all = batches.getOrDefault(table, List.of());
    for (int b = all.size() * reader / readers; b < all.size() * (reader + 1) / readers; b++) {
      sink.accept(all.get(b));
    }
  }

  /** Ends the batches being filled, so that later rows start new ones. */
  public synchronized InMemoryTables flush() {
    // A deserialised copy has no builders; it was flushed before it was serialised.
    if (builders != null) {
      builders.values().forEach(RowBatchBuilder::flush);
    }
    return this;
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    flush();
    out.defaultWriteObject();
  }
}
