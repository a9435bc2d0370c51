package org.dualsplit.internal.method.presolve;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.IdentifiedEntries;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Reads and rewrites whole free columns of the workers' {@link ScaledProblem}s from the driver,
 * wherever their {@link ColumnPieces} are.
 */
final class FreeColumns {
  record Member(int worker, int variable) implements Serializable {}

  /** Columns with equal patterns have the same rows, unless two sums of hashes collide. */
  record Pattern(int length, long hash) implements Serializable {
    /** Over the rows that are no proxies. */
    static Pattern of(IdentifiedEntries entries) {
      long[] rows = Arrays.stream(entries.rows()).filter(row -> row >= 0).toArray();
      return new Pattern(
          rows.length, Arrays.stream(rows).map(row -> HashCommon.murmurHash3(1 + row)).sum());
    }

    Pattern plus(Pattern other) {
      return new Pattern(length + other.length, hash + other.hash);
    }
  }

  /** A column with its coefficients by ascending problem-wide rows. */
  record FreeColumn(Member member, IdentifiedEntries entries, double cost)
      implements Serializable {}

  /** A column as its home has it: the pattern of its rows there, and the ids of its pieces. */
  private record Candidate(Member member, Pattern pattern, long[] pieces) implements Serializable {}

  private record HeldColumns(List<FreeColumn> columns, Map<Long, IdentifiedEntries> pieces)
      implements Serializable {}

  private final WorkerGroup<ScaledProblemBuilder> workers;
  private final Map<Member, Candidate> candidates = new LinkedHashMap<>();

  /** Finds the longest columns that could belong to a group, up to so many on each worker. */
  FreeColumns(WorkerGroup<ScaledProblemBuilder> workers, int most) {
    this.workers = workers;
    workers
        .job()
        .report((builder, mailbox) -> longest(builder, most, mailbox.self()))
        .forEach(some -> some.forEach(candidate -> candidates.put(candidate.member, candidate)));
  }

  private static List<Candidate> longest(ScaledProblemBuilder builder, int most, int self) {
    ScaledProblem problem = builder.problem();
    return IntStream.range(0, problem.variables)
        .filter(j -> FreeColumnBasis.isCandidate(problem, j))
        .boxed()
        .sorted(
            Comparator.comparingInt(
                j ->
                    problem.routes.isSplit(problem.columns, j)
                        ? Integer.MIN_VALUE
                        : -problem.columns.length(j)))
        .limit(most)
        .map(
            j -> {
              IdentifiedEntries entries = entriesOf(builder, j, self);
              return new Candidate(
                  new Member(self, j),
                  Pattern.of(entries),
                  Arrays.stream(entries.rows()).filter(row -> row < 0).toArray());
            })
        .toList();
  }

  private static IdentifiedEntries entriesOf(ScaledProblemBuilder builder, int variable, int self) {
    return IdentifiedEntries.of(
        builder.problem().columns, variable, row -> builder.rowId(row, self));
  }

  private static Map<Long, IdentifiedEntries> piecesOf(
      ScaledProblemBuilder builder, Map<Long, Member> wanted, int self) {
    return IdentifiedEntries.ofPieces(
        builder.problem().routes.pieces(),
        self,
        wanted::containsKey,
        row -> builder.rowId(row, self));
  }

  private Map<Long, Member> memberOfPiece(Collection<Member> members) {
    Map<Long, Member> byId = new HashMap<>();
    members.forEach(
        member ->
            Arrays.stream(Objects.requireNonNull(candidates.get(member)).pieces)
                .forEach(id -> byId.put(id, member)));
    return byId;
  }

  /** The columns that were found, by the rows that they have. */
  Map<Pattern, List<Member>> byPattern() {
    Map<Member, Pattern> patterns = new LinkedHashMap<>();
    candidates.forEach((member, candidate) -> patterns.put(member, candidate.pattern));
    Map<Long, Member> wanted = memberOfPiece(candidates.keySet());
    if (!wanted.isEmpty()) {
      workers
          .job()
          .report(
              (builder, mailbox) -> {
                HashMap<Member, Pattern> ofPieces = new HashMap<>();
                piecesOf(builder, wanted, mailbox.self())
                    .forEach(
                        (id, piece) ->
                            ofPieces.merge(
                                Objects.requireNonNull(wanted.get(id)),
                                Pattern.of(piece),
                                Pattern::plus));
                return ofPieces;
              })
          .forEach(
              some ->
                  some.forEach(
                      (member, pattern) -> patterns.merge(member, pattern, Pattern::plus)));
    }
    Map<Pattern, List<Member>> groups = new LinkedHashMap<>();
    patterns.forEach(
        (member, pattern) ->
            groups.computeIfAbsent(pattern, unused -> new ArrayList<>()).add(member));
    return groups;
  }

  Map<Member, FreeColumn> read(List<Member> members) {
    Map<Long, Member> wanted = memberOfPiece(members);
    List<HeldColumns> parts =
        workers
            .job()
            .report(
                (builder, mailbox) ->
                    new HeldColumns(
                        members.stream()
                            .filter(member -> member.worker == mailbox.self())
                            .map(
                                member ->
                                    new FreeColumn(
                                        member,
                                        entriesOf(builder, member.variable, member.worker),
                                        builder.problem().linear[member.variable]))
                            .toList(),
                        piecesOf(builder, wanted, mailbox.self())));
    Map<Long, IdentifiedEntries> pieces = new HashMap<>();
    parts.forEach(part -> pieces.putAll(part.pieces));
    Map<Member, FreeColumn> whole = new HashMap<>();
    parts.forEach(
        part ->
            part.columns.forEach(
                column ->
                    whole.put(
                        column.member,
                        new FreeColumn(
                            column.member, column.entries.joined(pieces), column.cost))));
    return whole;
  }

  /** Gives some columns new coefficients in the same rows, and new costs. */
  void write(List<FreeColumn> columns) {
    Map<Member, FreeColumn> byMember = new HashMap<>();
    columns.forEach(column -> byMember.put(column.member, column));
    Map<Long, Member> wanted = memberOfPiece(byMember.keySet());
    workers.defer(
        (builder, mailbox) -> {
          ScaledProblem problem = builder.problem();
          for (FreeColumn column : byMember.values()) {
            if (column.member.worker == mailbox.self()) {
              overwrite(
                  builder, problem.columns, column.member.variable, column.entries, mailbox.self());
              problem.linear[column.member.variable] = column.cost;
            }
          }
          ColumnPieces pieces = problem.routes.pieces();
          for (int piece = 0; piece < pieces.count(); piece++) {
            FreeColumn column = byMember.get(wanted.get(pieces.idOfPiece(piece, mailbox.self())));
            if (column != null) {
              overwrite(builder, pieces.columns(), piece, column.entries, mailbox.self());
            }
          }
        });
  }

  /** Pieces take the coefficients as they are, so a proxy gets 1. */
  private static void overwrite(
      ScaledProblemBuilder builder,
      SparseMatrix matrix,
      int line,
      IdentifiedEntries whole,
      int self) {
    for (int e = matrix.start()[line]; e < matrix.start()[line + 1]; e++) {
      long row = builder.rowId(matrix.index()[e], self);
      matrix.value()[e] = row < 0 ? 1 : whole.values()[Arrays.binarySearch(whole.rows(), row)];
    }
  }
}
