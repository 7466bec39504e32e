package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.ProfileName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HtmlReportTest {
  private static final String POLICY =
      """
      profile quiet { /srv/** r, }
      profile online { network inet stream, }
      profile keys { /etc/shadow r, capability chown, }
      profile shell {
        /bin/sh Ux,
        /opt/* Px,
        /usr/bin/kid Cx,
        /usr/bin/lost Px -> lost,
        change_profile -> qu*,
        profile kid /usr/bin/k* {}
        ^hat {}
      }
      profile tool /opt/t*l {}
      """;

  private static PolicyInput input(String text) throws IOException {
    return PolicyReader.create().read("policy", text.getBytes(UTF_8));
  }

  private static HtmlReport report(PolicyInput input) {
    return HtmlReport.of(input, SensitivePaths.standard());
  }

  private static String pageOf(HtmlReport report, String profile) {
    String html = report.toHtml();
    int start =
        html.indexOf(" id=\"p" + report.ranking().indexOf(ProfileName.parse(profile)) + "\"");
    return html.substring(start, html.indexOf("</script>", start));
  }

  private static String gains(HtmlReport report) {
    String html = report.toHtml();
    return html.substring(html.indexOf("Gained since"), html.indexOf("by what they can reach"));
  }

  @Test
  void textAndCompiledPolicyRankAlikeAndShowTheSame() throws IOException {
    PolicyInput compiled =
        PolicyReader.create().read("policy.bin", input(POLICY).compile().toBytes());
    for (PolicyInput input : List.of(input(POLICY), compiled)) {
      HtmlReport report = report(input);
      assertThat(report.ranking())
          .extracting(ProfileName::name)
          .startsWith("shell", "keys", "online");
      assertThat(report.notices()).isEmpty();
      assertThat(pageOf(report, "keys"))
          .contains(">chown<", "/etc/shadow r,")
          .doesNotContain("inet");
      assertThat(pageOf(report, "online")).contains(">inet stream<");
      assertThat(pageOf(report, "shell"))
          .containsSubsequence(
              "<svg",
              "/bin/sh Ux",
              ">unconfined<",
              "change_profile",
              ">quiet<",
              "change_hat",
              ">shell//hat<",
              "/usr/bin/kid Cx",
              ">shell//kid<",
              "/opt/tl Px",
              ">tool<",
              ">lost (missing)<",
              "</svg>");
      assertThat(pageOf(report, "tool")).containsSubsequence("Entered from", ">shell<");
    }
  }

  @Test
  void aFamilyIsShownWithItsTypesUnlessAllAreAllowed() throws IOException {
    HtmlReport report = report(input("profile p { network tipc rdm, network inet, }"));
    assertThat(pageOf(report, "p")).contains(">tipc rdm<", ">inet<");
  }

  @Test
  void equalPolicyGivesTheSamePage() throws IOException {
    assertThat(report(input(POLICY)).toHtml()).isEqualTo(report(input(POLICY)).toHtml());
  }

  @Test
  void textFromPolicyIsNeverMarkup() throws IOException {
    String text =
        "profile \"<u>$\u202e\" {\n\"/<u>'\" mw, # aamatch: ignore writable-and-executable: <u>\n/a Px -> \"<u>\",\n}";
    assertThat(report(input(text)).against(input("profile \"<u>\" {}")).toHtml())
        .contains("&lt;u&gt;$\\xe2\\x80\\xae", "<q>&lt;u&gt;</q>")
        .doesNotContain("<u>", "\u202e");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 210})
  void gainsAreFoundInSmallAndLargeTrees(int files, @TempDir Path root) throws IOException {
    for (String side : List.of("old", "new")) {
      Path tree = Files.createDirectory(root.resolve(side));
      for (int i = 0; i < files; i++) {
        Files.writeString(tree.resolve("f" + i), "profile same" + i + " { /a r, }");
      }
    }
    Files.writeString(
        root.resolve("old/a"),
        "profile wider { /a r, } profile moved { /a r, } profile gone /bin/gone {} profile jail {}");
    for (String side : List.of("old", "new")) {
      Files.writeString(root.resolve(side + "/caller"), "profile caller { /x pux -> jail, }");
    }
    Files.writeString(root.resolve("new/a"), "profile wider { /a r, /etc/shadow r, }");
    Files.writeString(root.resolve("new/b"), "profile moved {}");
    Files.writeString(root.resolve("new/c"), "profile fresh {}");
    Files.writeString(root.resolve("new/broken"), "profile broken { /a }");
    PolicyReader reader = PolicyReader.create();
    HtmlReport report =
        report(reader.read(root.resolve("new"))).against(reader.read(root.resolve("old")));
    assertThat(gains(report))
        .contains(
            ">wider<", "/etc/shadow r", ">fresh<", ">gone<", "in place of jail", "2 new findings")
        .doesNotContain(">moved<", "same", "There may be more");
    assertThat(report.notices()).singleElement().asString().contains("broken:1:");

    // Only compiling finds this fault. A small tree is compared whole without the file.
    Files.writeString(root.resolve("new/broken"), "profile broken { /a px, /a ux, }");
    String gains =
        gains(report(reader.read(root.resolve("new"))).against(reader.read(root.resolve("old"))));
    assertThat(gains).contains("/etc/shadow r", ">gone<");
    assertThat(gains.contains("could not compare the transitions between files"))
        .isEqualTo(files > 200);
  }
}
