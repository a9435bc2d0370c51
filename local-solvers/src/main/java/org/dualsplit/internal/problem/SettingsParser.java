package org.dualsplit.internal.problem;

import java.util.function.DoublePredicate;
import org.dualsplit.internal.problem.table.BadInputException;

/** Settings by the names of their command-line options. */
public final class SettingsParser {
  /** Each pair of partitions may exchange a message a round, so more could never pay. */
  private static final int MAX_PARTITIONS = 10_000;

  private SettingsParser() {}

  /** A copy with one setting changed. An unknown name or a value out of range is bad input. */
  public static Settings set(Settings s, String name, String value) {
    return switch (name) {
      case "method" -> s.withMethod(Settings.parse(Settings.Method.class, value), s.metric());
      case "metric" -> s.withMethod(s.method(), Settings.parse(Settings.Metric.class, value));
      case "structure" ->
          s.withForm(Settings.parse(Settings.Structure.class, value), s.splitting(), s.curvature());
      case "splitting" ->
          s.withForm(s.structure(), Settings.parse(Settings.Splitting.class, value), s.curvature());
      case "curvature" ->
          s.withForm(s.structure(), s.splitting(), Settings.parse(Settings.Curvature.class, value));
      case "spread" -> s.withLayout(Settings.parse(Settings.Spread.class, value), s.partitions());
      case "partitions" -> s.withLayout(s.spread(), whole(name, value, MAX_PARTITIONS));
      case "tolerance" -> {
        double tolerance = number(name, value, "between 0 and 1", x -> x > 0 && x < 1);
        yield s.withLimits(tolerance, s.maxRounds(), s.timeLimit());
      }
      case "max-rounds" ->
          s.withLimits(s.tolerance(), whole(name, value, Integer.MAX_VALUE), s.timeLimit());
      case "time-limit" ->
          s.withLimits(s.tolerance(), s.maxRounds(), number(name, value, "0 or more", x -> x >= 0));
      case "crossover" ->
          s.withAnswer(Settings.parse(Settings.Crossover.class, value), s.reducedCosts());
      case "reduced-costs" -> s.withAnswer(s.crossover(), flag(name, value));
      default -> throw new BadInputException("'" + name + "' is not an option");
    };
  }

  /** The value of an option that is a switch on the command line. */
  public static boolean flag(String name, String value) {
    if (!value.matches("(?i)true|false")) {
      throw new BadInputException("%s must be true or false, not '%s'".formatted(name, value));
    }
    return Boolean.parseBoolean(value);
  }

  /** The value of an option that counts something. */
  public static int whole(String name, String value, int most) {
    String range = "a whole number from 1 to " + most;
    return (int) number(name, value, range, x -> x >= 1 && x <= most && x == Math.rint(x));
  }

  static int wholeOrZero(String name, String value) {
    return (int)
        number(
            name,
            value,
            "a whole number, 0 or more",
            x -> x >= 0 && x <= Integer.MAX_VALUE && x == Math.rint(x));
  }

  static double number(String name, String value, String range, DoublePredicate allowed) {
    double number =
        value.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")
            ? Double.parseDouble(value)
            : Double.NaN;
    if (!allowed.test(number)) {
      throw new BadInputException("%s must be %s, not '%s'".formatted(name, range, value));
    }
    return number;
  }
}
