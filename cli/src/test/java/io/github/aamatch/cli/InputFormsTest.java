package io.github.aamatch.cli;

import static io.github.aamatch.cli.Run.aamatch;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.ar.ArArchiveEntry;
import org.apache.commons.compress.archivers.ar.ArArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every command gives the same answer for a random tree in each of its forms, and that is the
 * answer for one flat file written from what the tree means. The property aamatch.trees sets how
 * many trees are tried.
 */
class InputFormsTest {
  private static final String INSTALLED = "etc/apparmor.d/";

  @TempDir Path dir;

  private enum Type {
    FILE,
    SYMBOLIC_LINK,
    HARD_LINK
  }

  /** {@code data} is a file's text, or a link's target. */
  private record Member(String path, Type type, String data) {}

  private static final class RandomTree {
    final Random random;
    final List<Member> members = new ArrayList<>();
    final StringBuilder flat = new StringBuilder();

    RandomTree(long seed) {
      random = new Random(seed);
      for (int i = 0, count = 2 + random.nextInt(4); i < count; i++) {
        profile("p" + i, i > 0 && random.nextInt(3) == 0);
      }
      members.add(new Member("NOTES.md", Type.FILE, "Run the tests.\n"));
      members.add(new Member("p0.dpkg-old", Type.FILE, "profile p0 { file, }\n"));
      members.add(new Member("disable/p0", Type.SYMBOLIC_LINK, "../removed"));
    }

    private void profile(String name, boolean disabled) {
      boolean forced = random.nextInt(3) == 0;
      String local = random.nextInt(4) == 0 ? "" : rule() + rule();
      String own = rule() + " /bin/p" + random.nextInt(3) + " Px,\n";
      String include =
          pick(
                  "<local/NAME>",
                  "<local/../local/NAME>",
                  "\"/etc/apparmor.d/local/NAME\"",
                  "<NAME.d>")
              .replace("NAME", name);
      String head = "profile " + name + " /bin/" + name;
      add(name, head + " {\n" + own + " include if exists " + include + "\n}\n");
      if (include.contains("..")) {
        members.add(new Member("local/.keep-" + name, Type.FILE, ""));
      }
      if (!local.isEmpty()) {
        add(include.contains(".d>") ? name + ".d/site" : "local/" + name, local);
      }
      if (forced) {
        list("force-complain/" + name, name);
      }
      if (disabled) {
        list("disable/" + name, name);
      } else {
        flat.append(head + (forced ? " flags=(complain)" : "") + " {\n" + own + local + "}\n");
      }
    }

    private String rule() {
      return pick(" ", " ", " deny ")
          + pick("/srv/a", "/srv/*", "/etc/**")
          + pick(" r,\n", " w,\n", " rw,\n");
    }

    private String pick(String... choices) {
      return choices[random.nextInt(choices.length)];
    }

    /** Adds a file, or a link that leads to its text. */
    private void add(String path, String text) {
      Type type = List.of(Type.values()).get(random.nextInt(3));
      String stored = type == Type.FILE ? path : "abstractions/stored-" + members.size();
      members.add(new Member(stored, Type.FILE, text));
      if (type != Type.FILE) {
        members.add(new Member(path, type, type == Type.HARD_LINK ? stored : target(path, stored)));
      }
    }

    private void list(String path, String name) {
      members.add(
          random.nextInt(4) == 0
              ? new Member(path, Type.FILE, "")
              : new Member(path, Type.SYMBOLIC_LINK, target(path, name)));
    }

    private String target(String from, String to) {
      String up = from.contains("/") ? "../" : "";
      return pick(up, "/" + INSTALLED, up + "../apparmor.d/", up + "../../" + INSTALLED) + to;
    }

    String textOf(Member member) {
      return member.type != Type.HARD_LINK
          ? member.data
          : members.stream()
              .filter(other -> other.path.equals(member.data))
              .findFirst()
              .orElseThrow()
              .data;
    }

