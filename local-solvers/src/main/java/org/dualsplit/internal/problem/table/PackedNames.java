package org.dualsplit.internal.problem.table;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A list of names packed as UTF-8 in two flat arrays; name i is bytes start[i] to start[i + 1]. */
public record PackedNames(byte[] bytes, int[] start) implements Serializable {
  public static PackedNames of(List<String> names) {
    byte[][] encoded = new byte[names.size()][];
    int[] start = new int[names.size() + 1];
    for (int i = 0; i < encoded.length; i++) {
      encoded[i] = names.get(i).getBytes(StandardCharsets.UTF_8);
      start[i + 1] = Math.addExact(start[i], encoded[i].length);
    }
    byte[] bytes = new byte[start[encoded.length]];
    for (int i = 0; i < encoded.length; i++) {
      System.arraycopy(encoded[i], 0, bytes, start[i], encoded[i].length);
    }
    return new PackedNames(bytes, start);
  }

  /** So many empty names. */
  public static PackedNames blanks(int count) {
    return new PackedNames(new byte[0], new int[count + 1]);
  }

  public int size() {
    return start.length - 1;
  }

  public String get(int index) {
    return new String(bytes, start[index], start[index + 1] - start[index], StandardCharsets.UTF_8);
  }
}
