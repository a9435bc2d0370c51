package org.dualsplit.internal.io.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lines on two axes, as inline SVG of bounded size. */
final class Chart {
  private static final int MAX_POINTS = 400;
  private static final int LETTER_WIDTH = 8;
  private static final int MAX_LABEL = 24;
  private static final int RIGHT = 28;
  private static final int TOP = 10;
  private static final int BOTTOM = 42;
  private static final int COLOURS = 6;

  private final String across;
  private final int width;
  private final int height;
  private final List<Series> lines = new ArrayList<>();
  private final List<Double> limits = new ArrayList<>();

  private final List<Series> bounds = new ArrayList<>();

  private int left;

  private record Series(String name, double[] x, double[] y) {}

  /** Makes a chart whose horizontal axis counts {@code across}. */
  Chart(String across, int width, int height) {
    this.across = across;
    this.width = width;
    this.height = height;
  }

  Chart line(String name, double[] x, double[] y) {
    int points = Math.min(x.length, MAX_POINTS);
    // Denser at the start, where a curve changes fastest and a logarithmic axis is widest.
    int[] kept =
        IntStream.range(0, points)
            .map(
                p ->
                    p
                        + (int)
                            Math.round(
                                (x.length - points) * Math.pow(p / Math.max(1.0, points - 1), 2)))
            .toArray();
    lines.add(
        new Series(
            name,
            Arrays.stream(kept).mapToDouble(i -> x[i]).toArray(),
            Arrays.stream(kept).mapToDouble(i -> y[i]).toArray()));
    return this;
  }

  /** A dashed level, if it is finite. */
  Chart limit(double level) {
    limits.add(level);
    return this;
  }

  /** A dashed line that follows a bound, with gaps where that is not finite. */
  Chart bound(double[] x, double[] y) {
    bounds.add(new Series("", x, y));
    return this;
  }

  String html(boolean logarithmicX, boolean logarithmicY) {
    Axis x =
        Axis.covering(
            lines.stream().flatMapToDouble(l -> Arrays.stream(l.x())).toArray(),
            logarithmicX,
            1,
            width / 70);
    double[] heights =
        DoubleStream.concat(
                Stream.concat(lines.stream(), bounds.stream())
                    .flatMapToDouble(l -> Arrays.stream(l.y())),
                limits.stream().mapToDouble(v -> v))
            .toArray();
    Axis y = Axis.covering(heights, logarithmicY, 0, height / 40);
    int messages =
        Arrays.stream(y.ticks()).mapToInt(tick -> Html.number(tick, 6).length()).max().orElse(0);
    left = 10 + LETTER_WIDTH * Math.max(4, messages);
    StringBuilder svg = new StringBuilder("<figure><figcaption>");
    for (int l = 0; l < lines.size(); l++) {
      svg.append(
          format(
              "<span><svg viewBox=\"0 0 26 10\" aria-hidden=\"true\"><path d=\"M0 5H26\""
                  + " %s/></svg>%s</span>",
              stroke(l), Html.escape(lines.get(l).name())));
    }
    String label =
        lines.stream().map(Series::name).collect(Collectors.joining(", ")) + " by " + across;
    svg.append(
        format(
            "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
            width, height, Html.escape(label)));
    drawAxes(svg, x, y);
    bounds.forEach(bound -> drawBound(svg, bound, x, y));
    for (int l = 0; l < lines.size(); l++) {
      drawLine(svg, l, x, y);
    }
    return svg + "</svg></figure>";
  }

  private void drawAxes(StringBuilder svg, Axis x, Axis y) {
    for (double tick : y.ticks()) {
      svg.append(level("grid", down(y, tick)));
      svg.append(
          format(
              "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>",
              left - 6, down(y, tick) + 4, Html.number(tick, 6)));
    }
    for (double tick : x.ticks()) {
      svg.append(
          format(
              "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
              along(x, tick), height - BOTTOM + 18, Html.number(tick, 6)));
    }
    svg.append(
        format(
            "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
            (left + width - RIGHT) / 2, height - 5, Html.escape(across)));
    limits.stream().filter(y::shows).forEach(limit -> svg.append(level("limit", down(y, limit))));
  }

