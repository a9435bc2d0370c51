package org.dualsplit.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.dualsplit.internal.app.check.CheckReport;
import org.dualsplit.internal.app.run.CheckRun;
import org.dualsplit.internal.app.run.EngineProvider;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "check", description = "Verifies a result's claims, independently of the solver.")
final class CheckCommand implements Callable<Integer> {
  private final PrintWriter out;
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "INPUT", description = "The problem that was solved.")
  private String input = "";

  @Parameters(index = "1", paramLabel = "DIR", description = "The result folder.")
  private String result = "";

  @Mixin private EngineOptions engine = new EngineOptions();

  CheckCommand(PrintWriter out, Terminal terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    CheckReport findings;
    try (EngineProvider engines = engine.provider(terminal)) {
      findings = CheckRun.run(input, result, engines, terminal);
    }
    terminal.clear();
    findings.lines().forEach(line -> out.println(Terminal.plain(line)));
    return findings.holds() ? Main.SUCCESS : Main.NOT_OPTIMAL;
  }
}
