package org.dualsplit.internal.method.kkt;

/** A dense piece of G = A P^½: some of its columns, on the rows that they touch. Reused. */
public final class ElementMatrix {
  /** The first {@code height} hold rows, as row · steps + step. */
  public int[] rows = new int[0];

  /** {@code width} columns of {@code height} numbers. */
  public double[] columns = new double[0];

  public int height;
  public int width;

  /** The first variable that the columns come from; all are of its subsystem. */
  public int variable;

  public void resize(int newHeight, int newWidth) {
    height = newHeight;
    width = newWidth;
    if (rows.length < height) {
      rows = new int[2 * height];
    }
    if (columns.length < height * width) {
      columns = new double[2 * height * width];
    }
  }

  /** Becomes the given rows of another element, under the numbers that {@code number} gives. */
  public void select(ElementMatrix whole, int[] chosen, int count, int[] number) {
    resize(count, whole.width);
    variable = whole.variable;

    for (int c = 0; c < width; c++) {
      for (int i = 0; i < count; i++) {
        columns[c * count + i] = whole.columns[c * whole.height + chosen[i]];
      }
    }
    // Last, since the choice may lie in this very array.
    for (int i = 0; i < count; i++) {
      rows[i] = number[whole.rows[chosen[i]]];
    }
  }
}