  private String level(String style, double down) {
    return format("<path class=\"%s\" d=\"M%d %.1fH%d\"/>", style, left, down, width - RIGHT);
  }

  /** Each step's bound is level for half a step on either side, so that a lone one shows. */
  private void drawBound(StringBuilder svg, Series bound, Axis x, Axis y) {
    StringBuilder path = new StringBuilder();
    double[] at = bound.x();
    for (int i = 0; i < at.length; i++) {
      if (y.shows(bound.y()[i])) {
        boolean joined = i > 0 && y.shows(bound.y()[i - 1]);
        double from = i == 0 ? left : along(x, (at[i - 1] + at[i]) / 2);
        double to =
            at.length == 1
                ? width - RIGHT
                : along(x, (at[i] + at[Math.min(i + 1, at.length - 1)]) / 2);
        path.append(joined ? "V" : format("M%.1f ", from))
            .append(format("%.1fH%.1f", down(y, bound.y()[i]), to));
      }
    }
    if (!path.isEmpty()) {
      svg.append("<path class=\"limit\" fill=\"none\" d=\"").append(path).append("\"/>");
    }
  }

  private void drawLine(StringBuilder svg, int index, Axis x, Axis y) {
    Series line = lines.get(index);
    List<String> points = new ArrayList<>();
    for (int i = 0; i < line.x().length; i++) {
      if (x.shows(line.x()[i]) && y.shows(line.y()[i])) {
        points.add(format("%.1f %.1f", along(x, line.x()[i]), down(y, line.y()[i])));
      }
    }
    if (!points.isEmpty()) {
      svg.append(format("<polyline points=\"%s\" %s/>", String.join(" ", points), stroke(index)));
      // The dot keeps a line of one point visible.
      svg.append(
          format(
              "<path d=\"M%sh0\" stroke=\"var(--c%d)\" stroke-width=\"7\""
                  + " stroke-linecap=\"round\"/>",
              points.get(points.size() - 1), index % COLOURS));
    }
  }

  /** One bar for each named amount, in the map's order. None may be negative. */
  static String bars(String title, Map<String, Double> amounts, String unit) {
    double most = amounts.values().stream().mapToDouble(v -> v).max().orElse(0);
    int letters =
        amounts.keySet().stream().mapToInt(name -> shortened(name).length()).max().orElse(0);
    // Wide enough for the widest letters.
    int start = 10 + 13 * letters;
    StringBuilder svg =
        new StringBuilder(
            format(
                "<figure><svg viewBox=\"0 0 900 %d\" role=\"img\" aria-label=\"%s\">",
                26 * amounts.size(), Html.escape(title)));
    int top = 0;
    for (Map.Entry<String, Double> amount : amounts.entrySet()) {
      double length = most > 0 ? Math.max(1, (800 - start) * (amount.getValue() / most)) : 1;
      svg.append(
              format(
                  "<text x=\"0\" y=\"%d\">%s</text>",
                  top + 16, Html.escape(shortened(amount.getKey()))))
          .append(
              format(
                  "<rect x=\"%d\" y=\"%d\" width=\"%.1f\" height=\"18\" fill=\"var(--c0)\"/>",
                  start, top + 2, length))
          .append(
              format(
                  "<text x=\"%.1f\" y=\"%d\">%s</text>",
                  start + length + 8, top + 16, Html.number(amount.getValue(), 3) + unit));
      top += 26;
    }
    return svg + "</svg></figure>";
  }

  /** Keeps both ends of a long name, since names often differ only in the last letters. */
  private static String shortened(String name) {
    int[] letters = name.codePoints().toArray();
    int half = MAX_LABEL / 2;
    return letters.length <= MAX_LABEL
        ? name
        : new String(letters, 0, half) + "…" + new String(letters, letters.length - half, half);
  }

  private static String stroke(int index) {
    return format(
        "fill=\"none\" stroke=\"var(--c%d)\" stroke-width=\"2\"%s",
        index % COLOURS, index < COLOURS ? "" : " stroke-dasharray=\"6 3\"");
  }

  private double along(Axis x, double value) {
    return left + x.place(value) * (width - left - RIGHT);
  }

  private double down(Axis y, double value) {
    return TOP + (1 - y.place(value)) * (height - TOP - BOTTOM);
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