    void write(Path directory) throws IOException {
      for (Member member : members) {
        Path path = directory.resolve(member.path);
        Files.createDirectories(path.getParent());
        switch (member.type) {
          case FILE -> Files.writeString(path, member.data);
          case HARD_LINK -> Files.createLink(path, directory.resolve(member.data));
          case SYMBOLIC_LINK -> Files.createSymbolicLink(path, Path.of(member.data));
        }
      }
    }

    byte[] tar(String prefix) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (TarArchiveOutputStream out = new TarArchiveOutputStream(new GZIPOutputStream(bytes))) {
        for (Member member : members) {
          byte type =
              switch (member.type) {
                case FILE -> TarConstants.LF_NORMAL;
                case HARD_LINK -> TarConstants.LF_LINK;
                case SYMBOLIC_LINK -> TarConstants.LF_SYMLINK;
              };
          TarArchiveEntry entry = new TarArchiveEntry(prefix + member.path, type);
          byte[] data = member.type == Type.FILE ? member.data.getBytes(UTF_8) : new byte[0];
          entry.setLinkName(
              member.type == Type.FILE
                  ? ""
                  : (member.type == Type.HARD_LINK ? prefix : "") + member.data);
          entry.setSize(data.length);
          out.putArchiveEntry(entry);
          out.write(data);
          out.closeArchiveEntry();
        }
      }
      return bytes.toByteArray();
    }

