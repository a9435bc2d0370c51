package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.math.kernel.Kernels;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix Σ ± g gᵀ, kept as its sparse columns g. Columns with the same rows form a
 * dense block of at most {@link SymbolicFactor#MAX_WIDTH} columns.
 *
 * @param rowStart block b has rows[rowStart[b]] up to rows[rowStart[b + 1]], ascending
 * @param columnStart it has the columns from columnStart[b] up to columnStart[b + 1]
 * @param valueStart its values begin at values[valueStart[b]], one column after another
 * @param sign by column, 1 or −1
 */
public record OuterProducts(
    int[] rowStart, int[] rows, int[] columnStart, byte[] sign, int[] valueStart, double[] values)
    implements Serializable {
  public static final OuterProducts NONE = of(visitor -> {}, row -> row);

  /** Receives blocks, each followed by its columns. */
  public interface BlockVisitor {
    /** Begins a block on rows[from] up to rows[to]. */
    void block(int[] rows, int from, int to);

    /** Adds weight · v vᵀ, where v begins at values[at]. */
    void column(double weight, double[] values, int at);
  }

  /** Copies the blocks of a source, which runs twice, with their rows renumbered in order. */
  public static OuterProducts of(Consumer<BlockVisitor> source, IntUnaryOperator number) {
    BlockCopier sizes = new BlockCopier(null, number);
    source.accept(sizes);
    OuterProducts products =
        new OuterProducts(
            new int[sizes.blocks + 1],
            new int[sizes.rowCount],
            new int[sizes.blocks + 1],
            new byte[sizes.columns],
            new int[sizes.blocks + 1],
            new double[sizes.valueCount]);
    source.accept(new BlockCopier(products, number));
    return products;
  }

  /** Counts what it visits, and copies it where there is a target. */
  private static final class BlockCopier implements BlockVisitor {
    private final @Nullable OuterProducts target;
    private final IntUnaryOperator number;
    private int blocks;
    private int rowCount;
    private int columns;
    private int valueCount;
    private int height;

    BlockCopier(@Nullable OuterProducts target, IntUnaryOperator number) {
      this.target = target;
      this.number = number;
    }

    @Override
    public void block(int[] rows, int from, int to) {
      height = to - from;
      if (target != null) {
        for (int i = 0; i < height; i++) {
          target.rows[rowCount + i] = number.applyAsInt(rows[from + i]);
        }
        target.rowStart[blocks + 1] = rowCount + height;
      }
      rowCount += height;
      blocks++;
    }

    @Override
    public void column(double weight, double[] values, int at) {
      if (target != null) {
        double root = Math.sqrt(Math.abs(weight));
        for (int i = 0; i < height; i++) {
          target.values[valueCount + i] = root * values[at + i];
        }
        target.sign[columns] = (byte) (weight < 0 ? -1 : 1);
        target.columnStart[blocks] = columns + 1;
        target.valueStart[blocks] = valueCount + height;
      }
      columns++;
      valueCount = Math.addExact(valueCount, height);
    }
  }

  public int blocks() {
    return rowStart.length - 1;
  }

  /** Receives sign · g gᵀ, where g has values[at + e] in row rows[e], for e from..to. */
  @FunctionalInterface
  public interface ColumnVisitor {
    void accept(int sign, int from, int to, int at);
  }

  public void forEachColumn(ColumnVisitor visitor) {
    for (int b = 0, c = 0; b < blocks(); b++) {
      int from = rowStart[b];
      int to = rowStart[b + 1];
      for (int at = valueStart[b] - from; c < columnStart[b + 1]; c++, at += to - from) {
        visitor.accept(sign[c], from, to, at);
      }
    }
  }

  /** Adds this matrix times a vector to {@code image}. */
  public void addProduct(double[] vector, double[] image, Kernels kernels) {
    double[] gathered = new double[0];
    double[] along = new double[SymbolicFactor.MAX_WIDTH];
    double[] scratch = new double[Kernels.LANE_MULTIPLE * SymbolicFactor.MAX_WIDTH];
    for (int b = 0; b < blocks(); b++) {
      int from = rowStart[b];
      int height = rowStart[b + 1] - from;
      int width = columnStart[b + 1] - columnStart[b];
      if (width == 1) {
        addColumnProduct(b, vector, image);
        continue;
      }
      gathered = gathered.length < height ? new double[2 * height] : gathered;
      for (int i = 0; i < height; i++) {
        gathered[i] = vector[rows[from + i]];
      }
      kernels.multiplyVector(width, height, values, valueStart[b], gathered, along, 0, scratch);
      for (int c = 0; c < width; c++) {
        along[c] *= sign[columnStart[b] + c];
      }
      kernels.multiply(
          1, height, width, along, 0, 0, 1, values, valueStart[b], height, gathered, 0, 0);
      for (int i = 0; i < height; i++) {
        image[rows[from + i]] += gathered[i];
      }
    }
  }

  private void addColumnProduct(int b, double[] vector, double[] image) {
    int shift = valueStart[b] - rowStart[b];
    double sum = 0;
    for (int e = rowStart[b]; e < rowStart[b + 1]; e++) {
      sum += values[shift + e] * vector[rows[e]];
    }
    sum *= sign[columnStart[b]];
    for (int e = rowStart[b]; e < rowStart[b + 1]; e++) {
      image[rows[e]] += sum * values[shift + e];
    }
  }

  public long bytes() {
    return 12L * rowStart.length + 4L * rows.length + sign.length + 8L * values.length;
  }
}
