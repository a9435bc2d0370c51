package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * The constraints as [A −I] (x, r) = 0. The entities are the variables x, and then the rows'
 * activities r. They are scaled so that no coefficient is much over 1.
 *
 * @param scale by entity, a power of two: its written value over its value here
 */
record SimplexMatrix(SparseMatrix columns, double[] scale, int rows) implements Serializable {
  /** Divides each row by its largest coefficient, and then each column. */
  static SimplexMatrix of(SparseMatrix written, int rows) {
    int variables = written.lines();
    double[] scale = new double[variables + rows];
    written.forEachEntry(
        (j, row, value) ->
            scale[variables + row] = Math.max(scale[variables + row], Math.abs(value)));
    written.forEachEntry(
        (j, row, value) ->
            scale[j] = Math.max(scale[j], Math.abs(value) / powerOfTwo(scale[variables + row])));
    Arrays.setAll(scale, e -> e < variables ? 1 / powerOfTwo(scale[e]) : powerOfTwo(scale[e]));
    SparseMatrix columns =
        SparseMatrix.of(
            scale.length,
            visitor -> {
              written.forEachEntry(
                  (j, row, value) ->
                      visitor.accept(j, row, value * scale[j] / scale[variables + row]));
              for (int row = 0; row < rows; row++) {
                visitor.accept(variables + row, row, -1);
              }
            });
    return new SimplexMatrix(columns, scale, rows);
  }

  static double powerOfTwo(double size) {
    return size > 0 ? Math.scalb(1.0, Math.getExponent(size)) : 1;
  }

  int entities() {
    return scale.length;
  }

  int variables() {
    return scale.length - rows;
  }

  SparseMatrix columnsOf(int[] entities) {
    int[] start = new int[entities.length + 1];
    for (int k = 0; k < entities.length; k++) {
      start[k + 1] = start[k] + columns.length(entities[k]);
    }
    int[] index = new int[start[entities.length]];
    double[] value = new double[index.length];
    for (int k = 0; k < entities.length; k++) {
      for (int to = start[k], e = columns.start()[entities[k]]; to < start[k + 1]; to++, e++) {
        index[to] = columns.index()[e];
        value[to] = columns.value()[e];
      }
    }
    return new SparseMatrix(start, index, value);
  }
}
