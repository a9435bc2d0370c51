package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.dualsplit.internal.io.mps.RandomEntry.EntryKind;
import org.dualsplit.internal.io.mps.RandomEntry.Realisation;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Reads the stochastic file of an SMPS problem: independent blocks of entries, or a list of
 * scenarios.
 */
public final class StochasticFileParser {
  private static final Set<String> SECTIONS =
      Set.of(
          "STOCH",
          "NAME",
          "INDEP",
          "BLOCKS",
          "SCENARIOS",
          "NODES",
          "DISTRIB",
          "CHANCE",
          "ICC",
          "SIMPLE",
          "ROBUST",
          "PLINQUAD");

  /** Probabilities whose sum is further from 1 were probably not rounded, but mistaken. */
  private static final double SUM_TOLERANCE = 1e-3;

  /** Entries that are drawn together, and are known from {@code stage} on. */
  static final class RandomBlock {
    final List<Realisation> realisations = new ArrayList<>();
    final long line;
    int stage = Integer.MAX_VALUE;

    RandomBlock(long line) {
      this.line = line;
    }
  }

  /** A path through the tree, which leaves that of its parent at {@code stage}. */
  record ListedScenario(
      String name, @Nullable ListedScenario parent, int stage, Realisation data) {}

  private final SmpsPeriods periods;
  private final MpsParser.Tables core;
  private final Map<Object, RandomBlock> blocks = new LinkedHashMap<>();
  private final Map<String, ListedScenario> scenarios = new LinkedHashMap<>();
  private final Map<RandomEntry, RandomBlock> blockOf = new HashMap<>();
  private final Map<List<String>, Double> coreValues = new HashMap<>();
  private String section = "";
  private String operation = "REPLACE";
  private @Nullable RandomBlock block;
  private @Nullable Realisation realisation;

  private StochasticFileParser(SmpsPeriods periods, MpsParser.Tables core) {
    this.periods = periods;
    this.core = core;
  }

  /**
   * Null where a fault was reported. With {@code samples} above 0, that many scenarios are drawn.
   */
  public static @Nullable SmpsTree parse(
      InputStream in,
      MpsParser.Tables core,
      SmpsPeriods periods,
      int samples,
      int seed,
      FaultReporter reporter)
      throws IOException {
    StochasticFileParser parser = new StochasticFileParser(periods, core);
    SmpsLines.read(
        in,
        core.outline().fixed(),
        SECTIONS,
        reporter,
        (line, words) -> parser.startSection(words),
        parser::readData);
    if (reporter.hasFaults()) {
      return null;
    }
    List<RandomBlock> blocks = List.copyOf(parser.blocks.values());
    List<ListedScenario> scenarios = List.copyOf(parser.scenarios.values());
    blocks.forEach(each -> warnOfSum(each.realisations.stream(), each.line, reporter));
    if (!scenarios.isEmpty()) {
      warnOfSum(scenarios.stream().map(ListedScenario::data), 0, reporter);
    }
    try {
      return SmpsTree.of(periods.names, blocks, scenarios, samples, seed);
    } catch (BadInputException e) {
      reporter.fault(0, String.valueOf(e.getMessage()));
      return null;
    }
  }

  private static void warnOfSum(Stream<Realisation> outcomes, long line, FaultReporter reporter) {
    double sum = outcomes.mapToDouble(Realisation::probability).sum();
    if (Math.abs(sum - 1) > SUM_TOLERANCE) {
      reporter.warn(
          line,
          "the probabilities sum to "
              + InputError.formatNumber(sum)
              + "; they are taken as written");
    }
  }

  private void startSection(List<String> words) {
    section = words.get(0);
    realisation = null;
    if (section.equals("STOCH") || section.equals("NAME")) {
      return;
    }
    operation =
        words.stream().filter(word -> word.matches("ADD|MULTIPLY")).findFirst().orElse("REPLACE");
    SmpsLines.require(
        section.matches("INDEP|BLOCKS|SCENARIOS")
            && words.stream()
                .skip(1)
                .allMatch(word -> word.matches("DISCRETE|REPLACE|ADD|MULTIPLY")),
        "section "
            + FaultReporter.quote(String.join(" ", words))
            + " is not supported: only discrete INDEP, BLOCKS and SCENARIOS are read");
    SmpsLines.require(
        section.equals("SCENARIOS") ? blocks.isEmpty() : scenarios.isEmpty(),
        "SCENARIOS cannot be mixed with INDEP or BLOCKS");
  }

