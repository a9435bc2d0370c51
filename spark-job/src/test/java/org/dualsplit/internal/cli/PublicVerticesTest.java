package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRPDecomposition_F64;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The public linear programs that are small enough for a dense rank end at a vertex. */
@Tag("shared-data")
class PublicVerticesTest {
  private static final int MAX_COEFFICIENTS = 12_000;
  private static final double INF = Double.POSITIVE_INFINITY;

  @TempDir Path temp;

  static void forEachRow(TableSource source, Table table, ObjIntConsumer<RowBatch> visitor) {
    source.read(
        table,
        0,
        1,
        new RowBatchSink() {
          @Override
          public void accept(RowBatch batch) {
            for (int row = 0; row < batch.size(); row++) {
              visitor.accept(batch, row);
            }
          }

          @Override
          public void fault(InputError fault) {
            throw new AssertionError(fault);
          }

          @Override
          public void warn(InputError warning) {}
        });
  }

  /** Numbers the variables or rows whose distance from their nearer bound passes, or does not. */
  private static Map<String, Integer> select(
      TableSource problem, Table table, Map<String, Double> values, boolean atBound) {
    Map<String, Integer> chosen = new HashMap<>();
    forEachRow(
        problem,
        table,
        (batch, row) -> {
          double value = values.get(batch.text(Column.NAME, row));
          double room =
              Math.min(
                  value - batch.number(Column.LOWER, row, -INF),
                  batch.number(Column.UPPER, row, INF) - value);
          // A variable must be on its bound exactly. A row's sum has rounding.
          if (atBound ? room <= 1e-7 * (1 + Math.abs(value)) : room != 0) {
            chosen.put(batch.text(Column.NAME, row), chosen.size());
          }
        });
    return chosen;
  }

  private boolean endsAtVertex(Path file) {
    ResultFolder.solved(file, temp, "--relax-integers --overwrite");
    Map<String, Double> values = new HashMap<>();
    Map<String, Double> activities = new HashMap<>();
    TableSource result = ProblemInputs.openResult(temp.toString(), Formulation.DEFAULT);
    forEachRow(
        result,
        Table.SOLUTION,
        (batch, row) ->
            values.put(batch.text(Column.NAME, row), batch.number(Column.VALUE, row, 0)));
    forEachRow(
        result,
        Table.PRICES,
        (batch, row) ->
            activities.put(batch.text(Column.NAME, row), batch.number(Column.ACTIVITY, row, 0)));
    TableSource problem = ProblemInputs.open(file.toString(), true);
    Map<String, Integer> columns = select(problem, Table.VARIABLES, values, false);
    Map<String, Integer> rows = select(problem, Table.CONSTRAINTS, activities, true);
    DMatrixRMaj basis = new DMatrixRMaj(rows.size(), columns.size());
    forEachRow(
        problem,
        Table.COEFFICIENTS,
        (batch, at) -> {
          Integer row = rows.get(batch.text(Column.CONSTRAINT, at));
          Integer column = columns.get(batch.text(Column.VARIABLE, at));
          if (row != null && column != null) {
            basis.set(row, column, batch.number(Column.VALUE, at, 0));
          }
        });
    QRPDecomposition_F64<DMatrixRMaj> qr =
        DecompositionFactory_DDRM.qrp(basis.numRows, basis.numCols);
    qr.setSingularThreshold(1e-13);
    return columns.isEmpty() || (qr.decompose(basis) && qr.getRank() == columns.size());
  }

  @Test
  void columnsOffTheirBoundsAreIndependentOnTheBindingRows() {
    ResultFolder data = new ResultFolder(Path.of(System.getProperty("shared.data"), "linear"));
    List<String> files =
        data.rows("expected.csv").stream()
            .filter(
                row ->
                    row.getString("status").equals("optimal")
                        && row.getInt("coefficients") <= MAX_COEFFICIENTS)
            .map(row -> row.getString("file"))
            .toList();
    List<String> missed = new ArrayList<>(files);
    missed.removeIf(file -> endsAtVertex(data.folder().resolve(file)));
    assertThat(files).hasSizeGreaterThan(20);
    assertThat(missed).hasSizeLessThanOrEqualTo(files.size() / 20);
  }
}
