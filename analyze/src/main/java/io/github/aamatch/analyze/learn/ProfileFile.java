package io.github.aamatch.analyze.learn;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.PolicyFiles;
import io.github.aamatch.core.io.BoundedInput;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.lang.Include;
import io.github.aamatch.lang.IncludeResolver;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.lexer.Lexer;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The file that learns: its text, where each profile's rules go, and what they can refer to. */
final class ProfileFile {
  private static final String TUNABLES = "include <tunables/global>";

  /** The text that has changed, which may be a {@code local/} file's, and all the rules. */
  record Version(EditedText text, ProfileSet rules) {}

  private final String name;
  private final LearnOptions options;
  private final PolicyParser parser;

  /** Without learned rules, but with the hats that were added. */
  private EditedText text;

  private final Map<ProfileName, ProfileBlock> blocks = new LinkedHashMap<>();
  private List<Token> tokens = List.of();

  /** What precedes the first profile, with the tunables if they can be added. */
  private final String preamble;

  private final boolean lacksTunables;
  private @Nullable Local local;

  /** The {@code local/} file of one profile, which need not exist. */
  private record Local(ProfileName profile, String name, Path path, EditedText text) {}

  ProfileFile(String name, EditedText text, LearnOptions options) {
    this.name = name;
    this.options = options;
    this.parser = options.search.parser(options.limits);
    this.text = text;
    findBlocks();
    if (blocks.isEmpty()) {
      throw new PolicyException(name + ": defines no profile; name no file to start one");
    }
    Token first = blocks.values().iterator().next().head();
    String written = first.source().text().substring(0, first.start());
    // The tunables' aliases would change what the old rules mean.
    this.lacksTunables =
        !options.local
            && !parser.preprocess(name, written).contains("@{HOME}")
            && parse(TUNABLES + "\n" + written).filter(set -> set.aliases().isEmpty()).isPresent();
    this.preamble = lacksTunables ? TUNABLES + "\n" + written : written;
  }

  /** Reads text that can be added to line by line. */
  static EditedText read(Path file, LearnOptions options) throws IOException {
    String saved = Bytes.decode(BoundedInput.readFile(file, Limit.TEXT_BYTES, options.limits));
    String foreign = SourceText.of("", saved).form().foreignEncoding();
    if (foreign != null || saved.indexOf('\0') >= 0) {
      throw new PolicyException(
          FileNames.name(file)
              + ": is compiled, or saved in a form that apparmor_parser cannot read; rules can be"
              + " added only to UTF-8 text without a byte-order mark");
    }
    return EditedText.of(saved);
  }

  /** Returns the profiles of a file, with children and hats, each after its parent. */
  static Map<ProfileName, Profile> profiles(ProfileSet file) {
    Map<ProfileName, Profile> all = new LinkedHashMap<>();
    for (Profile profile : file.profiles()) {
      collect(new ProfileName(profile.namespace().orElse(""), profile.name()), profile, all);
    }
    return all;
  }

  private static void collect(ProfileName name, Profile profile, Map<ProfileName, Profile> all) {
    all.put(name, profile);
    profile.children().forEach(child -> collect(name.child(child.name()), child, all));
  }

  private void findBlocks() {
    ProfileSet rules = parser.parse(name, text.text());
    tokens = Lexer.tokenize(SourceText.of(name, text.text()), options.limits);
    blocks.clear();
    profiles(rules)
        .forEach(
            (profile, body) -> {
              SourcePosition at = body.origin().orElseThrow().position();
              if (at.includedFrom().isEmpty()) {
                blocks.put(profile, ProfileBlock.at(at, tokens));
              }
            });
  }

  /** Sends a profile's rules to its {@code local/} file, and lets no other profile have any. */
  void useLocalFileOf(ProfileName profile) throws IOException {
    ProfileBlock block = blocks.get(profile);
    String include = block == null || block.locals().isEmpty() ? null : block.locals().get(0);
    if (include == null
        || include.contains("..")
        || tokens.stream().filter(token -> token.text().equals(include)).count() > 1) {
      throw new PolicyException(
          name
              + ": the profile "
              + Bytes.printable(profile.toString())
              + " has no local/ file of its own; end it with: include if exists <local/NAME>");
    }
    Path path =
        options.search.directories().stream()
            .map(directory -> FileNames.resolve(directory, include))
            .filter(Files::exists)
            .findFirst()
            .orElse(FileNames.resolve(options.search.baseOrDefault(), include));
    local =
        new Local(
            profile, include, path, Files.exists(path) ? read(path, options) : EditedText.of(""));
  }

  @Nullable Path localPath() {
    return local == null ? null : local.path;
  }

