package org.dualsplit.internal.method.kkt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.problem.GhostRouting;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.dualsplit.internal.runtime.WorkerValues;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random quasi-definite systems, dealt out to workers at random, against their dense matrix. */
class DistributedFactorTest {
  private static final int ROWS = 260;
  private static final int VARIABLES = 500;
  private static final int LONG_COLUMNS = 4;

  /** A worker's columns, and the problem-wide numbers of its variables and own rows. */
  private static final class Worker implements WorkerValues.ValueOwner {
    private static final long serialVersionUID = 1;
    int[] variables;
    int[] rows;
    final WorkerValues values = new WorkerValues();
    KktColumns columns;
    KktPart part;
    FactorAnalysis analysis;
    KktSystem system;
    double[] rightSide;
    double[] solution;
    double[] image;

    @Override
    public WorkerValues values() {
      return values;
    }

    @Override
    public long bytes() {
      return 0;
    }
  }

  private final Random random = new Random(5);
  private final double[][] matrix = new double[ROWS][VARIABLES];

  /** H, then Δ. */
  private final double[] diagonal = random.doubles(VARIABLES + ROWS, 0.5, 2).toArray();

  private final double[] expected = random.doubles(VARIABLES + ROWS, -1, 1).toArray();

  /** Most entries are near the diagonal, so that the elimination tree branches. */
  DistributedFactorTest() {
    for (int j = 0; j < VARIABLES; j++) {
      for (int k = 0; k < (j < LONG_COLUMNS ? ROWS : 4); k++) {
        int row =
            j < LONG_COLUMNS || random.nextInt(20) == 0
                ? random.nextInt(ROWS)
                : (j * ROWS / VARIABLES + random.nextInt(12)) % ROWS;
        matrix[row][j] = random.nextDouble(-1, 1);
      }
    }
  }

  /** The system times the expected solution, with or without its diagonal. */
  private double[] product(boolean withDiagonal) {
    double[] product = new double[expected.length];
    Arrays.setAll(
        product, e -> withDiagonal ? (e < VARIABLES ? 1 : -1) * diagonal[e] * expected[e] : 0);
    for (int i = 0; i < ROWS; i++) {
      for (int j = 0; j < VARIABLES; j++) {
        product[j] += matrix[i][j] * expected[VARIABLES + i];
        product[VARIABLES + i] += matrix[i][j] * expected[j];
      }
    }
    return product;
  }

  private List<Worker> deal(int count) {
    int[][] homes = PrimitiveArrays.groups(random.ints(VARIABLES, 0, count).toArray(), count);
    int[][] owned = PrimitiveArrays.groups(random.ints(ROWS, 0, count).toArray(), count);
    BiFunction<Integer, Integer, int[]> touched =
        (worker, owner) ->
            IntStream.range(0, worker.equals(owner) ? 0 : owned[owner].length)
                .filter(
                    k ->
                        Arrays.stream(homes[worker]).anyMatch(j -> matrix[owned[owner][k]][j] != 0))
                .toArray();
    List<Worker> workers = new ArrayList<>();
    for (int w = 0; w < count; w++) {
      Worker worker = new Worker();
      worker.variables = homes[w];
      worker.rows = owned[w];
      IntArrayList held = new IntArrayList(owned[w]);
      int[][] exports = new int[count][];
      int[] ghostStart = new int[count + 1];
      ghostStart[0] = held.size();
      for (int other = 0; other < count; other++) {
        exports[other] = touched.apply(other, w);
        held.addElements(
            held.size(), PrimitiveArrays.select(owned[other], touched.apply(w, other)));
        ghostStart[other + 1] = held.size();
      }
      boolean[] kept = new boolean[worker.variables.length];
      IntStream.range(0, kept.length)
          .forEach(
              k -> kept[k] = worker.variables[k] < LONG_COLUMNS || worker.variables[k] % 9 == 0);
      SparseMatrix columns =
          SparseMatrix.of(
              kept.length,
              visitor -> {
                for (int at = 0; at < kept.length * held.size(); at++) {
                  double value =
                      matrix[held.getInt(at % held.size())][worker.variables[at / held.size()]];
                  if (value != 0) {
                    visitor.accept(at / held.size(), at % held.size(), value);
                  }
                }
              });
      worker.columns =
          new KktColumns(
              columns,
              SparseMatrix.empty(kept.length),
              kept,
              new GhostRouting(exports, ghostStart));
      workers.add(worker);
    }
    return workers;
  }

  private static double[] part(double[] vector, Worker worker) {
    return IntStream.concat(
            Arrays.stream(worker.variables), Arrays.stream(worker.rows).map(i -> VARIABLES + i))
        .mapToDouble(e -> vector[e])
        .toArray();
  }

