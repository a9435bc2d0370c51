package org.dualsplit.internal.spark.frames;

import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.dualsplit.internal.problem.table.TableField;

/** The Spark type of a user's column, and the way to text and back. */
final class FrameTypes {
  /** JSON would otherwise drop the microseconds. */
  private static final Map<String, String> PRECISE =
      Map.of(
          "timestampFormat",
          "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
          "timestampNTZFormat",
          "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");

  private FrameTypes() {}

  /** See {@link TableField#storedType}. Bytes stay text, which may be hexadecimal. */
  static String storedType(DataType type) {
    return type.equals(DataTypes.StringType) || type.equals(DataTypes.BinaryType)
        ? ""
        : type.json();
  }

  private static boolean isNested(DataType type) {
    return type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
  }

  /** The column with cells whose text {@link #restored} can read. */
  static Column readable(Column column, DataType type) {
    if (isNested(type)) {
      return functions.to_json(column, PRECISE);
    }
    return type instanceof DayTimeIntervalType || type instanceof YearMonthIntervalType
        ? column.cast(DataTypes.StringType)
        : column;
  }

  /** A column of such texts, in the type that they came from. */
  static Column restored(Column text, TableField field) {
    if (field.storedType().isEmpty()) {
      return text.as(field.title());
    }
    DataType type = DataType.fromJson(field.storedType());
    return (isNested(type) ? functions.from_json(text, type, PRECISE) : text.cast(type))
        .as(field.title());
  }

  /**
   * A column of names. Nested ones become JSON by position, since two tables may call the fields
   * differently.
   */
  static Column readableNames(Column column, DataType type) {
    return type instanceof StructType || type instanceof ArrayType
        ? functions.to_json(column.cast(byPosition(type, false)), PRECISE)
        : column;
  }

  /** Such names in their type again; others stay text. */
  static Column restoredNames(Column text, DataType type) {
    return type instanceof StructType || type instanceof ArrayType
        ? functions.from_json(text, byPosition(type, false), PRECISE).cast(byPosition(type, true))
        : text;
  }

  /**
   * The type with nulls allowed throughout, as a cast needs, and its fields numbered unless they
   * keep their names.
   */
  static DataType byPosition(DataType type, boolean keepsNames) {
    if (type instanceof ArrayType array) {
      return DataTypes.createArrayType(byPosition(array.elementType(), keepsNames));
    }
    if (type instanceof StructType struct) {
      StructType numbered = new StructType();
      for (StructField field : struct.fields()) {
        numbered =
            numbered.add(
                keepsNames ? field.name() : Integer.toString(numbered.fields().length),
                byPosition(field.dataType(), keepsNames));
      }
      return numbered;
    }
    return type;
  }
}
