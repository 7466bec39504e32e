package io.github.aamatch.bench.compile;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Draws the README's chart from the tables that {@code match} and {@code compile} printed. */
public final class ChartOfTables {
  private ChartOfTables() {}

  /** Takes a Markdown file that holds both tables, and prints SVG. */
  public static void main(String[] args) throws IOException {
    if (args.length != 1) {
      System.err.println("usage: bin/bench chart docs/performance.md > docs/speed.svg");
      System.exit(2);
    }
    List<String> lines = Files.readAllLines(Path.of(args[0]));
    System.out.print(
        Chart.draw(
            List.of(
                new Chart.Panel(
                    "Matching real paths: times faster than the kernel's C engine (log scale)",
                    column(lines, "x C")),
                new Chart.Panel(
                    "Compiling: times faster than apparmor_parser (whole process, log scale)",
                    column(lines, "Times faster")))));
  }

  /** Returns the first column with this heading by its rows' names, down to the first gap. */
  private static Map<String, Double> column(List<String> lines, String heading) {
    int head = 0;
    while (head < lines.size() && !cells(lines.get(head)).contains(heading)) {
      head++;
    }
    if (head == lines.size()) {
      throw new IllegalArgumentException("no table has a column \"" + heading + "\"");
    }
    int column = cells(lines.get(head)).indexOf(heading);
    Map<String, Double> ratios = new LinkedHashMap<>();
    for (String line : lines.subList(head + 2, lines.size())) {
      List<String> row = cells(line);
      if (row.size() <= column || !row.get(column).matches("[0-9.]+")) {
        break;
      }
      ratios.put(row.get(1).replace("`", ""), Double.valueOf(row.get(column)));
    }
    return ratios;
  }

  private static List<String> cells(String line) {
    return Stream.of(line.split("\\|", -1)).map(String::strip).toList();
  }
}
