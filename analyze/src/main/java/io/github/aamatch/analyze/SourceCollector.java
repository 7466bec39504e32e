package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.NoProfilesException;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.analyze.input.TextFinder;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.Content;
import io.github.aamatch.pack.input.FileNode;
import io.github.aamatch.pack.input.InputFile;
import io.github.aamatch.pack.input.Inputs;
import io.github.aamatch.pack.input.InstalledTree;
import io.github.aamatch.pack.input.Unpacker;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles, for one call of a {@link PolicyReader}, which of the files that it finds are loaded. */
final class SourceCollector {
  /** The name of a cache's folder: a hash of the kernel's features, and a count of collisions. */
  private static final Pattern CACHE_FOLDER = Pattern.compile("(?s)(.*[/!])?[0-9a-f]+\\.[0-9]+/");

  /**
   * All that was found.
   *
   * @param kernel null if none was named
   * @param ambiguity why the sources cannot be loaded together, if they cannot
   */
  record Collected(
      String name,
      List<PolicySource> sources,
      boolean isText,
      @Nullable Kernel kernel,
      List<String> warnings,
      List<PolicyTextException> problems,
      @Nullable String ambiguity,
      Limits limits) {
    Collected with(List<PolicySource> otherSources, List<PolicyTextException> otherProblems) {
      return new Collected(
          name, otherSources, isText, kernel, warnings, otherProblems, ambiguity, limits);
    }
  }

  /** What came of parsing a file: a source, an error, or neither if it has no profile. */
  private record Parsed(@Nullable PolicySource source, @Nullable PolicyException error) {}

  final Unpacker unpacker;
  private final SearchPath search;
  private final Limits limits;
  private final InputNotes notes = new InputNotes();
  private final SourceParser parser;
  private final TextFinder finder;
  private final List<PolicySource> sources = new ArrayList<>();
  private final List<String> withoutProfiles = new ArrayList<>();
  private @Nullable Kernel kernel;
  private @Nullable String ambiguity;
  private boolean compiledInput;
  private boolean onlyFiles = true;

  SourceCollector(
      @Nullable Kernel kernel,
      SearchPath search,
      Limits limits,
      @Nullable Map<String, SourceParser.KnownText> known) {
    this.parser = new SourceParser(known, limits);
    this.kernel = kernel;
    this.search = search;
    this.limits = limits;
    this.unpacker = new Unpacker(limits, true, notes.warnings::add);
    this.finder = new TextFinder(unpacker, search, limits, notes);
  }

  /** Adds what {@link #unpacker} opened. */
  void add(FileNode input) throws IOException {
    int before = sources.size();
    onlyFiles &= !input.isDirectory();
    if (input.isDirectory()) {
      addDirectory(input);
    } else if (Arrays.equals(input.head(Content.HEAD), new byte[Content.HEAD])) {
      throw new PolicyException(
          input.name() + ": holds no profile; it starts with zeros, as an empty tar archive does");
    } else if (input.content() != Content.TEXT) {
      addCompiled(input);
    } else {
      List<PolicyText> texts = new ArrayList<>();
      for (PolicyText text : finder.find(input)) {
        Path base = search.base();
        texts.add(finder.withListsBeside(base == null ? text : text.listedIn(base)));
      }
      finder.warnOfTheRest(addTexts(texts, new ArrayList<>()));
    }
    if (sources.size() == before) {
      withoutProfiles.add(input.name());
    }
  }

