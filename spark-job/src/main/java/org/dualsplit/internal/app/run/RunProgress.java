package org.dualsplit.internal.app.run;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.io.checkpoint.Checkpoint;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;

/** What a run has achieved so far. It outlives any set of workers. */
final class RunProgress {
  final List<ScenarioResult> outcomes = new ArrayList<>();
  final List<StoredFile> parts = new ArrayList<>();
  final List<Progress> history = new ArrayList<>();
  ReportHighlights highlights = ReportHighlights.NONE;

  /** How many of the outcomes came from a checkpoint of format version 2. */
  int ofVersionTwo;

  /** The saved points of the slice under way. */
  List<StoredFile> points = List.of();

  long rounds() {
    return history.isEmpty() ? 0 : history.get(history.size() - 1).round();
  }

  void finish(List<ScenarioResult> slice, List<ResultTables.WrittenParts> written) {
    outcomes.addAll(slice);
    for (ResultTables.WrittenParts worker : written) {
      parts.addAll(worker.parts());
      highlights = highlights.merge(worker.highlights());
    }
    points = List.of();
  }

  Checkpoint toCheckpoint(RunIdentity identity) throws IOException {
    String shown = outcomes.isEmpty() ? "" : new ObjectMapper().writeValueAsString(highlights);
    return new Checkpoint(identity, outcomes, ofVersionTwo, parts, shown, points, history);
  }

  void restore(Checkpoint checkpoint) throws IOException {
    if (!checkpoint.highlights().isEmpty()) {
      // An older checkpoint gives a trajectory's bound as one number.
      highlights =
          new ObjectMapper()
              .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
              .readValue(checkpoint.highlights(), ReportHighlights.class);
    }
    outcomes.addAll(checkpoint.outcomes());
    ofVersionTwo = checkpoint.ofVersionTwo();
    parts.addAll(checkpoint.parts());
    history.addAll(checkpoint.history());
    points = checkpoint.points();
  }
}
