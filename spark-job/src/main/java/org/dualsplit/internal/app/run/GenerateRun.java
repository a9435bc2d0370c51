package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.dualsplit.internal.generate.GeneratedProblem;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.TableWriter;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Task;

/** The {@code generate} command: workers make a problem's tables and write them, part by part. */
public final class GenerateRun {
  /** The number of parts depends on the size alone, so any machine writes the same files. */
  private static final long ROWS_PER_PART = 2_000_000;

  private GenerateRun() {}

  private record PartFile(Table table, int number, int of, String path) implements Serializable {}

  /** Writes the problem into {@code out}, with generated.json to list its files. */
  public static void run(
      GeneratedProblem problem,
      String out,
      Format format,
      boolean overwrite,
      EngineProvider engines,
      ProgressDisplay display)
      throws IOException {
    List<String> stems = Table.OF_A_PROBLEM.stream().map(Table::fileName).toList();
    Location location = Location.of(out);
    try (OutputFolder folder = new OutputFolder(location, "generated.json", stems)) {
      folder.claim(false, overwrite);
      folder.startWork(false);
      display.status("generating");
      List<PartFile> parts = parts(problem, format);
      String staged =
          engines.runWithRestarts(
              display, engine -> write(engine, problem, parts, format, folder.work()));
      Map<String, String> files = new LinkedHashMap<>();
      parts.forEach(part -> files.put(part.path(), staged + "/" + part.path()));
      folder.publish(files, RunRecord.start("generate"), List.of());
    }
  }

  private static List<PartFile> parts(GeneratedProblem problem, Format format) {
    List<PartFile> parts = new ArrayList<>();
    for (Table table : EnumSet.copyOf(problem.tables())) {
      int count = (int) (1 + problem.rows(table) / ROWS_PER_PART);
      for (int p = 0; p < count; p++) {
        String ending = count == 1 ? format.ending() : "/" + ResultFiles.partName(p, format);
        parts.add(new PartFile(table, p, count, table.fileName() + ending));
      }
    }
    return parts;
  }

  /** Returns the folder, within {@code work}, that holds the parts. */
  private static String write(
      Engine engine, GeneratedProblem problem, List<PartFile> parts, Format format, Location work) {
    String staged = "tables-" + UUID.randomUUID();
    Task.Create<Boolean> write =
        mailbox -> {
          for (int p = mailbox.self(); p < parts.size(); p += mailbox.workers()) {
            PartFile part = parts.get(p);
            Table table = part.table();
            Location file = work.child(staged + "/" + part.path());
            try (TableWriter writer =
                TableWriter.create(file, format, table, problem.fields(table))) {
              problem.read(table, part.number(), part.of(), RowBatchSink.strict(writer::write));
            }
          }
          return true;
        };
    engine.runOnce(Math.min(parts.size(), engine.capacity().cores()), write);
    return staged;
  }
}
