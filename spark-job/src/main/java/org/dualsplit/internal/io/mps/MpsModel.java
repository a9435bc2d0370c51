package org.dualsplit.internal.io.mps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/** What an MPS or LP file's entries mean. A bad entry throws, and the parser adds its line. */
final class MpsModel {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  boolean maximises;
  private boolean hasRelaxed;

  private final FaultReporter reporter;
  private final Map<String, Row> rows = new LinkedHashMap<>();
  private final Map<String, MpsColumn> variables = new LinkedHashMap<>();
  private final Map<List<String>, Term> terms = new LinkedHashMap<>();
  private final List<RowBatch> batches = new ArrayList<>();
  private final RowBatchBuilder coefficients;
  private String objective = "";

  /** NaN stands for what the file has not given. */
  static final class MpsColumn {
    final String name;

    /** A column between integer markers lies in [0, 1] unless BOUNDS mentions it. */
    boolean binaryByDefault;

    private final long line;
    private double linear = Double.NaN;
    private double lower = Double.NaN;
    private double upper = INFINITY;
    private long upperLine;
    private boolean semiContinuous;

    /** The sets of BOUNDS that gave the lower and the upper bound. */
    private final @Nullable String[] boundSets = new String[2];

    private MpsColumn(String name, long line) {
      this.name = name;
      this.line = line;
    }
  }

  private static final class Row {
    private final char type;
    private final long line;
    private double side = Double.NaN;
    private double range = Double.NaN;

    /** Given in place of a right side and a range. */
    private double @Nullable [] bounds;

    private @Nullable MpsColumn lastColumn;

    private Row(char type, long line) {
      this.type = type;
      this.line = line;
    }
  }

  private record Term(String section, double value, long line) {}

  MpsModel(FaultReporter reporter) {
    this.reporter = reporter;
    coefficients = builder(Table.COEFFICIENTS, Table.COEFFICIENTS.columns());
  }

  private RowBatchBuilder builder(Table table, List<Column> columns) {
    return new RowBatchBuilder(table, reporter.origin(), columns, batches::add);
  }

  boolean isObjective(String row) {
    return row.equals(objective);
  }

  boolean has(String variable) {
    return variables.containsKey(variable);
  }

  boolean hasRow(String row) {
    return rows.containsKey(row);
  }

  void nameObjective(String row) {
    require(variables.isEmpty(), "OBJNAME", row, "must come before COLUMNS");
    objective = row;
  }

  /** A row that is left out is kept as a free row, so that its entries are recognised. */
  void addRow(String type, String name, long line, boolean leftOut) {
    require(type.matches("[NLGE]"), "row type", type, "is not N, L, G or E");
    require(
        rows.putIfAbsent(name, new Row(leftOut ? 'N' : type.charAt(0), line)) == null,
        "row",
        name,
        "is declared twice");
    if (type.equals("N") && objective.isEmpty()) {
      objective = name;
    }
  }

  MpsColumn declare(String name, long line) {
    return variables.computeIfAbsent(name, key -> new MpsColumn(name, line));
  }

  void addCoefficient(MpsColumn variable, String name, double value, long line) {
    Row row = row(name);
    if (isObjective(name) ? !Double.isNaN(variable.linear) : row.lastColumn == variable) {
      warnOfRepeat(
          line,
          "the entry of "
              + FaultReporter.quote(variable.name)
              + " in "
              + FaultReporter.quote(name));
    } else if (isObjective(name)) {
      variable.linear = value;
    } else if (row.type != 'N') {
      row.lastColumn = variable;
      coefficients
          .row(line)
          .set(Column.CONSTRAINT, name)
          .set(Column.VARIABLE, variable.name)
          .set(Column.VALUE, value);
    }
  }

  private void warnOfRepeat(long line, String subject) {
    reporter.warn(line, subject + " is given twice; the first stands");
  }

  void setBounds(String name, double lower, double upper) {
    row(name).bounds = new double[] {BoundRules.of(lower), BoundRules.of(upper)};
  }

  /** Within [0, 1] and any bounds that it has. */
  void makeBinary(String name, long line) {
    MpsColumn variable = declare(name, line);
    variable.lower = variable.lower > 0 ? variable.lower : 0;
    variable.upper = Math.min(1, variable.upper);
  }

  void makeSemiContinuous(String name, long line) {
    declare(name, line).semiContinuous = true;
  }

