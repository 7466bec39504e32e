package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedProfile.Attachment;
import io.github.aamatch.match.profile.PackedProfile.Extras;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.PackedProfile.Header;
import io.github.aamatch.match.profile.PackedProfile.SocketTypes;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.ProfileWriter;
import io.github.aamatch.pack.compile.TableCompiler.Kind;
import io.github.aamatch.pack.compile.TableCompiler.Result;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Compiles the profiles of one set: lowers each, builds its automata, writes and verifies it. */
public final class ProfileCompiler {
  private final ProfileSet set;
  private final CompileOptions settings;
  private final CompileTarget target;
  private final Dialect dialect;
  private final List<QualifiedProfile> members;
  private final @Nullable List<SocketTypes> sockets;

  private final boolean outlines;
  private final AtomicLong size = new AtomicLong();

  /** A profile's bytes, or else its errors. */
  private record Attempt(@Nullable ProfileBytes compiled, List<Diagnostic> errors) {}

  private ProfileCompiler(ProfileSet set, CompileOptions settings, boolean outlines) {
    this.outlines = outlines;
    this.set = set;
    this.settings = settings;
    this.target = settings.targetOf(set);
    this.dialect = Dialect.of(settings.kernel());
    this.members = QualifiedProfile.all(set);
    this.sockets = SocketTable.of(members, target);
  }

  /**
   * Returns every profile of {@code set}, in the order of the stream.
   *
   * @throws PolicyTextException with the errors of all profiles
   * @throws LimitExceededException if a profile passes a limit
   * @throws CancellationException if the thread is interrupted
   */
  public static List<ProfileBytes> compile(ProfileSet set, CompileOptions settings) {
    return new ProfileCompiler(set, settings, false).compileAll();
  }

  /**
   * Like {@link #compile}, with the same errors and warnings, but of the automata only those for
   * attachments and for exec permissions are built. So it does not find that the others are too
   * large, and the bytes are fit only for asking where an exec leads.
   */
  public static List<ProfileBytes> outline(ProfileSet set, CompileOptions settings) {
    return new ProfileCompiler(set, settings, true).compileAll();
  }

  private List<ProfileBytes> compileAll() {
    List<Callable<Attempt>> tasks = new ArrayList<>();
    for (QualifiedProfile member : members) {
      tasks.add(() -> attempt(member));
    }
    List<ProfileBytes> compiled = new ArrayList<>();
    Set<Diagnostic> errors = new LinkedHashSet<>();
    for (Attempt attempt : Parallel.run(tasks, settings.executor())) {
      errors.addAll(attempt.errors);
      if (attempt.compiled != null) {
        compiled.add(attempt.compiled);
      }
    }
    if (!errors.isEmpty()) {
      throw new PolicyTextException(List.copyOf(errors));
    }
    return compiled;
  }

  private Attempt attempt(QualifiedProfile member) {
    try {
      return new Attempt(compile(member), List.of());
    } catch (PolicyTextException e) {
      return new Attempt(null, e.diagnostics());
    } catch (LimitExceededException e) {
      throw e;
    } catch (MalformedPolicyException e) {
      return failure(member, " would be refused by the kernel " + settings.kernel(), e);
    } catch (PolicyException e) {
      return failure(member, " does not fit the target's format", e);
    }
  }

  private static Attempt failure(QualifiedProfile member, String problem, PolicyException cause) {
    String message =
        "profile "
            + CompileDiagnostics.shorten(member.name())
            + problem
            + ": "
            + cause.getMessage();
    return new Attempt(null, List.of(member.diagnostic(null, message)));
  }

