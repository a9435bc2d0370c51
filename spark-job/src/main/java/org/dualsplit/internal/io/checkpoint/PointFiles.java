package org.dualsplit.internal.io.checkpoint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;

/** Moves a session's points between its workers and files. None passes through the driver. */
public final class PointFiles {
  private PointFiles() {}

  /** Has each worker write its points so far into the folder {@code name} within {@code work}. */
  public static List<StoredFile> save(SolverSession session, Location work, String name) {
    return session.collect(
        (worker, problem, answers) -> {
          Map<Integer, PrimalDualPoint> points = new TreeMap<>();
          answers.forEach(answer -> points.put(answer.scenario(), answer.point()));
          return write(work, name, worker, problem, points);
        });
  }

  /** Writes one worker's points, by number. */
  public static StoredFile write(
      Location work,
      String name,
      int worker,
      LocalProblem problem,
      Map<Integer, PrimalDualPoint> points) {
    String path = name + "/worker-" + worker;
    try {
      PointFile.write(work.child(path), problem, points);
      return StoredFile.of(work, path);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + work.child(path), e);
    }
  }

  /** The saved points of scenarios {@code from} to {@code to}, as warm starts. */
  public static SolverSession.WarmStartSource starter(
      Location work, List<StoredFile> files, int from, int to) {
    List<StoredFile> saved = List.copyOf(files);
    return (worker, problem) -> {
      if (saved.isEmpty()) {
        return Map.of();
      }
      PointFile.Gatherer gatherer = new PointFile.Gatherer(problem, from, to);
      // Where the partitioning is unchanged, the first file tried is the only one needed.
      for (int tried = 0; tried < saved.size() && !gatherer.isComplete(); tried++) {
        Location file = work.child(saved.get((worker + tried) % saved.size()).path());
        try {
          gatherer.read(file);
        } catch (IOException e) {
          throw new UncheckedIOException("cannot read " + file, e);
        }
      }
      return gatherer.points();
    };
  }
}