  private void addDirectory(FileNode input) throws IOException {
    int before = sources.size();
    int problems = notes.problems.size();
    List<PolicyText> notLoaded = new ArrayList<>();
    List<String> notPolicy = addTexts(finder.find(input), notLoaded);
    if (sources.size() > before || !notLoaded.isEmpty()) {
      finder.warnOfTheRest(notPolicy);
      addCompiledBesideText(input, notLoaded);
      return;
    }
    // Both searches meet the same files. Each is reported once, by the search that found policy.
    List<PolicyTextException> ofText =
        new ArrayList<>(notes.problems.subList(problems, notes.problems.size()));
    notes.problems.subList(problems, notes.problems.size()).clear();
    int warnings = notes.warnings.size();
    addCompiled(input);
    Set<String> damaged = new HashSet<>();
    notes.problems.forEach(problem -> damaged.add(fileOf(problem)));
    ofText.stream()
        .filter(problem -> !damaged.contains(fileOf(problem)))
        .forEach(notes.problems::add);
    int ofCompiled = notes.warnings.size();
    finder.warnOfTheRest(notPolicy);
    if (sources.size() > before) {
      notes.warnings.subList(ofCompiled, notes.warnings.size()).clear();
    } else {
      notes.warnings.subList(warnings, ofCompiled).clear();
    }
  }

  private static String fileOf(PolicyTextException problem) {
    return problem.diagnostics().get(0).position().file();
  }

  /**
   * Parses texts, and returns the names of those that turn out not to be policy.
   *
   * @param notLoaded receives those that are disabled or broken
   */
  private List<String> addTexts(List<PolicyText> texts, List<PolicyText> notLoaded) {
    List<PolicyText> enabled = texts.stream().filter(text -> text.disabledBy() == null).toList();
    texts.stream().filter(text -> text.disabledBy() != null).forEach(notLoaded::add);
    notes.warn(
        "not loaded, since disable/ lists them", notLoaded.stream().map(PolicyText::name).toList());
    boolean many = enabled.size() > PolicyInput.FEW_FILES;
    List<Parsed> results = Workers.map(enabled, (text, threads) -> parse(text, many));
    List<String> notPolicy = new ArrayList<>();
    List<String> forced = new ArrayList<>();
    for (int i = 0; i < enabled.size(); i++) {
      PolicyText text = enabled.get(i);
      PolicySource source = results.get(i).source();
      PolicyException error = results.get(i).error();
      if (source != null) {
        sources.add(source);
        forced.addAll(source.isForcedComplain() ? List.of(text.name()) : List.of());
      } else if (error != null && (!text.isPolicy() || finder.isFragment(text))) {
        notPolicy.add(text.name());
      } else if (error instanceof PolicyTextException broken) {
        notes.problems.add(broken);
        notLoaded.add(text);
      } else if (error != null) {
        throw error;
      }
    }
    notes.warn("in complain mode, since force-complain/ lists them", forced);
    return notPolicy;
  }

  private Parsed parse(PolicyText text, boolean many) {
    try {
      return new Parsed(many ? parser.survey(text) : parser.parse(text), null);
    } catch (IOException e) {
      return new Parsed(null, InputNotes.unreadable(text.name(), e));
    } catch (PolicyException e) {
      return new Parsed(null, e);
    }
  }

  /**
   * Text wins over what was compiled from it, which may be stale. A compiled file with other
   * profiles may be policy in its own right or left over, and nothing tells which.
   */
  private void addCompiledBesideText(FileNode input, List<PolicyText> notLoaded)
      throws IOException {
    InstalledTree root = InstalledTree.inRoot(input);
    String tree = (root == null ? input : root.directory()).nameOf("");
    boolean system = root != null && TextFinder.isWholeSystem(input);
    FileNode scope = root != null && system ? root.directory() : input;
    if (system) {
      notes.warnings.add(
          input.name() + ": of this system, only " + scope.name() + " is read, and no cache");
    }
    Set<ProfileName> defined = new HashSet<>();
    sources.forEach(source -> defined.addAll(source.profiles()));
    List<String> stale = new ArrayList<>();
    new Inputs(
            unpacker,
            limits,
            Content::isCompiled,
            new Inputs.Listener() {
              @Override
              public void found(InputFile file) throws IOException {
                boolean apart =
                    !file.name().startsWith(tree)
                        || file.features() != null
                        || CACHE_FOLDER.matcher(folderOf(file)).matches();
                PolicySource source = compiled(file);
                List<ProfileName> all = apart ? List.of() : source.profiles();
                List<ProfileName> others = new ArrayList<>();
                for (ProfileName name : all) {
                  if (name.parent().isEmpty()
                      && !defined.contains(name)
                      && !mentions(notLoaded, name)) {
                    others.add(name);
                  }
                }
                if (others.isEmpty()) {
                  stale.add(file.name());
                  return;
                }
                notes.problem(
                    file.name(),
                    "this compiled file has the profile "
                        + others.get(0)
                        + ", which the text beside it lacks; remove the file if it is stale, or name one of the two");
                if (all.stream()
                    .allMatch(name -> name.parent().isPresent() || others.contains(name))) {
                  sources.add(source);
                }
              }

              @Override
              public void unreadable(String name, IOException fault) {
                // What cannot be read and is in the tree itself is a problem already.
              }
            })
        .read(scope);
    stale.sort(Bytes::compare);
    notes.warn("compiled files beside policy text are passed over, and the text is read", stale);
  }

