package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.Set;
import org.dualsplit.internal.problem.PlannerChoice;

/** What the stages have to say in run.json, each thing once for all scenarios. */
final class SolveNotes implements Serializable {
  private static final long serialVersionUID = 1;

  final Set<PlannerChoice> choices = new LinkedHashSet<>();
  final Set<String> warnings = new LinkedHashSet<>();

  void add(String setting, String value, String reason) {
    choices.add(new PlannerChoice(setting, value, reason));
  }
}
