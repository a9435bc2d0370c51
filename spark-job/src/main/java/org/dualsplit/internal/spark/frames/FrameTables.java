package org.dualsplit.internal.spark.frames;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.dualsplit.internal.io.FrameHeader;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.column.NameMatcher;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.spark.engine.SparkEngine;

/** A problem whose tables are DataFrames. */
record FrameTables(SparkSession spark, Map<Table, Dataset<Row>> frames, Formulation formulation)
    implements DistributedTables {
  @Override
  public TableListing listing() {
    return TableListing.of(frames.keySet());
  }

  @Override
  public <S extends SizedState> Workers<S> read(Engine engine, RowReading<S> reading) {
    // Each fault may belong to another key.
    int maxFaults = formulation.keys().isEmpty() ? BadInputException.MAX_FAULTS : Integer.MAX_VALUE;
    FrameRows headers = new FrameRows(maxFaults);
    Map<Table, Header> matched = new EnumMap<>(Table.class);
    frames.forEach(
        (table, frame) ->
            matched.put(
                table, FrameHeader.match(table, formulation, List.of(frame.columns()), headers)));
    if (!headers.faults.isEmpty()) {
      throw new BadInputException(headers.faults);
    }
    JavaRDD<Serializable> readings =
        JavaSparkContext.fromSparkContext(spark.sparkContext()).emptyRDD();
    for (Map.Entry<Table, Header> table : matched.entrySet()) {
      readings =
          readings.union(
              FrameReader.read(
                  table.getKey(),
                  table.getValue(),
                  Objects.requireNonNull(frames.get(table.getKey())),
                  maxFaults));
    }
    return ((SparkEngine) engine)
        .startFrom(
            readings,
            mailbox ->
                reading.read(
                    sink -> {
                      if (mailbox.self() == 0) {
                        headers.replay(sink);
                      }
                      mailbox.received(FrameRows.class).forEach(rows -> rows.replay(sink));
                    }));
  }

  /** The type of the names in a result table; text where they could be of two. */
  DataType nameType(Table result) {
    boolean hasVariables = result != Table.PRICES || !frames.containsKey(Table.CONSTRAINTS);
    List<DataType> types =
        frames.entrySet().stream()
            .filter(
                table ->
                    table.getKey().definesNames()
                        && (table.getKey() == Table.CONSTRAINTS
                            ? result != Table.SOLUTION
                            : hasVariables))
            .flatMap(table -> Stream.of(table.getValue().schema().fields()))
            .filter(field -> NameMatcher.normalise(field.name()).equals(Column.NAME.header()))
            .map(StructField::dataType)
            .toList();
    return types.stream().map(type -> FrameTypes.byPosition(type, false)).distinct().count() == 1
        ? types.get(0)
        : DataTypes.StringType;
  }
}
