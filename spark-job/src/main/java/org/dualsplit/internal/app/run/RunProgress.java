package org.dualsplit.internal.app.run;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.io.checkpoint.Checkpoint;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.io.report.StoredHighlights;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;

/** What a run has achieved so far. It outlives any set of workers. */
final class RunProgress {
  final List<ScenarioResult> outcomes = new ArrayList<>();
  final List<StoredFile> parts = new ArrayList<>();
  final List<Progress> history = new ArrayList<>();

  /** How many of the outcomes came from a checkpoint of format version 2. */
  int ofVersionTwo;

  /** The saved points of the slice under way. */
  List<StoredFile> points = List.of();

  boolean isRestored;

  /** What else the command keeps, as a record; or from a checkpoint, as JSON. */
  private Object state = "";

  long rounds() {
    return history.isEmpty() ? 0 : history.get(history.size() - 1).round();
  }

  <T> T state(Class<T> type, T atFirst) {
    if (state instanceof String json) {
      try {
        state =
            json.isEmpty()
                ? atFirst
                : type == ReportHighlights.class
                    ? StoredHighlights.read(json)
                    : new ObjectMapper().readValue(json, type);
      } catch (JsonProcessingException e) {
        throw new UncheckedIOException("the checkpoint cannot be read", e);
      }
    }
    return type.cast(state);
  }

  ReportHighlights highlights() {
    return state(ReportHighlights.class, ReportHighlights.NONE);
  }

  /** Records a finished slice. */
  void advance(List<StoredFile> written, Object newState) {
    parts.addAll(written);
    state = newState;
    points = List.of();
  }

  Checkpoint toCheckpoint(RunIdentity identity) throws IOException {
    return new Checkpoint(
        identity,
        outcomes,
        ofVersionTwo,
        parts,
        state instanceof String json
            ? json
            : state instanceof ReportHighlights shown
                ? StoredHighlights.write(shown)
                : new ObjectMapper().writeValueAsString(state),
        points,
        history);
  }

  void restore(Checkpoint checkpoint) {
    isRestored = true;
    state = checkpoint.highlights();
    outcomes.addAll(checkpoint.outcomes());
    ofVersionTwo = checkpoint.ofVersionTwo();
    parts.addAll(checkpoint.parts());
    history.addAll(checkpoint.history());
    points = checkpoint.points();
  }
}
