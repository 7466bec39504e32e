package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LearnerTest {
  private static final String EMPTY = "profile p {\n}\n";
  private static final String FILE = "profile.txt";

  @TempDir Path tree;
  private Learner learner;

  @BeforeEach
  void useTheTree() {
    learner = Learner.create().withBaseDirectory(tree);
  }

  /** A record of {@code label} as uid 1000, with the name in hex as the kernel may write it. */
  static String record(String label, String mask, String path, boolean owner) {
    return "apparmor=\"ALLOWED\" operation=\"%s\" profile=\"%s\" name=%s pid=7 requested_mask=\"%s\" denied_mask=\"%4$s\" fsuid=1000 ouid=%d\n"
        .formatted(
            mask.equals("x") ? "exec" : "open",
            label,
            HexFormat.of().withUpperCase().formatHex(path.getBytes(UTF_8)),
            mask,
            owner ? 1000 : 0);
  }

  /** Each is "MASK PATH" for p, or "owner MASK PATH". */
  private static String log(String... requests) {
    StringBuilder log = new StringBuilder();
    for (String request : requests) {
      String[] words = request.replaceFirst("^owner ", "").split(" ", 2);
      log.append(record("p", words[0], words[1], request.startsWith("owner ")));
    }
    return log.toString();
  }

  private static String each(String request, String... names) {
    return log(Arrays.stream(names).map(request::formatted).toArray(String[]::new));
  }

  private Path put(String name, String text) throws IOException {
    Files.createDirectories(tree.resolve(name).getParent());
    return Files.writeString(tree.resolve(name), text);
  }

  /** Learns and writes, and checks that learning again changes nothing. */
  private LearnedPolicy learn(String text, String log) throws IOException {
    Path file = put(FILE, text);
    LearnedPolicy learned =
        learner.learn(file, "log", new ByteArrayInputStream(log.getBytes(UTF_8)));
    learned.write();
    LearnedPolicy again = learner.learn(file, "log", new ByteArrayInputStream(log.getBytes(UTF_8)));
    assertThat(new String(again.patch(), UTF_8)).isEmpty();
    assertThat(again.remaining()).hasSameSizeAs(learned.remaining());
    return learned;
  }

  private List<String> rules(String log) throws IOException {
    LearnedPolicy learned = learn(EMPTY, log);
    assertThat(learned.remaining()).isEmpty();
    return rulesOf(learned);
  }

  private static List<String> rulesOf(LearnedPolicy learned) {
    return learned
        .toString()
        .lines()
        .filter(line -> line.matches(" +[^# ].*"))
        .map(line -> line.replaceFirst("  #.*", "").strip())
        .toList();
  }

  private boolean allows(String request) throws IOException {
    PolicyInput input = PolicyReader.create().withBaseDirectory(tree).read(tree.resolve(FILE));
    return input.load().task("p").decide(Request.parse(request)).isAllowed();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          owner r /proc/41/task/42/stat                  | owner /proc/[1-9]*/task/[1-9]*/stat r,
          owner r /home/ann/.apprc                       | owner /home/*/.apprc r,
          owner w /run/user/1000/app.lock                | owner /run/user/[0-9]*/app.lock w,
          owner c /tmp/ccAb3xYz.s                        | owner /tmp/cc??????.s w,
          owner c /tmp/ccabcdef.s                        | owner /tmp/cc??????.s w,
          owner c /tmp/tmp.Ab3xYzQ9kk                    | owner /tmp/tmp.?????????? w,
          owner r /tmp/tmpab_3xyz1/a                     | owner /tmp/tmp????????/a r,
          owner r /tmp/tmpa8Xk2_qZ                       | owner /tmp/tmp???????? r,
          owner c /srv/a/.data.json.Xy12Zq               | owner /srv/a/.data.json.?????? w,
          owner c /home/ann/KeePassXC                    | owner /home/*/KeePassXC w,
          owner c /srv/a/myNotes.txt                     | owner /srv/a/myNotes.txt w,
          owner c /tmp/a-812-Ab3xYzQ9kkAb3xYzQ9kkAb3x    | owner /tmp/a-[0-9]*-* w,
          owner c /tmp/app-812.log                       | owner /tmp/app-[0-9]*.log w,
          r /var/cache/a/3f786850e387550fdab836ed7e6dc881 | /var/cache/a/[0-9a-f][0-9a-f]* r,
          rm /usr/lib/libz.so.1.2.13                     | /usr/lib/libz.so* rm,
          r /opt/app-2.4.1/x86_64/data                   | /opt/app-[0-9]*/x86_64/data r,
          owner w /dev/pts/3                             | owner /dev/pts/[0-9]* w,
          a /var/log/app.log                             | /var/log/app.log a,
          """)
  void generalisesWhatChanges(String request, String rule) throws IOException {
    assertThat(rules(log(request))).containsExactly(rule);
  }

  @Test
  void anExecThatNoRuleLetsGoAheadIsTriedOnce() throws IOException {
    String log =
        "apparmor=\"ALLOWED\" operation=\"open\" profile=\"p//null-/usr/bin//\" name=\"/a\""
            + " denied_mask=\"r\" fsuid=0 ouid=0\n";

    assertThat(learn(EMPTY, log).remaining()).hasSize(1);
  }

  @Test
  void usesTheTreesVariablesAndIncludesThem() throws IOException {
    put("tunables/global", "@{HOME}=/srv/home/*/\n@{PROC}=/proc/\n@{pid}=[1-9]*\n");
    String log = log("owner r /srv/home/ann/a", "r /proc/7/stat", "r /srv/shop/db");
    assertThat(learn("# Mine.\n\n@{SHOP}=/srv/shop\n" + EMPTY, log))
        .hasToString(
            """
            # Mine.

            include <tunables/global>

            @{SHOP}=/srv/shop
            profile p {
              @{PROC}/@{pid}/stat r,
              @{SHOP}/db r,

              owner @{HOME}/a r,
            }
            """);
  }

  @Test
  void aVariableThatMeansSomethingElseIsNotUsed() throws IOException {
    LearnedPolicy learned = learn("@{pid}=1\n" + EMPTY, log("r /proc/77/stat"));
    assertThat(learned.remaining()).isEmpty();
    assertThat(allows("/proc/77/stat r")).isTrue();
  }

  @Test
  void rootDoesNotOwnTheSystemsFilesForOthers() throws IOException {
    String log = log("r /etc/a", "r /root/a", "c /var/lib/a/db").replace("fsuid=1000", "fsuid=0");
    assertThat(rules(log))
        .containsExactly("/etc/a r,", "owner /root/a r,", "owner /var/lib/a/db w,");
  }

  @Test
  void joinsSiblingsButNotInSharedFolders() throws IOException {
    String[] names = {"a", "b", "c", "d", "e"};
    assertThat(
            rules(
                each("r /srv/www/%s.html", names)
                    + each("r /srv/mail/%s", names)
                    + each("r /etc/%s", names)))
        .containsExactly("/etc/{a,b,c,d,e} r,", "/srv/mail/* r,", "/srv/www/*.html r,");
  }

  @Test
  void aGlobThatWouldGainSomethingSensitiveIsNarrowed() throws IOException {
    learner =
        learner.withSensitivePaths(
            SensitivePaths.standard()
                .with(put("x/list", "aamatch-sensitive 1\nsecret /srv/a/key a key")));
    String[] names = {"a", "b", "c", "d", "e"};
    assertThat(rules(each("r /etc/ssh/%s", names) + each("r /srv/a/%s", names)))
        .containsExactly("/etc/ssh/{a,b,c,d,e} r,", "/srv/a/{a,b,c,d,e} r,");
  }

  @Test
  void aLoggedSensitiveRequestIsExactAndShownApart() throws IOException {
    LearnedPolicy learned =
        learn(
            EMPTY,
            log(
                "owner r /home/ann/.ssh/id",
                "r /home/bob/a",
                "owner w /home/ann/.bashrc",
                "r /etc/a"));
    assertThat(learned.forReview())
        .containsExactly(
            "p: owner /home/ann/.bashrc w,  # autostart: a shell's start-up files",
            "p: owner /home/ann/.ssh/id r,  # secret: SSH keys",
            "p: /home/bob/a r,  # other-user: files in a home");
    assertThat(learned.toString()).containsSubsequence("/etc/a r,", "# REVIEW", ".bashrc");
  }

  @Test
  void noUnloggedFileBecomesWritableAndExecutable() throws IOException {
    String log = each("owner w /srv/a/%s", "a", "b", "c", "d", "e") + log("owner x /srv/a/a");
    LearnedPolicy learned = learn("profile p {\n  /srv/a/*.so m,\n}\n", log);
    assertThat(learned.remaining()).isEmpty();
    assertThat(allows("owner /srv/a/x.so w")).isFalse();
    assertThat(learned.forReview())
        .anyMatch(rule -> rule.endsWith("/srv/a/a rmix,  # both writable and executable"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"deny", "audit deny", "priority=-1 deny"})
  void neverOverridesADenyRule(String deny) throws IOException {
    String text =
        "profile p {\n %s /srv/a/no r,\n %1$s /srv/a/never r,\n %1$s /bin/no x,\n %1$s signal,\n}\n"
            .formatted(deny);
    String log =
        each("r /srv/a/%s", "a", "b", "c", "d", "e", "no")
            + log("x /bin/no")
            + record("p//null-/bin/no", "r", "/etc/child", false)
            + "apparmor=\"DENIED\" operation=\"signal\" profile=\"p\" denied_mask=\"send\" signal=term peer=\"q\"\n";
    assertThat(learn(text, log).remaining()).hasSize(4);
    assertThat(allows("/srv/a/e r")).isTrue();
    for (String request : List.of("/srv/a/no r", "/srv/a/never r", "/bin/no x", "/etc/child r")) {
      assertThat(allows(request)).as(request).isFalse();
    }
  }

  @Test
  void proposesAnAbstractionAndSaysWhatElseItGrants() throws IOException {
    put("abstractions/maps", "/usr/share/maps/** r,\n/etc/maps r,\n/var/cache/maps/* w,\n");
    put("abstractions/keys", "/usr/share/maps/** r,\ncapability sys_admin,\n");
    LearnedPolicy learned =
        learn(EMPTY, each("r /usr/share/maps/%s", "a", "b", "c") + log("r /etc/maps"));
    assertThat(rulesOf(learned)).containsExactly("include <abstractions/maps>");
    assertThat(learned.toString()).contains("also allows writing /var/cache/maps/*");
    assertThat(learned.abstractions())
        .containsEntry("abstractions/maps", List.of("/var/cache/maps/* w,"));
  }

  @Test
  void anAbstractionThatWouldGainTooMuchIsNarrowedOrLeftOut() throws IOException {
    put("abstractions/maps", "/usr/share/maps/** r,\n/etc/shadow r,\nowner /opt/plugins/** wlm,\n");
    put("abstractions/tls", "/etc/ssl/** r,\n");
    assertThat(
            rules(
                each("r /usr/share/maps/%s", "a", "b", "c")
                    + each("r /etc/ssl/certs/%s.pem", "a", "b", "c")))
        .containsExactly(
            "include <abstractions/maps>",
            "audit deny /etc/shadow r,",
            "audit deny /opt/plugins/** mx,",
            "/etc/ssl/certs/*.pem r,");
  }

  @Test
  void anExecGetsAnExistingProfileOrInherits() throws IOException {
    put("helper", "profile helper /bin/helper { /etc/helper r, }\n");
    put("loose", "profile loose /bin/loose flags=(unconfined) {}\n");
    String log =
        each("x /bin/%s", "helper", "loose", "kid")
            + record("p//null-/bin/helper", "r", "/etc/helper", false)
            + record("p//null-/bin/kid", "r", "/etc/kid", false)
            + record("p//null-/bin/loose//null-/bin/deep", "r", "/etc/deep", false);
    assertThat(learn("profile p {\n  profile kid /bin/kid {\n  }\n}\n", log))
        .hasToString(
            """
            profile p {
              /bin/deep rmix,
              /bin/helper Px,  # it has a profile
              /bin/kid Cx,  # it has a profile
              /bin/loose rmix,

              /etc/deep r,

              profile kid /bin/kid {
                /etc/kid r,
              }
            }
            """);
  }

  @Test
  void underNoNewPrivsAnExecInherits() throws IOException {
    put("helper", "profile helper /bin/helper {}\n");
    String log =
        log("x /bin/helper").replace("profile=", "info=\"no new privs\" error=-1 profile=");
    assertThat(rules(log)).containsExactly("/bin/helper rmix,");
    assertThat(learn("profile p { /bin/helper Px, }", log).remaining()).hasSize(1);
  }

  @Test
  void anExecWhoseTargetIsMissingKeepsItsRule() throws IOException {
    LearnedPolicy learned = learn("profile p {\n  /bin/a Px,\n}\n", each("x /bin/%s", "a", "b"));
    assertThat(rulesOf(learned)).containsExactly("/bin/a Px,", "/bin/b rmix,");
    assertThat(learned.remaining()).hasSize(1);
  }

  @Test
  void addsAHatThatComplainModeMadeUp() throws IOException {
    assertThat(learn(EMPTY, record("p//null-upload", "w", "/srv/in", false)))
        .hasToString("profile p {\n  hat upload {\n    /srv/in w,\n  }\n}\n");
  }

  @Test
  void coversTheOtherClasses() throws IOException {
    learner = learner.withKernel(Kernel.named("ubuntu-24.04"));
    String log =
        """
        operation="capable" capname="net_bind_service"
        operation="capable" capname="sys_admin"
        operation="create" family="inet6" sock_type="dgram" protocol=0 denied_mask="create"
        operation="signal" denied_mask="send" signal=term peer="p"
        operation="signal" denied_mask="send" signal=hup peer="p"
        operation="ptrace" denied_mask="read" peer="unconfined"
        operation="bind" family="unix" sock_type="stream" protocol=0 denied_mask="bind" addr="@/tmp/app-8812"
        operation="listen" family="unix" sock_type="stream" protocol=0 denied_mask="listen" addr="@/tmp/app-9001"
        operation="dbus_method_call" bus="system" path="/a/job/812" interface="a.B" member="Get" mask="send" name="a.b" peer_label="unconfined"
        operation="dbus_method_call" bus="system" path="/a/job/813" interface="a.B" member="Set" mask="send" name="a.b" peer_label="unconfined"
        operation="mount" name="/tmp/box.Xy12Zq/" fstype="tmpfs" srcname="none" flags="rw"
        operation="umount" name="/mnt/"
        operation="userns_create" class="namespace" requested="userns_create" denied="userns_create"
        operation="link" name="/srv/b" target="/srv/a" requested_mask="l" denied_mask="l"
        """
            .replaceAll("(?m)^", "apparmor=\"DENIED\" profile=\"p\" ");
    LearnedPolicy learned = learn("abi <kernel>,\n" + EMPTY, log);
    assertThat(learned.remaining()).isEmpty();
    assertThat(rulesOf(learned))
        .containsExactly(
            "capability net_bind_service,",
            "dbus (send) bus=system path=/a/job/[0-9]* interface=a.B member={Get,Set} peer=(name=a.b label=unconfined),",
            "network inet6 dgram,",
            "ptrace (read) peer=unconfined,",
            "signal (receive) set=(hup, term) peer=p,",
            "signal (send) set=(hup, term) peer=p,",
            "umount /mnt/,",
            "unix (bind, listen) type=stream addr=@/tmp/app-[0-9]*,",
            "userns,",
            "capability sys_admin,",
            "mount fstype=(tmpfs) options=(rw) \"none\" -> /tmp/box.??????/,",
            "link /srv/b -> /srv/a,");
    assertThat(learned.forReview()).hasSize(3);
  }

  @Test
  void theNameOfAServiceIsNotTakenForARandomOne() throws IOException {
    learner = learner.withKernel(Kernel.named("ubuntu-24.04"));
    String log =
        """
        operation="dbus_bind" bus="session" name="org.freedesktop.UDisks2" mask="bind"
        operation="dbus_signal" bus="system" path="/org/UPower/7" interface="a.B" member="C" mask="send" peer_label="unconfined"
        operation="bind" family="unix" sock_type="stream" protocol=0 denied_mask="bind" addr="@MySQLd"
        operation="bind" family="unix" sock_type="stream" protocol=0 denied_mask="bind" addr="@/tmp/a-Ab3xYz"
        """
            .replaceAll("(?m)^", "apparmor=\"DENIED\" profile=\"p\" ");
    assertThat(learn("abi <kernel>,\n" + EMPTY, log).toString())
        .contains(
            "name=org.freedesktop.UDisks2,", "=/org/UPower/[0-9]* ", "@MySQLd,", "@/tmp/a-??????,");
  }

  @Test
  void rulesForACrlfFileAreOnesThatCompilersTake() throws IOException {
    String log =
        """
        operation="create" family="inet" sock_type="dgram" protocol=0 denied_mask="create"
        operation="umount" name="/mnt/"
        """
            .replaceAll("(?m)^", "apparmor=\"DENIED\" profile=\"p\" ");
    assertThat(rulesOf(learn(EMPTY.replace("\n", "\r\n"), log))).hasSize(2);
    PolicyInput input = PolicyReader.create().read(tree.resolve(FILE));
    assertThat(Compatibility.check(input, TargetSystem.known()).findings())
        .noneMatch(finding -> finding.kind().isFatal());
  }

  @Test
  void anUnreadableRecordIsNotHiddenByAnotherProfilesLikeIt() throws IOException {
    for (String label : List.of("p", "q//&p")) {
      String log = log("r /a") + record("q", "r", "a", false) + record(label, "r", "a", false);
      assertThat(learn(EMPTY, log).remaining()).extracting(LogEntry::firstLine).containsExactly(3);
    }
  }

  @Test
  void warnsOfRulesForExampleNames() throws IOException {
    assertThat(learn(EMPTY, "DENIED  p open /srv/@{hex8} comm=p requested_mask=r\n").warnings())
        .singleElement()
        .asString()
        .contains("example values");
  }

  @Test
  void saysWhyAProfileIsGivenNoRule() throws IOException {
    learner = learner.withLocalFile(true);
    String text = "profile p {\n  ^h {}\n  include if exists <local/p>\n}\n";
    assertThat(learn(text, log("r /a") + record("p//h", "r", "/b", false)).warnings())
        .containsExactly("the profile p//h does not include <local/p>; name it to learn");
  }

  @Test
  void aLinkOpensNoOtherFile() throws IOException {
    String link =
        "apparmor=\"DENIED\" operation=\"link\" profile=\"p\" name=\"/srv/%s\" target=\"/srv/a\" denied_mask=\"l\" fsuid=1 ouid=%d\n";
    rules(
        log("r /srv/a", "r /srv/b", "r /srv/c") + link.formatted("b", 1) + link.formatted("c", 2));
    assertThat(allows("owner link /srv/b -> /home/ann/.ssh/id")).isFalse();
    assertThat(allows("link /srv/c -> /etc/shadow")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/srv/**",
        "/srv/{a,b}",
        "/srv/[a-z]?",
        "/srv/@{HOME}",
        "/srv/a r,\n/etc/shadow",
        "/srv/\"\\",
        "/srv/a #include <x>",
        "/srv/}\nprofile q {",
        "/srv/\\x2a\\052",
        "/srv/ä\u00a0\u001b"
      })
  void aLogsTextIsOnlyAName(String name) throws IOException {
    for (String path : List.of(name, name + "-1.2")) {
      List<String> rules = rules(record("p", "r", path, false));
      assertThat(rules).hasSize(1);
      for (String other :
          List.of("/srv/a", "/srv/ab", "/srv/a-1.2", "/srv/ab-1.2", "/srv/**x", "/etc/shadow")) {
        assertThat(allows(other + " r")).as("%s by %s", other, rules).isFalse();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          profile p {}                          | profile p {;  /b r,;}
          profile p { /a r, } # c               | profile p { /a r,;;  /b r,;} # c
          profile p {;\t/a r, # c;};            | profile p {;\t/a r, # c;;\t/b r,;};
          profile p {;    /a r,;    ^h {};};    | profile p {;    /a r,;;    /b r,;;    ^h {};};
          profile p {\\r;  /a r,\\r;}\\r;       | profile p {\\r;  /a r,\\r;\\r;  /b r,\\r;}\\r;
          profile o {} profile p {} profile q {} | profile o {} profile p {;  /b r,;} profile q {}
          """)
  void keepsTheLayout(String before, String after) throws IOException {
    assertThat(learn(before.replace(';', '\n').replace("\\r", "\r"), log("r /b")))
        .hasToString(after.replace(';', '\n').replace("\\r", "\r"));
  }

  @Test
  void rulesCanGoToTheLocalFile() throws IOException {
    learner = learner.withLocalFile(true);
    String text = "profile p {\n  include if exists <local/p>\n}\n";
    assertThat(learn(text, log("r /a")).file()).contains(tree.resolve("local/p"));
    learn(text, log("r /a", "w /b"));
    assertThat(tree.resolve("local/p")).hasContent("/a r,\n\n/b w,\n");
    assertThat(tree.resolve(FILE)).hasContent(text);
    assertThatThrownBy(() -> learn(EMPTY, log("r /a"))).hasMessageContaining("no local/ file");
  }

  @Test
  void startsAProfileWhoseNameIsNoGlob() throws IOException {
    String log = record("/opt/a*", "r", "/a", false) + record("unconfined", "r", "/b", false);
    assertThat(learner.start("log", new ByteArrayInputStream(log.getBytes(UTF_8))))
        .hasToString("profile /opt/a* \"/opt/a\\*\" {\n  /a r,\n}\n");
    assertThatThrownBy(() -> learner.start("log", new ByteArrayInputStream(new byte[0])))
        .isInstanceOf(PolicyException.class);
  }

  @Test
  void otherProfilesRecordsAndIncurableOnesAddNothing() throws IOException {
    String log =
        record("q", "r", "/a", false)
            + "apparmor=\"DENIED\" operation=\"open\" info=\"Failed name lookup - disconnected path\" error=-13 profile=\"p\" name=\"a\" requested_mask=\"r\" denied_mask=\"r\"\n";
    LearnedPolicy learned = learn(EMPTY, log);
    assertThat(learned.isChanged()).isFalse();
    assertThat(learned.remaining()).hasSize(1);
    assertThat(learned.warnings()).containsExactly("passed over the records of other profiles: q");
  }
}
