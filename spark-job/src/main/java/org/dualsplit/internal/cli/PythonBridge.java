package org.dualsplit.internal.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualsplit.internal.app.run.InMemoryRun;
import org.dualsplit.internal.app.run.Interruption;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * What the Python package calls, through Py4J, in the JVM that it keeps. One thread solves while
 * another takes the messages. Lists travel as text, as each element would cost a call.
 */
public final class PythonBridge {
  private static final int POLL_MILLISECONDS = 50;

  private final StringWriter messages = new StringWriter();
  private volatile boolean abandoned;

  /** The tables that a problem may have. Those that define names come before their uses. */
  public String inputTables() {
    return Table.OF_A_PROBLEM.stream().map(Table::fileName).collect(Collectors.joining(" "));
  }

  /** The columns that hold names rather than numbers. */
  public String textColumns() {
    return Stream.of(Column.values())
        .filter(Column::isText)
        .map(Column::header)
        .collect(Collectors.joining(" "));
  }

  /** The answer of {@link InMemoryRun}, or null. A failure is left to {@link #solve} to word. */
  public @Nullable String solveInMemory(String request) throws InterruptedException {
    return unlessAbandoned(() -> runInMemory(request));
  }

  private static @Nullable String runInMemory(String request) {
    try {
      return InMemoryRun.solve(request).orElse(null);
    } catch (JsonProcessingException | RuntimeException | OutOfMemoryError e) {
      return null;
    }
  }

  /** Runs {@code solve} with arguments that NULs separate, and returns its exit status. */
  public @Nullable Integer solve(String arguments) throws InterruptedException {
    return unlessAbandoned(() -> runCommand(arguments));
  }

  private int runCommand(String arguments) {
    PrintWriter err = new PrintWriter(messages);
    Terminal terminal = new Terminal(err, true);
    SolveCommand command =
        new SolveCommand(new PrintWriter(Writer.nullWriter()), terminal, new Interruption());
    CommandLine line = new CommandLine(command).setExpandAtFiles(false);
    line.getCommandSpec().options().stream()
        .map(CommandLine.Model.OptionSpec::type)
        .filter(Class::isEnum)
        .forEach(type -> OptionValues.register(line, type));
    try {
      line.parseArgs(arguments.split("\0", -1));
      return command.call();
    } catch (CommandLine.ParameterException e) {
      terminal.note("error: " + e.getMessage());
      CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
      return Main.BAD_INPUT;
    } catch (Exception | Error e) {
      return FailureMessages.report(e, "python", terminal, err);
    }
  }

  /**
   * Makes a call that is solving return null, before Python ends this JVM. Py4J would log a stack
   * trace for a call that is cut off.
   */
  public void abandon() {
    abandoned = true;
  }

  private <T> @Nullable T unlessAbandoned(Supplier<@Nullable T> work) throws InterruptedException {
    AtomicReference<@Nullable T> answer = new AtomicReference<>();
    Thread solver = new Thread(() -> answer.set(work.get()), "dualsplit-solve");
    solver.start();
    while (solver.isAlive() && !abandoned) {
      solver.join(POLL_MILLISECONDS);
    }
    return answer.get();
  }

  /**
   * What a terminal would have been sent since the last call: lines, and progress between carriage
   * returns.
   */
  public String takeMessages() {
    StringBuffer buffer = messages.getBuffer();
    String text = buffer.toString();
    buffer.delete(0, text.length());
    return text;
  }
}