  private void setUp(Worker worker, FactorResources resources, int self) {
    worker.system = new KktSystem(worker.part, worker.analysis.factor(resources, self));
    double[] own = part(diagonal, worker);
    worker.system.setDiagonal(own);
    worker.rightSide = part(product(true), worker);
    worker.solution = new double[own.length];
    worker.image = new double[own.length];
  }

  private FactorCost solve(
      FactorResources resources, FactorAnalysis.Elimination elimination, PivotPolicy pivots) {
    List<Worker> all = deal(resources.workers());
    WorkerGroup<Worker> workers = WorkerGroup.of(new ThreadEngine(2).adopt(all));
    Job<Worker> job = workers.job();
    WorkerValue<KktPart> part = SharedColumns.addTo(job, (worker, mailbox) -> worker.columns);
    job.then((worker, mailbox) -> worker.part = part.take(mailbox));
    job.then(
        (worker, mailbox) -> worker.analysis = new FactorAnalysis(worker.part, Kernels.fastest()));
    FactorCost cost =
        FactorAnalysis.analyse(
            job.select(worker -> worker.analysis),
            elimination,
            new SymbolicFactor.FactorBudget(1e9, 1e15, 1000, 1),
            resources);
    workers.defer((worker, mailbox) -> setUp(worker, resources, mailbox.self()));
    // The second time shows that nothing is left of the first.
    for (int time = 0; time < 2; time++) {
      job =
          workers
              .job()
              .then(
                  (worker, mailbox) ->
                      worker.system.factor().factorLocal(worker.system, pivots, mailbox));
      DistributedFactor.addComplementFactor(
          job.select(worker -> worker.system.factor()), cost, pivots);
      job.then((worker, mailbox) -> worker.system.forward(worker.rightSide, mailbox));
      DistributedFactor.addComplementSolve(
          job.select(worker -> worker.system.factor()), cost.levels());
      job.then(
              (worker, mailbox) ->
                  worker.system.backward(worker.rightSide, worker.solution, worker.image, mailbox))
          .then((worker, mailbox) -> worker.system.sendImage(mailbox))
          .exchange()
          .then((worker, mailbox) -> worker.system.receiveImage(worker.image, mailbox))
          .run();
      for (Worker worker : all) {
        assertArrayEquals(part(expected, worker), worker.solution, 1e-10);
        assertArrayEquals(part(product(false), worker), worker.image, 1e-10);
      }
    }
    return cost;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 64})
  void oneHeapHoldsTheComplementWhole(int workers) {
    FactorCost cost =
        solve(
            new FactorResources(workers, 1, 2, 1e9, 0),
            FactorAnalysis.Elimination.WELL_SEPARATED,
            PivotPolicy.DROP);
    assertThat(cost.complement().owners()).isEqualTo(workers == 1 ? 0 : 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7})
  void longColumnsAreSharedWhereTheirRowsAreOtherwisePrivate(int workers) {
    for (int i = 0; i < ROWS; i++) {
      Arrays.fill(matrix[i], LONG_COLUMNS, VARIABLES, 0);
    }
    FactorCost cost =
        solve(
            new FactorResources(workers, 1, 2, 1e9, 0),
            FactorAnalysis.Elimination.WELL_SEPARATED,
            PivotPolicy.DROP);
    assertThat(cost.complement().rows()).isZero();
    assertThat(cost.complement().variables()).isEqualTo(LONG_COLUMNS);
  }

  @ParameterizedTest
  @CsvSource({"2,2,DROP", "6,3,RESTORE", "8,8,DROP", "40,4,DROP", "8,8,RESTORE"})
  void smallHeapsSplitIt(int workers, int heaps, PivotPolicy pivots) {
    double cramped =
        1.5
            * solve(
                    new FactorResources(workers, 1, 1, 1e9, 0),
                    FactorAnalysis.Elimination.OWN_NODES,
                    pivots)
                .entries();
    FactorCost cost =
        solve(
            new FactorResources(workers, heaps, 1, cramped, 1),
            FactorAnalysis.Elimination.OWN_NODES,
            pivots);
    assertThat(cost.complement().owners()).isGreaterThan(1);
    assertThat(cost.levels()).isGreaterThan(2);
  }

  @ParameterizedTest
  @CsvSource({"16,2,1", "64,16,2"})
  void overlappingTermsAreSummedInATree(int workers, int heaps, int sumLevels) {
    for (int j = LONG_COLUMNS; j < VARIABLES; j++) {
      for (int k = 0; k < 150; k++) {
        matrix[random.nextInt(ROWS)][j] = random.nextDouble(-0.1, 0.1);
      }
    }
    FactorCost cost =
        solve(
            new FactorResources(workers, heaps, 1, 1e9, 0),
            FactorAnalysis.Elimination.OWN_NODES,
            PivotPolicy.DROP);
    assertThat(cost.sumLevels()).isEqualTo(sumLevels);
  }
}
