package org.dualsplit.internal.io.column;

import java.util.Locale;

/** Compares the names of files and columns as people type them. */
public final class NameMatcher {
  private NameMatcher() {}

  /** Lower case, with one underscore between words and nothing round them. */
  public static String normalise(String name) {
    return name.toLowerCase(Locale.ROOT)
        .replaceAll("[\\s\\p{Z}\\p{Cf}]+", " ")
        .strip()
        .replaceAll("[ _-]+", "_");
  }

  /** True where one edit, or two in a long word, at most turn {@code typed} into {@code known}. */
  public static boolean isTypo(String typed, String known) {
    int allowed = known.length() > 7 ? 2 : 1;
    return Math.abs(typed.length() - known.length()) <= allowed && edits(typed, known) <= allowed;
  }

  /** Insertions, deletions, substitutions and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int substitute = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(substitute, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
