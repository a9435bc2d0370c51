package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualsplit.internal.io.mps.LpScanner.LpToken;
import org.dualsplit.internal.io.mps.LpScanner.TokenKind;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file in CPLEX's LP format into the model that MPS files fill. It stops at the first fault
 * of syntax.
 */
public final class LpParser {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** No name in a file has a space, so this one and those of rows with no label are free. */
  private static final String OBJECTIVE = "the objective";

  private static final Pattern SENSE = Pattern.compile("(?i)(max|min)(imi[sz]e|imum)?");
  private static final Pattern FIRST_LINE =
      Pattern.compile("(?s)(\\\\|/[*/]|" + SENSE + "($|[\\s:;\\\\])).*");

  private enum LpSection {
    CONSTRAINTS,
    USER_CUTS,
    BOUNDS,
    GENERAL,
    BINARY,
    SEMI_CONTINUOUS,
    SOS,
    UNSUPPORTED,
    END
  }

  /** By their words in lower case. */
  private static final Map<List<String>, LpSection> KEYWORDS = keywords();

  private final LpScanner tokens;
  private final MpsModel model;
  private final FaultReporter reporter;
  private final boolean relaxIntegers;
  private long rows;

  /** A sum as it is read. Terms of one variable, or one pair, add up. */
  private static final class LpExpression {
    final Map<String, Double> linear = new LinkedHashMap<>();
    final Map<List<String>, Double> products = new LinkedHashMap<>();
    double constant;
  }

  private LpParser(InputStream in, boolean relaxIntegers, FaultReporter reporter) {
    this.relaxIntegers = relaxIntegers;
    this.reporter = reporter;
    tokens = new LpScanner(in);
    model = new MpsModel(reporter);
  }

  private static Map<List<String>, LpSection> keywords() {
    Map<List<String>, LpSection> keywords = new HashMap<>();
    Map.of(
            LpSection.CONSTRAINTS,
            "subject to|such that|st|s.t.|st.|lazy constraints",
            LpSection.USER_CUTS,
            "user cuts",
            LpSection.BOUNDS,
            "bounds|bound",
            LpSection.GENERAL,
            "general|generals|gen|integer|integers",
            LpSection.BINARY,
            "binary|binaries|bin",
            LpSection.SEMI_CONTINUOUS,
            "semi|semis|semi - continuous",
            LpSection.SOS,
            "sos",
            LpSection.UNSUPPORTED,
            "general constraints|general constraint|pwlobj|pwl",
            LpSection.END,
            "end")
        .forEach(
            (section, all) ->
                Stream.of(all.split("\\|"))
                    .forEach(words -> keywords.put(List.of(words.split(" ")), section)));
    return keywords;
  }

  /** True where a file starts with a comment or a sense, as only those in LP format do. */
  public static boolean recognises(InputStream in) throws IOException {
    MpsScanner lines = new MpsScanner(in, false, (before, word) -> false);
    String line = "";
    while (line != null && line.isBlank()) {
      line = lines.nextRaw();
    }
    return line != null && FIRST_LINE.matcher(line.strip()).matches();
  }

  /** The tables are of no use if any fault was reported. */
  public static MpsParser.Tables parse(
      InputStream in, boolean relaxIntegers, FaultReporter reporter) throws IOException {
    LpParser parser = new LpParser(in, relaxIntegers, reporter);
    parser.readObjective();
    parser.readSections();
    return new MpsParser.Tables(
        reporter.hasFaults() ? List.of() : parser.model.batches(),
        parser.model.maximises,
        true,
        parser.model.outline(Map.of(), false));
  }

  private MalformedFileException expected(String what) throws IOException {
    LpToken found = tokens.peek(0);
    boolean isLpSolve = found.is("/") || found.text().endsWith(";") || found.is(":");
    return new MalformedFileException(
        found.line(),
        "expected "
            + what
            + ", not "
            + found.shown()
            + (isLpSolve
                ? "; if this is lp_solve's format, export the model in CPLEX's or as MPS"
                : ""));
  }

  /**
   * The words of the keyword that comes next; empty where none does. A label or a variable may be
   * spelt like one.
   */
  private List<String> keyword() throws IOException {
    if (tokens.peek(0).kind() != TokenKind.NAME) {
      return List.of();
    }
    List<String> words = new ArrayList<>();
    List<String> longest = List.of();
    for (int ahead = 0; ahead < 3; ahead++) {
      words.add(tokens.peek(ahead).text().toLowerCase(Locale.ROOT));
      LpToken next = tokens.peek(ahead + 1);
      boolean isName =
          ahead == 0
              && !next.startsLine()
              && (next.is(":") || next.isComparison() || next.isWord("free"));
      longest = KEYWORDS.containsKey(words) && !isName ? List.copyOf(words) : longest;
    }
    return longest;
  }

  private boolean endsSection() throws IOException {
    return tokens.peek(0).kind() == TokenKind.END || !keyword().isEmpty();
  }

