package org.dualsplit.internal.io.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Lines on two axes, as inline SVG of bounded size. */
final class Chart {
  private static final int MAX_POINTS = 400;
  private static final int LETTER_WIDTH = 8;
  private static final int RIGHT = 28;
  private static final int TOP = 10;
  private static final int BOTTOM = 42;
  private static final int COLOURS = 6;

  private final String across;
  private final int width;
  private final int height;
  private final List<Series> lines = new ArrayList<>();
  private final List<Double> limits = new ArrayList<>();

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

  String html(boolean logarithmicX, boolean logarithmicY) {
    Axis x =
        Axis.covering(
            lines.stream().flatMapToDouble(l -> Arrays.stream(l.x())).toArray(),
            logarithmicX,
            1,
            width / 70);
    double[] heights =
        DoubleStream.concat(
                lines.stream().flatMapToDouble(l -> Arrays.stream(l.y())),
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
              "<span><svg viewBox=\"0 0 26 10\" aria-hidden=\"true\"><path d=\"M0 5H26\" %s/></svg>%s</span>",
              stroke(l), Html.escape(lines.get(l).name())));
    }
    String label =
        lines.stream().map(Series::name).collect(Collectors.joining(", ")) + " by " + across;
    svg.append(
        format(
            "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
            width, height, Html.escape(label)));
    drawAxes(svg, x, y);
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
              "<path d=\"M%sh0\" stroke=\"var(--c%d)\" stroke-width=\"7\" stroke-linecap=\"round\"/>",
              points.get(points.size() - 1), index % COLOURS));
    }
  }

  /** One bar for each part of a whole. */
  static String bars(Map<String, Double> parts, String unit) {
    double total = parts.values().stream().mapToDouble(v -> v).sum();
    StringBuilder svg =
        new StringBuilder(
            format(
                "<figure><svg viewBox=\"0 0 900 %d\" role=\"img\" aria-label=\"Shares of the whole\">",
                26 * parts.size()));
    int top = 0;
    for (Map.Entry<String, Double> part : parts.entrySet()) {
      double length = total > 0 ? Math.max(1, 700 * part.getValue() / total) : 1;
      svg.append(format("<text x=\"0\" y=\"%d\">%s</text>", top + 16, Html.escape(part.getKey())))
          .append(
              format(
                  "<rect x=\"100\" y=\"%d\" width=\"%.1f\" height=\"18\" fill=\"var(--c0)\"/>",
                  top + 2, length))
          .append(
              format(
                  "<text x=\"%.1f\" y=\"%d\">%s %s</text>",
                  length + 108, top + 16, Html.number(part.getValue(), 3), unit));
      top += 26;
    }
    return svg + "</svg></figure>";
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
