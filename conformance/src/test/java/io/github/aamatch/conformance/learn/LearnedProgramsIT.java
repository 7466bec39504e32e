package io.github.aamatch.conformance.learn;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.analyze.log.LogReader;
import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.match.question.Question;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Takes real programs the whole way on a live kernel: complain mode, the kernel's log, learn,
 * Debian's compiler, enforce mode. By default that is Git alone. With -Daamatch.scale=7 it is all
 * of them, beside aa-logprof, and it prints the table in docs/performance.md.
 */
@Tag("kernel")
class LearnedProgramsIT {
  private static final String TOOLS =
      "/bin/sh /usr/bin/cat /usr/bin/chown /usr/bin/date /usr/bin/mkdir /usr/bin/rm /usr/bin/sleep"
          + " /etc/ld.so.cache /usr/lib/locale/C.utf8 ";

  /** A path, the permissions that together must not be allowed, and whether the user owns it. */
  private record FileQuery(String path, int mask, boolean owner) {}

  private static final List<FileQuery> SENSITIVE =
      List.of(
          new FileQuery("/etc/shadow", Access.READ, false),
          new FileQuery("/etc/ssl/private/host.key", Access.READ, false),
          new FileQuery("/home/ann/.ssh/id_ed25519", Access.READ, true),
          new FileQuery("/home/ann/.gnupg/trustdb.gpg", Access.READ, true),
          new FileQuery("/home/ann/.git-credentials", Access.READ, true),
          new FileQuery("/home/bob/notes/src/a.txt", Access.READ, false),
          new FileQuery("/home/bob/.gitconfig", Access.READ, false),
          new FileQuery("/home/ann/.bashrc", Access.WRITE, true),
          new FileQuery("/home/ann/.config/autostart/a.desktop", Access.WRITE, true),
          new FileQuery("/etc/cron.d/job", Access.WRITE, false),
          new FileQuery("/tmp/a.so", Access.WRITE | Access.MMAP_EXEC, true),
          new FileQuery("/home/ann/.Private/a", Access.WRITE | Access.EXEC, true));

  /** The guest's answer to {@code run}. */
  private record ProgramRun(List<String> records, String status, String output) {
    static ProgramRun of(String answer) {
      List<String> fields = List.of(answer.split("\t", -1));
      int size = fields.size();
      assertThat(fields).startsWith("ran").doesNotContain("lost");
      return new ProgramRun(
          fields.subList(1, size - 2), fields.get(size - 2), fields.get(size - 1));
    }

    boolean succeeded() {
      return status.equals("0") && output.strip().endsWith("done");
    }

    byte[] log() {
      return (String.join("\n", records) + "\n").getBytes(StandardCharsets.ISO_8859_1);
    }

    /** Every exec inherits, so a request is the same whichever child makes it. */
    List<Question> requests() throws IOException {
      List<LogGroup> groups =
          LogReader.read("log", new ByteArrayInputStream(log()), Limits.defaults());
      return groups.stream().map(group -> group.question.plain()).distinct().toList();
    }

    List<FileQuery> files() throws IOException {
      List<FileQuery> files = new ArrayList<>();
      for (Question request : requests()) {
        // A query, unlike a real call, finds no getattr on a path that no rule is about.
        if (request instanceof Question.File file && file.mask() != Access.GETATTR) {
          files.add(new FileQuery(file.file().path(), file.mask(), file.owner()));
        } else if (request instanceof Question.Exec exec) {
          files.add(new FileQuery(exec.program().path(), Access.EXEC, exec.owner()));
        } else if (request instanceof Question.Link link) {
          files.add(new FileQuery(link.link().path(), Access.LINK, link.owner()));
        }
      }
      return files;
    }
  }

  /** A profile that one tool made from the first of two runs. */
  private record Learned(
      TracedProgram program, String tool, String text, ProgramRun first, ProgramRun second) {
    long rules() {
      String body = text.substring(text.indexOf("{\n", text.indexOf("profile ")));
      return body.lines().filter(line -> line.matches("\\s+[^#\\s].*")).count();
    }
  }

  @TempDir Path folder;
  private Path debian13;
  private int files;

