package org.dualsplit.internal.driver.termination;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.driver.termination.CertificateSums.Quantity;
import org.dualsplit.internal.math.FeasibilitySimplex;
import org.dualsplit.internal.math.FeasibilitySimplex.Bounds;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.IdentifiedEntries;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Thins a proof of infeasibility to an irreducible set of bounds. The proof's heaviest rows go to
 * the driver, where {@link FeasibilitySimplex} finds a conflict among them. Its weights replace
 * those of the tested ray.
 */
final class IrreducibleInfeasibleSet {
  /** The most coefficients that go to the driver: those of 300 full rows of 1,000 variables. */
  private static final int MAX_COEFFICIENTS = 300_000;

  /** Rows are ranked by the binary exponent of weight · Σ|coefficient|, in so many levels. */
  private static final int LEVELS = 256;

  private static final double INF = Double.POSITIVE_INFINITY;

  /** A row of the proof, by a problem-wide number. */
  private record WeightedRow(long id, Bounds bounds) implements Serializable {}

  /** A variable, with its coefficients in the rows of the proof and in proxies. */
  private record ProofColumn(Bounds bounds, IdentifiedEntries entries) implements Serializable {}

  /** The pieces are by their ids, and have only their coefficients in the rows of the proof. */
  private record Support(
      List<WeightedRow> rows, List<ProofColumn> columns, Map<Long, IdentifiedEntries> pieces)
      implements Serializable {}

  private IrreducibleInfeasibleSet() {}

  /**
   * Thins the tested rays of the proved lanes, which must then be tested again. Returns, by lane,
   * the number of bounds in the irreducible conflict, or 0 where none was found.
   */
  static int[] thin(WorkerGroup<CertificateSearch> workers, CertificateSums sums, int[] proved) {
    int[] bounds = new int[sums.lanes()];
    // The bounds that one row presses on are all needed.
    IntStream.of(proved)
        .filter(k -> sums.get(k, Quantity.ENTRIES) == 1)
        .forEach(k -> bounds[k] = sums.bounds(k));
    int[] lanes = IntStream.of(proved).filter(k -> bounds[k] == 0).toArray();
    if (lanes.length > 0) {
      keepHeaviestRows(workers, lanes);
    }
    for (int lane : lanes) {
      bounds[lane] = thin(workers, lane, sums.gains(lane));
    }
    return bounds;
  }

  /** Drops the lightest rows of each ray, until the rest fit on the driver. */
  private static void keepHeaviestRows(WorkerGroup<CertificateSearch> workers, int[] lanes) {
    double[] coefficients =
        workers
            .job()
            .then(IrreducibleInfeasibleSet::sendRowSizes)
            .exchange()
            .sum((search, mailbox) -> coefficientsByLevel(search, lanes, mailbox));
    int[] lightest = new int[lanes.length];
    for (int c = 0; c < lanes.length; c++) {
      int level = LEVELS;
      double room = MAX_COEFFICIENTS;
      while (level > 0 && coefficients[c * LEVELS + level - 1] <= room) {
        room -= coefficients[c * LEVELS + --level];
      }
      lightest[c] = level;
    }
    if (IntStream.of(lightest).anyMatch(level -> level > 0)) {
      workers.defer(
          (search, mailbox) -> {
            for (int c = 0; c < lanes.length; c++) {
              for (int cell = 0; cell < ownRowCells(search.worker); cell++) {
                int at = cell * search.worker.lanes() + lanes[c];
                search.testedRay[at] = level(search, at) < lightest[c] ? 0 : search.testedRay[at];
              }
            }
          });
      CertificateSearch.multiply(workers.job(), CertificateKind.INFEASIBILITY).run();
    }
  }

  /** Starts each row's count of coefficients and the sum of their sizes, in {@code byRow}. */
  private static void sendRowSizes(CertificateSearch search, Mailbox mailbox) {
    LocalProblem problem = search.worker.problem();
    int lanes = search.worker.lanes();
    double[] counts = search.byRow.value();
    double[] sizes = search.byRow.size();
    Arrays.fill(counts, 0);
    Arrays.fill(sizes, 0);
    for (int cell = 0; cell < problem.variables().home() * problem.steps(); cell++) {
      ElementIterator.forEachEntry(
          problem,
          cell,
          (row, coefficient) -> {
            for (int at = row * lanes; at < (row + 1) * lanes; at++) {
              counts[at]++;
              sizes[at] += Math.abs(coefficient);
            }
          });
    }
    ProductsWithMagnitudes.sendPartials(search.worker, mailbox, counts, sizes);
  }

  private static double[] coefficientsByLevel(
      CertificateSearch search, int[] lanes, Mailbox mailbox) {
    CommonWorkerState worker = search.worker;
    ProductsWithMagnitudes.addPartials(worker, PieceTerm.PATTERN, search.byRow, mailbox);
    double[] coefficients = new double[lanes.length * LEVELS];
    for (int c = 0; c < lanes.length; c++) {
      for (int cell = 0; cell < ownRowCells(worker); cell++) {
        int at = cell * worker.lanes() + lanes[c];
        if (search.testedRay[at] != 0) {
          coefficients[c * LEVELS + level(search, at)] += Math.max(1, search.byRow.value()[at]);
        }
      }
    }
    return coefficients;
  }

  /** A row with no coefficients can be a conflict by itself, so it ranks by its weight alone. */
  private static int level(CertificateSearch search, int at) {
    double size = search.byRow.size()[at];
    int exponent = Math.getExponent(search.testedRay[at] * (size > 0 ? size : 1));
    return Math.max(0, Math.min(LEVELS - 1, LEVELS / 2 + exponent));
  }

