package org.dualsplit.internal.io.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads numbers as people write them. Only the form 1,234 or 1.234 depends on the rest of the file.
 *
 * @param loneComma what the comma in 1,234 means here
 * @param lonePoint what the point in 1.234 means here
 */
public record NumberParser(Mark loneComma, Mark lonePoint) {
  public static final NumberParser PLAIN = new NumberParser(Mark.UNCLEAR, Mark.DECIMAL);

  private static final Pattern LONE_MARK = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([., '])\\d{3}(\\1\\d{3}){0,9}((?!\\1)[.,]\\d*)?");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++[.,]?+\\d*+|[.,]\\d++)(e[+-]?\\d++)?");
  private static final int MAX_EXACT_DIGITS = 15;
  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  /** What a mark before exactly three digits stands for. */
  public enum Mark {
    DECIMAL,
    THOUSANDS,
    UNCLEAR
  }

  /** For a file in which other numbers clearly have a decimal point, a decimal comma, or both. */
  public static NumberParser of(char delimiter, boolean point, boolean comma) {
    Mark loneComma = Mark.UNCLEAR;
    if (!point && (comma || delimiter == ';')) {
      loneComma = Mark.DECIMAL;
    } else if (point && !comma && delimiter != ';') {
      loneComma = Mark.THOUSANDS;
    }
    return new NumberParser(loneComma, comma ? Mark.UNCLEAR : Mark.DECIMAL);
  }

  /** True where the mark can be nothing but this number's decimal mark. */
  public static boolean showsDecimalMark(String cell, char mark) {
    String text = normalise(cell);
    int at = text.indexOf(mark);
    return at >= 0
        && at == Math.max(text.lastIndexOf('.'), text.lastIndexOf(','))
        && !LONE_MARK.matcher(text).matches()
        && (DECIMAL.matcher(text).matches() || GROUPED.matcher(text).matches());
  }

  public static boolean hasLonePoint(String cell) {
    return cell.contains(".") && LONE_MARK.matcher(normalise(cell)).matches();
  }

  /**
   * The number in a cell; NaN where it is blank.
   *
   * @throws NumberFormatException with the end of a sentence that begins with the cell
   */
  public double parse(byte[] bytes, int from, int to) {
    if (from == to) {
      return Double.NaN;
    }
    double value = lonePoint == Mark.DECIMAL ? parsePlain(bytes, from, to) : Double.NaN;
    return Double.isNaN(value) ? parse(TextFile.decode(bytes, from, to)) : value;
  }

  /** A number that a typed source holds as text; NaN where blank. A refusal quotes the text. */
  public static double parseText(byte[] text) {
    try {
      return PLAIN.parse(text, 0, text.length);
    } catch (NumberFormatException e) {
      String cell = FaultReporter.quote(TextFile.decode(text, 0, text.length));
      throw new NumberFormatException(cell + " " + e.getMessage());
    }
  }

  /** A number as programs write it, or NaN. */
  public static double parsePlain(byte[] bytes, int from, int to) {
    int at = from < to && (bytes[from] == '-' || bytes[from] == '+') ? from + 1 : from;
    long mantissa = 0;
    int digits = 0;
    int point = -1;
    for (; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] == '.' && point < 0) {
        point = digits;
      } else {
        break;
      }
    }
    if (digits == 0 || (at < to && !isExponent(bytes, at, to))) {
      return Double.NaN;
    }
    if (at == to && digits <= MAX_EXACT_DIGITS) {
      // Both operands are exact, so the quotient is correctly rounded.
      double value = mantissa / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
      return bytes[from] == '-' ? -value : value;
    }
    return NumberInput.parseDouble(TextFile.decode(bytes, from, to), true);
  }

  private static boolean isExponent(byte[] bytes, int from, int to) {
    int at =
        from + 1 < to && (bytes[from + 1] == '-' || bytes[from + 1] == '+') ? from + 2 : from + 1;
    boolean valid = (bytes[from] == 'e' || bytes[from] == 'E') && at < to;
    for (; at < to; at++) {
      valid &= bytes[at] >= '0' && bytes[at] <= '9';
    }
    return valid;
  }

  private static String normalise(String cell) {
    return cell.toLowerCase(Locale.ROOT)
        .replace('\u2212', '-')
        .replace('\u00a0', ' ')
        .replace('\u202f', ' ')
        .replace('\u2019', '\'')
        .strip();
  }

  private double parse(String cell) {
    String text = normalise(cell);
    if (LONE_MARK.matcher(text).matches()) {
      Mark mark = text.contains(",") ? loneComma : lonePoint;
      if (mark == Mark.UNCLEAR) {
        throw new NumberFormatException(
            "is ambiguous: the mark could be decimal or separate thousands. Save the file with one"
                + " kind of decimal mark and no thousands separators");
      }
      text = text.replace(',', '.').replace(".", mark == Mark.DECIMAL ? "." : "");
    }
    if (!DECIMAL.matcher(text).matches()) {
      Matcher grouped = GROUPED.matcher(text);
      if (!grouped.matches()) {
        return parseWord(text);
      }
      text = text.replace(grouped.group(1), "");
    }
    return Double.parseDouble(text.replace(',', '.'));
  }

  private static double parseWord(String text) {
    return switch (text.replaceFirst("^[+-] ?", "")) {
      case "inf", "infinity", "\u221e" ->
          text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
      case "true", "false" -> text.equals("true") ? 1 : 0;
      case "nan", "na", "n/a", "#n/a", "null", "none" ->
          throw new NumberFormatException("is not a number; leave the cell blank to give no value");
      default -> {
        if (!text.isEmpty()) {
          throw new NumberFormatException("is not a number");
        }
        yield Double.NaN;
      }
    };
  }
}
