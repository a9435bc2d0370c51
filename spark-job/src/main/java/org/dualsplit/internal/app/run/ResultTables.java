package org.dualsplit.internal.app.run;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.TableWriter;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;

/**
 * The solution, prices, certificate and conflicts. Workers write a part of each for every slice.
 */
record ResultTables(Location work, Format format, ProblemSummary summary, Settings settings)
    implements Serializable {

  /** A table is joined into one file up to these sizes. CSV is copied, but Parquet is decoded. */
  private static final long SMALL_CSV_BYTES = 128 << 20;

  private static final long SMALL_PARQUET_BYTES = 2 << 20;

  /** What one worker made of a slice. */
  record WrittenParts(List<StoredFile> parts, ReportHighlights highlights)
      implements Serializable {}

  /** Writes the session's answers into the folder {@code slice} within the work folder. */
  List<WrittenParts> writeSlice(SolverSession session, String slice) throws IOException {
    List<WrittenParts> written =
        session.collect((worker, problem, answers) -> writeParts(slice, worker, problem, answers));
    for (WrittenParts worker : written) {
      if (!worker.parts().isEmpty() && !work.child(worker.parts().get(0).path()).exists()) {
        throw new IOException(
            "the driver cannot see what the executors wrote in "
                + work
                + "; --out must be on a file system that all of them share");
      }
    }
    return written;
  }

  private WrittenParts writeParts(
      String slice, int worker, LocalProblem problem, List<LocalSolution> answers) {
    List<StoredFile> parts = new ArrayList<>();
    for (Table table : Table.RESULTS) {
      if (answers.stream().anyMatch(answer -> hasRows(table, answer))) {
        String path = slice + "/" + table.fileName() + "/" + partName(worker, format);
        try {
          try (TableWriter writer = create(path, table)) {
            answers.forEach(each -> ResultRows.write(table, summary, problem, each, writer::write));
          }
          parts.add(StoredFile.of(work, path));
        } catch (IOException e) {
          throw new UncheckedIOException("cannot read back " + work.child(path), e);
        }
      }
    }
    return new WrittenParts(parts, ReportHighlights.of(summary, problem, answers));
  }

  private static boolean hasRows(Table table, LocalSolution answer) {
    return switch (table) {
      case SOLUTION -> answer.point().values().length > 0;
      case PRICES -> answer.point().prices().length > 0;
      case CONFLICTS -> !answer.conflicts().isEmpty();
      default -> answer.rowRay().length + answer.variableRay().length > 0;
    };
  }

  static String partName(int number, Format format) {
    return String.format(Locale.ROOT, "part-%05d%s", number, format.ending());
  }

  private TableWriter create(String path, Table table) {
    return TableWriter.create(
        work.child(path), format, table, ResultRows.columns(table, summary, settings));
  }

  /** Joins the small tables. Returns each file's path in the work folder, by its final path. */
  Map<String, String> assemble(List<StoredFile> allParts) throws IOException {
    Map<String, String> files = new LinkedHashMap<>();
    for (Table table : Table.RESULTS) {
      String name = table.fileName();
      String whole = name + format.ending();
      List<StoredFile> parts =
          allParts.stream().filter(part -> part.path().contains("/" + name + "/")).toList();
      long bytes = parts.stream().mapToLong(StoredFile::bytes).sum();
      if (parts.size() == 1) {
        files.put(whole, parts.get(0).path());
      } else if (bytes > (format == Format.CSV ? SMALL_CSV_BYTES : SMALL_PARQUET_BYTES)) {
        for (int p = 0; p < parts.size(); p++) {
          files.put(name + "/" + partName(p, format), parts.get(p).path());
        }
      } else {
        if (format == Format.CSV && !parts.isEmpty()) {
          concatenate(parts, work.child(whole));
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
        try (InputStream in = new BufferedInputStream(work.child(parts.get(p).path()).open())) {
          for (int skipped = 0; p > 0 && skipped != '\n' && skipped >= 0; ) {
            skipped = in.read();
          }
          in.transferTo(out);
        }
      }
    }
  }

  private void rewrite(Table table, List<StoredFile> parts, String whole) {
    try (TableWriter writer = create(whole, table)) {
      parts.stream()
          .map(part -> work.child(part.path().split("/", -1)[0]).uri())
          .distinct()
          .forEach(
              slice ->
                  ProblemInputs.openResult(slice)
                      .read(table, 0, 1, RowBatchSink.strict(writer::write)));
    }
  }
}
