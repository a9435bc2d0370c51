package org.dualsplit.internal.load;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.load.Survey.Sighting;
import org.dualsplit.internal.packed.NameIndex;
import org.dualsplit.internal.table.Batch;
import org.dualsplit.internal.table.BatchSink;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Fault;
import org.dualsplit.internal.table.Names;
import org.jspecify.annotations.Nullable;

/** What one worker has read: any rows of any tables, checked as far as each allows by itself. */
public final class Intake implements BatchSink, Resident {
  private static final long serialVersionUID = 1;

  final Faults faults = new Faults();
  final Faults warnings = new Faults();
  final Queue<Definitions> definitions = new ArrayDeque<>();
  final Queue<Mentions> mentions = new ArrayDeque<>();

  private final Map<Space, NameIndex> indices = new EnumMap<>(Space.class);
  private final Map<Space, List<Sighting>> sightings = new EnumMap<>(Space.class);
  private @Nullable Resolution resolution;
  private long rowBytes;

  @Override
  public void accept(Batch batch) {
    switch (batch.table()) {
      case VARIABLES, CONSTRAINTS, STATES, INPUTS -> {
        Definitions rows = Definitions.of(batch, faults);
        definitions.add(rows);
        rowBytes += rows.bytes();
      }
      default -> {
        Mentions rows = Mentions.of(batch, this::index, faults);
        mentions.add(rows);
        rowBytes += rows.bytes();
        Shape shape = Shape.of(batch.table());
        if (!shape.isMatrix()) {
          sight(batch, rows.key(), sightings(shape.keySpace()));
        }
      }
    }
  }

  private static void sight(Batch batch, Mentions.Coded scenarios, List<Sighting> first) {
    for (int row = 0; row < batch.size(); row++) {
      int scenario = scenarios.get(row);
      long line = batch.lines()[row];
      if (scenario == first.size()) {
        String name = batch.text(Column.SCENARIO, row);
        first.add(new Sighting(name, batch.table(), batch.origin(), line));
      } else if (scenario >= 0) {
        Sighting known = first.get(scenario);
        if (known.compareTo(batch.table(), batch.origin(), line) > 0) {
          first.set(scenario, new Sighting(known.scenario(), batch.table(), batch.origin(), line));
        }
      }
    }
  }

  @Override
  public void fault(Fault fault) {
    faults.add(fault);
  }

  @Override
  public void warn(Fault warning) {
    warnings.add(warning);
  }

  @Override
  public long bytes() {
    long bytes = rowBytes;
    for (NameIndex index : indices.values()) {
      bytes += index.bytes();
    }
    return bytes;
  }

  /** The names of a space that this worker's rows refer to. */
  NameIndex index(Space space) {
    return indices.computeIfAbsent(space, unused -> new NameIndex());
  }

  /** The same, after which the index is dropped. */
  Names takeNames(Space space) {
    Names names = index(space).names();
    indices.remove(space);
    return names;
  }

  /** Where each scenario first appears, in the order of its space's index. */
  List<Sighting> sightings(Space space) {
    return sightings.computeIfAbsent(space, unused -> new ArrayList<>());
  }

  Resolution startResolving(Survey survey) {
    resolution = new Resolution(this, survey);
    return resolution;
  }

  Resolution resolution() {
    return Objects.requireNonNull(resolution);
  }
}
