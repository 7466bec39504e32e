package io.github.aamatch.analyze.compat;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.lang.lexer.WrittenText;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects, over the files of one run, what its answer takes for granted: forms that only aamatch
 * accepts, and the abi of policy that declares none. Thread-safe.
 */
public final class TextCautions {
  /** A parse of one file. */
  public interface Parse {
    ProfileSet run(Consumer<Diagnostic> warnings) throws IOException;
  }

  private final boolean assumesAbi;

  /** The places of each message. */
  private final Map<String, SortedSet<String>> places = new TreeMap<>();

  /** With {@code assumesAbi}, policy that declares no abi is compiled for the kernel's. */
  public TextCautions(boolean assumesAbi) {
    this.assumesAbi = assumesAbi;
  }

  /** Runs a parse, and notes what there is to say of its file. */
  public ProfileSet watch(Parse parse, Consumer<Diagnostic> warnings) throws IOException {
    ProfileSet set = parse.run(new TextObserver(warnings, this::checkForms));
    List<Profile> profiles = CompatRun.withChildren(set.profiles());
    for (Profile profile : profiles) {
      CompilerBounds.beyondEveryCompiler(profile).forEach(this::note);
    }
    if (assumesAbi && set.abi().isEmpty()) {
      AssumedAbi.firstDenial(profiles)
          .ifPresent(origin -> note(AssumedAbi.WARNING, origin.position()));
    }
    return set;
  }

  private void checkForms(WrittenText text) {
    if (text.mayHaveOddForms()) {
      SavedFormDifferences.find(Outline.of(text)).forEach(this::note);
    }
  }

  private void note(CompatFinding finding) {
    note(finding.message(), finding.site().position());
  }

  private synchronized void note(String message, @Nullable SourcePosition position) {
    places.computeIfAbsent(message, unused -> new TreeSet<>()).add(String.valueOf(position));
  }

  /** Returns one warning for each thing that there is to say, at its first place. */
  public synchronized List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    places.forEach(
        (message, at) ->
            warnings.add(
                at.first()
                    + (at.size() == 1 ? "" : " and " + (at.size() - 1) + " more")
                    + ": "
                    + message));
    return warnings;
  }
}
