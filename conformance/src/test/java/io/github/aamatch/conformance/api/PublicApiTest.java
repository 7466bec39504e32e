package io.github.aamatch.conformance.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds the exported API to api.txt. {@code mvn test -Dapi.update} rewrites that file. */
class PublicApiTest {
  private static final Path ROOT = Path.of(System.getProperty("aamatch.root"));
  private static final Path LISTING = ROOT.resolve("api.txt");

  @Test
  void exportedApiIsTheListedOne() throws Exception {
    List<String> actual = listing();
    if (Boolean.getBoolean("api.update")) {
      Files.writeString(LISTING, String.join("\n", actual) + "\n");
    }
    List<String> listed = qualified(Files.readAllLines(LISTING));
    assertThat(difference(listed, qualified(actual)))
        .as("removed or changed, which breaks programs built on the last release")
        .isEmpty();
    assertThat(difference(qualified(actual), listed))
        .as("newly exported; if that is meant for good, run: mvn test -Dapi.update")
        .isEmpty();
  }

  @Test
  void exportedSignaturesNameOnlyExportedTypesAndTheJdk() throws Exception {
    List<String> exported = ApiListing.types(ROOT).stream().map(Class::getName).toList();
    List<String> named =
        Pattern.compile("(\\b[a-z]\\w*\\.)+[A-Z][\\w$]*")
            .matcher(String.join("\n", listing()))
            .results()
            .map(MatchResult::group)
            .filter(name -> !name.startsWith("java."))
            .distinct()
            .toList();
    assertThat(named).isNotEmpty();
    assertThat(difference(named, exported)).isEmpty();
  }

  private static List<String> listing() throws Exception {
    List<String> lines = new ArrayList<>();
    for (Class<?> type : ApiListing.types(ROOT)) {
      lines.addAll(ApiListing.describe(type));
    }
    return lines;
  }

  /** Puts each member's type in front of it, so that lines can be compared one by one. */
  private static List<String> qualified(List<String> listing) {
    List<String> lines = new ArrayList<>();
    String type = "";
    for (String line : listing) {
      boolean member = line.startsWith(" ");
      type = member ? type : line;
      lines.add(member ? type + ":" + line : line);
    }
    return lines;
  }

  private static List<String> difference(List<String> these, List<String> those) {
    return these.stream().filter(line -> !those.contains(line)).toList();
  }
}
