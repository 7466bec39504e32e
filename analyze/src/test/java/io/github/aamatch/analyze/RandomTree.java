package io.github.aamatch.analyze;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** A directory of small profiles that name each other and compete for programs. */
final class RandomTree {
  static final int FILES = 40;
  static final String CONFLICT = "/opt/a* px, /opt/*b ux,";

  private final Random random;
  final List<String> texts = new ArrayList<>();

  /** The rules of the file that {@link #include} has profiles include. */
  String shared = "/etc/shared r,\nsignal peer=@{profile_name},\n";

  /** With {@code faulty}, some files do not compile and some define another's profile. */
  RandomTree(Random random, boolean faulty) {
    this.random = random;
    for (int i = 0; i < FILES; i++) {
      String name = faulty && i > 0 && random.nextInt(30) == 0 ? name(i - 1) : name(i);
      StringBuilder text = new StringBuilder("profile " + name + " ");
      text.append(pick("", program(), program(), "/bin/t" + random.nextInt(3) + "*", "/srv/x" + i));
      text.append(pick("", "", " flags=(complain)", " flags=(attach_disconnected.path=/bin)"));
      text.append(" {\n");
      for (int rule = 0; rule < 4; rule++) {
        text.append("priority=" + rule + " " + execRule() + "\n" + rule() + "\n");
      }
      text.append(pick("", "", "^hat { /etc/hat r, }", "profile kid /bin/t1* { /etc/kid r, }"));
      text.append(faulty && random.nextInt(5) == 0 ? pick(CONFLICT, "/etc/[a r,") : "");
      texts.add(text + "\n}\n");
    }
    texts.add("profile " + name(3) + "//outer { /etc/outer r, }\n");
    texts.set(3, "profile " + name(3) + " { /bin/** cx -> outer, }\n");
    texts.set(4, "profile " + name(4) + " { }\n");
    texts.add("profile :ns:inner /bin/t1 { /bin/** pix, }\n");
    texts.add(
        "profile unprivileged_userns { " + pick("userns,", "", faulty ? CONFLICT : "") + " }\n");
  }

  /** Has a third of the files include {@link #shared}. */
  void include() {
    for (int i = 0; i < FILES; i += 3) {
      texts.set(i, texts.get(i).replaceFirst("\\{\n", "{\ninclude <abstractions/shared>\n"));
    }
  }

  /** Takes most rules away, so that a move to another profile is often no wider. */
  void narrow() {
    texts.replaceAll(
        text ->
            text.lines()
                .filter(
                    line ->
                        !line.endsWith(",") || random.nextInt(line.contains("peer") ? 2 : 8) == 0)
                .collect(Collectors.joining("\n", "", "\n")));
  }

  String attachment() {
    return pick(program(), program(), "/bin/t" + random.nextInt(4) + "*", "/bin/*", "/srv/**");
  }

  private static String name(int index) {
    return "p%02d".formatted(index);
  }

  String name() {
    return name(random.nextInt(FILES + 1));
  }

  String program() {
    return "/bin/t" + random.nextInt(FILES);
  }

  String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  String execRule() {
    String named = pick(name(), name(), "&" + name(), name() + "//&" + name(), ":ns:inner");
    return pick(program(), "/bin/t" + random.nextInt(4) + "*", "/bin/*")
        + pick(
            " px,",
            " pix,",
            " PUx,",
            " ix,",
            " cx,",
            " px -> " + named + ",",
            " pix -> " + named + ",");
  }

  String rule() {
    return pick(
        "/etc/" + name() + " r,",
        "deny /etc/" + name() + " r,",
        "/etc/* r,",
        "change_profile -> " + pick(name(), "p1*", "**") + ",",
        "signal peer=" + pick(name(), "p*") + ",",
        "ptrace,",
        "unix peer=(label=" + name() + "),",
        "dbus send member=" + name() + ",",
        "capability kill,");
  }

  Path write(Path directory) throws IOException {
    return write(directory, text -> text);
  }

  Path write(Path directory, UnaryOperator<String> change) throws IOException {
    Files.writeString(
        Files.createDirectories(directory.resolve("abstractions")).resolve("shared"),
        change.apply(shared));
    for (int i = 0; i < texts.size(); i++) {
      Files.writeString(directory.resolve("f%02d".formatted(i)), change.apply(texts.get(i)));
    }
    return directory;
  }
}
