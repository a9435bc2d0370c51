package org.dualsplit.internal.io;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualsplit.internal.io.csv.CsvScanner;
import org.dualsplit.internal.io.csv.FormulaGuard;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.StorageException;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;

/** Reads back a small file that {@link CsvWriter#row} wrote. */
public final class CsvRows {
  private CsvRows() {}

  /** Each row's cells by their headers, with spreadsheet guards undone. */
  public static List<Map<String, String>> read(Location file) {
    try (TextFile text = StoredStream.openText(file, file.size())) {
      CsvScanner scanner = new CsvScanner(text.bytes(), ',', false);
      List<String> headers = scanner.next() ? scanner.texts() : List.of();
      List<Map<String, String>> rows = new ArrayList<>();
      while (scanner.next()) {
        Map<String, String> row = new HashMap<>();
        for (int cell = 0; cell < headers.size(); cell++) {
          int from = FormulaGuard.skip(scanner.bytes(), scanner.from(cell), scanner.to(cell));
          row.put(
              headers.get(cell),
              new String(scanner.bytes(), from, scanner.to(cell) - from, StandardCharsets.UTF_8));
        }
        if (scanner.from(scanner.cells()) > 0) {
          rows.add(row);
        }
      }
      return rows;
    } catch (MalformedFileException e) {
      throw new BadInputException(List.of(new InputError(file.toString(), e.line(), e.reason())));
    } catch (StorageException e) {
      throw StoredStream.failure(file, Objects.requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw StoredStream.failure(file, e);
    }
  }
}
