package io.github.aamatch.analyze.sensitive;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.PatternWalk;
import io.github.aamatch.pack.automata.RunAutomaton;
import io.github.aamatch.pack.glob.Globs;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries behind a {@code SensitivePaths}, and their automata. Immutable. */
public final class SensitiveList {
  private static final String STANDARD = "standard.sensitive";
  private static final int NONE = Integer.MAX_VALUE;

  /** The paths of one kind. In a {@code ProductSearch} it can lead: state 0 is dead. */
  public static final class Paths {
    private final List<SensitiveEntry> entries;

    /** A label is the index of the first entry that matches, or {@link #NONE}. */
    private final Automaton<Integer> automaton;

    private final RunAutomaton run;

    private Paths(SensitiveKind kind, List<SensitiveEntry> entries, Limits limits) {
      AutomatonBuilder<Integer, String> builder =
          new AutomatonBuilder<>("the sensitive paths of kind " + kind, limits, Math::min);
      for (int i = 0; i < entries.size(); i++) {
        builder.add(entries.get(i).pattern(), i, Globs.quote(entries.get(i).glob()));
      }
      this.entries = entries;
      this.automaton = builder.build(index -> index, NONE);
      this.run = automaton.withByteClasses();
    }

    public RunAutomaton run() {
      return run;
    }

    /** Returns the first entry that matches the paths which end in a state of {@link #run}. */
    public @Nullable SensitiveEntry entryAt(int state) {
      int index = automaton.label(state);
      return index == NONE ? null : entries.get(index);
    }

    /** Tells whether a pattern may match one of these paths, at less cost than a search. */
    public boolean meets(Pattern pattern, WorkBudget work) {
      return PatternWalk.meets(pattern, automaton, work);
    }

    /** Returns the first entry that matches a path. */
    public @Nullable SensitiveEntry match(String path) {
      return entryAt(run.walk(run.start(), path));
    }
  }

  private final List<SensitiveEntry> entries;
  private final Limits limits;
  private final Map<SensitiveKind, Paths> built = new ConcurrentHashMap<>();

  private SensitiveList(List<SensitiveEntry> entries, Limits limits) {
    this.entries = entries;
    this.limits = limits;
  }

  /** Reads the list that the jar holds. */
  public static SensitiveList standard() {
    try (InputStream in = requireNonNull(SensitiveList.class.getResourceAsStream(STANDARD))) {
      return new SensitiveList(List.of(), Limits.defaults())
          .with(STANDARD, TextFiles.decode(in.readAllBytes()), Limits.defaults());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns this list followed by the entries of a file's text. */
  public SensitiveList with(String file, String text, Limits newLimits) {
    List<SensitiveEntry> added = SensitiveListParser.parse(file, text, newLimits);
    return new SensitiveList(Stream.concat(entries.stream(), added.stream()).toList(), newLimits);
  }

  /** Returns the entries of one kind, in the order of their files. */
  public List<SensitiveEntry> entries(SensitiveKind kind) {
    return entries.stream().filter(entry -> entry.kind() == kind).toList();
  }

  /** Returns the automaton of one kind, which is built when it is first needed. */
  public Paths paths(SensitiveKind kind) {
    return built.computeIfAbsent(kind, key -> new Paths(key, entries(key), limits));
  }
}