  private void readData(long line, List<String> fields) {
    boolean isEntry =
        fields.size() > 1
            && periods.ofColumn.containsKey(fields.get(0))
            && periods.ofRow.containsKey(fields.get(1));
    if (section.equals("INDEP")) {
      readIndependent(line, fields);
    } else if (section.equals("BLOCKS") && !isEntry && fields.get(0).equalsIgnoreCase("BL")) {
      startBlock(line, fields);
    } else if (section.equals("SCENARIOS") && !isEntry && fields.get(0).equalsIgnoreCase("SC")) {
      startScenario(fields);
    } else {
      SmpsLines.require(
          realisation != null,
          "an entry must follow INDEP, or a line BL of BLOCKS, or a line SC of SCENARIOS");
      SmpsLines.require(
          isBound(fields) ? fields.size() == 4 : fields.size() == 3 || fields.size() == 5,
          "an entry needs a column, then one or two rows, each with a value");
      for (int at = isBound(fields) ? 3 : 2; at < fields.size(); at += 2) {
        set(entries(fields, at), fields.get(at));
      }
    }
  }

  private void readIndependent(long line, List<String> fields) {
    int at = isBound(fields) ? 3 : 2;
    SmpsLines.require(
        fields.size() == at + 2 || fields.size() == at + 3,
        "a line of INDEP needs a column, a row, a value, perhaps a period, and a probability");
    List<RandomEntry> entries = entries(fields, at);
    startRealisation(
        fields.subList(0, at),
        line,
        fields.size() == at + 3 ? fields.get(at + 1) : null,
        fields.get(fields.size() - 1));
    set(entries, fields.get(at));
  }

  private void startBlock(long line, List<String> fields) {
    SmpsLines.require(
        fields.size() == 3 || fields.size() == 4,
        "a line BL needs the block's name, its period and a probability");
    startRealisation(
        fields.get(1),
        line,
        fields.size() == 4 ? fields.get(2) : null,
        fields.get(fields.size() - 1));
  }

  /** A block's later realisations list only what differs from its first. */
  private void startRealisation(
      Object name, long line, @Nullable String period, String probability) {
    RandomBlock own = blocks.computeIfAbsent(name, unused -> new RandomBlock(line));
    int stage = period == null ? 0 : periods.stageOf(period);
    // Nothing random is known in the first period, so such a date says nothing.
    own.stage = stage > 0 ? Math.min(own.stage, stage) : own.stage;
    realisation =
        new Realisation(
            probability(probability),
            new LinkedHashMap<>(
                own.realisations.isEmpty() ? Map.of() : own.realisations.get(0).values()));
    own.realisations.add(realisation);
    block = own;
  }

  private void startScenario(List<String> fields) {
    SmpsLines.require(
        fields.size() == 5,
        "a line SC needs the scenario's name, its parent, a probability and a period");
    String name = fields.get(1);
    ListedScenario parent = scenarios.get(fields.get(2));
    SmpsLines.require(
        parent != null || fields.get(2).matches("(?i)'?ROOT'?"),
        "the parent "
            + FaultReporter.quote(fields.get(2))
            + " is neither ROOT nor an earlier scenario");
    SmpsLines.require(
        !scenarios.containsKey(name), "scenario " + FaultReporter.quote(name) + " is repeated");
    int stage = periods.stageOf(fields.get(4));
    realisation =
        new Realisation(
            probability(fields.get(3)),
            new LinkedHashMap<>(parent == null ? Map.of() : parent.data.values()));
    scenarios.put(name, new ListedScenario(name, parent, Math.max(1, stage), realisation));
    block = null;
  }

  private static double probability(String field) {
    double probability = MpsParser.number(field);
    SmpsLines.require(
        probability >= 0 && probability <= 1 + SUM_TOLERANCE,
        "the probability " + FaultReporter.quote(field) + " is not from 0 to 1");
    return probability;
  }

  private boolean isBound(List<String> fields) {
    return fields.size() > 3
        && fields.get(0).matches("(?i)UP|LO|FX")
        && periods.ofColumn.containsKey(fields.get(2))
        && !(periods.ofColumn.containsKey(fields.get(0))
            && periods.ofRow.containsKey(fields.get(1)));
  }

