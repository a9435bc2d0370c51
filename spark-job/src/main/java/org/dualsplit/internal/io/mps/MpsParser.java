package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.RowBatch;

/** Reads the sections of an MPS or QPS file into a model. */
public final class MpsParser {
  private static final Set<String> SECTIONS =
      Set.of(
          "ROWS",
          "LAZYCONS",
          "USERCUTS",
          "COLUMNS",
          "RHS",
          "RANGES",
          "BOUNDS",
          "QUADOBJ",
          "QMATRIX",
          "SOS",
          "ENDATA");
  private static final Set<String> SECTIONS_WITH_ARGUMENT =
      Set.of("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION");
  private static final Set<String> BOUNDS_WITH_VALUE = Set.of("UP", "LO", "FX", "LI", "UI", "SC");
  private static final Set<String> BOUNDS_WITHOUT_VALUE = Set.of("FR", "MI", "PL", "BV");

  private static final Set<String> UNSUPPORTED_SECTIONS =
      Set.of("SETS", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON");

  private static final Set<String> SECTIONS_WITHOUT_LEADING_NAME =
      Set.of("", "NAME", "OBJSENSE", "ROWS", "LAZYCONS", "USERCUTS", "BOUNDS");

  /** PuLP states the sense only in a comment. */
  private static final Pattern SENSE_COMMENT =
      Pattern.compile("\\*\\s*SENSE\\s*:\\s*(MAX|MIN)(IMI[SZ]E)?", Pattern.CASE_INSENSITIVE);

  private final MpsScanner lines;
  private final MpsModel model;
  private final boolean relaxIntegers;
  private final FaultReporter reporter;
  private final Map<String, String> firstSets = new HashMap<>();
  private final Set<String> reported = new HashSet<>();
  private String section = "";
  private boolean inIntegers;

  private boolean hasSenseSection;
  private boolean hasSenseComment;
  private long maximiseCommentLine;

  /** The tables of a general problem. Where the file maximises, they hold the negated costs. */
  public record Tables(
      List<RowBatch> batches, boolean maximises, boolean statesSense, CoreOutline outline) {}

  private MpsParser(InputStream in, boolean fixed, boolean relaxIntegers, FaultReporter reporter) {
    this.relaxIntegers = relaxIntegers;
    this.reporter = reporter;
    model = new MpsModel(reporter);
    lines = new MpsScanner(in, fixed, this::startsComment);
  }

  /** Reads in fixed or in free format. The tables are of no use if any fault was reported. */
  public static Tables parse(
      InputStream in, boolean fixed, boolean relaxIntegers, FaultReporter reporter)
      throws IOException {
    MpsParser parser = new MpsParser(in, fixed, relaxIntegers, reporter);
    parser.readSections();
    parser.applySenseComment();
    return new Tables(
        reporter.hasFaults() ? List.of() : parser.model.batches(),
        parser.model.maximises,
        parser.hasSenseSection || parser.hasSenseComment,
        parser.model.outline(parser.firstSets, fixed));
  }

  private void readComment(String comment) {
    Matcher sense = SENSE_COMMENT.matcher(comment);
    if (sense.matches()) {
      hasSenseComment = true;
      maximiseCommentLine = upper(sense.group(1)).equals("MAX") ? lines.number() : 0;
    }
  }

  private void applySenseComment() {
    if (maximiseCommentLine > 0 && !hasSenseSection) {
      model.maximises = true;
      reporter.warn(maximiseCommentLine, "the objective is maximised, as this comment says");
    } else if (maximiseCommentLine > 0 && !model.maximises) {
      reporter.warn(maximiseCommentLine, "this comment is ignored: OBJSENSE says to minimise");
    }
  }

  /** A dollar sign starts a comment, except in a name that is known or is being declared. */
  private boolean startsComment(List<String> before, String word) {
    boolean declares =
        before.isEmpty() || (before.size() == 1 && precedesNewName(upper(before.get(0))));
    return !declares && !model.has(word) && !model.hasRow(word) && !model.isObjective(word);
  }

  /** True for the first words that the name of a row or of a set of bounds follows. */
  private static boolean precedesNewName(String first) {
    return first.matches("[NLGE]|OBJNAME")
        || BOUNDS_WITH_VALUE.contains(first)
        || BOUNDS_WITHOUT_VALUE.contains(first);
  }

  private void readSections() throws IOException {
    while (!section.equals("ENDATA") && !reporter.isFull()) {
      if (!lines.next(this::readComment)) {
        throw new MalformedFileException(
            lines.number(),
            section.isEmpty()
                ? "the file is empty"
                : "the file ends without ENDATA; is it cut short?");
      }
      // In these sections no line starts with a name, so a dollar sign there starts a comment.
      if (SECTIONS_WITHOUT_LEADING_NAME.contains(section) && lines.startsWithDollar()) {
        continue;
      }
      try {
        if (lines.isIndented() && !section.isEmpty()
            ? !startsIndentedSection()
            : !startSection(lines.words())) {
          readData(lines.fields());
        }
      } catch (BadInputException e) {
        reporter.fault(lines.number(), String.valueOf(e.getMessage()));
      }
    }
    if (section.equals("ENDATA") && lines.next(comment -> {})) {
      reporter.warn(lines.number(), "all that follows ENDATA is ignored");
    }
  }

  /** Some writers indent every line, so an indented keyword that stands alone starts a section. */
  private boolean startsIndentedSection() throws MalformedFileException {
    List<String> words = lines.words();
    return words.size() == 1 && SECTIONS.contains(upper(words.get(0))) && startSection(words);
  }

  private static String upper(String word) {
    return word.toUpperCase(Locale.ROOT);
  }

  /** False where the line is data that merely start in the first column. */
  private boolean startSection(List<String> words) throws MalformedFileException {
    String keyword = upper(words.get(0));
    boolean alone = words.size() == 1;
    // Some writers name the set after its section.
    boolean namesSet =
        words.size() == 2
            && keyword.matches("RHS|RANGES|BOUNDS")
            && !keyword.equals(section)
            && !model.hasRow(words.get(0));
    boolean known =
        SECTIONS.contains(keyword)
            ? alone || namesSet
            : SECTIONS_WITH_ARGUMENT.contains(keyword)
                && !(section.equals("COLUMNS") && words.size() > 2);

    if (section.isEmpty() && !known) {
      throw new MalformedFileException(
          lines.number(),
          "not an MPS, QPS or LP file: it starts with "
              + FaultReporter.quote(words.get(0))
              + ", not NAME or ROWS");
    }
    if (!known
        && (!alone || (section.startsWith("OBJ") && !UNSUPPORTED_SECTIONS.contains(keyword)))) {
      return false;
    }
    boolean quadraticRow = keyword.equals("QSECTION") && !alone && !model.isObjective(words.get(1));
    boolean unsupported = quadraticRow || UNSUPPORTED_SECTIONS.contains(keyword);
    if (!known || unsupported) {
      throw new MalformedFileException(
          lines.number(),
          "section "
              + FaultReporter.quote(String.join(" ", words))
              + (unsupported
                  ? " is not supported: constraints must be linear and variables continuous"
                  : " is not a section of MPS that is read"));
    }
    section = keyword;
    if (keyword.equals("SOS")) {
      reporter.warn(lines.number(), "the section SOS is ignored, as it is empty");
    }
    if (keyword.equals("USERCUTS")) {
      reporter.warn(lines.number(), "USERCUTS are left out: they cut off only fractional points");
    }
    if (keyword.startsWith("OBJ") && !alone) {
      readData(words.subList(1, words.size()));
    }
    return true;
  }

  private void readData(List<String> fields) throws MalformedFileException {
    long line = lines.number();
    switch (section) {
      case "OBJSENSE", "OBJSENCE" -> readSense(fields.get(0));
      case "OBJNAME" -> model.nameObjective(fields.get(0));
      case "ROWS", "LAZYCONS", "USERCUTS" -> {
        expect(fields.size() == 2, "a type and a name");
        model.addRow(upper(fields.get(0)), fields.get(1), line, section.equals("USERCUTS"));
      }
      case "COLUMNS" -> readColumn(fields);
      case "SOS" ->
          throw new MalformedFileException(
              line,
              "section 'SOS' is not supported: constraints must be linear and variables continuous");
      case "RHS", "RANGES" -> readSides(fields);
      case "BOUNDS" -> readBound(fields);
      case "QUADOBJ", "QMATRIX", "QSECTION" -> {
        expect(fields.size() == 3 || fields.size() == 5, "two variables and a value");
        for (int at = 1; at < fields.size(); at += 2) {
          model.addQuadratic(
              section, fields.get(0), fields.get(at), number(fields.get(at + 1)), line);
        }
      }
      default -> expect(reported.add("name"), "one name, and then ROWS");
    }
  }

  private void readSense(String word) {
    expect(upper(word).matches("(MAX|MIN)(IMI[SZ]E)?"), "MAX or MIN");
    hasSenseSection = true;
    model.maximises = upper(word).startsWith("MAX");
  }

  private void readColumn(List<String> fields) {
    if (fields.size() >= 2 && upper(fields.get(fields.size() - 2)).equals("'MARKER'")) {
      String marker = upper(fields.get(fields.size() - 1));
      expect(marker.matches("'INT(ORG|END)'"), "the marker 'INTORG' or 'INTEND'");
      inIntegers = marker.equals("'INTORG'");
      return;
    }
    expect(
        fields.size() == 3 || fields.size() == 5,
        "a variable, then one or two rows, each with a value");
    MpsModel.MpsColumn variable = model.declare(fields.get(0), lines.number());
    if (inIntegers) {
      variable.binaryByDefault = true;
      relax(variable.name, "an integer");
    }
    for (int at = 1; at < fields.size(); at += 2) {
      model.addCoefficient(variable, fields.get(at), number(fields.get(at + 1)), lines.number());
    }
  }

  private void readSides(List<String> fields) {
    expect(fields.size() >= 2 && fields.size() <= 5, "one or two rows, each with a value");
    int first = fields.size() % 2;
    if (first == 1) {
      noteSet(fields.get(0));
    }
    for (int at = first; at < fields.size(); at += 2) {
      model.setSide(
          fields.get(at), number(fields.get(at + 1)), section.equals("RANGES"), lines.number());
    }
  }

  private void readBound(List<String> fields) {
    String type = upper(fields.get(0));
    boolean valued = BOUNDS_WITH_VALUE.contains(type);
    expect(
        valued || BOUNDS_WITHOUT_VALUE.contains(type),
        "a type of bound such as UP, LO, FX, FR, MI or PL");
    int count = fields.size();
    expect(
        count >= (valued ? 3 : 2) && count <= 4, valued ? "a variable and a value" : "a variable");
    // A type that takes no value may still be given one, so three fields can be read two ways.
    boolean named =
        count == 4
            || (count == 3 && !valued && (model.has(fields.get(2)) || !model.has(fields.get(1))));
    if (named) {
      noteSet(fields.get(1));
    }
    String name = fields.get(named ? 2 : 1);
    // This is how free format sees a line of fixed format whose set has a space in its name.
    expect(
        count < 4 || model.has(name) || !model.has(fields.get(3)) || valued,
        "a set and a variable");
    double value = valued ? number(fields.get(count - 1)) : 0;
    if (model.claimBound(named ? fields.get(1) : "", type, name, lines.number())) {
      model.setBound(type, name, value, lines.number());
    }
    switch (type) {
      case "BV", "LI", "UI" -> relax(name, "an integer");
      case "SC" -> relax(name, "semi-continuous");
      default -> {}
    }
  }

  private void noteSet(String set) {
    String first = firstSets.computeIfAbsent(section, key -> set);
    if (!first.equals(set) && reported.add(section)) {
      reporter.warn(
          lines.number(),
          section
              + " has several sets, such as "
              + FaultReporter.quote(first)
              + " and "
              + FaultReporter.quote(set)
              + "; they are read as one");
    }
  }

  private void relax(String name, String kind) {
    model.relax(name, kind, relaxIntegers, lines.number());
  }

  private void expect(boolean holds, String what) {
    if (!holds) {
      throw new BadInputException(
          "a line of "
              + section
              + " needs "
              + what
              + ", not "
              + FaultReporter.quote(String.join(" ", lines.words())));
    }
  }

  static double number(String field) {
    byte[] bytes = field.replace('D', 'E').replace('d', 'e').getBytes(StandardCharsets.ISO_8859_1);
    double value = NumberParser.parsePlain(bytes, 0, bytes.length);
    if (!Double.isNaN(value)) {
      return value;
    }
    if (upper(field).matches("[+-]?INF(INITY)?")) {
      return field.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    throw new BadInputException(FaultReporter.quote(field) + " is not a number");
  }
}