  private static boolean mentions(List<PolicyText> texts, ProfileName profile) throws IOException {
    Pattern name =
        Pattern.compile("(?<![\\w./-])" + Pattern.quote(profile.name()) + "(?![\\w./-])");
    for (PolicyText text : texts) {
      if (name.matcher(text.reader().read()).find()) {
        return true;
      }
    }
    return false;
  }

  private PolicySource compiled(InputFile file) {
    return new CompiledSource(CompiledPolicy.of(file.name(), file.bytes(), limits), limits);
  }

  private void addCompiled(FileNode input) throws IOException {
    List<InputFile> files = new ArrayList<>();
    List<String> others = new ArrayList<>();
    new Inputs(
            unpacker,
            limits,
            content -> content.isCompiled() || content.isWrapper(),
            new Inputs.Listener() {
              @Override
              public void found(InputFile file) {
                files.add(file);
              }

              @Override
              public void passedOver(String name) {
                others.add(name);
              }

              @Override
              public void unreadable(String name, IOException fault) {
                notes.problems.add(InputNotes.unreadable(name, fault));
              }
            })
        .read(input);
    others.sort(Bytes::compare);
    notes.warn("not compiled policy, so passed over", others);
    files.sort(
        Comparator.comparing((InputFile file) -> file.name().replace('/', '\0'), Bytes::compare));
    List<InputFile> chosen = forOneKernel(input.name(), files);
    files.clear();

    compiledInput |= !chosen.isEmpty();
    // Each file's bytes are let go as soon as they are copied.
    for (ListIterator<InputFile> each = chosen.listIterator(); each.hasNext(); each.remove()) {
      sources.add(compiled(each.next()));
    }
  }

  /** Takes the kernel from a cache, and of a cache for several, the folder of the named kernel. */
  private List<InputFile> forOneKernel(String input, List<InputFile> files) throws IOException {
    Map<String, Optional<Kernel>> folders = new TreeMap<>();
    for (InputFile file : files) {
      String folder = folderOf(file);
      if (!folders.containsKey(folder)
          && (file.features() != null || CACHE_FOLDER.matcher(folder).matches())) {
        Optional<Kernel> own = kernelOf(file);
        // A name says more about a kernel than its features do, so the named one stands for its
        // equals.
        boolean same =
            kernel != null && own.isPresent() && own.get().features().equals(kernel.features());
        folders.put(folder, same ? Optional.ofNullable(kernel) : own);
      }
    }
    Set<Optional<Kernel>> kernels = new HashSet<>(folders.values());
    Optional<Kernel> named = Optional.ofNullable(kernel);
    List<InputFile> chosen = new ArrayList<>(files);
    if (kernels.size() > 1 && named.isPresent() && kernels.contains(named)) {
      folders.values().removeIf(named::equals);
      chosen.removeIf(file -> folders.containsKey(folderOf(file)));
      notes.warn("cache folders for other kernels are passed over", List.copyOf(folders.keySet()));
    } else if (kernels.size() > 1
        || (folders.size() > 1 && kernels.contains(Optional.<Kernel>empty()))) {
      ambiguity =
          input
              + ": is a cache with folders for several kernels ("
              + InputNotes.list(List.copyOf(folders.keySet()))
              + "); name one of them, or give its .features as the kernel";
    } else if (!kernels.isEmpty() && kernels.iterator().next().isPresent()) {
      Kernel own = kernels.iterator().next().get();
      if (kernel == null) {
        kernel = own;
      } else if (!kernel.equals(own)) {
        notes.warnings.add(own + ": the cache is for this kernel, but is read for " + kernel);
      }
    }
    return chosen;
  }

