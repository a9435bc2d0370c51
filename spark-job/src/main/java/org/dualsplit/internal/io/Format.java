package org.dualsplit.internal.io;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualsplit.internal.problem.Settings;
import org.jspecify.annotations.Nullable;

/** How a table is stored. */
public enum Format {
  CSV,
  PARQUET;

  private static final String COMMON_ENDING = "parquet|[ct]sv(\\.gz)?";
  private static final String RARE_ENDING =
      "parq|pq|(snappy|gz|gzip|zstd)\\.parquet|parquet\\.(snappy|gz|gzip|zstd?)"
          + "|[ct]sv\\.(gzip|bz2|xz|zstd?|deflate)";
  private static final Pattern ENDING =
      Pattern.compile(
          "\\.\\s*(?:(?<common>%s)|%s)\\s*$".formatted(COMMON_ENDING, RARE_ENDING),
          Pattern.CASE_INSENSITIVE);

  /** The format that a file's name announces, if any. */
  static @Nullable Format ofFileName(String name) {
    Matcher ending = ENDING.matcher(name);
    if (!ending.find()) {
      return null;
    }
    return ending.group().toLowerCase(Locale.ROOT).contains("sv") ? CSV : PARQUET;
  }

  static String withoutEnding(String name) {
    return ENDING.matcher(name).replaceFirst("");
  }

  static boolean hasRareEnding(String name) {
    Matcher ending = ENDING.matcher(name);
    return ending.find() && ending.group("common") == null;
  }

  /** The ending of a file's name, with its dot. */
  public String ending() {
    return "." + name().toLowerCase(Locale.ROOT);
  }

  @Override
  public String toString() {
    return Settings.label(this);
  }
}
