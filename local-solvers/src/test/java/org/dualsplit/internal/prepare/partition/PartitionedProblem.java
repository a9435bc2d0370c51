package org.dualsplit.internal.prepare.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;

/** Loads and partitions a problem, and fetches the local problems for a test to inspect. */
public record PartitionedProblem(ProblemSummary summary, List<LocalProblem> parts) {
  public static PartitionedProblem of(TableSource problem, int horizon, int parts) {
    return of(problem, null, horizon, 3, parts);
  }

  public static PartitionedProblem of(
      TableSource problem, TableSource warmStart, int horizon, int threads, int parts) {
    return of(new ThreadEngine(threads), problem, warmStart, horizon, parts);
  }

  /** It closes the engine. */
  static PartitionedProblem of(
      Engine engine, TableSource problem, TableSource warmStart, int horizon, int parts) {
    try (engine;
        LoadedProblem loaded = ProblemLoader.load(engine, problem, warmStart, horizon);
        Workers<LocalProblem> workers = loaded.partition(parts)) {
      return new PartitionedProblem(loaded.summary(), workers.run((local, mailbox) -> local));
    }
  }

  /** With the graph of the subsystems contracted to so many edges. It closes the engine. */
  static PartitionedProblem contracted(
      Engine engine, TableSource problem, int horizon, int parts, long maxEdges) {
    try (engine;
        LoadedProblem loaded = ProblemLoader.load(engine, problem, null, horizon);
        Workers<LocalProblem> workers =
            ((ProblemPartitioner) loaded)
                .partition(parts, LoadedProblem.Replicas.ALWAYS, maxEdges)) {
      return new PartitionedProblem(loaded.summary(), workers.run((local, mailbox) -> local));
    }
  }

  public LocalProblem whole() {
    assertThat(parts).hasSize(1);
    return parts.get(0);
  }

  /** The names of each subsystem's variables. */
  public Map<Long, List<String>> subsystems() {
    Map<Long, List<String>> members = new TreeMap<>();
    for (LocalProblem problem : parts) {
      members.putAll(subsystems(problem.variables(), 0, problem.variables().home()));
    }
    return members;
  }

  static Map<Long, List<String>> subsystems(LocalVariables variables, int from, int to) {
    Map<Long, List<String>> members = new TreeMap<>();
    for (int j = from; j < to; j++) {
      members
          .computeIfAbsent(variables.subsystem()[j], id -> new ArrayList<>())
          .add(variables.names().get(j));
    }
    return members;
  }

  /** The names of the own rows of one kind. */
  public List<String> rows(byte kind) {
    List<String> names = new ArrayList<>();
    for (LocalProblem problem : parts) {
      for (int i = 0; i < problem.rows().own(); i++) {
        if (problem.rows().kind()[i] == kind) {
          names.add(problem.rows().names().get(i));
        }
      }
    }
    return names;
  }

  public static List<String> list(PackedNames names) {
    return IntStream.range(0, names.size()).mapToObj(names::get).toList();
  }
}
