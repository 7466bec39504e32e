package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.Profile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The verdicts here are those of the real compilers, which conformance's CompatIT asks. */
class CompatibilityTest {
  @TempDir Path directory;

  private Path write(String name, String text) throws IOException {
    Path file = directory.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private PolicyInput read(Path policy) throws IOException {
    return PolicyReader.create().withBaseDirectory(directory).read(policy);
  }

  private Compatibility check(String text, String... systems) throws IOException {
    List<TargetSystem> named = Stream.of(systems).map(TargetSystem::named).toList();
    return Compatibility.check(
        read(write("p", text)), named.isEmpty() ? TargetSystem.known() : named);
  }

  /**
   * Returns a whole file; in {@code text}, '~' is a line end and a lone rule stands in a profile.
   */
  private static String policy(String text) {
    return (text.contains("profile p") ? text : "profile p {~" + text + "~}").replace('~', '\n')
        + "\n";
  }

  private static String systemsWith(Compatibility result, Predicate<Kind> kinds) {
    return result.systems().stream()
        .filter(
            system ->
                result.findings().stream()
                    .anyMatch(
                        finding ->
                            kinds.test(finding.kind()) && finding.systems().contains(system)))
        .map(system -> system.name().replaceAll("\\D*(\\d+).*", "$1"))
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /a r, network inet stream, signal,                         | ''
      userns,                                                    | 12 22
      $on = false~profile p { if $on { mqueue, } }               | 12 22
      priority=1 /a r,                                           | 12 22 24
      prompt /a r,                                               | 12 22 24
      deny { /a r, }                                             | 12 22
      network (bind) inet,                                       | 12 22
      network inet port=80-90,                                   | 12 22 24
      network inet label=a,                                      | 12 13 22 24
      mount options=(lazytime),                                  | 12 22
      mount options=(rslave) /,                                  | 12 22
      profile p flags=(kill.signal=hup) {}                       | 12 22
      profile p flags=(error=EPERM) {}                           | 12 22 24
      profile p + identities=(a) {}                              | 12 13 22 24
      abi <default>,~profile p {}                                | 12 13 22 24
      @{profile_name} = a~profile p {}                           | 12 13 22 24
      @{a} ?= /a~profile p {}                                    | 12 13 22 24
      @{a} = /a # one, two~profile p {}                          | 12 22 24
      $a = not false~profile p {}                                | 12 13 22 24
      profile p { if true { /a r, } }                            | 12 13 22 24
      profile p { if defined $unset { /a r, } }                  | 13
      $a = true~profile p { network inet, if $a { /a r, } }      | 12 22
      profile p /bin/p { @{exec_path} r, }                       | 12 13 22 24
      @{a} = @{attach_path}~profile p /bin/p { @{a} r, }         | 12 13 22 24
      @{exec_path} = /p~profile p @{exec_path} { @{exec_path} r, } | ''
      /bin/* ix, /bin/py[23] px,                                 | 12 22
      /bin/* ix, /bin/py{2,3} px,                                | ''
      all, /bin/* px,                                            | 12 22 24
      /a? ix, /?b px, /ab Ux,                                    | 12 13 22 24 26
      /a* ix, /*b px,                                            | 12 13 22 24 26
      audit deny /a r,                                           | 13
      /a r, audit deny /** rw,                                   | 13
      /b r, audit deny /a r,                                     | ''
      """)
  void namesTheSystemsWhoseCompilerRefuses(String text, String refusing) throws IOException {
    assertThat(systemsWith(check(policy(text)), Kind.REFUSED::equals)).isEqualTo(refusing);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /bin/* ix, /bin/a px,                                      | 12 13 22 24
      /bin/* ix, /bin/a px, /bin/** m,                           | ''
      /bin/* ix, deny /** m,                                     | 13
      /a rwl -> /b,                                              | 12 13 22 24
      rwl /a -> /b,                                              | ''
      @{r} = /~profile p { @{r}/etc r, }                         | 12 13 22 24
      @{d} = /a /b~profile p { /@{d} r, }                        | 12 13 22 24
      @{d} = /a/ /b/~profile p { /x/@{d}/y r, }                  | ''
      @{d} = /a # note~profile p { @{d} r, }                     | 12 22 24
      @{d} = /a # note~profile p { }                             | ''
      owner /a w,                                                | 13
      /a Px -> :ns:q,                                            | 13
      audit { deny /a r, }                                       | 12 22
      mount options=(rw, bind) /a -> /b,                         | 12 22
      mount options=(bind) /a -> /b,                             | ''
      audit deny umount,                                         | 12 22 24
      change_profile -> cat, change_profile -> bat,              | 26
      """)
  void namesTheSystemsWhereARuleMeansSomethingElse(String text, String systems) throws IOException {
    Compatibility result = check(policy(text));
    assertThat(systemsWith(result, Kind.DIFFERENT::equals)).isEqualTo(systems);
    assertThat(result.systems()).allMatch(result::loadsOn);
  }

  @Test
  void placesEveryRuleThatIsIgnoredOrMadeCoarser() throws IOException {
    Compatibility result =
        check(policy("dbus send,~dbus bind,~unix addr=@a,~/a r,"), "debian-12", "ubuntu-24.04");
    assertThat(result.findings())
        .allMatch(finding -> finding.systems().equals(List.of(TargetSystem.named("debian-12"))))
        .map(finding -> finding.kind() + " " + finding.position().orElseThrow().line())
        .containsExactly("IGNORED 2", "IGNORED 3", "COARSER 4");
  }

  @Test
  void aRuleThatLosesItsConditionsIsCoarser() throws IOException {
    assertThat(check(policy("network inet port=80,"), "debian-13").findings())
        .map(Incompatibility::kind)
        .containsExactly(Kind.COARSER);
  }

  @Test
  void aRuleForOnePeerIsCoarserWhereTheKernelStopsAtItsOwnEnd() throws IOException {
    write("abi/ip", "network_v8 {af_mask {inet\n}\naf_inet {yes\n}\n}\n");
    String text = "abi <abi/ip>,~profile p { network connect inet %speer=(ip=10.0.0.1), }";
    assertThat(check(policy(text.formatted("")), "ubuntu-26.04").findings())
        .filteredOn(finding -> finding.kind() == Kind.COARSER)
        .singleElement()
        .asString()
        .contains("any peer");
    assertThat(check(policy(text.formatted("port=5 ")), "ubuntu-26.04").findings())
        .noneMatch(finding -> finding.kind() == Kind.COARSER);
  }

  @Test
  void ofRulesThatAreAlikeOnlyThoseThatOverlapAreBlamed() throws IOException {
    String rules =
        "/opt/* ix,~/bin/* ix,~/x px,~/bin/a px,~/y px,~/bin/b px,~/opt/c px,~/opt/** m,";
    assertThat(check(policy(rules), "debian-12").findings())
        .map(Incompatibility::text)
        .containsExactly("/bin/a px,", "/bin/b px,");
    assertThat(
            check(policy("/opt/* ix,~/x[12] px,~/bin/* ix,~/bin/[ab] px,"), "debian-12").findings())
        .singleElement()
        .asString()
        .contains("p:5:1: refused", "'/bin/* ix,'");
  }

  @Test
  void onlyAPinKeepsSocketRulesThatHaveNoAbi() throws IOException {
    Compatibility result = check(policy("deny network,"), "debian-13", "6.12");
    assertThat(result.findings())
        .hasSize(2)
        .allSatisfy(
            finding -> assertThat(finding).asString().contains("ignored on 6.12", "abi rule"));
    assertThat(check(policy("/a r,"), "debian-13", "ubuntu-24.04", "6.12").findings())
        .singleElement()
        .asString()
        .contains("p:1:1: ignored on 6.12: ", "sockets are not mediated");
  }

  @Test
  void debian13PromptsForAnImpliedMapping() throws IOException {
    assertThat(check(policy("prompt /a ix,"), "debian-13").findings())
        .first()
        .asString()
        .contains("different", "prompts for the m");
  }

  @ParameterizedTest
  @CsvSource({"'prompt /a r,'", "'profile p flags=(prompt) {}'"})
  void promptOnlyDeniesWhereTheKernelAsksNoAgent(String text) throws IOException {
    Compatibility result = check("abi <kernel>,\n" + policy(text), "6.12", "7.3", "ubuntu-26.04");
    assertThat(result.findings())
        .singleElement()
        .asString()
        .contains("ignored on 6.12, 7.3: prompt only denies");
    assertThat(check(policy(text), "debian-13").findings())
        .singleElement()
        .asString()
        .contains("ignored on debian-13: prompt only denies");
  }

  @Test
  void aWordThatARuleRepeatsIsOneFinding() throws IOException {
    String text = "profile p flags=(debug debug) { mount options=(lazytime, lazytime), }";
    assertThat(check(policy(text), "debian-12").findings()).hasSize(2);
  }

  @Test
  void aKernelMayRefuseWhatItsCompilerTakes() throws IOException {
    assertThat(check(policy("abi <kernel>,~profile p flags=(prompt) {}"), "6.1", "6.12").findings())
        .filteredOn(finding -> finding.kind().isFatal())
        .singleElement()
        .asString()
        .contains("not-loaded on 6.1:");
    assertThat(check(policy("userns, prompt userns,"), "debian-13").findings())
        .singleElement()
        .asString()
        .contains("p:2:9: not-loaded");
    assertThat(check(policy("/a r, prompt /* r, prompt all,"), "debian-13").findings())
        .noneMatch(finding -> finding.kind().isFatal());
  }

  @Test
  void everyCompilerStopsAtTwelveNamedTargets() throws IOException {
    IntFunction<String> rules =
        count ->
            IntStream.range(0, count)
                .mapToObj(i -> "/bin/" + i + " Px -> t" + i + ",")
                .collect(Collectors.joining("~"));
    assertThat(check(policy(rules.apply(12))).findings()).isEmpty();
    assertThat(systemsWith(check(policy(rules.apply(12) + " pivot_root -> x,")), Kind::isFatal))
        .isEqualTo("12 13 22 24");
    assertThat(systemsWith(check(policy(rules.apply(13))), Kind::isFatal))
        .isEqualTo("12 13 22 24 26");
    assertThat(read(directory.resolve("p")).warnings())
        .singleElement()
        .asString()
        .contains("p:14:1", "12 named");
  }

  @Test
  void aSpellingSuitsAllTheNamedSystemsOrIsLeftOut() throws IOException {
    String head = policy("profile p flags=(complain, kill.signal=hup, error=EPERM) {}");
    assertThat(check(head, "ubuntu-24.04").findings().get(0).spelling())
        .contains("profile p flags=(complain, kill.signal=hup) {");
    assertThat(check(head, "ubuntu-24.04", "debian-12").findings().get(0).spelling())
        .contains("profile p flags=(complain) {");
    assertThat(check(policy("priority=0 userns,"), "debian-12").findings())
        .hasSize(2)
        .allMatch(finding -> finding.spelling().isEmpty());
  }

  @Test
  void aSpellingKeepsVariablesAndIsNeverTheRuleItself() throws IOException {
    assertThat(
            check(
                    policy("@{m} = /a /b~profile p { mount options=(rw, rslave) @{m}, }"),
                    "debian-12")
                .findings())
        .map(finding -> finding.spelling().orElse(""))
        .containsExactly("mount options=(rslave) -> @{m},");
    assertThat(
            check(policy("@{d} = [0-9]~profile p { /bin/* ix, /bin/a@{d} px, }"), "debian-12")
                .findings())
        .map(finding -> finding.spelling().orElse(""))
        .containsExactly("");
  }

  @Test
  void anAbiMustBeShippedUnlessThePolicyLiesInAWholeTreeThatHasIt() throws IOException {
    write("abi/4.0", "mount {mask {mount\n}\n}\n");
    String text = policy("abi <abi/4.0>,~profile p {}");
    Incompatibility missing = check(text).findings().get(0);
    assertThat(missing.toString()).contains("p:1:5: missing-file on debian-12, ubuntu-22.04:");
    assertThat(missing.spelling()).contains("abi <abi/3.0>,");
    write("tunables/global", "");
    assertThat(check(text).findings()).map(Incompatibility::kind).containsExactly(Kind.ASSUMED);
    assertThat(check(policy("abi <abi/4.0>,~profile p { userns, }"), "debian-12").findings())
        .map(Incompatibility::kind)
        .containsExactly(Kind.REFUSED, Kind.ASSUMED);
  }

  @ParameterizedTest
  @CsvSource({"base, true", "ubuntu-browsers.d/java, true", "notes, false", "base.d/notes, false"})
  void onlyAStandardAbstractionIsTakenToNameWhatItsSystemShips(String name, boolean loads)
      throws IOException {
    write("abi/4.0", "mount {mask {mount\n}\n}\n");
    write("abstractions/terminfo", "");
    for (String line : List.of("abi <abi/4.0>,", "include <abstractions/terminfo>")) {
      write("abstractions/" + name, line + "\n");
      Compatibility result =
          check(policy("profile p {~include <abstractions/" + name + ">~}"), "debian-12");
      assertThat(result.loadsOn(TargetSystem.named("debian-12"))).as(line).isEqualTo(loads);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      profile p { /a/@{int} r, }                       | 12 22 24
      profile p { /sys/@{pci_bus} r, }                 | 12 13 22 24
      @{own} = /a/@{int}~profile p { @{own} r, }       | 12 22 24
      @{own} = /a/@{int}~profile p { }                 | ''
      profile p { /proc/@{pid} r,~include <abstractions/base>~} | ''
      """)
  void aVariableOfNewerTunablesIsMissingOnOlderSystems(String text, String lacking)
      throws IOException {
    write("tunables/global", "include <tunables/system>\ninclude <tunables/kernelvars>\n");
    write("tunables/system", "@{int}=[0-9]\n@{pci_bus}=pci0\n");
    write("tunables/kernelvars", "@{pid}=@{int}\n");
    write("abstractions/base", "/b/@{int} r,\n");
    Path file = write("elsewhere/p", policy("include <tunables/global>~" + text));
    Compatibility result = Compatibility.check(read(file), TargetSystem.known());
    assertThat(systemsWith(result, Kind.MISSING_FILE::equals)).isEqualTo(lacking);
  }

  @Test
  void aFindingInASharedFileIsListedOnceAndABrokenFileFailsTheTree() throws IOException {
    write("abstractions/ns", "userns,\n");
    write("a", "profile a {\n  include <abstractions/ns>\n}\n");
    write("b", "profile b {\n  include <abstractions/ns>\n}\n");
    write("c", "profile c {\n  /a nonsense,\n}\n");
    Compatibility result = Compatibility.check(read(directory), TargetSystem.known());
    assertThat(result.files()).hasSize(3);
    assertThat(result.findings())
        .filteredOn(finding -> finding.kind().isFatal())
        .map(finding -> finding.files().size() + " " + finding.systems().size())
        .containsExactly("2 2", "1 5");
    assertThat(result.systems()).noneMatch(result::loadsOn);
  }

  @Test
  void eachSystemIsJudgedAsIfItWereAlone() throws IOException {
    String text =
        policy(
            "abi <kernel>,~profile p { /a r, prompt /b r, dbus,~profile c { /c Px -> d, unix, } }");
    String[] names = {"6.12", "6.1", "ubuntu-26.04", "debian-13"};
    Compatibility together = check(text, names);
    for (String name : names) {
      assertThat(together.findings())
          .filteredOn(finding -> finding.systems().contains(TargetSystem.named(name)))
          .map(Incompatibility::message)
          .containsExactlyInAnyOrderElementsOf(
              check(text, name).findings().stream().map(Incompatibility::message).toList());
    }
    assertThat(together.findings())
        .anyMatch(finding -> finding.message().contains("prompt rules deny"));
  }

  @Test
  void aFileThatPassesALimitIsUnexaminedAndTheOthersAreJudged() throws IOException {
    write("a", "profile a { /**a" + "?".repeat(40) + " r, }\n");
    write("b", "profile b { userns, }\n");
    PolicyInput input =
        PolicyReader.create()
            .withLimits(Limits.defaults().with(Limit.COMPILE_WORK, 1_000_000))
            .read(directory);
    assertThat(Compatibility.check(input, List.of(TargetSystem.named("debian-12"))).findings())
        .map(finding -> finding.kind() + " " + Path.of(finding.files().get(0)).getFileName())
        .containsExactly("REFUSED b", "UNEXAMINED a");
  }

  @Test
  void compiledPolicyIsPutToEachKernel() throws IOException {
    Profile profile = Profile.build("p", p -> p.allow("/a", FilePermission.READ));
    Path file =
        Files.write(
            directory.resolve("p.bin"),
            PolicyCompiler.create().compile(profile).policy().toBytes());
    Compatibility result =
        Compatibility.check(
            read(file), Stream.of("debian-12", "debian-13").map(TargetSystem::named).toList());
    assertThat(systemsWith(result, Kind.NOT_LOADED::equals)).isEqualTo("12");
    Files.write(
        file,
        PolicyCompiler.create()
            .withKernel(Kernel.named("6.17"))
            .compile(profile)
            .policy()
            .toBytes());
    assertThat(Compatibility.check(read(file), List.of(TargetSystem.named("6.12"))).findings())
        .map(Incompatibility::message)
        .anyMatch(message -> message.contains("dbus"));
  }

  @Test
  void aKernelsNameGetsItsDistributionsCompiler() {
    assertThat(
            Stream.of("6.8.0-51-generic", "6.1.0-18-amd64", "6.12.41+deb13-amd64", "6.17")
                .map(name -> TargetSystem.named(name).compiler()))
        .containsExactly("4.0.1", "3.0.8", "4.1.0", "5.0.2");
    assertThat(TargetSystem.named("6.17").warnings()).singleElement().asString().contains("5.0.2");
    assertThat(TargetSystem.named("debian-12").warnings()).isEmpty();
    assertThatThrownBy(() -> TargetSystem.named("debian-9"))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void crlfMattersOnlyWhereItLengthensAWord() throws IOException {
    assertThat(check("profile p {\r\n  /a r,\r\n  signal,\r\n}\r\n").findings()).isEmpty();
    assertThat(read(directory.resolve("p")).warnings()).isEmpty();
    assertThat(systemsWith(check("profile p {\r\n  network inet,\r\n}\r\n"), Kind::isFatal))
        .isEqualTo("13 24 26");
    write("rules", "/a r,\nsignal send,\r\n");
    assertThat(systemsWith(check("profile p {\n  include <rules>\n}\n"), Kind::isFatal))
        .isEqualTo("12 13 22 24 26");
    assertThat(read(directory.resolve("p")).warnings())
        .singleElement()
        .asString()
        .contains("rules:2:8: ", "CRLF");
  }

  @Test
  void otherSavedFormsAreRefusedEverywhere() throws IOException {
    assertThat(check("profile p { /a#b r, }").findings()).isEmpty();
    for (String text : List.of("\uFEFFprofile p {}\n", "profile p {\r}\r", "profile p {} # end")) {
      assertThat(systemsWith(check(text), Kind::isFatal)).as(text).isEqualTo("12 13 22 24 26");
    }
    Path wide =
        Files.writeString(directory.resolve("wide"), "profile p {}\n", StandardCharsets.UTF_16);
    assertThat(read(wide).warnings()).singleElement().asString().contains("UTF-16");
  }

  @Test
  void theReaderWarnsOfADenialThatRestsOnAnAssumedAbi() throws IOException {
    assertThat(read(write("p", policy("deny network,"))).warnings())
        .singleElement()
        .asString()
        .contains("p:2:1: ", "abi");
    assertThat(read(write("p", policy("deny /a r, deny signal,"))).warnings()).isEmpty();
    assertThat(read(write("p", policy("abi <kernel>,~profile p { deny network, }"))).warnings())
        .isEmpty();
  }
}
