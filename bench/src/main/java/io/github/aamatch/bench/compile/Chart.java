package io.github.aamatch.bench.compile;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws ratios as bars on a logarithmic scale, in SVG. */
final class Chart {
  private static final int WIDTH = 680;
  private static final int LEFT = 180;
  private static final int LONGEST_BAR = 430;
  private static final int TOP = 48;
  private static final int ROW = 32;
  private static final int BELOW = 32;

  private final StringBuilder svg = new StringBuilder();

  private Chart() {}

  /** A title over a bar for each ratio, in the map's order. */
  record Panel(String title, Map<String, Double> ratios) {
    int height() {
      return TOP + ROW * ratios.size() + BELOW;
    }
  }

  /** Returns the panels one above the other, on one scale with a line at 1. */
  static String draw(List<Panel> panels) {
    List<Double> all = panels.stream().flatMap(panel -> panel.ratios().values().stream()).toList();
    double low = Math.min(1, Collections.min(all));
    double decades = Math.max(1, Math.log10(Math.max(1, Collections.max(all)) / low));
    Chart chart = new Chart();
    chart.line(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' role='img'"
            + " font-family='sans-serif' font-size='14' fill='#1f2328'>",
        WIDTH, panels.stream().mapToInt(Panel::height).sum());
    chart.line(
        "<title>%s</title>", escape(panels.stream().map(Panel::title).collect(joining("; "))));
    chart.line("<rect width='100%%' height='100%%' rx='6' fill='#ffffff'/>");
    int top = 0;
    for (Panel panel : panels) {
      chart.panel(panel, top, low, decades);
      top += panel.height();
    }
    chart.line("</svg>");
    return chart.svg.toString();
  }

  private void panel(Panel panel, int top, double low, double decades) {
    double scale = LONGEST_BAR / decades;
    double one = LEFT - scale * Math.log10(low);
    int bottom = top + panel.height() - BELOW;
    text(16, top + 28, "start", panel.title());
    for (long tick = 1; Math.log10(tick / low) <= decades; tick *= 10) {
      double x = one + scale * Math.log10((double) tick);
      line("<path d='M%.1f %dV%d' stroke='#d0d7de'/>", x, top + TOP - 4, bottom);
      text(x, bottom + 18, "middle", tick + "x");
    }
    int y = top + TOP;
    for (Map.Entry<String, Double> bar : panel.ratios().entrySet()) {
      double end = one + scale * Math.log10(bar.getValue());
      text(LEFT - 10, y + 17, "end", bar.getKey());
      line(
          "<rect x='%.1f' y='%d' width='%.1f' height='24' fill='#2f6fb3'/>",
          Math.min(one, end), y, Math.abs(end - one));
      String label = String.format(Locale.ROOT, "%.1fx", bar.getValue());
      text(Math.max(one, end) + 6, y + 17, "start", label);
      y += ROW;
    }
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
