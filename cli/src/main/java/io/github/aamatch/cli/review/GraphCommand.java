package io.github.aamatch.cli.review;

import io.github.aamatch.analyze.Graph;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Dfa;
import io.github.aamatch.match.table.TableSet;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.PackedAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Draws transitions or an automaton. */
@Command(
    description = {
      "Print Graphviz DOT of the exec, hat and change_profile transitions between profiles.",
      "With --dfa, or given bare tables, it draws an automaton instead."
    },
    footer = {"", "Example:", "  aamatch graph web.bin | dot -Tsvg > web.svg"})
public final class GraphCommand extends Subcommand {

  @Parameters(paramLabel = "POLICY", description = PolicyOptions.POLICY + " Or bare tables.")
  Path policy = Path.of("");

  @Option(
      names = "--profile",
      paramLabel = "NAME",
      description = "Draw only what can be reached from this profile.")
  @Nullable String profile;

  @Option(names = "--dfa", description = "Draw the file automaton of the --profile.")
  boolean dfa;

  @Option(
      names = "--prefix",
      paramLabel = "PATH",
      description = "Draw the part of the automaton that follows this text; implies --dfa.")
  @Nullable String prefix;

  @Option(names = "--states", paramLabel = "N", description = "Draw up to N states. Default: 100.")
  int states = 100;

  @Option(names = "--json", description = "Print nodes and edges as JSON.")
  boolean json;

  @Mixin PolicyOptions options = new PolicyOptions();

  @Override
  public int run(Console console) throws IOException {
    Graph graph = draw(limits());
    if (!json) {
      console.out.print(graph.toDot());
      return YES;
    }
    List<JsonObject> nodes = new ArrayList<>();
    for (Graph.Node node : graph.nodes()) {
      nodes.add(
          new JsonObject()
              .put("name", node.name())
              .put("kind", node.kind())
              .put("notes", node.notes()));
    }
    List<JsonObject> edges = new ArrayList<>();
    for (Graph.Edge edge : graph.edges()) {
      JsonObject ends = new JsonObject().put("from", edge.from()).put("to", edge.to());
      edges.add(ends.put("kind", edge.kind()).put("notes", edge.notes()));
    }
    console.json(new JsonObject().put("nodes", nodes).put("edges", edges));
    return YES;
  }

  private Graph draw(Limits limits) throws IOException {
    String start = prefix == null ? "" : prefix;
    PolicyInput input = options.readForQuestion(policy, limits);
    CompiledPolicy compiled = input.compile();
    if (compiled.files().size() == 1 && TableSet.hasMagic(PackedAccess.BYTES.of(compiled))) {
      return Graph.automaton(
          Dfa.read(compiled.toBytes(), Kernel.byDefault(), limits), start, states);
    }
    boolean automaton = dfa || prefix != null;
    if (profile == null) {
      if (automaton) {
        throw new IllegalArgumentException("say whose automaton to draw, with --profile NAME");
      }
      return Graph.transitions(compiled, input.kernel(), limits);
    }

    return automaton
        ? Graph.files(compiled, profile, start, states, limits)
        : Graph.transitionsFrom(compiled, profile, input.kernel(), limits);
  }
}
