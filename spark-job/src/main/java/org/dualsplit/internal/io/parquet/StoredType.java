package org.dualsplit.internal.io.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/**
 * The Parquet type of a user's column, and the way back to it from the text that {@link
 * ColumnDecoder} makes.
 */
final class StoredType {
  private static final Type TEXT =
      Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType()).named("cell");

  private StoredType() {}

  /** See {@link TableField#storedType}. A null field is the range index of pandas. */
  static String of(@Nullable Type field, PandasMetadata pandas) {
    if (field == null) {
      return "optional int64 cell";
    }
    PrimitiveType type = field.asPrimitiveType();
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation) {
      return "optional binary cell (" + logical + ")";
    }
    return switch (type.getPrimitiveTypeName()) {
      case INT96 -> "optional int64 cell (TIMESTAMP(MICROS,true))";
      case BINARY, FIXED_LEN_BYTE_ARRAY -> "";
      default ->
          pandas.formatOf(field.getName()) != null || String.valueOf(logical).equals("UNKNOWN")
              ? ""
              : Types.optional(type.getPrimitiveTypeName()).as(logical).named("cell").toString();
    };
  }

  /** How a field is written. */
  static PrimitiveType typeOf(TableField field) {
    Column column = field.column();
    if (column != null && !column.isText()) {
      return Types.optional(column.isWhole() ? PrimitiveTypeName.INT32 : PrimitiveTypeName.DOUBLE)
          .named(field.title());
    }
    Type type =
        field.storedType().isEmpty()
            ? TEXT
            : MessageTypeParser.parseMessageType("message m { " + field.storedType() + "; }")
                .getType(0);
    return Types.optional(type.asPrimitiveType().getPrimitiveTypeName())
        .as(type.getLogicalTypeAnnotation())
        .named(field.title());
  }

  /** Writes a cell of a type other than text. */
  static void write(PrimitiveType type, String cell, RecordConsumer out) {
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    switch (type.getPrimitiveTypeName()) {
      case BOOLEAN -> out.addBoolean(Boolean.parseBoolean(cell));
      case FLOAT -> out.addFloat(Float.parseFloat(cell.replace("inf", "Infinity")));
      case DOUBLE -> out.addDouble(Double.parseDouble(cell.replace("inf", "Infinity")));
      case INT32 -> out.addInteger((int) whole(logical, cell));
      case INT64 -> out.addLong(whole(logical, cell));
      default -> {
        int scale = ((LogicalTypeAnnotation.DecimalLogicalTypeAnnotation) logical).getScale();
        out.addBinary(
            Binary.fromConstantByteArray(
                new BigDecimal(cell).setScale(scale).unscaledValue().toByteArray()));
      }
    }
  }

  private static long whole(@Nullable LogicalTypeAnnotation logical, String cell) {
    if (logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
      return LocalDate.parse(cell).toEpochDay();
    }
    if (logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      return ColumnDecoder.unit(time.getUnit()).between(LocalTime.MIDNIGHT, LocalTime.parse(cell));
    }
    if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      LocalDateTime moment = LocalDateTime.parse(cell.replace("+00:00", "").replace(' ', 'T'));
      return ColumnDecoder.unit(stamp.getUnit()).between(LocalDate.EPOCH.atStartOfDay(), moment);
    }
    // An unsigned number keeps its bits.
    return new BigInteger(cell).longValue();
  }
}
