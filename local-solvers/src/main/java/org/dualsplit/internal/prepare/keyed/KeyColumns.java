package org.dualsplit.internal.prepare.keyed;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.TableField;

/** The columns whose values tell problems apart. A key is their cells, joined by NUL. */
public record KeyColumns(List<String> titles) implements Serializable {
  private static final String SEPARATOR = "\0";

  public List<String> cells(String key) {
    return List.of(key.split(SEPARATOR, titles.size()));
  }

  /** A key as messages show it. */
  public String describe(String key) {
    List<String> cells = cells(key);
    return IntStream.range(0, titles.size())
        .mapToObj(c -> titles.get(c) + " '" + cells.get(c) + "'")
        .collect(Collectors.joining(", "));
  }

  /** Those of the columns that a batch has. */
  KeyColumns in(RowBatch batch) {
    return new KeyColumns(titles.stream().filter(batch.userColumns()::containsKey).toList());
  }

  /** The part of a key that some of these columns give. */
  String part(String key, KeyColumns some) {
    List<String> cells = cells(key);
    return some.titles.stream()
        .map(title -> cells.get(titles.indexOf(title)))
        .collect(Collectors.joining(SEPARATOR));
  }

  /** Each row's key. A blank cell is a value like any other, so no code is −1. */
  RowBatch.TextColumn keysOf(RowBatch batch) {
    int[][] columns =
        titles.stream()
            .map(title -> Objects.requireNonNull(batch.userColumns().get(title)).cells().codes())
            .toArray(int[][]::new);
    NameIndex keys = new NameIndex();
    int[] codes = new int[batch.size()];
    for (int row = 0; row < codes.length; row++) {
      boolean repeats = row > 0;
      for (int[] column : columns) {
        repeats = repeats && column[row] == column[row - 1];
      }
      codes[row] = repeats ? codes[row - 1] : add(keys, batch, row);
    }
    return new RowBatch.TextColumn(keys.names(), codes);
  }

  private int add(NameIndex keys, RowBatch batch, int row) {
    byte[] key =
        titles.stream()
            .map(title -> batch.userText(title, row))
            .collect(Collectors.joining(SEPARATOR))
            .getBytes(StandardCharsets.UTF_8);
    return keys.add(key, 0, key.length);
  }

  RowBatch without(RowBatch batch) {
    Map<String, RowBatch.UserColumn> others = new HashMap<>(batch.userColumns());
    // The stage may be a key too.
    titles.stream().filter(title -> !title.equals(Formulation.STAGE)).forEach(others::remove);
    return new RowBatch(
        batch.table(), batch.origin(), batch.lines(), batch.texts(), batch.numbers(), others);
  }

  /** Passes rows on with a key's cells in these columns. */
  public Consumer<RowBatch> labelling(String key, Consumer<RowBatch> out) {
    List<String> cells = cells(key);
    return batch -> {
      RowBatch labelled = batch;
      for (int c = 0; c < titles.size(); c++) {
        labelled =
            labelled.with(
                TableField.ofUser(titles.get(c), ""),
                RowBatch.TextColumn.constant(cells.get(c), batch.size()));
      }
      out.accept(labelled);
    };
  }

  /** Reads the rows of one key out of those of all, with the faults in them. */
  public void readOne(String key, Consumer<RowBatchSink> rows, RowBatchSink sink) {
    rows.accept(
        new FaultMatcher() {
          @Override
          public void accept(RowBatch batch) {
            KeyColumns present = in(batch);
            RowBatch.TextColumn keys = present.keysOf(batch);
            int code =
                new NameIndex(keys.names()).find(PackedNames.of(List.of(part(key, present))), 0);
            takeFaults(batch)
                .forEach(
                    (row, faults) ->
                        faults.stream()
                            .filter(fault -> keys.codes()[row] == code)
                            .forEach(sink::fault));
            RowBatch own = batch.filter(row -> keys.codes()[row] == code);
            if (own.size() > 0) {
              sink.accept(without(own));
            }
          }
        });
  }
}
