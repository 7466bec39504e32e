package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Finding.Kind;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.profile.PackedProfile.Attachment;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecurityFindingsTest {
  private static final Linter LINTER =
      Linter.create().withKinds(EnumSet.range(Kind.NOT_ENFORCED, Kind.BROAD_MOUNT));

  private static final String OTHERS =
      "\nprofile q /bin/perl {}\nprofile free flags=(unconfined) {}\n/opt/z {}"
          + "\nprofile tagged /bin/ruby xattrs=(user.a=b) {}";

  private static List<Finding> ofP(List<Finding> all) {
    return all.stream().filter(one -> one.profiles().get(0).name().equals("p")).toList();
  }

  /** Returns the kinds, after checking that compiled policy has the same, and every example. */
  private static List<Kind> kinds(String rules) throws IOException {
    ProfileSet text = SmallPolicies.parse("profile p { " + rules + " }" + OTHERS);
    CompiledPolicy compiled = PolicyCompiler.create().compile(text).policy();
    List<Finding> ofText = ofP(LINTER.lint(text));
    List<Finding> ofTables =
        ofP(LINTER.lint(PolicyReader.create().read("p.bin", compiled.toBytes())));
    Task task = compiled.load(Kernel.byDefault()).task("p");
    for (Finding finding : Stream.concat(ofText.stream(), ofTables.stream()).toList()) {
      assertThat(task.decide(finding.examples().get(0).request()).outcome())
          .as("%s in %s", finding, rules)
          .isEqualTo(Decision.Outcome.ALLOWED);
    }
    List<Kind> kinds = ofText.stream().map(Finding::kind).distinct().sorted().toList();
    assertThat(ofTables.stream().map(Finding::kind).sorted())
        .as(rules)
        .containsExactlyElementsOf(kinds);
    return kinds;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /bin/[a-c]?s{h,x} Ux,                    | UNCONFINED_EXEC
          /bin/p[e]rl* PUx, deny /bin/perl? x,     | UNCONFINED_EXEC
          owner /usr/bin/env Px -> free,           | UNCONFINED_EXEC
          /bin/sh Px -> unconfined,                | UNCONFINED_EXEC
          /bin/sh cx -> c, profile c {}            | UNSCRUBBED_EXEC
          /bin/* pix,                              | UNSCRUBBED_EXEC
          change_profile,                          | UNRESTRICTED_CHANGE_PROFILE
          change_profile /bin/a -> u*,             | UNRESTRICTED_CHANGE_PROFILE
          change_profile -> fr*,                   | UNRESTRICTED_CHANGE_PROFILE
          change_profile -> [^uf]**,               | UNRESTRICTED_CHANGE_PROFILE
          change_profile -> [^ufa]**,              | UNRESTRICTED_CHANGE_PROFILE
          change_profile -> /**,                   | UNRESTRICTED_CHANGE_PROFILE
          /bin/ruby px,                            | UNSCRUBBED_EXEC
          /bin/lua Cx, profile c /bin/* xattrs=(user.a=b) flags=(unconfined) {} | UNCONFINED_EXEC
          ptrace trace peer=un*,                   | TRACES_UNCONFINED
          ptrace trace peer=fr*,                   | TRACES_UNCONFINED
          /e?c/app*/local/* a,                     | WRITES_POLICY
          /run/*.sock w,                           | ENGINE_SOCKET
          /dev/[s]d?1 r,                           | RAW_DISK
          /proc/sys/*/core_* w,                    | KERNEL_HELPER
          /etc/\\163had?w r,                       | SECRET_ACCESS
          owner /home/*/.[a-z]sh/id r,             | SECRET_ACCESS
          owner /home/*/.bashr? a,                 | WRITES_AUTOSTART
          capability sys_module,                   | DANGEROUS_CAPABILITY
          capability setuid,                       | STRONG_CAPABILITY
          """)
  void finds(String rules, Kind kind) throws IOException {
    assertThat(kinds(rules)).containsExactly(kind);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/bin/* ix,",
        "/bin/perl PUx,",
        "/bin/ls Ux,",
        "/bin/sh px,",
        "/bin/* Ux, deny /bin/[^l]* x, deny /bin/lu* x,",
        "/etc/shadow r, deny /etc/sh* r,",
        "/home/*/.ssh/ r,",
        "owner /home/.ecryptfs/*/.Private/** rw,",
        "/run/docker.sock r,",
        "change_profile -> q,",
        "change_profile -> {q,t}*, change_profile -> /opt/*,",
        "ptrace read, ptrace trace peer=q,",
        "capability sys_module, deny capability sys_module,",
        "mount,"
      })
  void findsNothingIn(String rules) throws IOException {
    assertThat(kinds(rules)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mount,                                   | true
          mount fstype=tmpfs -> /e*/,              | true
          mount options=(rbind) /home/ -> /mnt/,   | true
          mount options=(move) /etc/shadow -> /a,  | true
          mount -> /e*/, deny mount -> /etc/,      | true
          mount fstype=tmpfs -> /e*/, deny mount -> /etc/, | false
          mount fstype=proc -> /proc/,             | false
          mount options=(bind) /srv/ -> /mnt/,     | false
          mount options=(rslave) -> /, remount,    | false
          mount options=(bind) /dev/ -> /mnt/,     | true
          mount options=(rbind) /proc/sys/ -> /m/, | true
          mount options=(bind) /dev/null -> /m/x,  | false
          mount fstype=ext4 /dev/sda1 -> /mnt/,    | false
          """)
  void mountsAreBroadWhereTheyDefeatPaths(String rules, boolean broad) throws IOException {
    assertThat(kinds("capability sys_admin, " + rules).contains(Kind.BROAD_MOUNT)).isEqualTo(broad);
  }

  @ParameterizedTest
  @CsvSource({":ns:u*, :ns:unconfined", ":ns:f*, :ns:free", ":ns:q,"})
  void aChangeIntoAnotherNamespaceCanLeaveConfinement(
      String rule, String target, @TempDir Path tree) throws IOException {
    Files.writeString(tree.resolve("a"), "profile p { change_profile -> " + rule + ", }");
    Files.writeString(tree.resolve("b"), "profile :ns:q {} profile :ns:free flags=(unconfined) {}");
    assertThat(ofP(LINTER.lint(PolicyReader.create().read(tree))))
        .map(finding -> finding.examples().get(0).request().toString())
        .isEqualTo(target == null ? List.of() : List.of("change_profile -> " + target));
  }

  /** Older compilers write no pattern for a profile that is named after a plain path. */
  @ParameterizedTest
  @CsvSource({"bash, dash", "dash, bash"})
  void aShellWithAProfileOfItsNameHidesNoOther(String confined, String free) throws IOException {
    CompiledPolicy older =
        PackedFieldGainsTest.edited(
            "/bin/" + confined + " {} profile p { /bin/{ba,da}sh PUx, }",
            first -> first.attachment = Attachment.NONE);
    assertThat(LINTER.lint(PolicyReader.create().read("p.bin", older.toBytes())))
        .map(finding -> finding.examples().get(0).request().toString())
        .containsExactly("exec /bin/" + free);
  }

  @Test
  void aLaxModeIsOneFindingWhateverItLetsThrough() {
    List<Finding> found =
        LINTER.lint(SmallPolicies.parse("profile p flags=(complain) {}" + OTHERS));
    assertThat(found)
        .extracting(Finding::kind)
        .containsExactly(Kind.NOT_ENFORCED, Kind.NOT_ENFORCED);
    assertThat(found.get(0).examples().get(0).outcome()).isEqualTo(Decision.Outcome.COMPLAINED);
  }

  @Test
  void anAddedPathCountsWhereverItsGlobMatches(@TempDir Path folder) throws IOException {
    Path list =
        Files.writeString(
            folder.resolve("list"), "aamatch-sensitive 1\nsecret /home/*/key a key\n");
    assertThat(
            LINTER
                .withSensitivePaths(SensitivePaths.standard().with(list))
                .lint(SmallPolicies.parse("profile p { /home/.vault/key r, }")))
        .extracting(Finding::kind)
        .containsExactly(Kind.SECRET_ACCESS);
  }

  @Test
  void silencingOneRuleDoesNotHideTheNext() {
    String text =
        "profile p {\n/etc/shadow r, # aamatch: ignore secret-access: it checks passwords\n/etc/sh* r,\n}";
    assertThat(LINTER.lint(SmallPolicies.parse(text)))
        .extracting(Finding::text)
        .containsExactly("/etc/sh* r,");
  }

  @Test
  void aSkippedSearchFailsAsItsWorstFindingWould() {
    Linter linter =
        Linter.create()
            .withKinds(Set.of(Kind.RAW_DISK))
            .withLimits(Limits.defaults().with(Limit.ANALYSIS_WORK, 100));
    assertThat(linter.lint(SmallPolicies.parse("profile p { /dev/* r, }")))
        .extracting(Finding::level)
        .containsExactly(Finding.Level.ERROR);
  }

  /** Random spellings of globs near the password files, against asking for each of the four. */
  @Property(tries = 60, seed = "1")
  void noSpellingHidesASecret(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder rules = new StringBuilder();
    for (int i = 0; i < 3; i++) {
      rules.append(List.of("", "", "deny ", "owner ").get(random.nextInt(4))).append("/etc/");
      for (char c : (random.nextBoolean() ? "gshadow" : "shadow-").toCharArray()) {
        List<String> ways =
            List.of("" + c, "" + c, "?", "[^d]", "{" + c + ",}", "{x," + c + "}", "[a-s]");
        rules.append(ways.get(random.nextInt(ways.size())));
      }
      rules.append(" r, ");
    }
    Task task = SmallPolicies.load("profile p { " + rules + "}").task("p");
    boolean reads =
        Stream.of("shadow", "shadow-", "gshadow", "gshadow-")
            .anyMatch(
                name ->
                    task.decide(Request.parse("owner /etc/" + name + " r")).isAllowed()
                        || task.decide(Request.parse("/etc/" + name + " r")).isAllowed());
    assertThat(kinds(rules.toString()).contains(Kind.SECRET_ACCESS))
        .as("%s", rules)
        .isEqualTo(reads);
  }
}
