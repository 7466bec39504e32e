package io.github.aamatch.conformance.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Manifests give the policy that Debian's aa-easyprof gives, for each template and group it ships.
 */
@Tag("kernel")
class EasyprofIT {
  private static final String MANIFEST =
      """
      {"security": {"profiles": {%s
        "template": "%s", "policy_groups": [%s], "abstractions": ["fonts", "nameservice"],
        "template_variables": {"APPNAME": "tool", "DATA": "/srv/tool data"},
        "author": "A", "comment": "B", "copyright": "C",
        "read_path": ["/etc/tool.conf", "/srv/in/", "@{HOME}/Documents/*", "@{DATA}/**"],
        "write_path": ["/home/*/out/", "/var/log/tool/**", "@{HOMEDIRS}/*/.tool"]}}}}
      """;

  @TempDir Path directory;

  private static Path debian() {
    return Oracle.cache().resolve("debian");
  }

  private static Path shipped(String kind) {
    return debian().resolve("usr/share/apparmor/easyprof").resolve(kind);
  }

  private static List<String> names(String kind) {
    return Corpus.list(shipped(kind), "").stream()
        .map(file -> file.getFileName().toString())
        .toList();
  }

  static Stream<Object[]> cases() {
    List<String> groups =
        new ArrayList<>(names("policygroups").stream().map(name -> '"' + name + '"').toList());
    groups.add(String.join(", ", groups));
    groups.add("");
    List<String> heads =
        List.of("\"tool\": {\"binary\": \"/opt/tool/**\",", "\"/usr/bin/tool\": {", "\"tool\": {");
    return names("templates").stream()
        .flatMap(
            template ->
                groups.stream()
                    .map(
                        group ->
                            new Object[] {
                              heads.get(groups.indexOf(group) % heads.size()), template, group
                            }));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void grantsWhatEasyprofGrants(String head, String template, String groups) throws IOException {
    Path manifest =
        Files.writeString(
            directory.resolve("manifest.json"), MANIFEST.formatted(head, template, groups));
    Path base = debian().resolve("etc/apparmor.d");
    Path theirText =
        Files.writeString(
            directory.resolve("theirs"),
            Commands.check(
                "env",
                "PYTHONPATH=" + debian().resolve("usr/lib/python3/dist-packages"),
                "python3",
                debian().resolve("usr/bin/aa-easyprof"),
                "--no-verify",
                "-c",
                "/dev/null/none",
                "--templates-dir",
                shipped("templates"),
                "--policy-groups-dir",
                shipped("policygroups"),
                "-b",
                base,
                "-m",
                manifest));
    Path ours = directory.resolve("ours.bin");
    Commands.Result made =
        Commands.aamatch(
            "manifest",
            "--templates-dir",
            shipped("templates"),
            "--policy-groups-dir",
            shipped("policygroups"),
            "-b",
            base,
            "--compile",
            "-o",
            ours,
            manifest);
    assertThat(made.status()).as(made.err()).isZero();
    Commands.Result diff = Commands.aamatch("diff", "-b", base, theirText, ours);
    assertThat(diff.status()).as(diff.out() + diff.err()).isZero();
  }
}
