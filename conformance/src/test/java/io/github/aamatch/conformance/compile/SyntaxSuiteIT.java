package io.github.aamatch.conformance.compile;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Diff;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.IncludeResolver;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** AppArmor's own syntax suite, against what apparmor_parser 5.0.2 made of each case. */
@Tag("corpus")
class SyntaxSuiteIT {
  @Test
  void eachCaseFailsOrMeansWhatTheReferenceMadeOfIt() throws IOException {
    Path suite = Corpus.unpacked("syntax");
    Path cases = suite.resolve("simple_tests");
    IncludeResolver files = IncludeResolver.searching(List.of(cases));
    // The reference ran in the suite's directory, where quoted includes start.
    PolicyParser parser =
        PolicyParser.create()
            .withResolver(
                (name, searched, limits) ->
                    files.resolve(
                        searched ? name : suite.resolve(name).toString(), searched, limits));
    PolicyCompiler compiler =
        PolicyCompiler.create().withKernel(Kernel.read(suite.resolve("features.all")));
    List<String> rows = Files.readAllLines(suite.resolve("expected.tsv"));
    List<String> faults = new ArrayList<>();
    for (String row : rows) {
      String name = row.split("\t", -1)[0];
      Path reference = suite.resolve("compiled").resolve(name.replaceAll("sd$", "bin"));
      try {
        CompiledPolicy ours = compiler.compile(parser.parse(cases.resolve(name))).policy();
        if (!row.endsWith("PASS")) {
          faults.add(name + " compiles");
        } else if (Files.exists(reference)
            ? !Diff.isSame(ours, CompiledPolicy.read(reference), Limits.defaults())
            : ours.toBytes().length > 0) {
          faults.add(name + " differs");
        }
      } catch (PolicyTextException e) {
        if (row.endsWith("PASS")) {
          faults.add(e.getMessage());
        }
      }
    }
    assertThat(rows).hasSizeGreaterThan(1000);
    assertThat(faults).isEmpty();
  }
}
