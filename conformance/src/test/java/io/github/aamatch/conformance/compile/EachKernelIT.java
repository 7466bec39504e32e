package io.github.aamatch.conformance.compile;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Upstream's profiles, compiled for a kernel, load there and attach as they do without diff
 * encoding. At -Daamatch.scale=10 that is all of them.
 */
@Tag("corpus")
@Tag("kernel")
class EachKernelIT {
  private static final String PATH_BYTES =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_+./";

  @TempDir Path directory;

  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void upstreamLoadsAndAttaches(String kernel) throws IOException {
    List<String[]> rows = new ArrayList<>(Trees.rows("5.0-linux-6.12"));
    Collections.shuffle(rows, new Random(SEED));
    rows = rows.subList(0, Math.min(rows.size(), (rows.size() * SCALE + 9) / 10));
    List<Path> usual = compile(kernel, rows, "diff-encode");
    List<Path> plain = compile(kernel, rows, "no-diff-encode");
    Set<String> programs = new TreeSet<>();
    for (Path file : plain) {
      for (CompiledProfile profile :
          PackedStream.read(CompiledPolicy.read(file).toBytes(), Dialect.ANY, Limits.defaults())
              .profiles()) {
        programs.addAll(profile.attachment() == null ? List.of() : programs(profile.attachment()));
      }
    }

    List<String> expected = Commands.batch(kernel, script(plain, programs));
    List<String> answers = Oracle.ask(kernel, script(usual, programs));

    assertThat(answers.subList(0, usual.size())).containsOnly("ok");
    assertThat(answers).containsExactlyElementsOf(expected);
    assertThat(answers)
        .filteredOn(answer -> answer.endsWith(")"))
        .hasSizeGreaterThan(rows.size() / 2);
  }

  private List<Path> compile(String kernel, List<String[]> rows, String optimization) {
    Path tree = Corpus.unpacked("sources/upstream");
    Path output = directory.resolve(optimization);
    List<Object> args =
        new ArrayList<>(List.of("compile", "-q", "--kernel", kernel, "-O", optimization));
    args.addAll(List.of("-b", tree, "-I", tree, "--out-dir", output));
    rows.forEach(row -> args.add(tree.resolveSibling(row[3])));
    Commands.Result result = Commands.aamatch(args.toArray());
    assertThat(result.status()).as(result.err()).isZero();
    return Corpus.list(output, ".bin");
  }

  private static List<String> script(List<Path> files, Set<String> programs) {
    List<String> script = new ArrayList<>();
    files.forEach(file -> script.add("load\t" + file));
    programs.forEach(program -> script.add("exec\tunconfined\t" + program));
    return script;
  }

  /** Returns, for each step into an accepting state, a shortest path that ends with it. */
  private static List<String> programs(RuleTable attachment) {
    Map<Integer, String> paths = new HashMap<>(Map.of(attachment.start(), ""));
    Deque<Integer> pending = new ArrayDeque<>(paths.keySet());
    Map<List<Integer>, String> found = new HashMap<>();
    while (!pending.isEmpty()) {
      int state = pending.remove();
      for (int i = 0; i < PATH_BYTES.length(); i++) {
        char next = PATH_BYTES.charAt(i);
        int target = attachment.tables().next(state, next);
        String path = paths.get(state) + next;
        if (target != 0 && paths.putIfAbsent(target, path) == null) {
          pending.add(target);
        }
        if (attachment.perms(target).allow() != 0 && path.matches("(/[^/.][^/]*)+")) {
          found.putIfAbsent(List.of(state, target), path);
        }
      }
    }
    return List.copyOf(found.values());
  }
}
