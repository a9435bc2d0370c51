package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs the usual commands on tiny problems. The launcher lists the classes that this loads, and
 * makes of them the archive that class-data sharing maps at every later start.
 */
public final class StartupTraining {
  private static final String MPS =
      """
      NAME training
      ROWS
       N cost
       G demand
      COLUMNS
       x cost 1 demand 1
       y cost 2 demand 3
      RHS
       rhs demand 1
      BOUNDS
       UP bounds x 4
      ENDATA
      """;

  private static final List<String> PROBLEMS =
      List.of(
          "generate matching --subsystems 20 --scenarios 2",
          "generate assign --subsystems 20",
          "generate springs --subsystems 3");

  private StartupTraining() {}

  /** The one argument is an empty folder to work in. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    solveAndCheck(Files.writeString(folder.resolve("problem.mps"), MPS));
    for (int p = 0; p < PROBLEMS.size(); p++) {
      Path input = folder.resolve("problem-" + p);
      run(PROBLEMS.get(p) + " --format csv --out", input);
      solveAndCheck(input);
    }
  }

  private static void solveAndCheck(Path input) {
    Path out = Path.of(input + "-result");
    run("solve --out", out, input);
    run("check", input, out);
  }

  private static void run(String words, Path... paths) {
    String[] arguments =
        Stream.concat(Stream.of(words.split(" ")), Stream.of(paths).map(path -> "file:" + path))
            .toArray(String[]::new);
    PrintWriter err = new PrintWriter(System.err, true);
    if (Main.run(new PrintWriter(Writer.nullWriter()), err, arguments) != Main.SUCCESS) {
      throw new IllegalStateException(String.join(" ", arguments) + " failed");
    }
  }
}
