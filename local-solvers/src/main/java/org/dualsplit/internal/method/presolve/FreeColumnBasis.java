package org.dualsplit.internal.method.presolve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.method.presolve.FreeColumns.FreeColumn;
import org.dualsplit.internal.method.presolve.FreeColumns.Member;
import org.dualsplit.internal.problem.IdentifiedEntries;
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

  private record Replacement(FreeColumn column, BackSubstitution recovery) {}

  private record SharedValues(HashMap<Member, Double> byMember) implements Serializable {}

  /** A variable's x is its row of R⁻¹ times the u of the members. */
  private record BackSubstitution(Member member, List<Member> members, double[] inverseRow)
      implements Serializable {}

  private final List<BackSubstitution> recoveries = new ArrayList<>();
  private final HashMap<Integer, Double> recovered = new HashMap<>();

  /** True for a variable that could belong to a group. */
  public static boolean isCandidate(ScaledProblem problem, int j) {
    return problem.isFree(j)
        && (problem.columns.length(j) >= MIN_LENGTH || problem.routes.isSplit(problem.columns, j));
  }

  /** Rewrites the columns and costs of the workers' problems. Their patterns stay. */
  public static void apply(WorkerGroup<ScaledProblemBuilder> workers) {
    FreeColumns free = new FreeColumns(workers, MAX_COLUMNS);
    Map<FreeColumns.Pattern, List<Member>> groups = free.byPattern();
    groups
        .entrySet()
        .removeIf(
            group ->
                group.getValue().size() < 2
                    || group.getValue().size() > MAX_COLUMNS
                    || (long) group.getValue().size() * group.getKey().length() > MAX_COEFFICIENTS);
    List<Member> all = groups.values().stream().flatMap(List::stream).toList();
    if (all.isEmpty()) {
      return;
    }
    Map<Member, FreeColumn> columns = free.read(all);
    List<Replacement> replacements =
        groups.values().stream()
            .flatMap(group -> orthogonalise(group.stream().map(columns::get).toList()).stream())
            .toList();
    free.write(replacements.stream().map(Replacement::column).toList());
    List<BackSubstitution> recoveries = replacements.stream().map(Replacement::recovery).toList();
    workers.defer(
        (builder, mailbox) ->
            recoveries.stream()
                .filter(each -> each.member.worker() == mailbox.self())
                .forEach(builder.problem().freeColumns.recoveries::add));
  }

  private static List<Replacement> orthogonalise(List<FreeColumn> group) {
    long[] ids = group.get(0).entries().rows();
    int rows = ids.length;
    DMatrixRMaj matrix = new DMatrixRMaj(rows, group.size());
    Arrays.setAll(
        matrix.data, at -> group.get(at % group.size()).entries().values()[at / group.size()]);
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
          sum.addProduct(
              i < rows ? basis.get(c).entries().values()[i] : basis.get(c).cost(),
              inverse.get(c, k));
        }
        numbers[i] = sum.value();
      }
      replacements.add(
          new Replacement(
              new FreeColumn(
                  members.get(k),
                  new IdentifiedEntries(ids, Arrays.copyOf(numbers, rows)),
                  numbers[rows]),
              new BackSubstitution(
                  members.get(k), members, CommonOps_DDRM.extractRow(inverse, k, null).data)));
    }
    return replacements;
  }

  private SharedValues own(double[] values) {
    SharedValues own = new SharedValues(new HashMap<>());
    recoveries.forEach(each -> own.byMember.put(each.member, values[each.member.variable()]));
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
      recovered.put(each.member.variable(), sum.value());
    }
  }

  /** The x of each variable that was replaced, as last received. */
  Map<Integer, Double> recovered() {
    return recovered;
  }
}
