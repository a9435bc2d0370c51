package org.dualsplit.internal.io.mps;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualsplit.internal.io.text.FaultReporter;

/** Cuts a file in LP format into tokens. Line breaks matter only to keywords and comments. */
final class LpScanner {
  enum TokenKind {
    NAME,
    NUMBER,
    SYMBOL,
    END
  }

  /** A comparison is given as "<", ">" or "=". */
  record LpToken(TokenKind kind, String text, long line, boolean startsLine) {
    boolean is(String symbol) {
      return kind == TokenKind.SYMBOL && text.equals(symbol);
    }

    boolean isComparison() {
      return is("<") || is(">") || is("=");
    }

    boolean isSign() {
      return is("+") || is("-");
    }

    boolean isWord(String word) {
      return kind == TokenKind.NAME && text.equalsIgnoreCase(word);
    }

    boolean isNumber() {
      return kind == TokenKind.NUMBER || isWord("inf") || isWord("infinity");
    }

    String shown() {
      return kind == TokenKind.END ? "the end of the file" : FaultReporter.quote(text);
    }
  }

  private static final String SYMBOLS = "+-*^:<>=[]";
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

  private final MpsScanner lines;
  private final List<LpToken> ready = new ArrayList<>();
  private int taken;

  LpScanner(InputStream in) {
    lines = new MpsScanner(in, false, (before, word) -> false);
  }

  LpToken peek(int ahead) throws IOException {
    while (taken + ahead >= ready.size()) {
      ready.subList(0, taken).clear();
      taken = 0;
      String line = lines.nextRaw();
      if (line == null) {
        ready.add(new LpToken(TokenKind.END, "", lines.number(), true));
      } else {
        cut(line);
      }
    }
    return ready.get(taken + ahead);
  }

  LpToken take() throws IOException {
    LpToken next = peek(0);
    taken++;
    return next;
  }

  /** Takes the next token if it is this symbol. */
  boolean skip(String symbol) throws IOException {
    boolean found = peek(0).is(symbol);
    taken += found ? 1 : 0;
    return found;
  }

  private void cut(String line) {
    Matcher number = NUMBER.matcher(line);
    int before = ready.size();
    for (int at = 0, end; at < line.length() && line.charAt(at) != '\\'; at = end) {
      char first = line.charAt(at);
      end = at + 1;
      if (first <= ' ') {
        continue;
      }
      TokenKind kind = TokenKind.SYMBOL;
      String text = String.valueOf(first);
      if ("<>=".indexOf(first) >= 0) {
        if (end < line.length() && (first == '=' ? "<>=" : "=").indexOf(line.charAt(end)) >= 0) {
          text = first == '=' ? line.substring(end, end + 1) : text;
          end++;
        }
      } else if (first != '/' && SYMBOLS.indexOf(first) < 0) {
        kind =
            first <= '9' && number.region(at, line.length()).lookingAt()
                ? TokenKind.NUMBER
                : TokenKind.NAME;
        end = kind == TokenKind.NUMBER ? number.end() : endOfName(line, at);
        text = line.substring(at, end);
      }
      ready.add(new LpToken(kind, text, lines.number(), ready.size() == before));
    }
  }

  /** A name may have an index in brackets, in which symbols are letters: x[a,-1]. */
  private static int endOfName(String line, int from) {
    int depth = 0;
    int at = from;
    for (; at < line.length() && line.charAt(at) > ' ' && line.charAt(at) != '\\'; at++) {
      char next = line.charAt(at);
      if (depth == 0 && next != '[' && SYMBOLS.indexOf(next) >= 0) {
        break;
      }
      depth += next == '[' ? 1 : next == ']' ? -1 : 0;
    }
    return at;
  }
}
