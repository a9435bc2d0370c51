package org.dualsplit.internal.problem.table;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.util.PrimitiveArrays;

/** Orders names by their bytes, but runs of digits by value: x2 comes before x10. */
public final class NaturalOrder {
  private NaturalOrder() {}

  public static int[] sort(PackedNames names) {
    NaturalSortKeys keys = new NaturalSortKeys(names);
    return PrimitiveArrays.sortedIndices(
        names.size(),
        (i, j) -> {
          int order = keys.compare(i, j);
          return order != 0 ? order : compare(names, i, names, j);
        });
  }

  public static int compare(String first, String second) {
    PackedNames both = PackedNames.of(List.of(first, second));
    return compare(both, 0, both, 1);
  }

  /** Zero only for equal names: 007 and 7 are told apart by their bytes. */
  public static int compare(PackedNames first, int i, PackedNames second, int j) {
    byte[] a = first.bytes();
    byte[] b = second.bytes();
    int fromA = first.start()[i];
    int fromB = second.start()[j];
    int endA = first.start()[i + 1];
    int endB = second.start()[j + 1];
    int common = Arrays.mismatch(a, fromA, endA, b, fromB, endB);
    if (common < 0) {
      return 0;
    }
    while (common > 0 && isDigit(a[fromA + common - 1])) {
      common--;
    }
    int order = compareRest(a, fromA + common, endA, b, fromB + common, endB);
    return order != 0 ? order : Arrays.compareUnsigned(a, fromA, endA, b, fromB, endB);
  }

  private static int compareRest(byte[] a, int p, int endA, byte[] b, int q, int endB) {
    while (p < endA && q < endB) {
      if (!isDigit(a[p]) || !isDigit(b[q])) {
        if (a[p] != b[q]) {
          return Byte.compareUnsigned(a[p], b[q]);
        }
        p++;
        q++;
        continue;
      }
      while (p < endA && a[p] == '0') {
        p++;
      }
      while (q < endB && b[q] == '0') {
        q++;
      }
      int firstDifference = 0;
      for (; p < endA && q < endB && isDigit(a[p]) && isDigit(b[q]); p++, q++) {
        firstDifference = firstDifference == 0 ? a[p] - b[q] : firstDifference;
      }
      int longer = Boolean.compare(p < endA && isDigit(a[p]), q < endB && isDigit(b[q]));
      if (longer != 0 || firstDifference != 0) {
        return longer != 0 ? longer : firstDifference;
      }
    }
    return Boolean.compare(p < endA, q < endB);
  }

  static boolean isDigit(byte character) {
    return character >= '0' && character <= '9';
  }
}
