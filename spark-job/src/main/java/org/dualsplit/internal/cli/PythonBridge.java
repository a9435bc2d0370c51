package org.dualsplit.internal.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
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

  /** The columns that hold names, or those that hold numbers. */
  public String columns(boolean ofText) {
    return Table.OF_A_PROBLEM.stream()
        .flatMap(table -> table.columns().stream())
        .filter(column -> column.isText() == ofText)
        .map(Column::header)
        .distinct()
        .collect(Collectors.joining(" "));
  }

  /** The answer of {@link InMemoryRun}; null where that leaves the problem to {@link #solve}. */
  public @Nullable String solveInMemory(String request)
      throws InterruptedException, ExecutionException {
    return unlessAbandoned(() -> InMemoryRun.solve(request).orElse(null));
  }

  /**
   * Runs {@code solve}, or given {@code --steps} {@code simulate}, with arguments that NULs
   * separate, and returns its exit status.
   */
  public @Nullable Integer solve(String arguments) throws InterruptedException, ExecutionException {
    return unlessAbandoned(() -> runCommand(arguments));
  }

  private int runCommand(String arguments) {
    PrintWriter err = new PrintWriter(messages);
    Terminal terminal = new Terminal(err, true);
    PrintWriter out = new PrintWriter(Writer.nullWriter());
    SolveCommand command =
        arguments.contains("\0--steps=")
            ? new SimulateCommand(out, terminal, new Interruption())
            : new SolveCommand(out, terminal, new Interruption());
    CommandLine line = new CommandLine(command).setExpandAtFiles(false);
    line.setCaseInsensitiveEnumValuesAllowed(true);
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

  private <T> @Nullable T unlessAbandoned(Callable<@Nullable T> work)
      throws InterruptedException, ExecutionException {
    FutureTask<@Nullable T> answer = new FutureTask<>(work);
    Thread solver = new Thread(answer, "dualsplit-solve");
    solver.start();
    while (solver.isAlive() && !abandoned) {
      solver.join(POLL_MILLISECONDS);
    }
    return answer.isDone() ? answer.get() : null;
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
