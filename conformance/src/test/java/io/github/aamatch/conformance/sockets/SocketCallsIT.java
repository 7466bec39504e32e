package io.github.aamatch.conformance.sockets;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Real socket and queue calls under random rules: outcome and audit lines, to the letter. Each
 * policy is compiled by us and by apparmor_parser.
 */
@Tag("kernel")
class SocketCallsIT {
  private static final int POLICIES = 5;
  private static final int CONNECTIONS = 30;

  /** For each policy, the calls that are not connections. */
  private static final int CALLS = Integer.getInteger("aamatch.calls", 24);

  private static final int BATCH_LINES = 6;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private final List<String> script = new ArrayList<>();
  private final Map<Integer, Scene> scenes = new HashMap<>();

  /** For a line under our compiler's output, the same line under apparmor_parser's. */
  private final Map<Integer, Integer> twins = new TreeMap<>();

  private final List<String> differences = new ArrayList<>();

  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void decisionsAndAuditLinesAreTheKernels(String name) throws IOException {
    Kernel kernel = Kernel.named(name);
    writeScript(kernel, new RandomSockets(new Random(SEED * 31 + name.hashCode()), kernel));
    List<String> answers = askAroundCrashes(name);
    List<Scene> played = compareScenes(kernel, answers);
    compareBatch(name, answers);
    if (SocketCompiler.parserIsReference()) {
      twins.forEach(
          (ours, theirs) -> compare(ours, "by 5.0.2", seen(theirs, answers), seen(ours, answers)));
    }
    long connections = played.stream().filter(Scene::isConnection).count();
    System.out.printf(
        "%s: %d connections and %d other calls, %d differences%n",
        name, connections, played.size() - connections, differences.size());
    Files.write(directory.resolve("differences"), differences);
    assertThat(differences.stream().limit(5)).as("seed %d, in %s", SEED, directory).isEmpty();
    assertThat(played).hasSizeGreaterThan(scenes.size() / 2);
    assertThat(String.join("\n", answers))
        .contains("\"DENIED\"", "\"AUDIT\"", "file_inherit", "lport=");
  }

  /**
   * Some builds crash in {@code aa_unix_file_perm}. Such a scene has no answer to compare, so
   * another boot loads the same policy and goes on from the next line.
   */
  private List<String> askAroundCrashes(String kernel) {
    List<String> answers = new ArrayList<>();
    while (answers.size() < script.size()) {
      List<String> done = script.subList(0, answers.size());
      List<String> lines = new ArrayList<>();
      done.stream()
          .skip(done.lastIndexOf("reset") + 1L)
          .filter(line -> line.startsWith("load\t"))
          .forEach(lines::add);
      int replayed = lines.size();
      lines.addAll(script.subList(done.size(), script.size()));
      List<String> said = Oracle.askUntilItStops(kernel, lines);
      answers.addAll(said.subList(replayed, said.size()));
      if (answers.size() < script.size()) {
        Scene scene = scenes.get(answers.size());
        assertThat(scene)
            .as("where %s stopped", kernel)
            .asString()
            .containsPattern("unix (inherit|read|write) ");
        System.out.println(kernel + " stopped on " + scene);
        answers.add(Scene.NOT_SET_UP + "\t0");
      }
    }
    return answers;
  }

  private void writeScript(Kernel kernel, RandomSockets random) throws IOException {
    for (int attempt = 0, loaded = 0; loaded < POLICIES * SCALE; attempt++) {
      assertThat(attempt).as("attempts to compile").isLessThan(10 * (loaded + 1));
      List<Path> ours = new ArrayList<>();
      List<Path> theirs = new ArrayList<>();
      for (List<String> profiles : RandomSockets.FILES) {
        Path source = directory.resolve(attempt + "-" + ours.size());
        Files.write(source, profiles.stream().map(random::profile).toList());
        Map<String, String> target = target(kernel, random);
        Path features = SocketCompiler.features(Path.of(source + ".kernel"), target);
        Path abi = SocketCompiler.features(Path.of(source + ".abi"), abi(target, random));
        ours.add(SocketCompiler.AAMATCH.compile(source, features, abi));
        theirs.add(SocketCompiler.PARSER.compile(source, features, abi));
      }
      if (!ours.contains(null) && !theirs.contains(null)) {
        loaded++;
        addPolicy(ours, theirs, random);
      }
    }
  }

