package io.github.aamatch.analyze.learn;

import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Writes empty profiles and hats for the names in a log, none of which becomes a glob. */
final class NewProfiles {
  private static final Set<String> SYSTEM_PROFILES =
      Set.of(Names.UNCONFINED, Names.UNPRIVILEGED_USERNS);

  private NewProfiles() {}

  /** Returns a file with a profile for each label, under the tree's newest abi. */
  static ProfileFile start(List<LogGroup> log, LearnOptions options, List<String> warnings)
      throws IOException {
    Map<String, Set<String>> hats = new TreeMap<>(Bytes::compare);
    for (LogGroup group : log) {
      for (ProfileName name :
          group.label == null ? List.<ProfileName>of() : group.label.profiles()) {
        List<String> path = Names.path(name.name());
        ProfileName outermost = new ProfileName("", path.get(0));
        if (!SYSTEM_PROFILES.contains(path.get(0)) && options.selects(outermost)) {
          Set<String> own = hats.computeIfAbsent(path.get(0), first -> new TreeSet<>());
          if (path.size() > 1 && !path.get(1).startsWith(Names.LEARNING)) {
            own.add(path.get(1));
          }
        }
      }
    }
    if (hats.isEmpty()) {
      throw new PolicyException(
          "the log has no record of a profile to start"
              + (options.only == null ? "" : " with that name")
              + "; 'aamatch explain --log' shows what it has");
    }
    List<String> lines = new ArrayList<>();
    ProfileFile.list("abi", options).stream()
        .filter(name -> name.matches("abi/\\d\\.\\d"))
        .reduce((older, newer) -> newer)
        .ifPresent(abi -> lines.add("abi <" + abi + ">,"));
    hats.forEach(
        (name, own) -> {
          lines.addAll(lines.isEmpty() ? List.of(head(name)) : List.of("", head(name)));
          own.stream()
              .map(NewProfiles::hatHead)
              .filter(head -> head != null)
              .forEach(head -> lines.addAll(List.of("  " + head, "  }")));
          lines.add("}");
          if (!name.startsWith("/")) {
            warnings.add(name + " attaches to no program; write the program's path after its name");
          }
        });
    return new ProfileFile("the new profile", EditedText.of("").insert(1, lines), options);
  }

  private static String head(String name) {
    try {
      Profile.Builder profile = Profile.builder(Literal.of(name));
      return headOf(
          name.startsWith("/") ? profile.attach(Literal.of(name)).build() : profile.build(), 0);
    } catch (IllegalArgumentException e) {
      throw new PolicyException(
          "cannot start a profile named " + Bytes.printable(name) + ": " + e.getMessage(), e);
    }
  }

  /** Returns the line that opens a hat; null if a hat cannot have that name. */
  static @Nullable String hatHead(String name) {
    try {
      Profile hat = Profile.builder(Literal.of(name)).asHat().build();
      return hat.attachment().isPresent()
          ? null
          : headOf(Profile.builder("p").child(hat).build(), 1);
    } catch (IllegalArgumentException notAName) {
      return null;
    }
  }

  private static String headOf(Profile profile, int depth) {
    return PolicyPrinter.print(profile)
        .lines()
        .filter(line -> line.endsWith("{"))
        .toList()
        .get(depth)
        .strip();
  }
}
