package io.github.aamatch.cli;

import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.ProgressLine;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs the common commands on a small policy, so that the launcher can see which classes they load
 * and put those in a class-data archive.
 */
public final class ClassDataRun {
  private static final String VARIABLES = "@{HOME}=/home/*/ /root/\n@{n}=[0-9]{[0-9],}\n";

  private static final String POLICY =
      """
      abi <kernel>,
      include <variables>
      include if exists <absent>
      include <parts>
      alias /usr/ -> /opt/,
      profile app /{,usr/}bin/app flags=(attach_disconnected) {
        capability net_bind_service,
        network inet stream,
        unix (send, receive) type=stream peer=(label=app),
        signal (send, receive) set=term peer=app,
        ptrace read peer=app,
        dbus send bus=session member=Get peer=(name=org.example),
        mount fstype=tmpfs options=(ro) none -> /mnt/,
        userns,
        set rlimit nofile <= 64,
        change_profile -> app//child,
        /etc/** r,
        /proc/@{n}/stat r,
        owner @{HOME}/.app/{,**} rwlk,
        audit deny /etc/shadow r,
        priority=1 /bin/* ix,
        /sbin/tool Cx -> child,
        ^hat {
        }
        profile child {
          file,
        }
      }
      """;

  private static final String EXPECTATIONS =
      "aamatch-test 1\nprofile app {\n  allow /etc/passwd r,\n  deny /etc/shadow r,\n}\n";

  private static final String LOG =
      """
      type=AVC msg=audit(1.0:1): apparmor="DENIED" operation="open" profile="app" name="/etc/a" \
      pid=1 comm="app" requested_mask="r" denied_mask="r" fsuid=0 ouid=0
      """;

  private ClassDataRun() {}

  /** Takes an empty directory to work in. Exits with 1 if a command does not succeed. */
  public static void main(String[] args) throws IOException {
    // These two are what Main.main loads before any command.
    ProgressLine.start("compile", OutputStream.nullOutputStream()).close();
    Path directory = Path.of(Arguments.recover(args)[0]);
    System.exit(run(directory, System.err) ? 0 : 1);
  }

  static boolean run(Path directory, PrintStream err) throws IOException {
    Files.writeString(directory.resolve("variables"), VARIABLES);
    Files.writeString(Files.createDirectory(directory.resolve("parts")).resolve("a"), "@{n}+=x\n");
    String expectations = Files.writeString(directory.resolve("expect"), EXPECTATIONS).toString();
    String log = Files.writeString(directory.resolve("log"), LOG).toString();
    String text = Files.writeString(directory.resolve("app"), POLICY).toString();
    String features = Files.writeString(directory.resolve("features"), "file {\n}\n").toString();
    String config = Files.writeString(directory.resolve("config"), "").toString();
    String base = directory.toString();
    String packed = directory.resolve("app.bin").toString();
    boolean succeeded = true;
    for (List<String> command :
        List.of(
            List.of("compile", "-q", "-b", base, "-I", base, "--out-dir", base, text),
            List.of("compile", "-QKS", "--config-file", config, "-M", features, "-I", base, text),
            List.of("explain", "-I", base, text, "app", "/etc/passwd", "r"),
            List.of("explain", "-I", base, "--log", log, text),
            List.of("test", "-I", base, text, expectations),
            List.of("lint", "-I", base, "--fail-on", "error", text),
            List.of("diff", "-I", base, "--no-wider", text, packed),
            List.of("verify", packed),
            List.of("inspect", packed),
            List.of("query", packed, "app", "/etc/passwd", "r"),
            List.of("query", packed, "app", "/etc/passwd", "--json"),
            List.of("query", packed, "app", "exec", "/sbin/tool"),
            List.of("query", packed, "app", "signal", "send", "set=term", "peer=app"))) {
      String[] args = command.toArray(new String[0]);
      int status =
          Main.run(args, InputStream.nullInputStream(), OutputStream.nullOutputStream(), err);
      succeeded &= status == Subcommand.YES;
    }
    return succeeded;
  }
}