  private @Nullable String label() throws IOException {
    if (tokens.peek(0).kind() == TokenKind.SYMBOL || !tokens.peek(1).is(":")) {
      return null;
    }
    String label = tokens.take().text();
    tokens.take();
    return label;
  }

  private void readObjective() throws IOException {
    LpToken sense = tokens.peek(0);
    if (sense.kind() != TokenKind.NAME || !SENSE.matcher(sense.text()).matches()) {
      throw expected("Minimize or Maximize");
    }
    model.maximises = tokens.take().text().toLowerCase(Locale.ROOT).startsWith("max");
    tokens.skip(":");
    model.addRow("N", OBJECTIVE, sense.line(), false);
    label();
    LpExpression cost = endsSection() ? new LpExpression() : expression();
    cost.linear.forEach(
        (name, value) ->
            model.addCoefficient(variable(name, sense.line()), OBJECTIVE, value, sense.line()));
    // MPS gives the Hessian, whose diagonal is twice the factor of a square.
    cost.products.forEach(
        (pair, value) ->
            model.addQuadratic(
                "QUADOBJ",
                pair.get(0),
                pair.get(1),
                pair.get(0).equals(pair.get(1)) ? 2 * value : value,
                sense.line()));
    model.setSide(OBJECTIVE, 0 - cost.constant, false, sense.line());
  }

  /** Unlike in MPS, a negative upper bound leaves the lower one at 0. */
  private MpsModel.MpsColumn variable(String name, long line) {
    if (!model.has(name)) {
      model.declare(name, line);
      model.setBound("LO", name, 0, line);
    }
    return model.declare(name, line);
  }

  private void readSections() throws IOException {
    while (true) {
      long line = tokens.peek(0).line();
      List<String> words = keyword();
      LpSection section = KEYWORDS.get(words);
      if (section == null) {
        throw tokens.peek(0).kind() == TokenKind.END
            ? new MalformedFileException(line, "the file ends without End; is it cut short?")
            : expected("a sign, or a section such as Subject To");
      }
      for (int taken = 0; taken < words.size(); taken++) {
        tokens.take();
      }
      tokens.skip(":");
      if (section == LpSection.END) {
        if (tokens.peek(0).kind() != TokenKind.END) {
          reporter.warn(tokens.peek(0).line(), "all that follows End is ignored");
        }
        return;
      }
      if (section == LpSection.USER_CUTS) {
        reporter.warn(line, "user cuts are left out: they cut off only fractional points");
      }
      while (!endsSection()) {
        switch (section) {
          case CONSTRAINTS, USER_CUTS -> readConstraint(section == LpSection.USER_CUTS);
          case BOUNDS -> readBound();
          case GENERAL, BINARY, SEMI_CONTINUOUS -> readType(section);
          default ->
              throw new MalformedFileException(
                  line,
                  "section "
                      + FaultReporter.quote(String.join(" ", words))
                      + " is not supported: constraints must be linear and variables continuous");
        }
      }
    }
  }

  private double signs() throws IOException {
    double sign = 1;
    while (tokens.peek(0).isSign()) {
      sign *= tokens.take().is("-") ? -1 : 1;
    }
    return sign;
  }

  private double signedNumber() throws IOException {
    double sign = signs();
    if (!tokens.peek(0).isNumber()) {
      throw expected("a number");
    }
    return sign * MpsParser.number(tokens.take().text());
  }

  private String name() throws IOException {
    if (tokens.peek(0).kind() != TokenKind.NAME || tokens.peek(0).text().endsWith(";")) {
      throw expected("a variable");
    }
    LpToken name = tokens.take();
    variable(name.text(), name.line());
    return name.text();
  }

  private LpExpression expression() throws IOException {
    LpExpression sum = new LpExpression();
    do {
      double sign = signs();
      if (tokens.skip("[")) {
        readProducts(sign, sum);
        continue;
      }
      boolean hasNumber = tokens.peek(0).kind() == TokenKind.NUMBER;
      double value = hasNumber ? sign * signedNumber() : sign;
      LpToken next = tokens.peek(0);
      if (hasNumber
          && !tokens.skip("*")
          && (next.kind() != TokenKind.NAME
              || (next.startsLine() && (endsSection() || tokens.peek(1).is(":"))))) {
        sum.constant += value;
      } else {
        sum.linear.merge(name(), value, Double::sum);
      }
    } while (tokens.peek(0).isSign() || tokens.peek(0).is("["));
    return sum;
  }