  /** False, with a warning, where another set of BOUNDS has given this bound already. */
  boolean claimBound(String set, String type, String name, long line) {
    @Nullable String[] sets = variable(name, line).boundSets;
    int first = type.matches("U[PI]|PL|SC") ? 1 : 0;
    int last = type.matches("L[OI]|MI") ? 0 : 1;
    if (IntStream.rangeClosed(first, last)
        .anyMatch(side -> sets[side] != null && !set.equals(sets[side]))) {
      warnOfRepeat(line, "a bound of " + FaultReporter.quote(name));
      return false;
    }
    Arrays.fill(sets, first, last + 1, set);
    return true;
  }

  void setSide(String name, double value, boolean range, long line) {
    Row row = row(name);
    if (!Double.isNaN(range ? row.range : row.side)) {
      warnOfRepeat(
          line, (range ? "the range of " : "the right side of ") + FaultReporter.quote(name));
    } else if (range) {
      row.range = BoundRules.of(value);
    } else {
      row.side = isObjective(name) ? value : BoundRules.of(value);
    }
  }

  void setBound(String type, String name, double given, long line) {
    MpsColumn variable = variable(name, line);
    variable.binaryByDefault = false;
    double value = BoundRules.of(given);
    switch (type) {
      case "LO", "LI", "FX" -> variable.lower = value;
      case "FR", "MI" -> variable.lower = -INFINITY;
      case "BV" -> variable.lower = 0;
      case "SC" -> variable.semiContinuous = true;
      default -> variable.upperLine = line;
    }
    switch (type) {
      case "UP", "UI", "FX" -> variable.upper = value;
      case "SC" -> variable.upper = value == 0 ? INFINITY : value;
      case "FR", "PL" -> variable.upper = INFINITY;
      case "BV" -> variable.upper = 1;
      default -> {}
    }
  }

  void addQuadratic(String section, String first, String second, double value, long line) {
    List<String> pair = List.of(variable(first, line).name, variable(second, line).name);
    if (terms.putIfAbsent(pair, new Term(section, value, line)) != null) {
      warnOfRepeat(line, describe(pair));
    }
  }

  /** The tables, with costs negated where the file maximises. It may still find faults. */
  List<RowBatch> batches() {
    if (variables.isEmpty()) {
      reporter.warn(0, "the file has no variables");
      if (rows.containsKey(objective) && Math.abs(row(objective).side) > 0) {
        // Only a variable can have the constant.
        MpsColumn carrier = declare("constant", 0);
        carrier.upper = 0;
      }
    }
    if (!objective.isEmpty() && !(rows.containsKey(objective) && row(objective).type == 'N')) {
      reporter.fault(0, "OBJNAME " + FaultReporter.quote(objective) + " is not a row of type N");
      return batches;
    }
    coefficients.flush();
    double sign = maximises ? -1 : 1;
    listVariables(sign);
    listRows();
    listCrossTerms(sign);
    return batches;
  }

  private void listVariables(double sign) {
    RowBatchBuilder table =
        builder(
            Table.VARIABLES,
            List.of(
                Column.NAME,
                Column.QUADRATIC,
                Column.LINEAR,
                Column.CONSTANT,
                Column.LOWER,
                Column.UPPER));
    double constant = objective.isEmpty() ? Double.NaN : -sign * row(objective).side;
    boolean warnedOfBinary = false;
    for (MpsColumn variable : variables.values()) {
      if (variable.binaryByDefault) {
        variable.upper = 1;
        if (!warnedOfBinary) {
          reporter.warn(
              variable.line,
              "integer columns with no bounds, such as %s, lie in [0, 1]"
                  .formatted(FaultReporter.quote(variable.name)));
        }
        warnedOfBinary = true;
      }
      double lower = Double.isNaN(variable.lower) ? 0 : variable.lower;
      if (Double.isNaN(variable.lower) && variable.upper < 0) {
        lower = -INFINITY;
        reporter.warn(
            variable.upperLine,
            FaultReporter.quote(variable.name)
                + " has a negative upper bound and no lower one, so it is not bounded below");
      }
      Term square = terms.get(List.of(variable.name, variable.name));
      table
          .row(variable.line)
          .set(Column.NAME, variable.name)
          .set(Column.QUADRATIC, square == null ? 0 : sign * square.value())
          .set(Column.LINEAR, sign * variable.linear)
          .set(Column.CONSTANT, constant)
          .set(Column.LOWER, variable.semiContinuous ? Math.min(0, lower) : lower)
          .set(
              Column.UPPER, variable.semiContinuous ? Math.max(0, variable.upper) : variable.upper);
      constant = Double.NaN;
    }
    table.flush();
  }

