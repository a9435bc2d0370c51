package org.dualsplit.internal.cli;

import java.io.PrintWriter;
import org.dualsplit.internal.app.run.Interruption;
import org.dualsplit.internal.problem.Formulation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description =
        "Runs a control problem's closed loop: solves, applies the first inputs, and moves on.")
final class SimulateCommand extends SolveCommand {
  @Option(names = "--steps", required = true, paramLabel = "T", description = "The steps to take.")
  private String steps = "";

  SimulateCommand(PrintWriter out, Terminal terminal, Interruption interruption) {
    super(out, terminal, interruption);
  }

  @Override
  Formulation formulation() {
    return Formulation.DEFAULT.with("steps", steps);
  }
}