  /** Now and then, rules are compiled with addresses that the kernel may not read. */
  private static Map<String, String> target(Kernel kernel, RandomSockets random) {
    Map<String, String> tree = new TreeMap<>(kernel.features());
    // How the stream is wrapped has no bearing on sockets.
    tree.keySet().removeIf(path -> path.matches("policy/.*(compress|header).*"));
    if (random.chance(8)) {
      tree.putAll(Map.of("network", "", "network/af_unix", "yes", "network_v8/af_inet", "yes"));
    }
    return tree;
  }

  /** An abi that lacks some features puts the rules in another class, or leaves addresses out. */
  private static Map<String, String> abi(Map<String, String> target, RandomSockets random) {
    String lacks =
        random.chance(3)
            ? random.pick(
                "network_v9.*", "network_v9.*", "network_v8.*", "network(/.*)?", ".*/af_inet")
            : "";
    Map<String, String> tree = new TreeMap<>(target);
    tree.keySet().removeIf(path -> path.matches(lacks));
    return tree;
  }

  private void addPolicy(List<Path> ours, List<Path> theirs, RandomSockets random) {
    List<Scene> chosen = new ArrayList<>();
    IntStream.range(0, CONNECTIONS).forEach(i -> chosen.add(random.connection()));
    IntStream.range(0, CALLS).forEach(i -> chosen.add(random.call()));
    List<String> lines = IntStream.range(0, BATCH_LINES).mapToObj(i -> random.batchLine()).toList();
    int start = script.size();
    for (List<Path> files : List.of(ours, theirs)) {
      script.add("reset");
      files.forEach(file -> script.add("load\t" + file));
      for (Scene scene : chosen) {
        scenes.put(script.size(), scene);
        script.add(scene.line());
      }
      script.addAll(lines);
    }
    int length = (script.size() - start) / 2;
    IntStream.range(start, start + length).forEach(line -> twins.put(line, line + length));
  }

  private List<Scene> compareScenes(Kernel kernel, List<String> answers) throws IOException {
    List<Scene> played = new ArrayList<>();
    Policy policy = Policy.empty(kernel);
    for (int i = 0; i < script.size(); i++) {
      Scene scene = scenes.get(i);
      if (script.get(i).equals("reset")) {
        policy = Policy.empty(kernel);
      } else if (script.get(i).startsWith("load\t")) {
        assertThat(answers.get(i)).as(script.get(i)).isEqualTo("ok");
        policy =
            policy.replace(Files.readAllBytes(Path.of(script.get(i).substring("load\t".length()))));
      } else if (scene != null && !answers.get(i).startsWith(Scene.NOT_SET_UP)) {
        played.add(scene);
        // What the kernel does not enforce, it allows.
        if (scene.decide(policy).isEnforced()) {
          compare(i, "kernel", seen(i, answers), scene.predicted(policy));
        } else {
          compare(i, "kernel", seen(i, answers).subList(0, 1), List.of("ok"));
        }
      }
    }
    return played;
  }

  private void compareBatch(String kernel, List<String> answers) {
    List<Integer> known =
        IntStream.range(0, script.size()).filter(i -> !scenes.containsKey(i)).boxed().toList();
    List<String> ours = Commands.batch(kernel, known.stream().map(script::get).toList());
    for (int i = 0; i < known.size(); i++) {
      compare(known.get(i), "kernel", seen(known.get(i), answers), List.of(ours.get(i)));
    }
  }

  private List<String> seen(int line, List<String> answers) {
    List<String> seen =
        scenes.containsKey(line)
            ? scenes.get(line).observed(answers.get(line))
            : List.of(answers.get(line));
    return seen.get(0).equals(Scene.NOT_SET_UP) ? seen.subList(0, 1) : seen;
  }

  private void compare(int line, String source, List<String> expected, List<String> ours) {
    if (!expected.equals(ours)) {
      int load = line;
      while (!script.get(load).startsWith("load")) {
        load--;
      }
      differences.add(
          "%n%s%n%s%n  %s: %s%n  aamatch: %s"
              .formatted(
                  script.get(load),
                  scenes.containsKey(line) ? scenes.get(line) : script.get(line),
                  source,
                  String.join("\n    ", expected),
                  String.join("\n    ", ours)));
    }
  }
}
