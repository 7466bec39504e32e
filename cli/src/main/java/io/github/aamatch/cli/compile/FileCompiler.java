package io.github.aamatch.cli.compile;

import io.github.aamatch.analyze.cache.CompiledFile;
import io.github.aamatch.analyze.cache.CompiledFile.Notice;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.CompileWarning;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.ProfileStatistics;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one file from text to what compile puts out for it. Safe to share between threads. */
final class FileCompiler {
  /** What is put out. */
  enum Product {
    POLICY,
    NAMES,
    PREPROCESSED
  }

  /** What came of one file. */
  static final class Result {
    /** Lines for standard error, escaped for a terminal. */
    final List<String> messages = new ArrayList<>();

    /** Every warning, shown or not, for the cache. */
    final List<Notice> warnings = new ArrayList<>();

    final List<String> profiles = new ArrayList<>();

    /** Empty if it came from the cache. */
    List<ProfileStatistics> statistics = List.of();

    @Nullable String cacheWarning;

    /** Null if the file failed or is disabled. */
    byte @Nullable [] output;

    @Nullable Exception failure;
    int status = Subcommand.YES;
  }

  private final Product product;
  private final PolicyCompiler compiler;
  private final int compression;
  private final @Nullable String namespace;
  private final WarningOptions warnings;

  /**
   * Creates a compiler of files.
   *
   * @param compression a zstd level, or 0
   * @param namespace the one that {@code compiler} forces
   */
  FileCompiler(
      Product product,
      PolicyCompiler compiler,
      int compression,
      @Nullable String namespace,
      WarningOptions warnings) {
    this.product = product;
    this.compiler = compiler;
    this.compression = compression;
    this.namespace = namespace;
    this.warnings = warnings;
  }

  Result run(PolicyText text) {
    Result result = new Result();
    try {
      if (!text.isPolicy() && !text.parses()) {
        note(result, text, "not policy, so passed over");
        return result;
      }
      byte[] output = produce(text, result);
      result.output = result.status == Subcommand.YES ? output : null;
    } catch (PolicyTextException e) {
      result.failure = e;
      result.status = Subcommand.NO;
    } catch (PolicyException | IOException e) {
      result.failure = e;
      result.status = Subcommand.NO_ANSWER;
    }
    return result;
  }

  /** Returns what {@link #run} did for this text when it compiled to {@code cached}. */
  Result replay(PolicyText text, CompiledFile cached) {
    Result result = new Result();
    noteComplain(text, result);
    cached.warnings().forEach(warning -> warn(result, warning));
    cached.profiles().forEach(profile -> noteProfile(text, result, profile));
    result.output = result.status == Subcommand.YES ? cached.bytes() : null;
    return result;
  }

  private byte @Nullable [] produce(PolicyText text, Result result) throws IOException {
    if (product == Product.PREPROCESSED) {
      return Bytes.encode(text.preprocess());
    }
    if (text.disabledBy() != null) {
      note(result, text, "skipped, since it is listed in " + text.disabledBy());
      return null;
    }
    if (product == Product.NAMES) {
      return names(text.parse(warning -> {}));
    }
    boolean complain = text.forcedBy() != null;
    noteComplain(text, result);
    ProfileSet profiles = text.parse(warning -> warn(result, WarningOptions.UNEXPECTED, warning));
    Compilation compilation =
        (complain ? compiler.withForcedComplain(true) : compiler).compile(profiles);
    for (CompileWarning warning : compilation.warnings()) {
      warn(result, warning.kind(), warning.diagnostic());
    }
    result.statistics = compilation.statistics();
    for (ProfileStatistics profile : compilation.statistics()) {
      noteProfile(text, result, profile.name());
    }
    CompiledPolicy policy = compilation.policy();
    return compression == 0 ? policy.toBytes() : policy.toZstd(compression);
  }

  private void noteComplain(PolicyText text, Result result) {
    if (text.forcedBy() != null) {
      note(result, text, "in complain mode, since it is listed in " + text.forcedBy());
    }
  }

  private void noteProfile(PolicyText text, Result result, String name) {
    result.profiles.add(name);
    if (warnings.isVerbose()) {
      note(result, text, "compiled " + name);
    }
  }

  private byte[] names(ProfileSet profiles) {
    StringBuilder lines = new StringBuilder();
    for (String name : profiles.names()) {
      String local = name.startsWith(":") ? name.substring(name.indexOf("://") + 3) : name;
      lines.append(Bytes.printable(namespace == null ? name : ":" + namespace + "://" + local));
      lines.append('\n');
    }
    return Bytes.encode(lines.toString());
  }

  private void note(Result result, PolicyText text, String message) {
    if (!warnings.isQuiet()) {
      result.messages.add(Bytes.printable(text.name() + ": " + message));
    }
  }

  private void warn(Result result, String kind, Diagnostic warning) {
    warn(result, new Notice(kind, warning.position().toString(), warning.message()));
  }

  private void warn(Result result, Notice warning) {
    String kind = warning.kind();
    result.warnings.add(warning);
    boolean fatal = warnings.isFatal(kind);
    if (fatal || warnings.shows(kind)) {
      String tag = fatal ? " [--Werror=" + kind + "]" : " [" + kind + "]";
      result.messages.add(
          Bytes.printable(
              warning.position() + (fatal ? ": " : ": warning: ") + warning.message() + tag));
    }
    result.status = fatal ? Subcommand.NO : result.status;
  }
}
