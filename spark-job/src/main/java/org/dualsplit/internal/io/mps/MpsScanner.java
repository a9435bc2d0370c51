package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.TextFile;
import org.jspecify.annotations.Nullable;

/** The lines of an MPS file that are neither blank nor comments, cut into fields. */
final class MpsScanner {
  /** Where the six fields of fixed format start and end. */
  private static final int[][] FIELDS = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};

  private final InputStream in;
  private final boolean fixed;
  private final BiPredicate<List<String>, String> startsComment;
  private final byte[] input = new byte[1 << 16];
  private int at;
  private int limit;
  private byte[] bytes = new byte[128];
  private boolean afterReturn;
  private String text = "";
  private long number;

  /**
   * @param startsComment decides, from the words before it, whether a word with a dollar sign in
   *     front starts a comment or is a name
   */
  MpsScanner(InputStream in, boolean fixed, BiPredicate<List<String>, String> startsComment) {
    this.startsComment = startsComment;
    this.in = in;
    this.fixed = fixed;
  }

  /** Moves to the next line that has content, and passes each comment line on the way. */
  boolean next(Consumer<String> comments) throws IOException {
    while (readLine()) {
      String line = text.trim();
      if (text.startsWith("*") || line.equals("$") || line.startsWith("$ ")) {
        comments.accept(line);
      } else if (!line.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** The next line as it is, comment or not; null at the end of the file. */
  @Nullable String nextRaw() throws IOException {
    return readLine() ? text : null;
  }

  private boolean readLine() throws IOException {
    int length = 0;
    number++;
    while (true) {
      if (at == limit) {
        at = 0;
        limit = in.readNBytes(input, 0, input.length);
        if (limit == 0) {
          break;
        }
      }
      byte next = input[at++];
      boolean secondHalf = afterReturn && next == '\n';
      afterReturn = next == '\r';
      if (secondHalf) {
        continue;
      }
      if (next == '\n' || next == '\r') {
        break;
      }
      if (length == TextFile.MAX_LINE_BYTES) {
        throw new MalformedFileException(number, "the line is longer than the limit of 1 MiB");
      }
      bytes = length < bytes.length ? bytes : Arrays.copyOf(bytes, 2 * length);
      bytes[length++] = next;
    }
    text = TextFile.decode(bytes, 0, length);
    return limit > 0 || length > 0;
  }

  long number() {
    return number;
  }

  boolean startsWithDollar() {
    return text.trim().startsWith("$");
  }

  boolean isIndented() {
    return text.charAt(0) <= ' ';
  }

  /** The line cut at white space, up to any comment. */
  List<String> words() {
    List<String> words = new ArrayList<>(6);
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || text.charAt(i) <= ' ') {
        if (start < i) {
          if (text.charAt(start) == '$' && startsComment.test(words, text.substring(start, i))) {
            break;
          }
          words.add(text.substring(start, i));
        }
        start = i + 1;
      }
    }
    return words;
  }

  /** The fields that are not blank. A line that strays from the fixed columns is cut as words. */
  List<String> fields() {
    if (!fixed) {
      return words();
    }
    List<String> fields = new ArrayList<>(6);
    int end = 0;
    for (int[] field : FIELDS) {
      if (!slice(end, field[0]).isEmpty()) {
        return words();
      }
      String content = slice(field[0], field[1]);
      if (content.startsWith("$") && (field[0] == 14 || field[0] == 39)) {
        return fields.isEmpty() ? words() : fields;
      }
      if (!content.isEmpty()) {
        fields.add(content);
      }
      end = field[1];
    }
    // Text that runs on from the last field would be cut off in the middle of a number.
    return slice(end, end + 1).isEmpty() && !fields.isEmpty() ? fields : words();
  }

  private String slice(int from, int to) {
    return text.substring(Math.min(from, text.length()), Math.min(to, text.length())).trim();
  }
}
