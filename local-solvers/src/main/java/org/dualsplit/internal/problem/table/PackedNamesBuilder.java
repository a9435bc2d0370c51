package org.dualsplit.internal.problem.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.util.PrimitiveArrays;

/** A growing list of packed names. */
public final class PackedNamesBuilder implements Serializable {
  private static final long serialVersionUID = 1;

  private byte[] bytes;
  private int[] start;
  private int size;

  public PackedNamesBuilder() {
    this(8, 64);
  }

  /** Has room for so many names and bytes before it grows. */
  public PackedNamesBuilder(int names, int length) {
    bytes = new byte[length];
    start = new int[names + 1];
  }

  /** Starts with these names. It shares their arrays until it grows. */
  PackedNamesBuilder(PackedNames names) {
    size = names.size();
    start = names.start();
    int length = start[size];
    bytes = names.bytes().length == length ? names.bytes() : Arrays.copyOf(names.bytes(), length);
  }

  public static PackedNames select(PackedNames names, int[] indices) {
    if (PrimitiveArrays.isRange(indices, names.size())) {
      return names;
    }
    long length = 0;
    for (int i : indices) {
      length += i < 0 ? 0 : length(names, i);
    }
    PackedNamesBuilder list = new PackedNamesBuilder(indices.length, Math.toIntExact(length));
    for (int i : indices) {
      list.add(names, i);
    }
    return list.toNames();
  }

  public static PackedNames concat(List<PackedNames> pieces) {
    if (pieces.size() == 1) {
      return pieces.get(0);
    }
    long count = pieces.stream().mapToLong(PackedNames::size).sum();
    long length = pieces.stream().mapToLong(names -> names.start()[names.size()]).sum();
    PackedNamesBuilder list =
        new PackedNamesBuilder(
            PrimitiveArrays.grownLength(0, count), PrimitiveArrays.grownLength(0, length));
    for (PackedNames names : pieces) {
      int end = list.start[list.size];
      System.arraycopy(names.bytes(), 0, list.bytes, end, names.start()[names.size()]);
      for (int i = 1; i <= names.size(); i++) {
        list.start[++list.size] = end + names.start()[i];
      }
    }
    return list.toNames();
  }

  public static int length(PackedNames names, int index) {
    return names.start()[index + 1] - names.start()[index];
  }

  public static boolean same(PackedNames names, int i, int j) {
    int[] start = names.start();
    return Arrays.equals(
        names.bytes(), start[i], start[i + 1], names.bytes(), start[j], start[j + 1]);
  }

  /** Adds one of {@code names}, or an empty name for a negative index. */
  public void add(PackedNames names, int index) {
    add(
        names.bytes(),
        index < 0 ? 0 : names.start()[index],
        index < 0 ? 0 : names.start()[index + 1]);
  }

  /** Adds a name in UTF-8. */
  public void add(byte[] source, int from, int to) {
    int length = to - from;
    int end = start[size];
    if (size + 1 == start.length) {
      start = Arrays.copyOf(start, PrimitiveArrays.grownLength(start.length, size + 2L));
    }
    if (length > bytes.length - end) {
      bytes = Arrays.copyOf(bytes, PrimitiveArrays.grownLength(bytes.length, (long) end + length));
    }
    System.arraycopy(source, from, bytes, end, length);
    start[++size] = end + length;
  }

  public int size() {
    return size;
  }

  boolean matches(int own, byte[] other, int from, int to) {
    return Arrays.equals(bytes, start[own], start[own + 1], other, from, to);
  }

  String get(int index) {
    return new PackedNames(bytes, start).get(index);
  }

  int nameBytes() {
    return start[size];
  }

  long bytes() {
    return bytes.length + 4L * start.length;
  }

  /** The names so far. It gives up the spare room, so later additions leave them as they are. */
  public PackedNames toNames() {
    if (start.length > size + 1 || bytes.length > start[size]) {
      bytes = Arrays.copyOf(bytes, start[size]);
      start = Arrays.copyOf(start, size + 1);
    }
    return new PackedNames(bytes, start);
  }
}
