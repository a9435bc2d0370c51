package org.dualsplit.internal.io.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;
import org.apache.parquet.VersionParser;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.io.text.TextFile;
import org.dualsplit.internal.io.text.ValueFormat;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/** Decodes one column of a row group into names or numbers, whatever its type. */
final class ColumnDecoder extends PrimitiveConverter {
  private static final int UNSEEN = -2;
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  private final PrimitiveType type;
  private final @Nullable LogicalTypeAnnotation logical;
  private final @Nullable LongFunction<String> calendarFormat;
  private final boolean unsigned;

  /** Found by the annotation's name, since Parquet 1.13 has no class for it. */
  private final boolean half;

  private final int present;
  private final ColumnReader reader;
  private @Nullable Dictionary dictionary;

  /** For each entry of the dictionary its code in this batch, so that it is decoded only once. */
  private int[] codeOfEntry = new int[0];

  private final RowBatchBuilder rows;

  /** The column's place among those of {@link #rows}. */
  private final int field;

  private final boolean isText;
  private final boolean isOfUser;
  private int[] entryOfRow = new int[0];

  /** The dictionary entry of the cell in hand, or −1. */
  private int entry;

  private int code;
  private double number;

  /** A cell that cannot be used. */
  record BadCell(int row, int field, String cause) {}

  ColumnDecoder(
      ColumnDescriptor column,
      PageReader pages,
      @Nullable String writer,
      PandasMetadata pandas,
      RowBatchBuilder rows,
      int field) {
    this.rows = rows;
    this.field = field;
    isText = rows.fields().get(field).isText();
    isOfUser = rows.fields().get(field).column() == null;
    type = column.getPrimitiveType();
    calendarFormat = calendarFormat(type, pandas);
    half = String.valueOf(type.getLogicalTypeAnnotation()).equals("FLOAT16");
    logical = type.getLogicalTypeAnnotation();
    unsigned =
        logical instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole
            && !whole.isSigned();
    present = column.getMaxDefinitionLevel();
    reader = new ColumnReaderImpl(column, pages, this, version(writer));
  }

  /** The library needs the writer's version to correct for the bugs of old ones. */
  private static VersionParser.@Nullable ParsedVersion version(@Nullable String writer) {
    try {
      return VersionParser.parse(Objects.toString(writer, ""));
    } catch (VersionParser.VersionParseException e) {
      return null;
    }
  }

