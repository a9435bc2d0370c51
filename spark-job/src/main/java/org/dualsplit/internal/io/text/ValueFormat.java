package org.dualsplit.internal.io.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;

/** The text of a typed value that serves as a name: the same from Parquet as from a DataFrame. */
public final class ValueFormat {
  private ValueFormat() {}

  /** An id is the same name whether it is stored as 7, 7.0 or "7". */
  public static String of(BigDecimal value) {
    return value.stripTrailingZeros().toPlainString();
  }

  /** The shortest digits that give the value back. */
  public static String of(double value) {
    if (Double.isNaN(value)) {
      throw notANumber();
    }
    if (Double.isInfinite(value)) {
      return value > 0 ? "inf" : "-inf";
    }
    return of(new BigDecimal(NumberOutput.toString(value, true)));
  }

  public static String of(float value) {
    return Float.isFinite(value) && value != Math.rint(value)
        ? of(new BigDecimal(NumberOutput.toString(value, true)))
        : of((double) value);
  }

  /** In UTC, so that the hour which repeats when clocks go back has names of its own. */
  public static String of(Instant value) {
    return of(LocalDateTime.ofInstant(value, ZoneOffset.UTC)) + "+00:00";
  }

  public static String of(LocalDateTime value) {
    return value.toLocalDate() + " " + of(value.toLocalTime());
  }

  public static String of(LocalTime value) {
    return DateTimeFormatter.ISO_LOCAL_TIME.format(value);
  }

  /** Text where the bytes are valid UTF-8, and otherwise hexadecimal, which keeps them distinct. */
  public static String of(byte[] value) {
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(value)).toString();
    } catch (CharacterCodingException e) {
      return "0x" + HexFormat.of().formatHex(value);
    }
  }

  /** The refusal of a stored NaN, which is neither a name nor a number. */
  public static NumberFormatException notANumber() {
    return new NumberFormatException("NaN is not a number; store a null to give no value");
  }
}
