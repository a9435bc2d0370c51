package org.dualsplit.internal.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.checkpoint.Points;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.io.CsvWriter;
import org.dualsplit.internal.io.Input;
import org.dualsplit.internal.io.Inputs;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Progress;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.report.Report;
import org.dualsplit.internal.solve.Session;
import org.dualsplit.internal.table.BadInputException;

/** The {@code compare} command: the rounds that each metric needs to come near a known solution. */
public final class Compare {
  /**
   * One metric's result.
   *
   * @param reached the scenarios that came near enough; the others count their rounds to the limit
   * @param note why the metric has no figures, or why they are only lower bounds; else empty
   */
  public record Line(Report.Trial trial, int reached, String note) {
    public boolean ran() {
      return !Double.isNaN(trial.roundsMean());
    }
  }

  private final Request request;
  private final Platform platform;
  private final Display display;

  public Compare(Request request, Platform platform, Display display) {
    this.request = request;
    this.platform = platform;
    this.display = display;
  }

  public List<Line> run(List<Settings.Metric> metrics) throws IOException {
    Location out = Location.of(request.out());
    List<String> stems = List.of("compare\\.csv", "report\\.html");
    try (OutputFolder folder = new OutputFolder(out, "run.json", stems)) {
      folder.claim(false, request.overwrite());
      Input input = Inputs.open(request.input(), request.relaxIntegers());
      Reference reference =
          platform.persevere(
              display, engine -> Reference.solve(engine, input, request, folder, display));
      int scenarios = reference.summary().scenarios().size();
      int unusable = scenarios - reference.usable().cardinality();
      if (unusable == scenarios) {
        throw new BadInputException(
            "no scenario has an accurate optimum to measure against; solve will tell why");
      } else if (unusable > 0) {
        display.note("scenarios left out for want of an accurate optimum: " + unusable);
      }
      List<Line> lines = new ArrayList<>();
      for (Settings.Metric metric : metrics) {
        lines.add(
            platform.persevere(
                display, engine -> tryMetric(engine, input, metric, reference, folder.work())));
      }
      publish(folder, reference.summary(), lines);
      return lines;
    }
  }

  private Line tryMetric(
      Engine engine, Input input, Settings.Metric metric, Reference reference, Location work) {
    Settings settings = request.settings().withMethod(request.settings().method(), metric);
    if (settings.partitions() > 0 && settings.spread() == Settings.Spread.AUTO) {
      settings = settings.withLayout(Settings.Spread.SUBSYSTEM, settings.partitions());
    }
    String label = Settings.label(metric);
    display.status(label + ": setting up");
    try (LoadedProblem problem = Loader.load(engine, input, null, request.horizon())) {
      Clock clock = new Clock();
      try (Session session = Session.open(engine, problem, settings)) {
        return measure(session, label, clock.seconds(), reference, work);
      } catch (BadInputException refusal) {
        Report.Trial none =
            new Report.Trial(label, Double.NaN, 0, Double.NaN, Double.NaN, List.of());
        return new Line(none, 0, "refused: " + refusal.getMessage());
      }
    }
  }

  private Line measure(
      Session session, String label, double setupSeconds, Reference reference, Location work) {
    List<Outcome> outcomes = new ArrayList<>();
    List<Progress> history = new ArrayList<>();
    BitSet usable = reference.usable();
    double seconds = 0;
    for (int from = usable.nextSetBit(0), to; from >= 0; from = usable.nextSetBit(to)) {
      to = from + Math.min(session.sliceSize(), usable.nextClearBit(from) - from);
      session.startFrom(Points.starter(work, reference.files(from, to), from, to));
      if (outcomes.isEmpty() && usable.cardinality() > 1) {
        // A panel's curve would jump as scenarios leave it, so the chart follows one alone.
        session.approach(from, from + 1, request.settings().timeLimit(), history::add);
      }
      Session.Monitor monitor =
          check -> {
            display.status(label + ": " + Slices.describe(check));
            if (usable.cardinality() == 1) {
              history.add(check);
            }
          };
      Clock clock = new Clock();
      double left = Math.max(0, request.settings().timeLimit() - seconds);
      outcomes.addAll(session.approach(from, to, left, monitor));
      seconds += clock.seconds();
    }
    IntSummaryStatistics rounds = outcomes.stream().mapToInt(Outcome::rounds).summaryStatistics();
    int reached = (int) outcomes.stream().filter(each -> each.status() == Status.OPTIMAL).count();
    return new Line(
        new Report.Trial(
            label, rounds.getAverage(), rounds.getMax(), setupSeconds, seconds, history),
        reached,
        reached == outcomes.size()
            ? ""
            : "%s of %s stopped short, so the rounds are lower bounds"
                .formatted(outcomes.size() - reached, outcomes.size()));
  }

  private void publish(OutputFolder folder, Summary summary, List<Line> lines) throws IOException {
    try (CsvWriter csv = new CsvWriter(folder.work().child("compare.csv").create())) {
      csv.row(
          "metric",
          "rounds_mean",
          "rounds_max",
          "setup_seconds",
          "solve_seconds",
          "reached",
          "note");
      for (Line line : lines) {
        Report.Trial trial = line.trial();
        csv.row(
            trial.metric(),
            trial.roundsMean(),
            line.ran() ? trial.roundsMax() : Double.NaN,
            trial.setupSeconds(),
            trial.solveSeconds(),
            line.reached(),
            line.note());
      }
    }
    List<Report.Trial> trials = lines.stream().filter(Line::ran).map(Line::trial).toList();
    List<String> notes =
        lines.stream()
            .filter(line -> !line.note().isEmpty())
            .map(line -> line.trial().metric() + ": " + line.note())
            .toList();
    String title = Location.of(request.input()).name();
    folder.write("report.html", Report.comparison(title, trials, notes));
    Json record =
        Records.start("compare")
            .put("settings", Records.settings(request))
            .put("choices", Records.choices(List.of(platform.choice())))
            .put("sizes", Records.sizes(summary));
    folder.publish(Map.of(), record, List.of("report.html", "compare.csv"));
  }
}
