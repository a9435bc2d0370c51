package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Assigns names to workers by ranges of the natural order, as Spark's RangePartitioner does. A
 * name's owner and its index there thus form an id that sorts as the names do, whatever the order
 * of the input.
 *
 * @param last the last name of each worker but the final one
 */
public record NameRangePartitioner(PackedNames last) implements Serializable {

  /** Rule of thumb. It affects only how evenly the names are spread during loading. */
  private static final int SAMPLES_PER_WORKER = 64;

  /** Names that each stand for {@code stride} names. */
  public record NameSample(PackedNames names, long stride) implements Serializable {}

  static NameSample sample(List<PackedNames> defined) {
    long stride = 1 + defined.stream().mapToLong(PackedNames::size).sum() / SAMPLES_PER_WORKER;
    PackedNamesBuilder sample = new PackedNamesBuilder();
    long next = stride / 2;
    for (PackedNames names : defined) {
      for (; next < names.size(); next += stride) {
        sample.add(names, (int) next);
      }
      next -= names.size();
    }
    return new NameSample(sample.toNames(), stride);
  }

  /** Ranges of about equal size. The first is empty only if all are. */
  public static NameRangePartitioner of(List<NameSample> samples, int ranges) {
    PackedNames names = PackedNamesBuilder.concat(samples.stream().map(NameSample::names).toList());
    long[] weight =
        PrimitiveArrays.concat(
            samples.stream()
                .map(s -> PrimitiveArrays.filledLongs(s.names.size(), s.stride))
                .toList());
    double perWorker = (double) Arrays.stream(weight).sum() / ranges;
    PackedNamesBuilder last = new PackedNamesBuilder();
    long seen = 0;
    for (int i : NaturalOrder.sort(names)) {
      seen += weight[i];
      if (last.size() + 1 < ranges && seen >= (last.size() + 1) * perWorker) {
        last.add(names, i);
      }
    }
    return new NameRangePartitioner(last.toNames());
  }

  /** For each worker, the indices in {@code names} of those that it owns. */
  int[][] split(PackedNames names, int workers) {
    return PrimitiveArrays.groups(rangesOf(names), workers);
  }

  public int[] rangesOf(PackedNames names) {
    int[] owners = new int[names.size()];
    for (int i = 0; i < owners.length; i++) {
      int high = last.size();
      while (owners[i] < high) {
        int middle = (owners[i] + high) >>> 1;
        if (NaturalOrder.compare(last, middle, names, i) < 0) {
          owners[i] = middle + 1;
        } else {
          high = middle;
        }
      }
    }
    return owners;
  }
}
