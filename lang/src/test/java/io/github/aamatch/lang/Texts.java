package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Parses text for tests, with includes from memory. */
final class Texts {
  private Texts() {}

  /** Returns a parser whose includes are the given names and texts, in pairs. */
  static PolicyParser parser(String... files) {
    Map<String, String> texts = new HashMap<>();
    for (int i = 0; i < files.length; i += 2) {
      texts.put(files[i], files[i + 1]);
    }
    return PolicyParser.create()
        .withResolver(
            (name, searched, limits) ->
                Optional.ofNullable(texts.get(name))
                    .map(text -> Include.file(name, text.getBytes(StandardCharsets.UTF_8))));
  }

  static ProfileSet parse(String text) {
    return parser().parse("test", text);
  }

  /** Returns the first profile's statements as they print. */
  static List<String> rules(ProfileSet set) {
    return rules(set.profiles().get(0));
  }

  static List<String> rules(Profile profile) {
    return profile.statements().stream().map(PolicyPrinter::print).toList();
  }

  static List<Diagnostic> errors(PolicyParser parser, String text) {
    return catchThrowableOfType(PolicyTextException.class, () -> parser.parse("test", text))
        .diagnostics();
  }
}
