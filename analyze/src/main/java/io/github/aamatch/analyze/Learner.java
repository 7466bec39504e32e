package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.analyze.learn.LearnOptions;
import io.github.aamatch.analyze.learn.LearnRun;
import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.analyze.log.LogReader;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Adds the rules that a log calls for to a file of policy text, and proves the result: it is
 * compiled, every record is put to it, and its automata are searched for any access to {@link
 * SensitivePaths}, or to a writable and executable file, that was not logged.
 *
 * <pre>{@code
 * LearnedPolicy learned = Learner.create().learn(Path.of("/etc/apparmor.d/app"), Path.of("app.log"));
 * learned.forReview().forEach(System.err::println);
 * learned.write();
 * }</pre>
 *
 * <p>A log is read as {@link Explainer#explainLog} reads it. Learning changes no file. It throws
 * {@link PolicyTextException} if the file does not compile as it is, {@link PolicyException} if
 * there is no profile to add to, and {@link LimitExceededException} past a limit.
 *
 * <p>Immutable and safe to share between threads. Each {@code with} method returns a changed copy.
 */
public final class Learner {
  private final LearnOptions options;

  private Learner(LearnOptions options) {
    this.options = options;
  }

  private Learner with(Consumer<LearnOptions> change) {
    return new Learner(options.with(change));
  }

  /** Returns a learner for Linux 6.12, {@code /etc/apparmor.d} and the standard sensitive paths. */
  public static Learner create() {
    return new Learner(new LearnOptions(SensitivePaths.standard().list()));
  }

  /**
   * Sets the tree, as {@code -b} does: where includes are looked for last, and whose profiles a
   * program that is run may get.
   */
  public Learner withBaseDirectory(Path directory) {
    return with(
        copy ->
            copy.search =
                new SearchPath(copy.search.includes(), Objects.requireNonNull(directory)));
  }

  /** Sets where to look for includes first, as {@code -I} does. */
  public Learner withIncludeDirectories(List<Path> directories) {
    return with(copy -> copy.search = new SearchPath(directories, copy.search.base()));
  }

  /** Names the kernel that wrote the log, for which the rules are meant. */
  public Learner withKernel(Kernel kernel) {
    return with(copy -> copy.kernel = Objects.requireNonNull(kernel));
  }

  /** Sets the limits. */
  public Learner withLimits(Limits limits) {
    return with(copy -> copy.limits = Objects.requireNonNull(limits));
  }

  /** Sets what no generalisation or abstraction may gain. */
  public Learner withSensitivePaths(SensitivePaths paths) {
    return with(copy -> copy.sensitive = paths.list());
  }

  /**
   * Sends the rules to the {@code local/} file of the first profile that the log is about, and
   * leaves the file that is named as it is.
   */
  public Learner withLocalFile(boolean local) {
    return with(copy -> copy.local = local);
  }

  /** Learns only for the profile of this name, and for its children and hats. */
  public Learner withProfile(String name) {
    return with(copy -> copy.only = ProfileName.parse(name));
  }

  /** Learns for the profiles in {@code file}. Records of other profiles are passed over. */
  public LearnedPolicy learn(Path file, Path log) throws IOException {
    try (InputStream in = Explainer.openLog(log)) {
      return learn(file, FileNames.name(log), in);
    }
  }

  /** Like {@link #learn(Path, Path)}. The stream is read to its end and left open. */
  public LearnedPolicy learn(Path file, String logName, InputStream log) throws IOException {
    return run(Objects.requireNonNull(file), logName, log);
  }

  /**
   * Starts a profile, in enforce mode, for each label in a log. One that is named by a path
   * attaches to that path alone.
   */
  public LearnedPolicy start(Path log) throws IOException {
    try (InputStream in = Explainer.openLog(log)) {
      return start(FileNames.name(log), in);
    }
  }

  /** Like {@link #start(Path)}. The stream is read to its end and left open. */
  public LearnedPolicy start(String logName, InputStream log) throws IOException {
    if (options.local) {
      throw new IllegalArgumentException("a new profile has no local/ file; name a file");
    }
    return run(null, logName, log);
  }

  private LearnedPolicy run(@Nullable Path file, String logName, InputStream in)
      throws IOException {
    List<String> warnings = new ArrayList<>();
    List<LogGroup> log = LogReader.read(logName, in, options.limits, warnings::add);
    return new LearnedPolicy(LearnRun.learn(file, log, options, warnings));
  }
}
