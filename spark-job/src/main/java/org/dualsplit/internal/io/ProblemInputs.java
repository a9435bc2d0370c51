package org.dualsplit.internal.io;

import java.io.IOException;
import java.util.EnumSet;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;

/** Opens problems and results. */
public final class ProblemInputs {

  private ProblemInputs() {}

  /**
   * Opens a folder of tables, or reads an MPS or QPS file.
   *
   * @param relaxIntegers true to treat an MPS file's integer variables as continuous
   */
  public static ProblemInput open(String uri, boolean relaxIntegers) {
    Location location = Location.of(uri);
    try {
      if (!location.exists()) {
        throw new BadInputException(uri + ": no such file or folder");
      }
      if (location.isFolder()) {
        ProblemInput folder =
            TableFolder.find(location, EnumSet.complementOf(EnumSet.copyOf(Table.RESULTS)));
        if (folder.tables().isEmpty()) {
          throw new BadInputException(
              uri
                  + ": the folder holds no table of a problem. It needs variables, constraints and"
                  + " coefficients, or states, inputs and dynamics, each as .csv, .csv.gz or .parquet");
        }
        return folder;
      }
      if (Format.ofFileName(location.name()) != null) {
        throw new BadInputException(
            uri + ": this is one table; name the folder that holds them all");
      }
      return MpsInput.read(location, relaxIntegers);
    } catch (IOException e) {
      throw StoredStream.failure(location, e);
    }
  }

  /** Opens the tables of a result, as far as it has them. */
  public static TableSource openResult(String uri) {
    Location location = Location.of(uri);
    try {
      if (!location.isFolder()) {
        throw new BadInputException(uri + ": no such folder");
      }
      ProblemInput result = TableFolder.find(location, EnumSet.copyOf(Table.RESULTS));
      if (result.tables().isEmpty()) {
        throw new BadInputException(uri + ": not a result: it holds no solution and no prices");
      }
      return result;
    } catch (IOException e) {
      throw StoredStream.failure(location, e);
    }
  }
}
