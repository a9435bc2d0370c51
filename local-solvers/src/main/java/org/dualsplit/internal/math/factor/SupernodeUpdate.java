package org.dualsplit.internal.math.factor;

import java.io.Serializable;

/** One thread's means of adding a product of dense columns to a supernode. */
final class SupernodeUpdate implements Serializable {
  private static final long serialVersionUID = 1;

  /** The rows of a product that are computed at once, so that they stay in cache. Rule of thumb. */
  private static final int TILE_HEIGHT = 96;

  /** A product of fewer multiplications than this is faster in plain loops than in a kernel. */
  private static final int MIN_KERNEL_WORK = 400;

  /** Columns that are used this often are first copied together, which the cache repays. */
  private static final int MIN_REUSE_TO_PACK = 24;

  private final SupernodalStorage store;

  /** The caller fills it: where each row of the columns lies among the supernode's rows. */
  final int[] targetRow;

  /**
   * The caller fills it: entry (i, p) of the left factor, for {@code count} rows, at p · count + i.
   */
  final double[] left;

  private final double[] product;
  private final double[] packed;

  SupernodeUpdate(SupernodalStorage store) {
    this.store = store;
    int tile = Math.min(store.maxHeight, 2 * TILE_HEIGHT);
    targetRow = new int[store.maxHeight];
    left = new double[store.maxWidth * SymbolicFactor.MAX_WIDTH];
    product = new double[store.maxWidth * tile];
    packed = new double[store.maxWidth < MIN_REUSE_TO_PACK ? 0 : SymbolicFactor.MAX_WIDTH * tile];
  }

  /**
   * Adds columns · leftᵀ to supernode s. The first {@code count} of the columns' {@code height}
   * rows are columns of s. Column p, of {@code width}, begins at {@code at} + p · stride.
   */
  void add(int s, int count, int height, int width, double[] columns, int at, int stride) {
    double[] target = store.values[s];
    int targetAt = store.at[s];
    int targetHeight = store.height(s);
    if (width == 1 || count * height * width < MIN_KERNEL_WORK) {
      for (int c = 0; c < count; c++) {
        int column = targetAt + targetRow[c] * targetHeight;
        for (int p = 0; p < width; p++) {
          scatter(left[p * count + c], columns, at + p * stride, c, height, target, column);
        }
      }
      return;
    }
    boolean packs = count >= MIN_REUSE_TO_PACK && height >= 2 * TILE_HEIGHT;
    for (int top = 0, length; top < height; top += length) {
      length = height - top < 2 * TILE_HEIGHT ? height - top : TILE_HEIGHT;
      for (int p = 0; packs && p < width; p++) {
        System.arraycopy(columns, at + p * stride + top, packed, p * length, length);
      }
      store.kernels.multiply(
          count,
          length,
          width,
          left,
          0,
          1,
          count,
          packs ? packed : columns,
          packs ? 0 : at + top,
          packs ? length : stride,
          product,
          0,
          length);
      boolean adjacent = targetRow[top + length - 1] - targetRow[top] == length - 1;
      for (int c = 0; c < count; c++) {
        int column = targetAt + targetRow[c] * targetHeight;
        if (adjacent) {
          store.kernels.add(length, 1, product, c * length, target, column + targetRow[top]);
        } else {
          scatter(1, product, c * length - top, Math.max(c, top), top + length, target, column);
        }
      }
    }
  }

  private void scatter(
      double factor, double[] numbers, int at, int from, int to, double[] target, int column) {
    int[] rows = targetRow;
    for (int i = from; i < to; i++) {
      target[column + rows[i]] += factor * numbers[at + i];
    }
  }
}
