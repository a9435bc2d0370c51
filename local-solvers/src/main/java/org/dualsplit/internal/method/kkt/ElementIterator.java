package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;

/**
 * Walks G = A P^½ as dense elements, so that Q = Σ G_e G_eᵀ is assembled by matrix products and a
 * control problem's matrix is never expanded over its steps. Elements come in variable order, then
 * those of P's dense blocks.
 */
public final class ElementIterator {

  /** The most columns of an element. A wider one would no longer stay in the first-level cache. */
  private static final int WIDEST = 48;

  private final LocalProblem problem;
  private final int steps;
  private final ElementMatrix element = new ElementMatrix();

  /** A key is 2 · row, plus 1 for a lagged coefficient. */
  private final IntArrayList keys = new IntArrayList();

  private final int[] placeOfKey;
  private double[] dense = new double[0];

  public ElementIterator(LocalProblem problem) {
    this.problem = problem;
    steps = problem.steps();
    placeOfKey = new int[2 * problem.rows().count()];
    Arrays.fill(placeOfKey, -1);
  }

  /** Visits the columns of the variables that {@code included} accepts. */
  public void forEach(
      InverseHessian curvature, IntPredicate included, Consumer<ElementMatrix> visitor) {
    walk(curvature.weight(), included, visitor);
    forEachBlock(curvature.blocks(), included, visitor);
  }

  /** Visits the columns of P's dense blocks alone. */
  void forEachBlock(
      List<InverseHessian.DenseBlock> blocks,
      IntPredicate included,
      Consumer<ElementMatrix> visitor) {
    for (InverseHessian.DenseBlock block : blocks) {
      if (included.test(block.variables()[0] / steps)) {
        fill(block);
        visitor.accept(element);
      }
    }
  }

  /** The same elements' rows alone, with no columns. */
  public void forEachPattern(
      InverseHessian curvature, IntPredicate included, Consumer<ElementMatrix> visitor) {
    forEach(new InverseHessian(new double[0], curvature.blocks()), included, visitor);
  }

  private void walk(double[] weight, IntPredicate included, Consumer<ElementMatrix> visitor) {
    LocalVariables variables = problem.variables();
    for (int first = 0, end; first < variables.count(); first = end) {
      end = first + 1;
      if (!included.test(first)) {
        continue;
      }
      addKeys(first);
      while (end < variables.count()
          && end - first < WIDEST
          && variables.subsystem()[end] == variables.subsystem()[first]
          && included.test(end)
          && fits(end)) {
        addKeys(end++);
      }
      // Keys within the step come first, so that the last step's element is a prefix.
      int[] sorted = new int[keys.size()];
      int within = 0;
      for (int i = 0, back = sorted.length; i < sorted.length; i++) {
        int place = keys.getInt(i) % 2 == 0 ? within++ : --back;
        sorted[place] = keys.getInt(i);
        placeOfKey[keys.getInt(i)] = place;
      }
      int width = weight.length == 0 ? 0 : end - first;
      densify(first, width, sorted.length);
      for (int t = 0; t < steps; t++) {
        fill(weight, first, width, t, sorted, t + 1 < steps ? sorted.length : within);
        if (element.height > 0) {
          visitor.accept(element);
        }
      }
      for (int key : sorted) {
        placeOfKey[key] = -1;
      }
      keys.clear();
    }
  }

  private SparseMatrix columns(int lag) {
    return lag == 0 ? problem.current() : problem.lagged();
  }

  private void addKeys(int variable) {
    for (int lag = 0; lag < 2; lag++) {
      SparseMatrix columns = columns(lag);
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        int key = 2 * columns.index()[e] + lag;
        if (placeOfKey[key] < 0) {
          placeOfKey[key] = 0;
          keys.add(key);
        }
      }
    }
  }

  /** True where a column has nearly the element's pattern, so that joining it adds little fill. */
  private boolean fits(int variable) {
    int length = 0;
    int fresh = 0;
    for (int lag = 0; lag < 2; lag++) {
      SparseMatrix columns = columns(lag);
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        length++;
        fresh += placeOfKey[2 * columns.index()[e] + lag] < 0 ? 1 : 0;
      }
    }
    return fresh <= (length + 4) / 8 && 5 * length >= 2 * keys.size();
  }

  private void densify(int first, int width, int height) {
    if (dense.length < width * height) {
      dense = new double[2 * width * height];
    }
    Arrays.fill(dense, 0, width * height, 0);
    for (int c = 0; c < width; c++) {
      for (int lag = 0; lag < 2; lag++) {
        SparseMatrix columns = columns(lag);
        for (int e = columns.start()[first + c]; e < columns.start()[first + c + 1]; e++) {
          dense[c * height + placeOfKey[2 * columns.index()[e] + lag]] = columns.value()[e];
        }
      }
    }
  }

  private void fill(double[] weight, int first, int width, int t, int[] sorted, int height) {
    element.resize(height, width);
    element.variable = first;
    for (int i = 0; i < height; i++) {
      element.rows[i] = sorted[i] / 2 * steps + t + sorted[i] % 2;
    }
    for (int c = 0; c < width; c++) {
      double scale = Math.sqrt(weight[(first + c) * steps + t]);
      for (int i = 0; i < height; i++) {
        element.columns[c * height + i] = scale * dense[c * sorted.length + i];
      }
    }
  }

  private void fill(InverseHessian.DenseBlock block) {
    Map<Integer, Integer> placeOfRow = new LinkedHashMap<>();
    for (int variable : block.variables()) {
      forEachEntry(
          problem, variable, (row, value) -> placeOfRow.putIfAbsent(row, placeOfRow.size()));
    }
    element.resize(placeOfRow.size(), block.rank());
    element.variable = block.variables()[0] / steps;
    placeOfRow.forEach((row, place) -> element.rows[place] = row);
    Arrays.fill(element.columns, 0, element.height * element.width, 0);
    int size = block.variables().length;
    for (int j = 0; j < size; j++) {
      int member = j;
      forEachEntry(
          problem,
          block.variables()[j],
          (row, value) -> {
            int place = Objects.requireNonNull(placeOfRow.get(row));
            for (int c = 0; c < element.width; c++) {
              element.columns[c * element.height + place] +=
                  value * block.root()[c * size + member];
            }
          });
    }
  }

  /** Receives a coefficient, with its row as row · steps + step. */
  @FunctionalInterface
  public interface CoefficientVisitor {
    void accept(int row, double value);
  }

  /** Visits the column of one variable at one step, given as variable · steps + step. */
  public static void forEachEntry(LocalProblem problem, int variable, CoefficientVisitor visitor) {
    int steps = problem.steps();
    int t = variable % steps;
    for (int lag = 0; lag < 2 && t + lag < steps; lag++) {
      SparseMatrix columns = lag == 0 ? problem.current() : problem.lagged();
      for (int e = columns.start()[variable / steps];
          e < columns.start()[variable / steps + 1];
          e++) {
        visitor.accept(columns.index()[e] * steps + t + lag, columns.value()[e]);
      }
    }
  }
}
