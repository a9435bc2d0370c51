package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.problem.table.BadInputException;

/** Walks through a time or stochastic file. A bad line throws, and gets its number here. */
final class SmpsLines {
  private SmpsLines() {}

  /** Sees a line's number and fields. */
  interface LineHandler {
    void accept(long line, List<String> fields);
  }

  /** {@code sections} are the keywords that may start one, ENDATA aside. */
  static void read(
      InputStream in,
      boolean fixed,
      Set<String> sections,
      FaultReporter reporter,
      LineHandler onSection,
      LineHandler onData)
      throws IOException {
    MpsScanner lines = new MpsScanner(in, fixed, (before, word) -> false);
    while (!reporter.isFull()) {
      if (!lines.next(comment -> {})) {
        throw new MalformedFileException(
            lines.number(), "the file ends without ENDATA; is it cut short?");
      }
      List<String> words = lines.words();
      String keyword = words.get(0).toUpperCase(Locale.ROOT);
      if (keyword.equals("ENDATA") && words.size() == 1) {
        if (lines.next(comment -> {})) {
          reporter.warn(lines.number(), "all that follows ENDATA is ignored");
        }
        return;
      }
      if (!lines.isIndented() && sections.contains(keyword)) {
        try {
          onSection.accept(
              lines.number(), words.stream().map(word -> word.toUpperCase(Locale.ROOT)).toList());
        } catch (BadInputException e) {
          throw new MalformedFileException(lines.number(), String.valueOf(e.getMessage()));
        }
        continue;
      }
      try {
        onData.accept(lines.number(), lines.fields());
      } catch (BadInputException e) {
        reporter.fault(lines.number(), String.valueOf(e.getMessage()));
      }
    }
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
