package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Table;

/**
 * The options that say which problem the tables state, and how its answers are labelled. {@link
 * Settings} say how it is solved. It is immutable.
 */
public final class Formulation implements Serializable {
  private static final long serialVersionUID = 1;

  /** The longest horizon of a control problem. */
  public static final int MAX_STEPS = 10_000;

  private static final int MAX_SIMULATED_STEPS = 1_000_000;

  /** The most scenarios that an SMPS problem may have, listed or drawn. */
  public static final int MAX_SCENARIOS = 1_000_000;

  /** The user's column that gives a variable's stage, counted from 1. */
  public static final String STAGE = "stage";

  /** The user's columns that mark a variable as not continuous. */
  public static final String INTEGER = "integer";

  public static final String BINARY = "binary";

  /** Every option with its default, by its name on the command line. */
  private static final Map<String, Serializable> DEFAULTS = defaults();

  public static final Formulation DEFAULT = new Formulation(DEFAULTS);

  private final LinkedHashMap<String, Serializable> options;

  private Formulation(Map<String, Serializable> options) {
    this.options = new LinkedHashMap<>(options);
  }

  private static Map<String, Serializable> defaults() {
    Map<String, Serializable> defaults = new LinkedHashMap<>();
    defaults.put("horizon", 10);
    defaults.put("shift", 0);
    defaults.put("relax-integers", false);
    defaults.put("maximise", false);
    defaults.put("keep", "");
    defaults.put("by", "");
    defaults.put("two-stage", false);
    defaults.put("risk-weight", 0.0);
    defaults.put("risk-level", 0.95);
    defaults.put("samples", 0);
    defaults.put("seed", 1);
    defaults.put("repair", false);
    defaults.put("start-step", 0);
    defaults.put("steps", 0);
    return defaults;
  }

  public static boolean hasOption(String name) {
    return DEFAULTS.containsKey(name) || name.equals("maximize");
  }

  /** A copy with one option changed. A value out of range is bad input. */
  public Formulation with(String name, String value) {
    Serializable parsed =
        switch (name) {
          case "horizon" -> SettingsParser.whole(name, value, MAX_STEPS);
          case "steps" -> SettingsParser.whole(name, value, MAX_SIMULATED_STEPS);
          case "shift", "seed", "start-step" -> SettingsParser.wholeOrZero(name, value);
          case "samples" -> SettingsParser.whole(name, value, MAX_SCENARIOS);
          case "relax-integers", "maximise", "maximize", "two-stage", "repair" ->
              SettingsParser.flag(name, value);
          case "keep", "by" -> requireTitles(name, value);
          case "risk-weight" ->
              SettingsParser.number(name, value, "from 0 to 1", x -> x >= 0 && x <= 1);
          case "risk-level" ->
              SettingsParser.number(name, value, "at least 0 and below 1", x -> x >= 0 && x < 1);
          default -> throw new BadInputException("'" + name + "' is not an option");
        };
    Formulation changed = new Formulation(options);
    changed.options.put(name.equals("maximize") ? "maximise" : name, parsed);
    return changed;
  }

  /**
   * The same for a value as {@link #options} gives it, which may be a default that users cannot
   * write.
   */
  public Formulation withRecorded(String name, String value) {
    return value.equals(String.valueOf(DEFAULTS.get(name))) ? this : with(name, value);
  }

  private static String requireTitles(String name, String value) {
    List<String> titles = Stream.of(value.split(",", -1)).map(String::strip).toList();
    long distinct = titles.stream().map(title -> title.toLowerCase(Locale.ROOT)).distinct().count();
    if (titles.contains("") || distinct < titles.size()) {
      throw new BadInputException(
          "%s must list columns, each once, not '%s'".formatted(name, value));
    }
    return String.join(",", titles);
  }

  /** Each option's value, by its name on the command line. */
  public Map<String, Serializable> options() {
    return Collections.unmodifiableMap(options);
  }

  private <T> T get(String name, Class<T> type) {
    return type.cast(Objects.requireNonNull(options.get(name)));
  }

  private List<String> titles(String name) {
    String all = get(name, String.class);
    return all.isEmpty() ? List.of() : List.of(all.split(","));
  }

  /** The steps of a control problem. */
  public int horizon() {
    return get("horizon", Integer.class);
  }

  /** The steps that have passed since the warm start. */
  public int shift() {
    return get("shift", Integer.class);
  }

  public boolean relaxesIntegers() {
    return get("relax-integers", Boolean.class);
  }

  public boolean maximises() {
    return get("maximise", Boolean.class);
  }

  /** The user's columns that are copied to the results. */
  public List<String> kept() {
    return titles("keep");
  }

  /** The user's columns whose values tell independent problems apart. */
  public List<String> keys() {
    return titles("by");
  }

  /** True where the scenarios form one problem. */
  public boolean isTwoStage() {
    return get("two-stage", Boolean.class);
  }

  public double riskWeight() {
    return get("risk-weight", Double.class);
  }

  public double riskLevel() {
    return get("risk-level", Double.class);
  }

  /** How many scenarios of an SMPS problem are drawn; 0 to list them all. */
  public int samples() {
    return get("samples", Integer.class);
  }

  public int seed() {
    return get("seed", Integer.class);
  }

  /** The user's columns that travel with a table's variables or constraints. */
  public List<String> carriedColumns(Table table) {
    Stream<String> stage =
        Stream.of(STAGE).filter(unused -> isTwoStage() && table == Table.VARIABLES);
    return table.definesNames()
        ? Stream.concat(kept().stream(), stage).distinct().toList()
        : List.of();
  }

  /** All the user's columns that are read from a table. */
  public List<String> userColumns(Table table) {
    List<String> marks =
        table == Table.VARIABLES || table == Table.INPUTS ? List.of(INTEGER, BINARY) : List.of();
    return Stream.of(keys(), carriedColumns(table), marks)
        .flatMap(List::stream)
        .distinct()
        .toList();
  }

  /** The tables that are read. Users have other tables named "scenarios" or "actual". */
  public List<Table> inputTables() {
    return Table.OF_A_PROBLEM.stream()
        .filter(table -> table != Table.SCENARIOS || isTwoStage())
        .filter(table -> table != Table.ACTUAL || simulatedSteps() > 0)
        .toList();
  }

  /** Refuses an option that needs another. */
  public Formulation requireConsistent(boolean hasWarmStart) {
    if (shift() > 0 && !hasWarmStart) {
      throw new BadInputException(
          "--shift needs --warm-start, or an earlier solution or prices to start from");
    }
    return this;
  }

  public Formulation withHorizon(int steps) {
    if (steps < 1 || steps > MAX_STEPS) {
      throw new BadInputException(
          "the horizon must be from 1 to " + MAX_STEPS + " steps, not " + steps);
    }
    return with("horizon", Integer.toString(steps));
  }

  /** The options for the problem of one key. Its rows bring the columns that are kept along. */
  public Formulation forOneKey() {
    Formulation changed = new Formulation(options);
    changed.options.put("by", "");
    changed.options.put("keep", "");
    return changed;
  }

  /** True where an infeasible scenario gains the least loosening of its bounds. */
  public boolean repairs() {
    return get("repair", Boolean.class);
  }

  /** The step of the table {@code steps} that is step 0 of the horizon. */
  public int startStep() {
    return get("start-step", Integer.class);
  }

  /** The steps of the closed loop; 0 for one solve. */
  public int simulatedSteps() {
    return get("steps", Integer.class);
  }

  /** The options for reading a result to start from, which has only its keys in common. */
  public Formulation forWarmStart() {
    return DEFAULT.withRecorded("by", get("by", String.class));
  }
}
