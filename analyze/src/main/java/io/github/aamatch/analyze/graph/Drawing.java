package io.github.aamatch.analyze.graph;

import io.github.aamatch.core.internal.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Nodes and edges as they are gathered. Their text is raw, and is escaped in {@link #toDot}. */
public final class Drawing {
  /** The kinds of node and edge, with their looks. */
  public enum Look {
    PROFILE("shape=box, style=rounded"),
    HAT("shape=ellipse"),
    UNCONFINED("shape=box, style=\"rounded,filled\", fillcolor=mistyrose"),
    MISSING("shape=box, style=\"rounded,dashed\", color=gray40, fontcolor=gray40"),
    STACK("shape=box3d"),
    STATE("shape=circle"),
    ACCEPTING("shape=box, style=\"rounded,filled\", fillcolor=honeydew"),
    CUT("shape=none"),
    EXEC("style=solid"),
    CHANGE_HAT("style=dashed"),
    CHANGE_PROFILE("style=dotted"),
    STEP("style=solid");

    private final String attributes;

    Look(String attributes) {
      this.attributes = attributes;
    }
  }

  /** A node, with lines of text below its name. */
  public record Node(String name, Look look, List<String> notes) {}

  /** An edge, with lines of text. */
  public record Edge(String from, String to, Look look, List<String> notes) {}

  final Map<String, Node> nodes = new LinkedHashMap<>();
  final List<Edge> edges = new ArrayList<>();

  Drawing() {}

  /** Adds a node, unless there is one of that name. */
  void node(String name, Look look, List<String> notes) {
    nodes.putIfAbsent(name, new Node(name, look, List.copyOf(notes)));
  }

  void edge(String from, String to, Look look, List<String> notes) {
    edges.add(new Edge(from, to, look, List.copyOf(notes)));
  }

  public List<Node> nodes() {
    return List.copyOf(nodes.values());
  }

  public List<Edge> edges() {
    return List.copyOf(edges);
  }

  /** Returns Graphviz source. Nodes go by number, so no name can be mistaken for another. */
  public String toDot() {
    StringBuilder dot = new StringBuilder("digraph aamatch {\n  rankdir=LR;\n");
    dot.append("  node [fontname=Helvetica, fontsize=11];\n");
    dot.append("  edge [fontname=Helvetica, fontsize=9];\n");
    Map<String, Integer> numbers = new HashMap<>();
    for (Node node : nodes.values()) {
      numbers.put(node.name, numbers.size());
      List<String> lines = new ArrayList<>(List.of(node.name));
      lines.addAll(node.notes);
      dot.append("  n").append(numbers.get(node.name)).append(attributes(lines, node.look));
    }
    for (Edge edge : edges) {
      dot.append("  n").append(numbers.get(edge.from)).append(" -> n").append(numbers.get(edge.to));
      dot.append(attributes(edge.notes, edge.look));
    }
    return dot.append("}\n").toString();
  }

  private static String attributes(List<String> lines, Look look) {
    StringJoiner label = new StringJoiner("\\n", " [label=\"", "\", " + look.attributes + "];\n");
    for (String line : lines) {
      // Graphviz reads entities even within quotes.
      label.add(
          Bytes.printable(line).replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;"));
    }
    return label.toString();
  }
}
