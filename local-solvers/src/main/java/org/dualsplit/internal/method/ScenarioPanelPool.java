package org.dualsplit.internal.method;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.runtime.SizedState;

/** Owns the panels of the scenarios being solved, so that all can drop lanes together. */
public final class ScenarioPanelPool implements SizedState {
  private static final long serialVersionUID = 1;

  private record Panel(double[] numbers, int rows) implements Serializable {}

  private final List<Panel> live = new ArrayList<>();
  private final List<double[]> spare = new ArrayList<>();
  private int lanes = 1;
  private long bytes;

  /** The narrowest panel that holds so many scenarios. */
  public static int widthFor(int scenarios) {
    int multiple = Kernels.LANE_MULTIPLE;
    return scenarios == 1 ? 1 : (scenarios + multiple - 1) / multiple * multiple;
  }

  public int lanes() {
    return lanes;
  }

  /** Gives up every panel; their arrays are used again. */
  public void reset(int newLanes) {
    for (double[] unused : spare) {
      bytes -= 8L * unused.length;
    }
    spare.clear();
    for (int i = live.size() - 1; i >= 0; i--) {
      spare.add(live.get(i).numbers());
    }
    live.clear();
    lanes = newLanes;
  }

  /** A panel of zeros. Its array may be longer than rows × lanes. */
  public double[] allocate(int rows) {
    int length = Math.multiplyExact(rows, lanes);
    int found = spare.size() - 1;
    while (found >= 0
        && (spare.get(found).length < length || spare.get(found).length > 8L * length)) {
      found--;
    }
    double[] numbers;
    if (found >= 0) {
      numbers = spare.remove(found);
      Arrays.fill(numbers, 0, length, 0);
    } else {
      numbers = new double[length];
      bytes += 8L * length;
    }
    live.add(new Panel(numbers, rows));
    return numbers;
  }

  /** Returns a panel to the pool before the next reset. */
  public void release(double[] numbers) {
    live.removeIf(panel -> panel.numbers() == numbers);
    spare.add(numbers);
  }

  /** Makes the given lanes, in that order and no more than there were, the only ones. */
  public void narrow(int[] kept) {
    double[] row = new double[lanes];
    for (Panel panel : live) {
      double[] numbers = panel.numbers();
      for (int i = 0; i < panel.rows(); i++) {
        System.arraycopy(numbers, i * lanes, row, 0, lanes);
        for (int k = 0; k < kept.length; k++) {
          numbers[i * kept.length + k] = row[kept[k]];
        }
      }
    }
    lanes = kept.length;
  }

  @Override
  public long bytes() {
    return bytes;
  }
}
