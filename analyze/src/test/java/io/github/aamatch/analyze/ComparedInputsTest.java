package io.github.aamatch.analyze;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComparedInputsTest {
  @TempDir Path directory;

  @Test
  void passingOverUnchangedFilesChangesNoVerdict() throws IOException {
    Set<Boolean> verdicts = new HashSet<>();
    for (int seed = 0; seed < 45 * Integer.getInteger("aamatch.scale", 1); seed++) {
      Random random = new Random(seed);
      RandomTree tree = new RandomTree(random, false);
      if (seed % 5 < 3) {
        tree.narrow();
      }
      tree.include();
      Path one = write(tree, "a" + seed);
      for (int edits = 1 + random.nextInt(5) / 4; edits > 0; edits--) {
        edit(tree, random);
      }
      Path other = write(tree, "b" + seed);
      PolicyReader reader = PolicyReader.create();
      if (seed % 3 == 0) {
        reader = reader.withKernel(Kernel.named(tree.pick("6.1", "7.3", "ubuntu-24.04")));
      }
      PolicyReader lazy = seed % 7 == 0 ? reader : reader.remembering();
      PolicyInput before = lazy.read(seed % 2 == 0 ? one : other);
      Path second = seed % 2 == 0 ? other : one;
      PolicyInput after = reader.read(second);
      Diff diff = Diff.between(before, lazy.read(second));
      // Of an input that skips problems, every file is compiled.
      Diff whole = Diff.between(before.skippingProblems(e -> {}), after.skippingProblems(e -> {}));
      assertEquals(describe(whole), describe(diff), "seed " + seed);
      verdicts.add(diff.isWider());
    }
    assertEquals(Set.of(true, false), verdicts);
  }

  /**
   * Lengthens the names. In compiled tables a short one fits the wildcards for a socket's numbers,
   * which raises a doubt that the text does not.
   */
  private Path write(RandomTree tree, String name) throws IOException {
    return tree.write(
        directory.resolve(name), text -> text.replaceAll("\\b([pq])(?=[\\d*])", "$1rogram"));
  }

  private static void edit(RandomTree tree, Random random) {
    int file = random.nextInt(RandomTree.FILES);
    String text = tree.texts.get(file);
    String added =
        "profile added%d %s { %s }"
            .formatted(file, tree.attachment(), tree.pick("", tree.rule(), tree.execRule()));
    tree.texts.set(
        file,
        switch (random.nextInt(14)) {
          case 0 -> text + added;
          case 1, 2 -> {
            tree.texts.add(added);
            yield text;
          }
          case 3, 4 -> file == 3 ? text : "";
          case 5, 6 ->
              text.replaceFirst(
                  "(profile \\S+) (/\\S+)?", "$1 " + tree.pick("", tree.attachment()) + " ");
          case 7 ->
              file == 3 ? text : text.replaceFirst("profile p", "profile " + tree.pick("p1", "q"));
          case 8 ->
              text.replaceFirst(
                  "( flags=\\S+)? \\{", " flags=(" + tree.pick("complain", "unconfined") + ") {");
          case 9, 10 ->
              text.replaceFirst(
                  "\\{", "{ priority=" + (10 + random.nextInt(900)) + " " + tree.execRule());
          case 11 -> {
            tree.shared +=
                tree.pick(
                    tree.rule(), "priority=" + (10 + random.nextInt(900)) + " " + tree.execRule());
            yield text;
          }
          default -> text.replaceFirst("\\{", "{ " + tree.rule());
        });
  }

  private static List<Object> describe(Diff diff) {
    List<Object> all = new ArrayList<>(diff.ignoredRules());
    for (Change change : diff.changes()) {
      all.add(
          List.of(
              change.toString(), change.isWider(), change.reason(), change.examples().toString()));
    }
    return all;
  }

  @Test
  void anUnchangedFileThatDoesNotCompileStillFails() throws IOException {
    int trees = 0;
    for (String fault : List.of(RandomTree.CONFLICT, "/etc/[a r,", "signal peer=[a,")) {
      Path tree = Files.createDirectory(directory.resolve("tree" + trees++));
      Files.writeString(tree.resolve("a"), "profile a { /opt/a* px, /etc/hosts r, }");
      Files.writeString(tree.resolve("b"), "profile b { /etc/hosts r, " + fault + " }");
      Files.writeString(tree.resolve("c"), "profile c { /etc/hosts r, " + fault + " }");
      PolicyReader reader = PolicyReader.create();
      PolicyInput before = reader.read(tree);
      PolicyInput after = reader.read(tree);
      PolicyTextException e =
          assertThrows(PolicyTextException.class, () -> Diff.between(before, after));
      assertEquals(2, e.diagnostics().size(), fault);
    }
  }

  @Test
  void aMoveIsWiderIfAnUnchangedFileFavoursTheNewName() throws IOException {
    Map<String, Boolean> wider =
        Map.of(
            "signal receive peer=new,",
            true,
            "signal receive peer=old,",
            false,
            "signal, deny signal peer=old,",
            true,
            "signal, deny signal peer=new,",
            false,
            "ptrace tracedby peer=n*,",
            true,
            "ptrace tracedby peer=*,",
            false,
            "unix peer=(label=new),",
            true,
            "dbus receive peer=(label=n*),",
            true,
            "mqueue label=new,",
            true,
            "dbus receive peer=(label=other),",
            false);
    assertMovesAreWider("new", wider);
  }

  @Test
  void aMoveToAStackIsWiderIfAPeerNamesItAsAWhole() throws IOException {
    assertMovesAreWider(
        "new//&old",
        Map.of(
            "signal receive peer=new//&old,", true,
            "ptrace tracedby peer=new//&old,", true,
            "dbus receive peer=(label=new//&old),", true,
            "unix peer=(label=new//&old),", true,
            "signal receive peer=old, dbus peer=(label=old),", false,
            "signal, ptrace, dbus, unix, mqueue, io_uring,", false));
  }

  /** Each key is the rules of a peer, beside which an exec rule's target goes from "old". */
  private void assertMovesAreWider(String to, Map<String, Boolean> wider) throws IOException {
    int trees = 0;
    for (Map.Entry<String, Boolean> peer : wider.entrySet()) {
      List<PolicyInput> sides = new ArrayList<>();
      for (String target : List.of("old", to)) {
        Path tree = Files.createDirectory(directory.resolve("tree" + trees++));
        Files.writeString(tree.resolve("a"), "profile a { /bin/t px -> " + target + ", }");
        for (String name : List.of("old", "new")) {
          String rules = " { signal peer=peer, ptrace peer=peer, unix, dbus, }";
          Files.writeString(tree.resolve(name), "profile " + name + rules);
        }
        Files.writeString(tree.resolve("peer"), "profile peer { " + peer.getKey() + " }");
        sides.add(PolicyReader.create().read(tree));
      }
      assertEquals(
          peer.getValue(), Diff.between(sides.get(0), sides.get(1)).isWider(), peer.getKey());
    }
  }

  @Test
  void aNewProfileBringsAnUnchangedRuleForChangingToItToLife() throws IOException {
    Path tree = Files.createDirectory(directory.resolve("tree"));
    Files.writeString(tree.resolve("a"), "profile a { change_profile -> late, }");
    Files.writeString(tree.resolve("b"), "profile b { /bin/late Pux, }");
    PolicyInput before = PolicyReader.create().read(tree);
    Files.writeString(tree.resolve("late"), "profile late /bin/late { }");
    assertTrue(Diff.between(before, PolicyReader.create().read(tree)).isWider());
    Files.writeString(tree.resolve("a"), "profile a { change_profile -> other, }");
    PolicyInput after = PolicyReader.create().read(tree);
    Files.delete(tree.resolve("late"));
    assertFalse(Diff.between(PolicyReader.create().read(tree), after).isWider());
  }

  @Test
  void removingAHatIsWiderIfAnExecFallsBackFromIt() throws IOException {
    String kept = "profile a { /bin/t cux, ^other { } %s }";
    for (String hat : List.of("^/bin/t { }", "hat h /bin/t { }")) {
      assertTrue(isWider(List.of(kept.formatted(hat)), List.of(kept.formatted(""))), hat);
    }
    assertFalse(isWider(List.of(kept.formatted("^/bin/u { }")), List.of(kept.formatted(""))));
    String caller = "profile a { /bin/t pux, }";
    assertTrue(isWider(List.of(caller, "^/bin/t { }"), List.of(caller)));
  }

  @Test
  void removingAParentIsWiderWhileAnotherFileHasItsChild() throws IOException {
    for (String target : List.of("p", "p//kid")) {
      String caller = "profile a { /bin/t pux -> " + target + ", }";
      String child = "profile p//kid { }";
      assertTrue(isWider(List.of(caller, "profile p { }", child), List.of(caller, child)), target);
    }
  }

  private boolean isWider(List<String> before, List<String> after) throws IOException {
    List<PolicyInput> sides = new ArrayList<>();
    for (List<String> texts : List.of(before, after)) {
      Path tree = Files.createTempDirectory(directory, "tree");
      for (int i = 0; i < texts.size(); i++) {
        Files.writeString(tree.resolve("f" + i), texts.get(i));
      }
      sides.add(PolicyReader.create().read(tree));
    }
    return Diff.between(sides.get(0), sides.get(1)).isWider();
  }

  @Test
  void aNewTargetIsJudgedByAllTheRulesOfAnUnchangedFile() throws IOException {
    List<PolicyInput> sides = new ArrayList<>();
    for (String target : List.of("narrow", "wide")) {
      Path tree = Files.createDirectory(directory.resolve(target));
      Files.writeString(tree.resolve("a"), "profile a { /bin/t px -> " + target + ", }");
      Files.writeString(tree.resolve("narrow"), "profile narrow { }");
      Files.writeString(tree.resolve("wide"), "profile wide { /etc/shadow r, }");
      sides.add(PolicyReader.create().read(tree));
    }
    assertTrue(Diff.between(sides.get(0), sides.get(1)).isWider());
  }
}