  /**
   * What the value at {@code at} stands for: nothing in a free row, and two entries for a fixed
   * bound.
   */
  private List<RandomEntry> entries(List<String> fields, int at) {
    String first = fields.get(0);
    String name = fields.get(at - 1);
    if (isBound(fields)) {
      List<EntryKind> kinds =
          first.equalsIgnoreCase("FX")
              ? List.of(EntryKind.LOWER, EntryKind.UPPER)
              : List.of(first.equalsIgnoreCase("UP") ? EntryKind.UPPER : EntryKind.LOWER);
      return kinds.stream()
          .map(kind -> new RandomEntry(kind, "", name, periods.ofColumn.getOrDefault(name, 0)))
          .toList();
    }
    CoreOutline outline = core.outline();
    CoreOutline.CoreRow row = outline.rows().get(name);
    if (row == null) {
      throw new BadInputException("row " + FaultReporter.quote(name) + " is not in the core file");
    }
    Integer ofColumn = periods.ofColumn.get(first);
    if (name.equals(outline.objective())) {
      if (ofColumn == null) {
        throw new BadInputException(
            FaultReporter.quote(first)
                + " is not a column, and the objective's constant cannot be random");
      }
      return List.of(new RandomEntry(EntryKind.COST, "", first, ofColumn));
    }
    if (row.type() == 'N') {
      return List.of();
    }
    int stage = periods.ofRow.getOrDefault(name, 0);
    if (ofColumn != null) {
      periods.requireKnownBy(name, first);
      return List.of(new RandomEntry(EntryKind.COEFFICIENT, name, first, stage));
    }
    boolean isSide =
        outline.sideSet().isEmpty()
            || first.equalsIgnoreCase(outline.sideSet())
            || first.matches("(?i)RHS.*|RIGHT");
    boolean isRange = first.equals(outline.rangeSet()) && !first.equals(outline.sideSet());
    SmpsLines.require(
        isSide || isRange,
        FaultReporter.quote(first) + " is neither a column nor the right side of the core file");
    return List.of(new RandomEntry(isRange ? EntryKind.RANGE : EntryKind.SIDE, name, "", stage));
  }

  private void set(List<RandomEntry> entries, String field) {
    double given = MpsParser.number(field);
    for (RandomEntry entry : entries) {
      double value =
          operation.equals("ADD")
              ? coreValue(entry) + given
              : operation.equals("MULTIPLY") ? coreValue(entry) * given : given;
      SmpsLines.require(
          Double.isFinite(value)
              || (!Double.isNaN(value) && entry.kind().compareTo(EntryKind.COST) > 0),
          FaultReporter.quote(field) + " does not give a finite value");
      Objects.requireNonNull(realisation).values().put(entry, value);
      RandomBlock own = block;
      if (own != null) {
        SmpsLines.require(
            blockOf.computeIfAbsent(entry, unused -> own) == own,
            "this entry is in two blocks, or is also independent");
        own.stage = Math.min(own.stage, entry.stage());
      }
    }
  }

  private double coreValue(RandomEntry entry) {
    if (entry.column().isEmpty()) {
      CoreOutline.CoreRow row = Objects.requireNonNull(core.outline().rows().get(entry.row()));
      double value = entry.kind() == EntryKind.SIDE ? row.side() : row.range();
      return Double.isNaN(value) ? 0 : value;
    }
    if (coreValues.isEmpty()) {
      core.batches().forEach(this::noteCoreValues);
    }
    return coreValues.getOrDefault(List.of(entry.kind().name(), entry.row(), entry.column()), 0.0);
  }

  private void noteCoreValues(RowBatch batch) {
    for (int row = 0; row < batch.size(); row++) {
      String name = batch.text(Column.NAME, row);
      if (batch.table() == Table.COEFFICIENTS) {
        coreValues.put(
            List.of(
                "COEFFICIENT",
                batch.text(Column.CONSTRAINT, row),
                batch.text(Column.VARIABLE, row)),
            batch.number(Column.VALUE, row, 0));
      } else if (batch.table() == Table.VARIABLES) {
        coreValues.put(
            List.of("COST", "", name),
            (core.maximises() ? -1 : 1) * batch.number(Column.LINEAR, row, 0));
        coreValues.put(List.of("LOWER", "", name), batch.number(Column.LOWER, row, 0));
        coreValues.put(List.of("UPPER", "", name), batch.number(Column.UPPER, row, 0));
      }
    }
  }
}
