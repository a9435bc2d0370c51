package org.dualsplit.internal.app.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;

/** The parts of run.json. */
public final class RunRecord {
  private static final int FORMAT_VERSION = 3;

  private RunRecord() {}

  /** The release, as the jar's manifest gives it. */
  public static String version() {
    return Objects.requireNonNullElse(
        RunRecord.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  static JsonObject start(String command) {
    return new JsonObject()
        .put("format_version", FORMAT_VERSION)
        .put("dualsplit_version", version())
        .put("command", command);
  }

  static JsonObject settings(RunRequest request) {
    Settings settings = request.settings();
    JsonObject json =
        new JsonObject()
            .put("input", request.input())
            .put("method", Settings.label(settings.method()))
            .put("metric", Settings.label(settings.metric()))
            .put("structure", Settings.label(settings.structure()))
            .put("splitting", Settings.label(settings.splitting()))
            .put("curvature", Settings.label(settings.curvature()))
            .put("spread", Settings.label(settings.spread()))
            .put("partitions", settings.partitions() == 0 ? "auto" : settings.partitions())
            .put("tolerance", settings.tolerance())
            .put("max_rounds", settings.maxRounds())
            .put("time_limit", settings.timeLimit())
            .put("crossover", Settings.label(settings.crossover()))
            .put("reduced_costs", settings.reducedCosts());
    request
        .formulation()
        .options()
        .forEach((name, value) -> json.put(name.replace('-', '_'), value));
    return json;
  }

  static List<JsonObject> choices(List<PlannerChoice> choices) {
    return choices.stream()
        .map(
            choice ->
                new JsonObject()
                    .put("setting", choice.setting())
                    .put("value", choice.value())
                    .put("reason", choice.reason()))
        .toList();
  }

  /** What is known of scenarios besides their status, for those where anything is. */
  static List<JsonObject> diagnoses(ProblemSummary summary, List<ScenarioResult> outcomes) {
    return outcomes.stream()
        .filter(outcome -> outcome.diagnosis() != Diagnosis.NONE)
        .map(
            outcome ->
                new JsonObject()
                    .put("scenario", summary.scenarios().get(outcome.scenario()))
                    .put("diagnosis", outcome.diagnosis().name().toLowerCase(Locale.ROOT)))
        .toList();
  }

  /** For the scenarios without a verdict, which point was written. */
  static List<JsonObject> keptPoints(
      ProblemSummary summary, List<ScenarioResult> outcomes, double tolerance) {
    List<JsonObject> points = new ArrayList<>();
    for (ScenarioResult outcome : outcomes) {
      ScenarioResult.KeptPoint kept = outcome.keptPoint(tolerance);
      if (kept != null) {
        points.add(
            new JsonObject()
                .put("scenario", summary.scenarios().get(outcome.scenario()))
                .put("point", kept.name().toLowerCase(Locale.ROOT)));
      }
    }
    return points;
  }

  /** Counts are over all steps. */
  static JsonObject sizes(ProblemSummary summary) {
    return new JsonObject()
        .put("variables", summary.variables() * summary.steps())
        .put("constraints", summary.rows() * summary.steps())
        .put("coefficients", summary.entries() * summary.steps())
        .put("cross_terms", summary.crossTerms())
        .put("subsystems", summary.subsystems())
        .put("steps", summary.steps())
        .put("scenarios", summary.scenarios().size())
        .put("nodes", summary.tree() == null ? 0 : summary.tree().size());
  }

  /** The engine, and the kernels that its workers have, which may not be the driver's. */
  static JsonObject engine(EngineProvider engines, Engine engine) {
    JsonObject json = new JsonObject().put("name", engines.choice().value());
    engines.spark().ifPresent(spark -> json.put("master", spark.master()));
    String kernels = engine.runOnce(1, mailbox -> Kernels.fastest().label()).get(0);
    return json.put("cores", engine.capacity().cores()).put("kernels", kernels);
  }

  static JsonObject counts(Map<SolveStatus, Long> byStatus) {
    JsonObject counts = new JsonObject();
    new TreeMap<>(byStatus).forEach((status, count) -> counts.put(status.label(), count));
    return counts;
  }
}