  /** A damaged {@code .features} matters only if the kernel is to be taken from it. */
  private Optional<Kernel> kernelOf(InputFile file) throws IOException {
    try {
      return Optional.ofNullable(file.kernel(limits));
    } catch (PolicyException e) {
      if (kernel == null) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static String folderOf(InputFile file) {
    return file.name()
        .substring(0, Math.max(file.name().lastIndexOf('/'), file.name().lastIndexOf('!')) + 1);
  }

  /** Returns all that was added, under a name. */
  PolicyInput finish(String name) {
    if (sources.isEmpty() && !notes.problems.isEmpty()) {
      PolicyTextException all = InputNotes.join(notes.problems);
      throw notes.problems.stream().allMatch(InputNotes::isUnreadable)
          ? new PolicyException(String.valueOf(all.getMessage()), all)
          : all;
    } else if (sources.isEmpty()) {
      String message =
          name
              + ": holds no profile that would be loaded"
              + notes.warnings.stream().map("; "::concat).collect(Collectors.joining());
      throw onlyFiles ? new NoProfilesException(message) : new PolicyException(message);
    }
    notes.warn("no profile is loaded from", notes.problems.isEmpty() ? withoutProfiles : List.of());
    if (sources.size() > 1 && ambiguity == null) {
      findDuplicates();
    }
    warnOfMixedNamespaces();
    boolean isText = !compiledInput && sources.stream().anyMatch(PolicySource::isText);
    notes.warnings.addAll(parser.cautions.warnings());
    List<String> warnings = notes.warnings.stream().distinct().toList();
    return new PolicyInput(
        new Collected(
            name,
            List.copyOf(sources),
            isText,
            kernel,
            warnings,
            List.copyOf(notes.problems),
            ambiguity,
            limits),
        null);
  }

  /**
   * apparmor_parser writes each profile of a text to the kernel alone, but a cached file at once.
   */
  private void warnOfMixedNamespaces() {
    for (PolicySource source : sources) {
      List<ProfileName> names = source.isText() ? source.profiles() : List.of();
      for (ProfileName name : names) {
        if (!name.namespace().equals(names.get(0).namespace())) {
          notes.warnings.add(
              source
                  + ": has profiles of several namespaces. apparmor_parser loads each into its own,"
                  + " but from its cache all into one or not at all, which is assumed here. Give"
                  + " the profiles of each namespace a file of their own");
          break;
        }
      }
    }
  }

  /** apparmor_parser loads files side by side, so which of two definitions holds is chance. */
  private void findDuplicates() {
    Map<ProfileName, PolicySource> definedIn = new HashMap<>();
    for (PolicySource source : sources) {
      Set<PolicySource> compared = new HashSet<>(Set.of(source));
      for (ProfileName profile : source.profiles()) {
        PolicySource earlier = definedIn.put(profile, source);
        if (earlier == null || !compared.add(earlier)) {
          continue;
        }
        if (source.isCopyOf(earlier)) {
          notes.warnings.add(
              source + ": defines the profile " + profile + " again, just as " + earlier + " does");
        } else {
          String message =
              "the profile "
                  + profile
                  + " is also defined in "
                  + earlier
                  + ", and the system may load either; this later one is taken. Remove or disable one";
          notes.problems.add(
              new PolicyTextException(
                  List.of(new Diagnostic(headOf(profile, source), message, ""))));
        }
      }
    }
  }

  private static SourcePosition headOf(ProfileName name, PolicySource source) {
    for (Profile profile : source.rules().map(ProfileSet::profiles).orElse(List.of())) {
      if (profile.name().equals(name.name()) && profile.origin().isPresent()) {
        return profile.origin().get().position();
      }
    }
    return new SourcePosition(source.name(), 1, 1);
  }
}