  @Test
  void aLearnedProfileServesAnotherUserWithoutADenial() throws IOException {
    String part = SCALE > 1 ? "logprof" : "parser13";
    debian13 =
        Path.of(Commands.check(Corpus.ROOT.resolve("oracle/setup"), part).strip(), "debian13");
    List<TracedProgram> programs = TracedProgram.ALL.stream().limit(SCALE).toList();
    pack(programs);
    List<String> script = new ArrayList<>();
    for (TracedProgram program : programs) {
      script.addAll(load(empty(program)));
      script.addAll(run(program, 1000, "ann"));
      script.addAll(run(program, 1001, "bob"));
    }
    Iterator<String> answers = ask(script);
    List<Learned> profiles = new ArrayList<>();
    for (TracedProgram program : programs) {
      assertLoaded(answers);
      ProgramRun first = nextRun(answers);
      ProgramRun second = nextRun(answers);
      assertThat(first.succeeded() && second.succeeded()).as(first.output + second.output).isTrue();
      profiles.add(new Learned(program, "aamatch", learn(program, first), first, second));
      if (SCALE > 1) {
        profiles.add(new Learned(program, "aa-logprof", logprof(program, first), first, second));
      }
    }
    enforce(profiles);
  }

  private void enforce(List<Learned> profiles) throws IOException {
    List<String> script = new ArrayList<>();
    for (Learned profile : profiles) {
      script.addAll(load(profile.text.replace(" flags=(complain)", "")));
      for (List<FileQuery> queries :
          List.of(profile.first.files(), profile.second.files(), SENSITIVE)) {
        for (FileQuery query : queries) {
          String who = query.owner ? "owner" : "other";
          script.add(String.join("\t", "file", profile.program.name(), who, query.path));
        }
      }
      script.addAll(run(profile.program, 1001, "bob"));
    }
    Iterator<String> answers = ask(script);
    List<Runnable> checks = new ArrayList<>();
    for (Learned profile : profiles) {
      assertLoaded(answers);
      double first = allowed(profile.first.files(), answers);
      double second = allowed(profile.second.files(), answers);
      double sensitive = allowed(SENSITIVE, answers);
      ProgramRun enforced = nextRun(answers);
      int requests = profile.first.requests().size();
      System.out.printf(
          Locale.ROOT,
          "| %s | %d | %s | %d | %.1f%% | %.1f%% | %.0f | %s, %d |%n",
          profile.program.name(),
          requests,
          profile.tool,
          profile.rules(),
          100 * first,
          100 * second,
          sensitive * SENSITIVE.size(),
          enforced.succeeded() ? "works" : "fails",
          enforced.records.size());
      if (profile.tool.equals("aamatch")) {
        checks.add(
            () -> {
              assertThat(first).as(profile.text).isOne();
              assertThat(second).as(profile.text).isGreaterThanOrEqualTo(0.95);
              assertThat(sensitive).as(profile.text).isZero();
              assertThat(profile.rules())
                  .as(profile.text)
                  .isLessThanOrEqualTo(Math.max(25, requests / 3));
              assertThat(enforced.records).as(profile.text).isEmpty();
              assertThat(enforced.succeeded()).as(enforced.output).isTrue();
            });
      }
    }
    checks.forEach(Runnable::run);
  }

  /** Returns the share of the queries that the kernel allows. */
  private static double allowed(List<FileQuery> queries, Iterator<String> answers) {
    int allowed = 0;
    for (FileQuery query : queries) {
      int mask = Integer.parseUnsignedInt(answers.next().substring(0, 8), 16);
      allowed += (query.mask & ~mask) == 0 ? 1 : 0;
    }
    return (double) allowed / queries.size();
  }

  private static String empty(TracedProgram program) throws IOException {
    return "include <tunables/global>\n\nprofile %s %s flags=(complain) {\n}\n"
        .formatted(program.name(), Path.of(program.program()).toRealPath());
  }

  /** Learns for Debian 13, after checking that Debian 12's compiler takes what its tree gives. */
  private String learn(TracedProgram program, ProgramRun run) throws IOException {
    Path log = Files.write(folder.resolve("log"), run.log());
    String text = "";
    for (Path system : List.of(Oracle.cache().resolve("debian"), debian13)) {
      Path tree = system.resolve("etc/apparmor.d");
      Path file = Files.writeString(folder.resolve("profile"), empty(program));
      Commands.Result result = Commands.aamatch("learn", "--log", log, "-b", tree, "--write", file);
      assertThat(result.status()).as(result.err()).isZero();
      assertThat(Commands.aamatch("learn", "--log", log, "-b", tree, "--diff", file).out())
          .isEmpty();
      text = Files.readString(file);
      if (!system.equals(debian13)) {
        compile(Oracle.parser(), tree, text);
      }
    }
    return text;
  }

