package org.dualsplit.internal.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.ThreadEngine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.table.Names;
import org.dualsplit.internal.table.TableSource;

/** Loads and partitions a problem, and fetches the local problems for a test to inspect. */
public record Shares(Summary summary, List<Share> parts) {
  public static Shares of(TableSource problem, int horizon, int parts) {
    return of(problem, null, horizon, 3, parts);
  }

  public static Shares of(
      TableSource problem, TableSource warmStart, int horizon, int threads, int parts) {
    return of(new ThreadEngine(threads), problem, warmStart, horizon, parts);
  }

  /** It closes the engine. */
  static Shares of(
      Engine engine, TableSource problem, TableSource warmStart, int horizon, int parts) {
    try (engine;
        LoadedProblem loaded = Loader.load(engine, problem, warmStart, horizon);
        Workers<Share> workers = loaded.partition(parts)) {
      return new Shares(loaded.summary(), workers.run((share, mail) -> share));
    }
  }

  public Share whole() {
    assertThat(parts).hasSize(1);
    return parts.get(0);
  }

  /** The names of each subsystem's variables. */
  public Map<Long, List<String>> subsystems() {
    Map<Long, List<String>> members = new TreeMap<>();
    for (Share share : parts) {
      members.putAll(subsystems(share.variables(), 0, share.variables().home()));
    }
    return members;
  }

  static Map<Long, List<String>> subsystems(Variables variables, int from, int to) {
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
    for (Share share : parts) {
      for (int i = 0; i < share.rows().own(); i++) {
        if (share.rows().kind()[i] == kind) {
          names.add(share.rows().names().get(i));
        }
      }
    }
    return names;
  }

  public static List<String> list(Names names) {
    return IntStream.range(0, names.size()).mapToObj(names::get).toList();
  }
}
