package org.dualsplit.internal.run;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Diagnosis;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Summary;

/** The parts of run.json. */
public final class Records {
  private static final int FORMAT_VERSION = 2;

  private Records() {}

  /** The release, as the jar's manifest gives it. */
  public static String version() {
    return Objects.requireNonNullElse(
        Records.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  static Json start(String command) {
    return new Json()
        .put("format_version", FORMAT_VERSION)
        .put("dualsplit_version", version())
        .put("command", command);
  }

  static Json settings(Request request) {
    Settings settings = request.settings();
    return new Json()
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
        .put("horizon", request.horizon())
        .put("relax_integers", request.relaxIntegers());
  }

  static List<Json> choices(List<Choice> choices) {
    return choices.stream()
        .map(
            choice ->
                new Json()
                    .put("setting", choice.setting())
                    .put("value", choice.value())
                    .put("reason", choice.reason()))
        .toList();
  }

  /** What is known of scenarios besides their status, for those where anything is. */
  static List<Json> diagnoses(Summary summary, List<Outcome> outcomes) {
    return outcomes.stream()
        .filter(outcome -> outcome.diagnosis() != Diagnosis.NONE)
        .map(
            outcome ->
                new Json()
                    .put("scenario", summary.scenarios().get(outcome.scenario()))
                    .put("diagnosis", outcome.diagnosis().name().toLowerCase(Locale.ROOT)))
        .toList();
  }

  /** Counts are over all steps. */
  static Json sizes(Summary summary) {
    return new Json()
        .put("variables", summary.variables() * summary.steps())
        .put("constraints", summary.rows() * summary.steps())
        .put("coefficients", summary.entries() * summary.steps())
        .put("cross_terms", summary.crossTerms())
        .put("subsystems", summary.subsystems())
        .put("steps", summary.steps())
        .put("scenarios", summary.scenarios().size());
  }

  /** The engine, and the kernels that its workers have, which may not be the driver's. */
  static Json engine(Platform platform, Engine engine) {
    Json json = new Json().put("name", platform.choice().value());
    platform.spark().ifPresent(spark -> json.put("master", spark.master()));
    String kernels = engine.runOnce(1, mail -> Kernels.fastest().label()).get(0);
    return json.put("cores", engine.capacity().cores()).put("kernels", kernels);
  }
}
