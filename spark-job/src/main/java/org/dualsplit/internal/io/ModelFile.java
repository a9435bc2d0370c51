package org.dualsplit.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.StorageException;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.problem.table.InputError;
import org.jspecify.annotations.Nullable;

/** Reads one text file of a modelling format, and gathers its faults and warnings. */
final class ModelFile {
  /** Its result may be null only if it has reported a fault. */
  interface ModelParser<T> {
    @Nullable T parse(InputStream in, FaultReporter reporter) throws IOException;
  }

  /** Thrown with the faults, so that a caller can compare two ways of reading. */
  static final class ModelFaults extends Exception {
    private static final long serialVersionUID = 1;

    final transient List<InputError> faults;

    ModelFaults(List<InputError> faults) {
      this.faults = faults;
    }
  }

  private ModelFile() {}

  /** {@code warnings} gets those of a reading that succeeds. */
  static <T> T parse(Location file, List<InputError> warnings, ModelParser<T> parser)
      throws IOException, ModelFaults {
    List<InputError> faults = new ArrayList<>();
    List<InputError> own = new ArrayList<>();
    try (TextFile text = StoredStream.openText(file, file.size())) {
      T result = parser.parse(text.bytes(), new FaultReporter(file.name(), faults::add, own::add));
      if (faults.isEmpty()) {
        warnings.addAll(own);
        return Objects.requireNonNull(result);
      }
    } catch (MalformedFileException e) {
      faults.add(new InputError(file.name(), e.line(), e.reason()));
    } catch (StorageException e) {
      throw StoredStream.failure(file, Objects.requireNonNull(e.getCause()));
    }
    throw new ModelFaults(faults);
  }
}