  private ProfileBytes compile(QualifiedProfile member) {
    long started = System.nanoTime();
    LoweringContext scope = new LoweringContext(member, target, settings.shared());
    Flags flags = ProfileFields.flags(scope, settings.forceComplain());
    AttachmentLowering attachment = AttachmentLowering.lower(scope, set.aliases());
    Lowering.lower(scope, set, flags);
    ProfileChecks.run(scope, set);
    scope.findings.check();
    if (outlines) {
      int exec = AcceptBits.forAnyOwner(AcceptBits.EXEC);
      scope.files.removeIf(entry -> (entry.perms().mentioned() & exec) == 0);
      scope.classes.clear();
    }
    TableCompiler compiler = new TableCompiler(member, target, settings);
    List<Callable<Result>> tasks =
        List.of(
            () -> compiler.compile(Kind.FILES, scope.files),
            () -> compiler.compile(Kind.CLASSES, scope.classes),
            () -> compiler.compile(Kind.ATTACHMENT, attachment.entries));
    List<Result> tables = Parallel.run(tasks, settings.executor());
    List<String> xattrs = attachment.xattrs.isEmpty() ? null : attachment.xattrs;
    byte[] bytes =
        ProfileWriter.write(
            new PackedProfile(
                new Header(target.versionWord(settings.forceComplain()), namespace(scope)),
                member.name(),
                null,
                new Attachment(null, tables.get(2).rules(), attachment.length, xattrs),
                flags,
                ProfileFields.capabilities(scope),
                ProfileFields.rlimits(member.profile()),
                tables.get(1).rules(),
                tables.get(0).rules(),
                new Extras(ProfileFields.identities(scope), null, sockets, null)));
    checkSize(bytes.length);
    PackedStream.read(bytes, dialect, settings.limits());
    warnOfSharing(scope);
    return summary(scope, bytes, tables, System.nanoTime() - started);
  }

  /** A few characters of text can make a profile of some kilobytes. */
  private void checkSize(int added) {
    long limit = settings.limits().get(Limit.FILE_BYTES);
    if (size.addAndGet(added) > limit) {
      String file = members.get(0).position(null).file();
      throw new LimitExceededException(Limit.FILE_BYTES, limit, file + ", compiled");
    }
  }

  /** A child names no namespace of its own, unless the kernel heeds only the last header. */
  private @Nullable String namespace(LoweringContext scope) {
    String written = scope.member.profile().namespace().orElse(null);
    String forced = settings.namespace();
    if (forced != null && written != null && !forced.equals(written)) {
      scope.findings.warn(
          Warning.OVERRIDE, null, "the namespace " + forced + " replaces :" + written + ":");
    }
    if (forced == null
        && written == null
        && KernelBehaviour.LAST_HEADER_NAMES_NAMESPACE.holdsOn(settings.kernel())) {
      return scope.member.namespace().orElse(null);
    }
    return forced != null ? forced : written;
  }

  private void warnOfSharing(LoweringContext scope) {
    if (sockets != null && members.size() > 1) {
      scope.findings.warn(
          Warning.UNEXPECTED,
          null,
          "as in apparmor_parser 5.0.2, on this target each profile gets the network rules of all"
              + " profiles in its file");
    }
    QualifiedProfile first = members.get(0);
    if (settings.namespace() == null
        && scope.member.parent() == null
        && !scope.member.profile().namespace().equals(first.profile().namespace())) {
      scope.findings.warn(
          Warning.UNEXPECTED,
          null,
          "one load fills one namespace, so give the profiles of each a file of their own");
    }
  }

  private ProfileBytes summary(
      LoweringContext scope, byte[] bytes, List<Result> tables, long nanos) {
    int states = 0;
    for (Result table : tables) {
      states += table.states();
    }
    return new ProfileBytes(
        scope.member.fullName(),
        bytes,
        states,
        nanos,
        costliest(scope.member),
        scope.findings.warnings());
  }

  /** Lowers the profile again when asked, so that a result holds no entries and no shared parts. */
  private Supplier<List<String>> costliest(QualifiedProfile member) {
    ProfileSet profiles = set;
    CompileTarget features = target;
    Limits limits = settings.limits();
    boolean complain = settings.forceComplain();
    return () -> {
      LoweringContext scope = new LoweringContext(member, features, new SharedParts(limits));
      return TableCompiler.costliest(LoweredProfile.of(scope, profiles, complain), limits);
    };
  }
}