    byte[] zip(String prefix) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(bytes)) {
        for (Member member : members) {
          ZipArchiveEntry entry = new ZipArchiveEntry(prefix + member.path);
          entry.setUnixMode(
              0644 | (member.type == Type.SYMBOLIC_LINK ? UnixStat.LINK_FLAG : UnixStat.FILE_FLAG));
          out.putArchiveEntry(entry);
          out.write(textOf(member).getBytes(UTF_8));
          out.closeArchiveEntry();
        }
      }
      return bytes.toByteArray();
    }

    byte[] deb() throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ArArchiveOutputStream out = new ArArchiveOutputStream(bytes)) {
        for (String name : List.of("debian-binary", "data.tar.gz")) {
          byte[] data = name.startsWith("data") ? tar("./" + INSTALLED) : "2.0\n".getBytes(UTF_8);
          out.putArchiveEntry(new ArArchiveEntry(name, data.length));
          out.write(data);
          out.closeArchiveEntry();
        }
      }
      return bytes.toByteArray();
    }
  }

  @Test
  void anEmptyTarArchiveHasNoAnswer() throws IOException {
    Path empty = Files.write(dir.resolve("empty.tar"), new byte[10240]);
    for (String command : List.of("compat", "inspect", "lint")) {
      Run run = Run.aamatch(command, empty);
      assertThat(run.status()).as(command).isEqualTo(2);
      assertThat(run.err()).contains("empty.tar: holds no profile");
    }
  }

  @Test
  void everyFormOfATreeGivesTheSameAnswers() throws IOException {
    Path expectations =
        Files.writeString(
            dir.resolve("expect"),
            "aamatch-test 1\nprofile p0 {\n allow /srv/a r,\n deny /etc/a w,\n}\n");
    for (int seed = 0; seed < Integer.getInteger("aamatch.trees", 8); seed++) {
      RandomTree tree = new RandomTree(seed * 0x9E3779B97F4A7C15L);
      Path at = Files.createDirectory(dir.resolve("seed" + seed));
      Path flat = Files.writeString(at.resolve("flat"), tree.flat);
      tree.write(at.resolve("tree"));
      tree.write(at.resolve("root/" + INSTALLED));
      Files.write(at.resolve("tar"), tree.tar(tree.pick("", "./", "policy/", INSTALLED)));
      Files.write(at.resolve("zip"), tree.zip(tree.pick("", "policy/", INSTALLED)));
      Files.write(at.resolve("deb"), tree.deb());
      List<String> expected = answers(flat.toString(), new byte[0], flat, expectations);
      assertThat(expected.get(0)).isEqualTo("0 no differences\n");
      for (String form : List.of("tree", "root", "tar", "zip", "deb")) {
        assertThat(answers(at.resolve(form).toString(), new byte[0], flat, expectations))
            .as("seed %d, %s", seed, form)
            .isEqualTo(expected);
      }
      assertThat(answers("-", tree.tar(""), flat, expectations))
          .as("seed %d, pipe", seed)
          .isEqualTo(expected);
    }
  }

  /** What names files or positions is left out. */
  private static List<String> answers(String policy, byte[] input, Path flat, Path expectations) {
    List<String> answers = new ArrayList<>();
    Map<String, String> shownLines = new LinkedHashMap<>();
    shownLines.put("diff POLICY FLAT", "");
    shownLines.put("query POLICY p1 /srv/a", "");
    shownLines.put("query POLICY unconfined exec /bin/p2", "");
    shownLines.put("test POLICY EXPECT", "");
    shownLines.put("reach POLICY /** w", "");
    shownLines.put("graph POLICY", "");
    shownLines.put("decompile POLICY", "");
    shownLines.put("compile -N POLICY", "");
    shownLines.put("inspect POLICY", "^  profile |states");
    shownLines.put("explain POLICY p0 /srv/a w", "^\\S|grants|denies");
    shownLines.put("lint --included-rules POLICY", "^Findings|^No findings");
    shownLines.forEach(
        (command, shown) -> {
          Map<String, String> values =
              Map.of("POLICY", policy, "FLAT", flat.toString(), "EXPECT", expectations.toString());
          String[] args =
              Stream.of(command.split(" "))
                  .map(word -> values.getOrDefault(word, word))
                  .toArray(String[]::new);
          ByteArrayOutputStream out = new ByteArrayOutputStream();
          int status =
              Main.run(args, new ByteArrayInputStream(input), out, OutputStream.nullOutputStream());
          answers.add(
              status
                  + " "
                  + out.toString(UTF_8)
                      .lines()
                      .filter(Pattern.compile(shown).asPredicate())
                      .map(line -> line + "\n")
                      .collect(Collectors.joining()));
        });
    return answers;
  }

  @Test
  void textThatDoesNotCompileIsAResultInEveryReport() throws IOException {
    Path tree = Files.createDirectory(dir.resolve("tree"));
    Files.writeString(tree.resolve("bad"), "profile bad {\n  /a rq,\n}\n");
    Files.writeString(tree.resolve("good"), "profile good { /a r, deny /a r, }\n");
    Path expectations =
        Files.writeString(dir.resolve("e"), "aamatch-test 1\nprofile good {\n deny /a r,\n}\n");
    Run sarif = aamatch("lint", "--sarif", tree);
    assertThat(sarif.status()).isOne();
    assertThat(sarif.out())
        .contains("\"ruleId\": \"error\"", "\"startLine\": 2", "\"ruleId\": \"cancelled\"");
    assertThat(aamatch("lint", "--json", tree).out())
        .contains("\"kind\" : \"error\"", "\"line\" : 2");
    assertThat(aamatch("compile", "--json", tree).out()).contains("\"errors\"", "\"line\" : 2");
    Run test = aamatch("test", "--json", "--junit", dir.resolve("x.xml"), tree, expectations);
    assertThat(dir.resolve("x.xml"))
        .content()
        .contains("failures=\"1\"", "line=\"2\"", "bad:2:6: ");
    for (Run gate :
        List.of(
            test,
            aamatch("diff", "--json", tree, tree),
            aamatch("reach", "--json", tree, "/a", "r"))) {
      assertThat(gate.status()).isEqualTo(2);
      assertThat(gate.out()).contains("\"errors\"", "\"line\" : 2", "\"column\" : 6");
    }
    Run question = aamatch("query", tree, "good", "/a", "r");
    assertThat(question.status()).isOne();
    assertThat(question.err()).contains("warning", "bad:2:6");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void outputToStandardOutputGoesToTheStream() {
    Run run = Run.withInput("profile p {}", "compile", "-o", "/dev/stdout");
    assertThat(run).isEqualTo(Run.withInput("profile p {}", "compile", "-S"));
    assertThat(run.out()).contains("version");
  }
}
