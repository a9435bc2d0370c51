package org.dualsplit.internal.spark.frames;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.dualsplit.internal.problem.table.TableField;

/** The Spark type of a user's column, and the way to text and back. */
final class FrameTypes {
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
      return functions.to_json(column);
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
    return (isNested(type) ? functions.from_json(text, type) : text.cast(type)).as(field.title());
  }
}
