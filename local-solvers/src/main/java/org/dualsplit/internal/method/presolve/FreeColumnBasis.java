package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRPDecomposition_F64;

/**
 * Replaces nearly collinear free columns, such as the powers of a polynomial fit, by an orthonormal
 * basis. A Newton system holds the square of their condition number, which a double cannot. Free
 * variables with linear costs and the same rows form a group, on whichever workers they are. With A
 * = Q R, the method solves for u = R x, and this class turns u back into x.
 */
public final class FreeColumnBasis implements Serializable {
  private static final long serialVersionUID = 1;

  /** Under this condition number, whose square leaves half the digits, a group is left alone. */
  private static final double MAX_CONDITION = 1e4;

  /** Past this one, a column depends on the others but for rounding, and stays as it is. */
  private static final double DEPENDENT = 1e13;

  /** The driver factors each group, so a worker offers only its longest columns, to these sizes. */
  private static final int MAX_COLUMNS = 100;

  private static final int MAX_COEFFICIENTS = 4_000_000;

  /** Shorter columns are not worth a search. */
  private static final int MIN_LENGTH = 4;

  private record Member(int worker, int variable) implements Serializable {}

  /** Columns with equal patterns have the same rows, unless two sums of hashes collide. */
  private record Pattern(int length, long hash) implements Serializable {}

  private record Candidate(Member member, Pattern pattern) implements Serializable {}

  /** The coefficients, in the order of their rows' problem-wide numbers, and then the cost. */
  private record FreeColumn(Member member, double[] numbers) implements Serializable {}

  /** A variable's x is its row of R⁻¹ times the u of the members. */
  private record Replacement(FreeColumn column, List<Member> members, double[] inverseRow)
      implements Serializable {}

  private record SharedValues(HashMap<Member, Double> byMember) implements Serializable {}

  private record BackSubstitution(Member member, List<Member> members, double[] inverseRow)
      implements Serializable {}

  private final List<BackSubstitution> recoveries = new ArrayList<>();
  private final HashMap<Integer, Double> recovered = new HashMap<>();

  /** True for a variable that could belong to a group. */
  public static boolean isCandidate(ScaledProblem problem, int j) {
    return problem.isFree(j) && problem.columns.length(j) >= MIN_LENGTH;
  }

  /** Rewrites the columns and costs of the workers' problems. Their patterns stay. */
  public static void apply(WorkerGroup<ScaledProblemBuilder> workers) {
    Map<Pattern, List<Member>> groups =
        workers.job().report((builder, mailbox) -> candidates(builder, mailbox.self())).stream()
            .flatMap(List::stream)
            .collect(
                Collectors.groupingBy(
                    Candidate::pattern,
                    LinkedHashMap::new,
                    Collectors.mapping(Candidate::member, Collectors.toList())));
    groups
        .entrySet()
        .removeIf(
            group ->
                group.getValue().size() < 2
                    || group.getValue().size() > MAX_COLUMNS
                    || (long) group.getValue().size() * group.getKey().length > MAX_COEFFICIENTS);
    List<Member> all = groups.values().stream().flatMap(List::stream).toList();
    if (all.isEmpty()) {
      return;
    }
    Map<Member, FreeColumn> columns = new HashMap<>();
    workers
        .job()
        .report(
            (builder, mailbox) ->
                all.stream()
                    .filter(member -> member.worker == mailbox.self())
                    .map(member -> read(builder, member))
                    .toList())
        .forEach(some -> some.forEach(column -> columns.put(column.member, column)));
    List<Replacement> replacements =
        groups.values().stream()
            .flatMap(group -> orthogonalise(group.stream().map(columns::get).toList()).stream())
            .toList();
    workers.defer(
        (builder, mailbox) ->
            replacements.stream()
                .filter(replacement -> replacement.column.member.worker == mailbox.self())
                .forEach(replacement -> replace(builder, replacement)));
  }

  private static List<Candidate> candidates(ScaledProblemBuilder builder, int self) {
    ScaledProblem problem = builder.problem();
    SparseMatrix columns = problem.columns;
    return IntStream.range(0, problem.variables)
        .filter(j -> isCandidate(problem, j))
        .boxed()
        .sorted(Comparator.comparingInt(j -> -columns.length(j)))
        .limit(MAX_COLUMNS)
        .map(
            j -> {
              long hash =
                  IntStream.range(columns.start()[j], columns.start()[j + 1])
                      .mapToLong(e -> HashCommon.murmurHash3(1 + builder.rowId(columns.index()[e])))
                      .sum();
              return new Candidate(new Member(self, j), new Pattern(columns.length(j), hash));
            })
        .toList();
  }

