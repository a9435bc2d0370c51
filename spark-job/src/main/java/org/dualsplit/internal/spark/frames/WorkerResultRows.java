package org.dualsplit.internal.spark.frames;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/** One worker's rows of the result tables, for one slice of the scenarios. */
record WorkerResultRows(List<RowBatch> batches) implements Serializable {

  static WorkerResultRows of(
      ProblemSummary summary, LocalProblem problem, List<LocalSolution> answers) {
    List<RowBatch> batches = new ArrayList<>();
    for (Table table : Table.RESULTS) {
      answers.forEach(answer -> ResultRows.write(table, summary, problem, answer, batches::add));
    }
    return new WorkerResultRows(batches);
  }

  static StructType schema(List<Column> columns) {
    StructType schema = new StructType();
    for (Column column : columns) {
      DataType number = column == Column.STEP ? DataTypes.IntegerType : DataTypes.DoubleType;
      schema = schema.add(column.header(), column.isText() ? DataTypes.StringType : number);
    }
    return schema;
  }

  Iterator<Row> rows(Table table, List<Column> columns) {
    return batches.stream()
        .filter(batch -> batch.table() == table)
        .flatMap(batch -> IntStream.range(0, batch.size()).mapToObj(r -> row(batch, r, columns)))
        .iterator();
  }

  private static Row row(RowBatch batch, int row, List<Column> columns) {
    Object[] cells = new Object[columns.size()];
    for (int c = 0; c < cells.length; c++) {
      Column column = columns.get(c);
      if (column.isText()) {
        cells[c] = batch.text(column, row);
      } else if (column == Column.STEP) {
        cells[c] = (int) batch.number(column, row, 0);
      } else {
        cells[c] = batch.number(column, row, Double.NaN);
      }
    }
    return RowFactory.create(cells);
  }
}
