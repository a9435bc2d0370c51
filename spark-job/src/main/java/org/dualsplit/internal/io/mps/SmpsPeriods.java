package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.table.BadInputException;

/** The time file of an SMPS problem: the stage of each row and column, counted from 0. */
public final class SmpsPeriods implements Serializable {
  private static final long serialVersionUID = 1;

  final CoreOutline core;
  final List<String> names = new ArrayList<>();
  final Map<String, Integer> ofColumn = new HashMap<>();
  final Map<String, Integer> ofRow = new HashMap<>();
  private String section = "";
  private boolean isExplicit;

  private SmpsPeriods(CoreOutline core) {
    this.core = core;
  }

  /** The result is of no use if any fault was reported. */
  public static SmpsPeriods parse(InputStream in, CoreOutline core, FaultReporter reporter)
      throws IOException {
    SmpsPeriods periods = new SmpsPeriods(core);
    Set<String> columns = new HashSet<>(core.columns());
    SmpsLines.read(
        in,
        core.fixed(),
        Set.of("TIME", "NAME", "PERIODS", "ROWS", "COLUMNS"),
        reporter,
        (line, words) -> periods.section = words.get(0),
        (line, fields) -> periods.readData(fields, columns));
    if (!reporter.hasFaults() && periods.names.size() < 2) {
      reporter.fault(0, "a stochastic problem needs at least two periods");
    }
    if (!reporter.hasFaults()) {
      periods.complete(core.columns(), periods.ofColumn, "column", reporter);
      periods.complete(core.rows().keySet(), periods.ofRow, "row", reporter);
    }
    return periods;
  }

  private void readData(List<String> fields, Set<String> columns) {
    switch (section) {
      case "PERIODS" -> {
        SmpsLines.require(
            fields.size() == 3 || fields.size() == 1,
            "a line of PERIODS needs a column, a row and the period's name");
        String name = fields.get(fields.size() - 1);
        SmpsLines.require(
            !names.contains(name), "period " + FaultReporter.quote(name) + " is repeated");
        names.add(name);
        isExplicit |= fields.size() == 1;
        if (fields.size() == 3) {
          place("column", fields.get(0), columns, ofColumn, name);
          place("row", fields.get(1), core.rows().keySet(), ofRow, name);
        }
      }
      case "ROWS", "COLUMNS" -> {
        SmpsLines.require(
            fields.size() == 2, "a line of " + section + " needs a name and a period");
        boolean isRow = section.equals("ROWS");
        place(
            isRow ? "row" : "column",
            fields.get(0),
            isRow ? core.rows().keySet() : columns,
            isRow ? ofRow : ofColumn,
            fields.get(1));
      }
      default -> throw new BadInputException("not a time file: PERIODS must come before this line");
    }
  }

  private void place(
      String kind, String name, Set<String> known, Map<String, Integer> stages, String period) {
    SmpsLines.require(
        known.contains(name), kind + " " + FaultReporter.quote(name) + " is not in the core file");
    // Where two periods start at one row, the first has none.
    stages.put(name, stageOf(period));
  }

  int stageOf(String period) {
    SmpsLines.require(
        names.contains(period),
        "period " + FaultReporter.quote(period) + " is not in the time file");
    return names.indexOf(period);
  }

  /** A period that is given by its start runs to the start of the next. */
  private void complete(
      Collection<String> inOrder,
      Map<String, Integer> stages,
      String kind,
      FaultReporter reporter) {
    int stage = 0;
    for (String name : inOrder) {
      boolean isFree =
          kind.equals("row") && Objects.requireNonNull(core.rows().get(name)).type() == 'N';
      if (isExplicit && !isFree && !stages.containsKey(name)) {
        reporter.fault(0, kind + " " + FaultReporter.quote(name) + " has no period");
      }
      int own = stages.getOrDefault(name, stage);
      if (!isExplicit && !isFree && own < stage) {
        reporter.fault(
            0,
            "period %s starts at %s %s, which in the core file follows a later period"
                .formatted(FaultReporter.quote(names.get(own)), kind, FaultReporter.quote(name)));
      }
      stage = isExplicit ? 0 : Math.max(stage, own);
      stages.put(name, own);
    }
  }

  /** Refuses a coefficient by which a row would depend on the future. */
  void requireKnownBy(String row, String column) {
    if (ofColumn.getOrDefault(column, 0) > ofRow.getOrDefault(row, 0)) {
      throw new BadInputException(
          "row %s has column %s, which is of a later period"
              .formatted(FaultReporter.quote(row), FaultReporter.quote(column)));
    }
  }
}
