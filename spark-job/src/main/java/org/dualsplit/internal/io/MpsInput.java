package org.dualsplit.internal.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.column.BatchBuffer;
import org.dualsplit.internal.io.mps.MpsParser;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.StorageException;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;

/** An MPS or QPS file, read at once and held as the tables of a general problem. */
record MpsInput(
    Location file,
    long bytes,
    boolean relaxed,
    boolean maximises,
    boolean statesSense,
    List<RowBatch> batches,
    List<InputError> warnings)
    implements ProblemInput {

  /** Tries free format, and then fixed format, in which names may hold spaces. */
  static MpsInput read(Location file, boolean relaxIntegers) throws IOException {
    long bytes = file.size();
    List<InputError> best = List.of();
    for (boolean fixed : new boolean[] {false, true}) {
      List<InputError> faults = new ArrayList<>();
      List<InputError> warnings = new ArrayList<>();
      FaultReporter reporter = new FaultReporter(file.name(), faults::add, warnings::add);
      try (TextFile text = StoredStream.openText(file, bytes)) {
        MpsParser.Tables tables = MpsParser.parse(text.bytes(), fixed, relaxIntegers, reporter);
        if (faults.isEmpty()) {
          return new MpsInput(
              file,
              bytes,
              relaxIntegers,
              tables.maximises(),
              tables.statesSense(),
              tables.batches(),
              warnings);
        }
      } catch (MalformedFileException e) {
        faults.add(new InputError(file.name(), e.line(), e.reason()));
      } catch (StorageException e) {
        throw StoredStream.failure(file, Objects.requireNonNull(e.getCause()));
      }
      if (best.isEmpty()
          || (faults.size() <= best.size() && faults.get(0).line() > best.get(0).line())) {
        best = faults;
      }
    }
    throw new BadInputException(best);
  }

  @Override
  public Set<Table> tables() {
    Set<Table> tables = EnumSet.of(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
    batches.forEach(batch -> tables.add(batch.table()));
    return tables;
  }

  @Override
  public void read(Table table, int reader, int readers, RowBatchSink sink) {
    if (table == Table.VARIABLES && reader == 0) {
      warnings.forEach(sink::warn);
    }
    for (int b = reader; b < batches.size(); b += readers) {
      RowBatch batch = batches.get(b);
      if (batch.table() == table) {
        // A batch's arrays belong to whoever receives it, and the file may be loaded again.
        sink.accept(BatchBuffer.copyRows(batch, IntStream.range(0, batch.size()).toArray()));
      }
    }
  }

  @Override
  public Format format() {
    return Format.CSV;
  }

  @Override
  public String fingerprint() {
    return new Fingerprint(bytes).add(relaxed ? "relaxed" : "", file).toString();
  }
}
