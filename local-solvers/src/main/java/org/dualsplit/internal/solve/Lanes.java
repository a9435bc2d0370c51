package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.model.Conflict;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Panels;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scenarios;
import org.dualsplit.internal.part.Shift;
import org.dualsplit.internal.verdict.Check;
import org.jspecify.annotations.Nullable;

/** Which scenario is in which lane of the workers' panels. A lane that has finished is null. */
final class Lanes {
  private final Crew crew;
  private final boolean hasOffsets;
  @Nullable Standing[] standings;

  private Lanes(Crew crew, @Nullable Standing[] standings, boolean hasOffsets) {
    this.crew = crew;
    this.hasOffsets = hasOffsets;
    this.standings = standings;
  }

  /** What a worker saw of the data as it loaded them: by lane, the lines whose bounds cross. */
  private record Loaded(boolean hasOffsets, int[] crossed) implements Serializable {
    static Loaded of(Part part) {
      Scenarios data = part.get(Scenarios.class);
      int[] crossed = new int[part.lanes()];
      Arrays.setAll(crossed, k -> (int) data.crossed(k).stream().filter(Conflict::upper).count());
      return new Loaded(data.hasOffsets(part), crossed);
    }
  }

  /** Loads the scenarios on the workers, shifted to their origins where those are far from zero. */
  static Lanes load(Crew crew, List<Standing> scenarios, boolean control) {
    Lanes lanes = loadUnshifted(crew, scenarios, control);
    if (lanes.hasOffsets) {
      Shift.toOrigins(crew);
    }
    return lanes;
  }

  /** Loads the scenarios as written, padding the panel with idle copies of the last. */
  static Lanes loadUnshifted(Crew crew, List<Standing> scenarios, boolean control) {
    @Nullable Standing[] standings = new Standing[Panels.widthFor(scenarios.size())];
    int[] numbers = new int[standings.length];
    for (int k = 0; k < numbers.length; k++) {
      standings[k] = k < scenarios.size() ? scenarios.get(k) : null;
      numbers[k] = scenarios.get(Math.min(k, scenarios.size() - 1)).scenario;
    }
    crew.defer((part, mail) -> Check.reset(part));
    List<Loaded> reports =
        Scenarios.load(crew.job(), numbers, control).report((part, mail) -> Loaded.of(part));
    for (int k = 0; k < scenarios.size(); k++) {
      int lane = k;
      scenarios.get(k).crossedBounds = reports.stream().mapToInt(each -> each.crossed[lane]).sum();
    }
    return new Lanes(crew, standings, reports.stream().anyMatch(Loaded::hasOffsets));
  }

  int width() {
    return standings.length;
  }

  boolean[] live() {
    boolean[] live = new boolean[standings.length];
    for (int k = 0; k < live.length; k++) {
      live[k] = standings[k] != null;
    }
    return live;
  }

  int liveCount() {
    int count = 0;
    for (Standing standing : standings) {
      count += standing == null ? 0 : 1;
    }
    return count;
  }

  void dropEnded() {
    for (int k = 0; k < standings.length; k++) {
      Standing standing = standings[k];
      standings[k] = standing != null && standing.isOpen() ? standing : null;
    }
  }

  void countRounds(int rounds) {
    for (Standing standing : standings) {
      if (standing != null) {
        standing.rounds += rounds;
      }
    }
  }

  /** Narrows the panels if the live lanes fit a narrower one; returns the lanes kept, or null. */
  int @Nullable [] narrow() {
    int live = liveCount();
    if (live == 0 || Panels.widthFor(live) == width()) {
      return null;
    }
    @Nullable Standing[] old = standings;
    int[] kept =
        IntStream.concat(
                IntStream.range(0, old.length).filter(k -> old[k] != null),
                IntStream.range(0, old.length).filter(k -> old[k] == null))
            .limit(Panels.widthFor(live))
            .toArray();
    standings = new Standing[kept.length];
    for (int k = 0; k < kept.length; k++) {
      standings[k] = old[kept[k]];
    }
    crew.defer((part, mail) -> Scenarios.narrow(part, kept));
    return kept;
  }
}
