package io.github.aamatch.analyze;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SourceParserTest {
  private static final int FILES = PolicyInput.FEW_FILES + 1;

  @TempDir Path directory;
  private int trees;

  private Path tree(Map<String, String> changes) throws IOException {
    Map<String, String> files = new TreeMap<>();
    files.put("tunables/global", "include <tunables/home>\n@{etc} = /etc\n");
    files.put("tunables/home", "@{HOME} = /home/*\n");
    files.put("abstractions/base", "@{etc}/a r,\n@{HOME}/b r,\ninclude if exists <base.d>\n");
    files.put("base.d/one", "/one r,\n");
    for (int i = 0; i < FILES; i++) {
      files.put("p" + i, profile(i, ""));
    }
    // Longer than what is read of a file to tell its kind.
    files.put("p3", profile(3, "# padding\n".repeat(7000)));
    files.putAll(changes);
    Path tree = directory.resolve("tree" + trees++);
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.createDirectories(tree.resolve(file.getKey()).getParent());
      Files.writeString(tree.resolve(file.getKey()), file.getValue());
    }
    return tree;
  }

  private static String profile(int number, String rules) {
    return """
        abi <kernel>,
        include <tunables/global>
        profile p%d {
          include <abstractions/base>
          include if exists <local/p%d>
          %s
        }
        """
        .formatted(number, number, rules);
  }

  @Test
  void parsesAgainWhateverAChangeCanTouch() throws IOException {
    Map<Map<String, String>, Integer> touched =
        Map.of(
            Map.of(), 0,
            Map.of("abstractions/unused", "/x r,\n"), 0,
            Map.of("p1", profile(1, "/x r,")), 1,
            Map.of("local/p2", "/x r,\n"), 1,
            Map.of("tunables/home", "@{HOME} = /home/* /root\n"), FILES,
            Map.of("base.d/one", "/one rw,\n"), FILES,
            Map.of("base.d/two", "/two r,\n"), FILES);
    for (Map.Entry<Map<String, String>, Integer> edit : touched.entrySet()) {
      PolicyReader reader = PolicyReader.create().remembering();
      PolicyInput before = reader.read(tree(Map.of()));
      PolicyInput after = reader.read(tree(edit.getKey()));
      int parsed = 0;
      for (int i = 0; i < FILES; i++) {
        parsed += after.texts().get(i).repeats(before.texts().get(i)) ? 0 : 1;
      }
      assertEquals(edit.getValue(), parsed, edit.getKey().toString());
      Diff diff = Diff.between(before, after);
      assertEquals(
          edit.getValue(), (int) diff.changes().stream().map(Change::profile).distinct().count());
    }
  }

  @Test
  void aFileThatIsNotParsedAgainStillNamesItsOwnPlaces() throws IOException {
    Map<String, String> files =
        Map.of("abstractions/base", "dbus send,\n", "p1", "profile p1 { deny network, }\n");
    PolicyReader plain = PolicyReader.create().withKernel(Kernel.named("6.12"));
    PolicyReader reader = plain.remembering();
    PolicyInput before = reader.read(tree(files));
    Path second = tree(files);
    PolicyInput after = reader.read(second);
    PolicyInput alone = plain.read(second);
    assertFalse(alone.warnings().isEmpty());
    assertEquals(alone.warnings(), after.warnings());
    List<Diagnostic> ignored = Diff.between(before, after).ignoredRules();
    assertEquals(alone.ignoredRules(), ignored);
    assertEquals(
        second.resolve("p0").toString(), ignored.get(0).position().includedFrom().get(0).file());
  }

  @Test
  void warnsThatAFileOfSeveralNamespacesLoadsOtherwiseFromTheCache() throws IOException {
    PolicyReader reader = PolicyReader.create();
    PolicyInput mixed = reader.read("mixed", Bytes.encode("profile p {}\nprofile :ns:z {}\n"));
    assertTrue(mixed.warnings().get(0).startsWith("mixed: has profiles of several namespaces"));
    PolicyInput one = reader.read("one", Bytes.encode("profile :ns:z { ^hat {} }\n"));
    assertEquals(List.of(), one.warnings());
  }

  @Test
  void aFaultInAnIncludeNamesEachFileThatIncludesIt() throws IOException {
    Map<String, String> files = Map.of("base.d/one", "/[one r,\n");
    PolicyReader reader = PolicyReader.create().remembering();
    PolicyInput first = reader.read(tree(files));
    for (PolicyInput input : List.of(first, reader.read(tree(files)))) {
      for (PolicySource source : input.sources()) {
        PolicyTextException e =
            assertThrows(PolicyTextException.class, () -> source.compile(PolicyCompiler.create()));
        assertEquals(source.name(), e.diagnostics().get(0).position().includedFrom().get(1).file());
      }
    }
  }

  @Test
  void anIncludedRuleIsCheckedThoughTheFirstFileToIncludeItIsBroken() throws IOException {
    String deep = "/" + "{a,".repeat(60) + "b" + "}".repeat(60) + " r,\n";
    Path tree = tree(Map.of("base.d/one", deep, "p0", profile(0, "/x q,")));
    assertTrue(PolicyReader.create().read(tree).warnings().toString().contains("49 deep"));
  }
}