  /** Any single value can be a name. Booleans are 1 and 0, but dates and times are not numbers. */
  static boolean accepts(TableField column, Type field, PandasMetadata pandas) {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return false;
    }
    PrimitiveTypeName stored = field.asPrimitiveType().getPrimitiveTypeName();
    return column.isText()
        || (stored != PrimitiveTypeName.INT96 && calendarFormat(field, pandas) == null);
  }

  /** For integers that stand for dates, times or periods, the text of each. */
  private static @Nullable LongFunction<String> calendarFormat(Type field, PandasMetadata pandas) {
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    if (logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
      return days -> LocalDate.ofEpochDay(days).toString();
    }
    if (logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      return ticks -> ValueFormat.of(LocalTime.MIDNIGHT.plus(ticks, unit(time.getUnit())));
    }
    if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      return ticks -> {
        Instant instant = Instant.EPOCH.plus(ticks, unit(stamp.getUnit()));
        return stamp.isAdjustedToUTC()
            ? ValueFormat.of(instant)
            : ValueFormat.of(LocalDateTime.ofInstant(instant, ZoneOffset.UTC));
      };
    }
    boolean whole = field.asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT64;
    return whole ? pandas.formatOf(field.getName()) : null;
  }

  static ChronoUnit unit(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> ChronoUnit.MILLIS;
      case MICROS -> ChronoUnit.MICROS;
      case NANOS -> ChronoUnit.NANOS;
    };
  }

  /** Reads the next cells into the rows that have been started. */
  List<BadCell> fill() {
    int size = rows.size();
    Arrays.fill(codeOfEntry, UNSEEN);
    if (entryOfRow.length < size) {
      entryOfRow = new int[size];
    }
    List<BadCell> bad = new ArrayList<>();
    // Two short loops compile much faster than one that holds both the library's code and ours.
    for (int row = 0; row < size; row++) {
      readCell(row, bad);
    }
    for (int row = 0; dictionary != null && row < size; row++) {
      int id = entryOfRow[row];
      if (id >= 0 && isText && codeOfEntry[id] != UNSEEN) {
        rows.setCode(field, row, codeOfEntry[id]);
      } else if (id >= 0) {
        decodeEntry(row, bad);
      }
    }
    return bad.stream()
        .sorted(Comparator.comparingInt(BadCell::row))
        .limit(BadInputException.MAX_FAULTS)
        .toList();
  }

  /** Of a cell that is stored by dictionary, it only notes the entry. */
  private void readCell(int row, List<BadCell> bad) {
    code = -1;
    number = Double.NaN;
    entry = -1;
    try {
      if (reader.getCurrentDefinitionLevel() == present) {
        reader.writeCurrentValueToConverter();
      }
    } catch (NumberFormatException | DateTimeException e) {
      bad.add(new BadCell(row, field, String.valueOf(e.getMessage())));
    }
    reader.consume();
    entryOfRow[row] = entry;
    store(row);
  }

  private void decodeEntry(int row, List<BadCell> bad) {
    Dictionary entries = Objects.requireNonNull(dictionary);
    entry = entryOfRow[row];
    try {
      switch (type.getPrimitiveTypeName()) {
        case INT32 -> addInt(entries.decodeToInt(entry));
        case INT64 -> addLong(entries.decodeToLong(entry));
        case FLOAT -> addFloat(entries.decodeToFloat(entry));
        case DOUBLE -> addDouble(entries.decodeToDouble(entry));
        default -> addBinary(entries.decodeToBinary(entry));
      }
      codeOfEntry[entry] = code;
      store(row);
    } catch (NumberFormatException | DateTimeException e) {
      bad.add(new BadCell(row, field, String.valueOf(e.getMessage())));
    }
  }

  private void store(int row) {
    if (isText) {
      rows.setCode(field, row, code);
    } else {
      rows.setNumber(field, row, number);
    }
  }

  @Override
  public boolean hasDictionarySupport() {
    return true;
  }

  @Override
  public void setDictionary(Dictionary entries) {
    dictionary = entries;
    codeOfEntry = new int[entries.getMaxId() + 1];
  }

  @Override
  public void addValueFromDictionary(int id) {
    entry = id;
  }

  @Override
  public void addInt(int value) {
    addLong(unsigned ? Integer.toUnsignedLong(value) : value);
  }

  @Override
  public void addLong(long value) {
    if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      addExact(BigDecimal.valueOf(value, decimal.getScale()));
    } else if (calendarFormat != null) {
      addText(calendarFormat.apply(value));
    } else if (isText || (unsigned && value < 0)) {
      addText(unsigned ? Long.toUnsignedString(value) : Long.toString(value));
    } else {
      number = (double) value;
    }
  }

  @Override
  public void addBoolean(boolean value) {
    addText(isText ? Boolean.toString(value) : value ? "1" : "0");
  }

  @Override
  public void addFloat(float value) {
    if (!isText || Float.isNaN(value)) {
      addDouble(value);
    } else {
      addText(ValueFormat.of(value));
    }
  }

  @Override
  public void addDouble(double value) {
    if (isOfUser && Double.isNaN(value)) {
      code = -1;
    } else if (isText) {
      addText(ValueFormat.of(value));
    } else if (Double.isNaN(value)) {
      throw ValueFormat.notANumber();
    } else {
      number = value;
    }
  }

  @Override
  public void addBinary(Binary value) {
    byte[] bytes = value.getBytesUnsafe();
    if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      addExact(new BigDecimal(new BigInteger(bytes), decimal.getScale()));
    } else if (half) {
      addDouble(halfPrecision((bytes[1] & 0xff) << 8 | (bytes[0] & 0xff)));
    } else if (logical instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
      addText(
          HexFormat.of().formatHex(bytes).replaceFirst("(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-"));
    } else if (type.getPrimitiveTypeName() == PrimitiveTypeName.INT96) {
      // The timestamp of Spark, Hive and Impala: nanoseconds into the day, then the Julian day.
      ByteBuffer stamp = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      Instant day =
          Instant.EPOCH.plus(stamp.getInt(Long.BYTES) - JULIAN_DAY_OF_EPOCH, ChronoUnit.DAYS);
      addText(ValueFormat.of(day.plusNanos(stamp.getLong(0))));
    } else if (TextFile.isAscii(bytes, 0, bytes.length)) {
      addText(bytes);
    } else {
      addText(ValueFormat.of(bytes));
    }
  }

  private static double halfPrecision(int bits) {
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size =
        Math.scalb((double) fraction + (exponent == 0 ? 0 : 1024), Math.max(exponent, 1) - 25);
    if (exponent == 31) {
      size = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    }
    return bits >> 15 == 0 ? size : -size;
  }

  private void addExact(BigDecimal value) {
    if (!isText) {
      number = value.doubleValue();
    } else {
      addText(ValueFormat.of(value));
    }
  }

  private void addText(String text) {
    addText(text.getBytes(StandardCharsets.UTF_8));
  }

  private void addText(byte[] text) {
    if (isText) {
      code = rows.code(field, text, 0, text.length);
    } else {
      number = NumberParser.parseText(text);
    }
  }
}