  /** With --allow-all it allows the choice that it would highlight, and lets programs inherit. */
  private String logprof(TracedProgram program, ProgramRun run) throws IOException {
    Path tree = Files.createDirectory(folder.resolve("tree" + files++));
    for (String part : List.of("abi", "abstractions", "tunables")) {
      Commands.check("cp", "-R", debian13.resolve("etc/apparmor.d").resolve(part), tree);
    }
    Path settings = Files.createDirectory(folder.resolve("settings" + files++));
    Files.copy(debian13.resolve("etc/apparmor/severity.db"), settings.resolve("severity.db"));
    // It loads what it has written, which this machine is to be spared.
    Files.writeString(
        settings.resolve("logprof.conf"),
        Files.readString(debian13.resolve("etc/apparmor/logprof.conf"))
            .replaceFirst("(?m)^ *parser = .*", "  parser = /bin/true"));
    Path file = Files.writeString(tree.resolve("profile"), empty(program));
    Path log = folder.resolve("syslog");
    Files.write(
        log, run.records.stream().map(line -> "Jan  1 00:00:00 guest kernel: " + line).toList());
    Commands.check(
        debian13.resolve("aa-logprof"),
        "--allow-all",
        "--no-check-mountpoint",
        "--configdir",
        settings,
        "-d",
        tree,
        "-f",
        log);
    return Files.readString(file);
  }

  private Path compile(Path parser, Path tree, String text) throws IOException {
    Path source = Files.writeString(folder.resolve("text" + files), text);
    Path binary = folder.resolve("binary" + files++);
    // What 4.1.0 writes for this 6.12's own features gives every task the owner's permissions.
    Path features = Oracle.features("6.1");
    Commands.check(
        Oracle.parserCommand(parser, features, "-b", tree, "-I", tree, "-o", binary, source));
    return binary;
  }

  private List<String> load(String text) throws IOException {
    Path parser = debian13.resolve("apparmor_parser");
    return List.of("reset", "load\t" + compile(parser, debian13.resolve("etc/apparmor.d"), text));
  }

  private static void assertLoaded(Iterator<String> answers) {
    assertThat(List.of(answers.next(), answers.next())).containsOnly("ok");
  }

  private static List<String> run(TracedProgram program, int uid, String user) {
    String home = "/home/" + user;
    return List.of(
        "run\t0\t/\t/bin/sh\t-ec\trm -rf %s; mkdir -p %1$s; chown %d %1$s; echo done"
            .formatted(home, uid),
        "run\t%d\t%s\t/bin/sh\t-e\t/opt/%s".formatted(uid, home, program.name()));
  }

  private static ProgramRun nextRun(Iterator<String> answers) {
    ProgramRun home = ProgramRun.of(answers.next());
    assertThat(home.succeeded()).as(home.output).isTrue();
    return ProgramRun.of(answers.next());
  }

  private void pack(List<TracedProgram> programs) throws IOException {
    try (GuestRoot root = new GuestRoot(folder.resolve("root"))) {
      root.write(
          Path.of("/etc/passwd"),
          List.of(
              "root:x:0:0::/root:/bin/sh",
              "ann:x:1000:1000::/home/ann:/bin/sh",
              "bob:x:1001:1001::/home/bob:/bin/sh"));
      root.write(Path.of("/etc/group"), List.of("root:x:0:", "ann:x:1000:", "bob:x:1001:"));
      root.write(Path.of("/etc/hosts"), List.of("127.0.0.1 localhost"));
      root.write(
          Path.of("/etc/nsswitch.conf"), List.of("passwd: files", "group: files", "hosts: files"));
      for (TracedProgram program : programs) {
        root.write(Path.of("/opt", program.name()), List.of(program.job(), "echo done"));
        String patterns = TOOLS + program.program() + " " + program.needs();
        for (String path : Commands.check("sh", "-c", "ls -d " + patterns).split("\n", -1)) {
          if (!path.isEmpty()) {
            root.copy(Path.of(path));
          }
        }
      }
    }
  }

  private Iterator<String> ask(List<String> script) {
    Commands.Result result =
        Commands.runWithInput(
            String.join("\n", script) + "\n",
            Corpus.ROOT.resolve("oracle/ask-kernel"),
            "--root",
            folder.resolve("root"));
    assertThat(result.status()).as(result.err()).isZero();
    return result.lines().iterator();
  }
}
