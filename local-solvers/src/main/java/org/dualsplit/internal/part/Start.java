package org.dualsplit.internal.part;

import java.util.Arrays;
import org.dualsplit.internal.model.Point;
import org.jspecify.annotations.Nullable;

/** The warm starts of a panel, with a neutral value wherever there is none. */
public final class Start implements Iterate {
  private static final long serialVersionUID = 1;

  private final double[] values;
  private final @Nullable Point[] points;

  public Start(Part part) {
    Scenarios data = part.get(Scenarios.class);
    int lanes = part.lanes();
    int size = part.share().variables().count() * part.share().steps();
    values = part.panels().allocate(size);
    points = new Point[lanes];
    System.arraycopy(data.reference, 0, values, 0, size * lanes);
    for (int k = 0; k < lanes; k++) {
      Point point = part.start(data.scenario(k));
      points[k] = point;
      for (int j = 0; point != null && j < size; j++) {
        if (Double.isFinite(point.values()[j])) {
          int at = j * lanes + k;
          values[at] = point.values()[j] - (data.shift == null ? 0 : data.shift.values[at]);
        }
      }
    }
  }

  /** A start from zero duals, whatever warm starts the part has. */
  public static Start cold(Part part) {
    Start start = new Start(part);
    Arrays.fill(start.points, null);
    int size = part.share().variables().count() * part.share().steps();
    System.arraycopy(part.get(Scenarios.class).reference, 0, start.values, 0, size * part.lanes());
    return start;
  }

  @Override
  public double[] values(Part part) {
    return values;
  }

  @Override
  public void multipliers(Part part, double[] out) {
    int lanes = part.lanes();
    int size = part.share().rows().own() * part.share().steps();
    Arrays.fill(out, 0, size * lanes, 0);
    for (int k = 0; k < lanes; k++) {
      Point point = points[k];
      for (int i = 0; point != null && i < size; i++) {
        out[i * lanes + k] = Double.isFinite(point.prices()[i]) ? -point.prices()[i] : 0;
      }
    }
  }
}
