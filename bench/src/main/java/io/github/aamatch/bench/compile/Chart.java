package io.github.aamatch.bench.compile;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;

/** Draws ratios as bars on a logarithmic scale, in SVG. */
final class Chart {
  private static final int WIDTH = 680;
  private static final int LEFT = 180;
  private static final int LONGEST_BAR = 430;
  private static final int TOP = 48;
  private static final int ROW = 32;

  private final StringBuilder svg = new StringBuilder();

  private Chart() {}

  /** Returns a chart with a bar for each ratio, in the map's order, and a line at 1. */
  static String draw(String title, Map<String, Double> ratios) {
    double low = Math.min(1, Collections.min(ratios.values()));
    double high = Math.max(1, Collections.max(ratios.values()));
    double decades = Math.max(1, Math.log10(high / low));
    double scale = LONGEST_BAR / decades;
    double one = LEFT - scale * Math.log10(low);
    int bottom = TOP + ROW * ratios.size();
    Chart chart = new Chart();
    chart.line(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' role='img'"
            + " font-family='sans-serif' font-size='14' fill='#1f2328'>",
        WIDTH, bottom + 32);
    chart.line("<title>%s</title>", escape(title));
    chart.line("<rect width='100%%' height='100%%' rx='6' fill='#ffffff'/>");
    chart.text(16, 28, "start", title);
    for (long tick = 1; Math.log10(tick / low) <= decades; tick *= 10) {
      double x = one + scale * Math.log10((double) tick);
      chart.line("<path d='M%.1f %dV%d' stroke='#d0d7de'/>", x, TOP - 4, bottom);
      chart.text(x, bottom + 18, "middle", tick + "x");
    }
    int y = TOP;
    for (Map.Entry<String, Double> bar : ratios.entrySet()) {
      double end = one + scale * Math.log10(bar.getValue());
      chart.text(LEFT - 10, y + 17, "end", bar.getKey());
      chart.line(
          "<rect x='%.1f' y='%d' width='%.1f' height='24' fill='#2f6fb3'/>",
          Math.min(one, end), y, Math.abs(end - one));
      String label = String.format(Locale.ROOT, "%.1fx", bar.getValue());
      chart.text(Math.max(one, end) + 6, y + 17, "start", label);
      y += ROW;
    }
    chart.line("</svg>");
    return chart.svg.toString();
  }

  private void text(double x, int y, String anchor, String text) {
    line("<text x='%.1f' y='%d' text-anchor='%s'>%s</text>", x, y, anchor, escape(text));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void line(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
