package org.dualsplit.internal.io.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** Builds a page. Whatever is passed as text is escaped here, and nowhere else. */
final class Html {
  private static final int MAX_TEXT = 300;
  private static final String STYLE =
      """
      :root{color-scheme:light dark;--ink:#1d2430;--soft:#5b6676;--line:#dde2e9;--paper:#fff;
      --good:#17753c;--bad:#b3261e;--c0:#1f6fc5;--c1:#d4620f;--c2:#1b8a5a;--c3:#a546b0;--c4:#8a6d00;--c5:#c2305a}
      @media(prefers-color-scheme:dark){:root{--ink:#e5e9f0;--soft:#a0aab8;--line:#333b47;--paper:#161a20;
      --good:#62d08c;--bad:#ff8d85;--c0:#6cb2ff;--c1:#ffa35c;--c2:#57cf9c;--c3:#d98ee2;--c4:#dcc250;--c5:#ff86a6}}
      body{font:15px/1.5 system-ui,sans-serif;color:var(--ink);background:var(--paper);max-width:58rem;
      margin:2rem auto;padding:0 1rem;overflow-wrap:anywhere}
      h1{font-size:1.5rem;margin:0}h2{font-size:1.1rem;margin:2.2rem 0 .3rem}p{margin:.3rem 0;color:var(--soft)}
      .good,.bad{font-size:1.25rem;font-weight:600}.good{color:var(--good)}.bad{color:var(--bad)}
      .scroll{overflow-x:auto}table{border-collapse:collapse;width:100%;margin:.6rem 0;overflow-wrap:break-word}
      td,th{text-align:left;padding:.25rem .7rem;border-bottom:1px solid var(--line);max-width:30rem}
      th{color:var(--soft);font-weight:600}.n{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}
      figure{margin:.6rem 0}figcaption{color:var(--soft)}figcaption span{margin-right:1.2rem;display:inline-block}
      figcaption svg{width:26px;height:10px;margin-right:.3rem;display:inline}
      svg{width:100%;height:auto;display:block}svg text{font-size:13px;fill:var(--soft)}
      .grid{stroke:var(--line)}.limit{stroke:var(--soft);stroke-dasharray:5 4}
      .panels{display:grid;grid-template-columns:repeat(auto-fill,minmax(17rem,1fr));gap:0 1rem}
      """;

  private final StringBuilder page = new StringBuilder();

  Html(String title) {
    page.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
        .append("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">")
        .append(
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src 'unsafe-inline'\">");
    element("title", title)
        .markup("<style>" + STYLE + "</style></head><body>")
        .element("h1", title);
  }

  static String escape(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints()
        .limit(MAX_TEXT)
        .forEach(
            c -> {
              if ("&<>\"'".indexOf(c) >= 0) {
                safe.append("&#").append(c).append(';');
              } else {
                safe.appendCodePoint(Character.isISOControl(c) ? ' ' : c);
              }
            });
    return safe + (text.codePointCount(0, text.length()) > MAX_TEXT ? "…" : "");
  }

  /** A number to so many significant digits; empty for NaN. */
  static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : value > 0 ? "∞" : "-∞";
    }
    // Zeros in place of a whole number's last digits would claim too much.
    int kept =
        Math.abs(value) < 1e6
            ? Math.max(digits, Long.toString((long) Math.abs(value)).length())
            : digits;
    BigDecimal rounded = new BigDecimal(value, new MathContext(kept)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -3 && exponent < Math.max(6, digits)
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Appends what is already HTML. */
  Html markup(String html) {
    page.append(html).append('\n');
    return this;
  }

  Html element(String tag, String text) {
    return markup("<" + tag + ">" + escape(text) + "</" + tag + ">");
  }

  Html section(String heading, String explanation) {
    return element("h2", heading).element("p", explanation);
  }

  /** A heading that starts with # marks a column of numbers. */
  Html table(List<String> headings, List<List<String>> rows) {
    page.append("<div class=\"scroll\"><table>");
    row("th", headings, headings.stream().map(heading -> heading.replace("#", "")).toList());
    rows.forEach(cells -> row("td", headings, cells));
    return markup("</table></div>");
  }

  private void row(String tag, List<String> headings, List<String> cells) {
    page.append("<tr>");
    for (int c = 0; c < cells.size(); c++) {
      String style = headings.get(c).startsWith("#") ? " class=\"n\">" : ">";
      page.append('<')
          .append(tag)
          .append(style)
          .append(escape(cells.get(c)))
          .append("</")
          .append(tag)
          .append('>');
    }
    markup("</tr>");
  }

  String finish() {
    return page + "</body></html>\n";
  }
}