  private static int thin(WorkerGroup<CertificateSearch> workers, int lane, boolean hasMargin) {
    List<Support> parts =
        workers.job().report((search, mailbox) -> support(search, lane, hasMargin, mailbox.self()));
    List<WeightedRow> rows = parts.stream().flatMap(part -> part.rows.stream()).toList();
    Map<Long, IdentifiedEntries> pieces = new HashMap<>();
    parts.forEach(part -> pieces.putAll(part.pieces));
    List<ProofColumn> columns =
        parts.stream()
            .flatMap(part -> part.columns.stream())
            .map(column -> new ProofColumn(column.bounds, column.entries.joined(pieces)))
            .toList();
    FeasibilitySimplex.Proof proof =
        new FeasibilitySimplex(
                byRow(rows, columns), columns.stream().map(ProofColumn::bounds).toList())
            .findConflict();
    if (proof == null) {
      return 0;
    }
    HashMap<Long, Double> weights = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      if (proof.weights()[i] != 0) {
        weights.put(rows.get(i).id, proof.weights()[i]);
      }
    }
    workers.defer(
        (search, mailbox) -> {
          CommonWorkerState worker = search.worker;
          for (int cell = 0; cell < ownRowCells(worker); cell++) {
            search.testedRay[cell * worker.lanes() + lane] =
                weights.getOrDefault(id(worker, cell), 0.0);
          }
        });
    return proof.bounds();
  }

  private static List<FeasibilitySimplex.SparseRow> byRow(
      List<WeightedRow> rows, List<ProofColumn> columns) {
    record Entries(IntArrayList variables, DoubleArrayList coefficients) {}
    Map<Long, Entries> byId = new HashMap<>();
    rows.forEach(row -> byId.put(row.id, new Entries(new IntArrayList(), new DoubleArrayList())));
    for (int j = 0; j < columns.size(); j++) {
      IdentifiedEntries column = columns.get(j).entries;
      for (int e = 0; e < column.rows().length; e++) {
        if (column.values()[e] != 0) {
          Entries entries = Objects.requireNonNull(byId.get(column.rows()[e]));
          entries.variables.add(j);
          entries.coefficients.add(column.values()[e]);
        }
      }
    }
    return rows.stream()
        .map(
            row -> {
              Entries entries = Objects.requireNonNull(byId.get(row.id));
              return new FeasibilitySimplex.SparseRow(
                  row.bounds, entries.variables.toIntArray(), entries.coefficients.toDoubleArray());
            })
        .toList();
  }

  private static int ownRowCells(CommonWorkerState worker) {
    return worker.problem().rows().own() * worker.problem().steps();
  }

  private static long id(CommonWorkerState worker, int cell) {
    int steps = worker.problem().steps();
    return (long) worker.boundary().id()[cell / steps] * steps + cell % steps;
  }

  /**
   * This worker's rows and variables in the proof. A proof with no margin holds every bound that it
   * uses with equality, and a log variable must move off its bound. So there the bounds are on a
   * step from such a point: 0 on the side that is used, but 1 for a log variable.
   */
  private static Support support(CertificateSearch search, int lane, boolean hasMargin, int self) {
    CommonWorkerState worker = search.worker;
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    ColumnPieces pieces =
        problem
            .routes()
            .pieces()
            .overSteps(
                problem.steps(), cell -> search.testedRay[cell * lanes + lane] != 0 ? cell : -1);
    int firstProxy = problem.routes().firstProxy() * problem.steps();
    Support support =
        new Support(
            new ArrayList<>(),
            new ArrayList<>(),
            IdentifiedEntries.ofPieces(pieces, self, id -> true, cell -> id(worker, cell)));
    for (int cell = 0, at = lane; cell < ownRowCells(worker); cell++, at += lanes) {
      double weight = search.testedRay[at];
      if (weight != 0) {
        Bounds bounds =
            hasMargin
                ? new Bounds(data.rowLower[at], data.rowUpper[at], weight)
                : stepBounds(weight, 0);
        support.rows.add(new WeightedRow(id(worker, cell), bounds));
      }
    }
    for (int cell = 0, at = lane;
        cell < problem.variables().home() * problem.steps();
        cell++, at += lanes) {
      double size = search.byVariable.size()[at];
      if (size == 0) {
        continue;
      }
      double dualSlope = search.byVariable.value()[at];
      double weight = CertificateSums.isZero(dualSlope, size) ? 0 : -dualSlope;
      Bounds bounds;
      if (problem.variables().penalty()[cell / problem.steps()] > 0) {
        bounds = new Bounds(-INF, INF, 0);
      } else if (hasMargin) {
        bounds = new Bounds(data.lower[at], data.upper[at], weight);
      } else {
        bounds = stepBounds(weight, CertificateKind.drivesLogToZero(worker, search, at) ? 1 : 0);
      }
      LongArrayList rows = new LongArrayList();
      DoubleArrayList coefficients = new DoubleArrayList();
      ElementIterator.forEachEntry(
          problem,
          cell,
          (row, coefficient) -> {
            if (row >= firstProxy || search.testedRay[row * lanes + lane] != 0) {
              rows.add(
                  row >= firstProxy ? pieces.idOfProxy(row - firstProxy, self) : id(worker, row));
              coefficients.add(coefficient);
            }
          });
      support.columns.add(
          new ProofColumn(
              bounds, new IdentifiedEntries(rows.toLongArray(), coefficients.toDoubleArray())));
    }
    return support;
  }

  private static Bounds stepBounds(double weight, double least) {
    return new Bounds(weight > 0 ? least : -INF, weight < 0 ? 0 : INF, weight);
  }
}