  /** Returns why a profile cannot be given rules; null if it can. */
  @Nullable String obstacle(ProfileName profile) {
    if (profile.name().equals(Names.UNPRIVILEGED_USERNS)) {
      return "unprivileged_userns holds for every program; explain --log gives a profile for one";
    } else if (!blocks.containsKey(profile)) {
      return "the profile " + profile + " is in another file; learn for that one";
    } else if (local != null && !local.profile.equals(profile)) {
      return "the profile " + profile + " does not include <" + local.name + ">; name it to learn";
    }
    return options.selects(profile) ? null : "the profile " + profile + " was not named";
  }

  /** Adds an empty hat, whose head is {@code head}, and tells whether that could be done. */
  boolean addHat(ProfileName parent, String head) {
    if (local != null || obstacle(parent) != null) {
      return false;
    }
    text = requireNonNull(blocks.get(parent)).add(text, List.of(head, "}"));
    findBlocks();
    return true;
  }

  /**
   * Returns the file with lines added to profiles that have no {@link #obstacle}.
   *
   * @throws PolicyTextException if it does not parse
   */
  Version with(Map<ProfileName, List<String>> added) {
    if (local != null) {
      return withLocal(local, added.getOrDefault(local.profile, List.of()));
    }
    List<ProfileName> names = new ArrayList<>(added.keySet());
    names.sort(Comparator.comparing(profile -> -requireNonNull(blocks.get(profile)).last().end()));
    EditedText edited = text;
    boolean usesTunables = false;
    for (ProfileName profile : names) {
      List<String> lines = requireNonNull(added.get(profile));
      edited = lines.isEmpty() ? edited : requireNonNull(blocks.get(profile)).add(edited, lines);
      usesTunables |=
          lines.stream().anyMatch(line -> line.matches("include .*|.*@\\{(?!profile_name).*"));
    }
    edited = lacksTunables && usesTunables ? withTunables(edited) : edited;
    return new Version(edited, parser.parse(name, edited.text()));
  }

  /** They go after the abi rule, or else before the first line of policy and its own comment. */
  private EditedText withTunables(EditedText edited) {
    int first = tokens.get(0).is("abi") ? 3 : 0;
    int line = tokens.get(first).line();
    int comment = line;
    while (comment > 1 && edited.line(comment - 1).stripLeading().startsWith("#")) {
      comment--;
    }
    return edited.insert(comment > 1 ? comment : line, List.of(TUNABLES, ""));
  }

  private Version withLocal(Local file, List<String> lines) {
    List<String> added = new ArrayList<>(lines);
    if (!lines.isEmpty() && !file.text.text().isEmpty()) {
      added.add(0, "");
    }
    EditedText edited = file.text.insert(Integer.MAX_VALUE, added);
    Include content = Include.file(FileNames.name(file.path), Bytes.encode(edited.text()));
    IncludeResolver others = IncludeResolver.searching(options.search.directories());
    IncludeResolver resolver =
        (include, searched, limits) ->
            searched && include.equals(file.name)
                ? Optional.of(content)
                : others.resolve(include, searched, limits);
    return new Version(edited, parser.withResolver(resolver).parse(name, text.text()));
  }

  private Optional<ProfileSet> parse(String probe) {
    try {
      return Optional.of(parser.parse(name, probe));
    } catch (PolicyTextException cannotBeUsedHere) {
      return Optional.empty();
    }
  }

  /** Returns what a line would mean in one of this file's profiles, unless it would not parse. */
  Optional<Profile> probe(String line) {
    return parse(preamble + "profile probe {\n" + line + "\n}\n")
        .map(set -> profiles(set).get(new ProfileName("", "probe")));
  }

  TreeVariables variables() {
    Optional<Pattern> homes =
        probe("@{HOME}/ r,")
            .map(body -> (FileRule) body.statements().get(0).rule())
            .map(rule -> UnloggedGains.pattern(rule.path().glob(), options.limits));
    return new TreeVariables(parser.preprocess(name, preamble), homes.orElse(null));
  }

  /** Returns the names of the files directly in a folder, such as abstractions, of the tree. */
  static SortedSet<String> list(String folder, LearnOptions options) throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (Path directory : options.search.directories()) {
      if (Files.isDirectory(directory.resolve(folder))) {
        try (Stream<Path> entries = Files.list(directory.resolve(folder))) {
          entries
              .filter(Files::isRegularFile)
              .map(entry -> String.valueOf(entry.getFileName()))
              .filter(entry -> entry.matches("[\\w.+-]+") && !PolicyFiles.isIgnored(entry))
              .forEach(entry -> names.add(folder + "/" + entry));
        }
      }
    }
    return names;
  }
}