  /** A column's entries, in the order of their rows' problem-wide numbers. */
  private static int[] entriesInOrder(ScaledProblemBuilder builder, int j) {
    SparseMatrix columns = builder.problem().columns;
    int[] entries = IntStream.range(columns.start()[j], columns.start()[j + 1]).toArray();
    IntArrays.quickSort(
        entries,
        (a, b) ->
            Long.compare(builder.rowId(columns.index()[a]), builder.rowId(columns.index()[b])));
    return entries;
  }

  private static FreeColumn read(ScaledProblemBuilder builder, Member member) {
    ScaledProblem problem = builder.problem();
    int[] entries = entriesInOrder(builder, member.variable);
    double[] numbers = new double[entries.length + 1];
    Arrays.setAll(
        numbers,
        i ->
            i < entries.length
                ? problem.columns.value()[entries[i]]
                : problem.linear[member.variable]);
    return new FreeColumn(member, numbers);
  }

  private static List<Replacement> orthogonalise(List<FreeColumn> group) {
    int rows = group.get(0).numbers.length - 1;
    DMatrixRMaj matrix = new DMatrixRMaj(rows, group.size());
    Arrays.setAll(matrix.data, at -> group.get(at % group.size()).numbers[at / group.size()]);
    QRPDecomposition_F64<DMatrixRMaj> qr = DecompositionFactory_DDRM.qrp(rows, group.size());
    if (!qr.decompose(matrix)) {
      return List.of();
    }
    DMatrixRMaj r = qr.getR(null, true);
    int rank =
        (int)
            IntStream.range(0, qr.getRank())
                .takeWhile(k -> Math.abs(r.get(0, 0) / r.get(k, k)) < DEPENDENT)
                .count();
    if (rank < 2 || Math.abs(r.get(0, 0) / r.get(rank - 1, rank - 1)) < MAX_CONDITION) {
      return List.of();
    }
    DMatrixRMaj inverse = CommonOps_DDRM.extract(r, 0, rank, 0, rank);
    CommonOps_DDRM.invert(inverse);
    List<FreeColumn> basis =
        Arrays.stream(qr.getColPivots(), 0, rank).mapToObj(group::get).toList();
    List<Member> members = basis.stream().map(FreeColumn::member).toList();
    List<Replacement> replacements = new ArrayList<>();
    for (int k = 0; k < rank; k++) {
      // Q is taken as A R⁻¹, summed without rounding, so that Q u is A x whatever R's own errors.
      double[] numbers = new double[rows + 1];
      for (int i = 0; i <= rows; i++) {
        CompensatedSum sum = new CompensatedSum();
        for (int c = 0; c < rank; c++) {
          sum.addProduct(basis.get(c).numbers[i], inverse.get(c, k));
        }
        numbers[i] = sum.value();
      }
      replacements.add(
          new Replacement(
              new FreeColumn(members.get(k), numbers),
              members,
              CommonOps_DDRM.extractRow(inverse, k, null).data));
    }
    return replacements;
  }

  private static void replace(ScaledProblemBuilder builder, Replacement replacement) {
    ScaledProblem problem = builder.problem();
    FreeColumn column = replacement.column;
    int[] entries = entriesInOrder(builder, column.member.variable);
    for (int i = 0; i < entries.length; i++) {
      problem.columns.value()[entries[i]] = column.numbers[i];
    }
    problem.linear[column.member.variable] = column.numbers[entries.length];
    problem.freeColumns.recoveries.add(
        new BackSubstitution(column.member, replacement.members, replacement.inverseRow));
  }

  private SharedValues own(double[] values) {
    SharedValues own = new SharedValues(new HashMap<>());
    recoveries.forEach(each -> own.byMember.put(each.member, values[each.member.variable]));
    return own;
  }

  /** Sends this worker's u to the other workers of its groups. */
  public void send(double[] values, Mailbox mailbox) {
    recoveries.stream()
        .flatMapToInt(each -> each.members.stream().mapToInt(Member::worker))
        .distinct()
        .filter(worker -> worker != mailbox.self())
        .forEach(worker -> mailbox.send(worker, own(values)));
  }

  /** Finds this worker's x, after the exchange. */
  public void receive(double[] values, Mailbox mailbox) {
    if (recoveries.isEmpty()) {
      return;
    }
    Map<Member, Double> all = own(values).byMember;
    mailbox.received(SharedValues.class).forEach(some -> all.putAll(some.byMember));
    for (BackSubstitution each : recoveries) {
      CompensatedSum sum = new CompensatedSum();
      for (int k = 0; k < each.inverseRow.length; k++) {
        sum.addProduct(each.inverseRow[k], Objects.requireNonNull(all.get(each.members.get(k))));
      }
      recovered.put(each.member.variable, sum.value());
    }
  }

  /** The x of each variable that was replaced, as last received. */
  Map<Integer, Double> recovered() {
    return recovered;
  }
}
