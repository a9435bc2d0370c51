package org.dualsplit.internal.math;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A compressed sparse matrix. Line j, a column or a row as the user of it says, holds entries
 * start[j] to start[j + 1], with rising indices and no zero or repeat.
 */
public record SparseMatrix(int[] start, int[] index, double[] value) implements Serializable {
  public static SparseMatrix empty(int lines) {
    return new SparseMatrix(new int[lines + 1], new int[0], new double[0]);
  }

  /** Receives one entry of a matrix. */
  @FunctionalInterface
  public interface EntryVisitor {
    void accept(int line, int index, double value);
  }

  /** The entries of a source, which runs twice: to count and to fill. A line keeps their order. */
  public static SparseMatrix of(int lines, Consumer<EntryVisitor> source) {
    int[] start = new int[lines + 1];
    source.accept((line, index, value) -> start[line + 1]++);
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    SparseMatrix matrix = new SparseMatrix(start, new int[start[lines]], new double[start[lines]]);
    source.accept(
        (line, index, value) -> {
          matrix.index[next[line]] = index;
          matrix.value[next[line]++] = value;
        });
    return matrix;
  }

  public void forEachEntry(EntryVisitor visitor) {
    for (int line = 0; line < lines(); line++) {
      for (int e = start[line]; e < start[line + 1]; e++) {
        visitor.accept(line, index[e], value[e]);
      }
    }
  }

  public int lines() {
    return start.length - 1;
  }

  public int entries() {
    return start[lines()];
  }

  public int length(int line) {
    return start[line + 1] - start[line];
  }

  /** One line's product with one lane of a panel. */
  public double dot(int line, double[] panel, int lanes, int lane) {
    double sum = 0;
    for (int e = start[line]; e < start[line + 1]; e++) {
      sum += value[e] * panel[index[e] * lanes + lane];
    }
    return sum;
  }

  /** Adds a multiple of one line to a vector. */
  public void addLine(int line, double factor, double[] vector) {
    for (int e = start[line], end = start[line + 1]; e < end; e++) {
      vector[index[e]] += factor * value[e];
    }
  }

  /** A copy that shares the pattern. */
  public SparseMatrix withOwnValues() {
    return new SparseMatrix(start, index, value.clone());
  }

  /** A view of the first lines. */
  public SparseMatrix firstLines(int count) {
    return count == lines()
        ? this
        : new SparseMatrix(Arrays.copyOf(start, count + 1), index, value);
  }

  /** A copy of some lines, with some of the {@code size} indices, both renumbered as listed. */
  public SparseMatrix submatrix(int[] lines, int[] indices, int size) {
    int[] number = new int[size];
    Arrays.fill(number, -1);
    for (int k = 0; k < indices.length; k++) {
      number[indices[k]] = k;
    }
    int[] newStart = new int[lines.length + 1];
    int[] newIndex = new int[entries()];
    double[] newValue = new double[newIndex.length];
    int count = 0;
    for (int k = 0; k < lines.length; k++) {
      for (int e = start[lines[k]]; e < start[lines[k] + 1]; e++) {
        if (number[index[e]] >= 0) {
          newIndex[count] = number[index[e]];
          newValue[count++] = value[e];
        }
      }
      newStart[k + 1] = count;
    }
    return new SparseMatrix(newStart, newIndex, newValue);
  }

  /**
   * Empties the lines outside a range, and renumbers indices; a negative number drops the entry.
   */
  public SparseMatrix select(int from, int to, IntUnaryOperator renumber) {
    int[] newStart = new int[start.length];
    int[] newIndex = new int[start[to] - start[from]];
    double[] newValue = new double[newIndex.length];
    int count = 0;
    for (int line = from; line < to; line++) {
      for (int e = start[line]; e < start[line + 1]; e++) {
        int number = renumber.applyAsInt(index[e]);
        if (number >= 0) {
          newIndex[count] = number;
          newValue[count++] = value[e];
        }
      }
      newStart[line + 1] = count;
    }
    Arrays.fill(newStart, to + 1, newStart.length, count);
    return new SparseMatrix(
        newStart, Arrays.copyOf(newIndex, count), Arrays.copyOf(newValue, count));
  }

  public long bytes() {
    return 4L * start.length + 12L * index.length;
  }

  /** The same matrix compressed the other way, into {@code lines} lines. */
  public SparseMatrix transpose(int lines) {
    return transpose(lines, line -> true);
  }

  /** The same, with the entries of only some of this matrix's lines. */
  public SparseMatrix transpose(int lines, IntPredicate included) {
    int[] newStart = new int[lines + 1];
    for (int j = 0; j < lines(); j++) {
      for (int e = start[j], end = included.test(j) ? start[j + 1] : e; e < end; e++) {
        newStart[index[e] + 1]++;
      }
    }
    for (int i = 0; i < lines; i++) {
      newStart[i + 1] += newStart[i];
    }
    int[] next = Arrays.copyOf(newStart, lines);
    int[] newIndex = new int[newStart[lines]];
    double[] newValue = new double[newIndex.length];
    for (int j = 0; j < lines(); j++) {
      for (int e = start[j], end = included.test(j) ? start[j + 1] : e; e < end; e++) {
        int at = next[index[e]]++;
        newIndex[at] = j;
        newValue[at] = value[e];
      }
    }
    return new SparseMatrix(newStart, newIndex, newValue);
  }
}
