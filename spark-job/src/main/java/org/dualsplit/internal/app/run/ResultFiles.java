package org.dualsplit.internal.app.run;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.TableWriter;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ResultStore;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;

/**
 * The tables of a result as files in the work folder. Each worker writes parts of its own, and
 * small tables are joined at the end.
 */
final class ResultFiles implements ResultStore {
  /** A table is joined into one file up to these sizes. CSV is copied, but Parquet is decoded. */
  private static final long SMALL_CSV_BYTES = 128 << 20;

  private static final long SMALL_PARQUET_BYTES = 2 << 20;

  private final FileLayout layout;
  private final List<StoredFile> written = new ArrayList<>();

  /** All that a worker needs to write parts. */
  private record FileLayout(Location work, Format format, ResultSchema schema, Settings settings)
      implements Serializable {
    Format formatOf(Table table) {
      return table == Table.RESULTS ? Format.CSV : format;
    }

    TableWriter create(String path, Table table) {
      return TableWriter.create(
          work.child(path), formatOf(table), table, schema.fields(table, settings));
    }

    /** Writes a part of each table that gets rows. */
    <R> WrittenParts<R> write(String folder, int number, Function<Consumer<RowBatch>, R> rows) {
      Function<Table, String> pathOf =
          table -> folder + "/" + table.fileName() + "/" + partName(number, formatOf(table));
      Map<Table, TableWriter> writers = new EnumMap<>(Table.class);
      R report;
      try {
        report =
            rows.apply(
                batch ->
                    writers
                        .computeIfAbsent(batch.table(), table -> create(pathOf.apply(table), table))
                        .write(batch));
      } finally {
        writers.values().forEach(TableWriter::close);
      }
      List<StoredFile> parts = new ArrayList<>();
      for (Table table : writers.keySet()) {
        try {
          parts.add(StoredFile.of(work, pathOf.apply(table)));
        } catch (IOException e) {
          throw new UncheckedIOException("cannot read back " + work.child(pathOf.apply(table)), e);
        }
      }
      return new WrittenParts<>(parts, report);
    }
  }

  private record WrittenParts<R>(List<StoredFile> parts, R report) implements Serializable {}

  ResultFiles(Location work, Format format, ResultSchema schema, Settings settings) {
    layout = new FileLayout(work, format, schema, settings);
  }

  static String partName(int number, Format format) {
    return String.format(Locale.ROOT, "part-%05d%s", number, format.ending());
  }

  private static String newFolder() {
    return "slice-" + UUID.randomUUID();
  }

  @Override
  public <S extends SizedState, R> List<R> store(Workers<S> workers, RowTask<S, R> task) {
    FileLayout files = layout;
    String folder = newFolder();
    List<WrittenParts<R>> all =
        workers.read(
            (state, mailbox) ->
                files.write(folder, mailbox.self(), out -> task.run(state, mailbox.self(), out)));
    for (WrittenParts<R> worker : all) {
      try {
        if (!worker.parts.isEmpty() && !files.work.child(worker.parts.get(0).path()).exists()) {
          throw new IOException(
              "the driver cannot see what the executors wrote in "
                  + files.work
                  + "; --out must be on a file system that all of them share");
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      written.addAll(worker.parts);
    }
    return all.stream().map(WrittenParts::report).toList();
  }

  @Override
  public void store(List<RowBatch> batches) {
    if (batches.isEmpty()) {
      return;
    }
    written.addAll(
        layout.write(
                newFolder(),
                0,
                out -> {
                  batches.forEach(out);
                  return true;
                })
            .parts);
  }

  /** The parts that have been written since the last call. */
  List<StoredFile> takeWritten() {
    List<StoredFile> taken = List.copyOf(written);
    written.clear();
    return taken;
  }

  /**
   * Joins the small tables, and the results whatever their size. Returns each file's path in the
   * work folder, by its final path; the results come last.
   */
  Map<String, String> assemble(List<StoredFile> allParts) throws IOException {
    Map<String, String> files = new LinkedHashMap<>();
    for (Table table : layout.schema.tables()) {
      Format format = layout.formatOf(table);
      String name = table.fileName();
      String whole = name + format.ending();
      List<StoredFile> parts =
          allParts.stream().filter(part -> part.path().contains("/" + name + "/")).toList();
      long bytes = parts.stream().mapToLong(StoredFile::bytes).sum();
      if (parts.size() == 1) {
        files.put(whole, parts.get(0).path());
      } else if (table != Table.RESULTS
          && bytes > (format == Format.CSV ? SMALL_CSV_BYTES : SMALL_PARQUET_BYTES)) {
        for (int p = 0; p < parts.size(); p++) {
          files.put(name + "/" + partName(p, format), parts.get(p).path());
        }
      } else if (!parts.isEmpty() || table != Table.AUXILIARY) {
        if (format == Format.CSV && !parts.isEmpty()) {
          concatenate(parts, layout.work.child(whole));
        } else {
          rewrite(table, parts, whole);
        }
        files.put(whole, whole);
      }
    }
    return files;
  }

  private void concatenate(List<StoredFile> parts, Location whole) throws IOException {
    try (OutputStream out = whole.create()) {
      for (int p = 0; p < parts.size(); p++) {
        try (InputStream in =
            new BufferedInputStream(layout.work.child(parts.get(p).path()).open())) {
          for (int skipped = 0; p > 0 && skipped != '\n' && skipped >= 0; ) {
            skipped = in.read();
          }
          in.transferTo(out);
        }
      }
    }
  }

  private void rewrite(Table table, List<StoredFile> parts, String whole) throws IOException {
    List<String> userColumns =
        layout.schema.fields(table, layout.settings).stream()
            .filter(field -> field.column() == null)
            .map(TableField::title)
            .toList();
    try (TableWriter writer = layout.create(whole, table)) {
      for (StoredFile part : parts) {
        ProblemInputs.readPart(layout.work.child(part.path()), table, userColumns, writer::write);
      }
    }
  }
}