  private void listRows() {
    RowBatchBuilder table =
        builder(Table.CONSTRAINTS, List.of(Column.NAME, Column.LOWER, Column.UPPER));
    rows.forEach(
        (name, row) -> {
          if (row.type == 'N') {
            return;
          }
          double[] bounds = row.bounds != null ? row.bounds : bounds(row.type, row.side, row.range);
          table
              .row(row.line)
              .set(Column.NAME, name)
              .set(Column.LOWER, bounds[0])
              .set(Column.UPPER, bounds[1]);
        });
    table.flush();
  }

  /** QUADOBJ lists one triangle and QMATRIX both; writers of QSECTION do either. */
  private void listCrossTerms(double sign) {
    RowBatchBuilder table = builder(Table.CROSS_TERMS, Table.CROSS_TERMS.columns());
    boolean warnedOfTriangles = false;
    for (Map.Entry<List<String>, Term> entry : terms.entrySet()) {
      List<String> pair = entry.getKey();
      Term term = entry.getValue();
      int order = pair.get(0).compareTo(pair.get(1));
      Term mirror = terms.get(List.of(pair.get(1), pair.get(0)));
      if (order == 0 || (mirror != null && order > 0)) {
        continue;
      }
      double other = mirror == null ? 0 : mirror.value();
      if ((mirror != null || term.section().equals("QMATRIX"))
          && Math.abs(term.value() - other) > 1e-12 * Math.abs(other)) {
        reporter.fault(
            term.line(),
            "%s is not symmetric: %s is %s, its mirror image %s"
                .formatted(term.section(), describe(pair), term.value(), other));
      } else if (mirror != null && term.section().equals("QUADOBJ") && !warnedOfTriangles) {
        warnedOfTriangles = true;
        reporter.warn(
            term.line(),
            describe(pair)
                + " is in both triangles of QUADOBJ; such pairs count once, as in QMATRIX");
      }
      table
          .row(term.line())
          .set(Column.FIRST, pair.get(0))
          .set(Column.SECOND, pair.get(1))
          .set(Column.VALUE, sign * term.value());
    }
    table.flush();
  }

  private static String describe(List<String> pair) {
    return "the entry for "
        + FaultReporter.quote(pair.get(0))
        + " and "
        + FaultReporter.quote(pair.get(1));
  }

  private Row row(String name) {
    Row row = rows.get(name);
    require(row != null, "row", name, "is not in ROWS");
    return Objects.requireNonNull(row);
  }

  /**
   * Some writers leave a column with no entries out of COLUMNS. It could also be a typing error.
   */
  private MpsColumn variable(String name, long line) {
    if (!has(name)) {
      reporter.warn(
          line,
          "variable %s is not in COLUMNS, so it is in no row".formatted(FaultReporter.quote(name)));
    }
    return declare(name, line);
  }

  private static void require(boolean holds, String kind, String name, String otherwise) {
    if (!holds) {
      throw new BadInputException(kind + " " + FaultReporter.quote(name) + " " + otherwise);
    }
  }

  /** A row's lower and upper bound. NaN stands for a right side or range that is not given. */
  static double[] bounds(char type, double given, double range) {
    double side = Double.isNaN(given) ? 0 : given;
    double width = Double.isNaN(range) ? (type == 'E' ? 0 : INFINITY) : Math.abs(range);
    boolean below = type == 'L' || (type == 'E' && range < 0);
    double far = width == INFINITY ? (below ? -width : width) : side + (below ? -width : width);
    return below ? new double[] {far, side} : new double[] {side, far};
  }

  /** What an SMPS problem needs of its core file, besides the tables. */
  CoreOutline outline(Map<String, String> sets, boolean fixed) {
    Map<String, CoreOutline.CoreRow> outlined = new LinkedHashMap<>();
    rows.forEach(
        (name, row) -> outlined.put(name, new CoreOutline.CoreRow(row.type, row.side, row.range)));
    return new CoreOutline(
        objective,
        outlined,
        List.copyOf(variables.keySet()),
        sets.getOrDefault("RHS", ""),
        sets.getOrDefault("RANGES", ""),
        fixed);
  }

  /** Notes a variable that is not continuous. Only the first is reported. */
  void relax(String name, String kind, boolean isAllowed, long line) {
    if (hasRelaxed) {
      return;
    }
    hasRelaxed = true;
    String fact = "variable " + FaultReporter.quote(name) + " is " + kind;
    if (isAllowed) {
      reporter.warn(line, fact + "; all such variables are treated as continuous");
    } else {
      reporter.fault(
          line,
          fact
              + ", and only continuous problems can be solved; --relax-integers solves the relaxation");
    }
  }
}