  private void readProducts(double sign, LpExpression sum) throws IOException {
    Map<List<String>, Double> products = new LinkedHashMap<>();
    while (!tokens.skip("]")) {
      if (!products.isEmpty() && !tokens.peek(0).isSign()) {
        throw expected("a sign or ]");
      }
      double value = signs() * (tokens.peek(0).kind() == TokenKind.NUMBER ? signedNumber() : 1);
      String first = name();
      boolean isSquare = tokens.skip("^");
      if (isSquare ? signedNumber() != 2 : !tokens.skip("*")) {
        throw expected("a term such as x ^ 2 or x * y");
      }
      products.merge(
          Stream.of(first, isSquare ? first : name()).sorted().toList(), value, Double::sum);
    }
    double divisor = tokens.skip("/") ? signedNumber() : 1;
    products.forEach(
        (pair, value) -> sum.products.merge(pair, sign * value / divisor, Double::sum));
  }

  /** Reads "number ≤" or the like into the lower and upper bound, if that comes next. */
  private boolean readLeftBound(double[] bounds) throws IOException {
    int ahead = tokens.peek(0).isSign() ? 1 : 0;
    if (!tokens.peek(ahead).isNumber() || !tokens.peek(ahead + 1).isComparison()) {
      return false;
    }
    // A row with no terms, such as 0 ≥ −1, is a constant and a right side.
    int after = ahead + (tokens.peek(ahead + 2).isSign() ? 3 : 2);
    if (tokens.peek(after).isNumber() && tokens.peek(after + 1).startsLine()) {
      return false;
    }
    double value = signedNumber();
    LpToken comparison = tokens.take();
    apply(bounds, !comparison.is(">"), !comparison.is("<"), value);
    return true;
  }

  private void readRightBound(double[] bounds, boolean isOptional) throws IOException {
    if (tokens.peek(0).isComparison()) {
      LpToken comparison = tokens.take();
      apply(bounds, !comparison.is("<"), !comparison.is(">"), signedNumber());
    } else if (!isOptional) {
      throw expected("a sign, <=, >= or =");
    }
  }

  private void apply(double[] bounds, boolean isLower, boolean isUpper, double value)
      throws IOException {
    if ((isLower && !Double.isNaN(bounds[0])) || (isUpper && !Double.isNaN(bounds[1]))) {
      throw new MalformedFileException(
          tokens.peek(0).line(), "the two comparisons of a range must point the same way");
    }
    bounds[0] = isLower ? value : bounds[0];
    bounds[1] = isUpper ? value : bounds[1];
  }

  private void readConstraint(boolean leftOut) throws IOException {
    long line = tokens.peek(0).line();
    rows++;
    String name = Objects.requireNonNullElse(label(), "row " + rows);
    if (model.hasRow(name)) {
      reporter.warn(
          line,
          "the label %s is repeated; this row is named %s"
              .formatted(FaultReporter.quote(name), FaultReporter.quote(name + " " + rows)));
      name += " " + rows;
    }
    double[] bounds = {Double.NaN, Double.NaN};
    boolean hasLeft = readLeftBound(bounds);
    LpExpression sum = tokens.peek(0).isComparison() ? new LpExpression() : expression();
    readRightBound(bounds, hasLeft);
    LpToken next = tokens.peek(0);
    if (!sum.products.isEmpty() || (next.is("-") && tokens.peek(1).is(">"))) {
      throw new MalformedFileException(
          line,
          "constraint "
              + FaultReporter.quote(name)
              + " is not supported: constraints must be linear");
    }
    if (!next.startsLine() && !tokens.peek(1).is(":") && !endsSection()) {
      throw expected("the end of the constraint, whose right side must be one number");
    }
    model.addRow("E", name, line, leftOut);
    model.setBounds(
        name,
        Double.isNaN(bounds[0]) ? -INFINITY : bounds[0] - sum.constant,
        Double.isNaN(bounds[1]) ? INFINITY : bounds[1] - sum.constant);
    for (Map.Entry<String, Double> term : sum.linear.entrySet()) {
      model.addCoefficient(variable(term.getKey(), line), name, term.getValue(), line);
    }
  }

  private void readBound() throws IOException {
    long line = tokens.peek(0).line();
    double[] bounds = {Double.NaN, Double.NaN};
    boolean hasLeft = readLeftBound(bounds);
    String name = name();
    if (!hasLeft && tokens.peek(0).isWord("free")) {
      tokens.take();
      model.setBound("FR", name, 0, line);
      return;
    }
    readRightBound(bounds, hasLeft);
    for (int side = 0; side < bounds.length; side++) {
      if (!Double.isNaN(bounds[side])) {
        model.setBound(side == 0 ? "LO" : "UP", name, bounds[side], line);
      }
    }
  }

  private void readType(LpSection section) throws IOException {
    long line = tokens.peek(0).line();
    String name = name();
    model.relax(
        name,
        section == LpSection.SEMI_CONTINUOUS ? "semi-continuous" : "an integer",
        relaxIntegers,
        line);
    if (section == LpSection.BINARY) {
      model.makeBinary(name, line);
    } else if (section == LpSection.SEMI_CONTINUOUS) {
      model.makeSemiContinuous(name, line);
    }
  }
}
