package org.dualsplit.internal.solve;

import java.util.List;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.part.Part;

/** Each worker holds a part of the problem, and the driver steers every round. */
final class SubsystemSession extends WorkerSession {
  private final Solver solver;

  SubsystemSession(Workers<Part> workers, Plan plan) {
    super(workers, plan);
    solver = new Solver(crew, plan);
  }

  @Override
  List<Choice> solverChoices() {
    return solver.choices();
  }

  @Override
  public List<String> warnings() {
    return solver.warnings();
  }

  @Override
  void warmed() {
    solver.expectWarmStarts();
  }

  @Override
  List<Outcome> run(int from, int to, Watch watch, boolean approach) {
    return solver.run(crew, from, to, watch, approach);
  }
}
