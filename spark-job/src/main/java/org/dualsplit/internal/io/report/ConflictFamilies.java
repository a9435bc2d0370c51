package org.dualsplit.internal.io.report;

import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualsplit.internal.io.report.ReportHighlights.ConflictingBound;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ProblemSummary;

/**
 * A conflict, counted by family of names, kind and side. Each worker counts its own bounds, and the
 * driver merges the counts. Only the largest families are kept, so the size is bounded.
 *
 * @param bounds how many take part in all
 * @param families the largest first
 */
public record ConflictFamilies(int scenario, long bounds, List<Family> families)
    implements Serializable {
  static final ConflictFamilies NONE = new ConflictFamilies(Integer.MAX_VALUE, 0, List.of());

  /** A conflict of up to so many bounds is short enough to read without a summary. */
  public static final int FEW_BOUNDS = 8;

  private static final int MAX_KEPT = 200;
  private static final int MAX_SHOWN = 20;

  private static final Pattern INDEX = Pattern.compile("(?s)(?<=.)[\\[({#].*");
  private static final Pattern NUMBER = Pattern.compile("[0-9]++(?:[-_.,: ]++[0-9]++)*+");
  private static final Pattern TAIL = Pattern.compile("(?<![-_.,: *])[-_.,: *]++$");

  /**
   * The bounds of one family that have one kind and side.
   *
   * @param firstStep with {@code lastStep}, the steps that they span in a control problem
   * @param example the one that need move least
   */
  public record Family(
      String name, long bounds, int firstStep, int lastStep, ConflictingBound example)
      implements Serializable {
    private List<String> key() {
      return List.of(name, example.kind(), example.side());
    }

    private Family plus(Family other) {
      return new Family(
          name,
          bounds + other.bounds,
          Math.min(firstStep, other.firstStep),
          Math.max(lastStep, other.lastStep),
          BinaryOperator.minBy(
                  Comparator.comparingDouble(ConflictingBound::change)
                      .thenComparing(ConflictingBound::name))
              .apply(example, other.example));
    }

    /** Such as "3" or "3 to 17". */
    public String steps() {
      return firstStep + (lastStep > firstStep ? " to " + lastStep : "");
    }
  }

  static ConflictFamilies of(ProblemSummary summary, LocalProblem problem, LocalSolution answer) {
    return collect(
        answer.scenario(),
        answer.conflicts().size(),
        answer.conflicts().stream().map(each -> single(summary, problem, answer.scenario(), each)));
  }

  private static Family single(
      ProblemSummary summary, LocalProblem problem, int scenario, Conflict conflict) {
    return new Family(
        ReportHighlights.label(familyOf(conflict.name(problem)), conflict.role(problem)),
        1,
        conflict.step(problem),
        conflict.step(problem),
        ConflictingBound.of(summary, problem, scenario, conflict));
  }

  /**
   * A name without its indices. It ends before a bracket or #, numbers at its end are dropped, and
   * others become *.
   */
  static String familyOf(String name) {
    String stem = NUMBER.matcher(INDEX.matcher(name).replaceFirst("")).replaceAll("*");
    String family = TAIL.matcher(stem).replaceFirst("");
    return family.isEmpty() ? "*" : family;
  }

  /** Of two scenarios, the first is kept. */
  ConflictFamilies merge(ConflictFamilies other) {
    if (scenario != other.scenario) {
      return scenario < other.scenario ? this : other;
    }
    return collect(
        scenario, bounds + other.bounds, Stream.concat(families.stream(), other.families.stream()));
  }

  private static ConflictFamilies collect(int scenario, long bounds, Stream<Family> parts) {
    Map<List<String>, Family> byKey = new HashMap<>();
    parts.forEach(part -> byKey.merge(part.key(), part, Family::plus));
    return new ConflictFamilies(
        scenario,
        bounds,
        byKey.values().stream()
            .sorted(
                Comparator.comparingLong((Family family) -> -family.bounds)
                    .thenComparing(Family::name)
                    .thenComparing(family -> family.example.kind())
                    .thenComparing(family -> family.example.side()))
            .limit(MAX_KEPT)
            .toList());
  }

  /** The families to show: none if the conflict is small. */
  public List<Family> shown() {
    return families.stream().limit(bounds > FEW_BOUNDS ? MAX_SHOWN : 0).toList();
  }

  /** How many bounds are not counted in the families shown. */
  public long others() {
    return bounds - total(shown());
  }

  /** A family's count as text. Once families have been dropped, it may miss some bounds. */
  public String count(Family family) {
    return String.format(
        Locale.ROOT, total(families) < bounds ? "at least %,d" : "%,d", family.bounds);
  }

  private static long total(List<Family> some) {
    return some.stream().mapToLong(Family::bounds).sum();
  }
}
